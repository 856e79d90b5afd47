// Each sort of edit, by clicking.
import assert from "node:assert/strict";
import test from "node:test";
import { BOOKS, open, press, serve, shows } from "./harness.js";

/** @typedef {import("./harness.js").Page} Page */

const books = await serve({ turtle: BOOKS });
/** @type {(page: Page, hasText: string) => Promise<void>} */
const node = (page, hasText) => page.locator(".query .node", { hasText }).first().click();
/** @type {(page: Page, name: string) => Promise<void>} */
const property = (page, name) => page.locator("summary", { hasText: name }).first().click();
/** @type {(page: Page, count: number) => Promise<void>} */
const answers = (page, count) =>
  shows(page, "[aria-expanded=true] .count", new RegExp(`^ ${count} answers? $`));

test("a value and a range leave what they promise, and the address keeps it", async (t) => {
  const page = await open(t, `${books}#q=books&open=1`);
  await property(page, "author");
  await press(page, "Ann Ward 10");
  await answers(page, 10);
  await property(page, "pages");
  await page.getByLabel("From", { exact: true }).fill("100");
  await page.getByLabel("To", { exact: true }).fill("200");
  await press(page, "Apply");
  await answers(page, 4);
  await answers(await open(t, page.url()), 4);
  await page.goBack();
  await answers(page, 10);
  await press(page, "Undo all edits");
  await answers(page, 30);
});

test("a range without answers is refused, and the query stays", async (t) => {
  const page = await open(t, `${books}#q=books&open=1`);
  await property(page, "pages");
  await page.getByLabel("From", { exact: true }).fill("9000");
  await press(page, "Apply");
  await shows(page, "[role=alert]", "no answers");
  await answers(page, 30);
});

test("follow, change the focus, and count", async (t) => {
  const page = await open(t, `${books}#q=books&open=1`);
  await property(page, "setting");
  await press(page, "Follow 1");
  await answers(page, 1);
  await page.locator(".query .node").last().click();
  await press(page, "Make this the focus 1");
  await shows(page, "td:first-child", "London");
  await press(page, "Count them");
  await shows(page, ".count.figure", "1");
});

test("negate and remove a constraint", async (t) => {
  const page = await open(t, `${books}#q=books+maupassant&open=1`);
  await press(page, "Negate 20");
  await answers(page, 20);
  await shows(page, "text.negated", "not author");
  await node(page, "writer");
  await press(page, "Remove 30");
  await answers(page, 30);
});

test("add a column, sort by it, and drop columns", async (t) => {
  const page = await open(t, `${books}#q=books+maupassant&open=1`);
  await property(page, "pages");
  await press(page, "Sort descending");
  await shows(page, "tbody tr:first-child", /Tale 27.*275/);
  assert.match(await page.getByLabel("SPARQL").inputValue(), /OPTIONAL[^]*ORDER BY/);
  await node(page, "writer");
  await press(page, "Drop its column");
  await shows(page, "thead", /^bookpages$/);
  await node(page, "pages");
  await press(page, "Drop the column pages");
  await shows(page, "thead", /^book$/);
});

test("a word takes another meaning", async (t) => {
  const page = await open(t, `${books}#q=books+london&open=1`);
  await press(page, /^london →/);
  await press(page, "London (town) 1");
  await answers(page, 1);
  await press(page, /^london →/);
  await press(page, "London (writer) 10");
  await answers(page, 10);
});
