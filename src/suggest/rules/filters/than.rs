//! An attribute against that of another thing: rivers *longer than the Rhine*.

use super::measuring::{by_attribute, far, filtered, route};
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let mut moves = Vec::new();
    for phrase in &space.operators.measuring {
        let Operation::Than(comparison) = phrase.kind else { continue };
        moves.extend(phrase.attributes.iter().map(|attribute| {
            let premise = by_attribute(space, phrase, attribute, "comparison");
            Premise { shares_cue: false, leap: Some([Words::NONE; 2]), ..premise }.join(move |a, b| {
                let has_things = |state: &State| !state.coverage.head.is_empty() && !state.node.is_empty();
                let follows = b.coverage.words.start() >= phrase.words.end();
                (has_things(a)
                    && has_things(b)
                    && follows
                    && !a.coverage.ranked
                    && attribute.from.meets(b.kinds))
                .then(|| {
                    let (gap, other) =
                        (space.grammar.gap(phrase.words | attribute.words, b.coverage.words), b.node.clone());
                    filtered(space, a, false, far(space, a, phrase, attribute, true).and(&gap), move |_| {
                        space.evaluator.against(route(space, attribute), comparison, &other, 1)
                    })
                })
            })
        }));
    }
    moves
}
