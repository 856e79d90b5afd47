// Answers as a grid of pictures with captions.
import { h } from "./dom.js";
import { idOf } from "./terms.js";
import { caption, cellView } from "./values.js";

/** Its caption names it, and it leaves no broken icon if it fails. @param {string} src */
export const picture = (src) =>
  h("img", {
    alt: "",
    loading: "lazy",
    referrerpolicy: "no-referrer",
    src,
    error: (event) => event.target.remove(),
  });

/** @type {View["draw"]} */
export function pictures(host, sheet, { items }) {
  const tile = (/** @type {Item} */ item) => {
    const card = idOf(item.row[sheet.subject.name]);
    const date = item.date && host.locale.span(item.date, item.end);
    return h(
      "li",
      {},
      h(
        "div",
        { class: "mount", click: () => card && host.go({ card }) },
        item.picture && picture(item.picture),
      ),
      cellView(host, sheet, item.row, sheet.subject),
      h("small", {}, [caption(host, sheet, item.row, "date"), date].filter(Boolean).join(" · ")),
    );
  };
  return h("ul", { class: "pictures" }, items.map(tile));
}
