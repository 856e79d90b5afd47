// Searching by place, and pictures and tiles from another site.
import assert from "node:assert/strict";
import test from "node:test";
import { museum } from "./graphs.js";
import { PICTURE, answers, open, press, serve, settled, shows, site } from "./harness.js";

const plain = await serve({ turtle: museum() });
const NEAR_HALL_2 = {
  geolocation: { latitude: 50.41234, longitude: 12.51234 },
  permissions: ["geolocation"],
};

test("the position is asked for only when “Near me” is chosen, and distances are shown", async (t) => {
  const page = await open(t, plain, NEAR_HALL_2);
  await page.evaluate(`window.asked = 0;
    const { geolocation } = navigator, real = geolocation.getCurrentPosition.bind(geolocation);
    geolocation.getCurrentPosition = (...given) => (asked++, real(...given)); 0`);
  await page.locator(".box input").fill("museums");
  await shows(page, ".names", "Hall 1");
  assert.equal(await page.evaluate("asked"), 0);
  await press(page, "Near me");
  await shows(page, "h2 .sentence", "50.412, 12.512");
  await shows(page, "tbody tr:first-child", /Hall 2.*9\.8/);
  await page.locator(".place").first().waitFor();
  assert.equal(await page.evaluate("asked"), 1);
});

test("words that say “near me” get the position on request", async (t) => {
  const page = await open(t, `${plain}#q=museums+near+me`, NEAR_HALL_2);
  await press(page, "Use my position");
  await shows(page, "tbody tr:first-child", /Hall 2.*9\.8/);
  assert.equal(await page.locator(".box input").inputValue(), "museums near 50.412, 12.512");
});

test("a refused position gets a plain message", async (t) => {
  const page = await open(t, `${plain}#q=museums`, { permissions: [] });
  await press(page, "Near me");
  await shows(page, "[role=alert]", "gave no position");
  await answers(page, 3);
});

test("the map's area narrows the answers, and a wider one brings them back", async (t) => {
  const page = await open(t, `${plain}#q=museums`);
  await press(page, "Zoom in");
  await press(page, "Search this area");
  await answers(page, 1);
  await shows(page, ".answers", "Hall 1");
  await press(page, "Map");
  for (let n = 0; n < 4; n++) await press(page, "Zoom out");
  await press(page, "Search this area");
  await answers(page, 3);
});

test("pictures and tiles are fetched from their sites, without a referrer", async (t) => {
  const { origin, asked } = await site("image/svg+xml", PICTURE);
  const url = await serve({
    turtle: museum().replaceAll("https://pictures.example", origin),
    settings: `[page]\npictures = ["${origin}"]\ntiles = "${origin}/tiles/{z}/{x}/{y}.png"`,
  });
  const page = await open(t, `${url}#q=paintings`);
  const widthOf = (/** @type {HTMLImageElement} */ image) => image.decode().then(() => image.naturalWidth);
  assert.equal(await page.locator(".pictures img").first().evaluate(widthOf), 40);
  await Promise.all([page.waitForResponse(/tiles/), page.goto(`${url}#q=museums`)]);
  await settled(page);
  const mark = await page.locator(".place", { hasText: "Hall 1" }).boundingBox();
  const under = await page.locator(".map image").evaluateAll(
    (tiles, { x, y }) =>
      tiles
        .find((tile) => {
          const { left, right, top, bottom } = tile.getBoundingClientRect();
          return left <= x && x < right && top <= y && y < bottom;
        })
        ?.getAttribute("href"),
    { x: Number(mark?.x) + 5, y: Number(mark?.y) + 5 },
  );
  // The tile that holds 49.5° N, 7.5° E, by the formula of OpenStreetMap.
  const [z, x, y] = `${under}`.match(/\d+/g)?.slice(-3).map(Number) ?? [];
  const north = Math.asinh(Math.tan((49.5 * Math.PI) / 180)) / Math.PI;
  assert.deepEqual(
    [x, y],
    [187.5 / 360, (1 - north) / 2].map((share) => Math.floor(share * 2 ** z)),
  );
  assert.deepEqual(new Set(asked.map(({ headers }) => headers.referer)), new Set([undefined]));
});
