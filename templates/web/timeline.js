// Answers in the order of their dates, below a strip that shows how all of them are spread.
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

/** @type {View["draw"]} */
export function timeline(host, sheet, { all, items }) {
  const [dates, here] = [all, items].map((some) => some.flatMap(({ date }) => date ?? []));
  const whens = items.map(({ date }) => (date ? host.locale.date(date) : host.say("No date")));
  const event = (/** @type {Item} */ { row }, /** @type {number} */ place) =>
    h(
      "li",
      { class: whens[place] === whens[place - 1] && "again" },
      h("span", { class: "when" }, whens[place]),
      h(
        "div",
        {},
        cellView(host, sheet, row, sheet.subject),
        h("small", {}, ` ${caption(host, sheet, row, "date")}`),
      ),
    );
  return h(
    "div",
    {},
    dates.length > 1 && responsive("strip", (width) => strip(host, dates, here, width)),
    h("ol", { class: "timeline" }, items.map(event)),
  );
}
