//! A plural for all the things that have its singular in their names: *universities*.

use super::matched::{bearers, role};
use super::subjects::is_all_whole;
use crate::suggest::rules::prelude::*;

/// The fewest names that must share a word for its plural to mean them all.
const SHARING_NAMES: usize = 3;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let is_shared = |found: &ValueMatch| {
        found.kind == MatchKind::Contains
            && role(space, found) == Role::Name
            && found.words.len() == 1
            && space.typed.is_plural(found.words)
            && !found.words.meets(space.grammar.schema)
            && found.terms.len() >= SHARING_NAMES
            && found.charges.has(Part::Inflected)
    };
    let seed = |found: &ValueMatch| {
        let Seed { kinds, constraints, .. } = bearers(space, found);
        let charges = space.keyword_element(&found.charges.clone().with(Part::SharedWord, 1.0), 0.0);
        Seed::naming(
            found.words,
            kinds,
            constraints,
            Derivation::of(charges).noting(found.words, Subject::Text),
        )
    };
    let shared = space
        .matches
        .runs()
        .flat_map(|run| run.iter().filter(|found| is_shared(found) && !is_all_whole(found, run)));
    shared.map(seed).map(Move::Seed).collect()
}
