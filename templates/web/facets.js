// A node's properties as a shop shows them: values with counts, or a slider, and the most telling ones open.
import { Latest } from "./api.js";
import { button, clipped, fill, h, problem } from "./dom.js";
import { among, choice, offers } from "./offers.js";
import { isBounded, slider } from "./slider.js";

/** @typedef {import("./offers.js").Target} Target */
/** @typedef {import("./offers.js").Offers} Offers */

/** Facets that open unasked, the properties tried to find them, and the time that may take. */
const [OPEN, TRIED, TRYING_MS] = [4, 12, 1500];
/** Values that show before "More". */
const FIRST = 5;
/** A longer value is prose, and no category. */
const LONGEST = 60;
/** Names and coordinates, by which few people narrow a search. */
const DULL = /(?:^|[#/])(?:label|prefLabel|altLabel|sameAs|lat|latitude|long|longitude)$/;

/** @param {Refinement} follow */
const pathOf = ({ edit }) => edit.constraints?.[0].path;

/** The first few options, and the rest on request. @type {(target: Target, options: Refinement[], unfolded?: () => void) => HTMLElement} */
export function counts(target, options, unfolded) {
  const buttons = options
    .toSorted((a, b) =>
      a.group === "range"
        ? 0
        : b.count.value - a.count.value || target.host.locale.collator.compare(a.label, b.label),
    )
    .map((option) => choice(target, option));
  const unfold = () => {
    fill(list, buttons);
    buttons[FIRST].focus();
    unfolded?.();
  };
  const more = button(target.host.say("More"), unfold, { class: "link" });
  const list = h(
    "div",
    { class: "list" },
    buttons.length > FIRST + 1 ? [...buttons.slice(0, FIRST), more] : buttons,
  );
  return list;
}

/** The values of a node or property. Numbers and dates have a slider and, unless they are few, come as ranges. @type {(target: Target, options: Refinement[], path?: Path) => import("./dom.js").Child[]} */
export function values(target, options, path) {
  const [{ host, name }, ranges, all] = [target, among(options, "range"), among(options, "value")];
  const narrowing = all.filter(({ count }) => !count.exact || count.value !== target.total);
  const found = narrowing.length ? narrowing : all;
  if (ranges.length || isBounded(target, path))
    return [
      counts(target, found.length && found.length <= FIRST ? found : ranges),
      slider(target, path, ranges),
    ];
  if (!found.length) return [];
  const [latest, list] = [new Latest(), h("div")];
  const show = (/** @type {Offers} */ reply) => {
    const fitting = among(reply.options, "value");
    const none = h("p", { class: "hint" }, host.say("No value has these words."));
    fill(
      list,
      fitting.length
        ? h(
            "div",
            { class: "list" },
            fitting.map((option) => choice(target, option)),
          )
        : none,
    );
  };
  const find = () =>
    latest.run(
      (signal) => offers(target, { path, filter: filter.value }, signal),
      show,
      (error) => fill(list, problem(host, error)),
    );
  const title = host.say("Find a value");
  /** @type {HTMLInputElement} */
  const filter = h("input", {
    type: "search",
    placeholder: title,
    "aria-label": `${name}: ${title}`,
    hidden: true,
    input: find,
  });
  return [
    filter,
    fill(
      list,
      counts(target, found, () => (filter.hidden = false)),
    ),
  ];
}

/** Whether its first values part a fair share of the answers into groups. @param {Offers} offers @param {Refinement} follow */
function isTelling({ options }, { count }) {
  const firsts = among(options, "value")
    .filter((option) => option.count.value < count.value)
    .slice(0, FIRST);
  const covered = firsts.reduce((sum, option) => sum + option.count.value, 0);
  const areGroups = firsts.length > 1 && covered > firsts.length && covered >= count.value / 8;
  return (
    among(options, "range").length > 1 || (areGroups && firsts.every(({ label }) => label.length <= LONGEST))
  );
}

/** It is open if its offers are given. @type {(target: Target, follow: Refinement, known?: Offers) => HTMLElement} */
export function facet(whole, follow, known) {
  const [{ host }, { label, count }, path] = [whole, follow, pathOf(follow)];
  const target = { ...whole, name: label };
  const body = h("div", { class: "facet" });
  const show = (/** @type {Offers} */ { options, complete }) => {
    const parts = values(target, options, path);
    const actions = among(options, "follow", "negate", "column", "sort", "rank", "count").map((option) =>
      choice(target, option),
    );
    const row = h("div", { class: "row" }, actions);
    fill(
      body,
      parts,
      actions.length > 0 &&
        (known ? h("details", { class: "actions" }, h("summary", {}, host.say("Other options")), row) : row),
      !complete && h("p", { class: "hint" }, host.say("Time ran out before all options were counted.")),
    );
  };
  /** @type {() => unknown} */
  const load = () => offers(target, { path }).then(show, (error) => fill(body, problem(host, error, load)));
  const toggle = () => {
    if (body.hasChildNodes()) return;
    fill(body, h("p", { class: "hint" }, host.say("Counting…")));
    load();
  };
  if (known) show(known);
  const summary = h(
    "summary",
    {},
    h("span", {}, clipped(label, 60)),
    !known && h("small", {}, ` ${host.locale.count(count)}`),
  );
  return h("details", { open: !!known, toggle }, summary, body);
}

/** The properties whose facets are worth opening, with their offers. One request at a time spares the server. @type {(target: Target, follows: Refinement[]) => Promise<Map<Refinement, Offers>>} */
export async function telling(target, follows) {
  const [found, end] = [new Map(), performance.now() + TRYING_MS];
  const isDull = (/** @type {Refinement} */ follow) =>
    [pathOf(follow)?.steps[0], follow.label].some((name) => DULL.test(`${name}`));
  // A range that is set stays in sight, so that it can be changed.
  const set = follows.filter((its) => isBounded(target, pathOf(its)));
  const others = follows.filter((its) => its.count.value > 1 && !isDull(its));
  for (const follow of [...new Set([...set, ...others])].slice(0, TRIED)) {
    // A facet that fails here says why when it is opened.
    const reply = await offers(target, { path: pathOf(follow) }).catch(() => undefined);
    if (reply && (set.includes(follow) || isTelling(reply, follow))) found.set(follow, reply);
    if (!reply || found.size === OPEN || performance.now() > end) break;
  }
  return found;
}
