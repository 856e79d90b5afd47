//! Tests of the letters in a text: "starts with Mc", "ends in .org", "contains the letter a".

use super::Space;
use super::seeds::Seed;
use super::state::{Coverage, Derivation, Subject};
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::{Step, TermId};
use crate::language::{Cue, Function, Typed, Words};
use crate::limits::GUESSED_MEASURES;
use crate::query::{Constraint, Place};
use crate::summary::{Kinds, Property, Role, literals};

pub(super) struct Letters {
    /// The cue and the letters.
    pub words: Words,
    letters: String,
    place: Place,
}

pub(super) fn find(typed: &Typed) -> Vec<Letters> {
    let nouns = typed.cued(&[Cue::Letters]);
    let read = |(cue, sort): (Words, Cue)| {
        let is_between = |place: usize| {
            nouns.has(place)
                || typed.serves(place, Function::Article) && nouns.has(place + 1)
                || nouns.has(place - 1)
                    && typed.cued(&[Cue::Of]).has(place)
                    && typed.words[place].folded.len() > 1
        };
        let start = (cue.end()..typed.all().end()).find(|&place| !is_between(place))?;
        let marked = (start + 1..=typed.all().end())
            .map(|end| Words::run(start..end))
            .find(|&words| typed.is_marked(words));
        let glued = (start + 1..typed.all().end()).take_while(|&place| typed.words[place].glued).count();
        let text = marked.unwrap_or(Words::run(start..start + 1 + glued));
        let place = match sort {
            Cue::Starting => Place::Start,
            Cue::Ending => Place::End,
            // Whole words are a matter for the keyword index.
            _ if marked.is_some() || sort == Cue::Containing && start > cue.end() => Place::Anywhere,
            Cue::Letters
                if typed.slice(text).chars().count() == 1
                    && typed.slice(text).contains(char::is_uppercase) =>
            {
                Place::Anywhere
            }
            _ => return None,
        };
        let sign = typed.before(start).chars().last().filter(|sign| ".@#+-/".contains(*sign));
        Some(Letters {
            words: (cue | text).hull(),
            letters: sign.into_iter().chain(typed.slice(text).chars()).collect(),
            place,
        })
    };
    let mut found = Vec::from_iter(
        typed.cues(&[Cue::Starting, Cue::Ending, Cue::Containing, Cue::Letters]).filter_map(read),
    );
    found.dedup_by(|later, first| later.words.meets(first.words));
    found
}

impl Space<'_> {
    /// Each test on each text that a word names, and on names.
    pub(super) fn letters(&self, seeds: &mut Vec<Seed>) {
        for Letters { words, letters, place } in &self.operators.letters {
            let mut add = |predicate: TermId, named: Words, charges: Charges| {
                let charges = self.elements(
                    self.keyword_element(&charges.with(Part::Letters, 1.0), 0.0),
                    1,
                    &[0.0, 0.0],
                );
                let test = Constraint::Letters { letters: letters.clone(), place: *place };
                seeds.push(Seed {
                    coverage: Coverage {
                        words: *words | named,
                        below: *words | named,
                        ..Coverage::default()
                    },
                    kinds: self.summary.links_of(predicate).map(|(_, link)| link.from).collect::<Kinds>(),
                    derivation: Derivation::new(&[], charges)
                        .noting(*words, Subject::Operator("letters"))
                        .noting(named, Subject::Property(predicate)),
                    constraints: vec![self.leaf(Step::forward(predicate), vec![test], Words::NONE)],
                });
            };
            for (found, predicate) in
                self.properties(*words).filter(|word| !literals(self.graph, word.1).is_empty())
            {
                add(
                    predicate,
                    found.words,
                    found.charges.clone().with(Part::OperatorFar, self.grammar.distance(found.words, *words)),
                );
            }
            let is_text = |property: &&Property| {
                property.role < Role::Plain
                    && !property.is_key()
                    && !literals(self.graph, property.term).is_empty()
            };
            for property in self.summary.schema.properties.iter().filter(is_text).take(GUESSED_MEASURES) {
                add(
                    property.term,
                    Words::NONE,
                    Charges::of(
                        Part::MeasureGuess,
                        if property.role == Role::Name { SOME_NAME } else { 1.0 },
                    ),
                );
            }
        }
    }
}
