// The page above several data sets. It lists them, and says which of them can answer a search.
import { takeWords } from "./address.js";
import { Api, Latest, Refusal } from "./api.js";
import { fill, h, problem } from "./dom.js";
import { masthead, part } from "./masthead.js";
import { notices } from "./notices.js";
import { tokenForm } from "./token.js";

const { lang, locale, title, inLanguage } = await masthead();
const { say } = locale;
const api = new Api(".", { lang });
const latest = new Latest();
const label = say("Keywords or a question");
const input = h("input", { type: "search", autocomplete: "off", "aria-label": label, placeholder: label });
const heading = h("h2", { "aria-live": "polite" });
const output = h("div");
const unlock = tokenForm(say, (token) => {
  api.token = token;
  unlock.reset();
  show();
});

/** What is said under a data set's title. @type {(set: Dataset, q: string) => import("./dom.js").Child[]} */
function verdict(set, q) {
  const hint = (/** @type {string} */ text) => h("p", { class: "hint" }, text);
  if (set.status === "loading") return [hint(say("Loading…"))];
  if (set.status === "failed") return [hint(say("Not available at the moment."))];
  if (!q) return [hint(say("{n} triples", { n: set.triples ?? 0 }))];
  if (set.error) return [problem({ say }, set.error, show)];
  const doubts = notices({ say, locale }, set);
  if (set.description && set.count && !set.unmatched?.length) {
    const answers = say("{n} answers", { n: set.count.value });
    return [h("p", {}, set.description), hint(set.can_answer ? answers : say("This is a guess.")), ...doubts];
  }
  return doubts.length ? doubts : [hint(say("Nothing fits these words. Try fewer words, or other names."))];
}

/** @type {(sets: Dataset[], q: string) => void} */
function draw(sets, q) {
  const n = sets.filter((set) => set.can_answer).length;
  const item = (/** @type {Dataset} */ set) => {
    const href = `${set.name}/${inLanguage}${q && `#${new URLSearchParams({ q })}`}`;
    return h(
      "li",
      { class: set.can_answer && "able" },
      h("h3", {}, h("a", { href }, set.title)),
      verdict(set, q),
    );
  };
  fill(heading, q ? say("Data sets that can answer: {n}", { n }) : say("Data sets"));
  fill(output, h("ul", { class: "datasets" }, sets.map(item))).ariaBusy = null;
}

/** @param {unknown} error */
function fail(error) {
  const isLocked = error instanceof Refusal && error.status === 401;
  // A wrong token must not hide the data sets that need none.
  if (isLocked) [api.token, unlock.hidden] = [undefined, false];
  fill(heading, say("Data sets"));
  fill(output, problem({ say }, error, show)).ariaBusy = null;
}

function show() {
  const q = new URLSearchParams(location.hash.slice(1)).get("q")?.trim() ?? "";
  input.value = q;
  document.title = [q, title].filter(Boolean).join(" · ");
  output.ariaBusy = "true";
  const load = async (/** @type {AbortSignal} */ signal) => {
    const list = await api.call("api/datasets", { signal });
    unlock.hidden = !list.takes_token;
    return q ? api.call("api/search", { params: { q }, signal }) : list;
  };
  latest.run(load, (reply) => draw(reply.datasets, q), fail);
}

/** It waits for Enter, since each search goes to every data set. @param {Event} event */
function submit(event) {
  event.preventDefault();
  const hash = `#${new URLSearchParams({ q: input.value })}`;
  if (hash !== location.hash) history.pushState(null, "", hash);
  show();
}

unlock.hidden = true;
const box = h(
  "form",
  { class: "box", role: "search", submit },
  input,
  h("button", { class: "primary" }, say("Search")),
);
fill(part("main"), box, heading, output, unlock);
fill(part("footer"), h("a", { href: "openapi.json" }, "API"));
addEventListener("popstate", show);
takeWords();
show();
input.focus();
