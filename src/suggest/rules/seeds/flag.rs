//! The word for a yes-or-no property, as an adjective: *staffed* stations, *unstaffed* ones.

use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let seed = |found: &SchemaMatch| {
        let Element::Property(predicate) = found.element else { return None };
        let values = &space.summary.property(predicate).flag.as_ref()?[usize::from(!found.is_opposite())];
        let link = space.summary.links_of(predicate).next().filter(|_| !values.is_empty())?.1;
        let constants = vec![Constraint::OneOf(Set::of(values.iter().copied()))];
        let charges = space.keyword_element(&found.charges, space.share_of_triples(predicate));
        let derivation = Derivation::of(space.elements(charges, 1, &[0.0]))
            .noting(found.words, Subject::Property(predicate));
        Some(Seed::describing(
            found.words,
            link.from,
            vec![space.leaf(Step::forward(predicate), constants, Words::NONE)],
            derivation,
        ))
    };
    space.matches.schema.iter().filter_map(seed).map(Move::Seed).collect()
}
