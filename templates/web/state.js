// All that an address needs to hold, and what each change makes stale.

/** @type {State} */
export const BLANK = {
  q: "",
  mode: "",
  open: "",
  refined: "",
  view: "",
  root: "",
  filter: "",
  sort: "",
  page: "",
  size: "",
  card: "",
};

/** The words of a search. Spaces around them and between them change nothing. @param {Pick<State, "q">} state */
export const wordsOf = ({ q }) => q.trim().replace(/\s+/g, " ");

/** @type {(a: State, b: State) => boolean} */
export const isSameSearch = (a, b) => wordsOf(a) === wordsOf(b) && a.mode === b.mode;

/** @type {(old: State, change: Partial<State>) => State} */
export function changed(old, change) {
  const next = { ...old, ...change };
  const { q, mode, size, card } = next;
  if (!isSameSearch(old, next) || next.open !== old.open) return { ...BLANK, q, mode, size, card, ...change };
  return next.refined === old.refined
    ? next
    : { ...next, root: "", filter: "", sort: "", page: "", ...change };
}
