// Answers as a table, whose heads sort it and stay in sight.
import { button, h } from "./dom.js";
import { cellView } from "./values.js";

/** @type {(host: Host, column: Column, sort: string) => HTMLElement} */
export function head(host, { name, heading, kind }, sort) {
  const order = sort === name ? "ascending" : sort === `-${name}` && "descending";
  const turn = () => host.go({ sort: sort === name ? `-${name}` : name, page: "" });
  return h("th", { scope: "col", class: `of-${kind}`, "aria-sort": order }, button(heading, turn, { name }));
}

/** Its heads stick to the window. If it is too wide for that, it scrolls in a box, and they stick to the box. @type {(style: string, heads: HTMLElement[], rows: HTMLElement[]) => HTMLElement} */
export function grid(style, heads, rows) {
  const element = h("table", { class: style }, h("thead", {}, h("tr", {}, heads)), h("tbody", {}, rows));
  const box = h("div", { class: "scroll" }, element);
  const fit = () => box.classList.toggle("fits", element.offsetWidth <= box.offsetWidth);
  const observer = new ResizeObserver(() => requestAnimationFrame(fit));
  [box, element].forEach((its) => observer.observe(its));
  return box;
}

/** @type {View["draw"]} */
export function table(host, sheet, { items, state }) {
  const line = (/** @type {Item} */ { row }) =>
    h(
      "tr",
      {},
      sheet.columns.map((column) =>
        h("td", { class: `of-${column.kind}` }, cellView(host, sheet, row, column)),
      ),
    );
  const heads = sheet.columns.map((column) => head(host, column, state.sort));
  return grid("", heads, items.map(line));
}
