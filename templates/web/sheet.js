// Answers with what is known of each column, and with the picture, place and date of each row.
import { allowedPicture } from "./settings.js";
import { addressOf, idOf, isPicture, isPlace, momentIn, momentOf, numberOf } from "./terms.js";

const [LATITUDE, LONGITUDE] = [/(?:^|[\s_])lat(?:itude)?\b/i, /(?:^|[\s_])(?:lon|long|lng|longitude)\b/i];

const WEEK_MS = 7 * 24 * 3600 * 1000;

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

/** @type {(result: Result) => Column[]} */
export function columnsOf({ answers, headings, focus, graph }) {
  const { layout, table, total } = Object(graph?.output);
  return (answers.head.vars ?? []).map((name, place) => {
    const terms = (answers.results?.bindings ?? []).flatMap((row) => row[name] ?? []);
    const [heading, planned] = [headings?.[name] ?? name, layout?.columns[place]];
    const isFigure = planned ? !!(planned.figure || planned.with) : !!(table || total) && name === focus;
    const kind = kindOf(terms, isFigure && planned?.figure === "count" ? "" : `${name} ${heading}`);
    return {
      name,
      heading,
      kind: planned?.part && kind === "number" ? "date" : kind,
      isFigure,
      isAsked: planned ? !planned.aside : !graph || name === focus || (!!table && name === graph.nodes[0].id),
      varies: new Set(answers.results?.bindings.map((row) => JSON.stringify(row[name]))).size > 1,
    };
  });
}

/** A coarser precision that suits some dates: years that are written as their first day, or times far apart. @type {(dates: Moment[]) => Moment["precision"] | undefined} */
function precisionOf(dates) {
  const times = dates.map(({ time }) => time);
  const isNewYear = (/** @type {number} */ time) => new Date(time).toISOString().includes("-01-01T00:00");
  if (new Set(times).size > 2 && times.every(isNewYear)) return "year";
  const isLong = Math.max(...times) - Math.min(...times) > WEEK_MS;
  return isLong && dates.every(({ precision }) => ["day", "minute"].includes(precision)) ? "day" : undefined;
}

/** The column that names the rows. @param {Column[]} columns */
export function subjectOf(columns) {
  const names = columns.filter(({ kind }) => kind === "entity" || kind === "text");
  return names.find(({ varies, isAsked }) => varies || isAsked) ?? names.at(0) ?? columns[0];
}

/** @type {(host: Host, result: Result, glances: Glances, branch?: Branch) => Sheet} */
export function sheetOf({ settings }, result, glances, branch) {
  const columns = columnsOf(result);
  const subject = subjectOf(columns);
  const ofKind = (/** @type {string} */ wanted) => columns.find(({ kind }) => kind === wanted)?.name;
  const [picture, place, date] = ["picture", "place", "date"].map(ofKind);
  const degrees = [LONGITUDE, LATITUDE].flatMap(
    (pattern) =>
      columns.find(({ kind, name, heading }) => kind === "number" && pattern.test(`${name} ${heading}`)) ??
      [],
  );
  const items = (result.answers.results?.bindings ?? []).map((row) => {
    const glance = glances[idOf(row[subject?.name])] ?? {};
    const point = degrees.map(({ name }) => numberOf(row[name])).filter(Number.isFinite);
    return {
      row,
      key: JSON.stringify(row[subject?.name]),
      picture: allowedPicture(settings, picture ? row[picture]?.value : glance.picture),
      place: place ? row[place]?.value : point.length === 2 ? `POINT(${point.join(" ")})` : glance.place,
      date: momentIn(date ? row[date]?.value : glance.date),
    };
  });
  const precision = precisionOf(items.flatMap((item) => item.date ?? []));
  items.forEach(({ date }) => date && precision && (date.precision = precision));
  if (degrees.length === 2) degrees.forEach((column) => (column.isDegrees = true));
  return { ...result, columns, subject, items, branch };
}
