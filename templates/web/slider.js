// A range of numbers or years, chosen with two thumbs or typed.
import { fill, h } from "./dom.js";
import { among, innermost, offers, titled } from "./offers.js";
import { changedAt, rebounded, testsOn, wayTo } from "./pattern.js";
import { momentIn } from "./terms.js";

/** @typedef {import("./offers.js").Target} Target */

/** Steps of a thumb from one stop to the next. */
const STEPS = 25;

/** Some comparisons as constraints on a node, or on one of its properties. @type {(path: Path | undefined, tests: Constraint[]) => Constraint[]} */
const boundsOf = (path, constraints) =>
  path ? [{ type: "edge", path, node: { constraints } }] : [{ type: "compare" }, ...constraints];

/** The comparisons that the query already has. @type {(target: Target, path: Path | undefined) => Constraint[]} */
const testsOf = ({ graph: { pattern }, at }, path) =>
  testsOn(wayTo(pattern, at).at(-1)?.node ?? pattern, boundsOf(path, [])[0]);

/** @type {(target: Target, path: Path | undefined) => boolean} */
export const isBounded = (target, path) => testsOf(target, path).length > 0;

/** The least and the greatest value of a node, or of one of its properties. @type {(target: Target, path: Path | undefined) => Promise<string[]>} */
async function extremes({ host, graph: { pattern, nodes }, at, signal }, path) {
  const paths = [...wayTo(pattern, at).map((edge) => edge.path), path];
  const route = paths.flatMap((its) => (its ? { path: its, node: { constraints: [] } } : []));
  const columns = ["minimum", "maximum"].map((figure) => ({ route, figure }));
  // A figure needs a route, so values that are themselves the answers are sorted.
  const bodies = route.length
    ? [{ graph: { pattern, output: { layout: { columns } } } }]
    : ["ascending", "descending"].map((order) => ({
        graph: { pattern, output: "focus" },
        sort: { by: nodes[0].id, order },
        rows: 1,
      }));
  /** @type {Result[]} */
  const replies = await Promise.all(bodies.map((body) => host.api.call("api/refine", { body, signal })));
  const rows = replies.flatMap(({ answers }) => answers.results?.bindings ?? []);
  return rows.flatMap((row) => Object.values(row).map((term) => term?.value));
}

/** @param {Refinement[]} ranges */
const limitsOf = (ranges) =>
  ranges.flatMap(({ edit }) => innermost(edit).constraints.map(({ limit }) => limit));

/**
 * The stops of the scale are the extremes and the limits of the ranges on offer. Those hold about as many
 * answers each, so a few huge values do not crowd all others into one corner. A range that is already set is
 * left aside, so that it can be widened.
 * @type {(target: Target, path: Path | undefined, ranges: Refinement[], isDate: boolean) => Promise<number[]>}
 */
async function stopsOf(target, path, ranges, isDate) {
  const { graph, at } = target;
  const pattern = changedAt(graph.pattern, wayTo(graph.pattern, at), (node) =>
    rebounded(node, boundsOf(path, [])),
  );
  const wide = isBounded(target, path) ? { ...target, graph: { ...graph, pattern } } : target;
  // Without the extremes, the scale is that of the ranges.
  const [ends, all] = await Promise.all([
    extremes(wide, path).catch(() => []),
    wide === target
      ? ranges
      : offers(wide, { path }).then(
          ({ options }) => among(options, "range"),
          () => ranges,
        ),
  ]);
  const sizeOf = (/** @type {string} */ text) =>
    isDate || /^\d{4}-/.test(text)
      ? new Date(momentIn(text)?.time ?? NaN).getUTCFullYear()
      : parseFloat(text);
  return [...new Set([...ends.map(sizeOf), ...limitsOf(all).map(Number)])]
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
}

/** Its range takes the place of any that the query has. @type {(target: Target, path: Path | undefined, ranges: Refinement[]) => HTMLElement} */
export function slider(target, path, ranges) {
  const { host, graph, at, name } = target;
  const [{ say, locale }, tests] = [host, testsOf(target, path)];
  const isDate = typeof (tests[0]?.limit ?? limitsOf(ranges)[0]) === "string";
  const titles = [say("From"), say("To")];
  const olds = [
    ["above", "at_least", "equal"],
    ["below", "at_most", "equal"],
  ].map((side) => tests.find(({ comparison }) => side.includes(`${comparison}`)));
  const fields = titles.map((title, end) =>
    h("input", {
      type: isDate ? "text" : "number",
      step: !isDate && "any",
      value: olds[end]?.limit,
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
      const follow = () => {
        const typed = parseFloat(fields[end].value);
        const position = Array.from({ length: max }, (_, its) => valueAt(its)).filter(
          (its) => its < typed,
        ).length;
        thumb.value = `${Number.isNaN(typed) ? end * max : position}`;
        paint();
      };
      fields[end].addEventListener("input", follow);
      follow();
    });
    fill(track, thumbs);
  };
  stopsOf(target, path, ranges, isDate).then((stops) => (stops.length > 1 ? lay(stops) : track.remove()));

  const submit = (/** @type {Event} */ event) => {
    event.preventDefault();
    const chosen = fields.flatMap(({ value }, end) => {
      const [old, limit] = [olds[end], isDate ? value.trim().padStart(4, "0") : +value];
      // An end that was not touched stays as strict as it was.
      if (old?.limit === limit && old.comparison !== "equal") return value ? old : [];
      return value ? { type: "compare", comparison: end ? "at_most" : "at_least", limit } : [];
    });
    const label = titled(target, fields.map(({ value }) => value || "…").join(" – "));
    if (chosen.length || tests.length)
      target.take({ label, way: wayTo(graph.pattern, at), bounds: boundsOf(path, chosen) });
  };
  return h("form", { submit }, track, h("div", { class: "row" }, fields, h("button", {}, say("Apply"))));
}
