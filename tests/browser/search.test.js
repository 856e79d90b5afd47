// Searching, picking, and the states of the page.
import assert from "node:assert/strict";
import test from "node:test";
import { BOOKS } from "./graphs.js";
import { answers, audit, downloaded, open, panel, press, serve, shows, tabTo } from "./harness.js";

const [books, demo] = await Promise.all([serve({ turtle: BOOKS }), serve()]);

test("every example that the page offers has a suggestion", async (t) => {
  const page = await open(t, demo);
  await shows(page, ".examples", "Try");
  const examples = await page.locator(".examples button").allTextContents();
  assert.ok(examples.length >= 3);
  for (const example of examples) {
    await press(page, example);
    await page.locator("h2 mark").first().waitFor();
    await page.goBack();
  }
});

test("the keyboard alone completes, searches, opens a card and refines", async (t) => {
  const page = await open(t, books);
  await page.locator("input:focus").waitFor();
  await Promise.all([
    page.waitForResponse(/complete\?q=books\+by\+guy\+de\+m&/),
    page.keyboard.type("books by guy de m"),
  ]);
  await shows(page, "[role=option]", "Guy de Maupassant");
  for (const key of ["ArrowDown", "Enter"]) await page.keyboard.press(key);
  assert.equal(await page.locator(".box input").inputValue(), "books by Guy de Maupassant");
  await answers(page, 10);
  assert.ok((await tabTo(page, page.locator("td button").first())) <= 10);
  await page.keyboard.press("Enter");
  await shows(page, "dialog h2", "Tale");
  await page.keyboard.press("Escape");
  await tabTo(page, page.getByRole("slider", { name: "From" }));
  await page.keyboard.press("End");
  await tabTo(page, page.getByRole("button", { name: "Apply" }));
  await page.keyboard.press("Enter");
  await answers(page, 1);
});

test("the best suggestion is open with its answers at the top, and another is one tap away", async (t) => {
  const page = await open(t, `${books}#q=books+london`, { viewport: { width: 1200, height: 800 } });
  const first = await page.locator("h2 .sentence").textContent();
  assert.ok(Number((await page.locator(".answers").boundingBox())?.y) < 450);
  await press(page, /other readings?$/);
  const other = page.locator(".results .sentence").first();
  const second = `${await other.textContent()}`;
  assert.notEqual(second, first);
  await other.click();
  await shows(page, "h2 .sentence", second);
  await page.goBack();
  await shows(page, "h2 .sentence", `${first}`);
});

test("the drawing and the SPARQL are closed at first, and the choice is remembered", async (t) => {
  const page = await open(t, `${books}#q=towns`);
  await shows(page, "td", "Bath");
  assert.equal(await page.locator(".node, textarea").count(), 0);
  await press(page, "SPARQL");
  await page.reload();
  await shows(page, ".editor", ":Town");
  assert.equal(await page.locator(".node").count(), 0);
});

test("a slow reply never replaces a newer one", async (t) => {
  const page = await open(t, books);
  // This fetch ignores its signal, as if the reply were already on its way.
  await page.evaluate(`const real = fetch;
    fetch = async (url, options) => {
      if (!String(url).includes("search?q=towns&")) return real(url, options);
      const reply = await (await real(url)).json();
      await new Promise((resolve) => (window.release = resolve));
      return { ok: true, json: () => reply };
    }; 0`);
  await page.locator(".box input").fill("towns");
  await page.waitForFunction(() => "release" in window);
  await page.locator(".box input").fill("writers");
  await shows(page, "h2 .sentence", "Writers");
  await page.evaluate("release(), new Promise(requestAnimationFrame)");
  assert.equal(await page.locator("h2 .sentence").textContent(), "Writers");
});

test("answers are paged, sorted by number, and downloaded whole", async (t) => {
  const page = await open(t, `${books}#q=books+pages+over+20`);
  await shows(page, ".pager", "1–25 of 28 rows");
  await page.getByLabel("Rows on a page").selectOption("10");
  await press(page, "pages");
  assert.deepEqual((await page.locator("td.of-number").allTextContents()).slice(7), ["95", "105", "115"]);
  await press(page, "Next");
  await shows(page, ".pager", "11–20");
  await shows(await open(t, page.url()), "tbody tr:first-child", "125");
  await page.getByLabel("Filter these answers").fill("tale 17");
  await shows(page, ".pager", /^2 rows|^1 row/);
  await page.goBack();
  await shows(page, "tbody tr:first-child", "125");
  const lines = (await downloaded(page, "CSV")).trim().split("\r\n");
  assert.deepEqual([lines.length, lines[0]], [29, "book,book label,pages"]);
  assert.ok((await downloaded(page, "TSV")).includes("http://example.org/b7\tTale 7\t75\r\n"));
  assert.equal(JSON.parse(await downloaded(page, "JSON")).results.bindings.length, 28);
});

test("a table's heads stay in sight", async (t) => {
  const page = await open(t, `${books}#q=books`, { viewport: { width: 1200, height: 400 } });
  await page.locator(".scroll.fits").waitFor();
  await page.evaluate("scrollTo(0, 600)");
  assert.equal((await page.locator("th").first().boundingBox())?.y, 0);
});

test("the presentation graph expands a role and contracts it", async (t) => {
  const page = await open(t, `${books}#q=books+author+home+paris`);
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
  const page = await open(t, `${books}#q=writers`);
  await press(page, "Guy de Maupassant");
  await shows(page, "dialog h2", "Guy de Maupassant");
  await page.locator("dialog").getByRole("button", { name: "Paris" }).click();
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
  await shows(page, ".entity", /It is linked by “home” to Paris, which matches “paris”/);
  await audit(page);
});

test("empty, partial and failed searches say so", async (t) => {
  const page = await open(t, `${books}#q=zzzqqq`);
  await shows(page, ".empty", "Nothing fits");
  await shows(page, ".notice", "Nothing in the data matches “zzzqqq”");
  await page.route(/api\/search/, (route) => route.fulfill({ json: { complete: false, suggestions: [] } }), {
    times: 1,
  });
  await page.locator(".box input").fill("towns");
  await shows(page, ".notice", "reached its limit");
  await page.route(/api\/search\?q=writers/, (route) => route.abort(), { times: 1 });
  await page.locator(".box input").fill("writers");
  await shows(page, "[role=alert]", "could not be reached");
  await press(page, "Try again");
  await shows(page, "h2 .sentence", "Writers");
  await page.goto(`${books}#q=towns&open=1&refined={"graph":{"pattern":{}}}`);
  await shows(page, "[role=alert]", "The focus needs");
});

test("1,500 classes are drawn as a dozen, and each can be found", async (t) => {
  const facts = Array.from({ length: 1500 }, (_, n) => `:e${n} a :Sort${n} ; :next :e${n >> 1} .`);
  const page = await open(
    t,
    await serve({ turtle: `@prefix : <http://example.org/> . ${facts.join("\n")}` }),
  );
  await shows(page, ".summary", "1500 classes");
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
    await page.locator(".box input").fill("2006 cimiano aif");
    await shows(page, "[role=option]", "AIFB");
    for (const name of ["Refine", "Drawing", "SPARQL"]) await panel(page, name);
    await page.locator(".refine summary:has(small)").first().click();
    await page.locator(".facet > .row button").first().waitFor();
    await audit(page);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  });
}

test("a guess says so, and a pick is told to a server that asks", async (t) => {
  const page = await open(t, await serve({ settings: 'picks = "picks.jsonl"' }));
  await page.locator(".box input").fill("shoe size of Priya Raman");
  await shows(page, ".guess", /This is a guess. It is unsure of .*“shoe”/);
  await shows(page, "h2 .ignored", "shoe");
  await page.locator(".box input").fill("cities in Germany");
  await shows(page, ".output:not([aria-busy]) h2", "Cities");
  assert.equal(await page.locator(".guess").count(), 0);
  await press(page, /other readings?$/);
  const [told] = await Promise.all([
    page.waitForResponse(/api\/pick/),
    page.locator("button.head").last().click(),
  ]);
  assert.deepEqual([told.status(), told.request().postDataJSON().query], [200, "cities in Germany"]);
  await audit(page);
});

test("a suggestion shows its notes, as text", async (t) => {
  const page = await open(t, await serve({ turtle: `${BOOKS} :odd a :Book ; :pages "<b>many</b>" .` }));
  await page.locator(".box input").fill("books with over 200 pages");
  await shows(page, "h2 .ignored", /^1 value of pages cannot be read as a number.*<b>many<\/b>/);
  await audit(page);
});
