// What every page has at its top: the operator's title, logo and colour, and the choice of language.
import { Api } from "./api.js";
import { fill, h } from "./dom.js";
import { Locale, languagesWith, wantedTag } from "./locale.js";
import { settingsOf } from "./settings.js";

/** @param {string} selector */
export const part = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/** Draws it, and gives what it found out. */
export async function masthead() {
  const root = document.documentElement;
  root.removeAttribute("lang");
  const api = new Api(".", {});
  const settings = await settingsOf(api);
  const lang = wantedTag(root, settings.languages);
  const locale = await Locale.load(lang, settings.languages, api.base);
  const { language, say } = locale;
  const title = settings.title ?? "keysparq";
  const change = (/** @type {any} */ event) => (location.search = `lang=${event.target.value}`);
  const languages = Object.entries(languagesWith(settings.languages)).map(([value, name]) =>
    h("option", { value, lang: value, selected: value === language }, name),
  );
  const logo = h("img", { src: settings.logo ?? "assets/icon.svg", alt: "" });
  const chosen = new URLSearchParams(location.search).get("lang");
  /** What a link to another of the pages needs to keep the visitor's language. */
  const inLanguage = chosen ? `?${new URLSearchParams({ lang: chosen })}` : "";
  root.lang = language;
  part("[rel=search]").setAttribute("title", title);
  if (settings.logo) part("[rel=icon]").setAttribute("href", settings.logo);
  if (settings.colour) root.style.setProperty("--colour", settings.colour);
  fill(
    part("header"),
    h("h1", {}, h("a", { href: `./${inLanguage}` }, logo, title)),
    h("select", { "aria-label": say("Language"), change }, languages),
  );
  return { settings, lang, locale, title, inLanguage };
}
