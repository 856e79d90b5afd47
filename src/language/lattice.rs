//! Every reading that the language alone allows for each run of a query's words. Readings may overlap: "top 3" is a
//! superlative, and "3" a number. Which of them a query uses is for the search to find.

use super::letters::Letters;
use super::phrases::{Operation, Phrase};
use super::{Amount, Bearing, Typed, Words, bearings, letters, phrases};
use std::ops::Range;

pub struct Lattice {
    /// The words, with their cues, adjectives, numbers and dates.
    pub typed: Typed,
    /// Superlatives and comparisons.
    pub phrases: Vec<Phrase>,
    pub letters: Vec<Letters>,
    pub bearings: Vec<(Words, Bearing)>,
    /// A latitude and a longitude that follow one of those.
    pub position: Option<(Words, [f64; 2])>,
}

impl Lattice {
    pub fn new(typed: Typed) -> Self {
        let phrases = [phrases::superlatives(&typed), phrases::comparisons(&typed)].concat();
        let bearings = bearings::find(&typed, &phrases);
        let position = bearings.first().and_then(|_| bearings::typed_position(&typed));
        Self { bearings, position, phrases, letters: letters::find(&typed), typed }
    }

    /// The words before a superlative that say which places it means, and those places: "third to fifth largest".
    pub fn places(&self, superlative: Words) -> Option<(Words, Range<u32>)> {
        phrases::ordinals(&self.typed, superlative)
    }

    /// All the words of a superlative, and the rows that it keeps. `n` is their number, if it has been read.
    pub fn slice(&self, words: Words, n: Option<usize>) -> (Words, Range<u32>) {
        let counted = |other: &Phrase| match other.kind {
            Operation::Superlative { n, .. } if other.words.meets(words) => Some((other.words | words, n)),
            _ => None,
        };
        let beside = self.typed.quantities.iter().find_map(|quantity| match quantity.amount {
            Amount::Number(n) if quantity.words.end() == words.start() && n >= 1.0 => {
                Some((quantity.words | words, n as usize))
            }
            _ => None,
        });
        let read = n.map(|n| (words, n)).or(beside).or_else(|| self.phrases.iter().find_map(counted));
        let (words, n) = read.unwrap_or((words, 1));
        self.places(words).map_or((words, 0..n as u32), |(more, rows)| (words | more, rows))
    }

    /// Each run of words that has a reading, with that reading as a trace shows it.
    pub fn readings(&self) -> Vec<(Words, String)> {
        let typed = &self.typed;
        let mut all =
            Vec::from_iter(typed.optional.places().map(|place| (Words::one(place), "filler".to_owned())));
        all.extend(typed.meanings.iter().map(|(words, meaning)| (*words, format!("{meaning:?}"))));
        all.extend(
            typed.quantities.iter().map(|quantity| (quantity.words, format!("{:?}", quantity.amount))),
        );
        all.extend(self.phrases.iter().map(|phrase| (phrase.words, format!("{:?}", phrase.kind))));
        all.extend(
            self.letters.iter().map(|test| (test.words, format!("{:?}({})", test.place, test.letters))),
        );
        all.extend(self.bearings.iter().map(|(words, bearing)| (*words, format!("{bearing:?}"))));
        all.extend(self.position.map(|(words, position)| (words, format!("Position{position:?}"))));
        all.sort_by_key(|reading| reading.0.start());
        all
    }
}
