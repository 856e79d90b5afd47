// The steps so far, each with a button that undoes it, and the field for the next one in words.
import { button, clipped, fill, h } from "./dom.js";
import { positionOffer } from "./near.js";

/** @type {(host: Host, step: Step) => string} */
export const titleOf = ({ say }, { label, words, sparql }) =>
  `${label ?? words ?? (sparql === undefined ? say("Earlier edits") : say("Edited SPARQL"))}`;

export class Trail {
  #steps = h("div", { class: "row trail" });
  #offer = h("div");
  #field;
  #form;
  element = h("div");

  /** @param {Host} host @param {Actions} actions */
  constructor(host, actions) {
    const { say } = host;
    this.host = host;
    this.actions = actions;
    const field = (this.#field = h("input", {
      type: "text",
      part: "follow-up",
      autocomplete: "off",
      autocapitalize: "off",
      enterkeyhint: "search",
      "aria-label": say("Follow up"),
      placeholder: say("Follow up, such as “how many?” or “sort by name”"),
    }));
    const submit = async (/** @type {Event} */ event) => {
      event.preventDefault();
      const words = field.value.trim();
      const offer = positionOffer(host, words, (placed) => actions.take({ label: words, words: placed }));
      fill(this.#offer, offer);
      if (!words || offer) return;
      this.#form.ariaBusy = "true";
      await actions.take({ words });
      this.#form.ariaBusy = null;
    };
    this.#form = h("form", { class: "follow-up", submit }, field);
    fill(this.element, this.#steps, this.#form, this.#offer);
  }

  /** @param {Position} position */
  show({ steps, subject, result }) {
    const { host, actions } = this;
    const item = (/** @type {Step} */ step, /** @type {number} */ place) => {
      const title = titleOf(host, step);
      const name = host.say("Undo {words}", { words: host.locale.quoted([title]) });
      return h(
        "li",
        { class: place < subject && "past" },
        h("span", { dir: "auto", title }, clipped(title, 48)),
        place > 0 && button("×", () => actions.undo([step]), { "aria-label": name, title: name }),
      );
    };
    fill(
      this.#steps,
      h("ol", { "aria-label": host.say("Steps so far") }, steps.map(item)),
      button(host.say("Undo all edits"), () => actions.undo(steps.slice(1)), { class: "link" }),
    ).hidden = steps.length < 2;
    // Words that led nowhere stay, to be corrected.
    if (titleOf(host, steps[steps.length - 1]) === this.#field.value.trim()) this.#field.value = "";
    fill(this.#offer);
    this.#form.hidden = !result?.graph;
  }
}
