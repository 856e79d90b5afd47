// The changes of this run, and whatever is amiss with the files.
import { button, h } from "../web/dom.js";
import { counted, hint } from "./text.js";

/** @typedef {import("../web/dom.js").Child} Child */

/** @type {(bench: Workbench.Bench) => Child[]} */
export function changes(bench) {
  const item = (/** @type {Workbench.Change} */ { id, done, lost }) =>
    h(
      "li",
      { class: "bar" },
      h("span", {}, done, lost && h("small", { class: "mark worse" }, "no longer in the file")),
      lost && button("Make it again", () => bench.attempt("api/repeat", { id }), { name: `repeat ${id}` }),
    );
  const all = bench.state.changes;
  return [
    h("h2", {}, "Changes"),
    all.length
      ? h("ol", { class: "scroll", tabindex: 0 }, all.map(item))
      : hint("Each change is saved at once, and can be undone."),
  ];
}

/** It keeps the focus when there is nothing more to undo. @param {Workbench.Bench} bench */
export function undo(bench) {
  const last = bench.state.changes.find((change) => change.can_undo);
  const attributes = { name: "undo", title: last?.done, "aria-disabled": `${!last}` };
  return button("Undo", () => last && bench.attempt("api/undo", { id: last.id }), attributes);
}

/** The lost changes that the operator has given up. @type {Set<number>} */
const givenUp = new Set();

/** @type {(bench: Workbench.Bench) => Child[]} */
export function notices(bench) {
  const { fault, warnings } = bench.state;
  const lost = bench.state.changes.filter((change) => change.lost && !givenUp.has(change.id)).reverse();
  const giveUp = () => {
    lost.forEach(({ id }) => givenUp.add(id));
    bench.draw();
  };
  const repeatAll = async () => {
    for (const { id } of lost) if (!(await bench.attempt("api/repeat", { id }))) break;
  };
  return [
    fault &&
      h(
        "div",
        { class: "notice error", role: "alert" },
        h("p", {}, "The model's file has an error. Until it is corrected, the last sound model is shown."),
        h("pre", { tabindex: 0 }, fault),
      ),
    !fault &&
      lost.length > 0 &&
      h(
        "p",
        { class: "notice", role: "alert" },
        `Someone has saved a file that lacks ${counted(lost.length, "change")} made here.`,
        button("Add them to that file", repeatAll, { name: "repeat all" }),
        button("Leave them out", giveUp),
      ),
    warnings.length > 0 &&
      h(
        "details",
        { class: "notice" },
        h("summary", {}, `The model has ${counted(warnings.length, "warning")}`),
        warnings.map((text) => h("p", {}, text)),
      ),
  ];
}
