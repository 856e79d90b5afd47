//! Keeps a search's work in proportion to its words: only the cheapest few states are taken up for each set of
//! covered words, and for all sets of one size. The paper's costs have no beam, and so their exact top k.
//!
//! | Query | Until it has a suggestion | Then |
//! |---|---|---|
//! | Short, once it has taken a few milliseconds' work | Wide. It is widened if its best query leaves out names or nouns, and lifted if it has none | Narrow |
//! | Long | Narrowest | The same |

use crate::language::Words;
use crate::limits::{BEAM_SETS, EXACT_WORDS, FREE_WORK, LONG_BEAM, MOST_WORDS, PLANNED_STATES, WIDE_BEAM};
use crate::suggest::scoring::Scoring;
use crate::suggest::space::Space;
use rustc_hash::FxHashMap;

/// What taking up a state counts for, in steps of the evaluator.
const STATE_STEPS: u64 = 30;

pub struct Beam {
    required: Words,
    /// The states that are taken up for one set of words and for all of one size, unless any number are.
    width: Option<(usize, usize)>,
    /// What that becomes once there is a suggestion.
    later: Option<(usize, usize)>,
    is_long: bool,
    is_widened: bool,
    /// Nothing is turned away until the search has done this much.
    free_work: u64,
    kept: u64,
    /// The states that may yet be planned for.
    plans: usize,
    by_words: FxHashMap<Words, usize>,
    by_size: [usize; MOST_WORDS + 1],
}

impl Beam {
    /// `states` is the narrow width for a short query, and 0 for none.
    pub fn new(space: &Space, states: usize) -> Self {
        let (required, is_default) = (space.grammar.required, space.scoring == Scoring::Default);
        let is_long = is_default && required.len() > EXACT_WORDS;
        let width = |times: usize| match states.saturating_mul(times) {
            _ if is_long => Some(LONG_BEAM),
            states => (is_default && states > 0).then_some((states, states.saturating_mul(BEAM_SETS))),
        };
        let free_work = if is_long { 0 } else { FREE_WORK.saturating_mul(states as u64) };
        let (by_words, by_size) = (FxHashMap::default(), [0; _]);
        Self {
            required,
            width: width(WIDE_BEAM),
            later: width(1),
            is_long,
            is_widened: false,
            free_work,
            kept: 0,
            plans: usize::MAX,
            by_words,
            by_size,
        }
    }

    pub fn keep(&mut self, words: Words) {
        let words = words & self.required;
        *self.by_words.entry(words).or_default() += 1;
        self.by_size[words.len()] += 1;
        self.kept += 1;
    }

    /// `steps` is the evaluator's work so far.
    pub fn is_full(&self, words: Words, steps: u64) -> bool {
        if steps + STATE_STEPS * self.kept < self.free_work {
            return false;
        }
        let words = words & self.required;
        // The states that have all the words are the suggestions themselves.
        let times = if words == self.required && !self.is_long { WIDE_BEAM } else { 1 };
        self.width.is_some_and(|(for_set, for_size)| {
            self.by_size[words.len()] / times >= for_size
                || self.by_words.get(&words).is_some_and(|&kept| kept / times >= for_set)
        })
    }

    /// Counts a state for which tables are to be planned, unless there have been enough.
    pub fn admits_plan(&mut self) -> bool {
        self.plans.checked_sub(1).map(|left| self.plans = left).is_some()
    }

    pub fn is_used(&self) -> bool {
        self.later.is_some()
    }

    /// Whether what it turns away may yet be wanted.
    pub fn may_be_lifted(&self) -> bool {
        self.width.is_some() && self.width != self.later
    }

    /// Returns whether it had not been widened before.
    pub fn widen(&mut self) -> bool {
        let is_first = !std::mem::replace(&mut self.is_widened, true);
        let times = if is_first { WIDE_BEAM } else { 1 };
        self.width = self.width.map(|(for_set, for_size)| (times * for_set, times * for_size));
        is_first
    }

    pub fn lift(&mut self) {
        self.width = None;
    }

    pub fn narrow(&mut self) {
        self.width = self.later;
        if self.is_used() {
            self.plans = self.plans.min(PLANNED_STATES);
        }
    }
}
