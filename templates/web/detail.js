// The open suggestion: its answers and, for those who ask, its refinements, its drawing and its SPARQL.
import { AnswerViews } from "./answers.js";
import { Latest } from "./api.js";
import { button, fill, h, problem, toolbar } from "./dom.js";
import { downloads } from "./download.js";
import { drawing } from "./drawing.js";
import { Editor, highlighted } from "./editor.js";
import { heading, isList } from "./heading.js";
import { refinements } from "./options.js";
import { Panel } from "./panels.js";
import { columnsOf, sheetOf, subjectOf } from "./sheet.js";
import { idOf, idsIn } from "./terms.js";
import { branchOf } from "./tree.js";

/** What the address keeps of a refined query. @typedef {{ graph: object, matches?: Match[], meanings?: object[] }} Kept */

/** The rows, or the characters of Turtle, that are shown of an edited query. */
const [EDITED_ROWS, EDITED_TURTLE] = [2000, 50_000];
/** Ids that one request asks to glance at, as `limits.rows` allows by default. */
const GLANCES = 1000;

/** Adds what the server knows of the answers. They are worth showing without it. @type {(host: Host, result: Result, signal: AbortSignal) => Promise<Sheet>} */
async function studied(host, result, signal) {
  const subject = subjectOf(columnsOf(result));
  const ids = new Set(result.answers.results?.bindings.flatMap((row) => idOf(row[subject?.name]) || []));
  const [glances, branch] = await Promise.all([
    ids.size
      ? host.api.call("api/glance", { body: [...ids].slice(0, GLANCES), signal }).catch(() => ({}))
      : {},
    branchOf(host, result, signal).catch(() => undefined),
  ]);
  return sheetOf(host, result, glances, branch);
}

/** The focus or, since texts have no facets, the things whose texts it lists. @type {(graph: QueryGraph, sheet: Sheet) => QueryNode} */
function firstToRefine({ nodes }, { columns }) {
  const isText = columns.some(({ name, kind }) => name === nodes[0].id && kind === "text");
  const things = columns.find(({ kind, varies }) => kind === "entity" && varies);
  return (isText && nodes.find(({ id }) => id === things?.name)) || nodes[0];
}

export class Detail {
  #latest = new Latest();
  #counting = new AbortController();
  #head = h("h2", { class: "head", tabindex: -1 });
  #notice = h("div");
  #tabs = h("div");
  #answers;
  #panels;
  /** @type {AnswerViews | undefined} */
  #views;
  /** @type {string | undefined} */
  #refined;
  /** @type {Kept} */
  #kept = { graph: {} };

  /** @param {Host} host @param {string} query @param {Suggestion} original @param {() => void} used Called when the visitor does something with the answers. */
  constructor(host, query, original, used) {
    const { say, settings } = host;
    this.host = host;
    this.query = query;
    this.original = original;
    const click = (/** @type {any} */ event) => event.target.closest("button, a, .mount, .place") && used();
    this.#answers = h("section", { class: "answers", "aria-label": say("Answers"), click });
    this.#panels = {
      refine: new Panel("refine", say("Refine")),
      drawing: new Panel("drawing", say("Drawing")),
      sparql: new Panel("sparql", "SPARQL"),
    };
    const { refine, drawing, sparql } = this.#panels;
    const offered = settings.sparql ? [refine, drawing, sparql] : [refine, drawing];
    offered.forEach((panel) =>
      panel.restore(panel === refine && host.width() > 760 && isList(original) && original.count.value > 1),
    );
    this.element = h(
      "div",
      { class: "detail", part: "suggestion" },
      fill(this.#head, heading(host, original)),
      h(
        "div",
        { class: "bar" },
        this.#tabs,
        toolbar(
          say("Panels"),
          "row",
          offered.map((panel) => panel.button),
        ),
      ),
      this.#notice,
      h(
        "div",
        { class: "split" },
        h(
          "div",
          { class: "main" },
          drawing.element,
          sparql.element,
          fill(this.#answers, h("p", { class: "hint" }, say("Loading…"))),
        ),
        refine.element,
      ),
    );
  }

  /** Shows the query that the state holds, or else the suggestion as it came. @param {State} state */
  async show(state) {
    if (state.refined === this.#refined) return this.#views?.show(state);
    this.#refined = state.refined;
    this.#views = undefined;
    const load = async (/** @type {AbortSignal} */ signal) => {
      this.#kept = state.refined ? JSON.parse(state.refined) : { graph: this.original.graph };
      return this.#refine(undefined, signal);
    };
    const failed = (/** @type {unknown} */ error) => {
      // The first rows came with the search.
      if (state.refined) fill(this.#answers, this.#undo());
      else this.#draw(this.original, sheetOf(this.host, { ...this.original, truncated: true }, {}));
      this.#fail(error);
    };
    await this.#latest.run(load, (found) => this.#draw(...found), failed);
  }

  focus() {
    this.#head.focus();
  }

  close() {
    this.#latest.cancel();
    this.#counting.abort();
  }

  /** @type {(edit: Edit | undefined, signal: AbortSignal) => Promise<[Suggestion, Sheet]>} */
  async #refine(edit, signal) {
    const { api } = this.host;
    const found = await api.call("api/refine", {
      body: { graph: this.#kept.graph, edit, lang: api.lang },
      signal,
    });
    return [found, await studied(this.host, found, signal)];
  }

  /** @param {unknown} error */
  #fail = (error) => fill(this.#notice, problem(this.host, error)).scrollIntoView({ block: "nearest" });

  #undo() {
    const undo = () => {
      this.host.go({ refined: "" });
      this.focus();
    };
    return !!this.#refined && button(this.host.say("Undo all edits"), undo, { class: "link" });
  }

  /** @param {Edit} edit */
  #apply = (edit) => {
    const done = (/** @type {[Suggestion, Sheet]} */ [suggestion, sheet]) => {
      const { pattern, output } = suggestion.graph;
      const meanings = edit.meanings && { meanings: edit.meanings, matches: suggestion.matches };
      this.#kept = { ...this.#kept, graph: { pattern, output }, ...meanings };
      this.#refined = JSON.stringify(this.#kept);
      this.#views = undefined;
      this.host.go({ refined: this.#refined, ...(edit.op === "output" && { view: "" }) });
      this.#draw(suggestion, sheet);
      this.#panels.refine.element.focus({ preventScroll: true });
      this.#head.scrollIntoView({ block: "nearest" });
      this.host.announce(this.#head.textContent ?? "");
    };
    this.#latest.run((signal) => this.#refine(edit, signal), done, this.#fail);
  };

  /** @param {Suggestion} found @param {Sheet} sheet */
  #draw(found, sheet) {
    const [{ host, original }, panels] = [this, this.#panels];
    const { matches = original.matches, meanings } = this.#kept;
    // Only the search knows what it assumed of the words.
    const { notes } = this.#refined ? found : original;
    const suggestion = { ...found, rank: original.rank, matches, ignored: original.ignored, notes };
    /** @type {(node: QueryNode) => void} */
    const offer = (node) =>
      panels.refine.hold(() => {
        this.#counting.abort();
        const { signal } = (this.#counting = new AbortController());
        const target = {
          host,
          graph: suggestion.graph,
          total: suggestion.count.value,
          at: node.at,
          signal,
          apply: this.#apply,
        };
        return refinements(target, node, { query: this.query, matches, meanings }, !!this.#refined, offer);
      });
    const select = (/** @type {QueryNode} */ node) => {
      offer(node);
      panels.refine.show(true);
    };
    fill(this.#head, heading(host, suggestion));
    fill(this.#notice, this.#undo());
    offer(firstToRefine(suggestion.graph, sheet));
    panels.drawing.hold(() => drawing(host, suggestion.graph, select));
    panels.sparql.hold(() => new Editor(host, suggestion.sparql, (editor) => this.#run(editor)).element);
    this.#list(sheet);
    host.choose(suggestion);
  }

  /** @param {Editor} editor */
  #run(editor) {
    const [{ host }, sparql] = [this, editor.text];
    const run = async (/** @type {AbortSignal} */ signal) => {
      /** @type {Answers} */
      const answers = await host.api.call("sparql", { sparql, signal });
      const rows = answers.results?.bindings ?? [];
      const truncated = rows.splice(EDITED_ROWS).length > 0;
      return studied(
        host,
        { sparql, answers, truncated, labels: await host.api.labels(idsIn(rows)) },
        signal,
      );
    };
    this.#latest.run(
      run,
      (sheet) => this.#list(sheet),
      (error) => editor.report(error),
    );
  }

  /** @param {Sheet} sheet */
  #list(sheet) {
    const [{ host }, { answers, items }] = [this, sheet];
    const { turtle } = answers;
    this.#views = items.length ? new AnswerViews(host, sheet) : undefined;
    this.#views?.show(host.state());
    const other = turtle
      ? h(
          "pre",
          { class: "turtle" },
          highlighted(turtle.slice(0, EDITED_TURTLE)),
          turtle.length > EDITED_TURTLE && "…",
        )
      : answers.boolean === undefined
        ? h("p", { class: "notice" }, host.say("This query has no answers."))
        : h("p", { class: "figure" }, answers.boolean ? host.say("Yes") : host.say("No"));
    fill(this.#tabs, this.#views?.tabs);
    fill(
      this.#answers,
      !sheet.graph && h("h3", {}, host.say("Answers to the SPARQL above")),
      this.#views?.element ?? other,
      downloads(host, sheet, this.#fail),
    );
  }
}
