//! Words that the model lacks may still mean a part of it. A noun where the kind would stand most likely means the main
//! kind, and a word beside a thing one of that thing's fields.

use super::Space;
use super::seeds::Seed;
use super::state::{Coverage, Derivation, Subject};
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::Step;
use crate::keywords::{Element, MatchKind, SchemaMatch, ValueMatch};
use crate::language::{Cue, ENGLISH, Vector, Words, last_word, singular, wordnet};
use crate::limits::{GUESSED_FIELDS, GUESSED_KINDS};
use crate::query::Constraint;
use crate::summary::{Class, Kinds, Property, Purpose, Role};
use itertools::Itertools;

impl Space<'_> {
    /// For each word that names no field, the fields that are most like it, among those of the things that other words name.
    pub(super) fn guessed_fields(&self) -> Vec<SchemaMatch> {
        let typed = self.typed;
        let phrases = self.matches.values.iter().filter(|found| {
            found.charges.prior() < EXACT && (found.words.len() > 1 || found.kind == MatchKind::Whole)
        });
        let known: Words = phrases.map(|found| found.words).collect();
        let open = typed.all().without(typed.optional | self.operators.words | self.grammar.schema | known);
        let is_common =
            |&place: &usize| place == 0 || !typed.slice(Words::one(place)).starts_with(char::is_uppercase);
        let mut guesses = Vec::new();
        for place in open.places().filter(is_common).filter(|_| open.len() <= GUESSED_FIELDS) {
            let (words, word) = (Words::one(place), &typed.english(place).to_owned());
            let Some(own) = wordnet::base_forms(word).iter().chain([word]).find_map(|form| Vector::of(form))
            else {
                continue;
            };
            let owners = self.named_kinds(words);
            let likeness = |property: &Property| {
                let names =
                    [&property.label].into_iter().chain(&property.words).flat_map(|name| name.split(' '));
                let names = names.filter(|name| !ENGLISH.is_stop(name)).filter_map(Vector::of);
                names.map(|name| own.likeness(name)).fold(0.0, f32::max)
            };
            let fields = self.summary.schema.properties.iter().filter(|property| {
                let is_plain = !property.schema
                    && property.behind < 1.0
                    && property.role != Role::Name
                    && property.purpose == Purpose::Fact;
                is_plain && self.summary.links_of(property.term).any(|(_, link)| link.from.meets(owners))
            });
            let like = fields.map(|property| (likeness(property), property)).filter(|found| found.0 > FAINT);
            for (likeness, property) in like.k_largest_by(GUESSED_FIELDS, |a, b| a.0.total_cmp(&b.0)) {
                let doubt = 2.0 - likeness / LIKE + KNOWN_WORD * f32::from(self.grammar.required.has(place));
                let charges = Charges::of(Part::FieldGuess, doubt.max(1.0))
                    .with(Part::PropertyWord, 1.0)
                    .with(Part::Behind, property.behind);
                guesses.push(SchemaMatch {
                    words,
                    element: Element::Property(property.term),
                    charges,
                    of_subject: false,
                });
            }
        }
        guesses
    }

    /// The kinds of the things that words other than these clearly name.
    fn named_kinds(&self, words: Words) -> Kinds {
        let is_name = |found: &&ValueMatch| {
            !found.words.meets(words)
                && found.kind != MatchKind::Contains
                && found.charges.prior() < PLAUSIBLE
                && found.predicate.is_none_or(|p| self.summary.property(p).role <= Role::NamePart)
        };
        let bearer = |found: &ValueMatch| match found.predicate {
            Some(predicate) => {
                self.graph.neighbours(found.terms[0], Step::backward(predicate)).first().copied()
            }
            None => found.terms.first().copied(),
        };
        self.matches
            .values
            .iter()
            .filter(is_name)
            .filter_map(bearer)
            .map(|thing| self.summary.bit(thing))
            .collect()
    }

    pub(super) fn guessed_kinds(&self, seeds: &mut Vec<Seed>) {
        for place in self.unknown_nouns().places() {
            let (words, noun) = (Words::one(place), singular(self.typed.english(place)));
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
