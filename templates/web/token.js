// Asks the visitor for a server's token.
import { h } from "./dom.js";

/** @type {(say: Host["say"], use: (token: string) => void) => HTMLFormElement} */
export function tokenForm(say, use) {
  const field = h("input", {
    type: "password",
    "aria-label": say("Token"),
    placeholder: say("Token"),
    pattern: "[!-~]+",
    required: true,
  });
  const submit = (/** @type {Event} */ event) => {
    event.preventDefault();
    use(field.value);
  };
  return h("form", { class: "row", submit }, field, h("button", { class: "primary" }, say("Use this token")));
}
