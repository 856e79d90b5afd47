// Copies the pinned libraries into templates/web, unchanged and under their licences, as ES modules.
// Usage: node vendor.js [--check]
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";

/** @param {string} path */
const read = (path) => readFileSync(new URL(`node_modules/${path}`, import.meta.url), "utf8");

/** @type {(name: string, file: string, before?: string) => string} */
function licensed(name, file, before = "") {
  const { version } = JSON.parse(read(`${name}/package.json`));
  return `/*! ${name} ${version}\n\n${read(`${name}/LICENSE`)}*/\n${before}${read(`${name}/${file}`)}\n`;
}

/** UMD builds, each after those that it needs. They share one `exports`, and so set no global. @param {string[]} names */
const joined = (names) =>
  `const exports = {}, module = { exports }, require = () => exports;\nexport default exports;\n` +
  names.map((name) => licensed(name, `dist/${name}.min.js`)).join("");

const D3 =
  "array color dispatch ease format interpolate selection time time-format timer drag geo scale tile transition zoom";
const FILES = {
  "vendor-d3.js": joined(D3.split(" ").map((name) => `d3-${name}`)),
  "vendor-topojson.js": joined(["topojson-client"]),
  "vendor-wkt.js": licensed("betterknown", "dist/betterknown.mjs"),
  "vendor-world.js": licensed("world-atlas", "countries-110m.json", "export default "),
};

for (const [name, code] of Object.entries(FILES)) {
  const path = new URL(`../../templates/web/${name}`, import.meta.url);
  const text = `// @ts-nocheck\n// Made by tests/browser/vendor.js. Do not edit.\n${code}`;
  if (!process.argv.includes("--check")) writeFileSync(path, text);
  assert.ok(readFileSync(path, "utf8") === text, `${name} is not the pinned package: run node vendor.js`);
}
