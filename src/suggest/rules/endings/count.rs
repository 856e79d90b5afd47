//! *How many* members the root has or, if they are numbers, those numbers: how many cities, how many inhabitants.

use super::focus::{amount, figure_focus, is_lone};
use crate::query::Output;
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    // "How many are there in total"
    let total =
        space.typed.cues(&[Cue::Sum]).map(|cue| cue.0).find(|&total| space.grammar.next(total).is_none());
    let readings = |(cue, _): (Words, Cue)| {
        let ending = move |state: &State, charges: Charges, output: Output| {
            let node = state.node.clone();
            Ending::new(figure_focus(space, state, cue).and(&charges), || Some(Query { node, output }))
        };

        let has_amounts = |state: &State| amount(space, state).is_some() && !state.node.is_empty();
        [
            Premise::anywhere().cued(cue | total.unwrap_or_default(), "count").end(move |state| {
                let is_idle = state.kinds == Kinds::LITERAL || state.coverage.named && state.node.size == 1;
                let charges = Charges::default()
                    .when(is_lone(space, state), Part::PluralOne)
                    .when(is_idle, Part::CountOfValues);
                (!has_amounts(state)).then(|| ending(state, charges, Output::count()))
            }),
            Premise::anywhere().cued(cue, "count").end(move |state| {
                has_amounts(state)
                    .then(|| ending(state, Charges::of(Part::CountOfValues, 1.0), Output::count()))
            }),
            Premise::anywhere().cued(cue, "amount").end(move |state| {
                has_amounts(state)
                    .then(|| ending(state, Charges::of(Part::CountAsValue, 1.0), Output::Select))
            }),
        ]
    };
    space.typed.cues(&[Cue::Count]).flat_map(readings).collect()
}
