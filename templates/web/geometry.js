// Places on the Web Mercator plane, where the world is a square of side 1 around the origin.
import d3 from "./vendor-d3.js";
import topojson from "./vendor-topojson.js";
import { wktToGeoJSON } from "./vendor-wkt.js";
import world from "./vendor-world.js";

/** @typedef {import("d3-zoom").ZoomTransform} Zoom */

const mercator = () =>
  d3
    .geoMercator()
    .scale(1 / (2 * Math.PI))
    .translate([0, 0]);
const flat = mercator();

export const LAND = topojson.feature(
  /** @type {any} */ (world),
  /** @type {any} */ (world.objects.countries),
);

/** Nothing if it is faulty, or not in degrees on the Earth. @param {string} wkt */
export function shapeOf(wkt) {
  const [, system = "CRS84", text] = /^\s*(?:<([^<>]*)>)?\s*([^]*)/.exec(wkt) ?? [];
  const isSwapped = /\b4326$/.test(system);
  if (!isSwapped && !system.endsWith("CRS84")) return undefined;
  /** @type {(place: any) => any} */
  const projected = (place) => {
    if (Array.isArray(place[0])) return place.map(projected);
    const [longitude, latitude] = isSwapped ? [place[1], place[0]] : place;
    if (!(Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90)) throw new RangeError();
    return flat([longitude, Math.max(-85, Math.min(85, latitude))]);
  };
  // On the plane, it does not matter which way a ring winds.
  /** @type {(shape: any) => import("d3-geo").GeoGeometryObjects} */
  const planar = (shape) =>
    shape.geometries
      ? { ...shape, geometries: shape.geometries.map(planar) }
      : { ...shape, coordinates: projected(shape.coordinates) };
  try {
    return planar(wktToGeoJSON(text));
  } catch {
    return undefined;
  }
}

/** What draws the land, and what draws the shapes, at one zoom. @type {(zoom: Zoom, size: number[]) => import("d3-geo").GeoPath[]} */
export function pens({ k, x, y }, [width, height]) {
  const land = mercator().scale(k / (2 * Math.PI));
  return [land, d3.geoIdentity().scale(k)].map((projection) =>
    d3.geoPath(
      projection.translate([x, y]).clipExtent([
        [-20, -20],
        [width + 20, height + 20],
      ]),
    ),
  );
}

/** The degrees at the edges of a view, as west, south, east and north. @type {(zoom: Zoom, size: number[]) => number[]} */
export function edgesOf(zoom, [width, height]) {
  const degrees = (/** @type {[number, number]} */ corner) => {
    const [x, y] = zoom.invert(corner);
    return flat.invert?.([Math.max(-0.5, Math.min(0.5, x)), y]) ?? [];
  };
  return [...degrees([0, height]), ...degrees([width, 0])];
}

/** The zoom that shows all the shapes, with the world at most `widest` pixels wide. @type {(shapes: import("d3-geo").GeoGeometryObjects[], size: number[], widest: number) => Zoom} */
export function fitted(geometries, [width, height], widest) {
  const [[left, top], [right, bottom]] = d3.geoPath().bounds({ type: "GeometryCollection", geometries });
  const k = Math.min(0.85 * Math.min(width / (right - left), height / (bottom - top)), widest);
  return d3.zoomIdentity
    .translate(width / 2, height / 2)
    .scale(k)
    .translate(-(left + right) / 2, -(top + bottom) / 2);
}
