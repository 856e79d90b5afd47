// <keysparq-search>. Its whole state is five texts, so that a page can keep it in the address.
import { Api, Latest, Refusal } from "./api.js";
import { SearchBox } from "./box.js";
import { CardDialog } from "./card.js";
import { classes } from "./classes.js";
import { button, fill, h, problem, some, tabs } from "./dom.js";
import { Queries, connections, entities } from "./results.js";

/** @type {State} */
const BLANK = { q: "", mode: "", open: "", refined: "", card: "" };
/** @type {Record<string, { route: string, title: string, noun: string }>} */
const MODES = {
  queries: { route: "api/search", title: "Queries", noun: "query" },
  connections: { route: "api/connections", title: "Connections", noun: "connection" },
  entities: { route: "api/entities", title: "Entities", noun: "entity" },
};

/** Below this confidence, the best suggestion is called a guess. */
const GUESS = 0.5;

/** The doubts of a reply, and the words that it could not use. @param {Reply} reply */
function notices({ unmatched, unconnected, suggestions: [best] = [] }) {
  const quoted = (/** @type {string[]} */ words) => words.map((word) => `“${word}”`).join(", ");
  const cause = best?.doubtful.length
    ? `it is unsure of ${quoted(best.doubtful)}`
    : "the words can be read in other ways";
  const texts = [
    unmatched?.length && `Nothing in the data matches ${quoted(unmatched)}.`,
    unconnected?.length && `No query connects ${quoted(unconnected)} to the other words.`,
  ];
  return [
    best?.confidence < GUESS &&
      h(
        "p",
        { class: "guess", part: "guess" },
        h("strong", {}, "The first suggestion is a guess"),
        `: ${cause}.`,
      ),
    ...texts.map((text) => !!text && h("p", { class: "notice" }, text)),
  ];
}

export class KeysparqSearch extends HTMLElement {
  static observedAttributes = ["endpoint", "lang", "token", "modes", "placeholder", "query"];

  #state = BLANK;
  #latest = new Latest();
  #live = h("p", { class: "unseen", role: "status" });
  #modes = h("div", { class: "bar" });
  #status = h("span", { class: "hint" });
  #output = h("div", { class: "output" });
  /** @type {Queries | undefined} */
  #queries;
  /** @type {[string[], Summary | false] | undefined} */
  #overview;
  /** @type {Host} */
  #host = {
    api: new Api(".", {}),
    yasgui: "",
    go: (change) => this.#go(change, false),
    choose: (detail) =>
      this.dispatchEvent(new CustomEvent("keysparq-query", { detail, bubbles: true, composed: true })),
    announce: (text) => (this.#live.textContent = text),
    width: () => this.clientWidth,
  };
  #box = new SearchBox(this.#host, (q, typing) => this.#go({ q }, typing));
  #card = new CardDialog(this.#host);

  connectedCallback() {
    if (!this.shadowRoot) {
      const frame = h(
        "div",
        { class: "frame", hidden: true },
        this.#box.element,
        this.#modes,
        this.#output,
        this.#card.element,
        this.#live,
      );
      const reveal = () => {
        frame.hidden = false;
        if (this.autofocus && !this.#state.q) this.focus();
      };
      const styles = h("link", {
        rel: "stylesheet",
        href: new URL("widget.css", import.meta.url).href,
        load: reveal,
        error: reveal,
      });
      this.attachShadow({ mode: "open" }).append(styles, frame);
    }
    this.#configure();
  }

  /** @type {(name: string, old: string | null, value: string | null) => void} */
  attributeChangedCallback(name, _old, value) {
    if (name === "query") this.state = { q: value ?? "" };
    else if (this.shadowRoot) this.#configure();
  }

  focus() {
    this.#box.input.focus();
  }

  /** @returns {State} */
  get state() {
    return { ...this.#state };
  }

  /** Setting it sends no `keysparq-state` event. @param {Partial<State>} state */
  set state(state) {
    this.#box.set(state.q ?? "");
    this.#show({ ...BLANK, ...state });
  }

  #configure() {
    const setting = (/** @type {string} */ name) => this.getAttribute(name) ?? undefined;
    this.#host.api = new Api(setting("endpoint") ?? new URL("..", import.meta.url).href, {
      lang: setting("lang"),
      token: setting("token"),
    });
    this.#host.yasgui = setting("yasgui") ?? "https://yasgui.triply.cc/";
    this.#box.input.placeholder = setting("placeholder") ?? "Keywords or a question";
    this.#overview = undefined;
    const choices = this.#offered().map(
      (mode) => /** @type {[string, string]} */ ([mode, MODES[mode].title]),
    );
    fill(
      this.#modes,
      choices.length > 1 &&
        tabs("Sort of result", choices, "", (mode) =>
          this.#go({ mode: mode === choices[0][0] ? "" : mode }, false),
        ),
      this.#status,
    );
    this.#search();
    this.#card.show(this.#state.card);
  }

  #offered() {
    const modes = (this.getAttribute("modes") ?? "")
      .split(/\s+/)
      .filter((mode) => Object.hasOwn(MODES, mode));
    return modes.length ? modes : ["queries"];
  }

  /** @type {(change: Partial<State>, typing: boolean) => void} */
  #go(change, typing) {
    const isNew =
      (change.q ?? this.#state.q) !== this.#state.q || (change.mode ?? this.#state.mode) !== this.#state.mode;
    if (!typing) this.#box.set(change.q ?? this.#box.input.value);
    this.#show({ ...this.#state, ...(isNew && { open: "", refined: "" }), ...change });
    this.dispatchEvent(
      new CustomEvent("keysparq-state", {
        detail: { state: this.state, typing },
        bubbles: true,
        composed: true,
      }),
    );
  }

  /** @param {State} state */
  #show(state) {
    const old = this.#state;
    this.#state = state;
    if (!this.shadowRoot) return;
    if (state.q !== old.q || state.mode !== old.mode) this.#search();
    else this.#queries?.show(state);
    if (state.card !== old.card) this.#card.show(state.card);
  }

  #search() {
    const [{ q }, { api }, offered] = [this.#state, this.#host, this.#offered()];
    const mode = offered.find((name) => name === this.#state.mode) ?? offered[0];
    this.#modes
      .querySelectorAll("button")
      .forEach((tab) => tab.setAttribute("aria-pressed", `${tab.value === mode}`));
    this.#modes.hidden = !q.trim();
    this.#queries?.show(BLANK);
    this.#queries = undefined;
    this.#output.ariaBusy = "true";
    const show = (/** @type {import("./dom.js").Child[]} */ parts) =>
      (fill(this.#output, parts).ariaBusy = null);
    const failed = (/** @type {unknown} */ error) => show([problem(error), this.#remedy(error)]);
    if (!q.trim()) return this.#latest.run((signal) => this.#start(signal), show, failed);
    const done = (/** @type {Reply} */ reply) => {
      const cut = reply.complete === false && "The search reached its limit, so results may be missing.";
      show([...notices(reply), this.#list(q, mode, reply), cut && h("p", { class: "notice last" }, cut)]);
      this.#queries?.show(this.#state);
    };
    return this.#latest.run((signal) => api.call(MODES[mode].route, { params: { q }, signal }), done, failed);
  }

  /** @type {(q: string, mode: string, reply: Reply) => HTMLElement} */
  #list(q, mode, reply) {
    const { noun, title } = MODES[mode];
    const count = (reply.suggestions ?? reply.connections ?? reply.entities ?? []).length;
    const time = reply.took_ms === undefined ? "" : ` in ${Math.ceil(reply.took_ms)} ms`;
    this.#host.announce(
      (this.#status.textContent =
        some(count, noun, title.toLowerCase()) + time + (reply.complete === false ? ", cut short" : "")),
    );
    if (!count)
      return h("p", { class: "empty" }, `No ${noun} fits these words. Try fewer words, or other names.`);
    if (reply.connections) return connections(this.#host, reply.connections);
    if (reply.entities) return entities(this.#host, reply.entities);
    this.#queries = new Queries(this.#host, q, reply.suggestions ?? [], !!reply.takes_picks);
    return this.#queries.element;
  }

  /** What an empty box shows. @param {AbortSignal} signal */
  async #start(signal) {
    const { api, go } = this.#host;
    const [examples, summary] = (this.#overview ??= await Promise.all([
      api.call("api/examples", { signal }).then((reply) => reply.examples),
      this.hasAttribute("summary") && api.call("api/summary", { signal }),
    ]));
    const chips = examples.map((/** @type {string} */ q) => button(q, () => go({ q }), { class: "chip" }));
    return [
      chips.length > 0 &&
        h(
          "div",
          { class: "row examples", role: "group", "aria-label": "Examples" },
          h("span", { class: "hint" }, "Try"),
          chips,
        ),
      summary && classes(this.#host, summary),
    ];
  }

  /** @param {unknown} error */
  #remedy(error) {
    this.#status.textContent = "";
    const status = error instanceof Refusal ? error.status : 0;
    if (status !== 401) return status !== 400 && button("Try again", () => this.#search());
    const field = h("input", {
      type: "password",
      "aria-label": "Token",
      placeholder: "Token",
      pattern: "[!-~]+",
      required: true,
    });
    const submit = (/** @type {Event} */ event) => {
      event.preventDefault();
      this.#host.api.token = field.value;
      this.#search();
    };
    return h("form", { class: "row", submit }, field, h("button", { class: "primary" }, "Use this token"));
  }
}

if (!customElements.get("keysparq-search")) customElements.define("keysparq-search", KeysparqSearch);
