//! The members with the highest or lowest value of an attribute: the *largest* city, the *three oldest* books.

use super::measuring::{by_attribute, extreme, far, filtered, may_measure, operators, route};
use crate::query::Measure;
use crate::suggest::rules::cubes::{lacks_totals, observes};
use crate::suggest::rules::middles::is_middle;
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let mut moves = Vec::new();
    for phrase in operators(space) {
        let Operation::Superlative { high, n } = phrase.kind else { continue };
        moves.extend(phrase.attributes.iter().map(|attribute| {
            by_attribute(space, phrase, attribute, "superlative").extend(move |state| {
                let old = &state.coverage;
                if !may_measure(space, state, phrase) || old.head.is_empty() && !observes(space, state) {
                    return None;
                }
                let is_choice = old.words.meets(space.grammar.conjunctions);
                let charges = far(space, state, phrase, attribute, false)
                    .with(
                        Part::RankOfOne,
                        f32::from(state.node.size == 1)
                            + NOTHING_TO_RANK * f32::from(old.named && !is_choice),
                    )
                    .when(lacks_totals(space, state), Part::OpenTotal);
                Some(filtered(space, state, true, charges, move |node| {
                    space.evaluator.against(
                        correlated(space, route(space, attribute), node),
                        extreme(high != attribute.is_reversed),
                        node,
                        n,
                    )
                }))
            })
        }));
    }
    moves
}

/// A measure that passes middle nodes passes those that the node already picks out: the observations of 2011.
fn correlated(space: &Space, mut measure: Measure, node: &Node) -> Measure {
    if let [first, _] = &mut measure.route[..]
        && let Some(own) = node.edges().find(|edge| edge.path == first.path && is_middle(space, &edge.node))
    {
        first.node = own.node.clone();
    }
    measure
}
