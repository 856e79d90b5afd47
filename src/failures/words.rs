//! Finds and compares the words that a search failed on.

use crate::language::{fold, folded_words, tokens, wordnet};
use itertools::Itertools;
use std::ops::Range;

/// The runs of a search that have only these words: "Frida Kahlo" is one unknown name, not two.
pub(super) fn phrases<'a>(query: &'a str, words: &[String]) -> Vec<&'a str> {
    let words = Vec::from_iter(words.iter().flat_map(|text| folded_words(text)));
    let runs = tokens(query).chunk_by(|token| words.contains(&fold(&query[token.clone()])));
    let hull = |a: Range<usize>, b: Range<usize>| a.start..b.end;
    runs.into_iter().filter(|run| run.0).filter_map(|run| Some(&query[run.1.reduce(hull)?])).collect()
}

/// The same for "Paintings" and "painting".
pub(super) fn key(words: &str) -> Vec<String> {
    let singular = |word: String| {
        let bases = if wordnet::is_plural(&word) { wordnet::base_forms(&word) } else { Vec::new() };
        bases.into_iter().find(|base| *base != word).unwrap_or(word)
    };
    folded_words(words).into_iter().map(singular).collect()
}
