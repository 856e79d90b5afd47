//! Other ways to say some words of a query: base forms, synonyms, translations and spellings.

use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::language::wordnet::{self, Tie};
use crate::language::{
    Amount, Degree, LABEL_WORDS, Language, Meaning, Typed, Words, fold, folded_words, humps, is_person, key,
};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// Groups of phrases that mean the same, by each of their phrases.
#[derive(Default)]
pub(crate) struct Thesaurus(FxHashMap<String, Vec<String>>);

#[derive(serde::Deserialize)]
struct File {
    groups: Vec<Vec<String>>,
    values: Vec<Vec<String>>,
    names: Vec<Vec<String>>,
}

static FILE: LazyLock<File> = LazyLock::new(|| {
    toml::from_str(include_str!("../../ontologies/lexicon/thesaurus.toml"))
        .expect("the embedded thesaurus is valid")
});
static BUILT_IN: LazyLock<Thesaurus> = LazyLock::new(|| Thesaurus::new(&FILE.groups));
static OF_VALUES: LazyLock<Thesaurus> = LazyLock::new(|| Thesaurus::new(&FILE.values));
pub(super) static IN_NAMES: LazyLock<Thesaurus> = LazyLock::new(|| Thesaurus::new(&FILE.names));

impl Thesaurus {
    pub fn new(groups: &[Vec<String>]) -> Self {
        let mut thesaurus = Self::default();
        for group in groups {
            for phrase in group {
                let others = group.iter().filter(|&other| other != phrase).map(|other| key(other));
                thesaurus.0.entry(key(phrase)).or_default().extend(others);
            }
        }
        thesaurus
    }

    pub(super) fn get(&self, phrase: &str) -> &[String] {
        self.0.get(phrase).map_or(&[], Vec::as_slice)
    }
}

/// Some words of the query, said otherwise.
pub(super) struct Sense {
    pub words: Words,
    pub phrase: Vec<String>,
    pub charges: Charges,
    /// It is close enough to be looked for among values, and not only among labels.
    pub for_values: bool,
}

pub(super) fn senses(typed: &Typed, own: &Thesaurus) -> Vec<Sense> {
    let mut senses = Senses { found: FxHashMap::default(), words: Words::NONE };
    let quoted: Words = typed.quoted.iter().copied().collect();
    for start in typed.all().without(typed.stop).without(quoted).places() {
        for end in start + 1..=typed.all().end().min(start + 3) {
            senses.words = Words::run(start..end);
            if !senses.words.meets(quoted) && !senses.words.without(typed.optional).is_empty() {
                senses.of_run(typed, own);
            }
        }
    }
    for &(words, meaning) in &typed.meanings {
        senses.words = words;
        match meaning {
            Meaning::Translation(english) => senses.translations(english, &Charges::default(), true),
            Meaning::Adjective { nouns, degree: Degree::Plain, .. } | Meaning::Unit { nouns } => {
                senses.nouns(nouns)
            }
            Meaning::Demonym(place) => senses.add(place, translated(0), true),
            Meaning::Feminine(masculine) => {
                let inflected = Charges::of(Part::Inflected, 1.0);
                senses.add(masculine, inflected.clone(), true);
                senses.translations(typed.language.translations(masculine), &inflected, true);
            }
            Meaning::Language(tag) => senses.add(tag, Charges::of(Part::Translated, 1.0), true),
            _ => {}
        }
    }
    for quantity in &typed.quantities {
        senses.words = quantity.words;
        let spelled = match &quantity.amount {
            Amount::Number(number) => number.to_string(),
            Amount::Date(date) => date.clone(),
        };
        senses.add(&spelled, Charges::of(Part::Respelled, 1.0), true);
    }
    let listed: Words = typed.meanings.iter().map(|meaning| meaning.0).collect();
    for place in typed.all().without(typed.stop | quoted | listed).places() {
        let Some((start, head)) = typed.language.compound(&typed.words[place].folded) else { continue };
        let (charges, english) = (Charges::of(Part::Derived, 1.0), typed.language.glosses(head));
        senses.words = Words::one(place);
        senses.add(head, charges.clone(), false);
        senses.translations(english, &charges, false);
        for (start, head) in typed.language.glosses(start).iter().cartesian_product(english) {
            senses.add(&format!("{start} {head}"), translated(1), false);
        }
    }
    senses.in_language(typed.usual);
    let mut found: Vec<Sense> =
        senses.found.into_values().filter(|sense| sense.phrase != typed.folded(sense.words)).collect();
    found.sort_by(|a, b| (a.words, &a.phrase).cmp(&(b.words, &b.phrase)));
    found
}

/// The nouns that name what an adjective measures, with their near synonyms.
pub(super) fn of_scale(typed: &Typed, words: Words, nouns: &[String]) -> Vec<Sense> {
    let mut senses = Senses { found: FxHashMap::default(), words };
    senses.nouns(nouns);
    senses.in_language(typed.usual);
    senses.found.into_values().collect()
}

fn translated(place: usize) -> Charges {
    Charges::of(Part::Translated, 1.0 + LATER_TRANSLATION * place as f32)
}

struct Senses {
    found: FxHashMap<(Words, Vec<String>), Sense>,
    /// The words at hand.
    words: Words,
}

impl Senses {
    fn add(&mut self, phrase: &str, charges: Charges, for_values: bool) {
        let phrase = folded_words(phrase);
        let sense = Sense { words: self.words, phrase: phrase.clone(), charges: charges.clone(), for_values };
        let known = self.found.entry((self.words, phrase)).or_insert(sense);
        known.for_values |= for_values;
        if charges.prior() < known.charges.prior() {
            known.charges = charges;
        }
    }

    fn synonyms(&mut self, thesaurus: &Thesaurus, phrase: &str, charges: &Charges, for_values: bool) {
        for synonym in thesaurus.get(phrase) {
            self.add(synonym, charges.clone().with(Part::Synonym, 1.0), for_values);
        }
    }

    fn translations(&mut self, english: &[String], charges: &Charges, for_values: bool) {
        for (place, word) in english.iter().enumerate() {
            let charges = charges.clone().and(&translated(place));
            self.add(word, charges.clone(), for_values);
            self.synonyms(&BUILT_IN, word, &charges, false);
            self.synonyms(&OF_VALUES, word, &charges, for_values);
            if place == 0 {
                self.related(word, &charges, false);
            }
        }
    }

    /// Says each English sense in another language too.
    fn in_language(&mut self, language: &Language) {
        let natives = self.found.values().flat_map(|sense| {
            let is_typed = sense.charges.iter().all(|(part, _)| part == Part::Inflected);
            language.natives(&sense.phrase.join(" ")).iter().map(move |(phrase, place)| {
                (
                    sense.words,
                    phrase,
                    sense.charges.clone().and(&translated(*place)),
                    sense.for_values || is_typed,
                )
            })
        });
        for (words, phrase, charges, for_values) in Vec::from_iter(natives) {
            self.words = words;
            self.add(phrase, charges, for_values);
        }
    }

    fn nouns(&mut self, nouns: &[String]) {
        for (place, noun) in nouns.iter().enumerate() {
            let charges = Charges::of(Part::Adjective, 1.0 + LATER_NOUN * place as f32);
            self.add(noun, charges.clone(), false);
            self.synonyms(&BUILT_IN, noun, &charges.with(Part::Adjective, 1.0), false);
        }
    }

    fn of_run(&mut self, typed: &Typed, own: &Thesaurus) {
        let words = typed.folded(self.words);
        let respelled = Charges::of(Part::Respelled, 1.0);
        if words.len() == 2
            && !typed.stop.has(self.words.end() - 1)
            && words.iter().all(|w| w.starts_with(char::is_alphabetic))
        {
            self.add(&words.concat(), respelled.clone(), true);
        }
        let humps: Vec<_> = humps(typed.slice(self.words)).into_iter().map(fold).collect();
        if words.len() == 1 && !humps.is_empty() {
            self.add(&humps.join(" "), respelled, true);
        }
        // A phrase is inflected at its end ("first names") or at its start ("reports to").
        let mut lemmas = vec![words.join(" ")];
        for place in [words.len() - 1, 0] {
            for base in wordnet::base_forms(&words[place]) {
                let lemma = [&words[..place], &[base], &words[place + 1..]].concat().join(" ");
                if !lemmas.contains(&lemma) {
                    lemmas.push(lemma);
                }
            }
        }
        let unlisted =
            words.last().filter(|word| !wordnet::is_word(word)).and_then(|_| lemmas[0].strip_suffix('s'));
        lemmas.extend(unlisted.map(str::to_owned));
        if words.len() == 2 {
            lemmas.extend(wordnet::base_forms(&words.concat()));
        }
        let free = Charges::default();
        for lemma in lemmas {
            if words.len() == 1 {
                self.add(&lemma, Charges::of(Part::Inflected, 1.0), false);
            }
            self.synonyms(own, &lemma, &free, true);
            self.synonyms(&BUILT_IN, &lemma, &free, false);
            self.synonyms(&OF_VALUES, &lemma, &free, true);
            for meaning in crate::language::ENGLISH.meanings(&LABEL_WORDS.size) {
                // "Size" stands for whatever a thing's size is measured by.
                if let Meaning::Adjective { nouns, .. } = meaning
                    && nouns[0] == lemma
                {
                    self.nouns(nouns);
                }
            }
            // WordNet's single steps do not reach the broad classes that most graphs have.
            for class in &LABEL_WORDS.wordnet.classes {
                if words.len() == 1 && wordnet::is_a(&lemma, class) {
                    self.add(class, Charges::of(Part::Lexical, BROAD_CLASS), false);
                }
            }
            if let Some(peer) =
                lemma.strip_prefix(&LABEL_WORDS.peer).filter(|peer| peer.len() > 4 && is_person(peer))
            {
                self.add(peer, Charges::of(Part::Respelled, 1.0), false);
            }
            self.related(&lemma, &free, true);
        }
    }

    fn related(&mut self, lemma: &str, charges: &Charges, for_values: bool) {
        for related in wordnet::related(lemma).into_iter().filter(|related| related.sense < 5) {
            let (distance, close) = match related.tie {
                Tie::Pertainym | Tie::Attribute => (0.6, true),
                Tie::Derived => (0.8, false),
                Tie::Synonym => (0.9, true),
                Tie::Hypernym => (1.3, false),
                Tie::Hyponym => (1.5, false),
            };
            let rarity =
                RARER_SENSE * f32::from(related.sense) + RARER_BACK * f32::from(related.back_sense.min(6));
            self.add(
                &related.word,
                charges.clone().with(Part::Lexical, distance + rarity),
                for_values && close && related.sense < 2,
            );
        }
    }
}
