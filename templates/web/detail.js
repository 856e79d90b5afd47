// The query that is shown: its steps, its answers and, for those who ask, its refinements, drawing and SPARQL.
// All of these are drawn from one position, so they cannot tell of different queries.
import { AnswerViews } from "./answers.js";
import { Latest } from "./api.js";
import { fill, h, problem, toolbar } from "./dom.js";
import { downloads } from "./download.js";
import { drawing } from "./drawing.js";
import { Editor } from "./editor.js";
import { rowless } from "./figures.js";
import { heading, isList } from "./heading.js";
import { refinements } from "./options.js";
import { Panel } from "./panels.js";
import { Rows } from "./rows.js";
import { Trail } from "./trail.js";
import { branchOf } from "./tree.js";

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
  #trail;
  #editor;
  /** @type {AnswerViews | undefined} */
  #views;

  /** @param {Host} host @param {Actions} actions */
  constructor(host, actions) {
    const { say, settings } = host;
    this.host = host;
    this.actions = actions;
    const click = (/** @type {any} */ event) =>
      event.target.closest("button, a, .mount, .place") && actions.used();
    this.#answers = h("section", { class: "answers", "aria-label": say("Answers"), click });
    this.#trail = new Trail(host, actions);
    this.#editor = new Editor(host, (sparql, failed) => actions.take({ sparql }, failed));
    const { refine, drawing, sparql } = (this.#panels = {
      refine: new Panel("refine", say("Refine")),
      drawing: new Panel("drawing", say("Drawing")),
      sparql: new Panel("sparql", "SPARQL"),
    });
    const offered = settings.sparql ? [refine, drawing, sparql] : [refine, drawing];
    offered.forEach((panel) => panel.restore(false));
    sparql.hold(() => this.#editor.element);
    const buttons = offered.map((panel) => panel.button);
    fill(this.#answers, h("p", { class: "hint" }, say("Loading…")));
    this.element = h(
      "div",
      { class: "detail", part: "suggestion" },
      this.#head,
      this.#trail.element,
      h("div", { class: "bar" }, this.#tabs, toolbar(say("Panels"), "row", buttons)),
      this.#notice,
      h(
        "div",
        { class: "split" },
        h("div", { class: "main" }, drawing.element, sparql.element, this.#answers),
        refine.element,
      ),
    );
  }

  /** Resolves when the answers are drawn. @type {(position: Position, result: Shown) => Promise<void>} */
  draw(position, result) {
    const { host } = this;
    this.close();
    // Later sentences wait for their answers, so that none stands above those of another.
    if (!this.#head.hasChildNodes()) {
      this.#panels.refine.restore(host.width() > 760 && isList(result) && result.count.value > 1);
      this.#name(position, result);
    }
    fill(this.#notice);
    this.#wait(true);
    // The answers are worth showing without their place in a hierarchy.
    const load = async (/** @type {AbortSignal} */ signal) => {
      const rows = await Rows.of(host, result, signal);
      return /** @type {const} */ ([rows, await branchOf(host, rows.sheet, signal).catch(() => undefined)]);
    };
    const failed = (/** @type {unknown} */ error) => {
      // The first rows came with the search.
      this.#list(position, new Rows(host, { ...result, truncated: false }));
      if (result.isPreview)
        this.#answers.prepend(h("p", { class: "notice" }, host.say("These are only the first rows.")));
      this.fail(error, () => this.draw(position, result));
    };
    return this.#latest.run(load, (found) => this.#list(position, ...found), failed);
  }

  /** Shows the view, order and page that the state asks for. @param {State} state */
  show(state) {
    this.#views?.show(state);
  }

  /** Brings the sentence into sight, with the focus unless the visitor is typing. */
  reveal() {
    if (!this.element.querySelector(".follow-up :focus, .sparql :focus")) this.#head.focus();
  }

  /** @type {(error: unknown, retry?: () => unknown) => void} */
  fail(error, retry) {
    fill(this.#notice, problem(this.host, error, retry)).scrollIntoView({ block: "nearest" });
  }

  /** @param {string} text */
  warn(text) {
    fill(this.#notice, h("p", { class: "notice", role: "alert" }, text));
  }

  close() {
    this.#latest.cancel();
    this.#counting.abort();
    this.#views?.close();
    this.#views = undefined;
  }

  /** @param {boolean} isWaiting */
  #wait(isWaiting) {
    for (const part of [this.#answers, this.#panels.refine.element, this.#panels.drawing.element])
      Object.assign(part, { inert: isWaiting, ariaBusy: isWaiting ? "true" : null });
  }

  /** @type {(position: Position, result: Shown) => void} */
  #name(position, result) {
    fill(this.#head, heading(this.host, result));
    this.#trail.show(position);
    this.#editor.show(result.sparql);
  }

  /** @type {(position: Position, rows: Rows, branch?: Branch) => void} */
  #list(position, rows, branch) {
    const { host, actions } = this;
    const sheet = { ...rows.sheet, branch, doubted: position.doubted, take: actions.take };
    this.#views = sheet.items.length && sheet.columns.length ? new AnswerViews(host, sheet, rows) : undefined;
    this.#views?.show(host.state());
    fill(this.#tabs, this.#views?.tabs);
    fill(
      this.#answers,
      this.#views?.element ?? rowless(host, sheet),
      downloads(host, sheet, (error) => this.fail(error)),
    );
    this.#name(position, rows.result);
    this.#wait(false);
    host.announce(this.#head.textContent ?? "");
    this.#offer(position, sheet, rows.result);
    host.choose(rows.result);
  }

  /** @type {(position: Position, sheet: Sheet, result: Shown) => void} */
  #offer({ reading, steps }, sheet, { graph, count }) {
    const [{ host, actions }, panels] = [this, this.#panels];
    if (!graph) {
      const text = host.say("Edited SPARQL has no facets or drawing. Undo that step to get them back.");
      return [panels.refine, panels.drawing].forEach((panel) =>
        panel.hold(() => h("p", { class: "hint" }, text)),
      );
    }
    /** @type {(node: QueryNode) => void} */
    const offer = (node) =>
      panels.refine.hold(() => {
        this.#counting.abort();
        const { signal } = (this.#counting = new AbortController());
        const target = { host, graph, total: count.value, at: node.at, signal, take: actions.take };
        return refinements(target, node, reading, steps.length > 1, offer);
      });
    const select = (/** @type {QueryNode} */ node) => {
      offer(node);
      panels.refine.show(true);
    };
    offer(firstToRefine(graph, sheet));
    panels.drawing.hold(() => drawing(host, graph, select));
  }
}
