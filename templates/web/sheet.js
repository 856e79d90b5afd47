// Answers with what is known of each column, and with the picture, place and time of each row.
import { columnsOf, degreesOf, mostly, subjectOf } from "./columns.js";
import { allowedPicture } from "./settings.js";
import { idOf, momentIn, numberOf } from "./terms.js";

const WEEK_MS = 7 * 24 * 3600 * 1000;

/** @param {Moment} moment */
const isNewYear = ({ time }) => new Date(time).toISOString().includes("-01-01T00:00");

/** A year may be a plain number, of any length. @type {(term: Term | undefined) => Moment | undefined} */
const momentAt = (term) =>
  momentIn(`${term?.value}`.replace(/^(-?)(\d{1,3})$/, (_, sign, digits) => sign + digits.padStart(4, "0")));

/** The column of the dates and, if there are two and the one never lies before the other, that of their ends. @type {(columns: Column[], rows: Row[]) => Column[]} */
function timesOf(columns, rows) {
  const dates = columns.filter(({ kind }) => kind === "date");
  const lengths = rows
    .map((row) => dates.map(({ name }) => momentAt(row[name])?.time ?? NaN))
    .map(([start, end]) => end - start)
    .filter((length) => !Number.isNaN(length));
  if (dates.length === 2 && mostly(lengths, (length) => length >= 0)) return dates;
  return dates.length === 2 && mostly(lengths, (length) => length <= 0) ? dates.reverse() : dates.slice(0, 1);
}

/** Makes dates as coarse as suits some: years that are written as their first day, or times far apart. @type {(dates: Moment[]) => (date: Moment) => Moment} */
function coarsening(dates) {
  const times = dates.map(({ time }) => time);
  const areYears = new Set(times).size > 2 && mostly(dates, isNewYear);
  const isLong = Math.max(...times) - Math.min(...times) > WEEK_MS;
  return (date) =>
    areYears && isNewYear(date)
      ? { ...date, precision: "year" }
      : isLong && date.precision === "minute"
        ? { ...date, precision: "day" }
        : date;
}

/** @type {(host: Host, sheet: Omit<Sheet, "items">, rows: Row[], glances: Glances) => Item[]} */
export function itemsOf({ settings }, { columns, subject, times, coarse }, rows, glances) {
  const [picture, place] = ["picture", "place"].map(
    (wanted) => columns.find(({ kind }) => kind === wanted)?.name,
  );
  const degrees = degreesOf(columns);
  return rows.map((row) => {
    const glance = glances[idOf(row[subject?.name])] ?? {};
    const point = degrees.map(({ name }) => numberOf(row[name])).filter(Number.isFinite);
    const [known, own] = [
      [glance.date, glance.end].map(momentIn),
      times.map(({ name }) => momentAt(row[name])),
    ];
    // A column may hold only the start of the span that is known of the thing.
    const [date, end] = !own.length || (own.length === 1 && own[0]?.time === known[0]?.time) ? known : own;
    return {
      row,
      key: JSON.stringify(row[subject?.name]),
      picture: allowedPicture(settings, picture ? row[picture]?.value : glance.picture),
      place: place ? row[place]?.value : point.length === 2 ? `POINT(${point.join(" ")})` : glance.place,
      route: glance.route,
      date: date && coarse(date),
      end: date && end && end.time > date.time ? coarse(end) : undefined,
    };
  });
}

/** @type {(host: Host, result: Result, glances: Glances) => Sheet} */
export function sheetOf(host, result, glances) {
  const [columns, rows] = [columnsOf(result), result.answers.results?.bindings ?? []];
  const coarse = (/** @type {Moment} */ date) => date;
  const exact = { ...result, columns, subject: subjectOf(columns), times: timesOf(columns, rows), coarse };
  const dates = itemsOf(host, exact, rows, glances).flatMap(({ date }) => date ?? []);
  const sheet = { ...exact, coarse: coarsening(dates) };
  return { ...sheet, items: itemsOf(host, sheet, rows, glances) };
}
