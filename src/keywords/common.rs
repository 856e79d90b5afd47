//! The function words of a language that has no lexicon, told by how common they are in the graph's own prose.

use super::index::KeywordIndex;
use crate::graph::Graph;
use crate::language::{ENGLISH, Language, Typed, Words, fold, is_unspaced, tokens};
use crate::summary::sampled_strings;
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// The words in a text that counts as prose, and the texts that it takes to judge by.
const PROSE: usize = 6;
const FEWEST_TEXTS: usize = 20;
/// The strings, and the letters of each, that are read.
const SAMPLE: (usize, usize) = (2000, 200);
/// A function word is in one of so many of those texts, and has no more than so many letters.
const ONE_IN: usize = 8;
const LONGEST: usize = 4;
/// If so many of a language's stop words are common, the prose is in that language.
const TELLING: usize = 3;

impl KeywordIndex {
    /// Makes filler of such words, unless they are all that was typed.
    pub fn mark_common_words(&self, graph: &Graph, typed: &mut Typed) {
        let known = self.common_words.get_or_init(|| common_words(graph, typed.usual));
        let is_filler = |&place: &usize| {
            let one = Words::one(place);
            let mut taken = typed.quoted.iter().chain(typed.meanings.iter().map(|found| &found.0));
            known.contains(&typed.words[place].folded)
                && is_small(typed.slice(one))
                && !typed.is_in_code(place)
                && taken.all(|words| !words.meets(one))
        };
        let common: Words = typed.all().places().filter(is_filler).map(Words::one).collect();
        if !typed.all().without(typed.optional | common).is_empty() {
            typed.stop |= common;
            typed.optional |= common;
        }
    }
}

/// None, if the prose is in a language that has a lexicon. An address or a code is no prose, however many parts it has.
fn common_words(graph: &Graph, usual: &Language) -> FxHashSet<String> {
    let texts = sampled_strings(graph, SAMPLE.0).map(|term| graph.terms.text(term));
    let texts = texts.map(|text| &text[..text.floor_char_boundary(SAMPLE.1)]);
    let is_prose =
        |text: &&str| text.matches(|letter| letter == ' ' || is_unspaced(letter)).count() + 1 >= PROSE;
    let prose = Vec::from_iter(texts.filter(is_prose));
    let words = prose
        .iter()
        .flat_map(|text| tokens(text).map(|word| &text[word]).filter(|word| is_small(word)).unique());
    let common = words.counts().into_iter().filter(|(_, texts)| texts * ONE_IN >= prose.len());
    let common = FxHashSet::from_iter(common.map(|(word, _)| fold(word)));
    let is_listed = |word: &&String| word.len() > 1 && (usual.is_stop(word) || ENGLISH.is_stop(word));
    let is_foreign = prose.len() >= FEWEST_TEXTS && common.iter().filter(is_listed).count() < TELLING;
    if is_foreign { common } else { FxHashSet::default() }
}

/// A short word in lower case or in hiragana, in which Japanese writes its particles.
fn is_small(word: &str) -> bool {
    word.chars().count() <= LONGEST
        && word.chars().all(|letter| letter.is_lowercase() || ('ぁ'..='ゟ').contains(&letter))
}
