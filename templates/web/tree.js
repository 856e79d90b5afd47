// A hierarchy from one of its members down, below the breadcrumbs that lead to that member.
import { button, h, loaded } from "./dom.js";
import { isHierarchy } from "./pattern.js";
import { listing } from "./steps.js";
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
  const edge = constraints.find(isHierarchy);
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

/** Lists all that lies below a member, at any depth. @type {(host: Host, thing: Thing, level: Level) => HTMLElement | false} */
export function everything({ say, go }, thing, { path, total }) {
  const label = say("Everything below {name}", { name: thing.label });
  const list = () => go({ ...listing(thing, { steps: [], ...path, repeat: 1 }, label), view: "table" });
  return !!path && total > 0 && button(label, list, { class: "link below" });
}

/** A branch stays as the visitor left it, when the tree is drawn again. @type {(host: Host, level: Level) => HTMLElement} */
function branches(host, { above, below, total }) {
  const item = (/** @type {Level["below"][0]} */ thing) => {
    const [{ id, label, below: n }, inside] = [thing, h("div")];
    const key = `${above.at(-1)?.id} ${id}`;
    const unfold = (/** @type {boolean} */ isOpen) => {
      inside.hidden = !isOpen;
      opener.ariaExpanded = `${isOpen}`;
      if (!isOpen || inside.hasChildNodes()) return;
      loaded(host, inside, async () => {
        const level = await levelOf(host, id);
        return [
          branches(host, level),
          level.below.some(({ below }) => below) && everything(host, thing, level),
        ];
      });
    };
    const toggle = () => unfold(!!host.unfolded.set(key, !!inside.hidden).get(key));
    const opener = button("", toggle, {
      class: "opener",
      "aria-label": host.say("What is below {name}", { name: label }),
    });
    // In a cycle, what is above also lies below.
    unfold(n > 0 && !above.some((other) => other.id === id) && (host.unfolded.get(key) ?? total === 1));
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

/** Without an id, it starts at the roots. @type {(host: Host, id: string, climb?: (thing: Thing) => unknown) => HTMLElement} */
export function tree(host, id, climb) {
  const crumb = (/** @type {Thing} */ thing) =>
    thing.id === id
      ? entityView(host, id, thing.label)
      : button(thing.label, () => climb?.(thing), { class: "link" });
  return loaded(host, h("div", { class: "tree" }), async () => {
    const level = await levelOf(host, id);
    const top = level.above.at(-1);
    return [
      top && breadcrumbs(host, level.above.map(crumb)),
      branches(host, level),
      top && everything(host, top, level),
    ];
  });
}
