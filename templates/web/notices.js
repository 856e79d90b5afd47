// What a reply could not do: words that it could not use, no results, or a search that was cut short.
import { h } from "./dom.js";

/** @type {(host: Pick<Host, "say" | "locale">, reply: Partial<Pick<Reply, "unmatched" | "unconnected" | "complete">>) => HTMLElement[]} */
export function notices({ say, locale }, reply) {
  const { unmatched = [], unconnected = [], complete } = reply;
  const texts = [
    unmatched.length && say("Nothing in the data matches {words}.", { words: locale.quoted(unmatched) }),
    unconnected.length &&
      say("No query connects {words} to the other words.", { words: locale.quoted(unconnected) }),
    complete === false && say("The search reached its limit, so results may be missing."),
  ];
  return texts.flatMap((text) => (text ? h("p", { class: "notice" }, text) : []));
}

/** @type {(host: Host) => HTMLElement} */
export function nothing({ say, announce }) {
  const text = say("Nothing fits these words. Try fewer words, or other names.");
  announce(text);
  return h("p", { class: "empty" }, text);
}
