//! One short question, where the likely readings of a search differ only in what one run of words means.

use super::explore::{Candidate, Derivation, State, Subject};
use super::reply::{Choice, Question};
use super::space::Space;
use crate::language::{Words, singular};
use crate::query::Namer;
use itertools::Itertools;
use std::collections::BTreeMap;

/// Nothing is asked of a reading with less than this share of the best one's confidence.
const LIKELY: f64 = 0.15;
const MOST_CHOICES: usize = 4;

type Meanings = BTreeMap<Words, String>;

/// `ranked` has the queries in their order, each with its confidence.
pub fn question(space: &Space, namer: Namer, ranked: &[(&Candidate, f64)]) -> Option<Question> {
    let best = ranked.first()?.1;
    let likely = ranked.iter().zip(1..).filter(|(own, _)| own.1 >= LIKELY * best);
    let readings = Vec::from_iter(likely.map(|(own, rank)| (meanings(namer, &own.0.derivation), rank)));
    let (first, _) = readings.first()?;
    let difference = |other: &Meanings| {
        let differing = first.iter().zip(other).filter(|(own, other)| own != other);
        let (own, _) = differing.exactly_one().ok().filter(|_| first.keys().eq(other.keys()))?;
        Some(*own.0)
    };
    let words = difference(&readings.get(1)?.0)? & space.typed.all();
    let alike = readings.iter().filter(|(own, rank)| *rank == 1 || difference(own) == Some(words));
    let choices = alike.filter_map(|(own, rank)| {
        Some(Choice { label: namer.phrases.say("the {0}", &[own.get(&words)?]), rank: *rank })
    });
    let choices = Vec::from_iter(choices.unique_by(|choice| choice.label.clone()).take(MOST_CHOICES));
    let (last, others) = choices.split_last().filter(|(_, others)| !others.is_empty())?;
    let (words, others) =
        (space.typed.slice(words).to_owned(), others.iter().map(|choice| &choice.label).join(", "));
    Some(Question {
        text: namer.phrases.say("{0}: {1}, or {2}?", &[&words, &others, &last.label]),
        words,
        choices,
    })
}

/// A noun for what each run of words was taken for.
fn meanings(namer: Namer, derivation: &Derivation) -> Meanings {
    let (mut found, mut open) = (Meanings::new(), vec![(derivation, None)]);
    while let Some((step, state)) = open.pop() {
        open.extend(step.parents.iter().map(|parent| (&parent.derivation, Some(&**parent))));
        found.extend(
            step.notes.iter().filter_map(|note| Some((note.words, noun(namer, note.subject, state)?))),
        );
    }
    found
}

/// For a name, the kind of its bearer, and for another value, its property.
fn noun(namer: Namer, subject: Subject, state: Option<&State>) -> Option<String> {
    Some(match subject {
        Subject::Class(class) => singular(&namer.summary.class(class).label),
        Subject::Property(property) => namer.field_name(property),
        Subject::Operator(_) => return None,
        Subject::Term(_) if state?.coverage.named => {
            singular(&namer.summary.kind(*state?.node.members.first()?)?.label)
        }
        Subject::Term(_) | Subject::Text => {
            namer.field_name(state?.node.edges().next()?.path.steps[0].predicate)
        }
    })
}
