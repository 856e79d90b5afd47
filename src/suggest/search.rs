//! Takes moves cheapest first, until the best queries are certain.
//!
//! The queue is ordered by cost so far plus a lower bound on the rest, so no later query can be cheaper
//! than one that leaves it (the early termination of Tran et al., section VI).

use super::Space;
use super::bound::Bound;
use super::finish::Candidate;
use super::state::{Coverage, Draft, Propose, State};
use crate::cost::Part;
use crate::language::Words;
use crate::limits::{
    BEAM, COST_WINDOW, DRAFTS_PER_STATE, EXACT_WORDS, LINK_SAMPLE, LONG_PATIENCE, MOST_WORDS,
};
use crate::query::{Edge, Output, hash};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::rc::Rc;
use std::time::Instant;

/// What one search may spend. The evaluator holds the deadline for exploring.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub states: usize,
    /// The steps of work that the later queries get, beyond as many again as the first one took.
    pub patience: u64,
    /// When to stop presenting the queries that a search cut short had found.
    pub last_call: Option<Instant>,
}

/// What became of a query that a search offered.
#[derive(PartialEq)]
pub(crate) enum Taken {
    /// It has no answers, or is no news.
    No,
    Yes,
    /// And no more are wanted.
    Last,
}

enum Item<'s> {
    Draft(Draft<'s>),
    State(Rc<State>),
    /// The unnamed hops from a state. They are many and dear, so they wait until their turn could have come.
    Hops(Rc<State>),
    Candidate(Candidate),
}

struct Queue<'s> {
    /// Costs are never negative, so their bits are in their order. Among equals the older item is first.
    order: BinaryHeap<Reverse<(u32, usize)>>,
    items: Vec<Option<Item<'s>>>,
    /// Items that cost more are dropped.
    ceiling: f32,
}

impl<'s> Queue<'s> {
    fn push(&mut self, priority: f32, item: Item<'s>) {
        if priority <= self.ceiling {
            self.order.push(Reverse(((priority + 0.0).to_bits(), self.items.len())));
            self.items.push(Some(item));
        }
    }

    fn pop(&mut self) -> Option<(f32, Item<'s>)> {
        let Reverse((bits, place)) = self.order.pop()?;
        Some((f32::from_bits(bits), self.items[place].take()?))
            .filter(|(priority, _)| *priority <= self.ceiling)
    }
}

/// Keeps the work of a long query in proportion to its words: only the first few states are taken up for each set of
/// covered words, and for all sets of one size. A short query has no beam, and so its exact top k.
struct Beam {
    required: Option<Words>,
    by_words: FxHashMap<Words, usize>,
    by_size: [usize; MOST_WORDS + 1],
}

impl Beam {
    fn new(space: &Space) -> Self {
        let is_long =
            |required: &Words| required.len() > EXACT_WORDS && space.scoring == super::Scoring::Default;
        Self {
            required: Some(space.grammar.required).filter(is_long),
            by_words: FxHashMap::default(),
            by_size: [0; _],
        }
    }

    fn keep(&mut self, words: Words) {
        let words = words & self.required.unwrap_or_default();
        *self.by_words.entry(words).or_default() += 1;
        self.by_size[words.len()] += 1;
    }

    fn is_full(&self, words: Words) -> bool {
        self.required.map(|required| words & required).is_some_and(|words| {
            self.by_size[words.len()] >= BEAM.1
                || self.by_words.get(&words).is_some_and(|&kept| kept >= BEAM.0)
        })
    }
}

impl Space<'_> {
    /// Offers queries with distinct answers to `accept`, cheapest first, for as long as it wants more. Returns whether
    /// the search ran its course within the budget.
    pub fn search(&self, budget: Budget, accept: &mut dyn FnMut(Candidate) -> Taken) -> bool {
        let mut seeds = Vec::new();
        self.seeds(&mut |seed| seeds.push(seed));
        let bound = Bound::new(self, &seeds);
        let priority = |draft: &Draft| {
            let cost = draft.derivation.inherited_cost() + self.weights.cost(&draft.derivation.charges);
            cost + bound.remaining(&draft.coverage, draft.kinds)
        };
        let mut queue = Queue { order: BinaryHeap::new(), items: Vec::new(), ceiling: f32::INFINITY };
        seeds.into_iter().for_each(|seed| queue.push(priority(&seed), Item::Draft(seed)));
        let lays_out = self.may_lay_out();
        let offer = |queue: &mut Queue, candidates: Vec<Candidate>| {
            for candidate in candidates.into_iter().filter(|_| !self.evaluator.expired()) {
                // A table may yet turn out to have no rows.
                if !matches!(candidate.query.output, Output::Layout(_)) {
                    queue.ceiling = queue.ceiling.min(candidate.cost + self.window());
                }
                queue.push(candidate.cost, Item::Candidate(candidate));
            }
        };
        for state in self.whole_classes().iter().filter(|_| lays_out) {
            let tables = self.tables(state, queue.ceiling);
            offer(&mut queue, tables);
        }
        let mut beam = Beam::new(self);
        let mut cheapest = FxHashMap::<(Coverage, u64), f32>::default();
        let mut taken = BTreeMap::<Words, Vec<Rc<State>>>::new();
        let mut distinct = FxHashSet::default();
        let patience = Cell::new(u64::MAX);
        let within_budget = |states: usize, queue: &Queue| {
            self.work(states, queue) < patience.get()
                && states < budget.states
                && queue.items.len() < budget.states.saturating_mul(DRAFTS_PER_STATE)
                && self.evaluator.step()
        };
        while within_budget(cheapest.len(), &queue) {
            let Some((promised, item)) = queue.pop() else { return true };
            let state = match item {
                Item::Candidate(candidate) => {
                    let cost = candidate.cost;
                    let taken = if distinct.insert(candidate.query.answers()) {
                        accept(candidate)
                    } else {
                        Taken::No
                    };
                    if taken == Taken::Last && !self.evaluator.expired() {
                        return true;
                    }
                    if taken != Taken::No {
                        let more = budget.patience.saturating_mul(if beam.required.is_some() {
                            LONG_PATIENCE
                        } else {
                            1
                        });
                        patience.set(
                            patience.get().min(more.saturating_add(2 * self.work(cheapest.len(), &queue))),
                        );
                        queue.ceiling = queue.ceiling.min(cost + self.window());
                    }
                    continue;
                }
                Item::Hops(state) | Item::State(state) if beam.is_full(state.coverage.words) => continue,
                Item::Draft(draft) if beam.is_full(draft.coverage.words) => continue,
                Item::Hops(state) => {
                    self.hop(&state, &mut |draft| queue.push(priority(&draft), Item::Draft(draft)));
                    continue;
                }
                Item::State(state) => state,
                Item::Draft(draft) => {
                    let Some(state) = self.realise(draft) else { continue };
                    let priority = state.cost + bound.remaining(&state.coverage, state.kinds);
                    if priority > promised {
                        queue.push(priority, Item::State(state));
                        continue;
                    }
                    state
                }
            };
            let known = cheapest.entry((state.coverage, self.future(&state))).or_insert(f32::INFINITY);
            if *known <= state.cost {
                continue;
            }
            *known = state.cost;
            beam.keep(state.coverage.words);
            let mut candidates = self.finish(&state, queue.ceiling);
            candidates.extend(lays_out.then(|| self.tables(&state, queue.ceiling)).into_iter().flatten());
            offer(&mut queue, candidates);
            let partners = taken
                .iter()
                .filter(|(words, _)| !words.meets(state.coverage.words))
                .flat_map(|(_, states)| states);
            self.expand(&state, partners, &mut |draft| {
                if !beam.is_full(draft.coverage.words) {
                    queue.push(priority(&draft), Item::Draft(draft));
                }
            });
            queue.push(promised.max(state.cost + bound.after_hop(&state)), Item::Hops(state.clone()));
            taken.entry(state.coverage.words).or_default().push(state);
        }
        self.evaluator.set_deadline(budget.last_call);
        while let Some((_, item)) = queue.pop().filter(|_| !self.evaluator.expired()) {
            if let Item::Candidate(candidate) = item
                && distinct.insert(candidate.query.answers())
                && accept(candidate) == Taken::Last
            {
                break;
            }
        }
        false
    }

    /// The work so far, in steps of the evaluator.
    fn work(&self, states: usize, queue: &Queue) -> u64 {
        self.evaluator.steps() + 100 * states as u64 + 5 * queue.items.len() as u64
    }

    pub(super) fn window(&self) -> f32 {
        COST_WINDOW * self.weights.get(Part::SkipName) * if self.is_wordy() { 2.0 } else { 1.0 }
    }

    /// Every move but the unnamed hops from a state, alone or with one of `partners`.
    pub(super) fn expand<'s, 'p>(
        &'s self,
        state: &Rc<State>,
        partners: impl Iterator<Item = &'p Rc<State>>,
        propose: Propose<'_, 's>,
    ) {
        self.grow(state, propose);
        self.members(state, propose);
        self.totals(state, propose);
        self.measure(state, propose);
        self.for_both(state, propose);
        self.other_values(state, propose);
        let words = self.operators.words | self.grammar.conjunctions;
        let has_operator = self.grammar.lists || !words.without(state.coverage.words).is_empty();
        let partners = partners.filter(|other| has_operator || other.kinds.meets(state.kinds));
        partners.take_while(|_| self.evaluator.step()).for_each(|other| self.merge(state, other, propose));
    }

    /// Works out a draft's node. An empty set ends it, unless the query counts or asks.
    pub(super) fn realise(&self, draft: Draft) -> Option<Rc<State>> {
        let Draft { mut coverage, mut kinds, mut derivation, build } = draft;
        coverage.pair =
            derivation.parents.iter().map(|parent| parent.coverage.pair).fold(coverage.pair, Ord::max);
        let node = build(self.evaluator, &mut derivation.charges).filter(|_| !self.evaluator.expired())?;
        if node.is_empty() {
            if !self.grammar.allows_empty
                || derivation.parents.is_empty()
                || coverage.ranked && !self.grammar.asks
            {
                return None;
            }
            derivation
                .charges
                .add(Part::Empty, f32::from(derivation.parents.iter().all(|parent| !parent.node.is_empty())));
        } else if node.listed && node.size <= 8 * LINK_SAMPLE {
            kinds = node.members.iter().map(|&member| self.summary.bit(member)).collect();
        }
        let cost = derivation.inherited_cost() + self.weights.cost(&derivation.charges);
        Some(Rc::new(State { node, coverage, kinds, cost, derivation }))
    }

    /// What, beside its coverage, decides where a state can lead: its members, and those of its branches,
    /// which may yet be counted, closed into a cycle or gone back along.
    fn future(&self, state: &State) -> u64 {
        let is_value =
            |edge: &&Edge| edge.node.members.first().is_some_and(|&end| self.graph.terms.is_literal(end));
        let branches = state.node.edges().filter(|edge| !is_value(edge));
        let branches = branches.map(|edge| hash((&edge.path, edge.node.identity(), edge.node.mark)));
        branches.fold(state.node.identity(), u64::wrapping_add)
    }
}
