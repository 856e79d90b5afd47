// The page around the widget.
import { keepInAddress } from "./address.js";
import { fill, h } from "./dom.js";
import { KeysparqSearch } from "./element.js";
import { masthead, part } from "./masthead.js";

const { settings, lang, locale, title, inLanguage } = await masthead();
const search = new KeysparqSearch();

function retitle() {
  document.title = [search.state.q.trim(), title].filter(Boolean).join(" · ");
}

Object.assign(search, { lang, autofocus: true });
search.toggleAttribute("summary");
search.setAttribute("modes", settings.tabs.join(" ").replace("search", "queries"));
keepInAddress(search, retitle);
part("main").append(search);
fill(
  part("footer"),
  settings.dataset && h("a", { href: `../${inLanguage}` }, locale.say("Data sets")),
  h("a", { href: "assets/example.html" }, locale.say("Embed")),
  h("a", { href: "openapi.json" }, "API"),
);
