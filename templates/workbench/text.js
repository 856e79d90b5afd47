// Small pieces of text that several parts of the page show.
import { h } from "../web/dom.js";

/** @param {number} count */
export const number = (count) => count.toLocaleString("en");

/** @type {(count: number, one: string, many?: string) => string} */
export const counted = (count, one, many = `${one}s`) => `${number(count)} ${count === 1 ? one : many}`;

/** @param {import("../web/dom.js").Child[]} text */
export const hint = (...text) => h("p", { class: "hint" }, text);

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : `${error}`);

/** @param {unknown} error */
export const failure = (error) => h("p", { class: "notice error", role: "alert" }, messageOf(error));

/** @param {string[]} samples */
export const samplesOf = (samples) => h("span", { class: "samples" }, samples.join(" · "));

/** A bar for a share, with its figures. @type {(part: number, whole: number) => HTMLElement} */
export const share = (part, whole) =>
  h(
    "span",
    { class: "share" },
    `${number(part)} of ${number(whole)}`,
    h("progress", { value: part, max: whole || 1, "aria-hidden": "true" }),
  );

/** What the server needs to find a kind or a field again. @param {Workbench.Part} part */
export const target = ({ name, where, written }) => ({ name, where, written });

/** The words between commas. A known phrase may have commas of its own. @type {(text: string, known?: string[]) => string[]} */
export function wordsIn(text, known = []) {
  const whole = known.filter((phrase) => phrase.includes(",") && text.includes(phrase));
  const rest = whole.reduce((left, phrase) => left.replace(phrase, ""), text).split(",");
  return [...whole, ...rest.map((word) => word.trim()).filter(Boolean)];
}
