// Which rows are shown of how many, with the controls for the page and its size.
import { button, h } from "./dom.js";

export const SIZES = [10, 25, 100, 500];
const USUAL_SIZE = 25;

/** The rows that a state asks for. @param {State} state */
export function rangeOf(state) {
  const size = SIZES.find((its) => its === +state.size) ?? USUAL_SIZE;
  return { size, offset: size * (Math.max(1, Math.min(Math.trunc(+state.page) || 1, 1e6)) - 1) };
}

/** @type {(host: Host, range: { offset: number, size: number }, total: Count) => string} */
export function position({ say, locale }, { offset, size }, total) {
  const [first, last] = [offset + 1, Math.min(offset + size, total.value)];
  return total.value > size || !total.exact
    ? say("{first}–{last} of {n} rows", { first, last, n: locale.count(total) })
    : say("{n} rows", { n: total.value });
}

/** @type {(host: Host, range: { offset: number, size: number }, total: Count, turned: () => void) => import("./dom.js").Child[]} */
export function controls({ say, go }, { offset, size }, { value: n }, turned) {
  const page = offset / size + 1;
  /** @type {(name: string, text: string, to: number) => HTMLElement} */
  const turner = (name, text, to) => {
    const isEnd = to < 1 || (to - 1) * size >= n;
    const turn = () => {
      go({ page: to > 1 ? `${to}` : "" });
      turned();
    };
    return button(text, () => isEnd || turn(), { name, "aria-disabled": `${isEnd}` });
  };
  const sizes = h(
    "select",
    {
      name: "size",
      "aria-label": say("Rows on a page"),
      change: (event) => go({ size: event.target.value, page: "" }),
    },
    SIZES.map((its) => h("option", { value: its, selected: its === size }, say("{n} a page", { n: its }))),
  );
  const turners = [turner("previous", say("Previous"), page - 1), turner("next", say("Next"), page + 1)];
  return [n > SIZES[0] && sizes, ...(n > size ? turners : [])];
}
