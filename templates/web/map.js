// Answers on a map: over the operator's tiles if there are any, and over the outlines of countries if not.
import { narrowing } from "./area.js";
import { button, clipped, distinct, fill, h, svg } from "./dom.js";
import { LAND, edgesOf, fitted, pens, shapeOf } from "./geometry.js";
import { nearMe } from "./near.js";
import { responsive } from "./plot.js";
import { idOf } from "./terms.js";
import { cellText } from "./values.js";
import d3 from "./vendor-d3.js";

/** @typedef {{ shape: import("d3-geo").GeoGeometryObjects, name: string, mark: SVGElement }} Place */

/** The world's width in pixels: at the closest zoom, and around a lone point. */
const [CLOSEST, AROUND_ONE] = [2 ** 26, 2 ** 13];
const NAMES = 60;

/** As many names as fit without covering one another. @type {(places: Place[], pen: import("d3-geo").GeoPath, width: number) => SVGElement[]} */
function names(places, pen, width) {
  /** @type {{ x: number, y: number, half: number, text: string }[]} */
  const kept = [];
  for (const { shape, name } of places) {
    const [[x, y], text] = [pen.centroid(shape), clipped(name, 24)];
    const half = 3.4 * text.length + 4;
    const isClear = kept.every(
      (other) => Math.abs(other.y - y) > 18 || Math.abs(other.x - x) > other.half + half,
    );
    if (isClear && x > half && x < width - half && kept.push({ x, y, half, text }) === NAMES) break;
  }
  return kept.map(({ x, y, text }) => svg("text", { x, y: y - 13 }, text));
}

/** Lays the tiles of a zoom, keeping those that it has already. @type {(layer: SVGElement, template: string, zoom: import("./geometry.js").Zoom, size: number[]) => void} */
function lay(layer, template, zoom, size) {
  const tiles = d3.tile().size(size)(zoom);
  const old = new Map([...layer.children].map((image) => [image.getAttribute("href"), image]));
  const image = (/** @type {number[]} */ [x, y, z]) => {
    const href = template.replace("{x}", `${x}`).replace("{y}", `${y}`).replace("{z}", `${z}`);
    return (
      old.get(href) ??
      svg("image", {
        href,
        x,
        y,
        width: 1.002,
        height: 1.002,
        error: (event) => event.target.setAttribute("visibility", "hidden"),
      })
    );
  };
  fill(layer, tiles.map(image)).setAttribute(
    "transform",
    `scale(${tiles.scale}) translate(${tiles.translate})`,
  );
}

/** @type {(host: Host, sheet: Sheet, places: Place[], width: number) => HTMLElement} */
function canvas(host, sheet, places, width) {
  const [{ say, settings }, narrow] = [host, narrowing(host, sheet)];
  const size = [width, Math.min(420, Math.round(width * 0.9))];
  const [land, tiles, labels] = [svg("path", { class: "land" }), svg("g"), svg("g", { class: "names" })];
  const keydown = (/** @type {KeyboardEvent} */ event) => {
    const way = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    if (!way) return;
    event.preventDefault();
    const step = 80 / d3.zoomTransform(drawing).k;
    zoom.translateBy(selection, way[0] * step, way[1] * step);
  };
  const drawing = svg(
    "svg",
    {
      width,
      height: size[1],
      role: "img",
      tabindex: 0,
      "aria-label": say("Map. The arrow keys move it."),
      keydown,
    },
    [land, tiles, ...places.map(({ mark }) => mark), labels],
  );
  const selection = d3.select(/** @type {Element} */ (drawing));
  const shapes = places.map(({ shape }) => shape);
  const isLone =
    new Set(shapes.map((shape) => JSON.stringify(shape))).size === 1 && shapes[0].type === "Point";
  const start = fitted(shapes, size, isLone ? AROUND_ONE : CLOSEST / 4);
  const zoom = d3
    .zoom()
    .extent([
      [0, 0],
      [size[0], size[1]],
    ])
    .scaleExtent([Math.min(start.k, size[1]), CLOSEST])
    // The wheel alone, and one finger, still scroll the page.
    .filter((event) =>
      event.type === "wheel" ? event.ctrlKey : event.touches ? event.touches.length > 1 : !event.button,
    )
    .on("zoom", ({ transform }) => {
      const [landPen, pen] = pens(transform, size);
      land.setAttribute("d", landPen(LAND) ?? "");
      pen.pointRadius(places.length > 200 ? 3 : 5);
      places.forEach(({ shape, mark }) => mark.setAttribute("d", pen(shape) ?? ""));
      fill(labels, names(places, pen, width));
      if (settings.tiles) lay(tiles, settings.tiles, transform, size);
    });
  selection.call(zoom).call(zoom.transform, start);
  return h(
    "div",
    {},
    drawing,
    h(
      "div",
      { class: "zoom" },
      button("+", () => zoom.scaleBy(selection, 2), { "aria-label": say("Zoom in") }),
      button("−", () => zoom.scaleBy(selection, 0.5), { "aria-label": say("Zoom out") }),
    ),
    h(
      "div",
      { class: "row narrowing" },
      narrow && button(say("Search this area"), () => narrow(edgesOf(d3.zoomTransform(drawing), size))),
      sheet.graph &&
        isSecureContext &&
        nearMe(host, say("Near me"), (words) => sheet.take?.({ label: say("Near me"), words })),
    ),
    settings.tiles && settings.attribution && h("small", { class: "attribution" }, settings.attribution),
  );
}

/** @type {View["draw"]} */
export function map(host, sheet, { all }) {
  const things = distinct(all, ({ key, place }) => `${key} ${place}`);
  const places = things.flatMap(({ row, place }) => {
    const [shape, card] = [place && shapeOf(place), idOf(row[sheet.subject.name])];
    if (!shape) return [];
    const name = ["entity", "text"].includes(sheet.subject.kind)
      ? cellText(host, sheet, row, sheet.subject)
      : "";
    const click = () => card && host.go({ card });
    return [
      { shape, name, mark: svg("path", { class: `place ${shape.type}`, click }, svg("title", {}, name)) },
    ];
  });
  const n = things.length - places.length;
  return h(
    "div",
    { class: "chart" },
    places.length > 0 && responsive("map", (width) => canvas(host, sheet, places, width)),
    n > 0 && h("p", { class: "hint" }, host.say("{n} answers are not on the map.", { n })),
  );
}
