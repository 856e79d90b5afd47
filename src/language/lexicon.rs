//! The words that each language uses to ask: `ontologies/lexicon/*.toml`.

use super::meanings::{Cue, Degree, Function, Meaning, TimeWord};
use super::tokens::folded_words;
use super::wordnet::{self, Parts};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::sync::LazyLock;
use tantivy::tokenizer::{self, RawTokenizer, Stemmer, TokenFilter, TokenStream, Tokenizer};

/// A shorter word is one letter away from too many others.
const SHORTEST_MISSPELT: usize = 6;
/// The letters in the shortest part of a compound.
const SHORTEST_PART: usize = 4;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct File {
    code: String,
    stop: Vec<String>,
    opposites: Vec<String>,
    point: String,
    joins_numbers: bool,
    compounds: bool,
    plural_endings: Vec<String>,
    grammar: BTreeMap<Function, Vec<String>>,
    operators: BTreeMap<Cue, Vec<String>>,
    questions: BTreeMap<Cue, Vec<String>>,
    numbers: BTreeMap<String, f64>,
    ordinals: BTreeMap<String, u32>,
    months: BTreeMap<String, u8>,
    times: BTreeMap<TimeWord, Vec<String>>,
    centuries: BTreeMap<String, u32>,
    languages: BTreeMap<String, String>,
    scales: Vec<ScaleWords>,
    demonyms: BTreeMap<String, String>,
    feminine: BTreeMap<String, String>,
    glossary: BTreeMap<String, Vec<String>>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ScaleWords {
    nouns: Vec<String>,
    units: Vec<String>,
    high: Vec<String>,
    higher: Vec<String>,
    highest: Vec<String>,
    low: Vec<String>,
    lower: Vec<String>,
    lowest: Vec<String>,
}

pub(crate) struct Language {
    pub code: String,
    stop: FxHashSet<String>,
    /// Beginnings that turn an adjective into its opposite.
    pub opposites: Vec<String>,
    /// The mark before decimals.
    pub point: String,
    /// It writes a number as one word, and its units before its tens.
    joins_numbers: bool,
    /// It writes a noun and the nouns that modify it as one word.
    pub compounds: bool,
    plural_endings: Vec<String>,
    grammar: BTreeMap<Function, Vec<String>>,
    /// Each phrase as folded words.
    times: BTreeMap<TimeWord, Vec<Vec<String>>>,
    centuries: BTreeMap<String, u32>,
    /// By folded words, joined with spaces.
    meanings: FxHashMap<String, Vec<Meaning>>,
    /// The translations by their stems, which are no words of the language.
    stems: FxHashMap<String, Vec<Meaning>>,
    /// The glossary backwards: for an English phrase, the folded phrases that mean it, each with its place among theirs.
    natives: FxHashMap<String, Vec<(String, usize)>>,
}

pub(crate) static ENGLISH: LazyLock<Language> =
    LazyLock::new(|| Language::embedded(include_str!("../../ontologies/lexicon/en.toml")));

pub(super) static OTHERS: LazyLock<[Language; 7]> = LazyLock::new(|| {
    [
        include_str!("../../ontologies/lexicon/fr.toml"),
        include_str!("../../ontologies/lexicon/de.toml"),
        include_str!("../../ontologies/lexicon/es.toml"),
        include_str!("../../ontologies/lexicon/ru.toml"),
        include_str!("../../ontologies/lexicon/it.toml"),
        include_str!("../../ontologies/lexicon/nl.toml"),
        include_str!("../../ontologies/lexicon/pt.toml"),
    ]
    .map(Language::embedded)
});

/// A phrase as it is looked up. A symbol has no words and stands for itself.
pub(crate) fn key(phrase: &str) -> String {
    Some(folded_words(phrase).join(" ")).filter(|key| !key.is_empty()).unwrap_or_else(|| phrase.to_owned())
}

/// A folded word without its ending, by the rules of the language with this tag, or else of English.
pub(crate) fn stem(tag: &str, word: &str) -> String {
    let rules = match tag.get(..2) {
        _ if word.starts_with(|letter| ('а'..='я').contains(&letter)) => tokenizer::Language::Russian,
        Some("fr") => tokenizer::Language::French,
        Some("de") => tokenizer::Language::German,
        Some("es") => tokenizer::Language::Spanish,
        Some("it") => tokenizer::Language::Italian,
        Some("nl") => tokenizer::Language::Dutch,
        Some("pt") => tokenizer::Language::Portuguese,
        Some("da") => tokenizer::Language::Danish,
        Some("fi") => tokenizer::Language::Finnish,
        Some("hu") => tokenizer::Language::Hungarian,
        Some("ro") => tokenizer::Language::Romanian,
        Some("sv") => tokenizer::Language::Swedish,
        Some("tr") => tokenizer::Language::Turkish,
        _ => tokenizer::Language::English,
    };
    let mut stemmer = Stemmer::new(rules).transform(RawTokenizer::default());
    stemmer.token_stream(word).next().map_or_else(String::new, |token| token.text.clone())
}

impl Language {
    fn embedded(text: &str) -> Self {
        Self::read(text).expect("the embedded lexicons are valid")
    }

    pub(super) fn read(text: &str) -> Result<Self, Box<dyn std::error::Error>> {
        let file: File = toml::from_str(text)?;
        if file.scales.iter().any(|scale| scale.nouns.is_empty()) {
            return Err("each of its `scales` needs `nouns`".into());
        }
        let mut meanings = FxHashMap::<String, Vec<Meaning>>::default();
        let mut add = |key: String, meaning: Meaning| {
            let known = meanings.entry(key).or_default();
            if !known.contains(&meaning) {
                known.push(meaning);
            }
        };
        for (cue, phrases) in file.operators.into_iter().chain(file.questions) {
            phrases.iter().for_each(|phrase| add(key(phrase), Meaning::Cue(cue)));
        }
        file.numbers.into_iter().for_each(|(word, number)| add(key(&word), Meaning::Number(number)));
        file.ordinals.into_iter().for_each(|(word, place)| add(key(&word), Meaning::Ordinal(place)));
        file.months.into_iter().for_each(|(word, month)| add(key(&word), Meaning::Month(month)));
        file.languages.into_iter().for_each(|(word, tag)| add(key(&word), Meaning::Language(tag)));
        let mut stems = FxHashMap::<String, Vec<Meaning>>::default();
        let mut natives = FxHashMap::<String, Vec<_>>::default();
        for (word, place) in file.demonyms {
            // English has no endings for them, and its stems would take "polishing" for "Polish".
            let root = (file.code != "en").then(|| stem(&file.code, &key(&word)));
            stems.extend(root.map(|root| (root, vec![Meaning::Demonym(place.clone())])));
            add(key(&word), Meaning::Demonym(place));
        }
        file.feminine
            .into_iter()
            .for_each(|(word, masculine)| add(key(&word), Meaning::Feminine(key(&masculine))));
        for (phrase, english) in file.glossary {
            let phrase = key(&phrase);
            for (place, word) in english.iter().enumerate() {
                natives.entry(word.clone()).or_default().push((phrase.clone(), place));
            }
            let (meaning, alike) =
                (Meaning::Translation(english), stems.entry(stem(&file.code, &phrase)).or_default());
            alike.extend((!alike.contains(&meaning)).then(|| meaning.clone()));
            add(phrase, meaning);
        }
        for scale in file.scales {
            scale.units.iter().for_each(|unit| add(key(unit), Meaning::Unit { nouns: scale.nouns.clone() }));
            let degrees = [Degree::Plain, Degree::Comparative, Degree::Superlative].into_iter().cycle();
            let lists = [scale.high, scale.higher, scale.highest, scale.low, scale.lower, scale.lowest];
            for (place, (words, degree)) in lists.iter().zip(degrees).enumerate() {
                let adjective = Meaning::Adjective { nouns: scale.nouns.clone(), high: place < 3, degree };
                words.iter().for_each(|word| add(key(word), adjective.clone()));
            }
        }
        Ok(Self {
            code: file.code,
            opposites: file.opposites,
            point: file.point,
            joins_numbers: file.joins_numbers,
            compounds: file.compounds,
            plural_endings: file.plural_endings,
            grammar: file.grammar,
            times: file
                .times
                .into_iter()
                .map(|(word, all)| (word, all.iter().map(|one| folded_words(one)).collect()))
                .collect(),
            centuries: file.centuries,
            stop: file.stop.iter().flat_map(|word| folded_words(word)).collect(),
            meanings,
            stems,
            natives,
        })
    }

    /// English, and then the others.
    #[cfg(feature = "databases")]
    pub fn all() -> impl Iterator<Item = &'static Self> {
        std::iter::once(&*ENGLISH).chain(&*OTHERS)
    }

    /// The language with this tag, or else English.
    pub fn tagged(tag: Option<&str>) -> &'static Self {
        let tag = tag.and_then(|tag| tag.get(..2)).filter(|&tag| tag != "en");
        tag.and_then(|tag| OTHERS.iter().find(|language| language.code == tag)).unwrap_or(&ENGLISH)
    }

    /// What a word can be. Outside English that is known only through the glossary, and is otherwise a noun.
    pub fn parts_of_speech(&self, word: &str) -> Parts {
        match (self.code == "en", self.translations(word).first()) {
            (true, _) => wordnet::parts_of_speech(word),
            (false, Some(english)) => wordnet::parts_of_speech(english),
            (false, None) => Parts { noun: true, ..Parts::default() },
        }
    }

    /// The English for a folded phrase, likeliest first.
    pub fn translations(&self, phrase: &str) -> &[String] {
        self.meanings(phrase).iter().find_map(Meaning::english).unwrap_or_default()
    }

    /// The English for a word that only another language lists. A few words seldom show which of two kindred languages
    /// they are in, and people mix in that of the graph.
    pub(super) fn borrowed(&self, word: &str, usual: &'static Self) -> Option<&'static Meaning> {
        let is_open = word.len() > SHORTEST_PART && !self.lists(word) && !wordnet::is_word(word);
        let kindred = (is_open && self.code != "en").then(|| &*OTHERS).into_iter().flatten();
        let mut meanings =
            is_open.then_some(usual).into_iter().chain(kindred).flat_map(|other| other.meanings(word));
        meanings.find(|meaning| meaning.english().is_some())
    }

    pub fn natives(&self, english: &str) -> &[(String, usize)] {
        self.natives.get(english).map_or(&[], Vec::as_slice)
    }

    /// The English for any form of a word.
    pub fn glosses(&self, word: &str) -> &[String] {
        let of_stem = || self.meanings_of_stem(&stem(&self.code, word)).iter().find_map(Meaning::english);
        self.meanings(word).iter().find_map(Meaning::english).or_else(of_stem).unwrap_or_default()
    }

    /// A compound, cut before the longest end that the glossary has: "grundungs" and "jahr".
    pub fn compound<'w>(&self, word: &'w str) -> Option<(&'w str, &'w str)> {
        let halves = word.char_indices().skip(SHORTEST_PART).map(|(cut, _)| word.split_at(cut));
        halves
            .filter(|(_, end)| self.compounds && end.len() >= SHORTEST_PART)
            .find(|(_, end)| !self.glosses(end).is_empty())
    }

    /// A language that lists no words for a function has those of English, which people mix in.
    pub fn serves(&self, word: &str, function: Function) -> bool {
        self.grammar
            .get(&function)
            .or(ENGLISH.grammar.get(&function))
            .is_some_and(|all| all.iter().any(|one| one == word))
    }

    pub(super) fn times(&self, word: TimeWord) -> &[Vec<String>] {
        self.times.get(&word).map_or(&[], Vec::as_slice)
    }

    /// The century that a word names by itself, as "Ottocento" names the 19th.
    pub(super) fn century(&self, word: &str) -> Option<u32> {
        self.centuries.get(word).copied()
    }

    pub fn is_plural(&self, word: &str) -> bool {
        self.plural_endings.iter().any(|ending| word.ends_with(ending))
            || self.code == "en" && (self.serves(word, Function::Plural) || wordnet::is_plural(word))
    }

    pub(super) fn lists(&self, word: &str) -> bool {
        self.is_stop(word) || self.meanings.contains_key(word) || self.numbers(word).is_some()
    }

    pub fn is_stop(&self, word: &str) -> bool {
        self.stop.contains(word)
    }

    /// The meanings of both halves of a word such as "zweitgrößte".
    pub fn ordinal_compound(&self, word: &str) -> Vec<&Meaning> {
        let halves = word
            .char_indices()
            .filter(|_| self.joins_numbers)
            .map(|(cut, _)| [&word[..cut], &word[cut..]].map(|half| self.meanings(half)));
        let mut found =
            halves.filter(|[first, rest]| matches!(first, [Meaning::Ordinal(_), ..]) && !rest.is_empty());
        found.next().into_iter().flatten().flatten().collect()
    }

    /// The numbers that a word is made of: one, or several in "zweihunderttausend" and "einundzwanzig".
    pub fn numbers(&self, word: &str) -> Option<Vec<f64>> {
        let number = |part: &str| {
            self.meanings(part)
                .iter()
                .find_map(|meaning| if let Meaning::Number(n) = meaning { Some(*n) } else { None })
        };
        if let Some(whole) = number(word) {
            return Some(vec![whole]);
        }
        word.char_indices().rev().filter(|_| self.joins_numbers).find_map(|(cut, _)| {
            let (first, rest) = word.split_at(cut);
            // The article "ein" is a number only within a longer one.
            let one = self
                .grammar
                .get(&Function::One)
                .is_some_and(|all| all.iter().any(|one| one == first))
                .then_some(1.0);
            let first =
                if self.serves(first, Function::InNumber) { None } else { Some(number(first).or(one)?) };
            Some(first.into_iter().chain(self.numbers(rest)?).collect())
        })
    }

    /// The meanings of the operator that a word would be but for one slip of the hand, as in "avrage".
    pub fn misspelt_operator(&self, word: &str) -> &[Meaning] {
        if word.chars().count() < SHORTEST_MISSPELT || self.lists(word) || wordnet::is_word(word) {
            return &[];
        }
        let is_operator = |meaning: &Meaning| match meaning {
            Meaning::Cue(cue) => *cue < Cue::And,
            other => matches!(other, Meaning::Adjective { degree: Degree::Superlative, .. }),
        };
        let is_near = |known: &str| {
            known.len().abs_diff(word.len()) <= 2
                && known.chars().next() == word.chars().next()
                && known.chars().last() == word.chars().last()
                && strsim::osa_distance(known, word) == 1
        };
        let mut near = self
            .meanings
            .iter()
            .filter(|(known, meanings)| is_near(known) && meanings.iter().any(is_operator));
        near.next().filter(|_| near.next().is_none()).map_or(&[], |(_, meanings)| meanings)
    }

    pub fn meanings_of_stem(&self, stem: &str) -> &[Meaning] {
        self.stems.get(stem).map_or(&[], Vec::as_slice)
    }

    pub fn meanings(&self, phrase: &str) -> &[Meaning] {
        self.meanings.get(phrase).map_or(&[], Vec::as_slice)
    }
}
