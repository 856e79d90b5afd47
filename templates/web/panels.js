// The parts of an open suggestion that a visitor can show and hide. The browser remembers the choice.
import { button, h, refill } from "./dom.js";

/** @typedef {() => HTMLElement | import("./dom.js").Child[]} Draw */

/** @type {Map<string, string>} For a browser that refuses storage. */
const chosen = new Map();

/** Reads a choice, after storing it if one is given. @type {(name: string, choice?: string) => string | null | undefined} */
function remembered(name, choice) {
  if (choice) chosen.set(name, choice);
  try {
    if (choice) localStorage.setItem(`keysparq-${name}`, choice);
    return localStorage.getItem(`keysparq-${name}`);
  } catch {
    return chosen.get(name);
  }
}

export class Panel {
  /** @type {Draw | undefined} */
  #undrawn;

  /** @param {string} name @param {string} title */
  constructor(name, title) {
    this.name = name;
    this.element = h("section", { class: name, "aria-label": title, tabindex: -1, hidden: true });
    const toggle = () => {
      this.show(!!this.element.hidden);
      remembered(name, this.element.hidden ? "closed" : "open");
    };
    this.button = button(title, toggle, { class: "disclosure", "aria-expanded": "false" });
  }

  /** Shows it as the visitor last chose. @param {boolean} otherwise */
  restore(otherwise) {
    this.show((remembered(this.name) ?? (otherwise && "open")) === "open");
  }

  /** Its content is made only when it is shown. @param {Draw} draw */
  hold(draw) {
    this.#undrawn = draw;
    this.show(!this.element.hidden);
  }

  /** @param {boolean} isShown */
  show(isShown) {
    this.element.hidden = !isShown;
    this.button.ariaExpanded = `${isShown}`;
    if (!isShown || !this.#undrawn) return;
    refill(this.element, this.#undrawn());
    this.#undrawn = undefined;
  }
}
