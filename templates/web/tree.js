// A hierarchy from one of its members down, below the breadcrumbs that lead to that member.
import { button, fill, h, problem } from "./dom.js";
import { idOf } from "./terms.js";
import { entityView } from "./values.js";

/** @type {(host: Host, id: string, signal?: AbortSignal) => Promise<Level>} */
export const levelOf = ({ api }, id, signal) =>
  id ? api.call("api/tree", { params: { id }, signal }) : api.once("api/tree");

/** The named thing whose place in a hierarchy a query asks about, if there is one. @type {(host: Host, result: Result, signal: AbortSignal) => Promise<Branch | undefined>} */
export async function branchOf(host, { graph, answers, focus = "" }, signal) {
  const constraints = graph?.output === "select" ? graph.pattern.constraints : [];
  /** It is given by its IRI, or by a name that only it has in the answers. @type {(edge: Constraint) => string | undefined} */
  const named = (edge) => {
    const terms = edge.node?.constraints.find((its) => its.terms?.length === 1)?.terms;
    const node = graph?.nodes.find(({ at }) => `${at}` === `${constraints.indexOf(edge)}`);
    const ids = new Set(answers.results?.bindings.map((row) => idOf(row[node?.id ?? ""])));
    return terms ? /^<(.*)>$/.exec(terms[0])?.[1] : ids.size === 1 ? [...ids][0] : undefined;
  };
  const isHierarchy = (/** @type {Path} */ { repeat, steps }) =>
    typeof repeat === "number" || steps.some((step) => /#(?:subClassOf|broader|narrower)$/.test(step));
  const edge = constraints.find(
    (its) => its.type === "edge" && its.path && isHierarchy(its.path) && named(its),
  );
  const id = edge && named(edge);
  if (!id) return undefined;
  const { above, below } = await levelOf(host, id, signal);
  const found = new Set(answers.results?.bindings.map((row) => idOf(row[focus])));
  const holds = (/** @type {Thing} */ other) => other.id !== id && found.has(other.id);
  if (![...above, ...below].some(holds)) return undefined;
  return {
    id,
    isWhole:
      below.some(holds) && constraints.every((its) => its === edge || ["class", "iri"].includes(its.type)),
  };
}

/** @type {(host: Host, steps: HTMLElement[]) => HTMLElement} */
export const breadcrumbs = ({ say }, steps) =>
  h(
    "ol",
    { class: "breadcrumbs", "aria-label": say("Place in the hierarchy") },
    steps.map((step) => h("li", {}, step)),
  );

/** @type {(host: Host, level: Level) => HTMLElement} */
function branches(host, { below, total }) {
  const item = (/** @type {Level["below"][0]} */ { id, label, below: n }) => {
    const inside = h("div", { hidden: true });
    const toggle = () => {
      inside.hidden = !inside.hidden;
      opener.ariaExpanded = `${!inside.hidden}`;
      if (inside.hidden || inside.querySelector("ul")) return;
      levelOf(host, id).then(
        (level) => fill(inside, branches(host, level)),
        (error) => fill(inside, problem(host, error)),
      );
    };
    const name = host.say("What is below {name}", { name: label });
    const opener = button("", toggle, { class: "opener", "aria-expanded": "false", "aria-label": name });
    if (n > 0 && total === 1) toggle();
    return h(
      "li",
      {},
      n > 0 && opener,
      entityView(host, id, label),
      n > 0 && h("small", {}, ` ${host.locale.number(n)}`),
      inside,
    );
  };
  const n = total - below.length;
  return h("ul", {}, below.map(item), n > 0 && h("li", { class: "hint" }, host.say("and {n} more", { n })));
}

/** Without an id, it starts at the roots. @type {(host: Host, id: string) => HTMLElement} */
export function tree(host, id) {
  const element = h("div", { class: "tree" }, h("p", { class: "hint" }, host.say("Loading…")));
  const crumb = (/** @type {Thing} */ { id: root, label }) =>
    root === id ? entityView(host, id, label) : button(label, () => host.go({ root }), { class: "link" });
  levelOf(host, id).then(
    (level) => fill(element, id && breadcrumbs(host, level.above.map(crumb)), branches(host, level)),
    (error) => fill(element, problem(host, error)),
  );
  return element;
}
