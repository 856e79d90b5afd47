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

/** A link that leaves the page. @type {(href: string, ...children: Child[]) => HTMLAnchorElement} */
export const link = (href, ...children) =>
  h("a", { href, target: "_blank", rel: "noopener noreferrer" }, children);

/** @type {(host: Pick<Host, "say">, error: unknown, retry?: () => unknown) => HTMLElement} */
export const problem = ({ say }, error, retry) =>
  h(
    "p",
    { class: "notice error", role: "alert" },
    say(error instanceof Error ? error.message : `${error}`),
    retry && button(say("Try again"), retry),
  );

/** Fills a box with what some work gives, or with its failure and a way to try again. @type {<T extends HTMLElement>(host: Host, box: T, work: () => Promise<Child[]>) => T} */
export function loaded(host, box, work) {
  work().then(
    (parts) => fill(box, parts),
    (error) =>
      fill(
        box,
        problem(host, error, () => loaded(host, box, work)),
      ),
  );
  return fill(box, h("p", { class: "hint" }, host.say("Loading…")));
}

/** Fills anew, and gives the focus back to the control with the same `name`. @type {typeof fill} */
export function refill(parent, ...children) {
  const name = parent.querySelector(":focus")?.getAttribute("name");
  fill(parent, ...children);
  const again = name && parent.querySelector(`[name="${CSS.escape(name)}"]`);
  if (again instanceof HTMLElement) again.focus({ preventScroll: true });
  return parent;
}

/** The first of the items with each key. @type {<T>(items: T[], key: (item: T) => unknown) => T[]} */
export function distinct(items, key) {
  const seen = new Set();
  return items.filter((item) => !seen.has(key(item)) && seen.add(key(item)));
}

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
 * Buttons that are one stop for the Tab key. The arrow keys move among them.
 * @type {(label: string, style: string, buttons: HTMLButtonElement[]) => HTMLElement}
 */
export function toolbar(label, style, buttons) {
  const stopAt = (/** @type {unknown} */ stop) =>
    buttons.forEach((other) => (other.tabIndex = other === stop ? 0 : -1));
  const keydown = (/** @type {KeyboardEvent} */ event) => {
    const here = buttons.findIndex((other) => other === event.target);
    const there = { ArrowLeft: here - 1, ArrowRight: here + 1, Home: 0, End: -1 }[event.key];
    if (there === undefined) return;
    event.preventDefault();
    buttons.at(there % buttons.length)?.focus();
  };
  stopAt(buttons.find((other) => other.ariaPressed === "true") ?? buttons[0]);
  const focusin = (/** @type {Event} */ event) => stopAt(event.target);
  return h("div", { class: style, role: "toolbar", "aria-label": label, keydown, focusin }, buttons);
}

/**
 * A toolbar in which one button is pressed.
 * @type {(label: string, choices: Record<string, string>, current: string, pick: (choice: string) => void) => HTMLElement}
 */
export const tabs = (label, choices, current, pick) =>
  toolbar(
    label,
    "tabs",
    Object.entries(choices).map(([name, text]) =>
      button(text, () => pick(name), { name, "aria-pressed": `${name === current}` }),
    ),
  );
