// A search, a follow-up and a refinement through the types that openapi-typescript makes. It must compile, too.
import createClient from "openapi-fetch";
import type { paths } from "./api.js";

declare const process: { argv: string[] };
const client = createClient<paths>({ baseUrl: process.argv[2] });

function taken<T>({ data, error }: { data?: T; error?: { detail: string } }): T {
  if (!data) throw new Error(error?.detail);
  return data;
}

const query = { q: "publications by Cimiano" };
const [best] = taken(await client.GET("/api/search", { params: { query } })).suggestions;
const { graph } = best;
const { options } = taken(await client.POST("/api/options", { body: { graph } }));
const edit = options.find(({ group }) => group === "count")?.edit;
const counted = taken(await client.POST("/api/refine", { body: { graph, edit } }));
const followed = taken(await client.POST("/api/search", { body: { q: "how many?", context: graph } }));
const refused = await client.GET("/api/search", { params: { query: { ...query, k: 1000 } } });
const term = counted.answers.results?.bindings[0][counted.focus];
const kinds = graph.pattern.constraints?.flatMap((part) => (part.type === "class" ? [part.iri] : []));

// @ts-expect-error: the types are not so loose as to allow anything.
best.answers.rows;

console.log(
  JSON.stringify({
    focus: graph.nodes[0].label,
    edge: graph.edges[0].label,
    kinds,
    count: term?.type === "literal" && term.value,
    followed: followed.suggestions[0].id === counted.id,
    refused: refused.error?.status,
  }),
);
