// An entity as a card: its picture and the facts that identify it, then its links.
import { button, distinct, fill, h, link, loaded } from "./dom.js";
import { picture } from "./pictures.js";
import { allowedPicture } from "./settings.js";
import { listing } from "./steps.js";
import { addressOf, idOf, momentOf, plain, termOf } from "./terms.js";
import { breadcrumbs, everything, levelOf } from "./tree.js";
import { entityView, valueView } from "./values.js";

/** @param {Fact} fact */
const isShortcut = ({ property }) => property.startsWith("urn:keysparq:shortcut:");

/** Who and where come first, then when, then prose, and the rest last. @param {Fact} fact */
function tierOf(fact) {
  const [{ term, label }] = fact.values;
  const tiers = [
    isShortcut(fact) && fact.count <= 3 && idOf(term) && /\p{L}/u.test(label),
    momentOf(term) || (/date|year/i.test(fact.label) && /\d{4}/.test(label)),
    !idOf(term) && label.length > 80,
  ];
  return [...tiers, true].findIndex(Boolean);
}

/** The facts that a card begins with. The identifying ones come first, unless the model chose others, whose order then holds. @param {Fact[]} facts */
function firstOf(facts) {
  const first = facts.slice(0, facts.findLastIndex(({ identifying }) => identifying) + 1);
  const all = facts.filter((fact) => first.includes(fact) || (!fact.inverse && isShortcut(fact)));
  return first.every(({ identifying }) => identifying) ? all.sort((a, b) => tierOf(a) - tierOf(b)) : all;
}

/** Without those that only say again what the title or a plainer fact says. @type {(stated: Fact[], title: string) => Fact[]} */
function arranged(stated, title) {
  const contentOf = (/** @type {Fact} */ fact) => JSON.stringify([fact.inverse, fact.values]);
  const facts = distinct(stated, (fact) => fact.label + contentOf(fact)).filter(
    ({ values }) => values.length,
  );
  const repeats = (/** @type {Fact} */ fact) =>
    (fact.count === 1 && /#(?:label|prefLabel)$/.test(fact.property) && fact.values[0].label === title) ||
    (isShortcut(fact) &&
      facts.some((other) => fact.label.endsWith(` ${other.label}`) && contentOf(other) === contentOf(fact)));
  return facts.filter((fact) => !repeats(fact));
}

/** Texts in other languages than the first are left for "All". @type {(host: Host, thing: Thing, fact: Fact) => HTMLElement} */
function entry(host, thing, fact) {
  const { id } = thing;
  const tagOf = (/** @type {Fact["values"][0]} */ { term }) => term["xml:lang"]?.split("-")[0];
  const isMixed = fact.values.some((value) => value.class !== fact.values[0].class);
  const first = fact.values.map(tagOf).find(Boolean);
  const isMany = fact.count > 4 && !id.startsWith("_:");
  const own = fact.values.filter((value) => !isMany || (tagOf(value) ?? first) === first);
  const values = own.map((value) => {
    const note = tagOf(value)
      ? tagOf(value) !== host.locale.language && tagOf(value)
      : isMixed && value.class;
    return h(
      "dd",
      {},
      valueView(host, value.term, value.label, fact.label),
      note && h("small", {}, ` ${note}`),
    );
  });
  const n = fact.count - values.length;
  const steps = [fact.inverse ? fact.property : `^${fact.property}`];
  const all = () => host.go(listing(thing, { steps }, fact.label));
  const more = id.startsWith("_:")
    ? host.say("and {n} more", { n })
    : button(host.say("All {n}…", { n: fact.count }), all, { class: "link more" });
  return h("div", {}, h("dt", { title: fact.property }, fact.label), values, n > 0 && h("dd", {}, more));
}

/** @type {(host: Host, card: Card, glance: Glances[string], place: Level, level: "h2" | "h3") => import("./dom.js").Child[]} */
function parts(host, { id, label, class: kind, facts: stated }, glance, place, level) {
  const facts = arranged(stated, label);
  const first = firstOf(facts);
  const rest = facts.filter((fact) => !first.includes(fact));
  /** @type {(title: string, some: Fact[]) => HTMLElement | false} */
  const list = (title, some) =>
    some.length > 0 &&
    h(
      "div",
      { class: "facts" },
      title && h(level === "h2" ? "h3" : "h4", {}, title),
      h(
        "dl",
        {},
        some.map((fact) => entry(host, { id, label: plain(label) }, fact)),
      ),
    );
  const src = allowedPicture(host.settings, glance.picture);
  const ancestors = place.above.slice(0, -1).map((thing) => entityView(host, thing.id, thing.label));
  return [
    h("p", { class: "hint" }, kind),
    h(level, { class: "title", dir: "auto" }, plain(label)),
    h("p", { class: "iri" }, addressOf(termOf(id)) ? link(id, id) : id),
    ancestors.length > 0 && breadcrumbs(host, ancestors),
    everything(host, { id, label: plain(label) }, place),
    src && picture(src),
    list("", first),
    list(
      host.say("Links"),
      rest.filter((fact) => !fact.inverse),
    ),
    list(
      host.say("Linked from"),
      rest.filter((fact) => fact.inverse),
    ),
  ];
}

/** @type {(host: Host, id: string, level: "h2" | "h3") => HTMLElement} */
export function card(host, id, level) {
  const { api, settings } = host;
  return loaded(host, h("div", { class: "card" }), async () => {
    const [found, glances, place] = await Promise.all([
      api.call("api/card", { params: { id } }),
      // The facts are worth showing without the picture or the breadcrumbs.
      settings.pictures.length ? api.call("api/glance", { body: [id] }).catch(() => ({})) : {},
      levelOf(host, id).catch(() => ({ above: [], below: [], total: 0 })),
    ]);
    return parts(host, found, Object(glances)[id] ?? {}, place, level);
  });
}

/** The card that the state names, over the page. */
export class CardDialog {
  element = h("dialog");

  /** @param {Host} host */
  constructor(host) {
    this.host = host;
    this.element.addEventListener("cancel", this.#close);
    this.element.addEventListener("click", (event) => event.target === this.element && this.#close());
  }

  #close = () => this.host.go({ card: "" });

  /** @param {string} id Empty to close it. */
  show(id) {
    if (!id) return this.element.close();
    const close = button(this.host.say("Close"), this.#close, { class: "close" });
    fill(this.element, h("div", {}, close, card(this.host, id, "h2"))).ariaLabel = this.host.say("Card");
    if (!this.element.open) this.element.showModal();
    close.focus();
  }
}
