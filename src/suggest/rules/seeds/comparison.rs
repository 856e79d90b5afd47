//! An attribute against a number or a date: population *over a million*, founded *between 1900 and 1950*.

use crate::language::{Amount, Denotes, conversion};
use crate::notation::Notation;
use crate::query::Test;
use crate::suggest::rules::prelude::*;
use crate::suggest::rules::spans::limit;
use crate::suggest::space::Attribute;
use crate::summary::{Magnitude, literals};

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let mut moves = Vec::new();
    for phrase in space.operators.measuring.iter().take_while(|_| space.evaluator.goes_on()) {
        let Operation::Limits(limits) = &phrase.kind else { continue };
        for attribute in &phrase.attributes {
            let property = attribute.holder(space.summary);
            let factor = match phrase.denotes {
                Denotes::Percentage => holds_shares(space, attribute).then_some(0.01),
                Denotes::Ago => property.years_ago().map(f64::recip),
                _ => phrase.unit.and_then(|unit| {
                    conversion(&space.typed.words[unit].folded, &property.label_with_unit())
                }),
            };
            let test = |(comparison, amount): &(_, Amount)| {
                let test =
                    Test { comparison: *comparison, limit: limit(amount, attribute.scale.unit, factor)? };
                Some(Constraint::Compare { scale: attribute.scale, test })
            };
            let Some(tests) = limits.iter().map(test).collect::<Option<Vec<_>>>() else { continue };
            let paths = attribute.links.iter().rev().map(|&link| space.summary.link(link).path.clone());
            let constraints = paths.fold(tests, |below, path| vec![space.leaf(path, below, Words::NONE)]);
            let charges = space.keyword_element(&attribute.charges.clone().with(Part::Limit, 1.0), 0.0);
            let derivation = Derivation::of(space.elements(
                charges,
                1,
                &[space.share_of_triples(attribute.property), 0.0],
            ))
            .noting(phrase.words, Subject::Operator("comparison"))
            .noting(attribute.words.without(phrase.words), Subject::Property(attribute.property));
            moves.push(Move::Seed(Seed::describing(
                phrase.words | attribute.words,
                attribute.from,
                constraints,
                derivation,
            )));
        }
    }
    moves
}

/// Whether an attribute says 0.1 for a tenth.
fn holds_shares(space: &Space, Attribute { property, scale, .. }: &Attribute) -> bool {
    let is_share =
        |value| scale.read(&space.graph.terms, value).is_none_or(|number| number <= Magnitude::Number(1.0));
    scale.notation != Notation::Percent && literals(space.graph, *property).sample(200).all(is_share)
}
