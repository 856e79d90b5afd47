// The page's own words, and numbers and dates, as the visitor reads them. A text is looked up in
// words-LANGUAGE.json by its English, and may have a form for each plural category of its {n}.
// The translations were written by a language model.

/** @typedef {Record<string, string | Partial<Record<Intl.LDMLPluralRule, string>>>} Words */

/** Each file is written out, so that a bundler finds it. @type {Record<string, { name: string, words: URL }>} */
const LANGUAGES = {
  en: { name: "English", words: new URL("./words-en.json", import.meta.url) },
  de: { name: "Deutsch", words: new URL("./words-de.json", import.meta.url) },
  es: { name: "Español", words: new URL("./words-es.json", import.meta.url) },
  fr: { name: "Français", words: new URL("./words-fr.json", import.meta.url) },
  it: { name: "Italiano", words: new URL("./words-it.json", import.meta.url) },
  nl: { name: "Nederlands", words: new URL("./words-nl.json", import.meta.url) },
  pt: { name: "Português", words: new URL("./words-pt.json", import.meta.url) },
  ru: { name: "Русский", words: new URL("./words-ru.json", import.meta.url) },
};

/** A language's name for itself, with a capital. @param {string} code */
function nameOf(code) {
  const name = new Intl.DisplayNames(code, { type: "language" }).of(code) ?? code;
  return name.replace(/^./u, (first) => first.toLocaleUpperCase(code));
}

/** The names of the built-in languages and of those that the config adds, by code. @type {(added: string[]) => Record<string, string>} */
export const languagesWith = (added) => ({
  ...Object.fromEntries(Object.entries(LANGUAGES).map(([code, { name }]) => [code, name])),
  ...Object.fromEntries(added.map((code) => [code, nameOf(code)])),
});

/** @param {string} tag */
const languageOf = (tag) => tag.split("-")[0].toLowerCase();

/** @param {string | null | undefined} tag */
function isTag(tag) {
  try {
    return !!tag && !!new Intl.Locale(tag);
  } catch {
    return false;
  }
}

/** The language tag of an element, or else that of the address, or else the browser's. @param {Element} element @param {string[]} added */
export function wantedTag(element, added) {
  const browsers = navigator.languages.map(languageOf);
  const tags = [
    element.closest("[lang]")?.getAttribute("lang"),
    new URLSearchParams(location.search).get("lang"),
    browsers.find((language) => Object.hasOwn(languagesWith(added), language)),
    browsers[0],
  ];
  return tags.find(isTag) ?? "en";
}

export class Locale {
  #words;
  #plurals;
  #numbers;

  /** @param {string} tag @param {Words} words @param {string[]} [added] */
  constructor(tag, words, added = []) {
    /** That of the page's own words. */
    this.language = Object.hasOwn(languagesWith(added), languageOf(tag)) ? languageOf(tag) : "en";
    /** That of numbers and dates, with the browser's region if `tag` names none. */
    this.tag = navigator.languages.find((own) => own.startsWith(`${tag}-`) && isTag(own)) ?? tag;
    this.collator = new Intl.Collator(this.tag, { numeric: true });
    this.#words = new Map(Object.entries(words));
    this.#plurals = new Intl.PluralRules(this.language);
    // Four digits stay together, since many such numbers are years.
    this.#numbers = new Intl.NumberFormat(this.tag, {
      useGrouping: "min2",
      maximumFractionDigits: 2,
      maximumSignificantDigits: 6,
      roundingPriority: "morePrecision",
    });
  }

  /** Without its file, a language falls back on English. @param {string} tag @param {string[]} added @param {string | URL} server The one whose config adds them. */
  static async load(tag, added, server) {
    const { language } = new Locale(tag, {}, added);
    const file = added.includes(language)
      ? new URL(`assets/words-${language}.json`, server)
      : LANGUAGES[language].words;
    const words = await fetch(file)
      .then((response) => response.json())
      .catch(() => ({}));
    return new Locale(tag, words, added);
  }

  /** A text in pieces, so that its {blanks} can be elements. @type {(text: string, blanks?: Record<string, string | number | Node>) => (string | Node)[]} */
  phrase = (text, blanks = {}) => {
    const forms = this.#words.get(text) ?? text;
    const form = typeof forms === "string" ? forms : (forms[this.#plurals.select(+blanks.n)] ?? forms.other);
    return (form ?? text).split(/\{(\w+)\}/).map((piece, place) => {
      const blank = place % 2 ? (blanks[piece] ?? `{${piece}}`) : piece;
      return typeof blank === "number" ? this.number(blank) : blank;
    });
  };

  /** @type {Host["say"]} */
  say = (text, blanks) => this.phrase(text, blanks).join("");

  /** Digits in a text keep their precision. @param {number | string} value */
  number = (value) => this.#numbers.format(/** @type {number} */ (value));

  /** @param {Count} count */
  count = ({ value, exact }) => `${this.number(value)}${exact ? "" : "+"}`;

  /** @param {string[]} words */
  quoted = (words) => words.map((word) => this.say("“{word}”", { word })).join(", ");

  /** A span of whole years is given in years. @param {Moment} start @param {Moment} [end] */
  span(start, end) {
    if (!end) return this.date(start);
    const [first, last] = [start, end].map(({ time }) => new Date(time).toISOString());
    const areYears = first.includes("-01-01T00:00") && (last.includes("-12-31T") || end.precision === "year");
    const texts = [start, end].map((date) => this.date(areYears ? { ...date, precision: "year" } : date));
    return [...new Set(texts)].join(texts.join("").includes(" ") ? " – " : "–");
  }

  /** @param {Moment} moment */
  date({ time, precision, zone }) {
    const year = new Date(time).getUTCFullYear();
    if (precision === "year" && year > 0) return `${year}`;
    const text = new Date(time).toLocaleString(this.tag, {
      timeZone: "UTC",
      year: "numeric",
      ...(year < 1 && { era: "short" }),
      ...(precision !== "year" && { month: "short" }),
      ...(["day", "minute"].includes(precision) && { day: "numeric" }),
      ...(precision === "minute" && { hour: "numeric", minute: "2-digit" }),
    });
    return precision === "minute" && zone ? `${text} UTC${zone.replace(/Z|[+-]00:00/, "")}` : text;
  }
}
