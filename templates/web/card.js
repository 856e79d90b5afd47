// An entity as a card: its picture and the facts that identify it, then its links.
import { button, distinct, fill, h, link, problem } from "./dom.js";
import { picture } from "./pictures.js";
import { allowedPicture } from "./settings.js";
import { addressOf, idOf, momentOf, plain, termOf } from "./terms.js";
import { breadcrumbs, levelOf } from "./tree.js";
import { entityView, valueView } from "./values.js";

/** @param {Fact} fact */
const isShortcut = ({ property }) => property.startsWith("urn:keysparq:shortcut:");

/** Who and where come first, then when, then prose, and the rest last. @param {Fact} fact */
function tierOf(fact) {
  const [{ term, label }] = fact.values;
  const tiers = [
    isShortcut(fact) && fact.count === 1 && idOf(term) && /\p{L}/u.test(label),
    momentOf(term) || (/date|year/i.test(fact.label) && /\d{4}/.test(label)),
    !idOf(term) && label.length > 80,
  ];
  return [...tiers, true].findIndex(Boolean);
}

/** In order, and without those that only say again what the title or a plainer fact says. @type {(stated: Fact[], title: string) => Fact[]} */
function arranged(stated, title) {
  const contentOf = (/** @type {Fact} */ fact) => JSON.stringify([fact.inverse, fact.values]);
  const facts = distinct(stated, (fact) => fact.label + contentOf(fact)).filter(
    ({ values }) => values.length,
  );
  const repeats = (/** @type {Fact} */ fact) =>
    (fact.count === 1 && /#(?:label|prefLabel)$/.test(fact.property) && fact.values[0].label === title) ||
    (isShortcut(fact) &&
      facts.some((other) => fact.label.endsWith(` ${other.label}`) && contentOf(other) === contentOf(fact)));
  return facts.filter((fact) => !repeats(fact)).sort((a, b) => tierOf(a) - tierOf(b));
}

/** The query for all values of a fact. @type {(id: string, fact: Fact) => object} */
function allValues(id, { property, inverse }) {
  const node = { constraints: [{ type: "one_of", terms: [`<${id}>`] }] };
  const edge = { type: "edge", path: { steps: [inverse ? property : `^${property}`] }, node };
  return { graph: { pattern: { constraints: [edge] } }, matches: [] };
}

/** Texts in other languages than the first are left for "All". @type {(host: Host, id: string, fact: Fact) => HTMLElement} */
function entry(host, id, fact) {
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
  const all = () =>
    host.go({ q: id, mode: "", open: "", card: "", refined: JSON.stringify(allValues(id, fact)) });
  const more = id.startsWith("_:")
    ? host.say("and {n} more", { n })
    : button(host.say("All {n}…", { n: fact.count }), all, { class: "link more" });
  return h("div", {}, h("dt", { title: fact.property }, fact.label), values, n > 0 && h("dd", {}, more));
}

/** @type {(host: Host, card: Card, glance: Glances[string], above: Thing[], level: "h2" | "h3") => import("./dom.js").Child[]} */
function parts(host, { id, label, class: kind, facts: stated }, glance, above, level) {
  const facts = arranged(stated, label);
  const isMain = (/** @type {Fact} */ fact) => fact.identifying || (!fact.inverse && isShortcut(fact));
  /** @type {(title: string, wanted: (fact: Fact) => boolean) => HTMLElement | false} */
  const list = (title, wanted) =>
    facts.some(wanted) &&
    h(
      "div",
      { class: "facts" },
      title && h(level === "h2" ? "h3" : "h4", {}, title),
      h(
        "dl",
        {},
        facts.filter(wanted).map((fact) => entry(host, id, fact)),
      ),
    );
  const src = allowedPicture(host.settings, glance.picture);
  const ancestors = above.slice(0, -1).map((thing) => entityView(host, thing.id, thing.label));
  return [
    h("p", { class: "hint" }, kind),
    h(level, { class: "title", dir: "auto" }, plain(label)),
    h("p", { class: "iri" }, addressOf(termOf(id)) ? link(id, id) : id),
    ancestors.length > 0 && breadcrumbs(host, ancestors),
    src && picture(src),
    list("", isMain),
    list(host.say("Links"), (fact) => !isMain(fact) && !fact.inverse),
    list(host.say("Linked from"), (fact) => fact.inverse),
  ];
}

/** @type {(host: Host, id: string, level: "h2" | "h3") => HTMLElement} */
export function card(host, id, level) {
  const { api, settings, say } = host;
  const element = h("div", { class: "card" }, h("p", { class: "hint" }, say("Loading…")));
  Promise.all([
    api.call("api/card", { params: { id } }),
    // The facts are worth showing without the picture or the breadcrumbs.
    settings.pictures.length ? api.call("api/glance", { body: [id] }).catch(() => ({})) : {},
    levelOf(host, id).catch(() => ({ above: [] })),
  ]).then(
    ([found, glances, { above }]) =>
      fill(element, parts(host, found, Object(glances)[id] ?? {}, above, level)),
    (error) => fill(element, problem(host, error)),
  );
  return element;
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
