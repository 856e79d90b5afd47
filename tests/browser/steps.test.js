// Follow-ups, and the promise that no step loses the work of another.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import { BOOKS } from "./graphs.js";
import { answers, audit, facet, follow, open, panel, press, run, serve, shows, site } from "./harness.js";

const books = await serve({ turtle: BOOKS });
/** @param {import("./harness.js").Page} page */
const steps = (page) => page.locator(".trail li > span").allTextContents();
/** @param {import("./harness.js").Page} page */
const editor = (page) => page.getByRole("textbox", { name: "SPARQL" });

test("follow-ups build on each other, any one can be undone, and the address keeps them", async (t) => {
  const page = await open(t, `${books}#q=books`);
  await follow(page, "only those by Ann Ward");
  await answers(page, 10);
  await follow(page, "with over 200 pages");
  await answers(page, 3);
  await follow(page, "how many?");
  await shows(page, ".figures", /3$/);
  assert.deepEqual(await steps(page), [
    "books",
    "only those by Ann Ward",
    "with over 200 pages",
    "how many?",
  ]);
  await audit(page);
  await shows(await open(t, page.url()), ".figures", /3$/);
  await press(page, "Undo “only those by Ann Ward”");
  await shows(page, ".figures", /10$/);
  await page.goBack();
  await shows(page, ".figures", /3$/);
});

test("a follow-up builds on a facet, and a new subject starts afresh", async (t) => {
  const page = await open(t, `${books}#q=books`);
  await press(page, "Ann Ward 10");
  await answers(page, 10);
  await follow(page, "with over 200 pages");
  await answers(page, 3);
  await follow(page, "list all towns");
  await shows(page, "h2 .sentence", /^Towns$/);
  assert.equal(await page.locator(".box input").inputValue(), "list all towns");
  assert.ok(await page.locator(".trail").isHidden());
  await page.goBack();
  await shows(page, ".trail", "with over 200 pages");
});

test("a follow-up has its own doubts and other readings", async (t) => {
  const page = await open(t, `${books}#q=books`);
  await page.route(/api\/search/, async (route) => {
    const json = await (await route.fetch()).json();
    if (route.request().method() === "POST") json.suggestions[0].confidence = 0.2;
    await route.fulfill({ json });
  });
  await follow(page, "only those with London");
  await shows(page, ".guess", "This is a guess.");
  const rival = page.locator(".guess button").first();
  const sentence = `${await rival.textContent()}`;
  await rival.click();
  await page.locator(".guess").waitFor({ state: "detached" });
  await page.locator("h2.head").getByText(sentence, { exact: true }).waitFor();
  await shows(await open(t, page.url()), "h2 .sentence", sentence);
});

test("a question's choices open their readings, and show which is open", async (t) => {
  const mills = await serve({
    turtle: readFileSync(new URL("../rules/namesakes.ttl", import.meta.url), "utf8"),
  });
  const page = await open(t, `${mills}#q=mills+Sule`);
  await shows(page, ".question span", /^Sule: the \w+, or the \w+\?$/);
  for (const [label, count] of /** @type {const} */ ([
    ["the river", 2],
    ["the town", 3],
  ])) {
    await press(page, label);
    await answers(page, count);
    assert.deepEqual(await page.locator(".question [aria-pressed=true]").allTextContents(), [label]);
  }
  await audit(page);
});

test("a follow-up has its own question, whose text stays text", async (t) => {
  const page = await open(t, `${books}#q=books`);
  await answers(page, 30);
  const choices = [1, 2].map((rank) => ({ label: `<b>${rank}</b>`, rank }));
  const question = { text: "<i>London</i>?", words: "London", choices };
  let second = "";
  await page.route(/api\/search/, async (route) => {
    const json = await (await route.fetch()).json();
    second = json.suggestions[1].description;
    await route.fulfill({ json: { ...json, question } });
  });
  await follow(page, "only those with London");
  await shows(page, ".question span", question.text);
  await press(page, "<b>2</b>");
  await shows(page, ".question [aria-pressed=true]", "<b>2</b>");
  await page.locator("h2.head").getByText(second, { exact: true }).waitFor();
  assert.deepEqual(await steps(page), ["books", "only those with London"]);
});

test("a follow-up that finds nothing says so, and keeps its words and the query", async (t) => {
  const page = await open(t, `${books}#q=books`);
  await page.route(/api\/search/, (route) =>
    route.request().method() === "POST" ? route.fulfill({ json: { suggestions: [] } }) : route.fallback(),
  );
  await follow(page, "zzzqqq");
  await shows(page, "[role=alert]", "Nothing fits");
  await answers(page, 30);
  assert.equal(await page.locator(".follow-up input").inputValue(), "zzzqqq");
});

test("the widget takes follow-ups in its language, and tells of the new query", async (t) => {
  const html = `<!doctype html><script src="${books}widget.js"></script>
    <keysparq-search query="books" lang="de"></keysparq-search><output></output>
    <script>addEventListener("keysparq-query", (e) => document.querySelector("output").value = e.detail.sparql)</script>`;
  const page = await open(t, (await site("text/html", html)).origin);
  await follow(page, "wie viele?");
  await shows(page, "output", "COUNT");
  await shows(page, ".figures", /30$/);
});

test("an earlier edit can be undone, and a later one finds its node again", async (t) => {
  const page = await open(t, `${books}#q=books`);
  await press(page, "Ann Ward 10");
  await answers(page, 10);
  await page.getByRole("spinbutton", { name: "From" }).fill("200");
  await press(page, "Apply");
  await answers(page, 3);
  await page
    .getByRole("group", { name: /^with.*pages|^whose.*pages/ })
    .getByRole("button", { name: "Negate" })
    .click();
  await answers(page, 7);
  await press(page, "Undo “author: Ann Ward”");
  await answers(page, 20);
  await press(page, /^Undo “pages/);
  await answers(page, 30);
  await shows(page, "[role=alert]", /no longer fit.*Negate/);
  await page.goBack();
  await answers(page, 20);
});

test("a refused edit and a failed download leave the way back", async (t) => {
  const page = await open(t, `${books}#q=books`);
  await press(page, "Ann Ward 10");
  await answers(page, 10);
  await page.getByRole("spinbutton", { name: "From" }).fill("9000");
  await press(page, "Apply");
  await shows(page, "[role=alert]", "no answers");
  assert.ok(await page.getByRole("button", { name: "Undo all edits" }).isVisible());
  await page.route(/sparql/, (route) => route.abort());
  await press(page, "Download CSV");
  await shows(page, "[role=alert]", "could not be reached");
  await press(page, "Undo all edits");
  await answers(page, 30);
});

test("a facet does not discard SPARQL that was edited", async (t) => {
  const page = await open(t, `${books}#q=books`);
  await panel(page, "SPARQL");
  await editor(page).fill("ASK { } # mine");
  await press(page, "Ann Ward 10");
  await answers(page, 10);
  assert.match(await editor(page).inputValue(), /:ann/);
  await press(page, "Bring back my edits");
  assert.equal(await editor(page).inputValue(), "ASK { } # mine");
});

test("SPARQL that was run is a step, which Back and a link restore", async (t) => {
  const page = await open(t, `${books}#q=books`);
  await run(page, "ASK { } # mine");
  await shows(page, ".figure", "Yes");
  await shows(await open(t, page.url()), ".figure", "Yes");
  await press(page, "Undo “Edited SPARQL”");
  await answers(page, 30);
  await page.goBack();
  await shows(page, ".figure", "Yes");
  assert.equal(await editor(page).inputValue(), "ASK { } # mine");
});

/** Sets one end of a range on the books by London, and then takes London for the town. @type {(t: import("node:test").TestContext, name: string, limit: string) => Promise<import("./harness.js").Page>} */
async function reread(t, name, limit) {
  const page = await open(t, `${books}#q=books+london`);
  await facet(page, "“london”");
  // This meaning has the count that is shown already, so only new facets tell that it has arrived.
  const before = await page.getByRole("spinbutton", { name }).elementHandle();
  await press(page, "London (writer) 10");
  await before?.waitForElementState("hidden");
  await answers(page, 10);
  await page.getByRole("spinbutton", { name }).fill(limit);
  await press(page, "Apply");
  await shows(page, ".trail", "pages");
  await facet(page, "“london”");
  await press(page, "London (town) 1");
  await answers(page, 1);
  return page;
}

test("another meaning of a word keeps the refinements, or names those that no longer fit", async (t) => {
  await shows(await reread(t, "To", "100"), "h2 .sentence", /at most 100/);
  const page = await reread(t, "From", "100");
  await shows(page, "[role=alert]", /no longer fit.*pages: 100/);
  await page.goBack();
  await answers(page, 7);
});

test("a slider widens the range that is set, and leaves one condition", async (t) => {
  const page = await open(t, `${books}#q=books+with+over+200+pages`);
  await answers(page, 10);
  const from = page.getByRole("slider", { name: "From" });
  assert.equal(await page.getByRole("spinbutton", { name: "From" }).inputValue(), "200");
  await from.press("Home");
  assert.equal(await from.getAttribute("aria-valuetext"), "5");
  await page.getByRole("spinbutton", { name: "From" }).fill("100");
  await press(page, "Apply");
  await answers(page, 20);
  await page.getByRole("spinbutton", { name: "From" }).fill("290");
  await press(page, "Apply");
  await answers(page, 1);
  await page.getByRole("spinbutton", { name: "From" }).fill("50");
  await press(page, "Apply");
  await answers(page, 25);
  assert.deepEqual((await page.locator("h2 .sentence").textContent())?.match(/\d+/g), ["50"]);
});

test("a link from before there were steps still opens its query, and a cut-off one says so", async (t) => {
  const pattern = { constraints: [{ type: "class", iri: "http://example.org/Town" }] };
  const link = `${books}#${new URLSearchParams({ q: "books", refined: JSON.stringify({ graph: { pattern, output: "select" } }) })}`;
  const page = await open(t, link);
  await answers(page, 3);
  await press(page, "Undo “Earlier edits”");
  await answers(page, 30);
  await page.goto(link.slice(0, -20));
  await shows(page, "[role=alert]", /^This link is cut off/);
  await answers(page, 30);
});
