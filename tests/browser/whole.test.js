// Order, filter, pages and charts are those of the whole answer, however little of it one reply holds.
import assert from "node:assert/strict";
import test from "node:test";
import { towns } from "./graphs.js";
import { open, press, run, serve, shows } from "./harness.js";

const many = await serve({ turtle: towns() });
const FIRST = "tbody tr:first-child";

test("a chart begins with the largest of all, and keeps its scale from page to page", async (t) => {
  const page = await open(t, `${many}#q=population+of+towns&view=bars`);
  await shows(page, `.bars ${FIRST}`, /Zürich.*900,000/);
  await press(page, "Next");
  await shows(page, `.bars ${FIRST}`, "Ham 1175");
  assert.match(`${await page.locator(".length div").first().getAttribute("style")}`, /width: 0\.24/);
});

test("a table is sorted, filtered and paged to its last row", async (t) => {
  const page = await open(t, `${many}#q=population+of+towns&view=table`);
  await shows(page, ".pager", "1–25 of 1202 rows");
  await press(page, "population");
  await shows(page, FIRST, "Zwolle");
  await page.goto(`${page.url()}&page=999`);
  await shows(page, ".pager", "1201–1202 of 1202 rows");
  await shows(page, "tbody tr:last-child", "Zürich");
  await page.getByLabel("Filter these answers").fill("zurich");
  await shows(page, ".pager", /^1 row$/);
  await shows(page, FIRST, "Zürich");
  await page.getByLabel("Filter these answers").fill("nowhere");
  await shows(page, ".empty", "No answer has these words.");
});

test("a slider reaches the largest of all", async (t) => {
  const page = await open(t, `${many}#q=towns`);
  assert.equal(
    await page.getByRole("slider", { name: "population: To" }).getAttribute("aria-valuetext"),
    "900,000",
  );
  await page.goto(`${many}#q=population+of+towns`);
  await shows(page, "h2 .sentence", /population/i);
  assert.equal(
    await page.getByRole("slider", { name: "population: To" }).getAttribute("aria-valuetext"),
    "900,000",
  );
});

test("a map has every answer", async (t) => {
  const page = await open(t, `${many}#q=towns`);
  await page.locator(".place").first().waitFor();
  assert.equal(await page.locator(".place").count(), 1202);
});

test("a page is full even if the server sends fewer rows at a time", async (t) => {
  const page = await open(t, `${await serve({ turtle: towns(40), limits: "rows = 10" })}#q=towns`);
  await shows(page, ".pager", "1–25 of 42 rows");
  assert.equal(new Set(await page.locator("tbody tr").allTextContents()).size, 25);
  await page.locator(".place").first().waitFor();
  assert.equal(await page.locator(".place").count(), 42);
});

test("a chart keeps the order of a ranking", async (t) => {
  const page = await open(t, `${many}#q=ten+towns+with+the+lowest+population&view=table`);
  await shows(page, FIRST, "Zwolle");
  await press(page, "Chart");
  await shows(page, `.bars ${FIRST}`, "Zwolle");
});

test("edited SPARQL keeps its order in a chart, and all its rows are sorted and filtered", async (t) => {
  const page = await open(t, `${many}#q=zwolle`);
  await run(page, "SELECT ?town ?size { ?town <http://example.org/population> ?size } ORDER BY ?size");
  await shows(page, `.bars ${FIRST}`, "Zwolle");
  await shows(page, ".pager", "of 1202 rows");
  await page.getByLabel("Filter these answers").fill("zurich");
  await shows(page, `.bars ${FIRST}`, "Zürich");
});

test("a page that fails can be tried again", async (t) => {
  const page = await open(t, `${many}#q=population+of+towns&view=table`);
  await shows(page, ".pager", "1–25");
  await page.route(/api\/refine/, (route) =>
    route.request().postDataJSON().offset ? route.abort() : route.fallback(),
  );
  await press(page, "Next");
  await shows(page, "[role=alert]", "could not be reached");
  await page.unrouteAll();
  await press(page, "Try again");
  await shows(page, ".pager", "26–50");
});
