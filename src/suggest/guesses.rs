//! A noun that names no kind, and stands where the kind would, may still mean one: most likely the main kind.

use super::Space;
use super::seeds::Seed;
use super::state::{Coverage, Derivation, Subject};
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::keywords::{Element, MatchKind};
use crate::language::{Cue, Vector, Words, last_word, singular, wordnet};
use crate::limits::GUESSED_KINDS;
use crate::query::Constraint;
use crate::summary::Class;
use itertools::Itertools;

impl Space<'_> {
    pub(super) fn guessed_kinds(&self, seeds: &mut Vec<Seed>) {
        for place in self.unknown_nouns().places() {
            let (words, noun) = (Words::one(place), singular(&self.typed.words[place].folded));
            let kinds = self
                .summary
                .classes()
                .filter(|(_, class)| class.term.is_some() && class.prominence > MINOR_KIND);
            let doubts = kinds.map(|(id, class)| (id, class, doubt(&noun, class)));
            let is_whole = self.matches.values.iter().any(|found| {
                found.words == words && found.kind == MatchKind::Whole && found.charges.prior() < EXACT
            });
            for (id, class, doubt) in doubts.k_smallest_by(GUESSED_KINDS, |a, b| a.2.total_cmp(&b.2)) {
                let amount =
                    doubt + KNOWN_WORD * (f32::from(self.grammar.required.has(place)) + f32::from(is_whole));
                let charges = Charges::of(Part::KindGuess, amount).with(Part::ClassWord, 1.0);
                seeds.push(Seed {
                    coverage: Coverage { words, head: words, ..Coverage::default() },
                    kinds: class.kinds,
                    derivation: Derivation::new(&[], charges).noting(words, Subject::Class(id)),
                    constraints: vec![Constraint::Class(id)],
                });
            }
        }
    }

    /// The first and the last noun, if they are in the plural or follow "which", name no class and are no part of a name.
    fn unknown_nouns(&self) -> Words {
        let typed = self.typed;
        let words = typed.all().without(typed.optional | self.operators.words);
        let classes = self
            .matches
            .schema
            .iter()
            .filter(|found| matches!(found.element, Element::Class(_)) && found.charges.prior() <= CLEAR);
        let phrases = self.matches.values.iter().filter(|found| {
            found.charges.prior() < EXACT
                && (found.words.len() > 1
                    || found.kind == MatchKind::Whole && found.is_category(self.graph, self.summary))
        });
        let known: Words = classes.map(|found| found.words).chain(phrases.map(|found| found.words)).collect();
        let follows = |place: usize, cues| typed.cues(cues).any(|(cue, _)| cue.end() == place);
        let is_head = |&place: &usize| {
            let word = &typed.words[place];
            let is_asked = follows(place, &[Cue::Which, Cue::Count]);
            (word.parts.noun || !wordnet::is_word(&word.folded))
                && word.folded.chars().all(char::is_alphabetic)
                && (word.plural || is_asked)
                && (is_asked
                    || place == words.start()
                    || place + 1 == words.end()
                    || !words.has(place + 1)
                        && words.places().take_while(|&own| own < place).all(|own| words.has(own + 1)))
                && !follows(place, &[Cue::About, Cue::Containing, Cue::Named])
                && !(self.grammar.required | self.operators.words).without(Words::one(place)).is_empty()
        };
        words.without(known).places().filter(is_head).map(Words::one).collect()
    }
}

/// From 0 for the main kind under a narrower noun, to 2 for a minor kind that has nothing to do with the noun.
fn doubt(noun: &str, class: &Class) -> f32 {
    let head = singular(last_word(&class.label));
    let likeness = Vector::of(noun).zip(Vector::of(&head)).map_or(0.0, |(a, b)| a.likeness(b) / LIKE);
    let fit = if wordnet::is_a(noun, &head) { 1.0 } else { likeness.clamp(0.0, 1.0) };
    2.0 - fit - class.prominence.sqrt()
}
