// A figure by date as a line, or as one line for each group.
import { numbersOf } from "./columns.js";
import { h, svg } from "./dom.js";
import { responsive, timeAxis } from "./plot.js";
import { numberOf } from "./terms.js";
import { cellText } from "./values.js";
import d3 from "./vendor-d3.js";

const [HEIGHT, TOP, BOTTOM, LEFT, RIGHT] = [280, 12, 28, 56, 32];

/** A count has no row for a year with nothing in it, and its line drops to zero there. @type {(points: number[][]) => number[][]} */
const withZeros = (points) =>
  points.flatMap(([time, size], place) => {
    const next = points[place + 1]?.[0] ?? time;
    const [from, to] = [+d3.utcYear.offset(new Date(time)), +d3.utcYear.offset(new Date(next), -1)];
    return [[time, size], ...(from <= to ? [from, to].map((gap) => [gap, 0]) : [])];
  });

/** @type {View["draw"]} */
export function lines(host, sheet, { all }) {
  const { locale, say } = host;
  const numbers = numbersOf(sheet.columns);
  const figure = numbers.find(({ isAsked }) => isAsked) ?? numbers[0];
  const points = all
    .flatMap(({ row, key, date }) => (date ? [{ row, key, date, size: numberOf(row[figure.name]) }] : []))
    .filter(({ size }) => !Number.isNaN(size))
    .sort((a, b) => a.date.time - b.date.time);
  const isGrouped = sheet.subject.kind !== "date" && sheet.subject !== figure && sheet.subject.varies;
  const groups = [...d3.group(points, ({ key }) => isGrouped && key).values()];
  const nameOf = (/** @type {{ row: Row }} */ { row }) =>
    isGrouped ? cellText(host, sheet, row, sheet.subject) : figure.heading;
  const short = new Intl.NumberFormat(locale.tag, { notation: "compact", maximumSignificantDigits: 4 });

  const draw = (/** @type {number} */ width) => {
    const [dates, sizes] = [points.map(({ date }) => date), points.map(({ size }) => size)];
    const x = d3.scaleUtc([dates[0]?.time ?? 0, dates.at(-1)?.time ?? 0], [LEFT, width - RIGHT]);
    const y = d3.scaleLinear([Math.min(0, ...sizes), Math.max(0, ...sizes)], [HEIGHT - BOTTOM, TOP]).nice(5);
    const ticks = y.ticks(5).filter((tick) => Number.isInteger(tick) || !sizes.every(Number.isInteger));
    const course = (/** @type {typeof points} */ group) => {
      const known = group.map(({ date, size }) => [date.time, size]);
      return figure.counts && sheet.times[0]?.part === "year" ? withZeros(known) : known;
    };
    const line = (/** @type {typeof points} */ group, /** @type {number} */ place) =>
      svg(
        "g",
        { class: `series-${place}` },
        svg("polyline", {
          points: course(group)
            .map(([time, size]) => `${x(time)},${y(size)}`)
            .join(" "),
        }),
        group.map((point) =>
          svg(
            "circle",
            { cx: x(point.date.time), cy: y(point.size), r: group.length > 60 ? 2 : 3.5 },
            svg("title", {}, `${nameOf(point)}, ${locale.date(point.date)}: ${locale.number(point.size)}`),
          ),
        ),
      );
    return svg(
      "svg",
      {
        width,
        height: HEIGHT,
        role: "img",
        "aria-label": say("{figure} over time", { figure: figure.heading }),
      },
      svg("path", { class: "grid", d: ticks.map((tick) => `M${LEFT},${y(tick)}H${width - RIGHT}`).join("") }),
      ticks.map((tick) => svg("text", { class: "note end", x: LEFT - 8, y: y(tick) }, short.format(tick))),
      timeAxis(host, x, HEIGHT - BOTTOM, dates),
      groups.map(line),
    );
  };
  const legend = groups.map(([first], place) => h("li", { class: `series-${place}` }, nameOf(first)));
  return h("div", { class: "chart" }, h("ul", { class: "legend" }, legend), responsive("lines", draw));
}
