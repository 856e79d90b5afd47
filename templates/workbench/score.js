// The score on the kept cases, with the model as it was at the start and as it is now.
import { button, h } from "../web/dom.js";
import { counted, hint } from "./text.js";

/** @param {number | null} rank */
const worth = (rank) => (rank ? 1 / rank : 0);

/** @type {(before: number, after: number) => string} */
const trend = (before, after) => (after > before ? "better" : after < before ? "worse" : "");

/** @type {(bench: Workbench.Bench, score: Workbench.Score) => import("../web/dom.js").Child[]} */
export function score(bench, { cases }) {
  if (!cases.length) return [hint("Keep a search as a case, and each change is scored on it.")];
  const trendOf = (/** @type {Workbench.Ranks} */ ranks) => trend(worth(ranks.before), worth(ranks.after));
  const row = (/** @type {Workbench.Ranks} */ ranks) =>
    h(
      "tr",
      {},
      h(
        "th",
        { scope: "row" },
        button(ranks.query, () => bench.search(ranks.query), { class: "link", name: `case ${ranks.query}` }),
        ranks.fault && h("small", { class: "worse" }, ` ${ranks.fault}`),
      ),
      h("td", {}, `${ranks.before ?? "–"}`),
      h("td", { class: trendOf(ranks) }, `${ranks.after ?? "–"} ${trendOf(ranks)}`),
    );
  // What a change has broken comes first, and then what still needs mending.
  const urgency = (/** @type {Workbench.Ranks} */ ranks) =>
    trendOf(ranks) === "worse" ? -1 : worth(ranks.after) + (trendOf(ranks) ? 0 : 0.01);
  const heads = ["Rank of the right answer", "Before", "Now"].map((text) => h("th", { scope: "col" }, text));
  const rows = cases.toSorted((a, b) => urgency(a) - urgency(b)).map(row);
  const tally = ["better", "worse"].map(
    (way) => `${cases.filter((ranks) => trendOf(ranks) === way).length} ${way}`,
  );
  return [
    hint([counted(cases.length, "case"), ...tally].join(", ")),
    h(
      "div",
      { class: "scroll" },
      h("table", { class: "ranks" }, h("thead", {}, h("tr", {}, heads)), h("tbody", {}, rows)),
    ),
  ];
}

/** @param {Workbench.Score} score */
export const headline = ({ before, after, cases }) =>
  cases.length
    ? [
        h("abbr", { title: "The mean of 1 / rank of the first right suggestion, over the cases" }, "MRR"),
        ` ${before.toFixed(3)} → `,
        h("b", { class: trend(before, after) }, after.toFixed(3)),
      ]
    : [];
