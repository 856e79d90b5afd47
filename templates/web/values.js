// A value as a visitor reads it: in their locale, without markup, folded if long, and a link if it is a page.
import { button, clipped, fill, h, link } from "./dom.js";
import { addressOf, idOf, isPicture, isTypedNumber, momentOf, numberOf, plain, textOf } from "./terms.js";

/** Characters of a text that show before it is unfolded. */
const FOLD = 240;
const DOCUMENT = /\?|\.(?:aspx?|csv|docx?|html?|json|pdf|php|txt|xlsx?|xml|zip)$|^https?:\/\/[^/]+\/?$/i;
const LEADS_TO_PAGE = /page\b|\burl\b|website|see also|\blink\b|licen[cs]e/i;

/** @type {(host: Host, term: Term | undefined, label: string) => string} */
export function worded({ locale, say }, term, label) {
  const moment = momentOf(term);
  if (moment) return locale.date(moment);
  if (term?.datatype?.endsWith("#boolean")) return /^(?:true|1)$/.test(term.value) ? say("Yes") : say("No");
  return term && isTypedNumber(term) && !Number.isNaN(numberOf(term))
    ? locale.number(term.value)
    : plain(label);
}

/** An IRI is taken for a page if it has no name but its address, and it or its property looks the part. @type {(term: Term | undefined, label: string, heading: string) => string | undefined} */
function pageOf(term, label, heading) {
  const address = addressOf(term);
  if (!address || !idOf(term)) return address;
  const letters = (/** @type {string} */ text) => text.toLowerCase().replace(/%[\da-f]{2}|[^a-z\d]/g, "");
  const isNameless = label === address || (!!letters(label) && letters(address).includes(letters(label)));
  const isPage = isPicture(term) || (isNameless && (DOCUMENT.test(address) || LEADS_TO_PAGE.test(heading)));
  return isPage ? address : undefined;
}

/** Opens the entity's card. @type {(host: Host, card: string, label: string) => HTMLElement} */
export const entityView = (host, card, label) =>
  button(clipped(plain(label), 120) || card, () => host.go({ card }), {
    class: "link",
    title: card,
    dir: "auto",
  });

/** @type {(host: Host, text: string) => import("./dom.js").Child[]} */
function folded({ say }, text) {
  if (text.length < FOLD * 1.25) return [text];
  const shown = h("span", {}, clipped(text, FOLD));
  const toggle = () => {
    const isOpen = more.ariaExpanded === "false";
    fill(shown, isOpen ? text : clipped(text, FOLD));
    fill(more, isOpen ? say("Less") : say("More")).ariaExpanded = `${isOpen}`;
  };
  const more = button(say("More"), toggle, { class: "link fold", "aria-expanded": "false" });
  return [shown, " ", more];
}

/** @type {(host: Host, term: Term | undefined, label: string, heading?: string) => HTMLElement} */
export function valueView(host, term, label, heading = "") {
  const page = pageOf(term, label, heading);
  if (page) return link(page, clipped(page.replace(/^https?:\/\/(?:www\.)?|\/$/g, ""), 60));
  if (idOf(term)) return entityView(host, idOf(term), label);
  const text = worded(host, term, label);
  const exact = !!term?.datatype && text !== label && label.length < 60 && label;
  return h(
    "span",
    { class: "value", lang: term?.["xml:lang"], dir: "auto", title: exact },
    folded(host, text),
  );
}

/** A decade or a century comes as its first year. @type {(row: Row, column: Column) => string | undefined} */
function periodOf(row, { name, part }) {
  const [first, years] = [numberOf(row[name]), part === "decade" ? 10 : part === "century" ? 100 : NaN];
  return Number.isNaN(first + years) ? undefined : `${first}–${first + years - 1}`.replaceAll("-", "−");
}

/** @type {(host: Host, sheet: Sheet, row: Row, column: Column) => HTMLElement} */
export const cellView = (host, { labels }, row, column) =>
  periodOf(row, column)
    ? h("span", { class: "value" }, periodOf(row, column))
    : valueView(host, row[column.name], textOf(row[column.name], labels), column.heading);

/** @type {(host: Host, sheet: Sheet, row: Row, column: Column) => string} */
export const cellText = (host, { labels }, row, column) =>
  periodOf(row, column) ?? worded(host, row[column.name], textOf(row[column.name], labels));

/** What a row says beyond its subject and some other columns, in a line. @type {(host: Host, sheet: Sheet, row: Row, without: string) => string} */
export const caption = (host, sheet, row, without) =>
  sheet.columns
    .filter((column) => column.varies && column !== sheet.subject && row[column.name])
    .filter(({ kind }) => ![without, "picture", "place"].includes(kind))
    .map((column) => {
      const text = clipped(cellText(host, sheet, row, column), 80);
      return column.kind === "number" ? `${column.heading} ${text}` : text;
    })
    .join(" · ");
