//! The things that have a value which is no name: *red* ships.

use super::matched::{bearers, each_value, obscurity, role};
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    each_value(space, |found, _| {
        if found.kind == MatchKind::Contains || role(space, found) <= Role::NamePart {
            return Vec::new();
        }
        let uses = |&term: &TermId| {
            found.predicate.map_or(1, |p| space.graph.neighbours(term, Step::backward(p)).len())
        };
        let mut seed = bearers(space, found);
        if found.kind == MatchKind::Whole {
            seed.derivation
                .charges
                .add(Part::Obscure, RARE_VALUE * obscurity(found.terms.iter().map(uses).sum()));
        }
        vec![seed]
    })
}
