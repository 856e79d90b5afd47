// Keeps the answers that lie within the edges of the map.
import { wayTo } from "./pattern.js";
import d3 from "./vendor-d3.js";

/** It takes the edges as west, south, east and north. Nothing if the way to the positions is not known. @type {(host: Host, sheet: Sheet) => ((edges: number[]) => unknown) | undefined} */
export function narrowing({ say }, { graph, subject, items, take }) {
  const at = graph?.nodes.find(({ id }) => id === subject.name)?.at;
  const routes = items.flatMap(({ route }) => (route ? [route] : []));
  const steps = d3.greatest(d3.group(routes, String).values(), (same) => same.length)?.[0];
  if (!graph || !at || !steps || !take) return undefined;
  const route = steps.map((step) => ({ path: { steps: [step] }, node: { constraints: [] } }));
  const bound = (/** @type {number} */ degrees, /** @type {number} */ side) => ({
    type: "measure",
    figure: { of: side % 2 ? "latitude" : "longitude", route },
    comparison: side < 2 ? "at_least" : "at_most",
    limit: +degrees.toFixed(5),
  });
  return (edges) =>
    take({ label: say("In the map's area"), way: wayTo(graph.pattern, at), bounds: edges.map(bound) });
}
