// The JSON that the page reads, and what its parts share. /openapi.json has the full shapes.

type Term = { type: string; value: any; datatype?: string; "xml:lang"?: string };
type Row = Record<string, Term | undefined>;
type Answers = {
  head: { vars?: string[] };
  boolean?: boolean;
  results?: { bindings: Row[] };
  turtle?: string;
};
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
type Path = { steps: string[]; repeat?: number | null };
type Pattern = { constraints: Constraint[] };
type Constraint = {
  type: string;
  iri?: string;
  path?: Path;
  node?: Pattern;
  terms?: string[];
  comparison?: string;
  limit?: number | string;
};
type QueryGraph = { nodes: QueryNode[]; edges: QueryEdge[]; pattern: Pattern; output: string | object };

/** The answers to a suggestion, or to SPARQL that was edited. */
type Result = {
  sparql: string;
  answers: Answers;
  labels: Labels;
  truncated?: boolean;
  headings?: Labels;
  focus?: string;
  graph?: QueryGraph;
};
type Suggestion = Result & {
  rank: number;
  description: string;
  focus: string;
  graph: QueryGraph;
  matches: Match[];
  ignored: string[];
  notes: string[];
  confidence: number;
  doubtful: string[];
  count: Count;
};

type Moment = { time: number; precision: "year" | "month" | "day" | "minute"; zone?: string };
type Glances = Record<string, { picture?: string; place?: string; date?: string }>;
type Level = { above: Thing[]; below: (Thing & { below: number })[]; total: number };
/** A member of a hierarchy. It `isWhole` if the answers are what lies below it, with no further test. */
type Branch = { id: string; isWhole: boolean };
type Column = {
  name: string;
  heading: string;
  kind: "entity" | "picture" | "place" | "date" | "number" | "text";
  /** The words ask for it, and it does not just show why a row is an answer. */
  isAsked: boolean;
  isFigure: boolean;
  /** It is a latitude or a longitude, and the other is there too. */
  isDegrees?: boolean;
  varies: boolean;
};
/** A row. Those with the same subject have the same `key`. */
type Item = { row: Row; key: string; picture?: string; place?: string; date?: Moment };
type Sheet = Result & { columns: Column[]; subject: Column; items: Item[]; branch?: Branch };
type View = {
  name: string;
  title: string;
  best: boolean;
  /** What it lists, given the rows in order. Only a view with this is filtered and paged. */
  lists?: (all: Item[]) => Item[];
  /** It shows all the rows at once, and the table below it pages them. */
  withTable?: boolean;
  /** The order of the rows until the visitor chooses one. */
  sort?: string;
  draw: (host: Host, sheet: Sheet, shown: { all: Item[]; items: Item[]; state: State }) => HTMLElement;
};

type Edit = { op: string; at?: number[]; constraints?: Constraint[]; meanings?: object[] };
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
type Relation = { source: string; property: string; target: string; label: string; count: number };
type Summary = {
  triples: number;
  prefixes: Record<string, string>;
  classes: SummaryClass[];
  relations: Relation[];
  attributes: { source: string; property: string; label: string; values: string }[];
  shortcuts: { source: string; property: string; target: string | null; label: string; count: number }[];
};

type Thing = { id: string; label: string; class?: string; keywords?: string[] };
type Reason = {
  keyword: string;
  others: number;
  from: Thing;
  path: { label: string; inverse: boolean; to: Thing }[];
};
type Reply = {
  takes_picks?: boolean;
  complete?: boolean;
  unmatched?: string[];
  unconnected?: string[];
  suggestions?: Suggestion[];
  connections?: { nodes: Thing[]; edges: QueryEdge[] }[];
  entities?: (Thing & { score: number; reasons: Reason[] })[];
};

/** All that an address needs to hold. An empty text means none. */
type State = Record<
  "q" | "mode" | "open" | "refined" | "view" | "root" | "filter" | "sort" | "page" | "size" | "card",
  string
>;

type Settings = {
  title: string | null;
  logo: string | null;
  colour: string | null;
  tabs: string[];
  sparql: boolean;
  pictures: string[];
  tiles: string | null;
  attribution: string | null;
};

/** What the element lends to its parts. */
type Host = {
  api: import("./api.js").Api;
  yasgui: string;
  locale: import("./locale.js").Locale;
  settings: Settings;
  say: (text: string, blanks?: Record<string, string | number>) => string;
  state: () => State;
  go: (change: Partial<State>, typing?: boolean) => void;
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
