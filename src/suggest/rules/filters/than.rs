//! An attribute against that of another thing: rivers *longer than the Rhine*, the king *right after* Henry.

use super::measuring::{by_attribute, extreme, far, route};
use crate::language::Comparison;
use crate::suggest::rules::prelude::*;
use crate::suggest::space::Attribute;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let mut moves = Vec::new();
    for phrase in &space.operators.measuring {
        let Operation::Than(comparison) = phrase.kind else { continue };
        let directly = phrase
            .words
            .start()
            .checked_sub(1)
            .filter(|&place| space.typed.serves(place, Function::Directly));
        let first = directly.map(Words::one).or(space
            .typed
            .cues(&[Cue::Next, Cue::Previous])
            .map(|cue| cue.0)
            .next());
        let first = first.filter(|_| phrase.temporal).unwrap_or_default();
        moves.extend(phrase.attributes.iter().map(|attribute| {
            let comparison = if attribute.is_reversed { comparison.reversed() } else { comparison };
            let premise = by_attribute(space, phrase, attribute, "comparison").cued(first, "comparison");
            Premise { shares_cue: false, leap: Some([Words::NONE; 2]), ..premise }
                .join(move |a, b| compared(space, [a, b], phrase, attribute, comparison, !first.is_empty()))
        }));
        let before = (space.grammar.content | space.typed.earlier)
            .without(Words::run(phrase.words.start()..space.typed.all().end()));
        let opening = phrase.attributes.iter().filter(|attribute| before.without(attribute.words).is_empty());
        moves.extend(opening.map(|attribute| like_it(space, phrase, attribute, comparison)));
    }
    moves
}

/// With no noun before the operator, the answers are of the other thing's kind: *longer than the Rhine*.
fn like_it<'s>(
    space: &'s Space,
    phrase: &'s Operator,
    attribute: &'s Attribute,
    comparison: Comparison,
) -> Move<'s> {
    let comparison = if attribute.is_reversed { comparison.reversed() } else { comparison };
    let premise =
        by_attribute(space, phrase, attribute, "comparison").charged(Charges::of(Part::KindGuess, 1.0));
    Premise { shares_cue: false, to: Some(attribute.from), ..premise }.extend(move |other| {
        let kind = space.summary.common_class(&other.node.members).filter(|_| other.coverage.named)?;
        let (coverage, other) = (Coverage { head: phrase.words, ..Coverage::default() }, other.node.clone());
        Some(Draft::new(
            coverage,
            space.summary.class(kind).kinds,
            Charges::default(),
            move |evaluator, _| {
                let test = evaluator.against(route(space, attribute), comparison, &other, 1)?;
                Some(evaluator.node(vec![Constraint::Class(kind), test], Words::NONE))
            },
        ))
    })
}

/// With `only_first`, it keeps only those that come closest to the other thing.
fn compared<'s>(
    space: &'s Space,
    [things, other]: [&State; 2],
    phrase: &Operator,
    attribute: &'s Attribute,
    comparison: Comparison,
    only_first: bool,
) -> Option<Draft<'s>> {
    let has_things = |state: &State| !state.coverage.head.is_empty() && !state.node.is_empty();
    let follows = other.coverage.words.start() >= phrase.words.end();
    if !has_things(things)
        || !has_things(other)
        || !follows
        || things.coverage.ranked
        || !attribute.from.meets(other.kinds)
    {
        return None;
    }
    let gap = space.grammar.gap(phrase.words | attribute.words, other.coverage.words);
    let coverage = Coverage { link: None, ranked: only_first, ..things.coverage };
    let (node, other) = (things.node.clone(), other.node.clone());
    Some(Draft::new(
        coverage,
        things.kinds,
        far(space, things, phrase, attribute, true).and(&gap),
        move |evaluator, _| {
            let passing =
                evaluator.narrow(&node, evaluator.against(route(space, attribute), comparison, &other, 1)?);
            let first =
                || evaluator.against(route(space, attribute), extreme(!comparison.is_upward()), &passing, 1);
            Some(if only_first { evaluator.narrow(&passing, first()?) } else { passing.clone() })
        },
    ))
}
