// Answers in the order of their dates, below a strip that shows how all of them are spread.
// If things have a start and an end, each has a bar from the one to the other.
import { h, svg } from "./dom.js";
import { responsive, timeAxis } from "./plot.js";
import { caption, cellView } from "./values.js";
import d3 from "./vendor-d3.js";

const [HEIGHT, BASE, MARGIN, BIN] = [84, 58, 32, 9];

/** Those of this page stand out. @type {(host: Host, all: Moment[], here: Moment[], width: number) => SVGElement} */
function strip(host, all, here, width) {
  const x = d3.scaleUtc([all[0].time, all[all.length - 1].time], [MARGIN, width - MARGIN]);
  const bins = (/** @type {Moment[]} */ dates) =>
    d3.rollup(
      dates,
      (bin) => bin.length,
      ({ time }) => Math.round(x(time) / BIN) * BIN,
    );
  const tallest = Math.max(3, ...bins(all).values());
  const columns = (/** @type {Moment[]} */ dates) =>
    [...bins(dates)]
      .map(([at, count]) => `M${at},${BASE}v${-Math.max(2, (count / tallest) * (BASE - 4))}`)
      .join("");
  return svg(
    "svg",
    { width, height: HEIGHT, role: "img", "aria-label": host.say("How the answers are spread over time") },
    svg("path", { class: "bins", d: columns(all) }),
    svg("path", { class: "bins here", d: columns(here) }),
    timeAxis(host, x, BASE, all),
  );
}

/** Bars on one scale for a page of things. @type {(items: Item[]) => (item: Item) => HTMLElement | undefined} */
function spans(items) {
  const times = items.flatMap(({ date, end }) => [date?.time ?? [], end?.time ?? []].flat());
  const x = d3.scaleLinear([Math.min(...times), Math.max(...times)], [0, 100]);
  return ({ date, end = date }) => {
    if (!date || !end) return undefined;
    const bar = h("span");
    Object.assign(bar.style, { left: `${x(date.time)}%`, right: `${100 - x(end.time)}%` });
    return h("span", { class: "span" }, bar);
  };
}

/** @type {View["draw"]} */
export function timeline(host, sheet, { all, items }) {
  const [dates, here] = [all, items].map((some) => some.flatMap(({ date }) => date ?? []));
  const whens = items.map(({ date, end }) => (date ? host.locale.span(date, end) : host.say("No date")));
  const barOf = all.some(({ end }) => end) ? spans(items) : undefined;
  const event = (/** @type {Item} */ item, /** @type {number} */ place) =>
    h(
      "li",
      { class: whens[place] === whens[place - 1] && "again" },
      h("span", { class: "when" }, whens[place]),
      h(
        "div",
        {},
        cellView(host, sheet, item.row, sheet.subject),
        h("small", {}, ` ${caption(host, sheet, item.row, "date")}`),
      ),
      barOf?.(item),
    );
  return h(
    "div",
    {},
    dates.length > 1 && responsive("strip", (width) => strip(host, dates, here, width)),
    h("ol", { class: barOf ? "timeline spans" : "timeline" }, items.map(event)),
  );
}
