// Some answers in the view, order and page that the state asks for, with the controls that change those.
import { Latest } from "./api.js";
import { fill, h, problem, refill, tabs } from "./dom.js";
import { SIZES, controls, position, rangeOf } from "./pager.js";
import { table } from "./table.js";
import { viewsOf } from "./views.js";

/** The most rows that a map, a line chart or a timeline draws. */
const MOST = 10_000;

export class AnswerViews {
  #latest = { page: new Latest(), overview: new Latest() };
  #drawn = { page: "", overview: "" };
  #overview = h("div");
  #body = h("div");
  #pager = h("div", { class: "pager" });
  #position = h("span", { role: "status" });
  #filter;
  /** The last request for all rows, which each page of a timeline needs. @type {{ key: string, part: Part } | undefined} */
  #kept;
  /** The choice of views, which the owner places. */
  tabs = h("div");
  element = h("div");

  /** @param {Host} host @param {Sheet} sheet @param {import("./rows.js").Rows} rows */
  constructor(host, sheet, rows) {
    this.host = host;
    this.sheet = sheet;
    this.rows = rows;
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

  /** @param {State} given */
  show(given) {
    const { host, sheet, views } = this;
    const view = views.find(({ name }) => name === given.view) ?? views.filter(({ best }) => best)[0];
    const state = { ...given, sort: given.sort || (view.sort ?? "") };
    const overview = JSON.stringify([view.name, state.filter]);
    const page = JSON.stringify([overview, state.sort, state.page, state.size]);
    if (page === this.#drawn.page) return;
    const titles = Object.fromEntries(views.map(({ name, title }) => [name, title]));
    const pick = (/** @type {string} */ name) => host.go({ view: name, page: "" });
    refill(this.tabs, views.length > 1 && tabs(host.say("View"), titles, view.name, pick));
    this.#filter.value = state.filter;
    this.#filter.hidden = !view.rows || (!sheet.truncated && sheet.items.length <= SIZES[0] && !state.filter);

    // A map keeps its place while the table below it is paged or sorted.
    if (overview !== this.#drawn.overview)
      this.#load("overview", this.#overview, (signal) => this.#above(view, state, signal));
    this.#load("page", this.#body, (signal) => this.#page(view, state, signal));
    this.#drawn = { page, overview };
  }

  close() {
    Object.values(this.#latest).forEach((latest) => latest.cancel());
  }

  /** @type {(name: "page" | "overview", box: HTMLElement, work: (signal: AbortSignal) => Promise<import("./dom.js").Child[]>) => void} */
  #load(name, box, work) {
    const show = (/** @type {import("./dom.js").Child[]} */ parts) => (refill(box, parts).ariaBusy = null);
    box.ariaBusy = "true";
    this.#latest[name].run(work, show, (error) =>
      show([problem(this.host, error, () => this.#load(name, box, work))]),
    );
  }

  /** As many rows as a view of them all can draw, and a notice if there are more. @type {(view: View, state: State, signal: AbortSignal) => Promise<[Item[], HTMLElement | false]>} */
  async #all({ sort = "" }, { filter }, signal) {
    const [{ say, locale }, key] = [this.host, JSON.stringify([sort, filter])];
    if (this.#kept?.key !== key)
      this.#kept = { key, part: await this.rows.part({ sort, filter, offset: 0, size: MOST }, signal) };
    const { items, total } = this.#kept.part;
    const text = say("This view has only the first {first} of {n} rows.", {
      first: MOST,
      n: locale.count(total),
    });
    return [items, total.value > items.length && h("p", { class: "notice" }, text)];
  }

  /** @type {(view: View, state: State, signal: AbortSignal) => Promise<import("./dom.js").Child[]>} */
  async #above(view, state, signal) {
    if (view.rows !== "above") return [];
    if (!this.#overview.hasChildNodes()) fill(this.#overview, h("div", { class: "pending" }));
    const [all, notice] = await this.#all(view, state, signal);
    return [notice, all.length > 0 && view.draw(this.host, this.sheet, { all, items: [], state })];
  }

  /** @type {(view: View, state: State, signal: AbortSignal) => Promise<import("./dom.js").Child[]>} */
  async #page(view, state, signal) {
    const { host, sheet, rows } = this;
    const [{ sort, filter }, range] = [state, rangeOf(state)];
    this.#pager.hidden = !view.rows;
    if (!view.rows) return [view.draw(host, sheet, { all: sheet.items, items: sheet.items, state })];

    const [whole, notice] = view.rows === "all" ? await this.#all(view, state, signal) : [];
    const listed = whole && (view.lists?.(whole) ?? whole);
    const part = async () =>
      listed
        ? {
            items: listed.slice(range.offset).slice(0, range.size),
            total: { value: listed.length, exact: true },
          }
        : rows.part({ sort, filter, ...range }, signal);
    let { items, total } = await part();
    if (!items.length && total.value) {
      range.offset = range.size * Math.floor((total.value - 1) / range.size);
      ({ items, total } = await part());
    }
    const ends = await Promise.all(
      (view.ends ?? []).map((sort) => rows.part({ sort, filter, offset: 0, size: 1 }, signal)),
    );
    signal.throwIfAborted();

    const turned = () => this.#body.getBoundingClientRect().top < 0 && this.#body.scrollIntoView();
    this.#position.textContent = position(host, range, total);
    refill(this.#pager, this.#position, controls(host, range, total, turned));
    if (!items.length) return [h("p", { class: "empty" }, host.say("No answer has these words."))];
    const all = listed ?? [...items, ...ends.flatMap((end) => end.items)];
    return [
      notice,
      (view.rows === "above" ? table : view.draw)(host, sheet, {
        all,
        items: view.lists?.(items) ?? items,
        state,
      }),
    ];
  }
}
