//! The grammar of the labels of classes and properties: `ontologies/lexicon/labels.toml`.

use super::endings::{ENDINGS, has_ending};
use super::wordnet;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// `ontologies/README.md` says what each list is for.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LabelWords {
    pub prepositions: Vec<String>,
    pub sorts: Vec<String>,
    pub identities: Vec<String>,
    pub numbers: Vec<String>,
    pub arrows: Vec<[String; 2]>,
    pub values: Vec<String>,
    pub units: Vec<String>,
    pub names: Vec<String>,
    pub own_names: Vec<String>,
    pub stand_ins: Vec<String>,
    pub main: Vec<String>,
    pub aliases: Vec<String>,
    pub given_names: Vec<String>,
    pub family_names: Vec<String>,
    pub descriptions: Vec<String>,
    pub pictures: Vec<String>,
    pub picture_files: Vec<String>,
    pub latitudes: Vec<String>,
    pub longitudes: Vec<String>,
    pub distances: Vec<String>,
    pub dates: Vec<String>,
    pub currencies: Vec<String>,
    pub starts: Vec<String>,
    pub ends: Vec<String>,
    pub lives: Vec<String>,
    pub periods: Vec<String>,
    pub durations: Vec<String>,
    pub genders: Vec<String>,
    pub females: Vec<String>,
    pub ago: BTreeMap<String, f64>,
    pub to_parents: Vec<String>,
    pub to_children: Vec<String>,
    pub to_next: Vec<String>,
    pub to_previous: Vec<String>,
    pub unit_codes: BTreeMap<String, Vec<String>>,
    pub upkeep: Vec<String>,
    pub hierarchies: Vec<String>,
    verbs: Vec<String>,
    pub roles: Vec<String>,
    pub codes: Vec<String>,
    pub keywords: Vec<String>,
    pub parties: Vec<String>,
    pub vague: Vec<String>,
    pub vague_kinds: Vec<String>,
    pub vague_nouns: Vec<String>,
    pub upkeep_kinds: Vec<String>,
    pub link_kinds: Vec<String>,
    pub member: String,
    pub annexes: Vec<String>,
    pub totals: Vec<String>,
    /// The first cell of a row that adds up a table.
    #[cfg_attr(not(feature = "databases"), expect(dead_code))]
    pub sums: Vec<String>,
    /// The first cell of a row of units, the names of sheets of notes, and the names that say nothing of a table.
    #[cfg_attr(not(feature = "databases"), expect(dead_code))]
    pub unit_rows: Vec<String>,
    #[cfg_attr(not(feature = "databases"), expect(dead_code))]
    pub notes: Vec<String>,
    #[cfg_attr(not(feature = "databases"), expect(dead_code))]
    pub untitled: Vec<String>,
    pub indicators: Vec<String>,
    uncountable: Vec<String>,
    pub r#true: Vec<String>,
    pub r#false: Vec<String>,
    pub keys: Vec<String>,
    pub standards: Vec<String>,
    pub missing: Vec<String>,
    pub key_words: Vec<String>,
    having: Vec<String>,
    being: Vec<String>,
    pub has: String,
    pub is: String,
    pub by: String,
    pub nearness: Vec<String>,
    after_head: Vec<String>,
    pub parents: Vec<String>,
    pub sub_of: [String; 2],
    pub endorsing: Vec<String>,
    pub endorsed: Vec<String>,
    pub year: String,
    pub list: String,
    pub serial: String,
    pub size: String,
    pub peer: String,
    articles: Articles,
    pub wordnet: BroadNouns,
    pub coined: Coined,
    pub expansions: BTreeMap<String, String>,
    pub factors: Vec<BTreeMap<String, f64>>,
    plurals: BTreeMap<String, String>,
    pub times: BTreeMap<String, Vec<String>>,
    pub field_roles: BTreeMap<String, Vec<String>>,
    pub participles: BTreeMap<String, String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Articles {
    usual: String,
    before_vowel: String,
    uncounted: String,
    vowels: Vec<char>,
    not_vowels: Vec<String>,
}

/// Nouns that WordNet has above many others.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct BroadNouns {
    person: String,
    pub place: String,
    pub city: String,
    pub people: Vec<String>,
    pub agents: Vec<String>,
    pub places: Vec<String>,
    pub classes: Vec<String>,
}

/// Labels, and words for making them, for what the data leaves unnamed.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Coined {
    pub name: String,
    pub alias: String,
    pub same: String,
    pub item: String,
    pub thing_with: String,
    pub within: String,
}

pub(crate) static LABEL_WORDS: LazyLock<LabelWords> = LazyLock::new(|| {
    toml::from_str(include_str!("../../ontologies/lexicon/labels.toml"))
        .expect("the embedded words are valid")
});

/// A property's label, by the part that it plays in a sentence.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Grammar<'a> {
    /// It names the object: "author".
    Noun(&'a str),
    /// It follows the subject: "cites", "works at", "took place at".
    Verb(&'a str),
    /// It follows the subject and "is": "part of", "financed by".
    Complement(&'a str),
}

impl<'a> Grammar<'a> {
    /// The label of an attribute is taken for a noun unless it is plainly none: "pages", but "created on".
    pub fn of(label: &'a str, is_relation: bool) -> Self {
        let (first, rest) = label.split_once(' ').unwrap_or((label, ""));
        let is_governing = !rest.is_empty() && ends_in(label, &LABEL_WORDS.prepositions);
        let is_verb_in = |ending: &str| {
            is_relation
                && first.ends_with(ending)
                && wordnet::is_inflected_verb(first)
                && wordnet::infinitive(first).is_some()
        };
        match () {
            _ if ends_in(first, &LABEL_WORDS.having) && !rest.is_empty() && !is_governing => Self::Noun(rest),
            _ if ends_in(first, &LABEL_WORDS.being) && !rest.is_empty() => Self::Complement(rest),
            _ if ends_in(first, &LABEL_WORDS.verbs) => Self::Verb(label),
            _ if is_verb_in(&ENDINGS.third_person) && (is_governing || !is_plural_noun(label)) => {
                Self::Verb(label)
            }
            _ if is_governing || rest.is_empty() && is_verb_in(&ENDINGS.past) => Self::Complement(label),
            _ if is_relation && ends_in(label, &LABEL_WORDS.prepositions) => Self::Complement(label),
            _ => Self::Noun(label),
        }
    }
}

/// Whether a word such as "authors" or "parents" is far likelier to list people than to say what one does.
fn is_plural_noun(label: &str) -> bool {
    !label.contains(' ') && has_ending(label, &ENDINGS.people) && is_person(label)
}

pub(crate) fn is_person(noun: &str) -> bool {
    wordnet::is_a(noun, &LABEL_WORDS.wordnet.person)
}

pub(crate) fn is_place(noun: &str) -> bool {
    wordnet::is_a(noun, &LABEL_WORDS.wordnet.place)
}

pub(crate) fn last_word(label: &str) -> &str {
    label.rsplit(' ').next().unwrap_or_default()
}

/// A label without its first word, if that is this one and others follow.
pub(crate) fn without_first<'a>(label: &'a str, word: &str) -> &'a str {
    label.split_once(' ').filter(|(first, _)| *first == word).map_or(label, |(_, rest)| rest)
}

/// Whether a label's last words are one of some phrases.
pub(crate) fn ends_in(label: &str, phrases: &[String]) -> bool {
    let is_ending = |phrase: &String| {
        label.strip_suffix(phrase).is_some_and(|rest| rest.is_empty() || rest.ends_with(' '))
    };
    phrases.iter().any(is_ending)
}

/// Whether a short word could be a long one with letters left out: "dept", "qty", "stu".
pub(crate) fn clips(short: &str, long: &str) -> bool {
    let mut letters = long.chars();
    short.chars().next() == long.chars().next()
        && short.chars().all(|letter| letters.any(|other| other == letter))
}

/// What turns a number in one unit into the unit that a label states: 1000 from "km" to "length in m".
pub(crate) fn conversion(unit: &str, label: &str) -> Option<f64> {
    LABEL_WORDS.factors.iter().find_map(|factors| {
        let stated =
            label.split([' ', '(', ')']).skip(1).find_map(|word| factors.get(&word.to_lowercase()))?;
        Some(factors.get(unit)? / stated)
    })
}

/// Whether a value only says that there is none: "n/a".
pub(crate) fn is_missing(text: &str) -> bool {
    LABEL_WORDS.missing.iter().any(|mark| mark.eq_ignore_ascii_case(text))
}

/// Whether a unit is one that others convert to, as "km" is and "inhabitants" is not.
pub(crate) fn is_convertible(unit: &str) -> bool {
    LABEL_WORDS.factors.iter().any(|factors| factors.contains_key(unit))
}

/// Whether the nouns of a scale are those of time.
pub(crate) fn are_times(nouns: &[String]) -> bool {
    nouns.iter().any(|noun| LABEL_WORDS.times.contains_key(noun))
}

/// A name without the code that standards such as CIDOC CRM put before it: `P14i_performed`, `E39 Actor`.
pub(crate) fn uncoded(name: &str) -> &str {
    let Some((code, words)) = name.split_once(['_', ' ', '.']) else { return name };
    let number = code.trim_start_matches(|letter: char| letter.is_ascii_uppercase());
    let digits = number.strip_suffix(|letter: char| letter.is_ascii_alphabetic()).unwrap_or(number);
    let is_code = matches!(
        &code[..code.len() - number.len()],
        "E" | "P" | "F" | "R" | "S" | "O" | "A" | "D" | "L" | "AP" | "PC" | "SP"
    ) && (1..=3).contains(&digits.len())
        && digits.bytes().all(|digit| digit.is_ascii_digit());
    let words = words.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '_');
    if is_code && words.starts_with(char::is_alphabetic) { uncoded(words) } else { name }
}

/// A noun phrase up to its head, and what follows that.
fn split_at_head(noun: &str) -> (&str, &str) {
    let cuts = LABEL_WORDS.after_head.iter().filter_map(|word| noun.find(word));
    noun.split_at(cuts.min().unwrap_or(noun.len()))
}

fn is_uncountable(noun: &str) -> bool {
    has_ending(noun, &LABEL_WORDS.uncountable)
}

/// A noun phrase with its head in the singular.
pub(crate) fn singular(noun: &str) -> String {
    let (head, rest) = split_at_head(noun);
    let (start, word) = head.split_at(head.len() - last_word(head).len());
    let lower = word.to_lowercase();
    let irregular =
        LABEL_WORDS.plurals.iter().find(|(_, plural)| **plural == lower).map(|(one, _)| one.clone());
    let is_regular = lower.ends_with(&ENDINGS.plural) && !has_ending(&lower, &ENDINGS.singulars);
    let is_base = |base: &String| *base != lower && wordnet::parts_of_speech(base).noun;
    let regular = || is_regular.then(|| wordnet::base_forms(&lower))?.into_iter().find(is_base);
    match irregular.or_else(regular) {
        Some(base) if !is_uncountable(&lower) => format!("{start}{base}{rest}"),
        _ => noun.to_owned(),
    }
}

pub(crate) fn plural(noun: &str) -> String {
    let (head, rest) = split_at_head(noun);
    let (start, word) = head.split_at(head.len() - last_word(head).len());
    let is_fixed = || {
        !start.is_empty() && word == LABEL_WORDS.by
            || word.ends_with(&ENDINGS.past) && !wordnet::parts_of_speech(word).noun
            || is_uncountable(head)
            || singular(head) != head
    };
    let changed = match LABEL_WORDS.plurals.get(word) {
        Some(plural) => Some(format!("{start}{plural}")),
        None if is_fixed() => None,
        None => ENDINGS.plurals.iter().find_map(|change| change.apply(head)),
    };
    changed.unwrap_or_else(|| head.to_owned()) + rest
}

pub(crate) fn with_article(noun: &str) -> String {
    let (noun, articles) = (singular(noun), &LABEL_WORDS.articles);
    let lower = noun.to_lowercase();
    let article = match () {
        _ if is_uncountable(&noun) && !noun.ends_with(&ENDINGS.counted) => &articles.uncounted,
        _ if articles.not_vowels.iter().any(|start| lower.starts_with(start)) => &articles.usual,
        _ if lower.starts_with(&articles.vowels[..]) => &articles.before_vowel,
        _ => &articles.usual,
    };
    format!("{article} {noun}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_verbs_from_nouns() {
        use Grammar::{Complement, Noun, Verb};
        let relations = [
            ("took place at", Verb("took place at")),
            ("consists of", Verb("consists of")),
            ("cites", Verb("cites")),
            ("was produced by", Complement("produced by")),
            ("part of", Complement("part of")),
            ("had participant", Noun("participant")),
            ("authors", Noun("authors")),
            ("place of birth", Noun("place of birth")),
        ];
        relations.iter().for_each(|(label, grammar)| assert_eq!(Grammar::of(label, true), *grammar));
        assert_eq!(
            [Grammar::of("pages", false), Grammar::of("created in", false)],
            [Noun("pages"), Complement("created in")]
        );
    }

    #[test]
    fn drops_codes_and_nothing_else() {
        let names = [
            "P14i_performed",
            "E33_E41_Linguistic_Appellation",
            "P14.1_in_the_role_of",
            "E39 Actor",
            "CO2 output",
            "P26",
        ];
        assert_eq!(
            names.map(uncoded),
            ["performed", "Linguistic_Appellation", "in_the_role_of", "Actor", "CO2 output", "P26"]
        );
    }

    #[test]
    fn counts_nouns() {
        assert_eq!(
            ["dogs", "cities", "status", "series", "places of birth"].map(singular),
            ["dog", "city", "status", "series", "place of birth"]
        );
        assert_eq!(
            ["dogs", "city", "child", "bust (sculpture)", "software"].map(plural),
            ["dogs", "cities", "children", "busts (sculpture)", "software"]
        );
        assert_eq!(["dogs", "operation", "unit"].map(with_article), ["a dog", "an operation", "a unit"]);
    }
}
