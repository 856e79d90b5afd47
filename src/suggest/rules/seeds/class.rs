//! Words for a class: *cities*.

use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let seed = |found: &SchemaMatch| {
        let Element::Class(class) = found.element else { return None };
        let charges =
            space.keyword_element(&found.charges, space.share_of_entities(space.summary.extent(class).len()));
        let derivation = Derivation::of(charges).noting(found.words, Subject::Class(class));
        Some(Seed::naming(
            found.words,
            space.summary.class(class).kinds,
            vec![Constraint::Class(class)],
            derivation,
        ))
    };
    space.matches.schema.iter().filter_map(seed).map(Move::Seed).collect()
}
