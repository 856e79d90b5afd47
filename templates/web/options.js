// The panel that refines one node of a query: its facets, its conditions, and other meanings of the words.
import { Latest, pause } from "./api.js";
import { clipped, fill, h, problem } from "./dom.js";
import { counts, facet, telling, values } from "./facets.js";
import { among, choice, offers } from "./offers.js";

/** @typedef {import("./offers.js").Target} Target */
/** @typedef {import("./dom.js").Child} Child */

/** Nothing is counted for a query that is gone by the next key. */
const SETTLING_MS = 200;
/** From this many properties on, they can be filtered. */
const MANY = 12;

/** @type {(title: string, parts: Child[]) => HTMLElement | false} */
const group = (title, parts) =>
  parts.some(Boolean) && h("div", { role: "group", "aria-label": title }, h("h3", {}, title), parts);

/** @type {(target: Target, options: Refinement[]) => HTMLElement[]} */
function conditions(target, options) {
  const { say } = target.host;
  const edits = among(options, "remove", "negate");
  const action = (/** @type {Refinement} */ option) =>
    choice(target, option, option.group === "remove" ? say("Remove") : say("Negate"));
  return [...new Set(edits.map(({ label }) => label))].map((words) =>
    h(
      "div",
      { class: "constraint", role: "group", "aria-label": words },
      h("span", {}, `…${clipped(words, 140)}`),
      h("div", { class: "row" }, edits.filter(({ label }) => label === words).map(action)),
    ),
  );
}

/** @type {(target: Target, reading: Reading, isEdited: boolean) => HTMLElement[]} */
function words(target, { query, matches, meanings }, isEdited) {
  const { host } = target;
  const word = (/** @type {Match} */ { text, label, start, end }) => {
    const body = h("div", { class: "facet" });
    const none = h("p", { class: "hint" }, host.say("No other meaning has answers."));
    const before = isEdited && h("p", { class: "hint" }, host.say("The counts are before your later steps."));
    const toggle = () =>
      body.hasChildNodes() ||
      offers(target, { word: { query, start, end, meanings } }).then(
        ({ options }) =>
          fill(body, options.length ? [counts({ ...target, name: text }, options), before] : none),
        (error) => fill(body, problem(host, error)),
      );
    const meaning = label.toLowerCase() !== text.toLowerCase() && h("small", {}, ` ${clipped(label, 24)}`);
    return h(
      "details",
      { toggle },
      h("summary", {}, h("span", {}, host.locale.quoted([text])), meaning),
      body,
    );
  };
  return matches.filter(({ kind }) => kind !== "operator").map(word);
}

/** Properties whose facets are closed. @type {(target: Target, follows: Refinement[]) => Child[]} */
function properties(target, follows) {
  const { host } = target;
  const [latest, list] = [new Latest(), h("div")];
  const show = (/** @type {Refinement[]} */ some) =>
    fill(
      list,
      some.map((follow) => facet(target, follow)),
    );
  const input = (/** @type {any} */ { target: { value: filter } }) =>
    latest.run(
      async (signal) =>
        filter ? among((await offers(target, { filter }, signal)).options, "follow") : follows,
      show,
      (error) => fill(list, problem(host, error)),
    );
  const title = host.say("Find a property");
  return [
    follows.length >= MANY && h("input", { type: "search", placeholder: title, "aria-label": title, input }),
    follows.length > 0 && show(follows),
  ];
}

/** @type {(target: Target, node: QueryNode, reading: Reading | undefined, isEdited: boolean) => Promise<Child[]>} */
async function parts(target, node, reading, isEdited) {
  const { say } = target.host;
  await pause(isEdited ? 0 : SETTLING_MS);
  const { options, complete } = await offers(target, {});
  const [follows, classes] = [among(options, "follow"), among(options, "class")];
  const open = await telling(target, follows);
  const applied = group(say("Conditions"), conditions(target, options));
  const actions = among(options, "focus", "count", "column", "sort", "rank").map((option) =>
    choice(target, option),
  );
  return [
    // After an edit, the way back from it comes first.
    isEdited && applied,
    group(say("Values"), values({ ...target, name: node.label }, options)),
    ...[...open].map(([follow, known]) => facet(target, follow, known)),
    group(say("Kind"), [classes.length > 0 && counts(target, classes)]),
    group(
      say("Properties"),
      properties(
        target,
        follows.filter((follow) => !open.has(follow)),
      ),
    ),
    !isEdited && applied,
    group(say("Answers"), [actions.length > 0 && h("div", { class: "row" }, actions)]),
    group(say("Meanings of the words"), reading ? words(target, reading, isEdited) : []),
    !complete && h("p", { class: "hint" }, say("Time ran out before all options were counted.")),
  ];
}

/** @type {(target: Target, node: QueryNode, reading: Reading | undefined, isEdited: boolean, select: (node: QueryNode) => void) => Child[]} */
export function refinements(target, node, reading, isEdited, select) {
  const { host, graph, signal } = target;
  const body = h("div", { "aria-busy": "true" }, h("p", { class: "hint" }, host.say("Counting…")));
  parts(target, node, reading, isEdited)
    .catch((error) => [!signal.aborted && problem(host, error)])
    .then((found) => (fill(body, found).ariaBusy = null));
  const nodes = h(
    "select",
    {
      name: "node",
      "aria-label": host.say("Part of the query"),
      change: (event) => select(graph.nodes[event.target.selectedIndex]),
    },
    graph.nodes.map((other) => h("option", { selected: other.id === node.id }, clipped(other.label, 40))),
  );
  return [graph.nodes.length > 1 && nodes, body];
}
