// Filters and sorts an answer that is wholly in the browser, as the server does for a longer one.
import { momentOf, numberOf, textOf } from "./terms.js";
import { worded } from "./values.js";

/** @param {string} text */
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** A state's `sort` is a variable, after a minus for descending. @param {string} sort */
export const orderOf = (sort) => ({
  by: sort.replace(/^-/, ""),
  order: sort.startsWith("-") ? "descending" : "ascending",
});

/** @type {(host: Host, rows: Row[], labels: Labels, filter: string) => Row[]} */
export function filtered(host, rows, labels, filter) {
  const words = folded(filter).match(/\S+/g);
  return rows.filter((row) => {
    if (!words) return true;
    const texts = Object.values(row).flatMap((term) => [
      worded(host, term, textOf(term, labels)),
      textOf(term, labels),
    ]);
    const text = folded(texts.join(" "));
    return words.every((word) => text.includes(word));
  });
}

/** Numbers and dates by size, then texts as in a dictionary, then gaps. @type {(host: Host, rows: Row[], labels: Labels, sort: string) => Row[]} */
export function sorted({ locale }, rows, labels, sort) {
  if (!sort) return rows;
  const { by, order } = orderOf(sort);
  const sign = order === "descending" ? -1 : 1;
  const keyed = rows.map((row) => {
    const size = momentOf(row[by])?.time ?? numberOf(row[by]);
    return { row, size, text: textOf(row[by], labels), tier: !row[by] ? 2 : +Number.isNaN(size) };
  });
  keyed.sort(
    (a, b) => a.tier - b.tier || sign * (a.tier ? locale.collator.compare(a.text, b.text) : a.size - b.size),
  );
  return keyed.map(({ row }) => row);
}
