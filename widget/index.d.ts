/** An RDF term, as in SPARQL JSON results. */
export type Term =
  | { type: "uri" | "bnode"; value: string }
  | { type: "literal"; value: string; datatype?: string; "xml:lang"?: string; "its:dir"?: string }
  | { type: "triple"; value: { subject: Term; predicate: Term; object: Term } };

/** SPARQL JSON results or, after the visitor runs a CONSTRUCT or DESCRIBE, `turtle`. */
export interface Answers {
  head: { vars?: string[] };
  results?: { bindings: Record<string, Term | undefined>[] };
  boolean?: boolean;
  turtle?: string;
}

/** A query as data. The server takes it back as it is. */
export interface QueryGraph {
  nodes: { id: string; label: string; constant: boolean; notes: string[]; at: number[] }[];
  edges: { source: string; target: string; label: string; negated?: boolean; optional?: boolean }[];
  pattern: object;
  output: string | object;
}

/** The query that is open. SPARQL that the visitor has edited has none of the optional fields. */
export interface Suggestion {
  /** The same for the same query. */
  id?: string;
  description: string;
  sparql: string;
  /** The chance, from 0 to 1, that this is what was meant. */
  confidence?: number;
  /** The variable that the words ask for. */
  focus?: string;
  graph?: QueryGraph;
  answers: Answers;
  /** There are more rows than those in `answers`. */
  truncated?: boolean;
  /** Unless it is `exact`, it is a lower bound. */
  count: { value: number; exact: boolean };
  /** By IRI, or by `_:name`. */
  labels: Record<string, string>;
  /** By variable. */
  headings?: Record<string, string>;
  matches: { text: string; start: number; end: number; kind: string; label: string }[];
  ignored: string[];
  notes: string[];
}

/** All that a shareable address needs to hold. An empty text means none. */
export type State = Record<
  "q" | "mode" | "open" | "refined" | "view" | "root" | "filter" | "sort" | "page" | "size" | "card",
  string
>;

/** Both events bubble. */
export interface KeysparqEventMap {
  "keysparq-query": CustomEvent<Suggestion>;
  "keysparq-state": CustomEvent<{ state: State; typing: boolean }>;
}

/** `<keysparq-search>`. Importing this module defines it. */
export class KeysparqSearch extends HTMLElement {
  get state(): State;
  /** Setting it sends no `keysparq-state` event. */
  set state(state: Partial<State>);
}

declare global {
  interface HTMLElementTagNameMap {
    "keysparq-search": KeysparqSearch;
  }
  interface GlobalEventHandlersEventMap extends KeysparqEventMap {}
}
