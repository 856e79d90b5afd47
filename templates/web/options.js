// The edits on offer for one node or word of a query, each with the number of answers that it leaves.
import { Latest } from "./api.js";
import { button, clipped, counted, fill, h, problem } from "./dom.js";

/** @typedef {(edit: Edit) => void} Apply */

const ACTIONS = ["focus", "count", "column", "sort", "rank"];
const LISTS = { meaning: "Meanings", class: "Only this class", range: "Ranges", value: "Values" };

/** @type {(option: Refinement, apply: Apply, label?: string) => HTMLElement} */
const choice = (option, apply, label = option.label) =>
  button(
    [
      h("span", {}, clipped(label, 90)),
      !["count", "column", "sort"].includes(option.group) && h("small", {}, ` ${counted(option.count)}`),
    ],
    () => apply(option.edit),
  );

/** @type {(title: string, style: string, items: HTMLElement[]) => HTMLElement | false} */
const section = (title, style, items) =>
  items.length > 0 &&
  h(
    "div",
    { role: "group", "aria-label": title || "Actions" },
    title && h("h4", {}, title),
    h("div", { class: style }, items),
  );

/** A form for any range, whose edit is that of an offered range with other limits. @type {(like: Edit, apply: Apply) => HTMLElement} */
function rangeForm(like, apply) {
  const edit = structuredClone(like);
  const node = edit.constraints?.[0].node ?? edit;
  const isDate = typeof node.constraints[0].limit === "string";
  const field = (/** @type {string} */ name) =>
    h("input", { type: isDate ? "text" : "number", step: "any", placeholder: name, "aria-label": name });
  const fields = Object.entries({ at_least: field("From"), at_most: field("To") });
  const submit = (/** @type {Event} */ event) => {
    event.preventDefault();
    const given = fields.filter(([, { value }]) => value);
    node.constraints = given.map(([comparison, { value }]) => ({
      type: "compare",
      comparison,
      limit: isDate ? value : Number(value),
    }));
    if (given.length) apply(edit);
  };
  return h(
    "form",
    { class: "row", submit },
    fields.map(([, input]) => input),
    h("button", {}, "Apply"),
  );
}

/** @type {(host: Host, request: object, options: Refinement[], apply: Apply) => (HTMLElement | false)[]} */
function sections(host, request, options, apply) {
  const of = (/** @type {string[]} */ ...groups) => options.filter((option) => groups.includes(option.group));
  const isProperty = "path" in request;
  const constraints = isProperty ? [] : of("remove", "negate");
  const constraint = (/** @type {string} */ words) =>
    h(
      "div",
      { class: "constraint" },
      h("span", {}, `…${clipped(words, 140)}`),
      h(
        "div",
        { class: "row" },
        constraints
          .filter(({ label }) => label === words)
          .map((option) => choice(option, apply, option.group === "remove" ? "Remove" : "Negate")),
      ),
    );
  const property = (/** @type {Refinement} */ { label, count, edit }) => {
    const summary = h("summary", {}, h("span", {}, clipped(label, 60)), h("small", {}, ` ${counted(count)}`));
    const toggle = () =>
      details.children.length > 1 ||
      details.append(panel(host, { ...request, path: edit.constraints?.[0].path }, apply));
    const details = h("details", { toggle }, summary);
    return details;
  };
  const list = (/** @type {[string, string]} */ [group, title]) =>
    section(title, "list", [
      ...of(group).map((option) => choice(option, apply)),
      ...of(group)
        .slice(0, +(group === "range"))
        .map(({ edit }) => rangeForm(edit, apply)),
    ]);
  return [
    section(
      "",
      "row",
      of(...ACTIONS, ...(isProperty ? ["follow", "negate"] : [])).map((option) => choice(option, apply)),
    ),
    section("Constraints", "", [...new Set(constraints.map(({ label }) => label))].map(constraint)),
    section("Properties", "list", isProperty ? [] : of("follow").map(property)),
    ...Object.entries(LISTS).map(list),
  ];
}

/** Fetches and shows the options for a request to /api/options. @type {(host: Host, request: object, apply: Apply) => HTMLElement} */
export function panel(host, request, apply) {
  const [latest, body] = [new Latest(), h("div", {}, h("p", { class: "hint" }, "Counting…"))];
  /** @type {HTMLInputElement} */
  const filter = h("input", {
    type: "search",
    placeholder: "Filter",
    "aria-label": "Filter the options",
    hidden: true,
    input: () => load(),
  });
  /** @param {{ options: Refinement[], complete: boolean }} reply */
  const show = ({ options, complete }) => {
    filter.hidden &&= options.filter(({ group }) => ["follow", "value"].includes(group)).length < 12;
    const note = complete
      ? !options.length && "Nothing else here leaves an answer."
      : "Time ran out before all options were counted.";
    fill(body, sections(host, request, options, apply), note && h("p", { class: "hint" }, note));
  };
  const load = () =>
    latest.run(
      (signal) =>
        host.api.call("api/options", {
          body: { ...request, filter: filter.value, lang: host.api.lang },
          signal,
        }),
      show,
      (error) => fill(body, problem(error)),
    );
  load();
  return h("div", { class: "options" }, filter, body);
}
