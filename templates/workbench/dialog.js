// A form in a modal dialog. It stays open, with all that was typed, until its change is saved.
import { button, fill, h } from "../web/dom.js";
import { failure } from "./text.js";

/** @typedef {import("../web/dom.js").Child} Child */

/** @type {(label: string, control: HTMLElement, help?: string) => HTMLElement} */
export function labelled(label, control, help) {
  control.id = `form-${label.replace(/\W+/g, "-")}`;
  if (help) control.setAttribute("aria-describedby", `${control.id}-help`);
  return h(
    "div",
    { class: "control" },
    h("label", { for: control.id }, label),
    control,
    help && h("small", { id: `${control.id}-help` }, help),
  );
}

/** @type {(value?: string, attributes?: import("../web/dom.js").Attributes) => HTMLInputElement} */
export const input = (value = "", attributes = {}) =>
  h("input", { type: "text", value, autocomplete: "off", ...attributes });

/** @type {(text?: string, attributes?: import("../web/dom.js").Attributes) => HTMLTextAreaElement} */
export const area = (text = "", attributes = {}) =>
  h("textarea", { rows: Math.min(8, 1 + text.split("\n").length), spellcheck: "false", ...attributes }, text);

/** @type {(options: Record<string, string>, chosen?: string) => HTMLSelectElement} */
export const select = (options, chosen) =>
  h(
    "select",
    {},
    Object.entries(options).map(([value, text]) => h("option", { value, selected: value === chosen }, text)),
  );

/**
 * @param {string} title
 * @param {Child[]} body
 * @param {Record<string, () => Promise<unknown>>} actions By their buttons' labels. Enter runs the first.
 */
export function openForm(title, body, actions) {
  const opener = document.activeElement?.getAttribute("name");
  const fault = h("div");
  const run = async (/** @type {() => Promise<unknown>} */ action) => {
    if (form.ariaBusy === "true") return;
    form.ariaBusy = "true";
    fill(fault);
    await action().then(
      () => dialog.close(),
      (error) => fill(fault, failure(error)).scrollIntoView({ block: "nearest" }),
    );
    form.ariaBusy = "false";
  };
  const [[label, first], ...others] = Object.entries(actions);
  const submit = (/** @type {Event} */ event) => {
    event.preventDefault();
    run(first);
  };
  /** @type {HTMLFormElement} */
  const form = h(
    "form",
    { submit },
    h("h2", { id: "form-title" }, title),
    body,
    fault,
    h(
      "div",
      { class: "actions" },
      h("button", { class: "primary" }, label),
      button("Cancel", () => dialog.close()),
      others.map(([other, action]) => button(other, () => run(action), { class: "apart" })),
    ),
  );
  // The page has been drawn anew meanwhile, so the browser cannot give the focus back by itself.
  const close = () => {
    dialog.remove();
    const again = opener && document.querySelector(`[name="${CSS.escape(opener)}"]`);
    const fallback = document.querySelector("#kinds [aria-pressed=true]");
    if (document.activeElement === document.body) Object(again || fallback).focus?.();
  };
  // Closing it while it saves would hide a refusal.
  const cancel = (/** @type {Event} */ event) => form.ariaBusy === "true" && event.preventDefault();
  const dialog = h("dialog", { "aria-labelledby": "form-title", close, cancel }, form);
  document.body.append(dialog);
  dialog.showModal();
}
