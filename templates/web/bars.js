// Figures by group as bars. They are cells of a table, so they can be read, sorted and paged like one.
import { numbersOf } from "./columns.js";
import { h } from "./dom.js";
import { grid, head } from "./table.js";
import { numberOf } from "./terms.js";
import { cellView } from "./values.js";

/** @type {View["draw"]} */
export function bars(host, sheet, { all, items, state }) {
  const figures = numbersOf(sheet.columns).filter((column) => column !== sheet.subject);
  const names = sheet.columns.filter(
    (column) => !figures.includes(column) && (column.varies || column === sheet.subject),
  );
  const cells = figures.map((column) => {
    const sizes = all.map(({ row }) => numberOf(row[column.name]) || 0);
    const [low, high] = [Math.min(0, ...sizes), Math.max(0, ...sizes)];
    const percent = (/** @type {number} */ size) => `${(100 * size) / (high - low || 1)}%`;
    return (/** @type {Row} */ row) => {
      const [size, bar] = [numberOf(row[column.name]) || 0, h("div")];
      Object.assign(bar.style, {
        width: percent(Math.abs(size)),
        marginLeft: percent(Math.min(size, 0) - low),
      });
      return [
        h("td", { class: "of-number" }, cellView(host, sheet, row, column)),
        h("td", { class: size < 0 ? "length negative" : "length" }, bar),
      ];
    };
  });
  const line = (/** @type {Item} */ { row }) =>
    h(
      "tr",
      {},
      names.map((column) =>
        h(
          "td",
          {},
          row[column.name] ? cellView(host, sheet, row, column) : h("small", {}, host.say("Not given")),
        ),
      ),
      cells.flatMap((cell) => cell(row)),
    );
  const heads = [
    ...names.map((column) => head(host, column, state.sort)),
    ...figures.map((column) => Object.assign(head(host, column, state.sort), { colSpan: 2, className: "" })),
  ];
  return grid("bars", heads, items.map(line));
}
