// Makes a field by following the data's links from the members of a kind, one link at a time.
import { Latest } from "../web/api.js";
import { button, fill, h } from "../web/dom.js";
import { area, input, labelled, openForm, select } from "./dialog.js";
import { roving } from "./roving.js";
import { counted, failure, hint, number, samplesOf, share, target, wordsIn } from "./text.js";

const USES = { field: "A new field", label: "The name to show", alias: "A further name to find them by" };

/** @param {Workbench.Turn} turn */
const nameOf = ({ link, name }) => (link.backwards ? `← ${name} of` : name);

/** @type {(bench: Workbench.Bench, kind: Workbench.Kind) => void} */
export function walk(bench, kind) {
  const latest = new Latest();
  const [trail, reach, turns] = ["trail", "reach", "turns"].map((style) => h("div", { class: style }));
  const [name, also, use] = [input("", { required: true }), input(), select(USES)];
  const where = area("", { "aria-required": "true" });
  let [proposed, path] = ["", ""];

  const write = () => (where.value = path && `?x ${path} ?${use.value === "field" ? "value" : "label"}`);
  use.addEventListener("change", () => {
    name.disabled = also.disabled = use.value !== "field";
    write();
  });

  /** @type {(taken: Workbench.Turn[], reply: Workbench.Walk) => void} */
  function show(taken, reply) {
    const stops = [kind.name, ...taken.map(nameOf)];
    const stop = (/** @type {string} */ label, /** @type {number} */ place) =>
      button(label, () => go(taken.slice(0, place)), { "aria-current": place === taken.length && "step" });
    fill(trail, stops.map(stop));
    fill(
      reach,
      taken.length
        ? hint(
            `${number(reply.things)} of ${number(kind.things)} lead to ${counted(reply.values, "value")}: `,
            samplesOf(reply.samples),
          )
        : hint("Choose a link to follow, and then another, until you reach the values that you want."),
    );
    const turn = (/** @type {Workbench.Turn} */ next) =>
      button(
        [
          h("span", {}, h("b", {}, nameOf(next)), " ", h("code", {}, next.path)),
          share(next.holders, reply.values),
          samplesOf(next.samples),
        ],
        () => go([...taken, next]),
      );
    const choices = reply.next.toSorted((a, b) => +a.link.backwards - +b.link.backwards).map(turn);
    fill(turns, roving("Links", choices));
    if (name.value === proposed) name.value = proposed = taken.at(-1)?.name ?? "";
    path = reply.path;
    write();
    (choices[0] ?? name).focus();
  }

  /** @param {Workbench.Turn[]} taken */
  function go(taken) {
    const body = { kind: target(kind), links: taken.map(({ link }) => link) };
    latest.run(
      (signal) => bench.api.call("api/walk", { body, signal }),
      (reply) => show(taken, reply),
      (error) => fill(reach, failure(error)),
    );
  }

  const save = async () => {
    if (!where.value.trim()) throw new Error("Follow a link first, or write a pattern.");
    const mend =
      use.value === "field"
        ? { do: "add_field", name: name.value, where: where.value, also: wordsIn(also.value) }
        : { do: "edit", set: { [use.value]: where.value } };
    await bench.change("api/mend", { kind: target(kind), ...mend });
  };
  openForm(
    `Walk from “${kind.name}”`,
    [
      h("div", {}, trail, h("div", { "aria-live": "polite" }, reach), turns),
      h(
        "div",
        { class: "pair" },
        labelled("Name", name),
        labelled("Other words", also),
        labelled("Use it as", use),
      ),
      labelled("Pattern", where, "You can change it, for instance to add a FILTER."),
    ],
    { Save: save },
  );
  go([]);
}
