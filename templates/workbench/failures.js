// What the portal's visitors did not find, and the present model still does not.
import { button, h } from "../web/dom.js";
import { addSynonym } from "./forms.js";
import { counted, hint, number } from "./text.js";

/** The searches that are shown for one failure. */
const EXAMPLES = 3;
/** @type {Record<string, string>} */
const CAUSES = {
  unmatched: "matches nothing",
  doubtful: "is in doubt",
  ambiguous: "has no sure reading",
  empty: "has no answers",
  incomplete: "was cut short",
};

/** @type {(bench: Workbench.Bench, report: Workbench.Report | null) => import("../web/dom.js").Child[]} */
export function failures(bench, report) {
  if (!report)
    return [hint("To see what visitors did not find, pass the portal's --config, with server.log set.")];
  const item = (/** @type {Workbench.Failure} */ { words, cause, times, searches, mend }) =>
    h(
      "li",
      {},
      h(
        "p",
        {},
        h("b", {}, `“${words}”`),
        ` ${CAUSES[cause] ?? cause} `,
        h("small", {}, counted(times, "search", "searches")),
      ),
      h(
        "div",
        { class: "actions" },
        searches
          .slice(0, EXAMPLES)
          .map(({ query }) =>
            button(query, () => bench.search(query), { class: "link", name: `try ${words} ${query}` }),
          ),
        ["unmatched", "doubtful"].includes(cause) &&
          button(
            mend ? `Read it as “${mend.label}”` : "Say what it means",
            () => addSynonym(bench, words, mend?.label),
            {
              name: `mend ${words}`,
              class: "apart",
            },
          ),
      ),
    );
  const { searches, failed, mended, unreadable, left_out } = report;
  return [
    hint(
      `${counted(searches, "search", "searches")}: ${number(failed)} still failing, ${number(mended)} mended`,
    ),
    unreadable.length > 0 &&
      h("p", { class: "notice" }, `${counted(unreadable.length, "line")} of the log could not be read.`),
    h("ul", { class: "scroll" }, report.failures.map(item)),
    left_out > 0 && hint(`${counted(left_out, "rarer failure")} left out.`),
  ];
}
