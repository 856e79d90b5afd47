// The other readings of the last words, one tap away, a question between them, and the notice of a guess.
import { button, fill, h } from "./dom.js";
import { heading, preview } from "./heading.js";
import { notices } from "./notices.js";
import { GUESS } from "./steps.js";

/** Other readings that the notice of a guess names. */
const RIVALS = 2;

export class Readings {
  #notices = h("div");
  #others = h("ol", { class: "results", hidden: true });
  element = h("div", {}, this.#others, this.#notices);
  /** Shows and hides the other readings. The owner places it. */
  toggle = button("", () => this.#unfold(!!this.#others.hidden), { class: "disclosure", hidden: true });

  /** @param {Host} host @param {(suggestion: Suggestion) => void} pick */
  constructor(host, pick) {
    this.host = host;
    this.pick = pick;
  }

  /** @param {Position} position */
  show({ search, steps }) {
    const [{ host }, all] = [this, search?.reply.suggestions ?? []];
    const others = all.filter((other) => other !== search?.opened);
    const isGuess =
      search?.place === steps.length - 1 && search.opened === all[0] && all[0]?.confidence < GUESS;
    fill(this.toggle, host.say("{n} other readings", { n: others.length })).hidden = !others.length;
    fill(
      this.#others,
      others.map((other) => this.#reading(other)),
    );
    fill(
      this.#notices,
      search && notices(host, search.reply),
      isGuess && this.#doubt(all),
      search?.reply.question && this.#question(search.reply.question, all, search.opened),
    );
    this.#unfold(false);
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
      button(parts, () => this.pick(suggestion), { class: "head" }),
    );
  }

  /** @param {Question} question @param {Suggestion[]} suggestions @param {Suggestion} [opened] */
  #question({ text, choices }, suggestions, opened) {
    const buttons = choices.map(({ label, rank }) => {
      const meant = suggestions.find((suggestion) => suggestion.rank === rank);
      return meant && button(label, () => this.pick(meant), { "aria-pressed": `${meant === opened}` });
    });
    return h(
      "div",
      { class: "row question", part: "question", role: "group", "aria-label": text },
      h("span", { dir: "auto" }, text),
      buttons,
    );
  }

  /** @param {Suggestion[]} suggestions */
  #doubt([{ doubtful }, ...others]) {
    const { say, locale } = this.host;
    const cause = doubtful.length
      ? say("It is unsure of {words}.", { words: locale.quoted(doubtful) })
      : say("The words can be read in other ways.");
    const rival = (/** @type {Suggestion} */ other) =>
      h(
        "li",
        {},
        button(other.description, () => this.pick(other), { class: "link" }),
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
}
