// Places in a query's pattern, and the bounds that stand there.
// An address changes with each edit, so a step names its place by the constraints on the way to it.
import { Refusal } from "./api.js";

/** @type {(a: unknown, b: unknown) => boolean} */
const isSame = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/** @type {(constraint: Constraint, path: Path | undefined) => boolean} */
const follows = ({ type, path: own }, path) => type === "edge" && isSame(own?.steps, path?.steps);

/** The constraints that lead to an address. @type {(pattern: Pattern | undefined, at: number[]) => Constraint[]} */
export function wayTo(pattern, [place, ...rest]) {
  const next = pattern?.constraints[place];
  return next ? [next, ...wayTo(next.node, rest)] : [];
}

/** The place of a constraint or, if that has changed since, of the only edge with its path. @type {(node: Pattern | undefined, wanted: Constraint) => number} */
function placeOf({ constraints } = { constraints: [] }, wanted) {
  const same = constraints.findIndex((its) => isSame(its, wanted));
  const alike = constraints.filter((its) => wanted.type === "edge" && follows(its, wanted.path));
  return same < 0 && alike.length === 1 ? constraints.indexOf(alike[0]) : same;
}

/** @type {(pattern: Pattern | undefined, way: Constraint[]) => number[]} */
export function addressOf(pattern, [next, ...rest]) {
  if (!next) return [];
  const place = placeOf(pattern, next);
  if (place < 0) throw new Refusal("The query no longer has the part that this step changes.", 400);
  return [place, ...addressOf(pattern?.constraints[place].node, rest)];
}

/** A copy with one node changed, also among the things that a superlative ranks. @type {(node: Pattern, way: Constraint[], change: (node: Pattern) => Pattern) => Pattern} */
export function changedAt(node, way, change) {
  const place = way.length ? placeOf(node, way[0]) : -1;
  const constraints = node.constraints.map((its, own) =>
    its.among
      ? { ...its, among: changedAt(its.among, way, change) }
      : own === place && its.node
        ? { ...its, node: changedAt(its.node, way.slice(1), change) }
        : its,
  );
  return way.length ? { ...node, constraints } : change({ ...node, constraints });
}

/** Whether a constraint bounds the same value or figure as `bound`. @type {(its: Constraint, bound: Constraint) => boolean} */
function isRival(its, bound) {
  const stepsOf = (/** @type {Constraint} */ { figure }) => figure?.route.map(({ path }) => path.steps);
  if (bound.type !== "edge")
    return (
      its.type === bound.type && its.figure?.of === bound.figure?.of && isSame(stepsOf(its), stepsOf(bound))
    );
  return follows(its, bound.path) && !!its.node?.constraints.every(({ type }) => type === "compare");
}

/** The tests that a node already has on what `bound` bounds. @type {(node: Pattern, bound: Constraint) => Constraint[]} */
export const testsOn = ({ constraints }, bound) =>
  constraints.filter((its) => isRival(its, bound)).flatMap((its) => its.node?.constraints ?? its);

/** A node in which `bounds` take the place of its earlier bounds on the same things. @type {(node: Pattern, bounds: Constraint[]) => Pattern} */
export function rebounded(node, bounds) {
  // A new edge keeps the order and the column of the old one.
  const heir = (/** @type {Constraint} */ bound) =>
    bound.node
      ? { ...bound, node: { ...node.constraints.find((its) => isRival(its, bound))?.node, ...bound.node } }
      : bound;
  const kept = node.constraints.filter((its) => !bounds.some((bound) => isRival(its, bound)));
  // A comparison without a limit only clears the others.
  const added = bounds.filter(({ node, limit }) => node || limit !== undefined);
  return { ...node, constraints: [...kept, ...added.map(heir)] };
}

/** The edge by which a query goes up or down a hierarchy. @type {(edge: Constraint) => boolean} */
export const isHierarchy = ({ type, path }) =>
  type === "edge" &&
  (typeof path?.repeat === "number" ||
    !!path?.steps.some((step) => /#(?:subClassOf|broader|narrower)$/.test(step)));

/** The node that is one entity. @type {(id: string) => Pattern} */
export const only = (id) => ({ constraints: [{ type: "one_of", terms: [`<${id}>`] }] });
