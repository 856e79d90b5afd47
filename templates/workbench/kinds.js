// The list of kinds, and the chosen kind with its fields.
import { button, fill, h, refill } from "../web/dom.js";
import { addKind, editPart } from "./forms.js";
import { roving } from "./roving.js";
import { counted, hint, number, samplesOf, share, target } from "./text.js";
import { walk } from "./walker.js";

/** @param {Workbench.Part} part */
const words = ({ also, written }) =>
  [...new Set([...(written.also ?? []), ...also, ...(written.backwards ?? [])])].map((word) =>
    h("span", { class: "word" }, word),
  );

/** @param {Workbench.Part} part */
const marks = ({ hidden, written }) =>
  [hidden ? "hidden" : written.name && "in the file", written.role, written.unit].map(
    (mark) => mark && h("small", { class: "mark" }, mark),
  );

export class Kinds {
  /** By both, since a mend may change either. */
  #chosen = { name: "", where: "" };
  #list = h("div");
  #filter = h("input", {
    type: "search",
    placeholder: "Find a kind or field",
    "aria-label": "Find a kind or field",
    input: () => this.draw(),
  });

  /** @param {Workbench.Bench} bench @param {HTMLElement} nav @param {HTMLElement} section */
  constructor(bench, nav, section) {
    this.bench = bench;
    this.section = section;
    const add = () => addKind(bench, (name) => this.#choose({ name, where: "" }));
    fill(nav, h("h2", {}, "Kinds"), this.#filter, this.#list, button("New kind", add, { name: "new kind" }));
  }

  /** @param {{ name: string, where: string }} kind */
  #choose(kind) {
    this.#chosen = kind;
    this.draw();
  }

  /** @param {Workbench.Part} part */
  #fits({ name, also }) {
    const wanted = this.#filter.value.trim().toLowerCase();
    return [name, ...also].some((word) => word.toLowerCase().includes(wanted));
  }

  draw() {
    const { kinds: all, left_out } = this.bench.state.outline;
    const kinds = all.filter((kind) => [kind, ...kind.fields].some((part) => this.#fits(part)));
    // The server puts what the file has first. The list must not jump about with each mend.
    kinds.sort((a, b) => b.things - a.things || a.where.localeCompare(b.where));
    const named = kinds.filter(({ name }) => name === this.#chosen.name);
    const same = (named.length ? named : kinds).find(({ where }) => where === this.#chosen.where);
    const chosen = same ?? named[0] ?? all.find((kind) => kinds.includes(kind));
    this.#chosen = chosen ?? this.#chosen;
    const item = (/** @type {Workbench.Kind} */ kind) =>
      button([h("span", {}, kind.name), " ", h("small", {}, number(kind.things))], () => this.#choose(kind), {
        name: `kind ${kind.name} ${kind.where}`,
        class: kind.hidden && "is-hidden",
        "aria-pressed": `${kind === chosen}`,
      });
    refill(
      this.#list,
      roving("Kinds", kinds.map(item)),
      left_out > 0 && hint(`${counted(left_out, "smaller kind")} left out.`),
    );
    refill(this.section, chosen ? this.#detail(chosen) : hint("No kind or field has that name."));
  }

  /** @param {Workbench.Kind} kind */
  #detail(kind) {
    const fields = kind.fields.filter((field) => this.#fits(kind) || this.#fits(field));
    fields.sort((a, b) => b.things - a.things || a.where.localeCompare(b.where));
    const row = (/** @type {Workbench.Part} */ field) =>
      h(
        "tr",
        { class: field.hidden && "is-hidden" },
        h(
          "th",
          { scope: "row", title: field.where },
          h("b", {}, field.name),
          marks(field),
          h("div", {}, words(field)),
        ),
        h("td", {}, (field.things > 0 || !field.hidden) && share(field.things, kind.things)),
        h("td", {}, samplesOf(field.samples)),
        h("td", {}, this.#actions(kind, field)),
      );
    const heads = ["Field", "Things", "Samples", h("span", { class: "unseen" }, "Actions")];
    const head = h(
      "tr",
      {},
      heads.map((text) => h("th", { scope: "col" }, text)),
    );
    return [
      h("div", { class: "bar" }, h("div", {}, h("h2", {}, kind.name), marks(kind)), this.#actions(kind)),
      h("div", {}, words(kind)),
      h("p", {}, counted(kind.things, "thing"), kind.samples.length > 0 && ": ", samplesOf(kind.samples)),
      h("pre", { tabindex: 0 }, kind.where.trim()),
      kind.is_a && hint(`It is a narrower kind of “${kind.is_a}”, and has that kind's fields too.`),
      ...(kind.hidden
        ? [hint("Searches do not offer this kind.")]
        : [
            h(
              "div",
              { class: "bar" },
              h("h3", {}, counted(fields.length, "field")),
              button("New field", () => walk(this.bench, kind), { name: "new field", class: "primary" }),
            ),
            fields.length > 0 &&
              h("table", { class: "fields" }, h("thead", {}, head), h("tbody", {}, fields.map(row))),
          ]),
    ];
  }

  /** @param {Workbench.Kind} kind @param {Workbench.Part} [field] */
  #actions(kind, field) {
    const { name, where, hidden } = field ?? kind;
    const mend = { do: "edit", kind: target(kind), field: field && target(field), hide: !hidden };
    // The focus returns to the button of this name, which must outlast a renaming.
    const id = kind.fields.filter((other) => other.where === where).length > 1 ? `${where} ${name}` : where;
    const toggle = hidden ? "Show" : "Hide";
    return h(
      "div",
      { class: "actions" },
      button("Edit", () => editPart(this.bench, kind, field), {
        name: `edit ${id}`,
        "aria-label": `Edit ${name}`,
      }),
      button(toggle, () => this.bench.attempt("api/mend", mend), {
        name: `hide ${id}`,
        "aria-label": `${toggle} ${name}`,
      }),
    );
  }
}
