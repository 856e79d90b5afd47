// The types of vendor-topojson.js.

declare const topojson: typeof import("topojson-client");
export default topojson;
