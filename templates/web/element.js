// <keysparq-search>. Its whole state is a few texts, so that a page can keep it in the address.
import { Api, Latest, Refusal, pause } from "./api.js";
import { SearchBox } from "./box.js";
import { CardDialog } from "./card.js";
import { connections } from "./connections.js";
import { button, fill, h, problem, refill, tabs } from "./dom.js";
import { entities } from "./entities.js";
import { Home } from "./home.js";
import { Locale, wantedTag } from "./locale.js";
import { positionOffer } from "./near.js";
import { nothing, notices } from "./notices.js";
import { Queries } from "./queries.js";
import { DEFAULTS, settingsOf } from "./settings.js";
import { BLANK, changed, isSameSearch, wordsOf } from "./state.js";
import { tokenForm } from "./token.js";
import { Typing } from "./typing.js";

/** @type {Record<string, string>} */
const ROUTES = { queries: "api/search", connections: "api/connections", entities: "api/entities" };
/** Each is written out, so that a bundler finds it. */
const STYLES = [
  new URL("./widget.css", import.meta.url),
  new URL("./query.css", import.meta.url),
  new URL("./views.css", import.meta.url),
];
/** How long the old results stay while the new answers load, so that typing does not flicker. */
const PATIENCE_MS = 250;

export class KeysparqSearch extends HTMLElement {
  static observedAttributes = ["endpoint", "lang", "token", "modes", "placeholder", "query"];

  #state = BLANK;
  #isReady = false;
  #hasFailed = false;
  #setup = new Latest();
  #latest = new Latest();
  #live = h("p", { class: "unseen", role: "status" });
  #modes = h("div");
  #aside = h("div");
  #bar = h("div", { class: "bar" }, this.#modes, this.#aside);
  #output = h("div", { class: "output" });
  #frame = h("div", { class: "frame", hidden: true });
  /** @type {Promise<unknown> | undefined} */
  #styled;
  /** @type {{ show: (state: State) => unknown, close?: () => void } | undefined} */
  #content;
  /** @type {Host} */
  #host = {
    api: new Api(".", {}),
    locale: new Locale("en", {}),
    settings: DEFAULTS,
    yasgui: "",
    say: (text, blanks) => this.#host.locale.say(text, blanks),
    state: () => this.#state,
    go: (change, typing = false) => this.#go(change, typing),
    choose: (suggestion) => this.#send("keysparq-query", suggestion),
    announce: (text) => (this.#live.textContent = text),
    width: () => this.clientWidth,
    unfolded: new Map(),
  };
  #box = new SearchBox(this.#host);
  #typing = new Typing(this.#host);
  #card = new CardDialog(this.#host);

  connectedCallback() {
    if (!this.shadowRoot) {
      const root = this.attachShadow({ mode: "open" });
      const load = (/** @type {URL} */ { href }) =>
        new Promise((load) => root.append(h("link", { rel: "stylesheet", href, load, error: load })));
      this.#styled = Promise.all(STYLES.map(load));
      root.append(
        fill(this.#frame, this.#box.element, this.#bar, this.#output, this.#card.element, this.#live),
      );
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

  /** @param {string} [token] */
  #configure(token = this.getAttribute("token") ?? undefined) {
    const endpoint = this.getAttribute("endpoint") ?? new URL(/* @vite-ignore */ "..", import.meta.url).href;
    const load = async () => {
      const settings = await settingsOf(new Api(endpoint, { token }));
      const lang = wantedTag(this, settings.languages);
      const api = new Api(endpoint, { lang, token });
      const [locale] = await Promise.all([Locale.load(lang, settings.languages, api.base), this.#styled]);
      return { api, locale, settings };
    };
    const done = (/** @type {Pick<Host, "api" | "locale" | "settings">} */ { api, locale, settings }) => {
      const yasgui = this.getAttribute("yasgui") ?? "https://yasgui.triply.cc/";
      Object.assign(this.#host, { api, locale, settings, yasgui });
      Object.assign(this.#frame, { lang: locale.language, hidden: false });
      this.#box.label(this.getAttribute("placeholder"));
      if (!this.#isReady && this.autofocus && !this.#state.q) this.focus();
      this.#isReady = true;
      this.#search();
      this.#card.show(this.#state.card);
    };
    this.#setup.run(load, done, reportError);
  }

  /** @type {(name: string, detail: unknown) => void} */
  #send(name, detail) {
    this.dispatchEvent(new CustomEvent(name, { detail, bubbles: true, composed: true }));
  }

  /** @type {(change: Partial<State>, typing: boolean) => void} */
  #go(change, typing) {
    if (!typing) this.#box.set(change.q ?? this.#box.input.value);
    const state = changed(this.#state, change);
    const isRetry = this.#hasFailed && !typing && "q" in change;
    // Enter, or any use of the results, finishes the words in the box.
    if (!isRetry && wordsOf(state) === wordsOf(this.#state) && !(typing && "q" in change))
      this.#typing.finish();
    this.#show(state, isRetry, typing);
    this.#send("keysparq-state", { state: this.state, typing });
  }

  /** @param {State} state @param {boolean} [isRetry] @param {boolean} [typing] */
  #show(state, isRetry, typing) {
    const old = this.#state;
    this.#state = state;
    if (!this.#isReady) return;
    if (isSameSearch(old, state) && !isRetry) this.#content?.show(state);
    else this.#search(typing);
    if (state.card !== old.card) this.#card.show(state.card);
  }

  /** Draws the tabs, and returns the one that is chosen. */
  #mode() {
    const { say, go } = this.#host;
    /** @type {Record<string, string>} */
    const titles = { queries: say("Search"), connections: say("Connections"), entities: say("Entities") };
    const named = (this.getAttribute("modes") ?? "")
      .split(/\s+/)
      .filter((mode) => Object.hasOwn(ROUTES, mode));
    const mode = named.find((name) => name === this.#state.mode) ?? named[0] ?? "queries";
    const choices = Object.fromEntries(named.map((name) => [name, titles[name]]));
    const pick = (/** @type {string} */ name) => go({ mode: name === named[0] ? "" : name });
    refill(this.#modes, named.length > 1 && tabs(say("Sort of result"), choices, mode, pick));
    return mode;
  }

  #search(typing = false) {
    const [q, mode] = [wordsOf(this.#state), this.#mode()];
    const isUnfinished = typing && mode === "queries";
    const params = { q, ...(isUnfinished && { typing: "true" }) };
    this.#typing.hold(isUnfinished ? q : "");
    this.#bar.hidden = !q;
    this.#content?.close?.();
    this.#content = undefined;
    this.#hasFailed = false;
    this.#output.ariaBusy = "true";
    const show = (/** @type {import("./dom.js").Child[]} */ [aside, ...parts]) => {
      fill(this.#aside, aside);
      fill(this.#output, parts).ariaBusy = null;
    };
    this.#latest.run(
      (signal) => (q ? this.#results(params, mode, signal) : this.#home(signal)),
      show,
      (error) => {
        this.#hasFailed = true;
        show([false, problem(this.#host, error), this.#remedy(error)]);
      },
    );
  }

  /** @param {AbortSignal} signal */
  async #home(signal) {
    const home = await Home.load(this.#host, this.hasAttribute("summary"));
    signal.throwIfAborted();
    (this.#content = home).show(this.#state);
    return [undefined, home.element];
  }

  /** What goes beside the tabs, and then what goes below them. @type {(params: Record<string, string>, mode: string, signal: AbortSignal) => Promise<import("./dom.js").Child[]>} */
  async #results(params, mode, signal) {
    const [host, { q }] = [this.#host, params];
    /** @type {Reply} */
    const reply = await host.api.call(ROUTES[mode], { params, signal });
    signal.throwIfAborted();
    if (reply.suggestions) {
      const queries = (this.#content = new Queries(host, q, reply));
      await Promise.race([queries.show(this.#state), pause(PATIENCE_MS)]);
      return [queries.toggle, positionOffer(host, q, (words) => host.go({ q: words })), queries.element];
    }
    const n = (reply.connections ?? reply.entities ?? []).length;
    host.announce(host.say("{n} answers", { n }));
    return [
      undefined,
      ...notices(host, reply),
      n === 0 && nothing(host),
      n > 0 && reply.connections && connections(host, reply.connections),
      n > 0 && reply.entities && entities(host, reply.entities),
    ];
  }

  /** @param {unknown} error */
  #remedy(error) {
    const { say, api } = this.#host;
    const status = error instanceof Refusal ? error.status : 0;
    if (status !== 401) return status !== 400 && button(say("Try again"), () => this.#configure(api.token));
    return tokenForm(say, (token) => this.#configure(token));
  }
}

if (!customElements.get("keysparq-search")) customElements.define("keysparq-search", KeysparqSearch);
