//! Lays out a table from the words that a state leaves open: columns, figures, groups, an order and a slice.
//!
//! | Words | Step |
//! |---|---|
//! | *name* and *age* of students | `mentions`: the columns |
//! | lowest and highest *price*; difference between *budget* and *cost* | `figures` |
//! | *majors* with at least two *students*; sorted by *age*; the second oldest | `order`: tests, order and slice |
//! | for each *type*; students who have *pets* | `settle`: groups, and what is only a condition |
//!
//! Each step gives every reading that the words allow, and charges the less likely ones.

mod figures;
mod mentions;
mod order;
mod plan;
mod settle;

use super::state::{Coverage, Derivation, State};
use super::{Scoring, Space};
use crate::cost::Part;
use crate::graph::Step;
use crate::keywords::{Element, SchemaMatch};
use crate::language::{Cue, Words};
use crate::limits::{EXACT_WORDS, LINK_SAMPLE, SCHEMA_MATCHES};
use crate::query::{Constraint, Node};
use crate::summary::Kinds;
use plan::Plan;
use std::rc::Rc;

/// A plan whose queries are not worked out until it leaves the queue. Most never do.
pub(super) struct Table {
    /// None of them costs less.
    pub least: f32,
    state: Rc<State>,
    plan: Plan,
}

impl Table {
    pub fn bytes(&self) -> usize {
        self.plan.bytes()
    }
}

impl Space<'_> {
    /// Whether the words are many, or have anything that could shape a table.
    pub(super) fn may_lay_out(&self) -> bool {
        let cues =
            self.typed.cued(&[Cue::And, Cue::Difference, Cue::Ratio, Cue::Share, Cue::Year, Cue::Month])
                | self.operators.words;
        let has_cue = !cues.is_empty() || self.has_commas() || self.is_wordy();
        self.scoring == Scoring::Default && !self.grammar.asks && has_cue
    }

    /// Whether a comma parts two words, other than within a name or a number.
    fn has_commas(&self) -> bool {
        let runs = || {
            self.grammar
                .names
                .iter()
                .copied()
                .chain(self.typed.quantities.iter().map(|quantity| quantity.words))
        };
        let parts = |place: usize| {
            self.typed.before(place).contains(',') && !runs().any(|run| run.has(place) && run.precedes(place))
        };
        self.typed.all().places().any(parts)
    }

    /// Whether the words are too many to be sure of their order.
    pub(super) fn is_wordy(&self) -> bool {
        self.scoring == Scoring::Default && self.grammar.required.len() >= EXACT_WORDS
    }

    /// States for all the things of a class that the words name, or that has a property which they name.
    pub(super) fn whole_classes(&self) -> Vec<Rc<State>> {
        let all = |found: &SchemaMatch| {
            let (class, edge) = match found.element {
                Element::Class(class) => (Some(class), None),
                Element::Property(p) => {
                    (self.summary.common_class(&self.graph.sources(Step::forward(p))), Some(Step::forward(p)))
                }
            };
            let class = class.filter(|&class| !self.summary.class(class).schema).map(Constraint::Class);
            let constraint = class.or_else(|| {
                edge.filter(|edge| !self.summary.property(edge.predicate).schema)
                    .map(|edge| self.leaf(edge, Vec::new(), Words::NONE))
            })?;
            Some(self.evaluator.node(vec![constraint], Words::NONE))
        };
        let mut matches = Vec::from_iter(&self.matches.schema);
        matches.sort_by(|a, b| a.charges.prior().total_cmp(&b.charges.prior()));
        let mut seen = std::collections::BTreeSet::new();
        let state = |node: Rc<Node>| State {
            kinds: node.members.sample(LINK_SAMPLE).map(|member| self.summary.bit(member)).collect(),
            node,
            coverage: Coverage::default(),
            cost: 0.0,
            derivation: Derivation::default(),
        };
        matches
            .into_iter()
            .filter_map(all)
            .filter(|node| seen.insert(node.shape))
            .take(SCHEMA_MATCHES)
            .map(state)
            .map(Rc::new)
            .collect()
    }

    /// The tables over a state's members that may cost no more than `most`. The search already keeps `kept` bytes.
    pub(super) fn tables(&self, state: &Rc<State>, most: f32, kept: usize) -> Vec<Table> {
        if state.kinds.meets(Kinds::LITERAL) || state.node.is_empty() || state.coverage.hops > 0 {
            return Vec::new();
        }
        // A word that no step can take is left out, which may already cost too much.
        let usable = self.matches.schema.iter().map(|found| found.words).collect::<Words>()
            | self.operators.measuring.iter().map(|operator| operator.words).collect()
            | self.typed.meanings.iter().map(|meaning| meaning.0).collect();
        let form = [Part::Table, Part::TableUncued, Part::Gathered].map(|part| self.weights.get(part));
        let base = state.cost + form.into_iter().fold(f32::INFINITY, f32::min);
        let is_affordable = |plan: &Plan, usable: Words| {
            let left_out = self.grammar.left_out(plan.words | usable);
            base + self.weights.cost(&plan.charges) + self.weights.cost(&left_out) <= most
        };
        let mut plans = vec![Plan::over(state)];
        plans.retain(|plan| is_affordable(plan, usable));
        let steps = [
            Self::with_mentions,
            Self::with_figures,
            Self::with_calculations,
            Self::with_tests,
            Self::with_ranks,
            Self::with_order,
        ];
        let cues = usable.without(self.grammar.schema.without(self.operators.words));
        for step in steps {
            plans = self.branched(plans, kept, |plan| {
                step(self, state, plan).into_iter().filter(|plan| is_affordable(plan, cues))
            });
        }
        let table = |plan: Plan| {
            let left_out = self.grammar.left_out(plan.words | self.typed.cued(&[Cue::Per]));
            let least = base + self.weights.cost(&plan.charges.clone().and(&left_out));
            Table { least, state: state.clone(), plan }
        };
        let plans = plans.into_iter().take_while(|_| self.evaluator.goes_on());
        plans.map(table).filter(|table| table.least <= most).collect()
    }

    /// All that a step makes of some plans, or none if time or memory runs out. Each operator multiplies their number.
    fn branched<P: IntoIterator<Item = Plan>>(
        &self,
        plans: Vec<Plan>,
        mut kept: usize,
        step: impl Fn(Plan) -> P,
    ) -> Vec<Plan> {
        let mut all = Vec::new();
        for plan in plans {
            all.extend(step(plan).into_iter().inspect(|plan| kept += plan.bytes()));
            if !self.evaluator.may_keep(kept) || !self.evaluator.goes_on() {
                return Vec::new();
            }
        }
        all
    }
}
