// Ranked entities, each with the reasons why it is there.
import { h } from "./dom.js";
import { entityView } from "./values.js";

/** @type {(host: Host, reason: Reason) => HTMLElement} */
function reason(host, { keyword, from, path, others }) {
  const { say, locale } = host;
  const words = locale.quoted([keyword]);
  if (!path.length) return h("li", {}, say("It matches {words}.", { words }));
  // Told from the result back to what matched.
  const steps = path.map(({ label }, place) => ({ label, thing: path[place - 1]?.to ?? from })).reverse();
  const clauses = steps.flatMap(({ label, thing }, place) => {
    const blanks = { property: locale.quoted([label]), thing: entityView(host, thing.id, thing.label) };
    return place
      ? locale.phrase(", and that by {property} to {thing}", blanks)
      : locale.phrase("It is linked by {property} to {thing}", blanks);
  });
  const end = others
    ? say(", and in the same way to {n} more matches of {words}.", { n: others, words })
    : say(", which matches {words}.", { words });
  return h("li", {}, clauses, end);
}

/** @type {(host: Host, found: NonNullable<Reply["entities"]>) => HTMLElement} */
export function entities(host, found) {
  const items = found.map(({ id, label, score, reasons, class: kind }) =>
    h(
      "li",
      { class: "entity" },
      entityView(host, id, label),
      h("small", {}, ` ${kind ?? ""} `),
      h("meter", { value: score, max: found[0].score, "aria-label": host.say("Score") }),
      h(
        "ul",
        { class: "hint" },
        reasons.length
          ? reasons.map((its) => reason(host, its))
          : h("li", {}, host.say("It is among the best linked of its sort.")),
      ),
    ),
  );
  return h("ol", { class: "results plain" }, items);
}
