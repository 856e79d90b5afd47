// What can finish the word at the cursor of a SPARQL query: a variable, a keyword, a prefix or a term of the data.
import { distinct } from "./dom.js";

/** It replaces the query from `start` to the cursor, and needs `declaration` at the top. @typedef {{ start: number, text: string, detail: string, declaration: string }} Insertion */

const MOST = 8;
const KEYWORDS =
  `SELECT DISTINCT WHERE PREFIX FILTER OPTIONAL UNION MINUS VALUES BIND EXISTS ORDER GROUP HAVING LIMIT
  OFFSET DESC DESCRIBE CONSTRUCT ASK COUNT SUM AVG MIN MAX CONTAINS REGEX LANG STR YEAR`.split(/\s+/);
const STANDARD = {
  rdf: "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
  rdfs: "http://www.w3.org/2000/01/rdf-schema#",
  xsd: "http://www.w3.org/2001/XMLSchema#",
};
/** The summary does not list what makes it. */
const STRUCTURE = [`${STANDARD.rdf}type`, `${STANDARD.rdfs}label`, `${STANDARD.rdfs}subClassOf`];

/** The classes and stated properties. A shortcut is no term of the data. @param {Summary | undefined} summary */
const termsOf = (summary) =>
  distinct(
    [
      ...(summary?.classes ?? []).filter(({ untyped }) => !untyped),
      ...[...(summary?.relations ?? []), ...(summary?.attributes ?? [])].map(({ property, label }) => ({
        id: property,
        label,
      })),
      ...STRUCTURE.map((id) => ({ id, label: "" })),
    ],
    ({ id }) => id,
  ).filter(({ id }) => !id.startsWith("urn:keysparq:"));

/** @type {(summary: Summary | undefined, sparql: string, before: string) => Insertion[]} */
export function completions(summary, sparql, before) {
  const [, word] = /(?:^|[\s({/|^,;!=])([?$]?[\p{L}\w:-]+|[?$])$/u.exec(before.slice(-200)) ?? [];
  if (!word) return [];
  const declared = Object.fromEntries(
    [...sparql.matchAll(/PREFIX\s+([\w-]*):\s*<([^<>]*)>/gi)].map((found) => found.slice(1)),
  );
  /** @type {[string, string][]} Those of the query come first. */
  const prefixes = distinct(
    [declared, summary?.prefixes ?? {}, STANDARD].flatMap(Object.entries),
    ([name]) => name,
  );
  const start = before.length - word.length;
  /** @type {(text: string, detail?: string, prefix?: [string, string]) => Insertion} */
  const insertion = (text, detail = "", prefix) => {
    const isNew = prefix && !Object.hasOwn(declared, prefix[0]);
    return { start, text, detail, declaration: isNew ? `PREFIX ${prefix[0]}: <${prefix[1]}>\n` : "" };
  };
  /** @type {(text: string, part?: string) => boolean} */
  const begins = (text, part = word) => text.toLowerCase().startsWith(part.toLowerCase());

  if (/PREFIX\s+$/i.test(before.slice(0, start).slice(-20)))
    return prefixes
      .filter(([name]) => begins(`${name}:`))
      .slice(0, MOST)
      .map(([name, iri]) => insertion(`${name}: <${iri}>`));
  if (/^[?$]/.test(word))
    return [...new Set(sparql.match(/[?$][\p{L}\w]+/gu))]
      .filter((name) => name !== word && begins(name))
      .slice(0, MOST)
      .map((name) => insertion(name));
  const [, wanted, part = word] = /^([^:]*):(.*)/.exec(word) ?? [];
  if (wanted === undefined && word.length < 2) return [];
  const terms = termsOf(summary).flatMap(({ id, label }) => {
    const prefix = prefixes.find(
      ([name, iri]) =>
        name === (wanted ?? name) &&
        id.startsWith(iri) &&
        /^[\p{L}\w][\p{L}\w-]*$/u.test(id.slice(iri.length)),
    );
    const local = prefix ? id.slice(prefix[1].length) : "";
    const fits =
      (prefix || wanted === undefined) && [local, ...label.split(" ")].some((its) => begins(its, part));
    return fits ? insertion(prefix ? `${prefix[0]}:${local}` : `<${id}>`, label, prefix) : [];
  });
  const found = [
    ...KEYWORDS.filter((keyword) => begins(keyword)).map((keyword) => insertion(keyword)),
    ...prefixes
      .filter(([name]) => begins(name))
      .map((prefix) => insertion(`${prefix[0]}:`, prefix[1], prefix)),
    ...terms,
  ];
  return found.filter(({ text, declaration }) => text !== word || declaration).slice(0, MOST);
}
