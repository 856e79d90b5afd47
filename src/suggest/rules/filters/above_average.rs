//! An attribute against its average: cities with a population *above the average*.

use super::measuring::{by_attribute, far, filtered, may_measure, operators, route};
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let mut moves = Vec::new();
    for phrase in operators(space) {
        let Operation::Average(comparison) = phrase.kind else { continue };
        moves.extend(phrase.attributes.iter().filter(|attribute| attribute.scale.unit != Unit::Date).map(
            |attribute| {
                let against = move |_: &Rc<Node>| {
                    let measure = route(space, attribute);
                    let all =
                        space.evaluator.node(vec![Constraint::Edge(measure.route[0].clone())], Words::NONE);
                    space.evaluator.against(measure, comparison, &all, 0)
                };
                by_attribute(space, phrase, attribute, "comparison").extend(move |state| {
                    may_measure(space, state, phrase).then(|| {
                        filtered(space, state, false, far(space, state, phrase, attribute, false), against)
                    })
                })
            },
        ));
    }
    moves
}
