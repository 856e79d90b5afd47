// What an RDF term holds: an id, a text, a number, a moment, a place or an address.

const TAG =
  /<\/?(?:a|b|br|blockquote|code|div|em|font|h[1-6]|hr|i|li|ol|p|pre|span|strong|su[bp]|t[dhr]|table|tbody|thead|u|ul)(?:\s[^<>]*=[^<>]*|\s*\/?)>/gi;
const BREAK = /^<(?:br|\/?(?:p|div|h\d|ul|ol|tr)\b|li)/i;
/** @type {Record<string, string | undefined>} */
const CHARACTERS = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'", nbsp: "\u00a0" };
const MOMENT = /^(-?\d{4,6})(?:-(\d\d)(?:-(\d\d)(?:T(\d\d):(\d\d)(?::[\d.]+)?)?)?)?(Z|[+-]\d\d:\d\d)?$/;
const WKT = /^\s*(?:<[^<>]*>\s*)?(?:(?:multi)?(?:point|linestring|polygon)|geometrycollection)\s*[zm]*\s*\(/i;

/** The id of an entity, or nothing for any other term. @param {Term | undefined} term */
export const idOf = (term) =>
  term?.type === "uri" ? `${term.value}` : term?.type === "bnode" ? `_:${term.value}` : "";

/** @type {(id: string) => Term} */
export const termOf = (id) => ({ type: "uri", value: id });

/** @param {Row[]} rows */
export const idsIn = (rows) =>
  [...new Set(rows.flatMap((row) => Object.values(row).map(idOf)))].filter(Boolean);

/** A term's label or its exact text. @type {(term: Term | undefined, labels: Labels) => string} */
export function textOf(term, labels) {
  if (term?.type === "triple")
    return Object.values(term.value)
      .map((part) => textOf(part, labels))
      .join(" ");
  if (/#(double|float)$/.test(term?.datatype ?? "") && Number.isFinite(+term?.value))
    return `${+term?.value}`;
  return idOf(term) ? (labels[idOf(term)] ?? idOf(term)) : (term?.value ?? "");
}

/** A text without the tags that format it. What is left is still only text. @param {string} text */
export const plain = (text) =>
  text
    .replace(TAG, (tag) => (BREAK.test(tag) ? "\n" : /^<\/t[dh]/i.test(tag) ? " " : ""))
    .replace(/&(?:([a-z]+)|#(\d{1,5}|x[\da-f]{1,5}));/gi, (whole, name, code) =>
      code
        ? String.fromCodePoint(Number(`0${code}`))
        : Object.hasOwn(CHARACTERS, name)
          ? `${CHARACTERS[name]}`
          : whole,
    )
    .replace(/\s+/g, (space) => (space.includes("\n") ? "\n" : space))
    .trim();

/** NaN unless it is a number, typed or not. A code such as 007 is none. @param {Term | undefined} term */
export const numberOf = (term) =>
  term?.type === "literal" &&
  (isTypedNumber(term) || /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(term.value)) &&
  Number.isFinite(+term.value)
    ? +term.value
    : NaN;

/** @param {Term} term */
export const isTypedNumber = ({ datatype = "", value }) =>
  /#(?:decimal|double|float|\w*(?:integer|int|long|short|byte))$/i.test(datatype) && /\d/.test(value);

/** The time is that of the clock as written, whatever its zone. @type {(text: string | undefined) => Moment | undefined} */
export function momentIn(text) {
  const [, year, month, day, hour = "00", minute = "00", zone] = MOMENT.exec(text ?? "") ?? [];
  const date = new Date(Date.UTC(2000, 0, 1, +hour, +minute));
  const time = date.setUTCFullYear(+year, +(month ?? 1) - 1, +(day ?? 1));
  if (Number.isNaN(time) || date.getUTCMonth() !== +(month ?? 1) - 1) return undefined;
  return { time, zone, precision: +hour || +minute ? "minute" : day ? "day" : month ? "month" : "year" };
}

/** A date by its datatype, or a text that can be nothing else. @param {Term | undefined} term */
export const momentOf = (term) =>
  term?.type === "literal" &&
  (/#(?:date|gYear)/.test(term.datatype ?? "") || /^\d{4}-\d\d-\d\d/.test(term.value))
    ? momentIn(term.value)
    : undefined;

/** @param {Term | undefined} term */
export const isPlace = (term) => term?.type === "literal" && WKT.test(term.value);

/** The web address that a term is, whether as an IRI or as a text. @param {Term | undefined} term */
export const addressOf = (term) =>
  /^https?:\/\/\S+$/.test(term?.value) && URL.canParse(term?.value) ? `${term?.value}` : undefined;

/** @param {Term | undefined} term */
export const isPicture = (term) => /\.(?:avif|gif|jpe?g|png|svg|webp)(?:\?|$)/i.test(addressOf(term) ?? "");
