//! "Not" applied to values: countries *without* a club from before 1900, where a country is only a value of the clubs.

use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let negate = |(cue, _): (Words, Cue)| {
        Premise::anywhere().cued(cue, "not").extend(move |state| {
            let (old, node) = (state.coverage, state.node.clone());
            let governs =
                !old.head.is_empty() && old.head.end() <= cue.start() && old.words.end() > cue.end();
            let link =
                space.summary.link(old.link.filter(|_| governs && state.kinds == Kinds::LITERAL)?.reversed());
            let charges = Charges::of(Part::OperatorFar, space.grammar.distance(old.head, cue));
            Some(Draft::new(old, state.kinds, charges, move |evaluator, _| {
                let all = space.leaf(link.path.clone(), Vec::new(), Words::NONE);
                Some(evaluator.node(vec![all, Constraint::Not { node }], old.head))
            }))
        })
    };
    space.typed.cues(&[Cue::Not, Cue::Except]).map(negate).collect()
}
