//! Words that the schema spells otherwise: by a like word, by initials, within a compound, or with letters left out.

use super::labels::Label;
use super::names::Element;
use super::senses::Sense;
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::{Graph, Step};
use crate::language::{ENGLISH, Typed, Vector, Words, clips, folded_words, stem, wordnet};
use crate::summary::{Purpose, Role, Summary};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// The like words that are tried for one word.
const LIKE_WORDS: usize = 3;
/// The first letters that words of one family share.
const KIN: usize = 3;
/// The letters in initials, or in a clipped word.
const SHORT: std::ops::RangeInclusive<usize> = 2..=5;
/// The letters in the shortest stem that ends a compound, and in what stands before it.
const COMPOUND: (usize, usize) = (4, 3);
/// A property takes its values from a list of terms if it has at most so many, each used so often on average.
const TERM_LIST: (usize, usize) = (64, 4);

type Vectors = BTreeMap<String, Vec<Vector>>;

/// The words of all labels, and the *terms*: values from a short list, such as "female" or "withdrawn". People reword
/// those as freely as they do labels.
#[derive(Default)]
pub(crate) struct Vocabulary {
    words: Vectors,
    terms: Vectors,
    /// The labels of several words, by their initials.
    initials: BTreeMap<String, BTreeSet<Vec<String>>>,
    elements: FxHashMap<Element, Vec<Vector>>,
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

/// The names of those terms that are one word.
fn terms(graph: &Graph, summary: &Summary) -> impl Iterator<Item = String> {
    let facts = summary.schema.properties.iter().filter(|property| {
        !property.schema
            && property.purpose != Purpose::Plumbing
            && property.role == Role::Plain
            && property.scale.is_none()
    });
    let values =
        facts.map(|property| (graph.sources(Step::backward(property.term)), graph.size(property.term)));
    let lists =
        values.filter(|(values, uses)| values.len() <= TERM_LIST.0 && values.len() * TERM_LIST.1 <= *uses);
    let names =
        lists.flat_map(|(values, _)| values.to_vec()).unique().map(|term| summary.label(graph, term, "en"));
    names.filter_map(|name| folded_words(&name).into_iter().exactly_one().ok())
}

impl Vocabulary {
    pub(super) fn of(graph: &Graph, summary: &Summary, labels: &[Label]) -> Self {
        let (mut vocabulary, language) = (Self::default(), summary.language());
        for label in labels {
            let single = label.forms.iter().filter(|form| form.words.is_power_of_two());
            let words = Vec::from_iter(single.map(|form| form.folded.clone()));
            for word in words.iter().filter(|word| !ENGLISH.is_stop(word)) {
                let vectors = Vector::all_of(word, language);
                vocabulary.elements.entry(label.element).or_default().extend(&vectors);
                vocabulary.words.extend((!label.borrowed).then(|| (word.clone(), vectors)));
            }
            if !label.borrowed && SHORT.contains(&words.len()) {
                vocabulary.initials.entry(initials(words.iter())).or_default().insert(words);
            }
        }
        vocabulary
            .terms
            .extend(terms(graph, summary).map(|term| (term.clone(), Vector::all_of(&term, language))));
        vocabulary
    }

    /// Those of all words in the names of a class or property.
    pub fn vectors(&self, element: Element) -> &[Vector] {
        self.elements.get(&element).map_or(&[], Vec::as_slice)
    }

    pub(super) fn is_term(&self, phrase: &[String]) -> bool {
        matches!(phrase, [word] if self.terms.contains_key(word))
    }

    /// What the `open` words, which nothing has as they stand, may mean.
    pub(super) fn senses(&self, typed: &Typed, open: Words) -> Vec<Sense> {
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
            for other in self.words.keys() {
                if is_clipped(other, &word.folded) || is_clipped(&word.folded, other) {
                    add(one, std::slice::from_ref(other), Part::Clipped, 1.0);
                }
            }
            for other in
                self.words.keys().chain(self.terms.keys()).filter(|other| is_head(typed, &word.stem, other))
            {
                add(one, std::slice::from_ref(other), Part::Derived, 1.0);
            }
            let (own, is_noun) =
                (typed.vectors(place), word.parts.noun || word.parts.adjective && !word.parts.verb);
            // Red is like blue, so a term must also look like the word: "lose" and "loss".
            let kin = self.terms.iter().filter(|(term, _)| {
                term.get(..KIN).is_some_and(|start| typed.english(place).starts_with(start))
            });
            let others = self.words.iter().filter(|_| is_noun).chain(kin);
            let like = others.filter_map(|(other, theirs)| Some((Vector::closest(&own, theirs)?, other)));
            let like =
                like.filter(|found| found.0 >= LIKE).k_largest_by(LIKE_WORDS, |a, b| a.0.total_cmp(&b.0));
            for (likeness, other) in like {
                add(one, std::slice::from_ref(other), Part::Similar, 1.0 + (1.0 - likeness) / (1.0 - LIKE));
            }
        }
        senses
    }
}

/// Whether a stem ends a compound, in a graph whose language writes those as one word: a "Sperre" may be a "Talsperre".
fn is_head(typed: &Typed, head: &str, compound: &str) -> bool {
    typed.usual.compounds
        && head.len() >= COMPOUND.0
        && compound.rfind(head).is_some_and(|start| {
            start >= COMPOUND.1 && stem(&typed.usual.code, compound).len() <= start + head.len()
        })
}
