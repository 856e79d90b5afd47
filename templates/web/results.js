// The three lists of results: queries, connections and entities.
import { termView, textOf } from "./answers.js";
import { Detail } from "./detail.js";

import { button, clipped, counted, fill, h } from "./dom.js";

/** A later suggestion with less confidence than this is shown only on request. */
const UNLIKELY = 0.01;

/** A sentence with marks on what the words matched, plurals included. @param {Suggestion} suggestion */
function marked({ description, matches }) {
  const pattern = (/** @type {string} */ text) =>
    text.replace(/[^\p{L}\p{M}\d]+/gu, "[^\\p{L}\\d]+").replace(/y$/, "(?:y|ie)");
  const texts = matches.flatMap(({ label, text, kind }) =>
    kind === "operator" ? (text.match(/\d[\d.]*/g) ?? []) : [label, text],
  );
  const patterns = texts
    .filter(Boolean)
    .sort((a, b) => b.length - a.length)
    .map(pattern);
  if (!patterns.length) return [description];
  const parts = description.split(
    new RegExp(`(?<![\\p{L}\\d])((?:${patterns.join("|")})(?:e?s)?)(?![\\p{L}\\d])`, "iu"),
  );
  return parts.map((part, place) => (place % 2 ? h("mark", {}, part) : part));
}

/** @param {Suggestion} suggestion */
function heading(suggestion) {
  const { answers, labels, focus, count, ignored, graph } = suggestion;
  const isTable = Object.hasOwn(Object(graph.output), "table");
  const columns = /** @type {{ aside: boolean }[]} */ (Object(graph.output).layout?.columns ?? []);
  const asked = answers.head.vars?.filter((_, place) => columns[place]?.aside === false) ?? [];
  const names = isTable ? [graph.nodes[0].id, focus] : asked.length ? asked : [focus];
  const preview = (/** @type {Row} */ row) =>
    names.map((name) => clipped(textOf(row[name], labels), 60)).join(": ");
  const firsts = [...new Set(answers.results?.bindings.map(preview))].slice(0, 5);
  const isFigure = !answers.results || Object.hasOwn(Object(graph.output), "total");
  const size =
    isTable || asked.length > 1 ? "table" : `${counted(count)} ${count.value === 1 ? "answer" : "answers"}`;
  const figure = answers.results ? firsts[0] : answers.boolean ? "Yes" : "No";
  return [
    h("span", { class: "sentence" }, marked(suggestion)),
    h("span", { class: `count${isFigure ? " figure" : ""}` }, isFigure ? figure : ` ${size} `),
    !isFigure &&
      h("span", { class: "firsts" }, firsts.join("  ·  "), count.value > firsts.length && "  ·  …"),
    ignored.length > 0 && h("span", { class: "ignored" }, " Leaves out ", h("s", {}, ignored.join(" "))),
  ];
}

/** A list of suggestions, of which one can be open. */
export class Queries {
  /** @type {Detail | undefined} */
  #detail;

  /** @param {Host} host @param {string} query @param {Suggestion[]} suggestions @param {boolean} tellsPicks */
  constructor(host, query, suggestions, tellsPicks) {
    this.host = host;
    this.query = query;
    this.suggestions = suggestions;
    const told = new Set();
    this.heads = suggestions.map((suggestion) => {
      const toggle = () => {
        host.go({ open: this.#detail?.original === suggestion ? "" : `${suggestion.rank}`, refined: "" });
        if (!tellsPicks || told.has(suggestion)) return;
        told.add(suggestion);
        // The visitor has what they came for, whether or not the server takes note.
        host.api.call("api/pick", { body: { query, sparql: suggestion.sparql } }).catch(() => {});
      };
      return button(heading(suggestion), toggle, { class: "head", "aria-expanded": "false" });
    });
    this.items = this.heads.map((head, place) =>
      h(
        "li",
        { part: "suggestion", hidden: place > 0 && suggestions[place].confidence < UNLIKELY },
        h("h2", {}, head),
      ),
    );
    const folded = this.items.filter((item) => item.hidden);
    const more = () => {
      this.#unfold();
      folded[0].querySelector("button")?.focus();
    };
    this.more = button(`Show ${folded.length} more`, more, { class: "more", hidden: !folded.length });
    this.element = h("div", {}, h("ol", { class: "results" }, this.items), this.more);
  }

  #unfold() {
    this.items.forEach((item) => (item.hidden = false));
    this.more.hidden = true;
  }

  /** @param {State} state */
  show({ open, refined }) {
    const [suggestion, head] = [this.suggestions[Number(open) - 1], this.heads[Number(open) - 1]];
    if (this.items[Number(open) - 1]?.hidden) this.#unfold();
    if (this.#detail?.original !== suggestion) {
      this.#detail?.close();
      this.heads.forEach((other) => other.setAttribute("aria-expanded", `${other === head}`));
      this.#detail =
        suggestion && new Detail(this.host, this.query, suggestion, (now) => fill(head, heading(now)));
      if (this.#detail) head.closest("li")?.append(this.#detail.element);
    }
    this.#detail?.show(refined);
  }
}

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

/** @type {(host: Host, found: NonNullable<Reply["entities"]>) => HTMLElement} */
export function entities(host, found) {
  const items = found.map(({ id, label, score, why, class: kind }) =>
    h(
      "li",
      { class: "entity" },
      termView(host, { type: "uri", value: id }, label),
      h("small", {}, ` ${kind ?? ""} `),
      h("meter", { value: score, max: found[0].score, title: `Score ${score}`, "aria-label": "Score" }),
      h("p", { class: "hint" }, why),
    ),
  );
  return h("ol", { class: "results plain" }, items);
}
