//! A time between a start and an end: mayor *in 1975*, painters *alive in 1900*, *current* and *former* members.

use super::comparison::limit;
use crate::language::{Amount, Comparison, LABEL_WORDS, today};
use crate::query::Test;
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let (typed, mut moves) = (space.typed, Vec::new());
    for &[start, end] in &space.summary.schema.spans {
        let link = |term| {
            space.summary.links_of(term).map(|link| link.1).find(|link| link.standing != Standing::Partial)
        };
        let Some([from, until]) = link(start).zip(link(end)).map(<[_; 2]>::from) else { continue };
        // A date on a person is no day of their life, unless the words say so.
        let is_life = space
            .summary
            .property(start)
            .label
            .split(' ')
            .any(|word| LABEL_WORDS.lives.iter().any(|life| life == word));
        let alive = typed.cued(&[Cue::Alive]);
        let mut add = |words: Words, constraints: Option<Vec<Constraint>>| {
            let charges = space.keyword_element(&Charges::of(Part::Limit, 1.0).with(Part::Span, 1.0), 0.0);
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

fn unit(space: &Space, link: &Link) -> Unit {
    space.summary.property(link.step().predicate).scale.unwrap_or_default().unit
}

fn test(space: &Space, link: &Link, comparison: Comparison, time: &Amount) -> Option<Constraint> {
    let scale = space.summary.property(link.step().predicate).scale?;
    let test = Test { comparison, limit: limit(time, scale.unit, None)? };
    Some(space.leaf(link.path.clone(), vec![Constraint::Compare { scale, test }], Words::NONE))
}

/// What starts by the last of some times, and does not end before the first. What has no end still lasts.
fn overlapping(
    space: &Space,
    [from, until]: [&Link; 2],
    [first, last]: [&Amount; 2],
) -> Option<Vec<Constraint>> {
    let subjects = |link: &Link| space.graph.sources(link.step()).len();
    let lasts = match subjects(until) < subjects(from) {
        true => Constraint::Not {
            node: space.evaluator.node(vec![test(space, until, Comparison::Below, first)?], Words::NONE),
        },
        false => test(space, until, Comparison::AtLeast, first)?,
    };
    Some(vec![test(space, from, Comparison::AtMost, last)?, lasts])
}
