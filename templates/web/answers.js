// Answers by label: single terms, and a table that pages and sorts.
import { button, clipped, fill, h, number, some } from "./dom.js";

const PAGE = 10;
const collator = new Intl.Collator(undefined, { numeric: true });

/** The id of an entity, or nothing for any other term. @param {Term | undefined} term */
export const idOf = (term) =>
  term?.type === "uri" ? `${term.value}` : term?.type === "bnode" ? `_:${term.value}` : "";

/** @type {(term: Term | undefined, labels: Labels) => string} */
export function textOf(term, labels) {
  if (term?.type === "triple")
    return Object.values(term.value)
      .map((part) => textOf(part, labels))
      .join(" ");
  if (/#(double|float)$/.test(term?.datatype ?? "") && Number.isFinite(+term?.value)) return `${+term?.value}`;
  return idOf(term) ? (labels[idOf(term)] ?? idOf(term)) : (term?.value ?? "");
}

/** @param {Row[]} rows */
export const idsIn = (rows) =>
  [...new Set(rows.flatMap((row) => Object.values(row).map(idOf)))].filter(Boolean);

/** An entity opens its card, and is never a link to its own IRI. @type {(host: Host, term: Term | undefined, text: string) => HTMLElement} */
export function termView(host, term, text) {
  const card = idOf(term);
  if (card)
    return button(clipped(text, 120), () => host.go({ card }), { class: "link", title: card, dir: "auto" });
  const shown = clipped(text, 300);
  return h("span", { lang: term?.["xml:lang"], dir: "auto", title: shown !== text && text }, shown);
}

/** Numbers by size, texts as in a dictionary. @type {(a: string, b: string) => number} */
const compare = (a, b) =>
  Number.isNaN(Number(a) - Number(b)) ? collator.compare(a, b) : Number(a) - Number(b);

/** @type {(host: Host, answers: Answers, labels: Labels, truncated: boolean) => HTMLElement} */
export function table(host, answers, labels, truncated) {
  if (!answers.results) return h("p", { class: "verdict" }, answers.boolean ? "Yes" : "No");
  const [names, rows] = [answers.head.vars ?? [], [...answers.results.bindings]];
  if (!rows.length) return h("p", { class: "notice" }, "This query has no answers.");
  const [body, position] = [h("tbody"), h("span", { role: "status" })];
  let first = 0;
  const back = button("Previous", () => turn(first - PAGE));
  const next = button("Next", () => turn(first + PAGE));
  const numeric = names.filter((name) => rows.every((row) => !Number.isNaN(Number(row[name]?.value ?? 0))));

  /** @param {number} to */
  function turn(to) {
    first = to;
    const last = Math.min(first + PAGE, rows.length);
    const cell = (/** @type {Row} */ row, /** @type {string} */ name) =>
      h(
        "td",
        { class: numeric.includes(name) && "number" },
        termView(host, row[name], textOf(row[name], labels)),
      );
    fill(
      body,
      rows.slice(first, last).map((row) =>
        h(
          "tr",
          {},
          names.map((name) => cell(row, name)),
        ),
      ),
    );
    const range = rows.length > PAGE ? `${number(first + 1)}–${number(last)} of ` : "";
    const rest = truncated ? ". The table sorts only these; a download has all." : "";
    position.textContent = `${range}${truncated ? "the first " : ""}${some(rows.length, "row")}${rest}`;
    [back.disabled, next.disabled] = [first === 0, last === rows.length];
  }

  const heads = names.map((name) => {
    const sort = () => {
      const sign = head.ariaSort === "ascending" ? -1 : 1;
      heads.forEach((other) => (other.ariaSort = null));
      head.ariaSort = sign > 0 ? "ascending" : "descending";
      rows.sort(
        (a, b) => +!a[name] - +!b[name] || sign * compare(textOf(a[name], labels), textOf(b[name], labels)),
      );
      turn(0);
    };
    const head = h("th", { scope: "col", class: numeric.includes(name) && "number" }, button(name, sort));
    return head;
  });
  turn(0);
  return h(
    "div",
    {},
    h("div", { class: "scroll" }, h("table", {}, h("thead", {}, h("tr", {}, heads)), body)),
    h("div", { class: "pager" }, position, rows.length > PAGE && [back, next]),
  );
}
