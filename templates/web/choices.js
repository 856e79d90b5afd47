// A list of completions that is steered from a text field, which keeps the focus.
import { clipped, fill, h } from "./dom.js";

/** @typedef {{ label: string, detail: string, take: () => void }} Choice */

export class Choices {
  /** @type {Choice[]} */
  #choices = [];
  #active = -1;

  /** @param {HTMLElement} field @param {string} id */
  constructor(field, id) {
    this.field = field;
    const mousedown = (/** @type {Event} */ event) => event.preventDefault();
    this.element = h("ul", { id, role: "listbox", hidden: true, mousedown });
    field.setAttribute("aria-autocomplete", "list");
    field.setAttribute("aria-controls", id);
    field.addEventListener("input", () => this.#activate(-1));
    field.addEventListener("keydown", (event) => this.#pressed(event));
  }

  /** @param {Choice[]} choices */
  show(choices) {
    this.#choices = choices;
    const options = choices.map(({ label, detail, take }, place) =>
      h(
        "li",
        { id: `${this.element.id}-${place}`, role: "option", click: take },
        clipped(label, 48),
        h("small", {}, ` ${clipped(detail, 24)}`),
      ),
    );
    fill(this.element, options).hidden = !choices.length;
    if (this.field.role === "combobox") this.field.ariaExpanded = `${choices.length > 0}`;
    this.#activate(-1);
  }

  /** @param {KeyboardEvent} event */
  #pressed(event) {
    const stops = this.#choices.length + 1;
    if (event.isComposing || stops === 1) return;
    if (event.key === "Enter" && this.#active >= 0) this.#choices[this.#active].take();
    else if (event.key === "ArrowDown") this.#activate(((this.#active + 2) % stops) - 1);
    else if (event.key === "ArrowUp") this.#activate(((this.#active + stops) % stops) - 1);
    else if (event.key === "Escape") this.show([]);
    else return;
    event.preventDefault();
  }

  /** @param {number} active */
  #activate(active) {
    const items = [...this.element.children];
    this.#active = active;
    items.forEach((item, place) => (item.ariaSelected = `${place === active}`));
    items[active]?.scrollIntoView({ block: "nearest", inline: "nearest" });
    this.field.setAttribute("aria-activedescendant", items[active]?.id ?? "");
  }
}
