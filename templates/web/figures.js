// One answer in large type, with the things that it is about.
import { h } from "./dom.js";
import { cellText, cellView } from "./values.js";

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
        { class: column.isAsked && cellText(host, sheet, row, column).length <= 40 && "figure" },
        cellView(host, sheet, row, column),
      ),
    );
  return h(
    "dl",
    { class: "figures" },
    sheet.columns.filter(({ name, varies }) => row[name] && !varies).map(figure),
  );
}
