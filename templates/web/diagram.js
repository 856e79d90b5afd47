// Draws boxes and arrows in layers: left to right if that fits, and otherwise top to bottom.
import { clipped, h, svg } from "./dom.js";

/** @typedef {Box & { lines: string[], size: number[], centre: number[], layer: number, below: Placed[] }} Placed */

const LINE = 16;
const pen = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/** @type {(text: string, pixels: number) => number} */
function widthOf(text, pixels) {
  pen.font = `500 ${pixels}px Inter, system-ui, sans-serif`;
  return pen.measureText(text).width;
}

/** @param {QueryEdge} edge */
const caption = (edge) => clipped(edge.label, 26);

/**
 * Gives each box a layer by its distance from the first, and returns the roots of the trees so made.
 * @type {(boxes: Map<string, Placed>, edges: QueryEdge[]) => Placed[]}
 */
function layer(boxes, edges) {
  const roots = [];
  for (const root of boxes.values()) {
    if (root.layer >= 0) continue;
    root.layer = 0;
    roots.push(root);
    const queue = [root];
    for (const box of queue) {
      for (const { source, target } of edges) {
        const other =
          source === box.id ? boxes.get(target) : target === box.id ? boxes.get(source) : undefined;
        if (!other || other.layer >= 0) continue;
        other.layer = box.layer + 1;
        box.below.push(other);
        queue.push(other);
      }
    }
  }
  return roots;
}

/**
 * Sets the centres, with layers along `axis` (0 for x), and returns the size of the whole.
 * @type {(boxes: Map<string, Placed>, roots: Placed[], edges: QueryEdge[], axis: number) => number[]}
 */
function place(boxes, roots, edges, axis) {
  const [across, gap, all] = [1 - axis, axis ? 16 : 10, [...boxes.values()]];
  const widest = (/** @type {(ends: (Placed | undefined)[]) => boolean} */ wanted) =>
    Math.max(
      0,
      ...edges
        .filter((e) => wanted([boxes.get(e.source), boxes.get(e.target)]))
        .map((e) => widthOf(caption(e), 12)),
    );
  /** @type {(box: Placed) => number} */
  const breadth = (box) =>
    Math.max(
      gap + Math.max(box.size[across], axis ? widest((ends) => ends.includes(box)) : 0),
      box.below.reduce((sum, child) => sum + breadth(child), 0),
    );
  /** @type {(row: Placed[], middle: number) => void} */
  const spread = (row, middle) => {
    let start = middle - row.reduce((sum, box) => sum + breadth(box), 0) / 2;
    for (const box of row) {
      box.centre[across] = start + breadth(box) / 2;
      start += breadth(box);
      spread(box.below, box.centre[across]);
    }
  };
  const size = [0, 0];
  const numbers = [...new Set(all.map((box) => box.layer))].sort((a, b) => a - b);
  const layers = numbers.map((number) => all.filter((box) => box.layer === number));
  const rows = roots.length ? [roots] : layers;
  size[across] = Math.max(...rows.map((row) => row.reduce((sum, box) => sum + breadth(box), 0)));
  rows.forEach((row) => spread(row, size[across] / 2));
  layers.forEach((row, number) => {
    const leadsHere = (/** @type {(Placed | undefined)[]} */ ends) =>
      Math.max(...ends.map((end) => end?.layer ?? 0)) === row[0].layer;
    const depth = Math.max(...row.map((box) => box.size[axis]));
    size[axis] += number === 0 ? 4 : axis ? 62 : widest(leadsHere) + (edges[0]?.meshed ? 110 : 60);
    row.forEach((box) => (box.centre[axis] = size[axis] + depth / 2));
    if (!axis) row.forEach((box) => (box.size[0] = depth));
    size[axis] += depth;
  });
  size[axis] += 4;
  return size;
}

/**
 * The line runs straight, and carries its label, at whichever end has fewer lines. One of a mesh curves all
 * the way, so that it can be told from those that it crosses.
 * @type {(edge: QueryEdge, from: Placed, to: Placed, axis: number, crowded: Placed) => SVGElement[]}
 */
function arrow(edge, from, to, axis, crowded) {
  const way = Math.sign(to.layer - from.layer);
  const along = way ? axis : 1 - axis;
  const sign = way || Math.sign(to.centre[along] - from.centre[along]);
  /** @type {(point: number[], by: number) => number[]} */
  const moved = (point, by) => point.map((value, its) => (its === along ? value + by : value));
  const start = moved(from.centre, (sign * from.size[along]) / 2);
  const end = moved(to.centre, (-sign * to.size[along]) / 2);
  const [near, far, outward] = crowded === from ? [start, end, sign] : [end, start, -sign];
  const bend = edge.meshed ? Math.abs(far[along] - near[along]) - 8 : 26;
  const knee = far.map((value, its) => (its === along ? near[along] + outward * bend : value));
  const line = `M${near}C${moved(near, outward * bend * 0.6)} ${moved(knee, -outward * bend * 0.6)} ${knee}L${far}`;
  // Where lines meet, a head at the very end would seem to belong to all of them.
  const tip =
    crowded === to && !edge.meshed && Math.abs(far[1 - along] - near[1 - along]) > 1
      ? moved(knee, sign * 2)
      : end;
  const wing = (/** @type {number} */ by) =>
    moved(tip, -sign * 8).map((value, its) => (its === along ? value : value + by));
  const [x, y] = knee.map((value, its) => (value + (edge.meshed ? near : far)[its]) / 2);
  const style = `edge${edge.negated ? " negated" : ""}${edge.optional ? " optional" : ""}`;
  const lift = along ? -sign * 4 : -9;
  return [
    svg(
      "g",
      { class: style },
      svg("path", { d: line }),
      svg("polygon", { points: `${tip} ${wing(4)} ${wing(-4)}` }),
    ),
    svg("text", { class: style, x: along ? x : x - sign * 4, y: y + lift }, caption(edge)),
  ];
}

/** @param {Placed} box */
function shape({ id, label, notes, lines, size, centre, style, pick }) {
  const [x, y] = centre.map((value, axis) => value - size[axis] / 2);
  const keydown = (/** @type {KeyboardEvent} */ event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    pick?.();
  };
  const text = (/** @type {string} */ line, /** @type {number} */ number) =>
    svg("text", { x: centre[0], y: y + 16 + number * LINE, class: number ? "note" : false }, line);
  return svg(
    "g",
    {
      class: `node ${style ?? ""}`,
      "data-id": id,
      ...(pick && { role: "button", tabindex: 0, click: pick, keydown }),
    },
    svg("title", {}, [label, ...(notes ?? [])].join(", ")),
    svg("rect", { x, y, width: size[0], height: size[1], rx: style?.includes("constant") ? 4 : 16 }),
    lines.map(text),
  );
}

/** @type {(name: string, given: Box[], edges: QueryEdge[], room: number) => HTMLElement} */
export function diagram(name, given, edges, room) {
  const arranged = (/** @type {number} */ axis) => {
    /** @type {Map<string, Placed>} */
    const boxes = new Map();
    for (const box of given) {
      const lines = [clipped(box.label, 32), ...(box.notes ?? []).map((note) => clipped(note, 38))];
      const width = Math.max(...lines.map((line, number) => widthOf(line, number ? 11 : 13))) + 28;
      const size = [Math.max(width, 48), 16 + LINE * lines.length];
      boxes.set(box.id, { ...box, lines, size, centre: [0, 0], layer: box.column ?? -1, below: [] });
    }
    return { axis, boxes, size: place(boxes, layer(boxes, edges), edges, axis) };
  };
  const [wide, tall] = [arranged(0), arranged(1)];
  const { axis, boxes, size } = wide.size[0] <= room * 1.18 || wide.size[0] <= tall.size[0] ? wide : tall;
  const arrows = edges.flatMap((edge) => {
    const [from, to] = [boxes.get(edge.source), boxes.get(edge.target)];
    if (!from || !to || from === to) return [];
    /** @type {(box: Placed, side: Placed) => number} */
    const fan = (box, side) =>
      edges.filter(
        ({ source, target }) =>
          [source, target].includes(box.id) &&
          boxes.get(source === box.id ? target : source)?.layer === side.layer,
      ).length;
    return [arrow(edge, from, to, axis, fan(from, to) >= fan(to, from) ? from : to)];
  });
  const drawing = svg(
    "svg",
    { viewBox: `0 0 ${size.join(" ")}`, width: size[0], role: "group", "aria-label": name },
    arrows.map((parts) => parts[0]),
    arrows.map((parts) => parts[1]),
    [...boxes.values()].map(shape),
  );
  // It may shrink a little to fit. Past that it scrolls, so that the text stays readable.
  drawing.style.minWidth = `${size[0] * 0.75}px`;
  return h("div", { class: "diagram" }, drawing);
}
