//! A value that the form of the question asks for: a date for *when*, a description for *what is*, a name for *in French*.

use super::along::property;
use super::unnamed::{hanging_on, is_used_up, unnamed};
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let typed = space.typed;
    let asks_when = matches!(space.grammar.question, Some((Cue::When, _)));
    // "What does X stand for" has a word that names no field.
    let asks_meaning = !space.unmatched().is_empty() || typed.cued(&[Cue::Which]).has(0) && typed.stop.has(1);
    let is_when = move |property: &Property| {
        asks_when && property.scale.is_some_and(|scale| scale.unit != Unit::Number)
    };
    let is_name =
        |property: &Property, taken| property.role == Role::Name && space.languages(taken).next().is_some();
    let price = |link: &Link, property: &Property| {
        let is_asked = is_when(property)
            || asks_meaning && property.role == Role::Description
            || is_name(property, Words::NONE);
        (is_asked && link.to.meets(Kinds::LITERAL) && property.purpose != Purpose::Value)
            .then(|| Charges::of(Part::Hop, ASKED_VALUE))
    };
    unnamed(space, price, move |state, link| {
        let (old, property) = (&state.coverage, property(space, link));
        let is_meaning = property.role == Role::Description && old.named && is_used_up(space, state);
        (is_when(property) || is_meaning || is_name(property, old.words)).then(|| hanging_on(state, 1))
    })
}
