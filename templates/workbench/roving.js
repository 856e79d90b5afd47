// A column of buttons that is one stop for the Tab key. The arrow keys, Home and End move within it.
import { h } from "../web/dom.js";

/** @type {(label: string, buttons: HTMLButtonElement[]) => HTMLElement} */
export function roving(label, buttons) {
  const stopAt = (/** @type {unknown} */ stop) =>
    buttons.forEach((other) => (other.tabIndex = other === stop ? 0 : -1));
  const keydown = (/** @type {KeyboardEvent} */ event) => {
    const here = buttons.findIndex((other) => other === event.target);
    const there = { ArrowUp: here - 1, ArrowDown: here + 1, Home: 0, End: -1 }[event.key];
    if (there === undefined) return;
    event.preventDefault();
    buttons.at(there % buttons.length)?.focus();
  };
  stopAt(buttons.find((other) => other.ariaCurrent === "true") ?? buttons[0]);
  const focusin = (/** @type {Event} */ event) => stopAt(event.target);
  const attributes = { role: "toolbar", "aria-orientation": "vertical", "aria-label": label };
  return h("div", { class: "column", keydown, focusin, ...attributes }, buttons);
}
