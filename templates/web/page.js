// The page around the widget: the operator's title, logo and colour, the choice of language, and the state of
// the search in the address, so that links and the back button work.
import { Api } from "./api.js";
import { fill, h } from "./dom.js";
import { KeysparqSearch } from "./element.js";
import { LANGUAGES, Locale, wantedTag } from "./locale.js";
import { settingsOf } from "./settings.js";

const root = document.documentElement;
root.removeAttribute("lang");
const lang = wantedTag(root);
const [{ language, say }, settings] = await Promise.all([
  Locale.load(lang),
  settingsOf(new Api(".", { lang })),
]);
const title = settings.title ?? "keysparq";
const search = new KeysparqSearch();
let wasTyping = false;

function dress() {
  const change = (/** @type {any} */ event) => (location.search = `lang=${event.target.value}`);
  const languages = Object.entries(LANGUAGES).map(([value, name]) =>
    h("option", { value, lang: value, selected: value === language }, name),
  );
  const logo = h("img", { src: settings.logo ?? "assets/icon.svg", alt: "" });
  root.lang = language;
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

function restore() {
  const hash = location.hash.slice(1);
  // Reconciliation clients put an IRI after `card:` without encoding it.
  search.state = hash.startsWith("card:")
    ? { card: hash.slice(5) }
    : Object.fromEntries(new URLSearchParams(hash));
  wasTyping = false;
  retitle();
}

search.addEventListener("keysparq-state", (event) => {
  const { state, typing } = /** @type {CustomEvent<{ state: State, typing: boolean }>} */ (event).detail;
  const hash = `#${new URLSearchParams(Object.entries(state).filter(([, value]) => value))}`;
  // One run of typing makes one step of history.
  if (hash !== location.hash) history[typing && wasTyping ? "replaceState" : "pushState"](null, "", hash);
  wasTyping = typing;
  retitle();
});
addEventListener("popstate", restore);
Object.assign(search, { lang, autofocus: true });
search.toggleAttribute("summary");
search.setAttribute("modes", settings.tabs.join(" ").replace("search", "queries"));
dress();
restore();
document.querySelector("main")?.append(search);
