// The workbench's page: holds the state that the server last sent, and draws each part from it.
import { Api, pause } from "../web/api.js";
import { fill, h, refill } from "../web/dom.js";
import { changes, notices, undo } from "./changes.js";
import { failures } from "./failures.js";
import { Kinds } from "./kinds.js";
import { headline, score } from "./score.js";
import { Search } from "./search.js";
import { failure, messageOf } from "./text.js";

const POLL_MS = 1500;

const element = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const api = new Api("/", { token: location.hash.slice(1) });
const [refusal, outage, standing] = [h("div"), h("div"), h("div")];
const say = (/** @type {string} */ text) => fill(element("status"), text);

/**
 * Keeps a section filled from a slow route. One call runs at a time, and another follows if the model has changed meanwhile.
 * @type {(bench: Workbench.Bench, id: string, title: string, draw: (bench: Workbench.Bench, reply: any) => import("../web/dom.js").Child[]) => () => Promise<void>}
 */
function following(bench, id, title, draw) {
  const box = h("div");
  fill(element(id), h("h2", {}, title), box);
  let shown = 0;
  return async () => {
    if (box.ariaBusy === "true") return;
    box.ariaBusy = "true";
    while (shown !== bench.state.revision) {
      shown = bench.state.revision;
      const parts = api.call(`api/${id}`).then((reply) => draw(bench, reply));
      refill(box, await parts.catch((error) => [failure(error)]));
    }
    box.ariaBusy = "false";
  };
}

/** @param {Workbench.State} first */
async function start(first) {
  /** @type {Workbench.Bench} */
  const bench = {
    api,
    state: first,
    async change(route, body) {
      fill(refusal);
      say("Saving…");
      try {
        accept(await api.call(route, { body }));
        say(route === "api/undo" ? "Undone." : `Saved. ${bench.state.changes[0].done}`);
      } catch (error) {
        await catchUp();
        say("Not saved.");
        throw error;
      }
    },
    attempt: (route, body) =>
      bench.change(route, body).then(
        () => true,
        (error) => !fill(refusal, failure(error)),
      ),
    draw,
    search(words) {
      search.input.value = words;
      search.input.scrollIntoView({ block: "nearest" });
      search.run();
    },
  };
  const kinds = new Kinds(bench, element("kinds"), element("kind"));
  const search = new Search(bench, element("search"));
  /** @type {typeof score} */
  const scored = (_, reply) => {
    fill(element("mrr"), headline(reply));
    return score(bench, reply);
  };
  const slow = [
    following(bench, "score", "Cases", scored),
    following(bench, "failures", "Failed searches", failures),
  ];

  function draw() {
    fill(element("file"), bench.state.model);
    refill(element("undo"), undo(bench));
    refill(standing, notices(bench));
    refill(element("changes"), changes(bench));
    kinds.draw();
    search.run();
    slow.forEach((update) => update());
  }

  /** Replies may overtake each other. @param {Workbench.State | null} state */
  function accept(state) {
    if (!state || state.revision <= bench.state.revision) return;
    if (state.changed_elsewhere !== bench.state.changed_elsewhere)
      say("A file was changed elsewhere, and has been read again.");
    bench.state = state;
    draw();
  }

  async function catchUp() {
    try {
      accept(await api.call("api/state", { params: { revision: `${bench.state.revision}` } }));
      fill(outage);
    } catch (error) {
      if (outage.textContent !== messageOf(error)) fill(outage, failure(error));
    }
  }

  addEventListener("keydown", (event) => {
    const isTyping =
      event.target instanceof Element && event.target.closest("input, textarea, select, dialog");
    if (event.key !== "/" || isTyping) return;
    event.preventDefault();
    search.input.focus();
    search.input.select();
  });
  draw();
  for (;;) {
    await pause(POLL_MS);
    if (!document.hidden) await catchUp();
  }
}

// A new run has a new key, and pasting its address changes only the fragment.
addEventListener("hashchange", () => location.reload());
fill(element("notices"), outage, refusal, standing);
api.call("api/state").then(start, (error) => fill(outage, failure(error)));
