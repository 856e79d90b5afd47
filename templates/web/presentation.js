// The presentation graph of Hristidis's chapter IV.B: one result at first, where a click on a node shows
// or hides the others in its role. Each node shown is always part of a whole result that is shown.
import { diagram } from "./diagram.js";
import { fill, h } from "./dom.js";
import { idOf, textOf } from "./terms.js";
import { worded } from "./values.js";

/** Nodes that one click may add to a role. */
const MOST = 20;

/** A result has a node for each role, or an empty text. @typedef {string[]} Nodes */

/**
 * Adds the other nodes of a role, each with the result that needs the fewest further nodes.
 * @type {(results: Nodes[], shown: Set<string>, role: number) => void}
 */
function expand(results, shown, role) {
  const missing = (/** @type {Nodes} */ result) => result.filter((node) => !shown.has(node)).length;
  for (let added = 0; added < MOST; added++) {
    const [best] = results
      .filter((result) => !shown.has(result[role]))
      .sort((a, b) => missing(a) - missing(b));
    best?.forEach((node) => shown.add(node));
  }
}

/** @type {View["draw"]} */
export function presentation(host, { graph, answers, labels }) {
  const { nodes, edges } = /** @type {QueryGraph} */ (graph);
  const roles = nodes.filter((node) => answers.head.vars?.includes(node.id));
  const links = edges.flatMap((edge) => {
    const [from, to] = [edge.source, edge.target].map((id) => roles.findIndex((role) => role.id === id));
    return from < 0 || to < 0 ? [] : [{ from, to, label: edge.label }];
  });
  /** @type {Map<string, Box & { role: number }>} */
  const boxes = new Map();
  const results = (answers.results?.bindings ?? []).map((row) =>
    roles.map(({ id: name, at }, role) => {
      if (!row[name]) return "";
      const id = `${name} ${JSON.stringify(row[name])}`;
      boxes.set(id, {
        id,
        role,
        label: worded(host, row[name], textOf(row[name], labels)),
        column: at.length,
        style: idOf(row[name]) ? "" : "constant",
      });
      return id;
    }),
  );
  const [canvas, expanded] = [h("div"), new Set()];
  let shown = new Set(["", ...results[0]]);
  const whole = () => results.filter((result) => result.every((node) => shown.has(node)));

  /** @type {(id: string, role: number) => void} */
  function toggle(id, role) {
    if (expanded.delete(role)) {
      shown = new Set([
        "",
        ...whole()
          .filter((result) => result[role] === id)
          .flat(),
      ]);
    } else {
      expand(results, shown, expanded.add(role) && role);
    }
    draw();
    /** @type {SVGElement | null} */ (canvas.querySelector(`[data-id="${CSS.escape(id)}"]`))?.focus({
      preventScroll: true,
    });
  }

  function draw() {
    const visible = roles.flatMap((_, role) => {
      const all = [...boxes.values()].filter((box) => box.role === role);
      const mine = all.filter((box) => shown.has(box.id));
      if (mine.length === 1) expanded.delete(role);
      else if (mine.length === all.length) expanded.add(role);
      const more =
        all.length > mine.length ? ` · ${host.say("and {n} more", { n: all.length - mine.length })}` : "";
      return mine.map((box, place) => ({
        ...box,
        notes: place === mine.length - 1 ? [roles[role].label + more] : [],
        style: `${box.style} ${expanded.has(role) ? "focus" : ""}`,
        pick: all.length > 1 ? () => toggle(box.id, role) : undefined,
      }));
    });
    const edges = links.flatMap(({ from, to, label }) => {
      const pairs = new Map(whole().map((result) => [`${result[from]}\n${result[to]}`, result]));
      return [...pairs.values()].map((result, place) => ({
        source: result[from],
        target: result[to],
        label: place ? "" : label,
        meshed: true,
      }));
    });
    fill(canvas, diagram(host.say("The answers as a graph"), visible, edges, Infinity));
  }

  draw();
  return h(
    "div",
    {},
    canvas,
    h(
      "p",
      { class: "hint" },
      host.say("Select a node to show the others in its role, and again to keep only that one."),
    ),
  );
}
