// The view follows the answers, and values read well.
import assert from "node:assert/strict";
import test from "node:test";
import { EVENTS, museum, ontology } from "./graphs.js";
import { audit, foreign, open, press, serve, settled, shows } from "./harness.js";

const ALLOWED = `[page]
  pictures = ["https://pictures.example"]
  tiles = "https://tiles.example/{z}/{x}/{y}.png"
  attribution = "Tiles by Example"`;
const plain = await serve({ turtle: museum() });
const rich = await serve({ turtle: museum(), settings: ALLOWED });
const zoo = await serve({ turtle: ontology() });

for (const [colorScheme, width] of /** @type {const} */ ([
  ["light", 1200],
  ["dark", 360],
])) {
  test(`each view is chosen unasked and is accessible, ${colorScheme} and ${width} pixels wide`, async (t) => {
    const page = await open(t, rich, { colorScheme, viewport: { width, height: 800 } });
    for (const [address, selector, n] of /** @type {const} */ ([
      [`${rich}#q=paintings`, ".pictures img", 12],
      [`${rich}#q=museums`, ".place.Point", 3],
      [`${rich}#q=parks`, ".place.Polygon", 2],
      [`${rich}#q=exhibitions`, ".timeline li", 4],
      [`${rich}#q=number+of+paintings+per+painter`, ".length div", 2],
      [`${rich}#q=number+of+paintings+per+year`, ".lines circle", 5],
      [`${rich}#q=how+many+paintings`, ".figure", 1],
      [`${rich}#q=vera+lind`, ".answers .card .title", 1],
      [`${zoo}#q=subclasses+of+bird`, ".answers .tree ul li", 3],
    ])) {
      await page.goto(address);
      await settled(page);
      await page.locator(selector).first().waitFor({ state: "attached" });
      assert.equal(await page.locator(selector).count(), n, address);
      assert.equal(await page.getByRole("button", { name: "Table", exact: true }).count(), 1, address);
      await audit(page);
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), address);
    }
  });
}

test("nothing comes from another origin unless the settings allow it, and the map needs no tiles", async (t) => {
  const page = await open(t, `${plain}#q=paintings`, { bypassCSP: true });
  await press(page, "Study 1");
  await shows(page, "dialog a", "pictures.example/1.png");
  await page.goto(`${plain}#q=museums`);
  await shows(page, ".names", "Hall 1");
  assert.ok(`${await page.locator(".land").getAttribute("d")}`.length > 1000);
  assert.equal(foreign.get(page), undefined);

  await Promise.all([
    page.waitForResponse(/tiles\.example\/\d+\/\d+\/\d+\.png/),
    page.goto(`${rich}#q=museums`),
  ]);
  await shows(page, ".attribution", "Tiles by Example");
  await Promise.all([page.waitForResponse(/pictures\.example/), page.goto(`${rich}#q=paintings`)]);
  assert.deepEqual(
    new Set(foreign.get(page)?.map((url) => new URL(url).host)),
    new Set(["tiles.example", "pictures.example"]),
  );
});

test("the map has north at the top, moves by keyboard, and opens a card", async (t) => {
  const page = await open(t, `${plain}#q=museums`);
  const [south, north] = ["Hall 0", "Hall 2"].map((hasText) => page.locator(".place", { hasText }));
  const where = async (/** @type {typeof south} */ mark) => (await mark.boundingBox()) ?? assert.fail();
  const [a, b] = [await where(south), await where(north)];
  assert.ok(a.x < b.x && a.y > b.y);
  await page.locator(".map svg").press("ArrowRight");
  assert.equal(Math.round(b.x - (await where(north)).x), 80);
  await north.click();
  await shows(page, "dialog h2", "Hall 2");
});

test("bars are as long as their figures, and a timeline is in order", async (t) => {
  const page = await open(t, `${plain}#q=number+of+paintings+per+painter`);
  const length = async (/** @type {string} */ hasText) =>
    Number((await page.locator("tr", { hasText }).locator(".length div").boundingBox())?.width);
  assert.equal(Math.round((10 * (await length("Vera"))) / (await length("Omar"))), 30);
  await page.goto(`${plain}#q=exhibitions`);
  await shows(page, ".timeline", /May 17, 2011.*2014.*2017.*2020/);
});

test("back and a shared link keep the view", async (t) => {
  const page = await open(t, `${rich}#q=paintings`);
  await press(page, "Timeline");
  await shows(await open(t, page.url()), ".timeline", "Study 0");
  await press(page, "Table");
  await shows(page, "td", "Study 0");
  await page.goBack();
  await shows(page, ".timeline", "Study 0");
});

test("an ontology opens on its tree, and breadcrumbs lead up", async (t) => {
  const page = await open(t, zoo);
  await shows(page, "h1", "Zoo ontology");
  await press(page, "What is below Bird");
  await press(page, "Swan");
  await shows(page, "dialog .breadcrumbs", /Animal.*Bird/);
  await page.goto(`${zoo}#q=subclasses+of+bird`);
  await page.locator(".answers .breadcrumbs").getByRole("button", { name: "Animal" }).click();
  await shows(page, ".answers .tree", "Mammal");
});

test("a card follows shortcuts, and begins with who and when", async (t) => {
  const page = await open(t, `${await serve({ turtle: EVENTS })}#card:http://example.org/w1`);
  await shows(page, "dialog h2", "Vase 1");
  const firsts = (await page.locator("dialog dd").allTextContents()).slice(0, 2);
  assert.deepEqual(firsts, ["Potter 1", "Jun 5, 1801"]);
});

test("a card keeps the order of the facts that the model chose", async (t) => {
  const page = await open(t, plain);
  const chosen = ["depiction", "painter"];
  await page.route(/api\/card/, async (route) => {
    /** @type {Card} */
    const json = await (await route.fetch()).json();
    const place = (/** @type {Fact} */ { label }) => [...chosen, label].indexOf(label);
    await route.fulfill({ json: { ...json, facts: json.facts.toSorted((a, b) => place(a) - place(b)) } });
  });
  await page.goto(`${plain}#card:http://example.org/p1`);
  await shows(page, "dialog h2", "Study 1");
  assert.deepEqual((await page.locator("dialog dt").allTextContents()).slice(0, 3), [...chosen, "created"]);
});

test("markup is plain text, long text is folded, and a web page is a link", async (t) => {
  const page = await open(t, `${plain}#q=vera+lind`);
  await shows(page, ".card", "She painted light & water.");
  assert.doesNotMatch(`${await page.locator(".card").textContent()}`, /The end/);
  await page.locator(".fold").click();
  await shows(page, ".card", "The end.");
  assert.equal(
    await page.getByRole("link", { name: "lind.example" }).getAttribute("href"),
    "https://lind.example/",
  );
});

test("numbers and dates are in the visitor's locale", async (t) => {
  const page = await open(t, `${plain}#q=vera+lind`, { locale: "de-DE", timezoneId: "America/Denver" });
  await shows(page, ".card", "3. Feb. 1871");
  await page.goto(`${plain}#q=visitors+of+hall+1`);
  await shows(page, ".figure", "2.469.134");
});
