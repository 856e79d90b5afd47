// Starts servers and a browser for the tests, all on loopback, and stops them afterwards.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { setTimeout } from "node:timers/promises";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

const folder = mkdtempSync(join(tmpdir(), "keysparq-browser-"));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
/** @type {import("node:child_process").ChildProcess[]} */
const servers = [];

after(async () => {
  servers.forEach((server) => server.kill("SIGKILL"));
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** Serves some Turtle, or the demo, and returns its address. @param {{ turtle?: string, settings?: string }} given */
export async function serve({ turtle, settings = "" } = {}) {
  const [data, config] = ["ttl", "toml"].map((ending) => join(folder, `${servers.length}.${ending}`));
  // No test may depend on how fast the machine is.
  writeFileSync(config, `[limits]\ndeadline_ms = 25000\n[server]\n${settings}`);
  writeFileSync(data, turtle ?? "");
  const options = ["serve", "--bind", "127.0.0.1:0", "--config", config, ...(turtle ? ["--data", data] : [])];
  const server = spawn(process.env.KEYSPARQ_BINARY ?? "keysparq", options, {
    stdio: ["ignore", "ignore", "pipe"],
  });
  servers.push(server);
  let log = "";
  server.stderr.on("data", (chunk) => (log += chunk));
  for (;;) {
    const url = /http:\/\/127\.0\.0\.1:\d+[\w/]*/.exec(log)?.[0];
    if (url && (await fetch(`${url}health`)).ok) return url;
    assert.equal(server.exitCode, null, log);
    await setTimeout(50);
  }
}

/**
 * Opens a page. The test fails if the page throws, opens an alert or breaks its security policy.
 * @type {(test: import("node:test").TestContext, url: string, options?: import("playwright-core").BrowserContextOptions) => Promise<Page>}
 */
export async function open(test, url, options) {
  const page = await browser.newPage({ viewport: { width: 1200, height: 900 }, ...options });
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  page.on(
    "console",
    (message) => /Content Security|Trusted/.test(message.text()) && faults.push(message.text()),
  );
  test.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  return page;
}

/** Waits for an element with some text. @type {(page: Page, selector: string, hasText: string | RegExp) => Promise<void>} */
export const shows = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();

/** @type {(page: Page, name: string | RegExp) => Promise<void>} */
export const press = (page, name) => page.getByRole("button", { name, exact: true }).first().click();

/** @type {(page: Page, format: string) => Promise<string>} */
export async function downloaded(page, format) {
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, `Download ${format}`)]);
  return readFileSync(await file.path(), "utf8");
}

/** Fails on whatever axe-core finds against the accessibility guidelines. @param {Page} page */
export async function audit(page) {
  await page.evaluate(readFileSync(new URL("node_modules/axe-core/axe.min.js", import.meta.url), "utf8"));
  /** @type {import("axe-core").AxeResults} */
  const { violations } = await page.evaluate("axe.run({ preload: false })");
  assert.deepEqual(
    violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    [],
  );
}

/** Thirty books by three writers, and a town that shares a writer's name. */
export const BOOKS = `@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
  :guy a :Writer ; rdfs:label "Guy de Maupassant" ; :home :paris . :ann a :Writer ; rdfs:label "Ann Ward" ; :home :bath .
  :jack a :Writer ; rdfs:label "London" ; :home :paris . :london a :Town ; rdfs:label "London" .
  :paris a :Town ; rdfs:label "Paris" . :bath a :Town ; rdfs:label "Bath" . :b1 :setting :london .
  ${Array.from({ length: 30 }, (_, n) => `:b${n} a :Book ; rdfs:label "Tale ${n}" ; :pages ${10 * n + 5} ; :author :${["guy", "ann", "jack"][n % 3]} .`).join("\n")}`;
