// A query as a drawing, whose nodes can be selected.
import { diagram } from "./diagram.js";

/** The edges, with "not" on only the first of a negated branch. @type {(host: Host, graph: QueryGraph) => QueryEdge[]} */
function captioned({ say }, { nodes, edges }) {
  const inside = new Set();
  return edges.map((edge) => {
    const [near, far] = nodes.filter(({ id }) => id === edge.source || id === edge.target);
    if (edge.negated) inside.add(far);
    return edge.negated && !inside.has(near)
      ? { ...edge, label: say("not {property}", { property: edge.label }) }
      : edge;
  });
}

/** @type {(host: Host, graph: QueryGraph, select: (node: QueryNode) => void) => HTMLElement} */
export function drawing(host, graph, select) {
  const boxes = graph.nodes.map((node, place) => ({
    ...node,
    style: place === 0 ? "focus" : node.constant ? "constant" : "",
    pick() {
      element
        .querySelectorAll(".node")
        .forEach((shape, its) => (shape.ariaCurrent = its === place ? "true" : null));
      select(node);
    },
  }));
  const name = host.say("The query. Select a node to refine it.");
  const element = diagram(
    name,
    boxes,
    captioned(host, graph),
    host.width() - (host.width() > 760 ? 340 : 40),
  );
  return element;
}
