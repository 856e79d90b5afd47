// Builds elements. Text from the data only ever becomes a text node or an attribute, never markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: any) => unknown)>} Attributes */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes A function listens for the event of that name.
 * @param {(Child | Child[])[]} children
 */
function made(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false && value !== undefined)
      element.setAttribute(name, value === true ? "" : `${value}`);
  }
  return fill(element, ...children);
}

/** @type {<T extends ParentNode>(parent: T, ...children: (Child | Child[])[]) => T} */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.flat().flatMap((child) => (child ? [child] : [])));
  return parent;
}

/** @type {<K extends keyof HTMLElementTagNameMap>(tag: K, attributes?: Attributes, ...children: (Child | Child[])[]) => HTMLElementTagNameMap[K]} */
export const h = (tag, attributes = {}, ...children) =>
  made(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes?: Attributes, ...children: (Child | Child[])[]) => SVGElement} */
export const svg = (tag, attributes = {}, ...children) =>
  made(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @type {(label: Child | Child[], click: () => unknown, attributes?: Attributes) => HTMLButtonElement} */
export const button = (label, click, attributes = {}) =>
  h("button", { type: "button", click, ...attributes }, label);

/** @param {unknown} error */
export const problem = (error) =>
  h("p", { class: "notice error", role: "alert" }, error instanceof Error ? error.message : `${error}`);

/** @param {number} value */
export const number = (value) => value.toLocaleString("en");

/** @param {Count} count */
export const counted = (count) => `${number(count.value)}${count.exact ? "" : "+"}`;

/** @type {(count: number, one: string, many?: string) => string} */
export const some = (count, one, many = `${one}s`) => `${number(count)} ${count === 1 ? one : many}`;

/** @type {(text: string, most: number) => string} */
export function clipped(text, most) {
  const letters = [...text.slice(0, 4 * most)];
  return letters.length > most
    ? `${letters
        .slice(0, most - 1)
        .join("")
        .trimEnd()}…`
    : text;
}

/**
 * Buttons of which one is pressed.
 * @type {(label: string, choices: [string, string][], current: string, pick: (choice: string) => void) => HTMLElement}
 */
export function tabs(label, choices, current, pick) {
  const buttons = choices.map(([choice, text], place) => {
    const press = () => {
      buttons.forEach((other, its) => other.setAttribute("aria-pressed", `${its === place}`));
      pick(choice);
    };
    return button(text, press, { "aria-pressed": `${choice === current}`, value: choice });
  });
  return h("div", { class: "tabs", role: "group", "aria-label": label }, buttons);
}
