// The main paths in Firefox, which Puppeteer drives over WebDriver BiDi.
import assert from "node:assert/strict";
import test, { after } from "node:test";
import { launch } from "puppeteer-core";
import { watchActivity } from "./activity.js";
import { BOOKS, museum, ontology } from "./graphs.js";
import { PICTURE, serve, site } from "./harness.js";

/** @typedef {import("puppeteer-core").Page} Page */

const images = await site("image/svg+xml", PICTURE);
const books = await serve({ turtle: BOOKS });
const zoo = await serve({ turtle: ontology() });
const art = await serve({
  turtle: museum().replaceAll("https://pictures.example", images.origin),
  settings: `[page]\npictures = ["${images.origin}"]\ntiles = "${images.origin}/{z}/{x}/{y}.png"`,
});
const executablePath = process.env.FIREFOX ?? "/usr/bin/firefox-esr";
const browser = await launch({
  browser: "firefox",
  executablePath,
  defaultViewport: { width: 1200, height: 900 },
});
after(() => browser.close());

/** The test fails if the page throws. @type {(t: import("node:test").TestContext, url: string) => Promise<Page>} */
async function open(t, url) {
  const page = await browser.newPage();
  /** @type {unknown[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error));
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.evaluateOnNewDocument(watchActivity);
  await page.goto(url);
  return page;
}

/** Waits until nothing is under way, for a part of the widget that is in use and whose text matches. @type {(page: Page, selector: string, text?: RegExp) => Promise<import("puppeteer-core").ElementHandle>} */
const part = async (page, selector, text = /^/) =>
  /** @type {any} */ (
    await page.waitForFunction(
      (selector, source) =>
        !Object(window).isBusy() &&
        [...(document.querySelector("keysparq-search")?.shadowRoot?.querySelectorAll(selector) ?? [])].find(
          (its) =>
            its.checkVisibility() &&
            !its.closest("[inert]") &&
            new RegExp(source).test(its.textContent ?? ""),
        ),
      { polling: 50 },
      selector,
      text.source,
    )
  );

/** @type {(page: Page, selector: string, text?: RegExp) => Promise<void>} */
const click = async (page, selector, text) => (await part(page, selector, text)).click();

/** @type {(page: Page, selector: string, words: string) => Promise<void>} */
async function enter(page, selector, words) {
  await (await part(page, selector)).type(words);
  await page.keyboard.press("Enter");
}

test("Firefox searches, refines, undoes and goes back", async (t) => {
  const page = await open(t, books);
  await enter(page, ".box input", "books");
  await part(page, "h2 .count", /30 answers/);
  await click(page, ".refine button", /^Ann Ward 10/);
  await part(page, "h2 .count", /10 answers/);
  await part(page, ".slider input");
  await enter(page, ".refine [type=number]", "200");
  await part(page, "h2 .count", /3 answers/);
  await click(page, ".trail li button");
  await part(page, "h2 .count", /10 answers/);
  await page.evaluate("history.back()");
  await part(page, "h2 .count", /3 answers/);
});

test("Firefox takes a follow-up", async (t) => {
  const page = await open(t, `${books}?q=books`);
  await enter(page, ".follow-up input", "how many?");
  await part(page, ".figures", /30$/);
});

test("Firefox sorts, pages, opens and closes a card, and runs edited SPARQL", async (t) => {
  const page = await open(t, `${books}#q=books+pages+over+20`);
  await click(page, "th button", /pages/);
  await click(page, ".pager button", /Next/);
  await click(page, "tbody tr:first-child button", /Tale 27/);
  await part(page, "dialog h2", /Tale 27/);
  await page.keyboard.press("Escape");
  await page.waitForFunction(() => !location.hash.includes("card"));
  await click(page, ".disclosure", /SPARQL/);
  await (await part(page, "textarea")).evaluate((area) => Object(area).select());
  await page.keyboard.type("ASK { }");
  await click(page, "button", /^Run$/);
  await part(page, ".figure", /Yes/);
});

test("Firefox draws each view", async (t) => {
  for (const [address, selector] of [
    [`${art}#q=paintings`, ".pictures img"],
    [`${art}#q=museums`, ".map:has(image) .place"],
    [`${art}#q=exhibitions`, ".timeline li"],
    [`${art}#q=number+of+paintings+per+painter`, ".length div"],
    [`${art}#q=number+of+paintings+per+year`, ".lines circle"],
    [`${zoo}#q=subclasses+of+bird`, ".tree ul li"],
    [books, ".summary .node"],
  ]) {
    const page = await open(t, address);
    assert.ok((await (await part(page, selector)).boundingBox())?.width, address);
  }
});

test("Firefox runs the widget on another origin", async (t) => {
  const html = `<!doctype html><script src="${books}widget.js"></script><keysparq-search query="towns"></keysparq-search>`;
  await part(await open(t, (await site("text/html", html)).origin), "td", /Bath/);
});
