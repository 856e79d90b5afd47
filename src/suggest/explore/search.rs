//! Takes moves cheapest first, until the best queries are certain.
//!
//! The queue is ordered by cost so far plus a lower bound on the rest, so no later query can be cheaper
//! than one that leaves it (the early termination of Tran et al., section VI). The default scoring
//! gives up some of that certainty to a [`Beam`].

use super::beam::Beam;
use super::bound::Bound;
use super::candidate::Candidate;
use super::moves::Moves;
use super::queue::{Item, Queue};
use super::rule::Room;
use super::state::{Coverage, Draft, State};
use crate::cost::Part;
use crate::deadline::Allowance;
use crate::language::Words;
use crate::limits::{BEAM_PATIENCE, COST_WINDOW, DRAFTS_PER_STATE, POOR_QUERY, WINDOW_WORK};
use crate::query::{Edge, Output, Query, Shape, hash};
use crate::suggest::space::Space;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::rc::Rc;

/// What one search may spend. The evaluator holds the time and memory for exploring.
#[derive(Clone, Copy)]
pub struct Budget {
    pub states: usize,
    /// The steps of work that the later queries get, beyond as many again as the first one took.
    pub patience: u64,
    /// The narrow width of a short query's beam, or 0 for none.
    pub beam: usize,
    /// When to stop presenting the queries that a search cut short had found.
    pub last_call: Allowance,
}

/// What became of a query that a search offered.
#[derive(PartialEq)]
pub enum Taken {
    No(Loss),
    Yes,
    /// And no more are wanted.
    Last,
}

/// Why a reading is not suggested.
#[derive(Clone, Copy, PartialEq)]
pub enum Loss {
    NoAnswers,
    SameAnswers,
    SamePattern,
    SameSentence,
    Explodes,
    Misapplied,
}

/// A reading that was given up, whole or in part.
pub struct Lost {
    pub candidate: Candidate,
    pub loss: Loss,
}

pub struct Search<'m, 's, 'a> {
    space: &'s Space<'a>,
    moves: &'m Moves<'s>,
    bound: Bound<'m, 's>,
    budget: Budget,
    /// How much more than the best a query may cost.
    pub window: f32,
    /// What it gives up, if that is to be kept.
    pub lost: Option<Vec<Lost>>,
    /// The answers and the cost of each query that only repeated the answers of an accepted one.
    pub twins: Vec<(u64, f32)>,
    queue: Queue<'s>,
    beam: Beam,
    /// The least cost of the states that have one future.
    cheapest: FxHashMap<(Coverage, u64), f32>,
    taken: BTreeMap<Words, Vec<Rc<State>>>,
    /// The answers of the queries that were accepted.
    distinct: FxHashSet<u64>,
    /// The work at which it stops, once there is a query.
    patience: u64,
    /// The cost of that query, and the work that it took.
    first: Option<(f32, u64)>,
    /// Memory ran out for the planners, and it goes on without them.
    lacks_plans: bool,
}

impl<'m, 's, 'a> Search<'m, 's, 'a> {
    pub fn new(space: &'s Space<'a>, moves: &'m Moves<'s>, budget: Budget) -> Self {
        let (cheapest, taken, distinct) = Default::default();
        let (bound, beam, queue) = (Bound::new(space, moves), Beam::new(space, budget.beam), Queue::new());
        Self {
            space,
            moves,
            bound,
            budget,
            window: window(space),
            lost: None,
            twins: Vec::new(),
            first: None,
            queue,
            beam,
            cheapest,
            taken,
            distinct,
            patience: u64::MAX,
            lacks_plans: false,
        }
    }

    /// Offers queries with distinct answers to `accept`, cheapest first, for as long as it wants more. Returns whether
    /// it came to its normal end, which is that or the end of the window of costs, and not to a cap.
    pub fn run(&mut self, accept: &mut dyn FnMut(&Candidate) -> Taken) -> bool {
        let (space, moves) = (self.space, self.moves);
        moves.seed(space).for_each(|seed| propose(space, &self.bound, &mut self.queue, seed));
        moves
            .planners
            .iter()
            .flat_map(|planner| &planner.starts)
            .for_each(|state| self.await_plans(state, 0.0));
        while self.is_within_budget() {
            self.narrow_window();
            let next = self.queue.pop();
            let is_poor =
                |(_, item): &(f32, Item)| matches!(item, Item::Candidate(found) if is_poor(space, found));
            if self.queue.has_aside() && next.as_ref().is_none_or(|next| is_poor(next) && self.beam.widen()) {
                if next.is_none() {
                    self.beam.lift();
                }
                next.into_iter().for_each(|(priority, item)| self.queue.set_aside(priority, item));
                self.queue.put_back();
                continue;
            }
            let Some((promised, item)) = next else { return !self.lacks_plans };
            if item.words().is_some_and(|words| self.beam.is_full(words, space.evaluator.steps())) {
                if self.beam.may_be_lifted() {
                    self.queue.set_aside(promised, item);
                }
                continue;
            }
            match item {
                Item::Draft(draft) => self.realise(draft, promised),
                Item::State(state) => self.take_up(state, promised),
                Item::Waiting(state, rule) => {
                    Moves::extend(&moves.waiting[rule].moves, &state, &mut |draft| {
                        propose(space, &self.bound, &mut self.queue, draft)
                    })
                }
                Item::Planning(..) if self.lacks_plans || !self.beam.admits_plan() => {}
                Item::Planning(state, planner) => self.plan(&state, planner),
                Item::Pending(pending) => self.enqueue((pending.settle)()),
                Item::Candidate(candidate) => {
                    if self.offer(candidate, accept) && !space.evaluator.expired() {
                        return !self.lacks_plans;
                    }
                }
            }
        }
        self.offer_the_rest(accept);
        false
    }

    /// What is left of the time and memory goes to the queries that are already found.
    fn offer_the_rest(&mut self, accept: &mut dyn FnMut(&Candidate) -> Taken) {
        (self.cheapest, self.taken) = Default::default();
        self.queue.drop_aside();
        self.space.evaluator.allow(self.budget.last_call);
        while let Some((_, item)) = self.queue.pop().filter(|_| self.space.evaluator.goes_on()) {
            match item {
                Item::Candidate(candidate)
                    if self.distinct.insert(candidate.query.answers())
                        && accept(&candidate) == Taken::Last =>
                {
                    break;
                }
                Item::Pending(pending) => self.enqueue((pending.settle)()),
                _ => {}
            }
        }
    }

    /// The dearer a query is, the less likely it is meant, and the less work it is worth.
    fn narrow_window(&mut self) {
        if let Some((cost, first)) = self.first.filter(|_| self.beam.is_used()) {
            let free = if self.space.has_many_readings() { WINDOW_WORK.1 } else { WINDOW_WORK.0 };
            let share = (free / (self.work() - first) as f32).sqrt().min(1.0);
            self.queue.ceiling = self.queue.ceiling.min(cost + self.window * share);
        }
    }

    fn is_within_budget(&self) -> bool {
        self.work() < self.patience
            && self.cheapest.len() < self.budget.states
            && self.queue.pushed() < self.budget.states.saturating_mul(DRAFTS_PER_STATE)
            && self.space.evaluator.may_keep(self.queue.bytes())
            && self.space.evaluator.step()
    }

    /// The work so far, in steps of the evaluator.
    fn work(&self) -> u64 {
        self.space.evaluator.steps() + 100 * self.cheapest.len() as u64 + 5 * self.queue.pushed() as u64
    }

    /// The data may make a state dearer than its draft promised. It then waits its turn again.
    fn realise(&mut self, draft: Draft, promised: f32) {
        match draft.realise(self.space) {
            Some(Ok(state)) => match state.cost + self.bound.remaining(&state.coverage, state.kinds) {
                priority if priority > promised => self.queue.push(priority, Item::State(state)),
                _ => self.take_up(state, promised),
            },
            Some(Err(State { node, coverage, cost, derivation, .. })) if self.lost.is_some() => {
                let query = Query { node, output: Output::Select };
                self.lose(
                    Candidate { query, words: coverage.words, focus: coverage.head, cost, derivation },
                    Loss::NoAnswers,
                );
            }
            _ => {}
        }
    }

    /// Applies every move to a state, unless one with the same future was as cheap.
    fn take_up(&mut self, state: Rc<State>, promised: f32) {
        let (space, moves) = (self.space, self.moves);
        let known = self.cheapest.entry((state.coverage, future(space, &state))).or_insert(f32::INFINITY);
        if *known <= state.cost {
            return;
        }
        *known = state.cost;
        self.beam.keep(state.coverage.words);
        self.enqueue(moves.end(space, &state, self.queue.ceiling));
        self.await_plans(&state, promised);
        let affordable = self.queue.ceiling - state.cost;
        let apart = self.taken.iter().filter(|(words, _)| !words.meets(state.coverage.words));
        let partners = apart.flat_map(|(_, states)| states).filter(|other| other.cost <= affordable);
        let mut propose = |draft: Draft<'s>| {
            if self.beam.may_be_lifted() || !self.beam.is_full(draft.coverage.words, space.evaluator.steps())
            {
                propose(space, &self.bound, &mut self.queue, draft);
            }
        };
        Moves::extend(&moves.extending, &state, &mut propose);
        moves.join(space, &state, partners, &mut propose);
        for (place, rule) in moves.waiting.iter().enumerate() {
            let least = state.cost + self.bound.after_waiting(place, &(rule.best)(&state.coverage));
            self.queue.push(promised.max(least), Item::Waiting(state.clone(), place));
        }
        self.taken.entry(state.coverage.words).or_default().push(state);
    }

    /// Has each planner take a state up when its cheapest plan could have its turn.
    fn await_plans(&mut self, state: &Rc<State>, promised: f32) {
        for (place, planner) in self.moves.planners.iter().enumerate() {
            if let Some(least) = (planner.least)(state) {
                self.queue.push(least.max(promised), Item::Planning(state.clone(), place));
            }
        }
    }

    fn plan(&mut self, state: &Rc<State>, planner: usize) {
        let room = Room { cost: self.queue.ceiling, kept: self.queue.bytes() };
        for pending in (self.moves.planners[planner].plan)(state, room) {
            self.queue.push(pending.least, Item::Pending(pending));
        }
        // The plans for one state may fill the memory. With those dropped, other queries can still be found.
        if self.space.evaluator.expired() {
            self.lacks_plans = true;
            self.space.evaluator.recover();
        }
    }

    fn enqueue(&mut self, candidates: Vec<Candidate>) {
        for candidate in candidates.into_iter().filter(|_| !self.space.evaluator.expired()) {
            if self.space.unfit.is_misapplied(&candidate.query, candidate.words) {
                self.lose(candidate, Loss::Misapplied);
                continue;
            }
            // A table may yet turn out to have no rows.
            if candidate.query.output.shape() != Shape::Table {
                self.queue.ceiling = self.queue.ceiling.min(candidate.cost + self.window);
            }
            self.queue.push(candidate.cost, Item::Candidate(candidate));
        }
    }

    /// Returns whether it is the last one that is wanted. A query that is turned down leaves its answers to another.
    fn offer(&mut self, candidate: Candidate, accept: &mut dyn FnMut(&Candidate) -> Taken) -> bool {
        let answers = candidate.query.answers();
        let is_twin = self.distinct.contains(&answers);
        self.twins.extend(is_twin.then_some((answers, candidate.cost)));
        let taken = if is_twin { Taken::No(Loss::SameAnswers) } else { accept(&candidate) };
        if let Taken::No(loss) = taken {
            self.lose(candidate, loss);
            return false;
        }
        self.distinct.insert(answers);
        let more = self.budget.patience.saturating_mul(if self.beam.is_used() { BEAM_PATIENCE } else { 1 });
        self.patience = self.patience.min(more.saturating_add(2 * self.work()));
        self.queue.ceiling = self.queue.ceiling.min(candidate.cost + self.window);
        self.first = self.first.or(Some((candidate.cost, self.work())));
        self.queue.drop_aside();
        self.beam.narrow();
        taken == Taken::Last
    }

    fn lose(&mut self, candidate: Candidate, loss: Loss) {
        if let Some(lost) = &mut self.lost {
            lost.push(Lost { candidate, loss });
        }
    }
}

fn propose<'s>(space: &Space, bound: &Bound, queue: &mut Queue<'s>, draft: Draft<'s>) {
    queue.push(
        draft.derivation.cost(&space.weights) + bound.remaining(&draft.coverage, draft.kinds),
        Item::Draft(draft),
    );
}

/// Whether a query leaves out so much that one which does not would put it out of the running.
pub fn is_poor(space: &Space, candidate: &Candidate) -> bool {
    space.weights.cost(&space.grammar.skips.all_but(candidate.words))
        > POOR_QUERY * space.weights.get(Part::SkipName)
}

/// How much more than the best a query may cost.
pub fn window(space: &Space) -> f32 {
    space.weights.get(Part::SkipName) * if space.has_many_readings() { COST_WINDOW.1 } else { COST_WINDOW.0 }
}

/// What, beside its coverage, decides where a state can lead: its members, and those of its branches,
/// which may yet be counted, closed into a cycle or gone back along.
fn future(space: &Space, state: &State) -> u64 {
    let is_value =
        |edge: &&Edge| edge.node.members.first().is_some_and(|&end| space.graph.terms.is_literal(end));
    let branches = state.node.edges().filter(|edge| !is_value(edge));
    let branches = branches.map(|edge| hash((&edge.path, edge.node.identity(), edge.node.mark)));
    branches.fold(state.node.identity(), u64::wrapping_add)
}
