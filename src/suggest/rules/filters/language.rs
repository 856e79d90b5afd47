//! Keeps the literals in a language that the words name: Germany *in French*.

use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let keep = |(words, tag): (Words, &'static str)| {
        // "X in French" asks for a name, and "French painters" does not.
        let is_introduced = space.typed.stop.precedes(words.start());
        Premise::at(Kinds::LITERAL).cued(words, "language").extend(move |state| {
            let (old, node) = (state.coverage, state.node.clone());
            let charges =
                Charges::default().when(!is_introduced && old.head.is_empty(), Part::LanguageAdjective);
            let coverage = Coverage { head: old.head | words, hops: 0, ..old };
            (state.kinds == Kinds::LITERAL).then(|| {
                Draft::new(coverage, state.kinds, charges, move |evaluator, _| {
                    Some(evaluator.narrow(&node, Constraint::Language { tag: tag.to_owned() }))
                        .filter(|node| !node.is_empty())
                })
            })
        })
    };
    space.languages(Words::NONE).map(keep).collect()
}
