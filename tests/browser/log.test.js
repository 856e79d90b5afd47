// Which searches the page reports as finished.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { file, open, serve, shows, stopClock } from "./harness.js";

test("the log has the finished searches, and no keystroke", { timeout: 120_000 }, async (t) => {
  const log = file("searches.jsonl", "");
  const url = await serve({ settings: 'log = "searches.jsonl"' });
  const page = await open(t, url);
  const box = page.getByRole("combobox", { name: "Keywords or a question" });
  await box.waitFor();
  await stopClock(page);
  const type = async (/** @type {string} */ words) => {
    const answered = page.waitForResponse((reply) => reply.url().includes(`search?q=${words}&typing=true`));
    await box.fill(words);
    await page.clock.runFor(100);
    await answered;
  };
  const logged = async (/** @type {string[]} */ ...expected) => {
    const lines = () => readFileSync(log, "utf8").split("\n").slice(0, -1);
    while (lines().length < expected.length) await setTimeout(20);
    assert.deepEqual(
      lines().map((line) => JSON.parse(line).query),
      expected,
    );
  };

  for (const words of ["pro", "proj", "projects"]) await type(words);
  await box.press("Enter");
  await box.press("Enter");
  await logged("projects");

  for (const words of ["cim", "cimiano"]) await type(words);
  await page.clock.runFor(3000);
  await logged("projects", "cimiano");

  await type("aifb");
  await page.goto(`${url}health`);
  await logged("projects", "cimiano", "aifb");

  await shows(await open(t, `${url}?q=publications`), "h2", "Publications");
  await logged("projects", "cimiano", "aifb", "publications");
});
