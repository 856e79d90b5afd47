// "Near me". The browser is asked for its position only when the visitor chooses that.
import { button, fill, h, problem } from "./dom.js";

/** Decimals of a degree. Three are about 100 metres, and a shared address says no more than that. */
const DECIMALS = 3;

/** A button that passes on the words for the visitor's position. @type {(host: Host, label: string, use: (words: string) => unknown) => HTMLElement} */
export function nearMe(host, label, use) {
  const fault = h("div");
  const found = (/** @type {GeolocationPosition} */ { coords: { latitude, longitude } }) => {
    fill(fault);
    use(`near ${latitude.toFixed(DECIMALS)}, ${longitude.toFixed(DECIMALS)}`);
  };
  const failed = () =>
    fill(fault, problem(host, host.say("The browser gave no position. Type a place after “near” instead.")));
  const ask = () => navigator.geolocation.getCurrentPosition(found, failed, { timeout: 30_000 });
  return h("div", { class: "near" }, button(label, ask), fault);
}

/** The offer to fill in the position, if some words ask for it. @type {(host: Host, words: string, use: (words: string) => unknown) => HTMLElement | false} */
export function positionOffer(host, words, use) {
  const phrases = ["near me", "nearby", host.say("Near me").toLowerCase()];
  const phrase = new RegExp(`(?<!\\S)(?:${phrases.join("|")})(?=[\\s?.!]*$)`, "i");
  return (
    phrase.test(words) &&
    nearMe(host, host.say("Use my position"), (near) => use(words.replace(phrase, near)))
  );
}
