// Compiles only while the widget's own types fit those that its package declares.
import type { KeysparqSearch } from "../../templates/web/element.js";
import type * as declared from "../../widget/index.js";

type Fits<Own extends Declared, Declared> = Own;

export type Checks = [
  Fits<KeysparqSearch, declared.KeysparqSearch>,
  Fits<Shown, Omit<declared.Suggestion, "answers">>,
  Fits<declared.Answers, Answers>,
  Fits<State, declared.State>,
  Fits<declared.State, State>,
];
