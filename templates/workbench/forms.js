// The forms that mend the model or keep a case.
import { Refusal } from "../web/api.js";
import { h } from "../web/dom.js";
import { area, input, labelled, openForm, select } from "./dialog.js";
import { hint, target, wordsIn } from "./text.js";

const ROLES = {
  "": "None",
  topic: "Topic: says what a thing is about",
  category: "Category: says what sort of thing it is",
  code: "Code: identifies the thing",
  start: "Start of a span of time",
  end: "End of a span of time",
  age: "Age",
};

/** Sends only what was changed, so that another's change to the rest stays. @type {(bench: Workbench.Bench, kind: Workbench.Kind, field?: Workbench.Part) => void} */
export function editPart(bench, kind, field) {
  const part = field ?? kind;
  const { written } = part;
  const texts = {
    name: input(part.name, { required: true }),
    where: area(written.where ?? part.where),
    label: area(written.label),
    alias: area(written.alias),
    role: select(ROLES, written.role),
    unit: input(written.unit),
  };
  const lists = { also: input(written.also?.join(", ")), backwards: input(written.backwards?.join(", ")) };
  const atFirst = new Map(Object.values(texts).map((control) => [control, control.value]));
  const isShared = (/** @type {Workbench.Kind} */ other) =>
    other !== kind && other.fields.some(({ name, where }) => name === field?.name && where === field.where);
  const sharing = bench.state.outline.kinds.filter(isShared).map(({ name }) => name);
  const everywhere = h("input", { type: "checkbox", checked: true });
  const inferred = part.also.filter((word) => !written.also?.includes(word));

  let seen = { kind: target(kind), field: field && target(field) };
  /** After a conflict has been shown, the same button overrules it. @param {object} mend */
  const send = (mend) =>
    bench.change("api/mend", { ...seen, ...mend }).catch((error) => {
      const kindNow = bench.state.outline.kinds.find(({ name }) => name === kind.name);
      const now = field ? kindNow?.fields.find(({ name }) => name === field.name) : kindNow;
      const own = seen.field ?? seen.kind;
      const isOverruled = now && JSON.stringify(now.written) !== JSON.stringify(own.written);
      if (!(error instanceof Refusal && error.status === 409 && isOverruled)) throw error;
      seen = { ...seen, [field ? "field" : "kind"]: target(now) };
      throw new Error(`${error.message}. Press the button again to overrule that, or cancel to keep it.`);
    });
  const save = () => {
    const changed = Object.entries(texts).filter(([, control]) => control.value !== atFirst.get(control));
    /** @type {Record<string, Record<string, string[]>>} */
    const { add, remove } = { add: {}, remove: {} };
    for (const [key, control] of Object.entries(lists)) {
      /** @type {string[]} */
      const before = written[key] ?? [];
      const after = wordsIn(control.value, before);
      add[key] = after.filter((word) => !before.some((other) => other.trim() === word));
      remove[key] = before.filter((word) => !after.includes(word.trim()));
    }
    if (![changed, ...Object.values(add), ...Object.values(remove)].flat().length) return Promise.resolve();
    const set = Object.fromEntries(changed.map(([key, control]) => [key, control.value]));
    return send({ do: "edit", set, add, remove, everywhere: everywhere.checked });
  };

  const patterns = field
    ? [labelled("Pattern", texts.where, "Binds ?x to a thing and ?value to its value.")]
    : [
        labelled("Members", texts.where, "Binds ?x."),
        labelled("Name to show", texts.label, "Binds ?x and ?label. If empty, it is inferred."),
        labelled("Further names", texts.alias, "Binds ?x and ?label."),
      ];
  openForm(
    field ? `The field “${field.name}” of “${kind.name}”` : `The kind “${kind.name}”`,
    [
      labelled("Name", texts.name, "In the singular, as a visitor would say it."),
      sharing.length > 0 &&
        h("label", { class: "check" }, everywhere, `A new name also holds for: ${sharing.join(", ")}`),
      labelled(
        "Other words",
        lists.also,
        `With commas between them.${inferred.length ? ` It also answers to: ${inferred.join(", ")}.` : ""}`,
      ),
      field && labelled("Read backwards", lists.backwards, "For a painting's artist, “painted”."),
      field && h("div", { class: "pair" }, labelled("Role", texts.role), labelled("Unit", texts.unit)),
      h("details", {}, h("summary", {}, "SPARQL"), patterns),
    ],
    { Save: save, ...(written.name && { "Remove from the file": () => send({ do: "remove" }) }) },
  );
  texts.name.select();
}

/** @type {(bench: Workbench.Bench, added: (name: string) => void) => void} */
export function addKind(bench, added) {
  const kinds = bench.state.outline.kinds.filter(({ hidden }) => !hidden);
  const [name, also, where] = [input("", { required: true }), input(), area("", { required: true })];
  const wider = select({
    "": "None",
    ...Object.fromEntries(kinds.map((kind, place) => [`k${place}`, kind.name])),
  });
  const save = async () => {
    const is_a = wider.value ? target(kinds[wider.selectedIndex - 1]) : undefined;
    await bench.change("api/mend", {
      do: "add_kind",
      name: name.value,
      where: where.value,
      also: wordsIn(also.value),
      is_a,
    });
    added(name.value.trim());
  };
  openForm(
    "A new kind",
    [
      labelled("Name", name, "In the singular."),
      labelled("Other words", also, "With commas between them."),
      labelled("Members", where, "A SPARQL pattern that binds ?x, such as: ?x ex:code 'K10'"),
      labelled("Wider kind", wider, "It gets that kind's fields."),
    ],
    { "Add the kind": save },
  );
}

/** @type {(bench: Workbench.Bench, words: string, meaning?: string) => void} */
export function addSynonym(bench, words, meaning = "") {
  const names = bench.state.outline.kinds
    .flatMap((kind) => [kind, ...kind.fields])
    .filter((part) => !part.hidden);
  const options = [...new Set(names.map(({ name }) => name))].map((value) => h("option", { value }));
  const typed = input(words, { required: true });
  const meant = input(meaning, { required: true, list: "names", autofocus: true });
  openForm(
    "Say what some words mean",
    [
      labelled("Visitors type", typed),
      labelled("The data says", meant, "A kind, a field, a name or a value."),
      h("datalist", { id: "names" }, options),
    ],
    { Save: () => bench.change("api/mend", { do: "synonyms", words: [typed.value, meant.value] }) },
  );
}

/** @type {(bench: Workbench.Bench, words: string, suggestion: Suggestion) => void} */
export function pin(bench, words, { description, sparql, focus }) {
  const phrase = input(words, { required: true });
  const save = async () => {
    await bench.change("api/mend", { do: "pin", phrase: phrase.value, sparql, focus });
    bench.search(phrase.value);
  };
  openForm(
    "Pin a query to a phrase",
    [
      h("blockquote", {}, description),
      labelled("Phrase", phrase, "It becomes a kind with these answers, so longer searches can use it too."),
    ],
    { Pin: save },
  );
  phrase.select();
}

/** Keeps a case whose answer is a suggestion or, with none, some names. @type {(bench: Workbench.Bench, words: string, suggestion?: Suggestion) => void} */
export function keepCase(bench, words, suggestion) {
  const [query, answers] = [
    input(words, { required: true }),
    area("", { required: true, autofocus: true, rows: 4 }),
  ];
  const answer = () =>
    suggestion
      ? { sparql: suggestion.sparql, focus: isList(suggestion) ? suggestion.focus : undefined }
      : { answers: answers.value.split("\n").flatMap((line) => line.trim() || []) };
  openForm(
    "Keep a case",
    [
      labelled("Search", query, "The words that should find it."),
      suggestion
        ? h("div", {}, hint("The right answer"), h("blockquote", {}, suggestion.description))
        : labelled("The right answers", answers, "A name or a number on each line."),
    ],
    { Keep: () => bench.change("api/case", { query: query.value, ...answer() }) },
  );
}

/** Whether it lists the values of its focus, and is no count, table or verdict. @param {Suggestion} suggestion */
export const isList = ({ graph }) => graph.output === "select" || graph.output === "focus";
