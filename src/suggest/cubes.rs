//! A cube's dimensions that the words leave open stand at their totals: both sexes, all ages.

use super::Space;
use super::state::{Coverage, Derivation, Draft, Propose, State};
use crate::cost::Charges;
use crate::graph::{Set, Step, TermId};
use crate::language::Words;
use crate::query::Constraint;
use crate::summary::Kinds;
use std::rc::Rc;

impl Space<'_> {
    /// Whether a root is some observations that words have picked out.
    pub(super) fn observes(&self, state: &State) -> bool {
        state.kinds.without(self.summary.schema.observations) == Kinds::NONE
            && !state.coverage.anchor().is_empty()
    }

    /// The dimensions of which neither the pattern nor a word speaks, each with its total.
    fn open_totals<'s>(&'s self, state: &'s State) -> impl Iterator<Item = (Step, TermId)> {
        let totals =
            self.summary.schema.totals.iter().map(|&(dimension, total)| (Step::forward(dimension), total));
        totals.filter(move |&(step, _)| {
            self.observes(state)
                && !state.coverage.ranked
                && state.node.members.sample(4).any(|member| self.graph.count(member, step) > 0)
                && !state.node.edges().any(|edge| edge.path.steps.contains(&step))
                && !self.properties(Words::NONE).any(|(found, predicate)| {
                    predicate == step.predicate
                        && found.words.meets(self.grammar.wanted | self.grammar.columns)
                })
        })
    }

    pub(super) fn lacks_totals(&self, state: &State) -> bool {
        self.open_totals(state).next().is_some()
    }

    pub(super) fn totals<'s>(&'s self, state: &Rc<State>, propose: Propose<'_, 's>) {
        let fixed = |(step, total)| self.leaf(step, vec![Constraint::OneOf(Set::of([total]))], Words::NONE);
        let (totals, node) = (Vec::from_iter(self.open_totals(state).map(fixed)), state.node.clone());
        if !totals.is_empty() {
            let (coverage, derivation) =
                (Coverage { link: None, ..state.coverage }, Derivation::new(&[state], Charges::default()));
            propose(Draft::new(coverage, state.kinds, derivation, move |evaluator, _| {
                Some(totals.into_iter().fold(node, |node, total| evaluator.narrow(&node, total)))
                    .filter(|node| !node.is_empty())
            }));
        }
    }
}
