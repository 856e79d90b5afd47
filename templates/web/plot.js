// What the drawings with an axis of time share.
import { fill, h, svg } from "./dom.js";
import d3 from "./vendor-d3.js";

/** A box that is drawn anew whenever its width changes. @type {(style: string, draw: (width: number) => Element) => HTMLElement} */
export function responsive(style, draw) {
  const box = h("div", { class: style });
  let drawn = 0;
  new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width && contentRect.width !== drawn) fill(box, draw((drawn = contentRect.width)));
  }).observe(box);
  return box;
}

/** Round dates below a line, none finer than the data. @type {(host: Host, x: import("d3-scale").ScaleTime<number, number>, y: number, dates: Moment[]) => SVGElement[]} */
export function timeAxis({ locale }, x, y, dates) {
  /** @type {Moment["precision"][]} */
  const precisions = ["year", "month", "day", "minute"];
  const intervals = [d3.utcYear, d3.utcMonth, d3.utcDay, d3.utcMinute];
  const finest = precisions.findLastIndex((its) => dates.some(({ precision }) => precision === its));
  const isRound = (/** @type {Date} */ tick, /** @type {number} */ level) =>
    +intervals[level].floor(tick) === +tick;
  const [left, right] = x.range();
  const ticks = x.ticks(Math.max(2, (right - left) / 130)).filter((tick) => isRound(tick, finest));
  const precision =
    precisions[precisions.findIndex((_, level) => ticks.every((tick) => isRound(tick, level)))];
  return [
    svg("path", {
      class: "axis",
      d: `M${left},${y}H${right}${ticks.map((tick) => `M${x(tick)},${y}v5`).join("")}`,
    }),
    ...ticks.map((tick) =>
      svg("text", { class: "note", x: x(tick), y: y + 15 }, locale.date({ time: +tick, precision })),
    ),
  ];
}
