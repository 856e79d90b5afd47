// One answer in large type, with the things that it is about. An answer to words that are in doubt stays small.
import { h } from "./dom.js";
import { highlighted } from "./editor.js";
import { cellText, cellView } from "./values.js";

/** The characters of Turtle that are shown. */
const TURTLE = 50_000;

/** @type {(host: Host, sheet: Sheet) => HTMLElement | false} */
const caution = ({ say, locale }, { doubted }) =>
  !!doubted &&
  h(
    "p",
    { class: "notice" },
    doubted.length > 0 && `${say("It is unsure of {words}.", { words: locale.quoted(doubted) })} `,
    say("This answers the sentence above, which may not be what you asked."),
  );

/** What stands for an answer without rows or columns. @type {(host: Host, sheet: Sheet) => import("./dom.js").Child[]} */
export function rowless(host, sheet) {
  const [{ say }, { turtle, boolean }] = [host, sheet.answers];
  if (turtle)
    return [
      h("pre", { class: "turtle" }, highlighted(turtle.slice(0, TURTLE)), turtle.length > TURTLE && "…"),
    ];
  if (boolean !== undefined)
    return [
      caution(host, sheet),
      h("p", { class: !sheet.doubted && "figure" }, boolean ? say("Yes") : say("No")),
    ];
  const text = sheet.items.length
    ? say("This query selects no variable, so there is nothing to show.")
    : say("This query has no answers.");
  return [h("p", { class: "notice" }, text)];
}

/** @type {View["draw"]} */
export function figures(host, sheet) {
  const { row } = sheet.items[0];
  const figure = (/** @type {Column} */ column) =>
    h(
      "div",
      {},
      h("dt", {}, column.heading),
      h(
        "dd",
        {
          class:
            !sheet.doubted && column.isAsked && cellText(host, sheet, row, column).length <= 40 && "figure",
        },
        cellView(host, sheet, row, column),
      ),
    );
  const shown = sheet.columns.filter(({ name, varies }) => row[name] && !varies);
  return h("div", {}, caution(host, sheet), h("dl", { class: "figures" }, shown.map(figure)));
}
