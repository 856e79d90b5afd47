// The suggestions for some words, and the steps from there. A change reaches the state only once it has worked,
// so one that fails leaves everything as it was.
import { Latest } from "./api.js";
import { Detail } from "./detail.js";
import { fill, h } from "./dom.js";
import { nothing } from "./notices.js";
import { Readings } from "./readings.js";
import { GUESS, Walker, stateOf, stepsOf } from "./steps.js";
import { titleOf } from "./trail.js";

/** Whether the last words surely start a new subject. @param {Position} position */
function isFresh({ search, steps }) {
  const all = search?.reply.suggestions ?? [];
  const isTyped = steps.length > 1 && search?.place === steps.length - 1 && !steps[search.place].open;
  return isTyped && !all[0].follows && (all[0].confidence >= GUESS || !all.some(({ follows }) => follows));
}

export class Queries {
  #latest = new Latest();
  #told = new Set();
  #open = h("div");
  #key = "";
  #walker;
  #readings;
  #detail;
  #position;

  /** @param {Host} host @param {string} words @param {Reply} reply */
  constructor(host, words, reply) {
    this.host = host;
    this.#walker = new Walker(host, reply);
    this.#position = this.#walker.start({ words });
    this.#readings = new Readings(host, (suggestion) => this.#pick(suggestion));
    this.#detail = new Detail(host, {
      take: (step, failed) => this.#take(step, failed),
      undo: (undone) => this.#change(this.#position.steps.filter((step) => !undone.includes(step))),
      used: () => this.#tell(),
    });
    this.toggle = this.#readings.toggle;
    this.element = h(
      "div",
      {},
      this.#readings.element,
      fill(this.#open, h("p", { class: "hint" }, host.say("Loading…"))),
    );
  }

  /** Resolves when the answers are drawn. @param {State} state */
  async show(state) {
    const { say } = this.host;
    const key = JSON.stringify([state.open, state.refined, state.root]);
    if (key === this.#key) return this.#detail.show(state);
    this.#key = key;
    const [steps, first] = [stepsOf(state), { ...this.#position.steps[0], open: state.open }];
    const retry = () => {
      this.#key = "";
      this.show(this.host.state());
    };
    /** @type {(position: Position, error: unknown, retry?: () => void) => Promise<void>} */
    const draw = (position, error, retry) => {
      const drawn = this.#draw(position);
      if (error) this.#detail.fail(error, retry);
      return drawn;
    };
    const cut = !steps && say("This link is cut off or damaged, so only its words were searched for.");
    await this.#latest.run(
      (signal) => this.#walker.walk(steps ?? [first], signal),
      ([position, refused]) => draw(position, cut || [...refused.values()][0]),
      (error) => draw(this.#walker.start(first), error, retry),
    );
  }

  close() {
    this.#latest.cancel();
    this.#detail.close();
  }

  /** @param {Position} position */
  async #draw(position) {
    this.#position = position;
    this.#readings.show(position);
    if (!position.result) return void fill(this.#open, nothing(this.host));
    if (!this.#open.contains(this.#detail.element)) fill(this.#open, this.#detail.element);
    await this.#detail.draw(position, position.result);
  }

  /** Another meaning of a word comes straight after the search, so that the later steps still apply. @type {Actions["take"]} */
  #take(step, failed) {
    const { steps } = this.#position;
    const earlier =
      step.sparql !== undefined && steps.at(-1)?.sparql !== undefined ? steps.slice(0, -1) : steps;
    const isMeaning = (/** @type {Step} */ { edit }) => !!edit?.meanings;
    const all = isMeaning(step)
      ? [steps[0], step, ...steps.slice(1).filter((other) => !isMeaning(other))]
      : [...earlier, step];
    return this.#change(all, step, failed);
  }

  /** Fails if the step `needed` is refused. Any other that no longer fits is left out, with a notice. @type {(steps: Step[], needed?: Step, failed?: (error: unknown) => void) => Promise<void>} */
  #change(steps, needed, failed = (/** @type {unknown} */ error) => this.#detail.fail(error)) {
    const { host } = this;
    const done = (/** @type {[Position, Map<Step, unknown>]} */ [position, refused]) => {
      if (needed && refused.has(needed)) return failed(refused.get(needed));
      if (needed?.words && isFresh(position))
        return host.go({ q: needed.words, open: "", refined: "", view: "" });
      const state = stateOf(position.steps);
      const shapes = [position, this.#position].map(({ result }) => JSON.stringify(result?.graph?.output));
      this.#key = JSON.stringify([state.open, state.refined, ""]);
      this.#detail.close();
      host.go({ ...state, root: "", ...(shapes[0] !== shapes[1] && { view: "" }) });
      this.#draw(position);
      this.#detail.reveal();
      const lost = [...refused.keys()].map((step) => titleOf(host, step));
      if (lost.length)
        this.#detail.warn(
          host.say("These steps no longer fit, and were left out: {words}. Go back to restore them.", {
            words: host.locale.quoted(lost),
          }),
        );
    };
    return this.#latest.run((signal) => this.#walker.walk(steps, signal), done, failed);
  }

  /** @param {Suggestion} suggestion */
  async #pick({ rank }) {
    const { steps, search } = this.#position;
    const others = steps.filter(({ edit }, place) => !edit?.meanings || place < Number(search?.place));
    await this.#change(
      others.map((step, place) => (place === search?.place ? { ...step, open: `${rank}` } : step)),
    );
    this.#tell();
  }

  /** The visitor has what they came for, whether or not the server takes note. A follow-up means nothing alone. */
  #tell() {
    const { steps, search } = this.#position;
    const suggestion = search?.place === 0 && search.reply.takes_picks && search.opened;
    if (!suggestion || this.#told.has(suggestion)) return;
    this.#told.add(suggestion);
    this.host.api
      .call("api/pick", { body: { query: steps[0].words, sparql: suggestion.sparql } })
      .catch(() => {});
  }
}
