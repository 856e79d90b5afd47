// An entity as a card: the facts that identify it, then its links.
import { termView } from "./answers.js";
import { Latest } from "./api.js";
import { button, fill, h, number, problem } from "./dom.js";

export class CardDialog {
  #latest = new Latest();
  #body = h("div");
  element = h("dialog", { "aria-label": "Entity" });

  /** @param {Host} host */
  constructor(host) {
    this.host = host;
    const close = () => host.go({ card: "" });
    this.element.addEventListener("cancel", close);
    this.element.addEventListener("click", (event) => event.target === this.element && close());
    fill(this.element, h("div", { class: "card" }, button("Close", close, { class: "close" }), this.#body));
  }

  /** @param {string} id Empty to close it. */
  show(id) {
    this.#latest.cancel();
    if (!id) return this.element.close();
    if (!this.element.open) this.element.showModal();
    this.element.querySelector("button")?.focus();
    fill(this.#body, h("p", { class: "hint" }, "Loading…"));
    this.#latest.run(
      (signal) => this.host.api.call("api/card", { params: { id }, signal }),
      (card) => this.#draw(card),
      (error) => fill(this.#body, problem(error)),
    );
  }

  /** @param {Card} card */
  #draw({ id, label, class: kind, facts }) {
    const { host } = this;
    const entry = (/** @type {Fact} */ fact) => {
      const isMixed = fact.values.some((value) => value.class !== fact.values[0].class);
      const values = fact.values.map(({ term, label, class: its }) => {
        const note = term["xml:lang"] ?? (isMixed && its);
        return h("dd", {}, termView(host, term, label), note && h("small", {}, ` ${note}`));
      });
      const rest = fact.count - values.length;
      const all = () =>
        host.go({
          q: id,
          mode: "",
          open: "1",
          card: "",
          refined: JSON.stringify(allValues(id, fact)),
        });
      const more = id.startsWith("_:")
        ? `and ${number(rest)} more`
        : button(`All ${number(fact.count)}…`, all, { class: "link more" });
      return h(
        "div",
        {},
        h("dt", { title: fact.property }, fact.label),
        values,
        rest > 0 && h("dd", {}, more),
      );
    };
    /** @type {(title: string, wanted: (fact: Fact) => boolean) => (HTMLElement | string)[]} */
    const list = (title, wanted) =>
      facts.some(wanted) ? [title && h("h3", {}, title), h("dl", {}, facts.filter(wanted).map(entry))] : [];
    fill(
      this.#body,
      h("p", { class: "hint" }, kind),
      h("h2", { dir: "auto" }, label),
      h(
        "p",
        { class: "iri" },
        /^https?:\/\//.test(id) ? h("a", { href: id, target: "_blank", rel: "noopener noreferrer" }, id) : id,
      ),
      list("", (fact) => fact.identifying),
      list("Links", (fact) => !fact.identifying && !fact.inverse),
      list("Linked from", (fact) => fact.inverse),
    );
  }
}

/** The query for all values of a fact. @type {(id: string, fact: Fact) => object} */
function allValues(id, { property, inverse }) {
  const node = { constraints: [{ type: "one_of", terms: [`<${id}>`] }] };
  const edge = { type: "edge", path: { steps: [inverse ? property : `^${property}`] }, node };
  return { graph: { pattern: { constraints: [edge] } }, matches: [] };
}
