// Searching, picking, and the states of the page.
import assert from "node:assert/strict";
import test from "node:test";
import { BOOKS, audit, downloaded, open, press, serve, shows } from "./harness.js";

const [books, demo] = await Promise.all([serve({ turtle: BOOKS }), serve()]);

test("every example that the page offers has a suggestion", async (t) => {
  const page = await open(t, demo);
  await shows(page, ".examples", "Try");
  const examples = await page.locator(".examples button").allTextContents();
  assert.ok(examples.length >= 3);
  for (const example of examples) {
    await press(page, example);
    await page.locator(".sentence mark").first().waitFor();
    await page.goBack();
  }
});

test("the keyboard alone completes, searches, opens and refines", async (t) => {
  const page = await open(t, books);
  await page.locator("input:focus").waitFor();
  await page.keyboard.type("books by guy de m");
  await page.waitForResponse(/complete\?q=books\+by\+guy\+de\+m$/);
  await shows(page, "[role=option]", "Guy de Maupassant");
  for (const key of ["ArrowDown", "Enter"]) await page.keyboard.press(key);
  assert.equal(await page.getByRole("combobox").inputValue(), "books by Guy de Maupassant");
  await shows(page, ".output:not([aria-busy]) .head", "10 answers");
  for (const key of ["Tab", "Tab", "Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await page.locator(".node", { hasText: "writer" }).press("Enter");
  await shows(page, ".side h3", "writer");
});

test("a slow reply never replaces a newer one", async (t) => {
  const page = await open(t, books);
  // This fetch ignores its signal, as if the reply were already on its way.
  await page.evaluate(`const real = fetch;
    fetch = async (url, options) => {
      if (!String(url).endsWith("search?q=towns")) return real(url, options);
      const reply = await (await real(url)).json();
      await new Promise((resolve) => (window.release = resolve));
      return { ok: true, json: () => reply };
    }; 0`);
  await page.getByRole("combobox").fill("towns");
  await page.waitForFunction(() => "release" in window);
  await page.getByRole("combobox").fill("writers");
  await shows(page, ".sentence", "Writers");
  await page.evaluate("release(), new Promise(requestAnimationFrame)");
  assert.equal(await page.locator(".sentence").first().textContent(), "Writers");
});

test("answers are paged, sorted by number, and downloaded whole", async (t) => {
  const page = await open(t, `${books}#q=books+pages+over+20&open=1`);
  await shows(page, ".pager", "1–10 of 28 rows");
  await press(page, "pages");
  assert.deepEqual((await page.locator("td.number").allTextContents()).slice(7), ["95", "105", "115"]);
  await press(page, "Next");
  await shows(page, ".pager", "11–20");
  const lines = (await downloaded(page, "CSV")).trim().split("\r\n");
  assert.deepEqual([lines.length, lines[0]], [29, "book,book label,pages"]);
  assert.ok((await downloaded(page, "TSV")).includes("http://example.org/b7\tTale 7\t75\r\n"));
  assert.equal(JSON.parse(await downloaded(page, "JSON")).results.bindings.length, 28);
});

test("SPARQL can be edited, run, copied and sent to YASGUI", async (t) => {
  const page = await open(t, `${books}#q=towns&open=1`, {
    permissions: ["clipboard-read", "clipboard-write"],
  });
  const sparql = "SELECT ?w { ?w <http://example.org/home> <http://example.org/bath> } # &=";
  await page.getByLabel("SPARQL").fill(sparql);
  await press(page, "Run");
  await shows(page, "td", "Ann Ward");
  await press(page, "Copy");
  await shows(page, "button", "Copied");
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), sparql);
  const link = new URL(`${await page.getByRole("link", { name: "YASGUI" }).getAttribute("href")}`);
  assert.deepEqual([...new URLSearchParams(link.hash.slice(1)).values()], [sparql, `${books}sparql`]);
  await page.getByLabel("SPARQL").fill("SELECT {");
  await press(page, "Run");
  await shows(page, "[role=alert]", "syntax");
});

test("the presentation graph expands a role and contracts it", async (t) => {
  const page = await open(t, `${books}#q=books+author+home+paris&open=1`);
  await press(page, "Graph");
  const role = (/** @type {string} */ hasText) =>
    page.getByLabel("The answers as a graph").locator(".node", { hasText });
  assert.equal(await role("Tale").count(), 1);
  await role("Tale").click();
  assert.deepEqual(
    [await role("Tale").count(), await role("Maupassant").count(), await role("London").count()],
    [20, 1, 1],
  );
  await role("Tale 27").click();
  assert.deepEqual(
    [await role("Tale").count(), await role("Maupassant").count(), await role("London").count()],
    [1, 1, 0],
  );
});

test("a card leads to other cards, and back closes it", async (t) => {
  const page = await open(t, `${books}#q=maupassant&open=1`);
  await page.locator("td button").first().click();
  await shows(page, "dialog h2", "Guy de Maupassant");
  await press(page, "Paris");
  await shows(page, "dialog h2", "Paris");
  await audit(page);
  await page.goBack();
  await shows(page, "dialog h2", "Guy de Maupassant");
  await page.keyboard.press("Escape");
  await page.locator("dialog").waitFor({ state: "hidden" });
  await page.goto(`${books}#card:http://example.org/Book`);
  await press(page, "All 30…");
  await shows(page, ".pager", "of 30 rows");
});

test("connections and entities have their tabs", async (t) => {
  const page = await open(t, `${books}#q=maupassant+paris`);
  await press(page, "Connections");
  await shows(page, ".connection", /home →|← home/);
  await audit(page);
  await press(page, "Entities");
  await shows(page, ".entity", "Maupassant");
  await audit(page);
});

test("empty, partial and failed searches say so", async (t) => {
  const page = await open(t, `${books}#q=zzzqqq`);
  await shows(page, ".empty", "No query fits");
  await shows(page, ".notice", "Nothing in the data matches “zzzqqq”");
  await page.route(/api\/search/, (route) => route.fulfill({ json: { complete: false, suggestions: [] } }), {
    times: 1,
  });
  await page.getByRole("combobox").fill("towns");
  await shows(page, ".notice", "reached its limit");
  await page.route(/api\/search/, (route) => route.abort(), { times: 1 });
  await page.getByRole("combobox").fill("writers");
  await shows(page, "[role=alert]", "could not be reached");
  await press(page, "Try again");
  await shows(page, ".sentence", "Writers");
  await page.goto(`${books}#q=towns&open=1&refined={"graph":{"pattern":{}}}`);
  await shows(page, "[role=alert]", "The focus needs");
});

test("1,500 classes are drawn as a dozen, and each can be found", async (t) => {
  const facts = Array.from({ length: 1500 }, (_, n) => `:e${n} a :Sort${n} ; :next :e${n >> 1} .`);
  const page = await open(
    t,
    await serve({ turtle: `@prefix : <http://example.org/> . ${facts.join("\n")}` }),
  );
  await shows(page, ".summary", "1,500 classes");
  assert.equal(await page.locator(".node").count(), 12);
  await page.getByLabel("Find a class").fill("1498");
  await page.locator(".list button").click();
  await shows(page, ".node", "749");
});

for (const [colorScheme, width] of /** @type {const} */ ([
  ["light", 1200],
  ["dark", 360],
])) {
  test(`the page is accessible, ${colorScheme} and ${width} pixels wide`, async (t) => {
    const page = await open(t, demo, { colorScheme, viewport: { width, height: 800 } });
    await shows(page, ".summary", "classes");
    await audit(page);
    await page.getByRole("combobox").fill("2006 cimiano aif");
    await shows(page, "[role=option]", "AIFB");
    await page.locator(".head").first().click();
    await page.locator("summary").first().click();
    await page.locator("details .row button").first().waitFor();
    await audit(page);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  });
}

test("a guess says so, unlikely readings are folded, and a pick is told to a server that asks", async (t) => {
  const page = await open(t, await serve({ settings: 'picks = "picks.jsonl"' }));
  await page.getByRole("combobox").fill("shoe size of Priya Raman");
  await shows(page, ".guess", /is a guess: it is unsure of .*“shoe”/);
  await page.getByRole("combobox").fill("cities in Germany");
  await shows(page, ".output:not([aria-busy]) .sentence", "Cities");
  assert.equal(await page.locator(".guess").count(), 0);
  await page.keyboard.press("Escape");
  const shown = await page.locator(".head:visible").count();
  await press(page, /^Show \d+ more$/);
  assert.ok((await page.locator(".head:visible").count()) > shown);
  const [told] = await Promise.all([page.waitForResponse(/api\/pick/), page.locator(".head").last().click()]);
  assert.deepEqual([told.status(), told.request().postDataJSON().query], [200, "cities in Germany"]);
  await audit(page);
});
