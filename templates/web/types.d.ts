// The JSON that the page reads, and what its parts share. /openapi.json has the full shapes.

type Term = { type: string; value: any; datatype?: string; "xml:lang"?: string };
type Row = Record<string, Term | undefined>;
type Answers = { head: { vars?: string[] }; boolean?: boolean; results?: { bindings: Row[] } };
type Labels = Record<string, string>;
type Count = { value: number; exact: boolean };
type Match = { text: string; start: number; end: number; kind: string; label: string };

type QueryNode = { id: string; label: string; constant: boolean; notes: string[]; at: number[] };
type QueryEdge = {
  source: string;
  target: string;
  label: string;
  negated?: boolean;
  optional?: boolean;
  meshed?: boolean;
};
type QueryGraph = { nodes: QueryNode[]; edges: QueryEdge[]; pattern: object; output: string | object };

type Suggestion = {
  rank: number;
  description: string;
  sparql: string;
  focus: string;
  graph: QueryGraph;
  matches: Match[];
  ignored: string[];
  confidence: number;
  doubtful: string[];
  count: Count;
  answers: Answers;
  labels: Labels;
  truncated?: boolean;
};

type Edit = { op: string; at?: number[]; constraints?: any[]; meanings?: object[] };
type Refinement = { group: string; label: string; count: Count; edit: Edit };
type Completion = { text: string; label: string; kind: string; detail?: string };

type Fact = {
  property: string;
  label: string;
  inverse: boolean;
  identifying: boolean;
  count: number;
  values: { term: Term; label: string; class?: string }[];
};
type Card = { id: string; label: string; class?: string; facts: Fact[] };

type SummaryClass = { id: string; label: string; count: number; untyped: boolean; superclasses: string[] };
type Relation = { source: string; target: string; label: string; count: number };
type Summary = {
  triples: number;
  classes: SummaryClass[];
  relations: Relation[];
  attributes: { source: string; label: string; values: string }[];
  shortcuts: { source: string; target: string | null; label: string; count: number }[];
};

type Thing = { id: string; label: string; class?: string; keywords?: string[] };
type Reply = {
  takes_picks?: boolean;
  complete?: boolean;
  took_ms?: number;
  unmatched?: string[];
  unconnected?: string[];
  suggestions?: Suggestion[];
  connections?: { nodes: Thing[]; edges: QueryEdge[] }[];
  entities?: (Thing & { score: number; why: string })[];
};

/** All that an address needs to hold. An empty text means none. */
type State = { q: string; mode: string; open: string; refined: string; card: string };

/** What the element lends to its parts. */
type Host = {
  api: import("./api.js").Api;
  yasgui: string;
  go: (change: Partial<State>) => void;
  choose: (suggestion: Suggestion) => void;
  announce: (text: string) => void;
  width: () => number;
};

/** A node of a diagram. With `column`, it is placed there, and not by its distance from the first. */
type Box = {
  id: string;
  label: string;
  notes?: string[];
  style?: string;
  column?: number;
  pick?: () => void;
};
