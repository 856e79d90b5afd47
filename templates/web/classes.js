// The summary graph. It stays legible at any size by drawing only the largest classes with their strongest
// links, or one class with its neighbours. A list that can be filtered leads to all the others.
import { diagram } from "./diagram.js";
import { button, clipped, distinct, fill, h } from "./dom.js";

const [DRAWN, NEIGHBOURS, LISTED] = [12, 8, 100];

/**
 * A tree of frequent relations between large classes, which takes a new property wherever it can.
 * @param {Summary} summary
 */
function backbone({ classes, relations: all }) {
  const sizes = new Map(classes.map(({ id, count }) => [id, count]));
  const weight = (/** @type {Relation} */ { source, target, count }) =>
    count * Math.min(sizes.get(source) ?? 0, sizes.get(target) ?? 0);
  const relations = [...all].sort((a, b) => weight(b) - weight(a));
  const ids = new Set();
  /** @type {Relation[]} */
  const edges = [];
  while (ids.size < Math.min(DRAWN, classes.length)) {
    const leaving = relations.filter(({ source, target }) => ids.has(source) !== ids.has(target));
    const edge =
      leaving.slice(0, 30).find(({ label }) => edges.every((drawn) => drawn.label !== label)) ??
      leaving.at(0);
    const start = edge ?? relations.find(({ source }) => !ids.has(source));
    if (edge) edges.push(edge);
    if (!start && ids.size) break;
    ids.add(start?.source ?? classes[0].id).add(edge?.target ?? start?.source ?? classes[0].id);
  }
  const degree = (/** @type {string} */ id) =>
    edges.filter(({ source, target }) => source === id || target === id).length;
  return { ids: [...ids].sort((a, b) => degree(b) - degree(a)), edges };
}

/**
 * A summary whose relations and attributes begin with its shortcuts, which are the plainer way to say the same.
 * @param {Summary} summary
 * @returns {Summary}
 */
function withShortcuts(summary) {
  const links = summary.shortcuts.flatMap(({ target, ...rest }) => (target ? [{ target, ...rest }] : []));
  const values = summary.shortcuts.flatMap(({ target, ...rest }) =>
    target ? [] : [{ values: "", ...rest }],
  );
  return {
    ...summary,
    relations: [...links, ...summary.relations],
    attributes: [...values, ...summary.attributes],
  };
}

/** @type {(host: Host, stated: Summary) => HTMLElement} */
export function classes(host, stated) {
  const [{ say, locale }, summary] = [host, withShortcuts(stated)];
  const byId = new Map(summary.classes.map((entry) => [entry.id, entry]));
  const [canvas, list] = [h("div", { class: "query", tabindex: -1 }), h("div", { class: "list" })];
  const room = () => host.width() - (host.width() > 760 ? 380 : 40);
  /** @type {(id: string, more?: Partial<Box>) => Box} */
  const box = (id, more) => ({
    id,
    label: byId.get(id)?.label ?? id,
    notes: [locale.number(byId.get(id)?.count ?? 0)],
    pick: () => neighbourhood(id),
    ...more,
  });

  function overview() {
    const { ids, edges } = backbone(summary);
    const hint = say("The main classes and their commonest links. Select one to see all that it has.");
    fill(
      canvas,
      h("p", { class: "hint" }, hint),
      diagram(
        say("The main classes"),
        ids.map((id) => box(id)),
        edges,
        room(),
      ),
    );
  }

  /** @param {string} id */
  function neighbourhood(id) {
    const family = new Set([id]);
    for (const member of family)
      summary.classes.forEach((other) => other.superclasses.includes(member) && family.add(other.id));
    /** @type {(near: "source" | "target", far: "source" | "target", column: number) => { box: Box, edge: QueryEdge }[]} */
    const side = (near, far, column) => {
      const found = summary.relations.filter((relation) => family.has(relation[near]));
      // Each property has its turn before any has a second.
      const ranked = new Set([
        ...distinct(found, ({ label }) => label),
        ...distinct(found, (relation) => relation.label + relation[far]),
      ]);
      return [...ranked].map((relation, place) => ({
        box: box(relation[far], { id: `${column} ${place}`, column, notes: [] }),
        edge: { ...relation, [near]: id, [far]: `${column} ${place}` },
      }));
    };
    const sides = [side("target", "source", 0), side("source", "target", 2)];
    const [drawn, others] = [
      sides.flatMap((all) => all.slice(0, NEIGHBOURS)),
      sides.flatMap((all) => all.slice(NEIGHBOURS)),
    ];
    const { label, untyped } = /** @type {SummaryClass} */ (byId.get(id));
    /** @type {(title: string, words: string[]) => HTMLElement | false} */
    const chips = (title, words) =>
      words.length > 0 &&
      h(
        "div",
        { class: "row" },
        h("span", { class: "hint" }, title),
        [...new Set(words)].map((word) =>
          button(word, () => host.go({ q: untyped ? word : `${label} ${word}` }), { class: "chip" }),
        ),
      );
    fill(
      canvas,
      h(
        "div",
        { class: "row" },
        button(`← ${say("Overview")}`, overview),
        !untyped &&
          button(say("Search for {words}", { words: locale.quoted([label]) }), () => host.go({ q: label }), {
            class: "primary",
          }),
      ),
      diagram(
        label,
        [box(id, { column: 1, style: "focus", pick: undefined }), ...drawn.map((part) => part.box)],
        drawn.map((part) => part.edge),
        Infinity,
      ),
      chips(
        say("Values"),
        summary.attributes.filter(({ source }) => family.has(source)).map((attribute) => attribute.label),
      ),
      chips(
        say("Other links"),
        others.map(({ edge }) => edge.label).filter((word) => !drawn.some(({ edge }) => edge.label === word)),
      ),
    ).focus({ preventScroll: true });
  }

  /** @param {string} text */
  function filter(text) {
    const found = summary.classes.filter(({ label }) =>
      label.toLowerCase().includes(text.trim().toLowerCase()),
    );
    const item = (/** @type {SummaryClass} */ { id, label, count }) =>
      button([h("span", {}, clipped(label, 60)), h("small", {}, ` ${locale.number(count)}`)], () =>
        neighbourhood(id),
      );
    const note =
      found.length > LISTED
        ? say("Filter to see {n} more.", { n: found.length - LISTED })
        : !found.length && say("No class has that name.");
    fill(list, found.slice(0, LISTED).map(item), note && h("p", { class: "hint" }, note));
  }

  if (!summary.classes.length) return h("p", { class: "notice" }, say("The data has no classes."));
  overview();
  filter("");
  const input = h("input", {
    type: "search",
    placeholder: say("Find a class"),
    "aria-label": say("Find a class"),
    input: (event) => filter(event.target.value),
  });
  return h("div", { class: "split" }, canvas, h("div", { class: "side" }, input, list));
}
