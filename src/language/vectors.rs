//! How alike two English words are, by a table of word vectors that `ontologies/lexicon/vectors.py` derives.
//!
//! Opposites are alike too, so likeness is a hint and never a proof.

use super::lexicon::{ENGLISH, Language};
use super::wordnet;
use std::sync::LazyLock;

const COMPONENTS: usize = 64;
/// The length of each vector.
const UNIT: f32 = 127.0;

static TABLE: LazyLock<Vec<u8>> = LazyLock::new(|| {
    crate::memory::shared(|| {
        zstd::decode_all(&include_bytes!("../../ontologies/lexicon/vectors.bin.zst")[..])
    })
    .expect("the embedded vectors are valid")
});

/// Each word with its vector, in order.
static WORDS: LazyLock<Vec<(&[u8], Vector)>> = LazyLock::new(|| {
    let (words, vectors) = TABLE.split_at(TABLE.iter().position(|&byte| byte == 0).unwrap_or(0));
    let pairs = words.split(|&byte| byte == b'\n').zip(vectors[1..].as_chunks().0.iter().map(Vector));
    crate::memory::shared(|| pairs.collect())
});

#[derive(Clone, Copy)]
pub(crate) struct Vector(&'static [u8; COMPONENTS]);

impl Vector {
    /// That of a folded word, or else of its base form.
    pub fn of(word: &str) -> Option<Self> {
        let find =
            |word: &str| Some(WORDS[WORDS.binary_search_by_key(&word.as_bytes(), |entry| entry.0).ok()?].1);
        find(word).or_else(|| wordnet::base_forms(word).iter().find_map(|base| find(base)))
    }

    /// Those of a folded word's translations, or else its own.
    pub fn all_of(word: &str, language: &Language) -> Vec<Self> {
        let head = || language.compound(word).map_or(&[][..], |(_, head)| language.glosses(head));
        let english = Some(language.glosses(word)).filter(|english| !english.is_empty()).unwrap_or_else(head);
        let words =
            english.iter().flat_map(|phrase| phrase.split(' ')).chain(english.is_empty().then_some(word));
        words.filter(|word| !ENGLISH.is_stop(word)).filter_map(Self::of).collect()
    }

    /// The likeness of the closest pair, if there is a pair.
    pub fn closest(some: &[Self], others: &[Self]) -> Option<f32> {
        some.iter().flat_map(|one| others.iter().map(|&other| one.likeness(other))).reduce(f32::max)
    }

    /// The cosine: 1 for the same word, and about 0 for unrelated ones.
    pub fn likeness(self, other: Self) -> f32 {
        let products = self.0.iter().zip(other.0).map(|(&a, &b)| i32::from(a as i8) * i32::from(b as i8));
        products.sum::<i32>() as f32 / (UNIT * UNIT)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn synonyms_are_more_alike_than_strangers() {
        let likeness = |a, b| Vector::of(a).unwrap().likeness(Vector::of(b).unwrap());
        assert!((likeness("salary", "salary") - 1.0).abs() < 0.02);
        assert!(likeness("vocalists", "singer") > 0.6 && likeness("vocalists", "harbour") < 0.3);
        assert!(Vector::of("xqzzy").is_none());
    }
}
