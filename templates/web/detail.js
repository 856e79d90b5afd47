// An opened suggestion: its drawing, the edits on offer, its SPARQL and its answers.
import { idsIn, table } from "./answers.js";
import { Latest } from "./api.js";
import { diagram } from "./diagram.js";
import { button, clipped, fill, h, problem, tabs } from "./dom.js";
import { download } from "./download.js";
import { editor } from "./editor.js";
import { panel } from "./options.js";
import { presentation } from "./presentation.js";

/** What the address keeps of a refined query. @typedef {{ graph: object, matches?: Match[], meanings?: object[] }} Kept */

/** Rows of an edited query that the table takes. */
const EDITED_ROWS = 2000;

/** The edges, with "not" on only the first of a negated branch. @param {QueryGraph} graph */
function captioned({ nodes, edges }) {
  const inside = new Set();
  return edges.map((edge) => {
    const [near, far] = nodes.filter(({ id }) => id === edge.source || id === edge.target);
    if (edge.negated) inside.add(far);
    return edge.negated && !inside.has(near) ? { ...edge, label: `not ${edge.label}` } : edge;
  });
}

export class Detail {
  #latest = new Latest();
  #notice = h("div");
  #side = h("section", { class: "side", "aria-label": "Refine", tabindex: -1 });
  #answers = h("section", { "aria-label": "Answers" });
  /** @type {string | undefined} */
  #refined;
  /** @type {Kept} */
  #kept = { graph: {} };
  element = h("div", { class: "detail" });

  /** @param {Host} host @param {string} query @param {Suggestion} original @param {(now: Suggestion) => void} retitle */
  constructor(host, query, original, retitle) {
    this.host = host;
    this.query = query;
    this.original = original;
    this.retitle = retitle;
    fill(this.element, this.#notice, h("p", { class: "hint" }, "Loading…"));
  }

  /** Shows the query that the address holds, or else the suggestion as it came. @param {string} refined */
  show(refined) {
    if (refined === this.#refined) return;
    this.#refined = refined;
    const load = async (/** @type {AbortSignal} */ signal) => {
      this.#kept = refined ? JSON.parse(refined) : { graph: this.original.graph };
      return this.#refine(undefined, signal);
    };
    this.#latest.run(
      load,
      (suggestion) => this.#draw(suggestion),
      (error) => fill(this.element, this.#fail(error)),
    );
  }

  close() {
    this.#latest.cancel();
    this.element.remove();
    this.retitle(this.original);
  }

  /** @type {(edit: Edit | undefined, signal: AbortSignal) => Promise<Suggestion>} */
  #refine(edit, signal) {
    return this.host.api.call("api/refine", {
      body: { graph: this.#kept.graph, edit, lang: this.host.api.lang },
      signal,
    });
  }

  /** @param {unknown} error */
  #fail(error) {
    fill(this.#notice, problem(error)).scrollIntoView({ block: "nearest" });
    return this.#notice;
  }

  /** @param {Edit} edit */
  #apply = (edit) => {
    const done = (/** @type {Suggestion} */ suggestion) => {
      const {
        graph: { pattern, output },
        matches,
      } = suggestion;
      this.#kept = {
        ...this.#kept,
        graph: { pattern, output },
        ...(edit.meanings && { meanings: edit.meanings, matches }),
      };
      this.#refined = JSON.stringify(this.#kept);
      this.host.go({ refined: this.#refined });
      this.#draw(suggestion);
      this.#side.focus({ preventScroll: true });
      this.host.announce(suggestion.description);
    };
    this.#latest.run(
      (signal) => this.#refine(edit, signal),
      done,
      (error) => this.#fail(error),
    );
  };

  /** @param {Suggestion} found */
  #draw(found) {
    const { host, original } = this;
    const suggestion = {
      ...found,
      rank: original.rank,
      matches: this.#kept.matches ?? original.matches,
      ignored: original.ignored,
    };
    const { graph } = suggestion;
    /** @type {(title: string, request: object, chosen: Element | null) => void} */
    const offer = (title, request, chosen) => {
      this.element
        .querySelectorAll("[aria-current]")
        .forEach((other) => other.removeAttribute("aria-current"));
      chosen?.setAttribute("aria-current", "true");
      fill(this.#side, h("h3", {}, clipped(title, 60)), panel(host, { graph, ...request }, this.#apply));
    };
    const boxes = graph.nodes.map((node, place) => ({
      ...node,
      style: place === 0 ? "focus" : node.constant ? "constant" : "",
      pick: () => offer(`Refine “${node.label}”`, { at: node.at }, drawing.querySelectorAll(".node")[place]),
    }));
    const drawing = diagram(
      "The query. Select a node to refine it.",
      boxes,
      captioned(graph),
      host.width() - (host.width() > 760 ? 380 : 40),
    );
    const word = (/** @type {Match} */ { text, label, kind, start, end }) => {
      const meaning = label.toLowerCase() === text.toLowerCase() ? kind : clipped(label, 32);
      const request = { word: { query: this.query, start, end, meanings: this.#kept.meanings } };
      const chip = button(
        [text, h("small", {}, ` → ${meaning}`)],
        () => offer(`Read “${text}” as`, request, chip),
        { class: "chip" },
      );
      return chip;
    };
    const reset =
      !!this.#refined && button("Undo all edits", () => host.go({ refined: "" }), { class: "link" });
    const words = h(
      "div",
      { class: "row", role: "group", "aria-label": "Meanings of the words" },
      suggestion.matches.filter(({ kind }) => kind !== "operator").map(word),
      reset,
    );
    const sparql = editor(host, suggestion.sparql, (text) => this.#run(text));
    fill(
      this.element,
      fill(this.#notice),
      h("div", { class: "split" }, h("div", { class: "query" }, words, drawing, sparql), this.#side),
      this.#answers,
    );
    boxes[0].pick();
    this.#list(suggestion, suggestion);
    this.retitle(suggestion);
    host.choose(suggestion);
  }

  /** @param {string} sparql */
  #run(sparql) {
    const run = async (/** @type {AbortSignal} */ signal) => {
      /** @type {Answers} */
      const answers = await this.host.api.call("sparql", { sparql, signal });
      const rows = answers.results?.bindings ?? [];
      const truncated = rows.splice(EDITED_ROWS).length > 0;
      return { sparql, answers, truncated, labels: await this.host.api.labels(idsIn(rows)) };
    };
    this.#latest.run(
      run,
      (result) => this.#list(result),
      (error) => fill(this.#answers, problem(error)),
    );
  }

  /** @type {(result: Pick<Suggestion, "sparql" | "answers" | "labels" | "truncated">, drawn?: Suggestion) => void} */
  #list({ sparql, answers, labels, truncated }, drawn) {
    const body = h("div");
    const view = (/** @type {string} */ name) =>
      fill(
        body,
        drawn && name === "graph"
          ? presentation(this.host, drawn)
          : table(this.host, answers, labels, !!truncated),
      );
    const save = (/** @type {string} */ format) =>
      button(
        format.toUpperCase(),
        () => download(this.host, sparql, format).catch((error) => this.#fail(error)),
        { "aria-label": `Download ${format.toUpperCase()}` },
      );
    const hasGraph = drawn?.graph.output === "select" && !!answers.results?.bindings.length;
    const title = hasGraph
      ? tabs(
          "View",
          [
            ["table", "Table"],
            ["graph", "Graph"],
          ],
          "table",
          view,
        )
      : h("h3", {}, drawn ? "Answers" : "Answers to the SPARQL above");
    view("table");
    fill(
      this.#answers,
      h(
        "div",
        { class: "bar" },
        title,
        h(
          "div",
          { class: "row" },
          h("span", { class: "hint" }, "Download"),
          ["csv", "tsv", "json"].map(save),
        ),
      ),
      body,
    );
  }
}
