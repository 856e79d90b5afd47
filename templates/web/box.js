// The search box, with its completions in a row below, where they hide no result.
import { Latest } from "./api.js";
import { clipped, fill, h } from "./dom.js";

const PAUSE_MS = 90;

export class SearchBox {
  #latest = new Latest();
  /** @type {Completion[]} */
  #completions = [];
  #active = -1;
  #timer = 0;
  #list = h("ul", { id: "completions", role: "listbox", "aria-label": "Completions" });
  input = h("input", {
    type: "search",
    role: "combobox",
    part: "input",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    "aria-label": "Keywords or a question",
    "aria-autocomplete": "list",
    "aria-controls": "completions",
    input: () => this.#typed(),
    keydown: (event) => this.#pressed(event),
  });
  element = h("div", { class: "box", role: "search" }, this.input, this.#list);

  /** @param {Host} host @param {(q: string, typing: boolean) => void} search */
  constructor(host, search) {
    this.host = host;
    this.search = search;
    this.#show([]);
  }

  /** @param {string} text */
  set(text) {
    clearTimeout(this.#timer);
    this.#latest.cancel();
    this.input.value = text;
    this.#show([]);
  }

  #typed() {
    clearTimeout(this.#timer);
    this.#latest.cancel();
    this.#activate(-1);
    this.#timer = window.setTimeout(() => {
      const q = this.input.value;
      this.search(q, true);
      // The search reports whatever is wrong with the server or the words.
      this.#latest.run(
        (signal) => this.host.api.call("api/complete", { params: { q }, signal }),
        (reply) => this.#show(reply.completions),
        () => this.#show([]),
      );
    }, PAUSE_MS);
  }

  /** @param {KeyboardEvent} event */
  #pressed(event) {
    const stops = this.#completions.length + 1;
    if (event.isComposing) return;
    if (event.key === "Enter") this.#commit(this.#completions[this.#active]?.text ?? this.input.value);
    else if (event.key === "ArrowDown") this.#activate(((this.#active + 2) % stops) - 1);
    else if (event.key === "ArrowUp") this.#activate(((this.#active + stops) % stops) - 1);
    else if (event.key === "Escape" && stops > 1) this.#show([]);
    else return;
    event.preventDefault();
  }

  /** @param {string} text */
  #commit(text) {
    this.set(text);
    this.search(text, false);
    this.input.focus();
  }

  /** @param {Completion[]} completions */
  #show(completions) {
    this.#completions = completions;
    const option = (/** @type {Completion} */ { text, label, detail, kind }, /** @type {number} */ place) =>
      h(
        "li",
        { id: `completion-${place}`, role: "option", click: () => this.#commit(text) },
        clipped(label, 48),
        h("small", {}, ` ${clipped(detail ?? kind, 24)}`),
      );
    fill(this.#list, completions.map(option)).hidden = !completions.length;
    this.input.setAttribute("aria-expanded", `${completions.length > 0}`);
    this.#activate(-1);
  }

  /** @param {number} active */
  #activate(active) {
    this.#active = active;
    [...this.#list.children].forEach((item, place) =>
      item.setAttribute("aria-selected", `${place === active}`),
    );
    this.#list.children[active]?.scrollIntoView({ block: "nearest", inline: "nearest" });
    this.input.setAttribute("aria-activedescendant", this.#list.children[active]?.id ?? "");
  }
}
