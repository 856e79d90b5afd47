//! The things that have the words somewhere in one property: books with *garden in the title*.

use super::matched::{bearers, each_value};
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    each_value(space, |found, run| {
        let is_text = |other: &&ValueMatch| other.kind == MatchKind::Contains;
        let has_rival = || run.iter().filter(is_text).any(|other| other.predicate != found.predicate);
        let seed = |found| {
            let mut seed = bearers(space, found);
            seed.derivation.charges.add(Part::OneField, f32::from(has_rival()));
            seed
        };
        Vec::from_iter(Some(found).filter(is_text).map(seed))
    })
}
