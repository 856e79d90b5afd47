// Starts servers and a browser for the tests, all on loopback, and stops them afterwards.
// Its helpers act on a page that has settled, and leave it settled. After any other action, call one of them or `settled`.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { setTimeout } from "node:timers/promises";
import { chromium } from "playwright-core";
import { watchActivity } from "./activity.js";

/** @typedef {import("playwright-core").Page} Page */

const folder = mkdtempSync(join(tmpdir(), "keysparq-browser-"));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
/** @type {import("node:child_process").ChildProcess[]} */
const servers = [];

/** The addresses on other hosts that each page has asked for. @type {WeakMap<Page, string[]>} */
export const foreign = new WeakMap();
export const PICTURE =
  '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"><circle r="30"/></svg>';

after(async () => {
  servers.forEach((server) => server.kill("SIGKILL"));
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** Writes a file beside the servers' configs in one step, and returns its path. @type {(name: string, text: string) => string} */
export function file(name, text) {
  writeFileSync(join(folder, ".new"), text);
  renameSync(join(folder, ".new"), join(folder, name));
  return join(folder, name);
}

/** Serves some Turtle, or the demo, and returns its address. @param {{ turtle?: string, limits?: string, settings?: string }} given */
export async function serve({ turtle, limits = "", settings = "" } = {}) {
  const [data, config] = ["ttl", "toml"].map((ending) => join(folder, `${servers.length}.${ending}`));
  // No test may depend on how fast the machine is.
  writeFileSync(config, `[limits]\ndeadline_ms = 25000\n${limits}\n[server]\n${settings}`);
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

/** Stands in for another site, which gives one reply to every request. @type {(type: string, body: string) => Promise<{ origin: string, asked: import("node:http").IncomingMessage[] }>} */
export async function site(type, body) {
  /** @type {import("node:http").IncomingMessage[]} */
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request);
    response.setHeader("Content-Type", type).end(body);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return { origin: `http://127.0.0.1:${Object(server.address()).port}`, asked };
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
    await page.unrouteAll({ behavior: "ignoreErrors" });
    await page.close();
    assert.deepEqual(faults, []);
  });
  // Whatever is not on loopback is answered here, and counted.
  await page.context().route(
    ({ hostname }) => hostname !== "127.0.0.1",
    (route) => {
      foreign.set(page, [...(foreign.get(page) ?? []), route.request().url()]);
      return route.fulfill({ contentType: "image/svg+xml", body: PICTURE });
    },
  );
  await page.addInitScript(watchActivity);
  await page.goto(url);
  await settled(page);
  return page;
}

/** Waits until the page has no request, short timer or drawing under way. @param {Page} page */
export async function settled(page) {
  await page.waitForFunction(() => Object(window).settled());
}

/** Holds the page's timers until the test runs them. @param {Page} page */
export async function stopClock(page) {
  await settled(page);
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(3_600_000);
}

/** Does something between two waits for the page to settle. @type {(page: Page, step: () => Promise<unknown>) => Promise<void>} */
async function calmly(page, step) {
  await settled(page);
  await step();
  await settled(page);
}

/** Waits for an element with some text. @type {(page: Page, selector: string, hasText: string | RegExp) => Promise<void>} */
export const shows = (page, selector, hasText) =>
  calmly(page, () => page.locator(selector, { hasText }).first().waitFor());

/** @type {(page: Page, name: string | RegExp) => Promise<void>} */
export const press = (page, name) =>
  calmly(page, () => page.getByRole("button", { name, exact: true }).first().click());

/** Waits for the open suggestion to have so many answers. @type {(page: Page, count: number) => Promise<void>} */
export const answers = (page, count) => shows(page, "h2 .count", new RegExp(`^ ${count} answers? $`));

/** Types some words into the field for follow-ups. @type {(page: Page, words: string) => Promise<void>} */
export async function follow(page, words) {
  await calmly(page, async () => {
    await page.locator(".follow-up input").fill(words);
    await page.keyboard.press("Enter");
  });
}

/** Collects the `detail` of each `keysparq-query` from now on, and gives the last. @type {(page: Page) => Promise<() => Promise<Suggestion>>} */
export async function listen(page) {
  await page.evaluate(`addEventListener("keysparq-query", (event) => (window.heard = event.detail))`);
  return () => page.evaluate("heard");
}

/** Runs some SPARQL in the editor. @type {(page: Page, sparql: string) => Promise<void>} */
export async function run(page, sparql) {
  await panel(page, "SPARQL");
  await page.getByRole("textbox", { name: "SPARQL" }).fill(sparql);
  await press(page, "Run");
}

/** Shows a panel of the open suggestion, unless it is shown. @type {(page: Page, name: string) => Promise<void>} */
export async function panel(page, name) {
  const toggle = page.getByRole("button", { name, exact: true });
  await calmly(page, async () => {
    if ((await toggle.getAttribute("aria-expanded")) === "false") await toggle.click();
  });
}

/** Opens a property's facet with all its options. @type {(page: Page, name: string) => Promise<import("playwright-core").Locator>} */
export async function facet(page, name) {
  const summary = page.locator(".refine summary", { hasText: new RegExp(`^${name}`) }).first();
  const details = summary.locator("..");
  await calmly(page, async () => {
    const isOpen = (await details.getAttribute("open")) !== null;
    await (isOpen ? details.locator(".actions > summary") : summary).click();
  });
  return details;
}

/** Presses Tab until an element has the focus, and returns how often. @type {(page: Page, target: import("playwright-core").Locator) => Promise<number>} */
export async function tabTo(page, target) {
  await calmly(page, () => target.waitFor());
  for (let presses = 1; presses <= 100; presses++) {
    await page.keyboard.press("Tab");
    if (await target.evaluate((element) => element.matches(":focus"))) return presses;
  }
  assert.fail(`Tab does not reach ${target}`);
}

/** @type {(page: Page, format: string) => Promise<string>} */
export async function downloaded(page, format) {
  const [saved] = await Promise.all([page.waitForEvent("download"), press(page, `Download ${format}`)]);
  return readFileSync(await saved.path(), "utf8");
}

/** Fails on whatever axe-core finds against the accessibility guidelines. @param {Page} page */
export async function audit(page) {
  await settled(page);
  await page.evaluate(readFileSync(new URL("node_modules/axe-core/axe.min.js", import.meta.url), "utf8"));
  /** @type {import("axe-core").AxeResults} */
  const { violations } = await page.evaluate("axe.run({ preload: false })");
  assert.deepEqual(
    violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    [],
  );
}
