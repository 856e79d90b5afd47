//! Tells which words of a query are filler, and where its compounds begin.

use super::{Cue, ENGLISH, Function, Meaning, Typed, Words};

/// The cues that only hint at a reading.
const HINTS: [Cue; 13] = [
    Cue::And,
    Cue::Both,
    Cue::Each,
    Cue::Than,
    Cue::Containing,
    Cue::Named,
    Cue::About,
    Cue::Of,
    Cue::By,
    Cue::Who,
    Cue::Where,
    Cue::Which,
    Cue::How,
];

impl Typed {
    pub(super) fn find_filler(&mut self) {
        let (quoted, operators) = (self.quoted.iter().copied().collect::<Words>(), self.operators());
        for place in self.all().without(quoted).places() {
            let word = &self.words[place];
            let is_content = self.is_in_code(place)
                || !operators.has(place) && (self.is_name(place) || self.is_noun(place));
            if word.folded == "&" || self.is_listed_as_filler(place) && !is_content {
                self.optional |= Words::one(place);
                // Filler such as "list" or "know" can still name a class or property.
                if word.folded.len() < 4 || !word.parts.verb || self.serves(place, Function::Auxiliary) {
                    self.stop |= Words::one(place);
                }
            }
        }
        // An order such as "name the ..." is filler, whatever else its verb can mean.
        if let [verb, _, _, ..] = &self.words[..]
            && verb.parts.verb
            && self.serves(1, Function::Determiner)
            && !(operators | quoted).has(0)
        {
            self.stop |= Words::one(0);
            self.optional |= Words::one(0);
        }
        for &(unit, meaning) in self.meanings.iter().filter(|(words, _)| words.start() > 0) {
            // "in miles"
            if matches!(meaning, Meaning::Unit { .. }) && self.serves(unit.start() - 1, Function::Within) {
                self.optional |= unit;
            }
        }
        self.optional |= self.cued(&HINTS);
        if self.optional == self.all() {
            (self.stop, self.optional) = (Words::NONE, Words::NONE);
        }
    }

    /// Filler, operators and commas each begin the next.
    pub(super) fn find_compounds(&mut self) {
        let (breaks, mut phrase) = (self.optional | self.operators(), 0);
        for place in 0..self.words.len() {
            let is_possessive =
                |place: usize| self.words[place].glued && self.serves(place, Function::Possessive);
            let after_break = place > 0 && breaks.has(place - 1) && !is_possessive(place - 1);
            phrase += usize::from(after_break || self.before(place).contains([',', ';', '?']));
            self.words[place].phrase = phrase;
        }
    }

    fn operators(&self) -> Words {
        let is_operator =
            |found: &&(Words, &Meaning)| matches!(found.1, Meaning::Cue(cue) if *cue < Cue::And);
        self.meanings.iter().filter(is_operator).map(|found| found.0).collect()
    }

    /// People mix English filler with names and words of another language.
    fn is_listed_as_filler(&self, place: usize) -> bool {
        self.words.get(place).map(|word| &word.folded).is_some_and(|word| {
            self.language.is_stop(word)
                || word.len() > 2 && ENGLISH.is_stop(word) && self.language.meanings(word).is_empty()
        })
    }

    /// Whether a word is written as a name is: "the WHO", "C++", "de-icer", "in May", "by Will Smith".
    fn is_name(&self, place: usize) -> bool {
        let (text, next) = (self.slice(Words::one(place)), place + 1);
        let is_acronym =
            text.len() > 1 && !text.contains(char::is_lowercase) && self.text.contains(char::is_lowercase);
        let is_prefix = next < self.words.len()
            && self.before(next) == "-"
            && !self.words[place].glued
            && !self.is_listed_as_filler(next);
        let is_upper = |place: usize| {
            self.all().has(place) && self.slice(Words::one(place)).starts_with(char::is_uppercase)
        };
        let is_capitalised = self.is_capitalised(place)
            && !self.before(place).contains(['.', '?', '!', ':', ',', ';'])
            && !self.serves(place, Function::Speaker);
        // A title has capitals throughout, and a name may be stated without its article.
        let is_among_small =
            self.all().places().any(|other| self.slice(Words::one(other)).starts_with(char::is_lowercase));
        let stands_out = match (place > 0 && is_upper(place - 1), is_upper(next)) {
            (false, false) => {
                next == self.words.len()
                    || self.is_marked(Words::one(place))
                    || self.is_listed_as_filler(next)
            }
            (_, true) if !self.is_listed_as_filler(next) => {
                is_among_small && !self.serves(place, Function::Determiner)
            }
            (follows, leads) => is_among_small && (leads || follows && self.is_listed_as_filler(place - 1)),
        };
        is_acronym || is_prefix || !self.sign(place).is_empty() || is_capitalised && stands_out
    }

    /// "On display" gives no order.
    fn is_noun(&self, place: usize) -> bool {
        let word = &self.words[place];
        word.parts.noun
            && word.parts.verb
            && word.folded.len() > 3
            && place > 0
            && self.serves(place - 1, Function::Directed)
            && !self.serves(place - 1, Function::Towards)
            && !self.serves(place + 1, Function::Determiner)
            && !self.before(place).contains([',', '.', '?'])
            && !self.serves(place, Function::Auxiliary)
    }
}
