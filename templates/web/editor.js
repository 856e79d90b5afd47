// SPARQL that is highlighted, completed and can be edited: a transparent text area over a coloured copy.
import { Choices } from "./choices.js";
import { button, fill, h, problem } from "./dom.js";
import { faultOf } from "./fault.js";
import { completions } from "./vocabulary.js";

const TOKEN =
  /(?<comment>#.*)|(?<text>"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\b\d[\d.]*)|(?<variable>[?$][\p{L}\w]+)|(?<name><[^\s<>]*>|[\w-]*:[\p{L}\w-]*)|(?<keyword>\b[A-Za-z_]+\b)|[^]/gu;

/** @param {RegExpExecArray | undefined} token */
const sortOf = (token) => Object.entries(token?.groups ?? {}).find(([, text]) => text)?.[0];

/** The token that holds the offset `fault` is marked. @type {(sparql: string, fault?: number) => import("./dom.js").Child[]} */
export const highlighted = (sparql, fault = -1) =>
  [...sparql.matchAll(TOKEN)].map((token) => {
    const isFault = token.index <= fault && fault < token.index + token[0].length;
    const style = isFault ? "fault" : sortOf(token);
    return style ? h("span", { class: style }, token[0]) : token[0];
  });

export class Editor {
  #copy = h("pre", { "aria-hidden": "true" });
  #area = h("textarea", { "aria-label": "SPARQL", spellcheck: "false", autocapitalize: "off", rows: 1 });
  #choices = new Choices(this.#area, "terms");
  #report = h("div");
  #yasgui = h("a", { class: "button", target: "_blank", rel: "noopener noreferrer" });
  /** Without it, keywords and variables are still completed. @type {Summary | undefined} */
  #summary;
  /** The SPARQL of the query that is shown. */
  #shown = "";
  #restorer = h("span");

  /** @param {Host} host @param {(sparql: string, failed: (error: unknown) => void) => void} run */
  constructor(host, run) {
    const [{ say, api }, area] = [host, this.#area];
    this.host = host;
    const start = () => {
      this.#choices.show([]);
      this.#refresh();
      run(this.text, (error) => this.#fail(error));
    };
    const learn = async () => {
      this.#summary ??= await api.once("api/summary").catch(() => undefined);
    };
    area.addEventListener("focus", learn);
    area.addEventListener("input", () => {
      this.#refresh();
      learn().then(() => this.#complete());
    });
    area.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
      if (key === "Enter" && (ctrlKey || metaKey)) start();
      else if (["ArrowLeft", "ArrowRight", "Home", "End"].includes(key)) this.#choices.show([]);
    });
    area.addEventListener("click", () => this.#choices.show([]));
    area.addEventListener("blur", () => this.#choices.show([]));
    this.#choices.element.ariaLabel = say("Completions");
    this.#refresh();
    this.element = h(
      "div",
      {},
      h("div", { class: "editor" }, this.#copy, area),
      this.#choices.element,
      this.#report,
      h(
        "div",
        { class: "row" },
        button(say("Run"), start, { class: "primary", title: "Ctrl+Enter" }),
        this.#copier(),
        fill(this.#yasgui, say("Open in YASGUI")),
        this.#restorer,
      ),
    );
  }

  get text() {
    return this.#area.value;
  }

  /** Edits that were not run are not lost to the new text: a button brings them back. @param {string} sparql */
  show(sparql) {
    if (sparql === this.#shown && this.text !== sparql) return;
    const draft = this.text;
    const restore = () => {
      this.#area.value = draft;
      this.#refresh();
      this.#area.focus();
      fill(this.#restorer);
    };
    if (draft !== this.#shown && draft !== sparql)
      fill(this.#restorer, button(this.host.say("Bring back my edits"), restore));
    if (draft !== sparql) this.#area.value = sparql;
    this.#shown = this.text;
    this.#refresh();
  }

  /** Says why the query failed, and puts the cursor on a syntax error. @param {unknown} error */
  #fail(error) {
    const { host, text } = this;
    const fault = faultOf(host, text, `${error}`);
    if (!fault) return void fill(this.#report, problem(host, error));
    this.#refresh(fault.offset);
    fill(this.#report, h("p", { class: "notice error", role: "alert" }, fault.message));
    this.#area.focus();
    this.#area.setSelectionRange(fault.offset, fault.offset);
  }

  /** @param {number} [fault] */
  #refresh(fault) {
    const { api, yasgui } = this.host;
    const endpoint = new URL("sparql", api.base).href;
    fill(this.#copy, highlighted(this.text, fault), "\n");
    fill(this.#report);
    this.#yasgui.href = `${yasgui}#query=${encodeURIComponent(this.text)}&endpoint=${encodeURIComponent(endpoint)}`;
  }

  #complete() {
    const area = this.#area;
    const before = this.text.slice(0, area.selectionStart);
    const isProse = ["comment", "text"].includes(sortOf([...before.matchAll(TOKEN)].at(-1)) ?? "");
    const found = isProse || !area.matches(":focus") ? [] : completions(this.#summary, this.text, before);
    const choice = (
      /** @type {import("./vocabulary.js").Insertion} */ { start, text, detail, declaration },
    ) => ({
      label: text,
      detail,
      take: () => {
        area.setRangeText(text, start, before.length, "end");
        area.setRangeText(declaration, 0, 0);
        this.#refresh();
        // After a prefix come its terms.
        if (text.endsWith(":")) this.#complete();
        else this.#choices.show([]);
      },
    });
    this.#choices.show(found.map(choice));
  }

  #copier() {
    const { say, announce } = this.host;
    const copier = button(say("Copy"), async () => {
      this.#area.select();
      // A page that is not served over HTTPS has no navigator.clipboard.
      const isCopied = await (navigator.clipboard?.writeText(this.text).then(
        () => true,
        () => false,
      ) ?? document.execCommand("copy"));
      announce((copier.textContent = isCopied ? say("Copied") : say("Press Ctrl+C")));
      setTimeout(() => (copier.textContent = say("Copy")), 2000);
    });
    return copier;
  }
}
