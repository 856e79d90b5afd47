// A range of numbers or years, chosen with two thumbs or typed.
import { h } from "./dom.js";
import { innermost } from "./offers.js";
import { momentIn } from "./terms.js";

/** Steps of a thumb from one stop to the next. */
const STEPS = 25;

/** Values of a node, or of one of its properties, among which are the least and the greatest. @type {(target: import("./offers.js").Target, path: Path | undefined) => Promise<string[]>} */
async function extremes({ host, graph, at, signal }, path) {
  let node = graph.pattern;
  const edges = at.map((place) => {
    const edge = node.constraints[place];
    node = edge.node ?? node;
    return edge.path;
  });
  const route = [...edges, path].flatMap((its) => (its ? { path: its, node: { constraints: [] } } : []));
  const columns = ["minimum", "maximum"].map((figure) => ({ route, figure }));
  // A figure needs a route, so values that are themselves the answers are listed.
  const body = {
    graph: { pattern: graph.pattern, output: route.length ? { layout: { columns } } : "focus" },
  };
  /** @type {Result} */
  const { answers } = await host.api.call("api/refine", { body, signal });
  return (answers.results?.bindings ?? []).flatMap((row) => Object.values(row).map((term) => term?.value));
}

/**
 * The stops of its scale are the extremes and the limits of the ranges on offer. Those hold about as many
 * answers each, so a few huge values do not crowd all others into one corner.
 * @type {(target: import("./offers.js").Target, ranges: Refinement[], name: string) => HTMLElement}
 */
export function slider(target, ranges, name) {
  const { say, locale } = target.host;
  const edit = structuredClone(ranges[0].edit);
  const limits = ranges.flatMap((range) => innermost(range.edit).constraints.map(({ limit }) => limit));
  const isDate = typeof limits[0] === "string";
  const titles = [say("From"), say("To")];
  const fields = titles.map((title) =>
    h("input", {
      type: isDate ? "text" : "number",
      step: !isDate && "any",
      placeholder: title,
      "aria-label": `${name}: ${title}`,
    }),
  );
  const track = h("div", { class: "slider" });

  const lay = (/** @type {number[]} */ stops) => {
    const max = (stops.length - 1) * STEPS;
    const valueAt = (/** @type {number} */ position) => {
      const stop = Math.floor(position / STEPS);
      if (position % STEPS === 0) return stops[stop];
      const step = (stops[stop + 1] - stops[stop]) / STEPS;
      const power = Math.max(Math.floor(Math.log10(step)), stops.every(Number.isInteger) ? 0 : -20);
      return +(Math.round((stops[stop] + step * (position % STEPS)) / 10 ** power) * 10 ** power).toPrecision(
        12,
      );
    };
    const thumbs = titles.map((title, end) =>
      h("input", { type: "range", min: 0, max, value: end * max, "aria-label": `${name}: ${title}` }),
    );
    const paint = () =>
      thumbs.forEach((thumb, end) => {
        thumb.ariaValueText = locale.number(valueAt(+thumb.value));
        track.style.setProperty(end ? "--to" : "--from", `${(100 * +thumb.value) / max}%`);
        // Of two thumbs in one place, that which has room to move is on top.
        track.classList.toggle("late", +thumbs[0].value > max / 2);
      });
    thumbs.forEach((thumb, end) => {
      fields[end].placeholder = `${valueAt(end * max)}`;
      thumb.addEventListener("input", () => {
        thumb.value = `${(end ? Math.max : Math.min)(+thumb.value, +thumbs[1 - end].value)}`;
        fields[end].value = +thumb.value === end * max ? "" : `${valueAt(+thumb.value)}`;
        paint();
      });
      fields[end].addEventListener("input", () => {
        const typed = parseFloat(fields[end].value);
        const position = Array.from({ length: max }, (_, its) => valueAt(its)).filter(
          (its) => its < typed,
        ).length;
        thumb.value = `${Number.isNaN(typed) ? end * max : position}`;
        paint();
      });
    });
    paint();
    track.append(...thumbs);
  };
  const sizeOf = (/** @type {string} */ text) =>
    isDate || /^\d{4}-/.test(text)
      ? new Date(momentIn(text)?.time ?? NaN).getUTCFullYear()
      : parseFloat(text);
  // Without the extremes, the scale is that of the ranges.
  extremes(target, edit.constraints?.[0].path)
    .catch(() => [])
    .then((ends) => {
      const sizes = ends.map(sizeOf).filter(Number.isFinite);
      const stops = [...new Set([Math.min(...sizes), Math.max(...sizes), ...limits.map(Number)])].filter(
        Number.isFinite,
      );
      if (stops.length > 1) lay(stops.sort((a, b) => a - b));
      else track.remove();
    });

  const submit = (/** @type {Event} */ event) => {
    event.preventDefault();
    const tests = fields.flatMap(({ value }, end) =>
      value
        ? {
            type: "compare",
            comparison: end ? "at_most" : "at_least",
            limit: isDate ? value.trim().padStart(4, "0") : +value,
          }
        : [],
    );
    innermost(edit).constraints = tests;
    if (tests.length) target.apply(edit);
  };
  return h("form", { submit }, track, h("div", { class: "row" }, fields, h("button", {}, say("Apply"))));
}
