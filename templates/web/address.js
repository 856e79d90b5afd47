// Keeps a search's state in the browser's address, so that links work and each press of Back undoes one thing.

/** After a pause this long, the visitor has looked at the results, and Back returns to them. */
const LOOK_MS = 2000;

/** @param {Partial<State>} state */
const hashOf = (state) => `#${new URLSearchParams(Object.entries(state).filter(([, value]) => value))}`;

/** @returns {Partial<State>} */
function read() {
  const hash = location.hash.slice(1);
  // Reconciliation clients put an IRI after `card:` without encoding it.
  return hash.startsWith("card:") ? { card: hash.slice(5) } : Object.fromEntries(new URLSearchParams(hash));
}

/** A form or a search bar sends its words as `?q=`. */
export function takeWords() {
  const url = new URL(location.href);
  const q = url.searchParams.get("q");
  if (q === null) return;
  url.searchParams.delete("q");
  url.hash ||= hashOf({ q });
  history.replaceState(null, "", url);
}

/** Whether one text only adds to the other or takes from its end. @type {(a: string, b: string) => boolean} */
const goesOn = (a, b) => a.startsWith(b) || b.startsWith(a);

/** @type {(search: import("./element.js").KeysparqSearch, changed: () => void) => void} */
export function keepInAddress(search, changed) {
  let old = search.state;
  /** The field that was last typed in, and when. @type {{ field: string, time: number } | undefined} */
  let typed;
  /** The browser is on its way back to where a card was opened. */
  let isClosing = false;

  const restore = () => {
    search.state = read();
    [old, typed] = [search.state, undefined];
    changed();
  };

  /** @type {(state: State, typing: boolean) => void} */
  const record = (state, typing) => {
    const hash = hashOf(state);
    const field = state.q === old.q ? "filter" : "q";
    const isOfCard = hashOf({ ...state, card: "" }) === hashOf({ ...old, card: "" });
    /** The entries that cards have added. */
    const cards = history.state?.cards ?? 0;
    const isRun =
      typing &&
      typed?.field === field &&
      Date.now() - typed.time < LOOK_MS &&
      goesOn(state[field], old[field]);
    if (hash === hashOf(old)) return void (typing || (typed = undefined));
    if (isOfCard && state.card) history.pushState({ cards: (cards || !old.card) && cards + 1 }, "", hash);
    else if (isOfCard && cards) {
      isClosing = true;
      history.go(-cards);
    } else history[isRun || isOfCard ? "replaceState" : "pushState"](null, "", hash);
    [old, typed] = [state, typing ? { field, time: Date.now() } : undefined];
  };

  search.addEventListener("keysparq-state", (event) => {
    const { state, typing } = /** @type {CustomEvent<{ state: State, typing: boolean }>} */ (event).detail;
    if (!isClosing) record(state, typing);
    changed();
  });
  addEventListener("popstate", () => {
    if (!isClosing) return restore();
    isClosing = false;
    record(search.state, false);
  });
  takeWords();
  restore();
}
