// A column of buttons that is one stop for the Tab key: a toolbar in which the up and down keys move too.
import { toolbar } from "../web/dom.js";

/** @type {(label: string, buttons: HTMLButtonElement[]) => HTMLElement} */
export function roving(label, buttons) {
  const column = toolbar(label, "column", buttons);
  column.ariaOrientation = "vertical";
  column.addEventListener("keydown", (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    buttons.at((buttons.findIndex((other) => other === event.target) + step) % buttons.length)?.focus();
  });
  return column;
}
