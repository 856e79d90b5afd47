// The SPARQL editor.
import assert from "node:assert/strict";
import test from "node:test";
import { BOOKS } from "./graphs.js";
import { audit, downloaded, open, panel, press, serve, settled, shows, stopClock } from "./harness.js";

const books = await serve({ turtle: BOOKS });
/** @param {import("./harness.js").Page} page */
const area = (page) => page.getByRole("textbox", { name: "SPARQL" });

/** @type {(t: import("node:test").TestContext, sparql: string) => Promise<import("./harness.js").Page>} */
async function editing(t, sparql) {
  const page = await open(t, `${books}#q=towns`);
  await panel(page, "SPARQL");
  await area(page).fill(sparql);
  await settled(page);
  return page;
}

test("SPARQL can be edited, run, copied and sent to YASGUI", async (t) => {
  const page = await open(t, `${books}#q=towns`, {
    permissions: ["clipboard-read", "clipboard-write"],
  });
  await panel(page, "SPARQL");
  const sparql = "SELECT ?w { ?w <http://example.org/home> <http://example.org/bath> } # &=";
  await area(page).fill(sparql);
  await press(page, "Run");
  await shows(page, ".card .title", "Ann Ward");
  // The button says “Copied” only for a moment.
  await stopClock(page);
  await press(page, "Copy");
  await shows(page, "button", "Copied");
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), sparql);
  const link = new URL(`${await page.getByRole("link", { name: "YASGUI" }).getAttribute("href")}`);
  assert.deepEqual([...new URLSearchParams(link.hash.slice(1)).values()], [sparql, `${books}sparql`]);
});

test("prefixes, terms and variables are completed, and a prefix is declared", async (t) => {
  const page = await editing(t, "PREFIX ex: <http://example.org/> SELECT ?name { ?w a ");
  for (const [typed, offered] of [
    ["ex:wri", "ex:Writer"],
    [" ; rdfs", "rdfs:"],
    ["la", "rdfs:label"],
    [" ?n", "?name"],
  ]) {
    await page.keyboard.type(typed);
    await shows(page, "#terms li:first-child", offered);
    if (offered === "?name") await audit(page);
    for (const key of ["ArrowDown", "Enter"]) await page.keyboard.press(key);
  }
  await page.keyboard.type(" }");
  assert.match(
    await area(page).inputValue(),
    /^PREFIX rdfs: <[^]*\{ \?w a ex:Writer ; rdfs:label \?name \}$/,
  );
  await page.keyboard.press("Control+Enter");
  await shows(page, "td", "Ann Ward");
});

test("a syntax error is one line, and is marked in the text", async (t) => {
  const page = await editing(t, "SELECT * {\n  ?s ?p ?o ) \n}");
  await press(page, "Run");
  await shows(page, "[role=alert]", /^Syntax error at line 2, column 12, near “\)”\.$/);
  assert.equal(await page.locator(".fault").textContent(), ")");
  await area(page).fill("SELECT * { ?s nope:name ?o }");
  await press(page, "Run");
  await shows(page, "[role=alert]", "The prefix “nope:” is not declared.");
  await area(page).fill("SELECT * {");
  await press(page, "Run");
  await shows(page, "[role=alert]", "ends too soon");
});

test("DESCRIBE gives Turtle, and ASK a word", async (t) => {
  const page = await editing(t, "DESCRIBE <http://example.org/ann>");
  await press(page, "Run");
  await shows(page, ".turtle", '"Ann Ward"');
  assert.match(await downloaded(page, "TTL"), /"Ann Ward"/);
  await area(page).fill("ASK { ?s ?p 12345 }");
  await press(page, "Run");
  await shows(page, ".figure", "No");
});
