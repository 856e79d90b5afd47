// The workbench: an operator mends a model by keyboard, and sees each change in the search, the score and the file.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { audit, file, open, press, shows, site, tabTo } from "./harness.js";

/** @typedef {import("playwright-core").Page} Page */

const MUSEUM = readFileSync(new URL("../../datasets/museum/collection.ttl", import.meta.url), "utf8");
let started = 0;

/** Starts a workbench on files of its own. @param {import("node:test").TestContext} t @param {{ turtle?: string, log?: string }} given */
async function workbench(t, { turtle = MUSEUM, log } = {}) {
  const name = `bench${started++}`;
  const data = file(`${name}.ttl`, turtle);
  const [model, cases] = [`${data}.toml`, `${data}.jsonl`];
  const logged = log ? `server.log = ${JSON.stringify(file(`${name}.log`, log))}` : "";
  // No test may depend on how fast the machine is.
  const config = file(`${name}.config.toml`, `limits.deadline_ms = 25000\n${logged}`);
  const options = ["--data", data, "--config", config, "--model", model, "--cases", cases];
  const server = spawn(
    process.env.KEYSPARQ_BINARY ?? "keysparq",
    ["model", "--edit", "--port", "0", ...options],
    {
      stdio: ["ignore", "pipe", "ignore"],
    },
  );
  t.after(() => server.kill("SIGKILL"));
  const ended = once(server, "exit").then(() => []);
  const [url] = await Promise.race([once(createInterface(server.stdout), "line"), ended]);
  assert.ok(url, "the workbench did not start");
  const read = () => readFileSync(model, "utf8");
  return {
    url,
    server,
    model,
    cases,
    read,
    write: (/** @type {string} */ text) => file(`${name}.ttl.toml`, text),
  };
}

/** @type {(page: Page, name: string) => import("playwright-core").Locator} */
const button = (page, name) => page.getByRole("button", { name, exact: true });

/** @type {(page: Page, words: string) => Promise<void>} */
const search = (page, words) => page.getByRole("searchbox", { name: /^Search/ }).fill(words);

/** Waits until a form has saved and closed. @param {Page} page */
const closed = (page) => page.locator("dialog").waitFor({ state: "detached" });

/** @type {(page: Page, name: string) => Promise<void>} */
async function enter(page, name) {
  await tabTo(page, button(page, name));
  await page.keyboard.press("Enter");
}

test("a field is renamed, hidden and walked to by keyboard alone, and the search follows", async (t) => {
  const bench = await workbench(t);
  const page = await open(t, bench.url);
  await shows(page, "#kind", "16 things: Ferry at Dawn");
  await shows(page, ".fields tr", /obj code.*16 of 16.*K10 · K20 · K30/);
  await page.keyboard.press("/");
  await page.keyboard.type("zibbet of Market Day");
  await shows(page, "#search .notice", "Nothing matches “zibbet”");

  await enter(page, "Edit dim1");
  await page.keyboard.type("height");
  await tabTo(page, page.getByLabel("Other words"));
  await page.keyboard.type("zibbet, tallness");
  await audit(page);
  await page.keyboard.press("Enter");
  await closed(page);
  await shows(page, ".suggestion[open]", /height of Market Day.*135/);
  assert.match(
    bench.read(),
    /name = "height"\nwhere = "\?x ex:dim1 \?value"\nalso = \["zibbet", "tallness"\]/,
  );
  assert.equal(await page.locator(":focus").getAttribute("aria-label"), "Edit height");

  await enter(page, "Hide height");
  await shows(page, "#search .notice", "Nothing matches “zibbet”");
  assert.equal(await page.locator(":focus").getAttribute("aria-label"), "Show height");
  await enter(page, "Undo");
  await shows(page, ".suggestion[open]", "height of Market Day");
  assert.doesNotMatch(bench.read(), /hide/);

  await tabTo(page, page.locator("#kinds [aria-pressed=true]"));
  await page.keyboard.press("End");
  await page.keyboard.press("Enter");
  await shows(page, "#kind h2", "room");
  await enter(page, "New field");
  for (const link of ["^ex:location", "ex:production", "ex:carriedOutBy"]) {
    await shows(page, ".turns code", link);
    const codes = await page.locator(".turns code").allTextContents();
    for (let place = 0; place < codes.indexOf(link); place++) await page.keyboard.press("ArrowDown");
    await page.keyboard.press("Enter");
  }
  await shows(page, ".reach", /3 of 3 lead to 4 values.*Vera Lind/);
  await audit(page);
  await tabTo(page, page.getByLabel("Name", { exact: true }));
  await page.keyboard.type("exhibitor\n");
  await shows(page, ".fields tr", /exhibitor.*3 of 3/);
  assert.match(
    bench.read(),
    /"exhibitor"\nwhere = "\?x \^ex:location\/ex:production\/ex:carriedOutBy \?value"/,
  );
  await audit(page);
});

test("a failed search is mended, and the score on a kept case shows it", async (t) => {
  const line = {
    query: "objects in the quorble",
    outcome: "guess",
    confidence: 0.1,
    count: 16,
    unmatched: ["quorble"],
  };
  const bench = await workbench(t, { log: `${JSON.stringify(line)}\n`.repeat(2) });
  const page = await open(t, bench.url, { colorScheme: "dark" });
  await shows(page, "#failures li", /“quorble” matches nothing 2 searches/);
  await search(page, "objects in the Depot");
  await press(page, "Keep as a case");
  await page.getByRole("dialog").getByLabel("Search").fill(line.query);
  await press(page, "Keep");
  await shows(page, "#mrr", "0.000 → 0.000");
  assert.equal(JSON.parse(readFileSync(bench.cases, "utf8")).query, line.query);
  await page.locator("#failures").getByRole("button", { name: line.query }).click();
  await shows(page, "#search .notice", "quorble");
  await audit(page);

  await page.locator("#failures button.apart").click();
  await page.getByLabel("The data says").fill("Depot");
  await press(page, "Save");
  await shows(page, "#mrr", "0.000 → 1.000");
  await shows(page, ".ranks tbody tr", "objects in the quorble–1 better");
  await shows(page, "#failures", "0 still failing, 2 mended");
  await shows(page, ".suggestion[open]", "5 answers");
});

test("a query is pinned, and a faulty kind stays in its form until it is right", async (t) => {
  const bench = await workbench(t);
  const page = await open(t, bench.url, { viewport: { width: 400, height: 800 } });
  await search(page, "objects in the Harbour Room");
  await press(page, "Pin to a phrase");
  await page.keyboard.type("highlights\n");
  await shows(page, ".suggestion[open] summary", /^Highlights.*5 answers/);

  await press(page, "New kind");
  await page.getByLabel("Name").fill("sculpture");
  await page.getByLabel("Other words").fill("statue, bust");
  await page.getByLabel("Members").fill("?x ex:objCode 'K3'");
  await page.getByLabel("Wider kind").selectOption("object");
  await press(page, "Add the kind");
  await shows(page, "dialog [role=alert]", "it finds nothing");
  assert.doesNotMatch(bench.read(), /sculpture/);
  await page.getByLabel("Members").fill("?x ex:objCode 'K30'");
  await press(page, "Add the kind");
  await shows(page, "#kind", /sculpture.*statuebust4 things.*narrower kind of “object”/);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
});

test("another's changes appear, and neither side's edit is lost", async (t) => {
  const bench = await workbench(t);
  const theirs = `keep_rest = true\n[[kind]]\nname = "object"\nfield = [{ name = "dim1", unit = "mm" }]\n`;
  const page = await open(t, bench.url);
  await press(page, "Edit dim1");
  await page.getByLabel("Unit").fill("cm");
  await page.getByLabel("Other words").fill("height");
  bench.write(theirs);
  await shows(page, ".fields .mark", "mm");
  await press(page, "Save");
  await shows(page, "dialog [role=alert]", /has been set to "mm" elsewhere/);
  assert.equal(bench.read(), theirs);
  await press(page, "Save");
  await closed(page);
  const both = theirs.replace(`"mm"`, `"cm", also = ["height"]`);
  assert.equal(bench.read(), both);

  bench.write("[[kind");
  await shows(page, "#notices [role=alert]", /has an error.*line 1/s);
  bench.write(`# An older copy.\n${theirs}`);
  await shows(page, "#notices [role=alert]", "lacks 1 change made here");
  await audit(page);
  await press(page, "Add them to that file");
  await page.locator("#notices [role=alert]").waitFor({ state: "detached" });
  assert.equal(bench.read(), `# An older copy.\n${both}`);
  bench.write(theirs);
  await press(page, "Leave them out");
  await page.locator("#notices [role=alert]").waitFor({ state: "detached" });
  assert.equal(bench.read(), theirs);

  await press(page, "Edit dim1");
  await page.getByLabel("Name", { exact: true }).fill("height");
  bench.server.kill("SIGKILL");
  await shows(page, "#notices [role=alert]", "could not be reached");
  await press(page, "Save");
  await shows(page, "dialog [role=alert]", "could not be reached");
  assert.equal(await page.getByLabel("Name", { exact: true }).inputValue(), "height");
});

test("markup in the data and in a name stays text", async (t) => {
  const markup = "<img src=x onerror=alert(1)>";
  const turtle = `@prefix : <http://example.org/> . :a a :Book ; :name "Dune" ; :note "${markup}" . :b a :Book ; :name "Emma" .`;
  const page = await open(t, (await workbench(t, { turtle })).url);
  await shows(page, ".fields .samples", markup);
  await press(page, "Edit book");
  await page.keyboard.type(`${markup}\n`);
  await shows(page, "#kind h2", markup);
  await shows(page, "#changes li", markup);
  assert.equal(await page.locator("main img").count(), 0);
});

test("another site can neither change the model nor frame the page, even with the key", async (t) => {
  const bench = await workbench(t);
  const { origin, hash } = new URL(bench.url);
  const other = await site("text/html", "<!doctype html><title>Another site</title>");
  const page = await open(t, other.origin);
  const body = JSON.stringify({ do: "edit", kind: { name: "room" }, hide: true });
  const outcomes = await page.evaluate(
    ([url, key, body]) => {
      const request = { method: "POST", body, headers: { Authorization: `Bearer ${key}` } };
      const tries = [fetch(url, request), fetch(url, { ...request, mode: "no-cors" })];
      return Promise.allSettled(tries).then((all) => all.map(({ status }) => status));
    },
    [`${origin}/api/mend`, hash.slice(1), body],
  );
  assert.deepEqual(outcomes, ["rejected", "rejected"]);
  assert.ok(!existsSync(bench.model));

  // The browser's report of the refusal is what is expected here.
  page.removeAllListeners("console");
  await page.setContent(`<iframe src="${bench.url}"></iframe>`);
  assert.equal(await page.frames()[1].locator("#kinds").count(), 0);
  await page.goto(origin);
  await shows(page, "[role=alert]", "open the whole address");
  await page.goto(bench.url);
  await shows(page, "#kind h2", "object");
});
