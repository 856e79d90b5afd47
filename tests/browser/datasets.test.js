// A server with several data sets: the page at its root, and each one's page and widget under its name.
import assert from "node:assert/strict";
import { test } from "node:test";
import { answers, audit, file, open, press, serve, shows, site } from "./harness.js";

/** @type {(kind: string, ...names: string[]) => string} */
const things = (kind, ...names) =>
  names
    .map(
      (name) =>
        `<http://example.org/${name}> a <http://example.org/${kind}> ; <http://schema.org/name> "${name}" .`,
    )
    .join("\n");

file("pets.ttl", things("Dog", "Rex", "Fido"));
file("staff.ttl", things("Clerk", "Ann"));
const root = await serve({
  settings: `path_prefix = "/portal"
    [page]
    title = "Town data"
    [datasets]
    broken.data = "missing.ttl"
    pets = { data = "pets.ttl", page.title = "<b>Pets</b>" }
    staff = { data = "staff.ttl", token = "sesame" }`,
});

/** @param {import("playwright-core").Page} page */
const titles = (page) => page.locator(".datasets a").allTextContents();

test("the root lists the data sets, and its search leads to the one that can answer", async (t) => {
  const page = await open(t, root);
  await shows(page, "li", "4 triples");
  await shows(page, "li", "Not available");
  assert.deepEqual(await titles(page), ["broken", "<b>Pets</b>"]);
  await page.keyboard.type("dogs\n");
  await shows(page, "h2", "Data sets that can answer: 1");
  await shows(page, "li.able", "2 answers");
  await audit(page);
  await page.locator("li.able a").click();
  await answers(page, 2);
  assert.equal(await page.title(), "dogs · <b>Pets</b>");
  await page.getByRole("link", { name: "Data sets" }).click();
  await shows(page, "h1", "Town data");
});

test("a token shows more of them, and a wrong one says so", async (t) => {
  const page = await open(t, `${root}?q=clerks`, {
    viewport: { width: 360, height: 700 },
    colorScheme: "dark",
  });
  await shows(page, "li", "Nothing in the data matches “clerks”");
  await audit(page);
  const use = async (/** @type {string} */ token) => {
    await page.getByLabel("Token").fill(token);
    await press(page, "Use this token");
  };
  await use("wrong");
  await shows(page, "[role=alert]", "token");
  await use("sesame");
  await shows(page, "li.able", "Clerks");
  assert.deepEqual(await titles(page), ["staff", "<b>Pets</b>", "broken"]);
  await page.locator("li.able a").click();
  await page.waitForURL(/staff/);
  await use("sesame");
  await answers(page, 1);
});

test("the language goes with the visitor", async (t) => {
  const page = await open(t, `${root}?lang=de`);
  await shows(page, "h2", "Datensätze");
  await page.getByRole("link", { name: "Pets" }).click();
  await shows(page, "footer", "Datensätze");
});

test("a widget searches the data set from which its script came", async (t) => {
  const html = `<script src="${root}pets/widget.js"></script><keysparq-search query="dogs"></keysparq-search>`;
  await answers(await open(t, (await site("text/html", html)).origin), 2);
});
