// The widget's npm package: packed, installed, checked against its types, bundled, and run on another origin.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import test from "node:test";
import { fileURLToPath } from "node:url";
import { build, createServer, preview } from "vite";
import { BOOKS } from "./graphs.js";
import { file, open, press, serve, shows } from "./harness.js";

const here = (/** @type {string} */ path) => fileURLToPath(new URL(path, import.meta.url));
const root = dirname(file("package.json", '{ "type": "module" }'));
/** @type {(program: string, ...options: string[]) => string} */
const run = (program, ...options) => execFileSync(program, options, { cwd: root, encoding: "utf8" }).trim();

const tarball = run("npm", "pack", "--silent", here("../../widget"));
run("npm", "install", "--silent", "--offline", `./${tarball}`);
const books = await serve({ turtle: BOOKS });
file(
  "index.html",
  `<!doctype html><html lang="de"><script type="module" src="main.ts"></script>
  <keysparq-search endpoint="${books}" style="--keysparq-accent: rgb(1, 2, 3)"></keysparq-search><output></output>`,
);
file(
  "main.ts",
  `import { KeysparqSearch, type Suggestion } from "keysparq-widget";
  const search: KeysparqSearch = document.querySelector("keysparq-search")!;
  const describe = ({ id, graph, count }: Suggestion) => [id, graph?.nodes[0].label, count.value].join(" ");
  search.addEventListener("keysparq-query", ({ detail }) => (document.querySelector("output")!.value = describe(detail)));
  addEventListener("keysparq-state", ({ detail }) => (document.title = detail.state.q));
  if (search instanceof KeysparqSearch) search.state = { q: "books" };
  // @ts-expect-error
  const wrong: typeof search.state.words = "";`,
);

test("the package has the product's version", () => {
  const version = /^version = "(.*)"/m.exec(readFileSync(here("../../Cargo.toml"), "utf8"))?.[1];
  assert.equal(tarball, `keysparq-widget-${version}.tgz`);
});

test("a program that uses the package has its types", () => {
  const options = "--strict --noEmit --target es2023 --module nodenext main.ts".split(" ");
  assert.equal(run(here("node_modules/.bin/tsc"), ...options), "");
});

/** @type {import("vite").InlineConfig} */
const config = { root, logLevel: "error", server: { host: "127.0.0.1", port: 0 }, preview: { port: 0 } };
const SITES = {
  bundled: () => build(config).then(() => preview(config)),
  "in development": () => createServer(config).then((server) => server.listen()),
};

for (const [name, start] of Object.entries(SITES)) {
  test(`the widget has its styles and words, ${name}`, async (t) => {
    const site = await start();
    const page = await open(t, site.resolvedUrls?.local[0] ?? "");
    t.after(() => site.close());
    await shows(page, "h2 .count", "30 Antworten");
    await shows(page, "output", /^[0-9a-f]{16} book 30$/);
    await press(page, "SPARQL");
    const colour = await page.locator(".primary").evaluate((run) => getComputedStyle(run).backgroundColor);
    assert.equal(colour, "rgb(1, 2, 3)");

    const marker = await page
      .locator(".refine summary")
      .first()
      .evaluate((part) => getComputedStyle(part, "::before").content);
    assert.match(marker, /›/);
  });
}
