// The edits that the server offers, each once and under a name that tells it from the others.
import { button, clipped, distinct, h } from "./dom.js";
import { wayTo } from "./pattern.js";
import { bare } from "./steps.js";
import { worded } from "./values.js";

/**
 * One node of a query with `total` answers, and what takes a step from it. In a facet, it has the `name` of that.
 * @typedef {{ host: Host, graph: QueryGraph, total: number, at: number[], signal: AbortSignal, take: Actions["take"], name?: string }} Target
 * @typedef {{ options: Refinement[], complete: boolean }} Offers
 */

/** The constraints that an edit puts on the value itself, through an edge or not. @param {Edit} edit */
export const innermost = (edit) => edit.constraints?.[0].node ?? /** @type {Pattern} */ (edit);

/** The IRI of the value, class or property that an option names, if it names one. @param {Refinement} option */
function iriOf({ group, edit }) {
  const [first] = edit.constraints ?? [];
  if (group === "value") return /^<(.*)>$/.exec(innermost(edit).constraints[0].terms?.[0] ?? "")?.[1];
  return group === "class" ? first.iri : undefined;
}

/** @type {(host: Host, option: Refinement) => Refinement} */
function readable(host, option) {
  if (option.group === "range")
    return {
      ...option,
      label: option.label.replace(/\d+\.\d+|\d{5,}/g, (digits) => host.locale.number(digits)),
    };
  if (option.group !== "value") return option;
  const [, value, datatype] =
    /^"(.*)"\^\^<(.*)>$/.exec(innermost(option.edit).constraints[0].terms?.[0] ?? "") ?? [];
  return { ...option, label: worded(host, { type: "literal", value: value ?? "", datatype }, option.label) };
}

/** @type {(target: Target, more: object, signal?: AbortSignal) => Promise<Offers>} */
export async function offers({ host, graph, at, signal: whole }, more, signal = whole) {
  const { api } = host;
  const body = { graph: bare(graph), at, lang: api.lang, ...more };
  /** @type {Offers} */
  const { options, complete } = await api.call("api/options", { body, signal });
  const once = distinct(
    distinct(options, ({ edit }) => JSON.stringify(edit)).map((option) => readable(host, option)),
    (option) => `${option.group} ${option.label} ${iriOf(option) ?? option.count.value}`,
  );
  const told = (/** @type {Refinement} */ option) => {
    const iri = option.group === "follow" ? option.edit.constraints?.[0].path?.steps[0] : iriOf(option);
    const hasTwin = once.some(
      (other) => other !== option && other.group === option.group && other.label === option.label,
    );
    return hasTwin && iri
      ? { ...option, label: `${option.label} (${/[^/#:]*\/?$/.exec(iri)?.[0]})` }
      : option;
  };
  return { options: distinct(once.map(told), ({ group, label }) => `${group} ${label}`), complete };
}

/** @type {(options: Refinement[], ...groups: string[]) => Refinement[]} */
export const among = (options, ...groups) => options.filter(({ group }) => groups.includes(group));

/** The name of a step, after that of its facet. @type {(target: Target, text: string) => string} */
export const titled = ({ name }, text) => clipped(name ? `${name}: ${text}` : text, 90);

/** A button for an edit, with the number of answers that it leaves. @type {(target: Target, option: Refinement, label?: string) => HTMLElement} */
export function choice(target, { group, label: own, count, edit }, label = own) {
  const { host, graph, take } = target;
  const title = titled(target, label === own ? own : `${label}: …${own}`);
  return button(
    [
      h("span", { dir: "auto" }, clipped(label, 90)),
      !["count", "column", "sort"].includes(group) && h("small", {}, ` ${host.locale.count(count)}`),
    ],
    () => take({ label: title, edit, way: wayTo(graph.pattern, edit.at ?? []) }),
  );
}
