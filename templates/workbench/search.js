// The search box, whose suggestions follow each change to the model.
import { Latest, pause } from "../web/api.js";
import { button, clipped, fill, h, refill } from "../web/dom.js";
import { idOf, textOf } from "../web/terms.js";
import { addSynonym, isList, keepCase, pin } from "./forms.js";
import { counted, failure, hint } from "./text.js";

const PAUSE_MS = 150;
/** The suggestions that are listed before the rest are asked for. */
const FIRST = 3;

/** @param {Suggestion} suggestion */
function answers({ answers: { head, results, boolean }, headings, labels }) {
  if (!results) return h("p", {}, boolean ? "Yes" : "No");
  const names = head.vars ?? [];
  const row = (/** @type {Row} */ values) =>
    h(
      "tr",
      {},
      names.map((name) => h("td", {}, clipped(textOf(values[name], labels), 90))),
    );
  const heads = names.map((name) => h("th", { scope: "col" }, headings?.[name] ?? name));
  return h("table", {}, h("thead", {}, h("tr", {}, heads)), h("tbody", {}, results.bindings.map(row)));
}

export class Search {
  #latest = new Latest();
  #results = h("div", { class: "results" });
  input = h("input", {
    type: "search",
    autocomplete: "off",
    spellcheck: "false",
    placeholder: "Search as a visitor would",
    "aria-label": "Search as a visitor would",
    "aria-keyshortcuts": "/",
    input: () => this.run(PAUSE_MS),
  });

  /** @param {Workbench.Bench} bench @param {HTMLElement} section */
  constructor(bench, section) {
    this.bench = bench;
    fill(
      section,
      h("div", { class: "bar" }, h("h2", {}, "Search"), h("kbd", {}, "/")),
      this.input,
      this.#results,
    );
  }

  run(delay = 0) {
    const q = this.input.value.trim();
    this.#latest.run(
      async (signal) => {
        await pause(delay);
        return q ? this.#reply(await this.bench.api.call("api/search", { params: { q }, signal })) : [];
      },
      (parts) => refill(this.#results, parts),
      (error) => fill(this.#results, failure(error)),
    );
  }

  /** @param {{ query: string, complete: boolean, unmatched: string[], suggestions: Suggestion[] }} reply */
  #reply({ query, complete, unmatched, suggestions }) {
    const unknown = (/** @type {string} */ words) =>
      h(
        "p",
        { class: "notice" },
        `Nothing matches “${words}”.`,
        button("Say what it means", () => addSynonym(this.bench, words), { name: `mean ${words}` }),
      );
    const listed = suggestions.map((suggestion) => this.#suggestion(query, suggestion));
    const rest = listed.splice(FIRST);
    return [
      ...unmatched.map(unknown),
      !complete && h("p", { class: "notice" }, "A limit cut this search short."),
      !suggestions.length && hint("There is no suggestion."),
      ...listed,
      rest.length > 0 && h("details", { class: "rest" }, h("summary", {}, `${rest.length} more`), rest),
      button("None is right: keep a case with its answers", () => keepCase(this.bench, query), {
        name: "own case",
        class: "link",
      }),
    ];
  }

  /** @param {string} query @param {Suggestion} suggestion */
  #suggestion(query, suggestion) {
    const { rank, description, confidence = 0, count, matches, ignored, focus = "" } = suggestion;
    const listsThings = isList(suggestion) && idOf(suggestion.answers.results?.bindings[0]?.[focus]);
    const figures = `${Math.round(confidence * 100)}% sure · ${count.exact ? "" : "at least "}${counted(count.value, "answer")}`;
    const read = matches.map(({ text, label }) => `${text} = ${label}`);
    return h(
      "details",
      { class: "suggestion", open: rank === 1 },
      h("summary", {}, h("b", {}, description), " ", h("small", {}, figures)),
      hint([...read, ...ignored.map((words) => `${words} is left out`)].join(" · ")),
      answers(suggestion),
      h(
        "div",
        { class: "actions" },
        button("Keep as a case", () => keepCase(this.bench, query, suggestion), { name: `keep ${rank}` }),
        listsThings &&
          button("Pin to a phrase", () => pin(this.bench, query, suggestion), { name: `pin ${rank}` }),
      ),
      h("details", {}, h("summary", {}, "SPARQL"), h("pre", { tabindex: 0 }, suggestion.sparql)),
    );
  }
}
