// SPARQL that is highlighted and can be edited: a transparent text area over a coloured copy.
import { button, fill, h } from "./dom.js";

const TOKEN =
  /(?<comment>#.*)|(?<text>"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\b\d[\d.]*)|(?<variable>[?$]\w+)|(?<name><[^\s<>]*>|[\w-]*:[\w-]*)|(?<keyword>\b[A-Za-z_]+\b)|[^]/g;

/** @param {string} sparql */
const highlighted = (sparql) =>
  [...sparql.matchAll(TOKEN)].map((token) => {
    const sort = Object.entries(token.groups ?? {}).find(([, text]) => text)?.[0];
    return sort ? h("span", { class: sort }, token[0]) : token[0];
  });

/** @type {(host: Host, sparql: string, run: (sparql: string) => void) => HTMLElement} */
export function editor(host, sparql, run) {
  const copy = h("pre", { "aria-hidden": "true" });
  const area = h(
    "textarea",
    { "aria-label": "SPARQL", spellcheck: "false", autocapitalize: "off", rows: 1 },
    sparql,
  );
  const yasgui = h("a", { class: "button", target: "_blank", rel: "noopener noreferrer" }, "Open in YASGUI");
  const refresh = () => {
    fill(copy, highlighted(area.value), "\n");
    const endpoint = new URL("sparql", host.api.base).href;
    yasgui.href = `${host.yasgui}#query=${encodeURIComponent(area.value)}&endpoint=${encodeURIComponent(endpoint)}`;
  };
  const copier = button("Copy", async () => {
    area.select();
    // A page that is not served over HTTPS has no navigator.clipboard.
    const copied = await (navigator.clipboard?.writeText(area.value).then(
      () => true,
      () => false,
    ) ?? document.execCommand("copy"));
    host.announce((copier.textContent = copied ? "Copied" : "Press Ctrl+C"));
    setTimeout(() => (copier.textContent = "Copy"), 2000);
  });
  area.addEventListener("input", refresh);
  area.addEventListener(
    "keydown",
    (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && run(area.value),
  );
  refresh();
  return h(
    "div",
    { class: "sparql" },
    h("div", { class: "editor" }, copy, area),
    h(
      "div",
      { class: "row" },
      button("Run", () => run(area.value), { class: "primary", title: "Ctrl+Enter" }),
      copier,
      yasgui,
    ),
  );
}
