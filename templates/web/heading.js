// A suggestion in a few lines: its sentence, its size, its first answers, and what it leaves out or assumes.
import { clipped, h } from "./dom.js";
import { columnsOf } from "./columns.js";
import { textOf } from "./terms.js";
import { worded } from "./values.js";

/** Whether its answers are things, and not figures or groups. @param {Result} result */
export const isList = ({ graph }) => graph?.output === "select" || graph?.output === "focus";

/** A sentence with marks on what the words matched, plurals included. @param {Shown} suggestion */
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

/** @type {(host: Host, suggestion: Shown) => import("./dom.js").Child[]} */
export function heading({ say, locale }, suggestion) {
  const { count, ignored, notes, graph, answers } = suggestion;
  const size = count.exact ? say("{n} answers", { n: count.value }) : say("{n}+ answers", { n: count.value });
  return [
    h("span", { class: "sentence" }, marked(suggestion)),
    isList(suggestion) && h("span", { class: "count" }, ` ${size} `),
    !graph && answers.results && h("span", { class: "count" }, ` ${say("{n} rows", { n: count.value })} `),
    ignored.length > 0 &&
      h("span", { class: "ignored" }, say("Leaves out {words}", { words: locale.quoted(ignored) })),
    ...notes.map((note) => h("span", { class: "ignored" }, note)),
  ];
}

/** @type {(host: Host, suggestion: Suggestion) => HTMLElement} */
export function preview(host, suggestion) {
  const { answers, labels, count } = suggestion;
  if (!answers.results)
    return h("span", { class: "firsts" }, answers.boolean ? host.say("Yes") : host.say("No"));
  const asked = columnsOf(suggestion).filter(({ isAsked }) => isAsked);
  const line = (/** @type {Row} */ row) =>
    asked
      .map(({ name }) =>
        clipped(worded(host, row[name], textOf(row[name], labels)), 60).replaceAll("\n", " "),
      )
      .join(": ");
  const firsts = [...new Set(answers.results.bindings.map(line))];
  return h("span", { class: "firsts" }, firsts.join("  ·  "), count.value > firsts.length && "  ·  …");
}
