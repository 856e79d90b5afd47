// Each sort of edit, by clicking.
import assert from "node:assert/strict";
import test from "node:test";
import { BOOKS, museum } from "./graphs.js";
import { answers, facet, open, panel, press, serve, shows } from "./harness.js";

/** @typedef {import("./harness.js").Page} Page */

const books = await serve({ turtle: BOOKS });
/** @type {(page: Page, hasText: string) => Promise<void>} */
async function node(page, hasText) {
  await panel(page, "Drawing");
  await page.locator(".drawing .node", { hasText }).last().click();
}

test("values with counts come first, and no option comes twice", async (t) => {
  const page = await open(t, `${books}#q=books`);
  await shows(page, ".refine button", "Ann Ward 10");
  const options = await page.locator(".refine button:visible").allTextContents();
  assert.deepEqual(options, [...new Set(options)]);
  assert.ok(options.indexOf("Ann Ward 10") < options.indexOf("Count them"));
});

test("a value and a range leave what they promise, and the address keeps it", async (t) => {
  const page = await open(t, `${books}#q=books`);
  await press(page, "Ann Ward 10");
  await answers(page, 10);
  await page.getByRole("spinbutton", { name: "From" }).fill("100");
  await page.getByRole("spinbutton", { name: "To" }).fill("200");
  await press(page, "Apply");
  await answers(page, 4);
  await answers(await open(t, page.url()), 4);
  await page.goBack();
  await answers(page, 10);
  await press(page, "Undo all edits");
  await answers(page, 30);
});

test("a slider spans the numbers, and its thumbs do not cross", async (t) => {
  const page = await open(t, `${books}#q=books`);
  const [from, to] = ["From", "To"].map((name) => page.getByRole("slider", { name }));
  assert.deepEqual(
    [await from.getAttribute("aria-valuetext"), await to.getAttribute("aria-valuetext")],
    ["5", "295"],
  );
  await to.fill("40");
  await from.press("End");
  assert.equal(await from.inputValue(), "40");
  await from.press("Home");
  const most = Number(await page.getByRole("spinbutton", { name: "To" }).inputValue());
  await press(page, "Apply");
  await answers(page, Math.floor((most + 5) / 10));
});

test("a slider spans numbers that are themselves the answers", async (t) => {
  const page = await open(t, `${books}#q=pages+of+books`);
  assert.equal(await page.getByRole("slider", { name: "To" }).getAttribute("aria-valuetext"), "295");
});

test("a slider for dates takes in the whole of its last year", async (t) => {
  const page = await open(t, `${await serve({ turtle: museum() })}#q=exhibitions`);
  const to = page.getByRole("slider", { name: "To" });
  assert.equal(await to.getAttribute("aria-valuetext"), "2020");
  await page.getByRole("textbox", { name: "To" }).fill("2014");
  await press(page, "Apply");
  await answers(page, 2);
});

test("a refinement survives a space, and not a new word", async (t) => {
  const page = await open(t, `${books}#q=books`);
  await press(page, "Ann Ward 10");
  await answers(page, 10);
  await page.locator(".box input").press("End");
  await page.keyboard.type(" ");
  await page.waitForURL(/q=books\+&refined=/);
  await answers(page, 10);
  await page.keyboard.type("pages over 20");
  await answers(page, 28);
});

test("a range without answers is refused, and the query stays", async (t) => {
  const page = await open(t, `${books}#q=books`);
  await page.getByRole("spinbutton", { name: "From" }).fill("9000");
  await press(page, "Apply");
  await shows(page, "[role=alert]", "no answers");
  await answers(page, 30);
});

test("follow, change the focus, and count", async (t) => {
  const page = await open(t, `${books}#q=books`);
  await facet(page, "setting");
  await press(page, "Follow 1");
  await answers(page, 1);
  await page.getByLabel("Part of the query").selectOption({ index: 1 });
  await press(page, "Make this the focus 1");
  await shows(page, ".card .title", "London");
  await press(page, "Count them");
  await shows(page, ".figure", "1");
});

test("negate and remove a constraint", async (t) => {
  const page = await open(t, `${books}#q=books+maupassant`);
  await press(page, "Negate 20");
  await answers(page, 20);
  await panel(page, "Drawing");
  await shows(page, "text.negated", "not author");
  await node(page, "writer");
  await press(page, "Remove 30");
  await answers(page, 30);
});

test("add a column, sort by it, and drop columns", async (t) => {
  const page = await open(t, `${books}#q=books+maupassant`);
  await facet(page, "pages");
  await press(page, "Sort descending");
  await shows(page, "tbody tr:first-child", /Tale 27.*275/);
  await panel(page, "SPARQL");
  assert.match(await page.getByRole("textbox", { name: "SPARQL" }).inputValue(), /OPTIONAL[^]*ORDER BY/);
  await node(page, "writer");
  await press(page, "Drop its column");
  await shows(page, "thead", /^bookpages$/);
  await node(page, "pages");
  await press(page, "Drop the column pages");
  await shows(page, "thead", /^book$/);
});

test("a word takes another meaning", async (t) => {
  const page = await open(t, `${books}#q=books+london`);
  await facet(page, "“london”");
  await press(page, "London (town) 1");
  await answers(page, 1);
  await facet(page, "“london”");
  await press(page, "London (writer) 10");
  await answers(page, 10);
});
