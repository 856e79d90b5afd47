//! One state without the members of another: countries *without* a coast, rivers *except* the Rhine.

use super::joined::joined;
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let negate = |(cue, sort)| {
        Premise::anywhere().cued(cue, "not").join(move |a, b| {
            [(a, b), (b, a)]
                .map(|(kept, excluded)| without(space, kept, excluded, cue, sort))
                .into_iter()
                .flatten()
        })
    };
    space.typed.cues(&[Cue::Not, Cue::Except]).map(negate).collect()
}

fn without<'s>(space: &Space, kept: &State, excluded: &State, cue: Words, sort: Cue) -> Option<Draft<'s>> {
    let (typed, first, second) = (space.typed, &kept.coverage, &excluded.coverage);
    let crosses_comma = || (cue.end()..second.words.end()).any(|place| typed.before(place).contains(','));
    if kept.node.is_empty()
        || excluded.node.is_empty()
        || !kept.kinds.meets(excluded.kinds)
        || first.ranked
        || first.named
        || !space.grammar.governs(cue, second.words)
        || crosses_comma() && !second.words.meets(typed.cued(&[Cue::Or]))
    {
        return None;
    }
    let other = Coverage {
        words: second.words | cue,
        below: second.anchor(),
        load: second.load,
        ..Coverage::default()
    };
    let (coverage, charges) = joined(space, first, &other);
    // "have no manager" is about another thing, and "are not managers" about this one.
    let mut around = cue.start().saturating_sub(1)..cue.end();
    let is_same = sort == Cue::Except || around.any(|place| typed.serves(place, Function::Copula));
    let charges = charges
        .when(!second.head.is_empty() && !is_same, Part::NegatedSelf)
        // "Without steel ships" is about no ships, though "non-steel ships" is.
        .when(!first.head.is_empty() && first.head.start() >= cue.end() && !is_same, Part::NegatedHead);
    let (x, y) = (kept.node.clone(), excluded.node.clone());
    Some(Draft::new(coverage, kept.kinds, charges, move |evaluator, charges| {
        charges.add(Part::IdleNegation, f32::from(evaluator.join(&x, &y).is_empty()));
        Some(evaluator.narrow(&x, Constraint::Not { node: y }))
    }))
}
