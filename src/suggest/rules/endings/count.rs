//! *How many* members the root has or, if they are numbers, those numbers: how many cities, how many inhabitants.

use super::focus::{amount, figure_focus};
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
                    .when(state.node.size == 1 && space.typed.is_plural(state.coverage.head), Part::PluralOne)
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
    // "Total letters 1838" and "number letters" count too, if the word opens the search.
    let is_opening = |(cue, _): &(Words, Cue)| {
        space.typed.word_from(0) == Some(cue.start()) && space.typed.cued(&[Cue::Count]).is_empty()
    };
    let terse = |(cue, _): (Words, Cue)| {
        Premise::anywhere()
            .taking(cue, Subject::Operator("count"))
            .charged(Charges::of(Part::FigureDoubt, 1.0))
            .end(move |state| {
                let node = state.node.clone();
                (!state.kinds.meets(Kinds::LITERAL) && !state.coverage.named).then(|| {
                    Ending::new(figure_focus(space, state, cue), || {
                        Some(Query { node, output: Output::count() })
                    })
                })
            })
    };
    let terse = space.typed.cues(&[Cue::Sum, Cue::Frequency]).filter(is_opening).map(terse);
    space.typed.cues(&[Cue::Count]).flat_map(readings).chain(terse).collect()
}
