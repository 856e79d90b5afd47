// Ways into the page and back, and trying again.
import assert from "node:assert/strict";
import test from "node:test";
import { BOOKS, ontology } from "./graphs.js";
import { answers, open, press, serve, shows, site } from "./harness.js";

const books = await serve({ turtle: BOOKS, settings: '[page]\ntitle = "Books & <more>"' });
const zoo = await serve({ turtle: ontology() });

test("Back returns to a search that was typed without Enter, and not to each letter", async (t) => {
  const page = await open(t, books);
  const type = async (/** @type {string} */ words, /** @type {number} */ seconds) => {
    await page.evaluate(`Date.now = () => ${1000 * seconds}; 0`);
    await page.locator(".box input").fill(words);
    await page.waitForURL(`${books}#${new URLSearchParams({ q: words })}`);
  };
  await type("tow", 0);
  await type("towns", 1);
  await type("books", 2);
  await type("books by Ann Ward", 60);
  for (const hash of ["#q=books", "#q=towns", ""]) {
    await page.goBack();
    assert.equal(new URL(page.url()).hash, hash);
  }
});

test("Back does not reopen cards that were closed", async (t) => {
  const page = await open(t, `${books}#q=towns`);
  await page.locator(".box input").fill("writers");
  await press(page, "Guy de Maupassant");
  await page.locator("dialog").getByRole("button", { name: "Paris" }).click();
  await shows(page, "dialog h2", "Paris");
  await press(page, "Close");
  await page.waitForURL(`${books}#q=writers`);
  await page.goBack();
  await shows(page, "h2 .sentence", "Towns");
  assert.ok(await page.locator("dialog").isHidden());
});

test("closing a card that a link opened stays on the page", async (t) => {
  const page = await open(t, `${books}#q=towns&card=http://example.org/ann`);
  await page.locator("dialog").getByRole("button", { name: "Bath" }).click();
  await shows(page, "dialog h2", "Bath");
  await press(page, "Close");
  await page.waitForURL(`${books}#q=towns`);
  await answers(page, 3);
});

test("Back finds a tree as it was left", async (t) => {
  const page = await open(t, zoo);
  await press(page, "What is below Bird");
  await shows(page, ".tree", "Swan");
  await page.locator(".box input").fill("fish");
  await shows(page, "h2 .sentence", "Fish");
  await page.goBack();
  await page.locator(".summary").getByRole("button", { name: "Swan" }).waitFor();
});

test("Enter tries a failed search again, and a button a failed card", async (t) => {
  const page = await open(t, books);
  await page.route(/api\/(?:search|card)/, (route) => route.abort());
  await page.locator(".box input").fill("writers");
  await shows(page, "[role=alert]", "could not be reached");
  await page.unrouteAll();
  await page.keyboard.press("Enter");
  await answers(page, 3);
  await page.route(/api\/card/, (route) => route.abort(), { times: 1 });
  await press(page, "Ann Ward");
  await press(page, "Try again");
  await shows(page, "dialog h2", "Ann Ward");
});

test("a portal's own form leads to a search", async (t) => {
  const form = `<form action="${books}"><input name="q"><input type="hidden" name="lang" value="de"></form>`;
  const page = await open(t, (await site("text/html", form)).origin);
  await page.locator("[name=q]").fill("books by Ann Ward");
  await page.keyboard.press("Enter");
  await shows(page, "h2 .count", "10 Antworten");
  assert.equal(page.url(), `${books}?lang=de#q=books+by+Ann+Ward`);
});

test("the OpenSearch description leads to a search", async (t) => {
  const page = await open(t, books);
  const address = new URL(`${await page.locator("link[rel=search]").getAttribute("href")}`, books);
  const [name, template] = await (
    await open(t, "about:blank")
  ).evaluate(
    (xml) => {
      const description = new DOMParser().parseFromString(xml, "text/xml");
      return [
        description.querySelector("ShortName")?.textContent,
        description.querySelector("Url")?.getAttribute("template"),
      ];
    },
    await (await fetch(address)).text(),
  );
  assert.equal(name, "Books & <more>");
  await page.goto(`${template}`.replace("{searchTerms}", "towns"));
  await answers(page, 3);
});

test("all values of a fact come under the entity's name", async (t) => {
  const page = await open(
    t,
    `${await serve({ turtle: BOOKS.replace(/:author :\w+/g, ":author :ann") })}#card:http://example.org/ann`,
  );
  await press(page, "All 30…");
  await answers(page, 30);
  assert.equal(await page.locator(".box input").inputValue(), "Ann Ward");
});

test("a tree and a card list everything below a term", async (t) => {
  const page = await open(t, zoo);
  await press(page, "Everything below Animal");
  await answers(page, 6);
  await shows(page, "td", "Wren");
  await page.goto(`${zoo}#card:http://example.org/Bird`);
  await page.locator("dialog").getByRole("button", { name: "Everything below Bird" }).click();
  await answers(page, 3);
  assert.equal(await page.locator(".box input").inputValue(), "Bird");
});

test("examples are in the page's language", async (t) => {
  const page = await open(t, `${books}?lang=de`);
  await shows(page, ".examples button", /wie viele/i);
});
