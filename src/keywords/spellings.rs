//! Other ways in which the data may write a name: Saint for St, III for 3, Каменово for Kamenovo, Blue Jay for bluejay.

use super::forms::Form;
use super::index::KeywordIndex;
use super::senses::{IN_NAMES, Sense};
use crate::cost::{Charges, Part};
use crate::language::{Meaning, Typed, Words, wordnet};
use itertools::Itertools;
use std::collections::BTreeMap;
use std::sync::LazyLock;

static ALPHABETS: LazyLock<BTreeMap<char, Vec<String>>> = LazyLock::new(|| {
    toml::from_str(include_str!("../../ontologies/lexicon/alphabets.toml"))
        .expect("the embedded alphabets are valid")
});
/// The letters in the shortest and the longest word that is split or transliterated.
const LENGTHS: std::ops::RangeInclusive<usize> = 4..=30;
const SHORTEST_PART: usize = 3;
const MOST_INITIALS: usize = 4;
/// The beginnings of words that one transliteration may try.
const TRIED_BEGINNINGS: usize = 300;

/// For 1 to 39, beyond which a numeral in a name is rare.
fn roman(number: usize) -> String {
    "x".repeat(number / 10) + ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"][number % 10]
}

impl KeywordIndex {
    /// Adds to each word's forms its other spellings and its translations, so that those count within a name or a text too.
    pub(super) fn respell(&self, typed: &Typed, senses: &[Sense], forms: &mut [Vec<Form>]) {
        let quoted: Words = typed.quoted.iter().copied().collect();
        for place in typed
            .all()
            .without(typed.optional | quoted)
            .places()
            .filter(|&place| typed.words[place].iri.is_none())
        {
            let (word, is_missing) =
                (&typed.words[place].folded, forms[place].iter().all(|form| form.guessed));
            let mut others = [IN_NAMES.get(word).to_vec(), numerals(typed, place)].concat();
            if is_missing && LENGTHS.contains(&word.chars().count()) {
                others.extend(self.transliterations(word));
            }
            let respelled = others.iter().flat_map(|other| self.exact_forms(other));
            let mut more = Vec::from_iter(respelled.map(|form| (form, Charges::of(Part::Respelled, 1.0))));
            let is_translation = |sense: &&Sense| {
                let is_close = |(part, _)| matches!(part, Part::Translated | Part::Inflected);
                sense.words == Words::one(place) && sense.for_values && sense.charges.iter().all(is_close)
            };
            for sense in senses.iter().filter(|_| is_missing).filter(is_translation) {
                let [other] = &sense.phrase[..] else { continue };
                let found =
                    self.inflected_forms(other, &typed.usual.code).into_iter().filter(|_| other.len() > 2);
                let charges = sense.charges.clone().with(Part::ValueSynonym, 1.0);
                more.extend(
                    found.filter(|form| !form.charges.has(Part::Derived)).map(|form| (form, charges.clone())),
                );
            }
            let own = &mut forms[place];
            own.extend(more.into_iter().map(|(form, more)| Form {
                charges: more.and(&form.charges),
                guessed: true,
                ..form
            }));
            own.sort_by(|a, b| {
                a.guessed.cmp(&b.guessed).then(if a.guessed {
                    a.charges.prior().total_cmp(&b.charges.prior())
                } else {
                    std::cmp::Ordering::Equal
                })
            });
        }
    }

    /// The words of the index that a word stands for in another alphabet.
    fn transliterations(&self, word: &str) -> Vec<String> {
        if !word.is_ascii() {
            return Vec::from_iter(
                word.chars().map(|letter| Some(&*ALPHABETS.get(&letter)?[0])).collect::<Option<String>>(),
            );
        }
        let (mut open, mut found) = (vec![(String::new(), word)], Vec::new());
        for _ in 0..TRIED_BEGINNINGS {
            let Some((start, rest)) = open.pop() else { break };
            let steps = ALPHABETS.iter().flat_map(|(letter, all)| {
                all.iter().filter_map(move |latin| Some((letter, rest.strip_prefix(latin)?)))
            });
            let longer = steps.map(|(letter, rest)| (format!("{start}{letter}"), rest));
            open.extend(longer.filter(|(start, _)| !self.beginning(start, 1, |_| true).is_empty()));
            found.extend(rest.is_empty().then_some(start));
        }
        found
    }

    /// For each word that the data lacks, the runs around it with that word in two parts, or as initials.
    pub(super) fn split_senses(&self, typed: &Typed, forms: &[Vec<Form>]) -> Vec<Sense> {
        let (content, mut senses) = (typed.all().without(typed.optional), Vec::new());
        let is_missing =
            |&place: &usize| forms[place].iter().all(|form| form.guessed) && typed.words[place].iri.is_none();
        for place in content.places().filter(is_missing) {
            let (word, mut splits) = (&typed.words[place].folded, Vec::new());
            if LENGTHS.contains(&word.chars().count()) && word.starts_with(char::is_alphabetic) {
                let halves = word
                    .char_indices()
                    .map(|(cut, _)| word.split_at(cut))
                    .filter(|(a, b)| a.len().min(b.len()) >= SHORTEST_PART);
                splits.extend(halves.map(|(a, b)| vec![a.to_owned(), b.to_owned()]));
            }
            let is_shouted = !typed.slice(Words::one(place)).contains(char::is_lowercase);
            if (2..=MOST_INITIALS).contains(&word.len())
                && word.bytes().all(|byte| byte.is_ascii_alphabetic())
                && (is_shouted || !wordnet::is_word(word))
            {
                splits.push(word.chars().map(String::from).collect());
            }
            splits.retain(|parts| parts.iter().all(|part| !self.entries(part).is_empty()));
            let runs = (place.saturating_sub(1)..=place)
                .cartesian_product(place + 1..=place + 3)
                .map(|(start, end)| Words::run(start..end));
            for (words, parts) in
                runs.filter(|run| run.without(content).is_empty()).cartesian_product(&splits)
            {
                let mut phrase = typed.folded(words);
                phrase.splice(place - words.start()..=place - words.start(), parts.iter().cloned());
                senses.push(Sense {
                    words,
                    phrase,
                    charges: Charges::of(Part::Respelled, 2.0),
                    for_values: true,
                });
            }
        }
        senses
    }
}

/// A number at the end of a name in Roman numerals or the reverse, and the whole year for "fest09" or "Fest '09".
fn numerals(typed: &Typed, place: usize) -> Vec<String> {
    let (word, before) =
        (&typed.words[place], place.checked_sub(1).filter(|&before| !typed.optional.has(before)));
    let is_word = |before: usize| {
        typed.words[before].folded.starts_with(char::is_alphabetic)
            && typed.meanings.iter().all(|found| !found.0.has(before) || !matches!(found.1, Meaning::Cue(_)))
    };
    if !before.is_some_and(is_word) {
        return Vec::new();
    }
    let is_year = word.folded.len() == 2 && (word.glued || typed.before(place).ends_with(['\'', '’']));
    let numbers = (1..40).map(|number| [number.to_string(), roman(number)]);
    let other =
        numbers.filter_map(|pair| Some(pair[1 - pair.iter().position(|own| *own == word.folded)?].clone()));
    let years =
        ["19", "20"].into_iter().filter(|_| is_year).map(|century| format!("{century}{}", word.folded));
    other.chain(years).collect()
}
