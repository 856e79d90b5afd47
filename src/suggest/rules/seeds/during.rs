//! A time between a start and an end: mayor *in 1975*, painters *alive in 1900*, *current* and *former* members.

use crate::language::{Amount, Comparison, LABEL_WORDS, today};
use crate::suggest::rules::prelude::*;
use crate::suggest::rules::spans::{Span, dates, overlapping, spans, test, unit};

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let (typed, mut moves) = (space.typed, Vec::new());
    for Span { links: [from, until], is_life } in spans(space) {
        let alive = typed.cued(&[Cue::Alive]);
        let mut add = |words: Words, constraints: Option<Vec<Constraint>>| {
            let charges = space.keyword_element(
                &Charges::of(Part::Limit, 1.0).with(Part::Span, 1.0).when(
                    dates(space).any(|date| date.from.meets(from.from) && is_plain_date(space, date)),
                    Part::BesideDate,
                ),
                0.0,
            );
            let derivation = Derivation::of(space.elements(charges, 1, &[0.0, 0.0]))
                .noting(words, Subject::Operator("during"));
            moves.extend(
                constraints.map(|all| Move::Seed(Seed::describing(words, from.from, all, derivation))),
            );
        };
        for phrase in space.operators.measuring.iter().filter(|_| !is_life || !alive.is_empty()) {
            let words = phrase.words | if is_life { alive } else { Words::NONE };
            add(words, phrase.interval().and_then(|times| overlapping(space, [from, until], times)));
        }
        let now = |link| {
            if unit(space, link) == Unit::Date {
                Amount::Date(today().to_string())
            } else {
                Amount::Number(today().year().into())
            }
        };
        for (words, cue) in typed.cues(if is_life { &[Cue::Alive] } else { &[Cue::Current, Cue::Former] }) {
            match cue {
                Cue::Former => {
                    add(words, test(space, until, Comparison::Below, &now(until)).map(|ended| vec![ended]))
                }
                _ => add(words, overlapping(space, [from, until], [&now(until), &now(from)])),
            }
        }
    }
    moves
}

fn is_plain_date(space: &Space, link: &Link) -> bool {
    LABEL_WORDS.dates.contains(&space.summary.property(link.step().predicate).label.to_lowercase())
}
