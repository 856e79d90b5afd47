// What the page says is what the query does.
import assert from "node:assert/strict";
import test from "node:test";
import { BOOKS, SPANS, museum, ontology } from "./graphs.js";
import { answers, audit, downloaded, listen, open, press, run, serve, shows } from "./harness.js";

const books = await serve({ turtle: BOOKS });
const zoo = await serve({ turtle: ontology() });
const spans = await serve({ turtle: SPANS });

test("after edited SPARQL, the heading, count, facets, download and event are its own", async (t) => {
  const page = await open(t, `${books}#q=books`);
  await shows(page, ".refine button", "Ann Ward 10");
  const [heard, sparql] = [await listen(page), "SELECT ?town { ?town a <http://example.org/Town> }"];
  await run(page, sparql);
  await shows(page, "td", "Bath");
  assert.equal(await page.locator("h2.head").textContent(), "Answers to your SPARQL 3 rows ");
  assert.match(`${await page.locator(".refine").textContent()}`, /^Edited SPARQL has no facets/);
  assert.equal(JSON.parse(await downloaded(page, "JSON")).results.bindings.length, 3);
  assert.deepEqual([(await heard()).sparql, (await heard()).count.value], [sparql, 3]);
});

test("after a breadcrumb, they are those of the branch that is shown", async (t) => {
  const page = await open(t, `${zoo}#q=subclasses+of+bird`);
  await shows(page, ".answers .tree", "Swan");
  const heard = await listen(page);
  await page.locator(".answers .breadcrumbs").getByRole("button", { name: "Animal" }).click();
  await shows(page, ".answers .tree", "Mammal");
  await shows(page, "h2 .sentence", "Animal");
  const csv = await downloaded(page, "CSV");
  assert.match(csv, /Mammal/);
  await answers(page, csv.trim().split("\n").length - 1);
  assert.match((await heard()).sparql, /Animal/);
  await press(page, "Count them");
  await shows(page, "h2 .sentence", /number.*Animal/);
  await page.goto(`${zoo}#q=subclasses+of+bird&root=http://example.org/Animal`);
  await shows(page, ".answers .tree", "Mammal");
});

for (const [cause, doubt, start] of /** @type {const} */ ([
  ["a word is left out", { confidence: 0.9, ignored: ["stolen"] }, "It is unsure of “stolen”. "],
  ["a word matches loosely", { confidence: 0.9, doubtful: ["books"] }, "It is unsure of “books”. "],
  ["the reading is a guess", { confidence: 0.4 }, ""],
])) {
  test(`no figure is large and bare if ${cause}`, async (t) => {
    const page = await open(t, `${books}#q=how+many+towns`);
    await shows(page, ".figure", "3");
    await page.route(/api\/search/, async (route) => {
      const json = await (await route.fetch()).json();
      Object.assign(json.suggestions[0], doubt);
      await route.fulfill({ json });
    });
    await page.locator(".box input").fill("how many books");
    await shows(page, ".figures", /30$/);
    await shows(page, ".answers .notice", new RegExp(`^${start}This .* may not be what you asked`));
    assert.equal(await page.locator(".figure").count(), 0);
  });
}

test("a timeline gives a span as its years, and a whole year as that year", async (t) => {
  const page = await open(t, `${spans}#q=tapestries`);
  await shows(page, ".timeline", "Hunt 0");
  assert.deepEqual(await page.locator(".when").allTextContents(), ["1790", "1800–1899", "1850–1859", "1902"]);
  await audit(page);
});

test("a start and an end make bars as long as the spans", async (t) => {
  const page = await open(t, `${spans}#q=start+date+and+end+date+of+reigns`);
  await shows(page, ".timeline", /Jun 5, 1701 – Jun 5, 1741/);
  const widths = await page
    .locator(".span span")
    .evaluateAll((bars) => bars.map((bar) => bar.getBoundingClientRect().width));
  assert.deepEqual(
    widths.map((width) => Math.round(width / widths[1])),
    [4, 1, 2, 3],
  );
});

test("figures by year, decade and century are a chart in order", async (t) => {
  const page = await open(t, `${await serve({ turtle: museum() })}#q=number+of+exhibitions+per+year`);
  await page.locator(".lines circle").first().waitFor();
  assert.deepEqual(await page.locator("td.of-date").allTextContents(), ["2011", "2014", "2017", "2020"]);
  const heights = `${await page.locator(".lines polyline").getAttribute("points")}`
    .split(" ")
    .map((point) => point.split(",")[1]);
  assert.equal(new Set(heights).size, 2, "the years between count nothing");
  for (const [part, periods] of /** @type {const} */ ([
    ["decade", ["1740–1749", "1750–1759", "1770–1779", "1800–1809"]],
    ["century", ["1700–1799", "1800–1899"]],
  ])) {
    await page.goto(`${spans}#q=number+of+reigns+per+${part}+of+end+date`);
    await shows(page, ".bars", periods[0]);
    assert.deepEqual(await page.locator(".bars td:first-child").allTextContents(), periods);
  }
});

test("a plan's single figure is shown as a figure", async (t) => {
  const routes = [[], [{ path: { steps: ["http://example.org/pages"] }, node: { constraints: [] } }]];
  const stages = [
    { columns: [{ value: 0 }, { figure: ["sum", 1] }] },
    { columns: [{ figure: ["median", 1] }] },
  ];
  const pattern = { constraints: [{ type: "class", iri: "http://example.org/Book" }] };
  const refined = JSON.stringify([{ graph: { pattern, output: { plan: { routes, stages } } } }]);
  const page = await open(t, `${books}#${new URLSearchParams({ q: "books", refined })}`);
  await shows(page, ".figure", /^150$/);
});

test("a query with no variable, and one with a variable outside its groups, get a plain message", async (t) => {
  const page = await open(t, `${books}#q=towns`);
  await run(page, "SELECT * {}");
  await shows(page, ".answers .notice", "selects no variable");
  await run(page, "SELECT ?s (COUNT(?o) AS ?n) { ?s ?p ?o } GROUP BY ?p");
  await shows(page, ".sparql [role=alert]", "GROUP BY");
});

test("if only the first rows could be had, the page says so", async (t) => {
  const page = await open(t, books);
  await page.route(/api\/refine/, (route) => route.abort(), { times: 1 });
  await page.locator(".box input").fill("books");
  await shows(page, ".answers .notice", "only the first rows");
  await press(page, "Try again");
  await shows(page, ".pager", "of 30 rows");
});
