//! Other ways to say some words of a query: base forms, synonyms, translations and spellings.

use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::language::wordnet::{self, Tie};
use crate::language::{
    Amount, Degree, LABEL_WORDS, Language, Meaning, Typed, Words, fold, folded_words, humps, is_person, key,
};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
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

/// For an everyday phrase, the words of a schema that it may ask for.
static EVERYDAY: LazyLock<Thesaurus> = LazyLock::new(|| {
    let file: BTreeMap<String, Vec<String>> =
        toml::from_str(include_str!("../../ontologies/lexicon/everyday.toml"))
            .expect("the embedded everyday words are valid");
    let mut thesaurus = Thesaurus::default();
    for (label, phrases) in file {
        phrases.iter().for_each(|phrase| thesaurus.0.entry(key(phrase)).or_default().push(key(&label)));
    }
    thesaurus
});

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
    let is_typed =
        |sense: &Sense| sense.phrase.iter().eq(sense.words.places().map(|place| &typed.words[place].folded));
    let mut found = Vec::from_iter(senses.list().filter(|sense| !is_typed(sense)));
    found.sort_unstable_by(|a, b| (a.words, &a.phrase).cmp(&(b.words, &b.phrase)));
    found
}

/// The nouns that name what an adjective measures, with their near synonyms.
pub(super) fn of_scale(typed: &Typed, words: Words, nouns: &[String]) -> Vec<Sense> {
    let mut senses = Senses { found: FxHashMap::default(), words };
    senses.nouns(nouns);
    senses.in_language(typed.usual);
    senses.list().collect()
}

fn translated(place: usize) -> Charges {
    Charges::of(Part::Translated, 1.0 + LATER_TRANSLATION * place as f32)
}

struct Senses {
    /// For each phrase, its least charges, and whether it is for values too.
    found: FxHashMap<(Words, Vec<String>), (Charges, bool)>,
    /// The words at hand.
    words: Words,
}

impl Senses {
    fn add(&mut self, phrase: &str, charges: Charges, for_values: bool) {
        match self.found.entry((self.words, folded_words(phrase))) {
            Entry::Vacant(place) => _ = place.insert((charges, for_values)),
            Entry::Occupied(mut place) => {
                let known = place.get_mut();
                known.1 |= for_values;
                if charges.prior() < known.0.prior() {
                    known.0 = charges;
                }
            }
        }
    }

    fn list(self) -> impl Iterator<Item = Sense> {
        let sense = |((words, phrase), (charges, for_values))| Sense { words, phrase, charges, for_values };
        self.found.into_iter().map(sense)
    }

    fn everyday(&mut self, phrase: &str, charges: &Charges) {
        for label in EVERYDAY.get(phrase) {
            self.add(label, charges.clone().with(Part::Everyday, 1.0), false);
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
                self.everyday(word, &charges);
                self.related(word, &charges, false);
            }
        }
    }

    /// Says each English sense in another language too.
    fn in_language(&mut self, language: &'static Language) {
        let natives = self.found.iter().filter(|_| language.code != "en").flat_map(
            |((words, english), (charges, for_values))| {
                let for_values = *for_values || charges.iter().all(|(part, _)| part == Part::Inflected);
                let native = move |(phrase, place): &'static (String, usize)| {
                    (*words, phrase, charges.clone().and(&translated(*place)), for_values)
                };
                language.natives(&english.join(" ")).iter().map(native)
            },
        );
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
            self.everyday(&lemma, &free);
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
