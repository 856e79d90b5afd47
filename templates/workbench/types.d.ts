// The JSON that the workbench reads, and what its parts share.

declare namespace Workbench {
  /** A kind or a field. `written` is its entry in the file, and empty if it is only inferred. */
  type Part = {
    name: string;
    where: string;
    things: number;
    samples: string[];
    also: string[];
    hidden: boolean;
    written: Record<string, any>;
  };
  type Kind = Part & { is_a: string | null; fields: Part[] };
  type Change = { id: number; done: string; lost: boolean; can_undo: boolean };
  type State = {
    revision: number;
    changed_elsewhere: number | null;
    model: string;
    cases: string;
    fault: string | null;
    warnings: string[];
    outline: { kinds: Kind[]; left_out: number };
    changes: Change[];
  };

  type Link = { property: string; backwards: boolean };
  type Turn = { link: Link; name: string; path: string; holders: number; samples: string[] };
  type Walk = { path: string; things: number; values: number; samples: string[]; next: Turn[] };

  type Ranks = { query: string; before: number | null; after: number | null; fault: string | null };
  type Score = { before: number; after: number; cases: Ranks[] };

  type Failure = {
    words: string;
    cause: string;
    times: number;
    searches: { query: string; times: number }[];
    mend: { text: string; kind: string; label: string; gives: string | null } | null;
  };
  type Report = {
    searches: number;
    failed: number;
    mended: number;
    unreadable: number[];
    failures: Failure[];
    left_out: number;
  };

  type Bench = {
    api: import("../web/api.js").Api;
    state: State;
    /** Saves a change and shows the new state, or throws the refusal. */
    change(route: string, body: unknown): Promise<void>;
    /** The same, with a refusal shown at the top of the page. Tells whether it was saved. */
    attempt(route: string, body: unknown): Promise<boolean>;
    draw(): void;
    search(words: string): void;
  };
}
