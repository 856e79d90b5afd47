//! The function words of a language that has no lexicon, told by how common they are in the graph's own prose.

use super::index::KeywordIndex;
use crate::language::{Typed, Words};

/// The words in a text that counts as prose, and the texts that it takes to judge by.
const PROSE: u8 = 6;
const FEWEST_TEXTS: usize = 20;
/// A function word is in one of so many of those texts, and has no more than so many letters.
const ONE_IN: usize = 8;
const LONGEST: usize = 4;
/// If so many of a language's stop words are common, the prose is in that language.
const TELLING: usize = 3;

impl KeywordIndex {
    /// Makes filler of such words, unless they are all that was typed.
    pub fn mark_common_words(&self, typed: &mut Typed) {
        let prose = || self.lengths.iter().filter(|&&length| length >= PROSE).count();
        let is_common = |word: &str, prose: usize| {
            let uses: u32 = self.entries(word).iter().map(|entry| entry.info.doc_freq).sum();
            uses as usize * ONE_IN >= prose
        };
        let prose = *self.foreign_prose.get_or_init(|| {
            let is_known = |prose: usize| {
                typed
                    .usual
                    .stop_words()
                    .filter(|word| word.len() > 1 && is_common(word, prose))
                    .nth(TELLING - 1)
                    .is_some()
            };
            Some(prose()).filter(|&prose| prose >= FEWEST_TEXTS && !is_known(prose))
        });
        let Some(prose) = prose else { return };
        let is_filler = |&place: &usize| {
            let (word, one) = (&typed.words[place].folded, Words::one(place));
            let is_plain = typed.slice(one).chars().all(|letter| letter.is_lowercase() || is_kana(letter));
            let is_free = typed
                .quoted
                .iter()
                .chain(typed.meanings.iter().map(|found| &found.0))
                .all(|words| !words.meets(one));
            is_plain && is_free && word.chars().count() <= LONGEST && is_common(word, prose)
        };
        let common: Words = typed.all().places().filter(is_filler).map(Words::one).collect();
        if !typed.all().without(typed.optional | common).is_empty() {
            typed.stop |= common;
            typed.optional |= common;
        }
    }
}

/// Hiragana, in which Japanese writes its particles.
fn is_kana(letter: char) -> bool {
    ('ぁ'..='ゟ').contains(&letter)
}
