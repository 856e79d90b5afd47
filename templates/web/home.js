// What an empty box shows: examples, and the data's classes or, for an ontology or a thesaurus, its tree.
import { classes } from "./classes.js";
import { button, fill, h, refill, tabs } from "./dom.js";
import { levelOf, tree } from "./tree.js";

const CONCEPT = /(?:owl#Class|rdf-schema#Class|skos\/core#Concept)$/;
const MACHINERY = /\/owl#(?!Class$|NamedIndividual$)|skos-xl#Label$/;

/** Whether most of what the data describes is classes or concepts. @param {Summary} summary */
function isVocabulary(summary) {
  const typed = summary.classes.filter(({ id, untyped }) => !untyped && !MACHINERY.test(id));
  const largest = Math.max(0, ...typed.map(({ count }) => count));
  return !largest || typed.some(({ id, count }) => CONCEPT.test(id) && count >= largest / 2);
}

export class Home {
  #tabs = h("div");
  #body = h("div");
  #shown = "";

  /** @param {Host} host @param {string[]} examples @param {Summary | false} summary @param {boolean} hasTree */
  constructor(host, examples, summary, hasTree) {
    const { say, go } = host;
    this.host = host;
    this.summary = summary;
    this.hasTree = hasTree;
    const chips = examples.map((q) => button(q, () => go({ q }), { class: "chip" }));
    const sizes = summary && [
      say("{n} triples", { n: summary.triples }),
      say("{n} classes", { n: summary.classes.length }),
    ];
    this.element = h(
      "div",
      {},
      chips.length > 0 &&
        h(
          "div",
          { class: "row examples", role: "group", "aria-label": say("Examples") },
          h("span", { class: "hint" }, say("Try")),
          chips,
        ),
      sizes &&
        h(
          "section",
          { class: "summary" },
          h(
            "div",
            { class: "bar" },
            h("h2", {}, say("What the data holds")),
            this.#tabs,
            h("span", { class: "hint" }, sizes.join(", ")),
          ),
          this.#body,
        ),
    );
  }

  /** @type {(host: Host, withSummary: boolean) => Promise<Home>} */
  static async load(host, withSummary) {
    const [{ examples }, summary, roots] = await Promise.all([
      host.api.once("api/examples"),
      withSummary && host.api.once("api/summary"),
      withSummary &&
        levelOf(host, "").then(
          ({ total }) => total,
          () => 0,
        ),
    ]);
    return new Home(host, examples, summary, !!roots);
  }

  /** @param {State} state */
  show({ view }) {
    const { host, summary, hasTree } = this;
    if (!summary) return;
    const shown = hasTree && (view ? view === "tree" : isVocabulary(summary)) ? "tree" : "classes";
    if (shown === this.#shown) return;
    this.#shown = shown;
    const titles = { tree: host.say("Tree"), classes: host.say("Classes") };
    refill(this.#tabs, hasTree && tabs(host.say("View"), titles, shown, (name) => host.go({ view: name })));
    fill(this.#body, shown === "tree" ? tree(host, "") : classes(host, summary));
  }
}
