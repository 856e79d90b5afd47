// The page around the widget: the operator's title, logo and colour, and the choice of language.
import { keepInAddress } from "./address.js";
import { Api } from "./api.js";
import { fill, h } from "./dom.js";
import { KeysparqSearch } from "./element.js";
import { Locale, languagesWith, wantedTag } from "./locale.js";
import { settingsOf } from "./settings.js";

const root = document.documentElement;
root.removeAttribute("lang");
const api = new Api(".", {});
const settings = await settingsOf(api);
const lang = wantedTag(root, settings.languages);
const { language, say } = await Locale.load(lang, settings.languages, api.base);
const title = settings.title ?? "keysparq";
const search = new KeysparqSearch();

function dress() {
  const change = (/** @type {any} */ event) => (location.search = `lang=${event.target.value}`);
  const languages = Object.entries(languagesWith(settings.languages)).map(([value, name]) =>
    h("option", { value, lang: value, selected: value === language }, name),
  );
  const logo = h("img", { src: settings.logo ?? "assets/icon.svg", alt: "" });
  root.lang = language;
  document.querySelector("[rel=search]")?.setAttribute("title", title);
  if (settings.logo) document.querySelector("[rel=icon]")?.setAttribute("href", settings.logo);
  if (settings.colour) root.style.setProperty("--colour", settings.colour);
  fill(
    /** @type {HTMLElement} */ (document.querySelector("header")),
    h("h1", {}, h("a", { href: `./${location.search}` }, logo, title)),
    h("select", { "aria-label": say("Language"), change }, languages),
  );
  fill(
    /** @type {HTMLElement} */ (document.querySelector("footer")),
    h("a", { href: "assets/example.html" }, say("Embed")),
    h("a", { href: "openapi.json" }, "API"),
  );
}

function retitle() {
  document.title = [search.state.q.trim(), title].filter(Boolean).join(" · ");
}

Object.assign(search, { lang, autofocus: true });
search.toggleAttribute("summary");
search.setAttribute("modes", settings.tabs.join(" ").replace("search", "queries"));
keepInAddress(search, retitle);
dress();
document.querySelector("main")?.append(search);
