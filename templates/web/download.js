// All answers to a query as a file: exact JSON or Turtle, or CSV and TSV with labels, made safe for spreadsheets.
import { button, h } from "./dom.js";
import { idOf, idsIn, textOf } from "./terms.js";

/** Quotes a cell, with an apostrophe before text that a spreadsheet would run. @param {string} text */
function cell(text) {
  const isFormula = /^\s*[=+\-@]/.test(text) && !/^[+-]?[\d.]+(e[+-]?\d+)?$/i.test(text);
  return isFormula || /[",;\t\r\n]/.test(text)
    ? `"${isFormula ? "'" : ""}${text.replaceAll('"', '""')}"`
    : text;
}

/** @type {(answers: Answers, labels: Labels) => string[][]} */
function records(answers, labels) {
  if (!answers.results) return [["answer"], [`${answers.boolean}`]];
  const rows = answers.results.bindings;
  const columns = (answers.head.vars ?? []).flatMap((name) => [
    [name, ...rows.map((row) => textOf(row[name], {}))],
    ...(rows.some((row) => idOf(row[name]))
      ? [[`${name} label`, ...rows.map((row) => textOf(row[name], labels))]]
      : []),
  ]);
  return Array.from({ length: rows.length + 1 }, (_, number) => columns.map((column) => column[number]));
}

/** @type {(host: Host, sparql: string, format: string) => Promise<void>} */
async function download({ api }, sparql, format) {
  /** @type {Answers} */
  const answers = await api.call("sparql", { sparql });
  let text = answers.turtle ?? JSON.stringify(answers);
  if (format === "csv" || format === "tsv") {
    const lines = records(answers, await api.labels(idsIn(answers.results?.bindings ?? [])));
    // Without the byte-order mark, Excel does not read UTF-8.
    text = `\uFEFF${lines.map((line) => `${line.map(cell).join(format === "csv" ? "," : "\t")}\r\n`).join("")}`;
  }
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  h("a", { href, download: `answers.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @type {(host: Host, result: Result, failed: (error: unknown) => void) => HTMLElement} */
export function downloads(host, { sparql, answers }, failed) {
  const formats = answers.turtle === undefined ? ["CSV", "TSV", "JSON"] : ["TTL"];
  const save = (/** @type {string} */ format) =>
    button(format, () => download(host, sparql, format.toLowerCase()).catch(failed), {
      "aria-label": `${host.say("Download")} ${format}`,
    });
  return h(
    "div",
    { class: "row downloads" },
    h("span", { class: "hint" }, host.say("Download")),
    formats.map(save),
  );
}
