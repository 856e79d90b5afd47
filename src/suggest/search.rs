//! Takes moves cheapest first, until the best queries are certain.
//!
//! The queue is ordered by cost so far plus a lower bound on the rest, so no later query can be cheaper
//! than one that leaves it (the early termination of Tran et al., section VI). The default scoring
//! gives up some of that certainty to a [`Beam`].

use super::Space;
use super::beam::Beam;
use super::bound::Bound;
use super::finish::Candidate;
use super::queue::{Item, Queue};
use super::state::{Coverage, Draft, Propose, State};
use crate::cost::Part;
use crate::language::Words;
use crate::limits::{BEAM_PATIENCE, COST_WINDOW, DRAFTS_PER_STATE, LINK_SAMPLE, POOR_QUERY};
use crate::query::{Edge, Output, hash};
use crate::summary::Kinds;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Instant;

/// What one search may spend. The evaluator holds the deadline for exploring.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub states: usize,
    /// The steps of work that the later queries get, beyond as many again as the first one took.
    pub patience: u64,
    /// The narrow width of a short query's beam, or 0 for none.
    pub beam: usize,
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
        let mut queue = Queue::new();
        seeds.into_iter().for_each(|seed| queue.push(priority(&seed), Item::Draft(seed)));
        let lays_out = self.may_lay_out();
        let offer = |queue: &mut Queue, candidates: Vec<Candidate>| {
            for candidate in
                candidates.into_iter().filter(|found| !self.evaluator.expired() && !self.misapplies(found))
            {
                // A table may yet turn out to have no rows.
                if !matches!(candidate.query.output, Output::Layout(_)) {
                    queue.ceiling = queue.ceiling.min(candidate.cost + self.window());
                }
                queue.push(candidate.cost, Item::Candidate(candidate));
            }
        };
        let lay_out = |queue: &mut Queue, state: &Rc<State>| {
            for table in self.tables(state, queue.ceiling) {
                queue.push(table.least, Item::Table(table));
            }
        };
        if lays_out {
            self.whole_classes().iter().for_each(|state| lay_out(&mut queue, state));
        }
        let mut beam = Beam::new(self, budget.beam);
        let mut cheapest = FxHashMap::<(Coverage, u64), f32>::default();
        let mut taken = BTreeMap::<Words, Vec<Rc<State>>>::new();
        let mut distinct = FxHashSet::default();
        let patience = Cell::new(u64::MAX);
        let within_budget = |states: usize, queue: &Queue| {
            self.work(states, queue) < patience.get()
                && states < budget.states
                && queue.pushed() < budget.states.saturating_mul(DRAFTS_PER_STATE)
                && self.evaluator.step()
        };
        while within_budget(cheapest.len(), &queue) {
            let next = queue.pop();
            let is_poor =
                |(_, item): &(f32, Item)| matches!(item, Item::Candidate(found) if self.is_poor(found));
            if !queue.aside.is_empty() && next.as_ref().is_none_or(is_poor) {
                beam.lift();
                queue.aside.extend(next);
                queue.put_back();
                continue;
            }
            let Some((promised, item)) = next else { return true };
            if item.words().is_some_and(|words| beam.is_full(words, self.evaluator.steps())) {
                queue.aside.extend(beam.may_be_lifted().then_some((promised, item)));
                continue;
            }
            let state = match item {
                Item::Candidate(candidate) => {
                    let cost = candidate.cost;
                    // A query that is turned down leaves its answers to another.
                    let answers = candidate.query.answers();
                    let taken = if distinct.contains(&answers) { Taken::No } else { accept(candidate) };
                    distinct.extend((taken != Taken::No).then_some(answers));
                    if taken == Taken::Last && !self.evaluator.expired() {
                        return true;
                    }
                    if taken != Taken::No {
                        let more =
                            budget.patience.saturating_mul(if beam.is_used() { BEAM_PATIENCE } else { 1 });
                        patience.set(
                            patience.get().min(more.saturating_add(2 * self.work(cheapest.len(), &queue))),
                        );
                        queue.ceiling = queue.ceiling.min(cost + self.window());
                        queue.aside.clear();
                        beam.narrow();
                    }
                    continue;
                }
                Item::Table(table) => {
                    offer(&mut queue, self.settled(table));
                    continue;
                }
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
            let candidates = self.finish(&state, queue.ceiling);
            offer(&mut queue, candidates);
            if lays_out {
                lay_out(&mut queue, &state);
            }
            let affordable = queue.ceiling - state.cost;
            let partners = taken
                .iter()
                .filter(|(words, _)| !words.meets(state.coverage.words))
                .flat_map(|(_, states)| states)
                .filter(|other| other.cost <= affordable);
            self.expand(&state, partners, &mut |draft| {
                if beam.may_be_lifted() || !beam.is_full(draft.coverage.words, self.evaluator.steps()) {
                    queue.push(priority(&draft), Item::Draft(draft));
                }
            });
            queue.push(promised.max(state.cost + bound.after_hop(self, &state)), Item::Hops(state.clone()));
            taken.entry(state.coverage.words).or_default().push(state);
        }
        self.evaluator.set_deadline(budget.last_call);
        while let Some((_, item)) = queue.pop().filter(|_| !self.evaluator.expired()) {
            let candidate = match item {
                Item::Candidate(candidate) => candidate,
                Item::Table(table) => {
                    offer(&mut queue, self.settled(table));
                    continue;
                }
                _ => continue,
            };
            if distinct.insert(candidate.query.answers()) && accept(candidate) == Taken::Last {
                break;
            }
        }
        false
    }

    /// Whether a query leaves out so much that one which does not would put it out of the running.
    pub(super) fn is_poor(&self, candidate: &Candidate) -> bool {
        self.weights.cost(&self.grammar.left_out(candidate.words))
            > POOR_QUERY * self.weights.get(Part::SkipName)
    }

    /// The work so far, in steps of the evaluator.
    fn work(&self, states: usize, queue: &Queue) -> u64 {
        self.evaluator.steps() + 100 * states as u64 + 5 * queue.pushed() as u64
    }

    pub(super) fn window(&self) -> f32 {
        self.weights.get(Part::SkipName) * if self.is_wordy() { COST_WINDOW.1 } else { COST_WINDOW.0 }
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
            let possible = std::mem::replace(&mut kinds, Kinds::NONE);
            for &member in node.members.iter() {
                kinds = kinds | self.summary.bit(member);
                if kinds == possible {
                    break;
                }
            }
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
