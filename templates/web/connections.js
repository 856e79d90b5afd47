// How some things are connected, as chains of links.
import { button, clipped, h } from "./dom.js";

/** A tree as chains that wrap like text: one from a leaf, and another for each branch. @type {(host: Host, nodes: Thing[], edges: QueryEdge[]) => HTMLElement[]} */
function chains(host, nodes, edges) {
  const left = new Set(edges);
  const touching = (/** @type {Thing} */ { id }) =>
    [...left].filter(({ source, target }) => source === id || target === id);
  const chip = (/** @type {Thing} */ { id, label, keywords = [], class: kind }) => {
    const notes = [
      kind,
      ...keywords
        .filter((word) => !label.toLowerCase().includes(word.toLowerCase()))
        .map((word) => `“${word}”`),
    ];
    return button(
      [clipped(label, 60), h("small", {}, ` ${notes.filter(Boolean).join(", ")}`)],
      () => host.go({ card: id }),
      { class: keywords.length ? "chip matched" : "chip" },
    );
  };
  const lines = [];
  const starts = [nodes.find((node) => touching(node).length < 2) ?? nodes[0]];
  for (let here of starts) {
    const line = h("div", { class: "row" }, chip(here));
    for (let edge; (edge = touching(here)[0]);) {
      left.delete(edge);
      if (touching(here).length) starts.push(here);
      const [id, words] =
        edge.source === here.id ? [edge.target, `${edge.label} →`] : [edge.source, `← ${edge.label}`];
      here = nodes.find((node) => node.id === id) ?? { id, label: id };
      line.append(h("span", { class: "step" }, h("span", { class: "hint" }, words), chip(here)));
    }
    if (!lines.length || line.children.length > 1) lines.push(line);
  }
  return lines;
}

/** @type {(host: Host, found: NonNullable<Reply["connections"]>) => HTMLElement} */
export function connections(host, found) {
  const items = found.map(({ nodes, edges }) => h("li", { class: "connection" }, chains(host, nodes, edges)));
  return h("ol", { class: "results" }, items);
}
