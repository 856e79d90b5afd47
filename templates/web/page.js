// Keeps the state of the search in the address, so that links and the back button work.
import "./element.js";

const search = /** @type {import("./element.js").KeysparqSearch} */ (
  document.querySelector("keysparq-search")
);
let wasTyping = false;

function retitle() {
  document.title = [search.state.q.trim(), "keysparq"].filter(Boolean).join(" · ");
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
restore();
