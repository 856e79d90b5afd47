// The widget in other people's pages, the server behind a prefix or a token, and hostile data.
import assert from "node:assert/strict";
import test from "node:test";
import { BOOKS, museum, ontology } from "./graphs.js";
import { answers, downloaded, facet, open, panel, press, serve, shows, site } from "./harness.js";

const books = await serve({ turtle: BOOKS, settings: "path_prefix = '/kg/search'" });

for (const type of ["text/javascript", "module"]) {
  test(`the widget works on another origin, loaded as ${type}`, async (t) => {
    const html = `<!doctype html><script type="${type}" src="${books}widget.js"></script>
      <keysparq-search endpoint="${books}" query="writers" style="--keysparq-accent: rgb(1, 2, 3)"></keysparq-search>
      <style>::part(input) { order: 1 } ::part(suggestion) { order: 2 }</style>
      <output></output><script>addEventListener("keysparq-query", (e) => document.querySelector("output").value = e.detail.sparql)</script>`;
    const page = await open(t, (await site("text/html", html)).origin);
    await shows(page, "output", ":Writer");
    await panel(page, "SPARQL");
    await press(page, "Count them");
    await shows(page, "output", "COUNT");
    assert.equal(
      await page.locator(".primary").evaluate((run) => getComputedStyle(run).backgroundColor),
      "rgb(1, 2, 3)",
    );
    const order = (/** @type {string} */ selector) =>
      page.locator(selector).evaluate((part) => getComputedStyle(part).order);
    assert.deepEqual([await order(".box input"), await order(".detail")], ["1", "2"]);
    assert.equal(new URL(page.url()).hash, "");

    await page.evaluate(`addEventListener("keysparq-state", (event) => (window.heard = event.detail));
      document.querySelector("keysparq-search").state = { q: "books" }`);
    await answers(page, 30);
    await press(page, "Next");
    assert.deepEqual(await page.evaluate("[heard.state.q, heard.state.page, heard.typing]"), [
      "books",
      "2",
      false,
    ]);
    await page.evaluate(`document.querySelector("keysparq-search").lang = "de"`);
    await shows(page, "h2 .count", "30 Antworten");
  });
}

test("the page and the example page work behind a prefix", async (t) => {
  const page = await open(t, books.slice(0, -1));
  await shows(page, ".summary", "3 classes");
  await page.getByRole("link", { name: "Embed" }).click();
  await shows(page, "#snippet", `${books}widget.js`);
  await page.locator(".box input").fill("towns");
  await shows(page, "#chosen", ":Town");
});

test("the page asks for the server's token", async (t) => {
  const page = await open(t, `${await serve({ turtle: BOOKS, settings: "token = 'sesame'" })}#q=towns`);
  await page.getByLabel("Token").fill("sesame");
  await press(page, "Use this token");
  await answers(page, 3);
});

test("the reconciliation manifest leads to candidates, suggestions and cards", async (t) => {
  const json = async (/** @type {string} */ url, /** @type {RequestInit} */ init = {}) =>
    (await fetch(url, init)).json();
  const { view, suggest } = await json(`${books}reconcile`);
  const [type] = (await json(`${suggest.type.service_url}${suggest.type.service_path}?prefix=tow`)).result;
  const queries = JSON.stringify({ q0: { query: "london", type: type.id }, q1: { query: "london" } });
  const { q0, q1 } = await json(`${books}reconcile`, {
    method: "POST",
    body: new URLSearchParams({ queries }),
  });
  assert.deepEqual(q0.result, [
    { id: "http://example.org/london", name: "London", score: 100, match: true, type: [type] },
  ]);
  assert.deepEqual([q1.result.length, q1.result[0].match], [2, false]);
  await shows(await open(t, view.url.replace("{{id}}", q0.result[0].id)), "dialog h2", "London");
});

test("/text2sparql projects only what is asked for", async () => {
  const answer = async (/** @type {string} */ question) => {
    const { query, ...rest } = await (
      await fetch(`${books}text2sparql?${new URLSearchParams({ dataset: "urn:d", question })}`)
    ).json();
    assert.deepEqual(rest, { dataset: "urn:d", question });
    const { head, results } = await (await fetch(`${books}sparql?${new URLSearchParams({ query })}`)).json();
    return [head.vars.length, results.bindings.length];
  };
  assert.deepEqual(await answer("Which books are by Ann Ward?"), [1, 10]);
  assert.equal((await answer("pages and author of books, sorted by name"))[0], 2);
  assert.deepEqual(await answer("zzzqqq"), [1, 0]);
});

test("hostile labels and IRIs stay text", async (t) => {
  const markup = "<img src=x onerror=alert(1)><script>alert(2)</script>";
  const url = await serve({
    turtle: `@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
      :Trap rdfs:label "trap ${markup}" . :note rdfs:label "note ${markup}" .
      <javascript:alert(3)> a :Trap ; rdfs:label "Snare ${markup}" ; :note "\\"} # ${markup}" ; :near :b .
      :b a :Trap ; rdfs:label "=cmd|' /C calc'!A0" ; :note "@SUM(1)", "+1+1", "-2+3", -4 .`,
  });
  assert.match(
    `${(await fetch(url)).headers.get("content-security-policy")}`,
    /^default-src 'none'; script-src 'self';/,
  );
  // The policy is switched off, so that the page's own care is what is tested.
  const page = await open(t, url, { bypassCSP: true });
  const planted = page.locator("main :is(img, script, [href^=javascript])");
  await shows(page, ".summary .list", "<img");
  assert.equal(await planted.count(), 0);
  await page.locator(".box input").fill("sna");
  await shows(page, "[role=option]", "<img");
  assert.equal(await planted.count(), 0);

  await page.goto(`${url}#q=http://example.org/Trap&open=1`);
  await facet(page, "note");
  await press(page, "Add as a column");
  await shows(page, "td", "@SUM(1)");
  const csv = await downloaded(page, "CSV");
  for (const cell of [`"'=cmd`, `"'@SUM(1)"`, `"'+1+1"`, `"'-2+3"`, ",-4\r\n"])
    assert.ok(csv.includes(cell), cell);
  assert.ok((await downloaded(page, "JSON")).includes('"@SUM(1)"'));

  await facet(page, "note");
  await press(page, /^"\} #/);
  await answers(page, 1);
  await panel(page, "SPARQL");
  await press(page, "Run");
  await shows(page, "h2", "Answers to your SPARQL");
  await page.goto(`${url}#card:javascript:alert(3)`);
  await shows(page, "dialog .iri", "javascript:alert(3)");
  assert.equal(await planted.count(), 0);
});

test("hostile labels stay text in every view", async (t) => {
  const markup = " <img src=x onerror=alert(1)>";
  const [art, zoo] = [
    await serve({ turtle: museum(markup), settings: '[page]\npictures = ["*"]' }),
    await serve({ turtle: ontology(markup) }),
  ];
  const page = await open(t, art, { bypassCSP: true });
  for (const [address, selector] of [
    [`${art}#q=paintings`, ".pictures"],
    [`${art}#q=museums`, ".map"],
    [`${art}#q=exhibitions`, ".timeline"],
    [`${art}#q=number+of+paintings+per+painter`, ".bars"],
    [`${art}#q=vera+lind`, ".card"],
    [`${art}#q=vera+paintings&mode=entities`, ".entity"],
    [zoo, ".tree"],
    [zoo, "h1"],
  ]) {
    await page.goto(address);
    await shows(page, selector, "<img src=x");
    assert.equal(await page.locator("[onerror]").count(), 0, address);
  }
});
