//! Words that the schema spells otherwise: by a like word, by initials, or with letters left out.

use super::labels::Label;
use super::senses::Sense;
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::language::{ENGLISH, Typed, Vector, Words, clips, wordnet};
use std::collections::{BTreeMap, BTreeSet};

/// The like words that are tried for one word.
const LIKE_WORDS: usize = 3;
/// The letters in initials, or in a clipped word.
const SHORT: std::ops::RangeInclusive<usize> = 2..=5;

/// The words of all labels.
pub(super) struct Vocabulary {
    words: BTreeMap<String, Option<Vector>>,
    /// The labels of several words, by their initials.
    initials: BTreeMap<String, BTreeSet<Vec<String>>>,
}

fn initials<'a>(words: impl Iterator<Item = &'a String>) -> String {
    words.filter_map(|word| word.chars().next()).collect()
}

/// Whether a word can only be short for something. WordNet has "hp" and "mpg", but no word without a vowel is one.
fn is_short(word: &str) -> bool {
    SHORT.contains(&word.len())
        && word.bytes().all(|letter| letter.is_ascii_lowercase())
        && !ENGLISH.is_stop(word)
        && (!wordnet::is_word(word) || !word.contains(['a', 'e', 'i', 'o', 'u', 'y']))
}

impl Vocabulary {
    pub fn of(labels: &[Label]) -> Self {
        let mut vocabulary = Self { words: BTreeMap::new(), initials: BTreeMap::new() };
        for label in labels.iter().filter(|label| !label.borrowed) {
            let words = Vec::from_iter(
                label
                    .forms
                    .iter()
                    .filter(|form| form.words.is_power_of_two())
                    .map(|form| form.folded.clone()),
            );
            for word in words.iter().filter(|word| !ENGLISH.is_stop(word)) {
                vocabulary.words.entry(word.clone()).or_insert_with(|| Vector::of(word));
            }
            if SHORT.contains(&words.len()) {
                vocabulary.initials.entry(initials(words.iter())).or_default().insert(words);
            }
        }
        vocabulary
    }

    /// What the `open` words, which nothing has as they stand, may mean.
    pub fn senses(&self, typed: &Typed, open: Words) -> Vec<Sense> {
        let mut senses = Vec::new();
        let mut add = |words, phrase: &[String], part, amount| {
            senses.push(Sense {
                words,
                phrase: phrase.to_vec(),
                charges: Charges::of(part, amount),
                for_values: false,
            });
        };
        for place in open.places() {
            let (word, one) = (&typed.words[place], Words::one(place));
            for run in SHORT
                .map(|length| Words::run(place..place + length))
                .filter(|run| run.end() <= typed.all().end() && !typed.stop.has(run.end() - 1))
            {
                let short = initials(typed.folded(run).iter());
                if is_short(&short) && self.words.contains_key(&short) {
                    add(run, &[short], Part::Initials, 1.0);
                }
            }
            let spelled_out =
                self.initials.get(&word.folded).filter(|_| word.folded.len() == 2 || is_short(&word.folded));
            spelled_out.into_iter().flatten().for_each(|phrase| add(one, phrase, Part::Initials, 1.0));
            let is_clipped = |short: &str, long: &str| {
                short.len() > 2 && long.len() > short.len() + 1 && clips(short, long) && is_short(short)
            };
            for other in self
                .words
                .keys()
                .filter(|other| is_clipped(other, &word.folded) || is_clipped(&word.folded, other))
            {
                add(one, std::slice::from_ref(other), Part::Clipped, 1.0);
            }
            let is_noun =
                typed.language.code == "en" && (word.parts.noun || word.parts.adjective && !word.parts.verb);
            let Some(vector) = Vector::of(&word.folded).filter(|_| is_noun) else { continue };
            let mut like = Vec::from_iter(
                self.words
                    .iter()
                    .filter_map(|(other, theirs)| Some((theirs.as_ref()?.likeness(vector), other))),
            );
            like.retain(|found| found.0 >= LIKE);
            like.sort_by(|a, b| b.0.total_cmp(&a.0));
            for (likeness, other) in like.into_iter().take(LIKE_WORDS) {
                add(one, std::slice::from_ref(other), Part::Similar, 1.0 + (1.0 - likeness) / (1.0 - LIKE));
            }
        }
        senses
    }
}
