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
  figure?: { of: string; route: { path: Path }[] };
  among?: Pattern;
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
/** A result with its sentence. */
type Shown = Result & {
  rank?: number;
  /** It has only the few rows that came with a search. */
  isPreview?: boolean;
  description: string;
  matches: Match[];
  ignored: string[];
  notes: string[];
  count: Count;
};
type Suggestion = Shown & {
  rank: number;
  focus: string;
  graph: QueryGraph;
  confidence: number;
  doubtful: string[];
  follows?: boolean;
};

/** One of: `words` with the reading that is `open`, an `edit` or new `bounds` at the end of a `way`, another `root` in a hierarchy, a whole `graph`, or `sparql`. */
type Step = {
  label?: string;
  words?: string;
  open?: string;
  edit?: Edit;
  bounds?: Constraint[];
  way?: Constraint[];
  root?: string;
  graph?: object;
  sparql?: string;
};
/** The words of a search, with the meanings that the visitor has fixed. */
type Reading = { query: string; matches: Match[]; meanings?: object[] };
/** Where some steps lead. It has no `result` if the search found nothing. */
type Position = {
  steps: Step[];
  /** The place of the step that began the present subject. */
  subject: number;
  /** The last words among the steps, if the query still comes from them. */
  search?: { place: number; reply: Reply; opened?: Suggestion };
  /** The first words, likewise. */
  reading?: Reading;
  /** If it is in doubt, the words on the way that were left out or matched loosely. A guess may have none. */
  doubted?: string[];
  result?: Shown;
};
type Actions = {
  take: (step: Step, failed?: (error: unknown) => void) => Promise<void>;
  undo: (steps: Step[]) => void;
  /** Called when the visitor does something with the answers. */
  used: () => void;
};

type Moment = { time: number; precision: "year" | "month" | "day" | "minute"; zone?: string };
type Glances = Record<
  string,
  { picture?: string; place?: string; route?: string[]; date?: string; end?: string }
>;
type Level = { above: Thing[]; below: (Thing & { below: number })[]; total: number; path?: Path };
/** A member of a hierarchy. It `isWhole` if the answers are what lies below it, with no further test. */
type Branch = { id: string; isWhole: boolean };
type Column = {
  name: string;
  heading: string;
  kind: "entity" | "picture" | "place" | "date" | "number" | "text";
  /** The words ask for it, and it does not just show why a row is an answer. */
  isAsked: boolean;
  isFigure: boolean;
  /** Its figure is a number of things. */
  counts?: boolean;
  /** The part of a date by which it groups, such as `decade`. */
  part?: string;
  varies: boolean;
};
/** A row. Those with the same subject have the same `key`. */
type Item = {
  row: Row;
  key: string;
  picture?: string;
  place?: string;
  /** The properties that lead to its place. */
  route?: string[];
  date?: Moment;
  end?: Moment;
};
/** The first rows of an answer, from which its views are chosen. */
type Sheet = Result & {
  columns: Column[];
  subject: Column;
  /** The columns of the date and of the end, as far as there are any. */
  times: Column[];
  coarse: (date: Moment) => Moment;
  items: Item[];
  branch?: Branch;
  doubted?: string[];
  take?: Actions["take"];
};
type Ask = { sort: string; filter: string; offset: number; size: number };
type Part = { items: Item[]; total: Count };
type View = {
  name: string;
  title: string;
  best: boolean;
  /** It draws a `page` of rows, a page of what it `lists` of `all` rows, or all rows `above` a table that pages them. Without this, it is not filtered or paged. */
  rows?: "page" | "all" | "above";
  lists?: (all: Item[]) => Item[];
  /** The orders whose first rows it needs beside its page, for its scale. */
  ends?: string[];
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
/** What some `words` mean. Each choice has the rank of its suggestion. */
type Question = { text: string; words: string; choices: { label: string; rank: number }[] };
type Reply = {
  takes_picks?: boolean;
  complete?: boolean;
  unmatched?: string[];
  unconnected?: string[];
  suggestions?: Suggestion[];
  question?: Question;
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
  /** The codes of the languages for which the config adds the page's words. */
  languages: string[];
  dataset?: string;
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
  choose: (suggestion: Shown) => void;
  announce: (text: string) => void;
  width: () => number;
  /** The branches of trees that the visitor has opened or closed. */
  unfolded: Map<string, boolean>;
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

/** One of a server's several data sets. The fields from `can_answer` on come with a search. */
interface Dataset {
  name: string;
  title: string;
  status: "loading" | "ready" | "failed";
  triples: number | null;
  can_answer?: boolean;
  description?: string | null;
  count?: Count | null;
  unmatched?: string[];
  complete?: boolean;
  error?: string | null;
}
