// The search box, with its completions in a row below, where they hide no result.
import { Latest } from "./api.js";
import { Choices } from "./choices.js";
import { h } from "./dom.js";

const PAUSE_MS = 90;

export class SearchBox {
  #latest = new Latest();
  #timer = 0;
  input = h("input", {
    type: "search",
    role: "combobox",
    part: "input",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    "aria-expanded": "false",
    input: () => this.#typed(),
  });
  #choices = new Choices(this.input, "completions");
  element = h("div", { class: "box", role: "search" }, this.input, this.#choices.element);

  /** @param {Host} host */
  constructor(host) {
    this.host = host;
    this.input.addEventListener("keydown", ({ key, isComposing, defaultPrevented }) => {
      if (key === "Enter" && !isComposing && !defaultPrevented) this.#commit(this.input.value);
    });
  }

  /** @param {string | null} placeholder */
  label(placeholder) {
    this.input.ariaLabel = this.host.say("Keywords or a question");
    this.input.placeholder = placeholder ?? this.input.ariaLabel;
    this.#choices.element.ariaLabel = this.host.say("Completions");
  }

  /** @param {string} text */
  set(text) {
    clearTimeout(this.#timer);
    this.#latest.cancel();
    this.input.value = text;
    this.#choices.show([]);
  }

  #typed() {
    clearTimeout(this.#timer);
    this.#latest.cancel();
    const { say } = this.host;
    /** @type {Labels} */
    const kinds = { class: say("class"), property: say("property") };
    const choice = (/** @type {Completion} */ { text, label, detail, kind }) => ({
      label,
      detail: detail ?? kinds[kind] ?? "",
      take: () => this.#commit(text),
    });
    this.#timer = window.setTimeout(() => {
      const q = this.input.value;
      this.host.go({ q }, true);
      // The search reports whatever is wrong with the server or the words.
      this.#latest.run(
        (signal) => this.host.api.call("api/complete", { params: { q }, signal }),
        (reply) => this.#choices.show(reply.completions.map(choice)),
        () => this.#choices.show([]),
      );
    }, PAUSE_MS);
  }

  /** @param {string} q */
  #commit(q) {
    this.host.go({ q });
    this.input.focus();
  }
}
