// The types of vendor-d3.js. tests/browser/tsconfig.json says where these packages are.

type Tiles = number[][] & { scale: number; translate: number[] };

declare const d3: typeof import("d3-array") &
  typeof import("d3-geo") &
  typeof import("d3-scale") &
  typeof import("d3-selection") &
  typeof import("d3-time") &
  typeof import("d3-zoom") & { tile(): { size(size: number[]): (zoom: object) => Tiles } };
export default d3;
