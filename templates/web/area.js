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
  return (edges) => {
    // The sentence shows the limits, so they have no more digits than the eye can tell on the map.
    const decimals = Math.max(0, Math.ceil(2 - Math.log10(edges[3] - edges[1] || 1)));
    const bounds = edges.map((degrees, side) => ({
      type: "measure",
      figure: { of: side % 2 ? "latitude" : "longitude", route },
      comparison: side < 2 ? "at_least" : "at_most",
      limit: +degrees.toFixed(decimals),
    }));
    return take({ label: say("In the map's area"), way: wayTo(graph.pattern, at), bounds });
  };
}
