// What an operator sets, and the languages.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import test from "node:test";
import { BOOKS } from "./graphs.js";
import { PICTURE, answers, audit, file, open, serve, shows, site } from "./harness.js";

const folder = new URL("../../templates/web/", import.meta.url);
/** @param {string} name */
const read = (name) => readFileSync(new URL(name, folder), "utf8");
const portal = await serve({
  turtle: BOOKS,
  settings: `[page]
    title = "Town library"
    logo = "${file("logo.svg", PICTURE)}"
    colour = "#ffd400"
    examples = ["books by Ann Ward"]
    tabs = ["search", "entities"]
    sparql = false`,
});

for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
  test(`a portal has its title, logo, colour, examples and tabs, and no SPARQL, ${colorScheme}`, async (t) => {
    const page = await open(t, portal, { colorScheme });
    await shows(page, "h1", "Town library");
    const widthOf = (/** @type {HTMLImageElement} */ logo) => logo.decode().then(() => logo.naturalWidth);
    assert.equal(await page.locator("h1 img").evaluate(widthOf), 40);
    await page.locator(".examples button").click();
    await answers(page, 10);
    assert.equal(await page.title(), "books by Ann Ward · Town library");
    assert.deepEqual(await page.getByLabel("Sort of result").getByRole("button").allTextContents(), [
      "Search",
      "Entities",
    ]);
    assert.equal(await page.getByRole("button", { name: "SPARQL" }).count(), 0);
    // The hue of that yellow, at a lightness that the audit accepts for text.
    assert.match(
      await page
        .locator("td button")
        .first()
        .evaluate((link) => getComputedStyle(link).color),
      /^oklch\(\S+ \S+ 9\d/,
    );
    await audit(page);
  });
}

test("the page and its sentences come in the browser's language, or in a chosen one", async (t) => {
  const page = await open(t, `${portal}#q=books+pages+over+20`, { locale: "fr-CA" });
  await shows(page, "h2", /avec.*28 réponses/);
  for (const [language, text] of /** @type {const} */ ([
    ["de", /mit.*28 Antworten/],
    ["es", /con.*28 respuestas/],
    ["it", /28 risposte/],
    ["nl", /28 antwoorden/],
    ["pt", /28 respostas/],
    ["ru", /[а-я].*28 ответов/],
    ["en", /28 answers/],
  ])) {
    await page.locator("header select").selectOption(language);
    await shows(page, "h2", text);
    assert.equal(await page.locator("html").getAttribute("lang"), language);
  }
});

test("a language that the config adds is chosen like the others, and has its own plurals", async (t) => {
  const words = { "{n} answers": { few: "{n} odpowiedzi (few)", other: "{n} odpowiedzi" } };
  const polish = await serve({
    turtle: BOOKS,
    settings: `[languages.pl]\npage = "${file("pl.json", JSON.stringify(words))}"`,
  });
  const query = "books by Ann Ward with over 200 pages";
  const page = await open(t, `${polish}#q=${query}`);
  await answers(page, 3);
  await page.locator("header select").selectOption({ label: "Polski" });
  await shows(page, "h2", "3 odpowiedzi (few)");
  assert.equal(await page.locator("html").getAttribute("lang"), "pl");
  await shows(await open(t, `${polish}#q=${query}`, { locale: "pl-PL" }), "h2", "3 odpowiedzi (few)");
  // The words come from the widget's endpoint, wherever its script is from.
  const html = `<!doctype html><script src="${portal}widget.js"></script>
    <keysparq-search endpoint="${polish}" query="${query}" lang="pl"></keysparq-search>`;
  await shows(await open(t, (await site("text/html", html)).origin), "h2", "3 odpowiedzi (few)");
});

test("each language has all of the page's words, with their blanks, and no others", () => {
  const code = readdirSync(folder)
    .filter((name) => /^(?!vendor).*\.js$/.test(name))
    .map(read)
    .join("");
  const said = [...code.matchAll(/(?:say|phrase|new Refusal)\(\s*"([^"]+)"/g)].map(([, text]) => text);
  const blanks = (/** @type {string} */ text) => text.match(/\{\w+\}/g)?.sort();
  for (const language of ["en", "de", "es", "fr", "it", "nl", "pt", "ru"]) {
    const words = JSON.parse(read(`words-${language}.json`));
    // English needs only its plurals.
    assert.deepEqual(
      new Set([...Object.keys(words), ...(language === "en" ? said : [])]),
      new Set(said),
      language,
    );
    for (const [text, forms] of Object.entries(words))
      for (const form of typeof forms === "string" ? [forms] : [forms.other, ...Object.values(forms)])
        assert.deepEqual(blanks(form), blanks(text), `${language}: ${text}`);
  }
});

test("the binary serves every file of the page as it is in the source", async () => {
  for (const name of readdirSync(folder).filter((name) => !name.endsWith(".d.ts")))
    assert.ok((await (await fetch(`${portal}assets/${name}`)).text()) === read(name), name);
});
