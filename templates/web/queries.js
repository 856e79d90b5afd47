// The suggestions for some words. One is open, by default the best, and the others are one tap away.
import { Detail } from "./detail.js";
import { button, fill, h } from "./dom.js";
import { heading, preview } from "./heading.js";

/** Below this confidence, the best suggestion is called a guess. */
const GUESS = 0.5;
/** Other readings that the notice of a guess names. */
const RIVALS = 2;

export class Queries {
  /** @type {Detail | undefined} */
  #detail;
  #told = new Set();
  #guess = h("div");
  #others = h("ol", { class: "results", hidden: true });
  #open = h("div");
  element = h("div", {}, this.#others, this.#guess, this.#open);

  /** @param {Host} host @param {string} query @param {Suggestion[]} suggestions @param {boolean} tellsPicks */
  constructor(host, query, suggestions, tellsPicks) {
    this.host = host;
    this.query = query;
    this.suggestions = suggestions;
    this.tellsPicks = tellsPicks;
    const n = suggestions.length - 1;
    /** Shows and hides the other readings. The owner places it. */
    this.toggle = button(host.say("{n} other readings", { n }), () => this.#unfold(!!this.#others.hidden), {
      class: "disclosure",
      "aria-expanded": "false",
      hidden: n === 0,
    });
  }

  /** Resolves when the answers are drawn. @param {State} state */
  show(state) {
    const suggestion = this.suggestions[Number(state.open) - 1] ?? this.suggestions[0];
    if (this.#detail?.original !== suggestion) {
      const others = this.suggestions.filter((other) => other !== suggestion);
      this.close();
      this.#detail = new Detail(this.host, this.query, suggestion, () => this.#tell(suggestion));
      fill(this.#open, this.#detail.element);
      fill(
        this.#others,
        others.map((other) => this.#reading(other)),
      );
    }
    fill(this.#guess, suggestion === this.suggestions[0] && !state.refined && this.#doubt());
    return this.#detail.show(state);
  }

  close() {
    this.#detail?.close();
  }

  /** @param {boolean} isShown */
  #unfold(isShown) {
    this.#others.hidden = !isShown;
    this.toggle.ariaExpanded = `${isShown}`;
  }

  /** @param {Suggestion} suggestion */
  #reading(suggestion) {
    const parts = [...heading(this.host, suggestion), preview(this.host, suggestion)];
    return h(
      "li",
      { part: "suggestion" },
      button(parts, () => this.#pick(suggestion), { class: "head" }),
    );
  }

  #doubt() {
    const [{ say, locale }, [{ confidence, doubtful }, ...others]] = [this.host, this.suggestions];
    if (confidence >= GUESS) return false;
    const cause = doubtful.length
      ? say("It is unsure of {words}.", { words: locale.quoted(doubtful) })
      : say("The words can be read in other ways.");
    const rival = (/** @type {Suggestion} */ other) =>
      h(
        "li",
        {},
        button(other.description, () => this.#pick(other), { class: "link" }),
      );
    return h(
      "div",
      { class: "guess", part: "guess" },
      h(
        "p",
        {},
        h("strong", {}, say("This is a guess.")),
        ` ${cause} `,
        others.length > 0 && say("Or did you mean:"),
      ),
      others.length > 0 && h("ul", {}, others.slice(0, RIVALS).map(rival)),
    );
  }

  /** @param {Suggestion} suggestion */
  #pick(suggestion) {
    this.host.go({ open: `${suggestion.rank}` });
    this.#unfold(false);
    this.#detail?.focus();
    this.#tell(suggestion);
  }

  /** The visitor has what they came for, whether or not the server takes note. @param {Suggestion} suggestion */
  #tell(suggestion) {
    if (!this.tellsPicks || this.#told.has(suggestion)) return;
    this.#told.add(suggestion);
    this.host.api
      .call("api/pick", { body: { query: this.query, sparql: suggestion.sparql } })
      .catch(() => {});
  }
}
