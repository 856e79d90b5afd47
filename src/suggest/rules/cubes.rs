//! Whether a state is a cube's observations, and which of their dimensions the words leave open.

use super::prelude::*;

/// Whether a root is some observations that words have picked out.
pub fn observes(space: &Space, state: &State) -> bool {
    state.kinds.without(space.summary.schema.observations) == Kinds::NONE
        && !state.coverage.anchor().is_empty()
}

/// The dimensions of which neither the pattern nor a word speaks, each with its total.
pub fn open_totals<'s>(space: &'s Space, state: &'s State) -> impl Iterator<Item = (Step, TermId)> {
    let totals =
        space.summary.schema.totals.iter().map(|&(dimension, total)| (Step::forward(dimension), total));
    totals.filter(move |&(step, _)| {
        observes(space, state)
            && !state.coverage.ranked
            && state.node.members.sample(4).any(|member| space.graph.count(member, step) > 0)
            && !state.node.edges().any(|edge| edge.path.steps.contains(&step))
            && !space.properties(Words::NONE).any(|(found, predicate)| {
                predicate == step.predicate && found.words.meets(space.grammar.wanted | space.grammar.columns)
            })
    })
}

pub fn lacks_totals(space: &Space, state: &State) -> bool {
    open_totals(space, state).next().is_some()
}
