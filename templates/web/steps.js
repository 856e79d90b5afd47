// The steps that lead from a search to the query that is shown: follow-ups, edits and edited SPARQL.
// Only the steps are stored. The query comes from taking them in turn, so any one of them can be left out.
import { Refusal } from "./api.js";
import { addressOf, changedAt, isHierarchy, only, rebounded } from "./pattern.js";
import { wordsOf } from "./state.js";

/** Below this confidence, a suggestion is a guess. */
export const GUESS = 0.5;
/** Words of a name that go into the box. */
const NAME_WORDS = 8;

/** The first is the search itself. Nothing if the address was cut off. @type {(state: State) => Step[] | undefined} */
export function stepsOf(state) {
  try {
    const later = [JSON.parse(state.refined || "[]"), state.root ? { root: state.root } : []].flat();
    return later.every((step) => Object(step) === step)
      ? [{ words: wordsOf(state), open: state.open }, ...later]
      : undefined;
  } catch {
    return undefined;
  }
}

/** @type {(steps: Step[]) => Partial<State>} */
export const stateOf = ([first, ...later]) => ({
  open: first.open ?? "",
  refined: later.length ? JSON.stringify(later) : "",
});

/** The state that lists the things with an edge to an entity, with the entity's name in the box. @type {(thing: Thing, path: Path, label: string) => Partial<State>} */
export const listing = ({ id, label: name }, path, label) => ({
  q: name.split(/\s+/).slice(0, NAME_WORDS).join(" "),
  mode: "",
  open: "",
  view: "",
  card: "",
  refined: JSON.stringify([
    { label, graph: { pattern: { constraints: [{ type: "edge", path, node: only(id) }] } } },
  ]),
});

/** A graph as it is sent back, without its drawing. @param {QueryGraph} graph */
export const bare = ({ pattern, output }) => ({ pattern, output });

/** Where the words of a step lead. @type {(step: Step, reply: Reply, from?: Position) => Omit<Position, "steps">} */
function read(step, reply, from) {
  const all = reply.suggestions ?? [];
  const opened = all.at(Number(step.open) > 0 ? Number(step.open) - 1 : 0) ?? all.at(0);
  const before = opened?.follows ? from : undefined;
  const { matches = [], ignored = [], doubtful = [], confidence = 1 } = opened ?? {};
  const words = [...new Set([...(before?.doubted ?? []), ...ignored, ...doubtful])];
  return {
    search: { place: from?.steps.length ?? 0, reply, opened },
    subject: before?.subject ?? from?.steps.length ?? 0,
    reading: from ? before?.reading : { query: `${step.words}`, matches },
    doubted: before?.doubted || words.length || confidence < GUESS ? words : undefined,
    result: opened && {
      ...opened,
      isPreview: true,
      matches: [...(before?.result?.matches ?? []), ...matches],
      ignored: [...(before?.result?.ignored ?? []), ...ignored],
    },
  };
}

/** What `/api/refine` is asked for a step that changes a graph. @type {(graph: QueryGraph, step: Step) => object} */
function request({ pattern, output }, { edit, way = [], bounds, root }) {
  if (edit)
    return { graph: { pattern, output }, edit: edit.at ? { ...edit, at: addressOf(pattern, way) } : edit };
  const path = root ? [pattern.constraints.find(isHierarchy) ?? { type: "edge" }] : way;
  addressOf(pattern, path);
  const change = (/** @type {Pattern} */ node) =>
    root ? { ...node, ...only(root) } : rebounded(node, bounds ?? []);
  return { graph: { pattern: changedAt(pattern, path, change), output } };
}

/** @type {(host: Host, from: Position, step: Step, signal: AbortSignal) => Promise<Omit<Position, "steps">>} */
async function taken({ api, say }, from, step, signal) {
  const [{ sparql, words }, { lang }, { result, subject, reading }] = [step, api, from];
  if (sparql !== undefined) {
    const answers = await api.call("sparql", { sparql, signal });
    const count = { value: answers.results?.bindings.length ?? 0, exact: true };
    const description = say("Answers to your SPARQL");
    const unread = { labels: {}, matches: [], ignored: [], notes: [], truncated: false };
    return { subject, result: { ...unread, description, sparql, answers, count } };
  }
  const refined = (/** @type {object} */ body) => api.call("api/refine", { body: { ...body, lang }, signal });
  if (step.graph) return { subject, result: await refined({ graph: step.graph }) };
  if (!result?.graph) throw new Refusal("The query no longer has the part that this step changes.", 400);
  if (words !== undefined) {
    const reply = await api.call("api/search", {
      body: { q: words, context: bare(result.graph), lang },
      signal,
    });
    if (!reply.suggestions.length)
      throw new Refusal("Nothing fits these words. Try fewer words, or other names.", 400);
    return read(step, reply, from);
  }
  /** @type {Suggestion} */
  const found = await refined(request(result.graph, step));
  const { meanings } = step.edit ?? {};
  if (meanings && reading)
    return { ...from, result: found, reading: { ...reading, matches: found.matches, meanings } };
  const { matches, ignored } = result;
  return { ...from, result: { ...found, rank: result.rank, matches, ignored } };
}

/** Takes steps from one search, and asks the server only once for each way. */
export class Walker {
  /** @type {Map<string, Position>} */
  #known = new Map();

  /** @param {Host} host @param {Reply} reply */
  constructor(host, reply) {
    this.host = host;
    this.reply = reply;
  }

  /** Where the search alone leads. @param {Step} first */
  start(first) {
    return { ...read(first, this.reply), steps: [first] };
  }

  /** It leaves out the steps that are refused. @type {(steps: Step[], signal: AbortSignal) => Promise<[Position, Map<Step, Refusal>]>} */
  async walk([first, ...later], signal) {
    let here = this.start(first);
    const refused = new Map();
    for (const step of later) {
      const steps = [...here.steps, step];
      const key = JSON.stringify(steps);
      try {
        here = this.#known.get(key) ?? { ...(await taken(this.host, here, step, signal)), steps };
        this.#known.set(key, here);
      } catch (error) {
        if (!(error instanceof Refusal && [400, 422].includes(error.status))) throw error;
        refused.set(step, error);
      }
    }
    return [here, refused];
  }
}
