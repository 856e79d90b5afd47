//! One attribute of a thing against another: projects whose cost is *higher than their budget*.

use super::measuring::{by_attribute, far, filtered, may_measure, operators, route};
use crate::suggest::rules::prelude::*;
use crate::suggest::space::Attribute;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let mut moves = Vec::new();
    for phrase in operators(space) {
        let Operation::Than(comparison) = phrase.kind else { continue };
        let named = move || phrase.attributes.iter().filter(|attribute| !attribute.words.is_empty());
        moves.extend(named().map(|own| {
            by_attribute(space, phrase, own, "comparison").extend(move |state| {
                let is_open = |other: &&Attribute| {
                    other.from.meets(state.kinds) && !other.words.meets(state.coverage.words)
                };
                let others = named()
                    .filter(|other| may_measure(space, state, phrase) && may_compare(phrase, own, other));
                Vec::from_iter(others.filter(is_open).map(|other| {
                    let versus = move |_: &Rc<Node>| {
                        Some(Constraint::Versus {
                            figure: route(space, own),
                            comparison,
                            other: route(space, other),
                        })
                    };
                    let charges = far(space, state, phrase, own, false).and(&other.charges);
                    filtered(space, state, false, charges, versus)
                        .taking(other.words, Subject::Property(other.property))
                }))
            })
        }));
    }
    moves
}

fn may_compare(phrase: &Operator, own: &Attribute, other: &Attribute) -> bool {
    other.words.start() >= own.words.end().max(phrase.words.end())
        && own.links != other.links
        && (own.scale.unit == Unit::Date) == (other.scale.unit == Unit::Date)
}
