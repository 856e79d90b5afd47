// What each column of an answer holds, from its terms and from the query's output.
import { addressOf, idOf, isPicture, isPlace, momentOf, numberOf } from "./terms.js";

/** @typedef {Pick<Column, "isFigure" | "counts" | "part"> & { isAsked?: boolean }} Role */

const DEGREES = [/(?:^|[\s_])(?:lon|long|lng|longitude)\b/i, /(?:^|[\s_])lat(?:itude)?\b/i];

/** Whether four in five pass. @type {<T>(items: T[], test: (item: T) => unknown) => boolean} */
export const mostly = (items, test) => items.length > 0 && items.filter(test).length >= 0.8 * items.length;

/** @type {(terms: Term[], words: string) => Column["kind"]} */
function kindOf(terms, words) {
  const isYear = (/** @type {Term} */ term) => /^[12]\d{3}$/.test(term.value);
  if (mostly(terms, /image|picture|depiction|thumbnail|photo/i.test(words) ? isAddressOfFile : isPicture))
    return "picture";
  if (mostly(terms, idOf)) return "entity";
  if (mostly(terms, isPlace)) return "place";
  if (mostly(terms, momentOf) || (/year|date/i.test(words) && terms.length && terms.every(isYear)))
    return "date";
  return mostly(terms, (term) => !Number.isNaN(numberOf(term))) ? "number" : "text";
}

/** @param {Term} term */
const isAddressOfFile = (term) => isPicture(term) || (!idOf(term) && addressOf(term));

/** The columns of a plan's last table. A value keeps the role that it had in the table before. @type {(plan: { stages: any[], aside?: number[] }) => Role[]} */
function planned({ stages, aside = [] }) {
  /** @type {Role[]} */
  let roles = [];
  for (const { columns } of stages.filter((stage) => stage.columns))
    roles = columns.map(
      (/** @type {any} */ { value, figure, calculation, part }) =>
        roles[value] ?? {
          isFigure: !!(figure || calculation),
          counts: figure?.[0] === "count",
          part: part?.[0],
        },
    );
  return roles.map((role, place) => ({ ...role, isAsked: !aside.includes(place) }));
}

/** @type {(result: Result, name: string, place: number) => Role} */
function roleOf({ graph, focus }, name, place) {
  const { layout, plan, table, total } = Object(graph?.output);
  if (plan) return planned(plan)[place] ?? { isFigure: false };
  const { figure, with: operand, part, aside } = layout?.columns[place] ?? {};
  if (layout) return { isFigure: !!(figure || operand), counts: figure === "count", part, isAsked: !aside };
  const isFigure = !!(table || total) && name === focus;
  const isAsked = !graph || name === focus || (!!table && name === graph.nodes[0].id);
  return { isFigure, counts: isFigure && (table ?? total).of === "count", isAsked };
}

/** @type {(result: Result) => Column[]} */
export function columnsOf(result) {
  const rows = result.answers.results?.bindings ?? [];
  return (result.answers.head.vars ?? []).map((name, place) => {
    const heading = result.headings?.[name] ?? name;
    const { isFigure, isAsked = false, counts, part } = roleOf(result, name, place);
    const terms = rows.flatMap((row) => row[name] ?? []);
    const kind = part ? "date" : kindOf(terms, counts ? "" : `${name} ${heading}`);
    const varies = new Set(rows.map((row) => JSON.stringify(row[name]))).size > 1;
    return { name, heading, kind, isFigure, counts, isAsked, part, varies };
  });
}

/** The columns of the longitude and the latitude, or none if either is missing. @param {Column[]} columns */
export function degreesOf(columns) {
  const found = DEGREES.flatMap(
    (pattern) =>
      columns.find(({ kind, name, heading }) => kind === "number" && pattern.test(`${name} ${heading}`)) ??
      [],
  );
  return found.length === 2 ? found : [];
}

/** The numbers that a chart can show. @param {Column[]} columns */
export const numbersOf = (columns) =>
  columns.filter((column) => column.kind === "number" && !degreesOf(columns).includes(column));

/** The column that names the rows. @param {Column[]} columns */
export function subjectOf(columns) {
  const names = columns.filter(({ kind }) => kind === "entity" || kind === "text");
  const named = names.find(({ varies, isAsked }) => varies || isAsked);
  return (
    named ??
    columns.find(({ part }) => part) ??
    names.at(0) ??
    columns.find(({ kind }) => kind === "date") ??
    columns[0]
  );
}
