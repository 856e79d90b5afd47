// Some answers in the view, order and page that the state asks for, with the controls that change those.
import { button, fill, h, refill, tabs } from "./dom.js";
import { table } from "./table.js";
import { momentOf, numberOf, textOf } from "./terms.js";
import { cellText } from "./values.js";
import { viewsOf } from "./views.js";

const [SIZES, USUAL_SIZE] = [[10, 25, 100, 500], 25];

/** @param {string} text */
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** @type {(host: Host, sheet: Sheet, filter: string) => Item[]} */
function filtered(host, sheet, filter) {
  const words = folded(filter).match(/\S+/g);
  return sheet.items.filter(({ row }) => {
    if (!words) return true;
    const texts = sheet.columns.flatMap((column) => [
      cellText(host, sheet, row, column),
      textOf(row[column.name], sheet.labels),
    ]);
    const text = folded(texts.join(" "));
    return words.every((word) => text.includes(word));
  });
}

/** Numbers and dates by size, then texts as in a dictionary, then gaps. @type {(host: Host, sheet: Sheet, items: Item[], sort: string) => Item[]} */
function sorted({ locale }, { columns, labels }, items, sort) {
  const [name, sign] = sort.startsWith("-") ? [sort.slice(1), -1] : [sort, 1];
  if (!columns.some((column) => column.name === name)) return items;
  const keyed = items.map((item) => {
    const term = item.row[name];
    const size = momentOf(term)?.time ?? numberOf(term);
    return { item, size, text: textOf(term, labels), tier: !term ? 2 : +Number.isNaN(size) };
  });
  keyed.sort(
    (a, b) => a.tier - b.tier || sign * (a.tier ? locale.collator.compare(a.text, b.text) : a.size - b.size),
  );
  return keyed.map(({ item }) => item);
}

export class AnswerViews {
  #drawn = { all: "", overview: "" };
  #overview = h("div");
  #body = h("div");
  #pager = h("div", { class: "pager" });
  #position = h("span", { role: "status" });
  #filter;
  /** The choice of views, which the owner places. */
  tabs = h("div");
  element = h("div");

  /** @param {Host} host @param {Sheet} sheet */
  constructor(host, sheet) {
    this.host = host;
    this.sheet = sheet;
    this.views = viewsOf(host, sheet);
    this.#filter = h("input", {
      type: "search",
      class: "filter",
      placeholder: host.say("Filter these answers"),
      "aria-label": host.say("Filter these answers"),
      input: (event) => host.go({ filter: event.target.value, page: "" }, true),
    });
    fill(this.element, this.#filter, this.#overview, this.#body, this.#pager);
  }

  /** @param {State} state */
  show(state) {
    const { host, sheet, views } = this;
    const key = JSON.stringify([state.view, state.filter, state.sort, state.page, state.size, state.root]);
    if (key === this.#drawn.all) return;
    const view = views.find(({ name }) => name === state.view) ?? views.filter(({ best }) => best)[0];
    const titles = Object.fromEntries(views.map(({ name, title }) => [name, title]));
    const pick = (/** @type {string} */ name) => host.go({ view: name, page: "", root: "" });
    refill(this.tabs, views.length > 1 && tabs(host.say("View"), titles, view.name, pick));

    this.#filter.value = state.filter;
    this.#filter.hidden = !view.lists || (sheet.items.length <= SIZES[0] && !state.filter);
    const sort = state.sort || (view.sort ?? "");
    const all = view.lists?.(sorted(host, sheet, filtered(host, sheet, state.filter), sort)) ?? sheet.items;
    const size = SIZES.find((its) => its === +state.size) ?? USUAL_SIZE;
    const page = Math.max(1, Math.min(Math.trunc(+state.page) || 1, Math.ceil(all.length / size)));
    const shown = { all, items: all.slice((page - 1) * size, page * size), state: { ...state, sort } };

    // A map keeps its place while the table below it is paged or sorted.
    const overview = `${view.name} ${state.filter}`;
    if (overview !== this.#drawn.overview)
      fill(this.#overview, view.withTable && all.length > 0 && view.draw(host, sheet, shown));
    const none = h("p", { class: "empty" }, host.say("No answer has these words."));
    refill(this.#body, all.length ? (view.withTable ? table : view.draw)(host, sheet, shown) : none);
    this.#pager.hidden = !view.lists;
    this.#page(page, size, all.length);
    this.#drawn = { all: key, overview };
  }

  /** @type {(page: number, size: number, n: number) => void} */
  #page(page, size, n) {
    const { say, go } = this.host;
    const range = { first: (page - 1) * size + 1, last: Math.min(page * size, n), n };
    const rest = say("These are only the first answers; a download has all.");
    this.#position.textContent = [
      n > size ? say("{first}–{last} of {n} rows", range) : say("{n} rows", range),
      ...(this.sheet.truncated ? [rest] : []),
    ].join(". ");
    /** @type {(name: string, text: string, to: number) => HTMLElement} */
    const turner = (name, text, to) => {
      const isEnd = to < 1 || (to - 1) * size >= n;
      const turn = () => {
        go({ page: to > 1 ? `${to}` : "" });
        if (this.#body.getBoundingClientRect().top < 0) this.#body.scrollIntoView();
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
    refill(
      this.#pager,
      this.#position,
      n > SIZES[0] && sizes,
      n > size && [turner("previous", say("Previous"), page - 1), turner("next", say("Next"), page + 1)],
    );
  }
}
