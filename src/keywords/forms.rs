//! The indexed words that one typed word may stand for: itself, its inflections, and guesses.

use super::index::{Entry, KeywordIndex};
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::language::{Meaning, Typed, Words, differ_in_number, fold, stem, wordnet};
use crate::limits::{GUESSED_FORMS, SCANNED_WORDS};
use levenshtein_automata::{DFA, Distance, LevenshteinAutomatonBuilder, SINK_STATE};
use std::sync::LazyLock;

const ARABIC_ARTICLE: &str = "ال";
/// The letters in the shortest word that is sought at the end of others, as in a German compound.
const SHORTEST_HEAD: usize = 4;
/// The letters in the longest ending that is guessed at.
const ENDING: usize = 2;

#[derive(Clone)]
pub(super) struct Form {
    pub entry: Entry,
    pub charges: Charges,
    /// A typo or a prefix, and so not the word itself.
    pub guessed: bool,
}

impl KeywordIndex {
    /// A folded word as it stands.
    pub(super) fn exact_forms(&self, word: &str) -> Vec<Form> {
        self.entries(word)
            .into_iter()
            .map(|entry| Form { entry, charges: Charges::default(), guessed: false })
            .collect()
    }

    /// A folded word and the words that share its stem.
    pub(super) fn inflected_forms(&self, word: &str, language: &str) -> Vec<Form> {
        let mut forms = self.exact_forms(word);
        let root = stem(language, word);
        let mut shared: String =
            word.chars().zip(root.chars()).take_while(|(a, b)| a == b).map(|pair| pair.0).collect();
        if shared.len() > 3 && shared.ends_with(['i', 'y', 'e']) {
            shared.pop();
        }
        if language != "en" && shared.chars().count() < 3 {
            shared = word.chars().take(3).collect();
        }
        if shared.chars().count() < 3 || !word.starts_with(char::is_alphabetic) {
            return forms;
        }
        let alike = |other: &str| {
            let near = other != word && other.chars().count() <= root.chars().count() + 5;
            near && (differ_in_number(word, other)
                || other.starts_with(&shared) && stem(language, other) == root)
        };
        let mut entries = self.beginning(&shared, SCANNED_WORDS, alike);
        let irregular = wordnet::base_forms(word).into_iter().filter(|base| !base.starts_with(&shared));
        entries.extend(irregular.flat_map(|base| self.entries(&base)));
        forms.extend(entries.into_iter().map(|entry| {
            let inflected = differ_in_number(word, &entry.folded) || language != "en";
            Form {
                entry,
                charges: Charges::of(if inflected { Part::Inflected } else { Part::Derived }, 1.0),
                guessed: false,
            }
        }));
        forms
    }

    /// All forms of the word at `place`. Guesses are made only for a word that is missing or rare.
    pub(super) fn forms(&self, typed: &Typed, place: usize) -> Vec<Form> {
        let word = &typed.words[place].folded;
        if typed.stop.has(place) || typed.quoted.iter().any(|words| words.has(place)) {
            return self.exact_forms(word);
        }
        let mut forms = self.inflected_forms(word, &typed.language.code);
        let respelled = self.respelled(word, typed.slice(Words::one(place)));
        forms.extend(respelled.into_iter().map(|entry| Form {
            entry,
            charges: Charges::of(Part::Respelled, 1.0),
            guessed: false,
        }));
        let uses: u32 = forms.iter().map(|form| form.entry.info.doc_freq).sum();
        let listed = typed.meanings.iter().any(|(words, _)| words.has(place));
        let known = wordnet::is_word(word) || listed;
        let mut guesses = Vec::new();
        if !listed && (uses == 0 || uses <= 2 && !known) {
            guesses.extend(self.misspellings(word, known));
        }
        if place + 1 == typed.all().end() && typed.is_open() && word.len() > 1 && (uses == 0 || !known) {
            let longer = self.beginning(word, SCANNED_WORDS, |other| other != word);
            let charges = Charges::of(Part::Prefix, if known { PREFIX_OF_WORD } else { 1.0 });
            let is_number = word.starts_with(|letter: char| letter.is_ascii_digit());
            guesses.extend(
                longer.into_iter().filter(|_| !is_number || uses == 0).map(|entry| (entry, charges.clone())),
            );
        }
        if !wordnet::is_word(word)
            && uses <= 2
            && word.len() >= SHORTEST_HEAD
            && word.is_ascii()
            && guesses.is_empty()
        {
            guesses
                .extend(self.ending(word).into_iter().map(|entry| (entry, Charges::of(Part::Derived, 1.0))));
        }
        let is_operator = typed
            .meanings
            .iter()
            .any(|found| found.0.has(place) && !matches!(found.1, Meaning::Translation(_)));
        if !is_operator && (!wordnet::is_word(word) || uses == 0) {
            guesses.extend(
                self.other_endings(word)
                    .into_iter()
                    .map(|entry| (entry, Charges::of(Part::Derived, OTHER_ENDING))),
            );
        }
        guesses.retain(|(entry, _)| forms.iter().all(|form| form.entry.folded != entry.folded));
        guesses.sort_by(|a, b| {
            a.1.prior().total_cmp(&b.1.prior()).then(b.0.info.doc_freq.cmp(&a.0.info.doc_freq))
        });
        guesses.truncate(GUESSED_FORMS);
        forms.extend(guesses.into_iter().map(|(entry, charges)| Form { entry, charges, guessed: true }));
        forms
    }

    /// The words that differ from one only in their last letters, as its forms do in most languages, and its cognates.
    fn other_endings(&self, word: &str) -> Vec<Entry> {
        let letters = word.chars().count();
        if letters <= SHORTEST_HEAD || !word.starts_with(char::is_alphabetic) {
            return Vec::new();
        }
        let root = String::from_iter(word.chars().take((letters - ENDING).max(SHORTEST_HEAD)));
        self.beginning(&root, SCANNED_WORDS, |other| {
            other[root.len()..].chars().count() <= ENDING && other != word
        })
    }

    /// A word with an umlaut for "oe" or the reverse, and with or without the Arabic article.
    fn respelled(&self, word: &str, as_typed: &str) -> Vec<Entry> {
        let spelled_out =
            |text: &str| fold(&text.to_lowercase().replace('ä', "ae").replace('ö', "oe").replace('ü', "ue"));
        let mut found = Vec::new();
        if word.starts_with(|letter| ('\u{621}'..='\u{64a}').contains(&letter)) {
            found = self.entries(
                &word
                    .strip_prefix(ARABIC_ARTICLE)
                    .map_or_else(|| format!("{ARABIC_ARTICLE}{word}"), str::to_owned),
            );
        } else if spelled_out(as_typed) != word {
            found = self.entries(&spelled_out(as_typed));
        } else if ["ae", "oe", "ue"].iter().any(|pair| word.contains(pair)) {
            // In "Feuerwehrübung", only one such pair is an umlaut.
            let start = ["ae", "oe", "ue"]
                .iter()
                .filter_map(|pair| word.find(pair))
                .min()
                .map_or(word, |first| &word[..=first]);
            let is_near =
                |other: &str| other.len() < word.len() && other.replace('e', "") == word.replace('e', "");
            found = self.beginning(start, 20 * SCANNED_WORDS, is_near);
            found.retain(|entry| {
                entry.spelling.as_ref().is_some_and(|spelling| spelled_out(spelling) == word)
            });
        }
        found
    }

    fn misspellings(&self, word: &str, known: bool) -> Vec<(Entry, Charges)> {
        static ONE: LazyLock<LevenshteinAutomatonBuilder> =
            LazyLock::new(|| LevenshteinAutomatonBuilder::new(1, true));
        static TWO: LazyLock<LevenshteinAutomatonBuilder> =
            LazyLock::new(|| LevenshteinAutomatonBuilder::new(2, true));
        let length = word.chars().count();
        if !(4..=30).contains(&length) || !word.starts_with(char::is_alphabetic) || known && length < 6 {
            return Vec::new();
        }
        let mut entries = self.accepted(Near(ONE.build_dfa(word)));
        entries.retain(|entry| entry.folded != word);
        if entries.is_empty() && length >= 7 && !known {
            entries = self.accepted(Near(TWO.build_dfa(word)));
        }
        let charge = |entry: Entry| {
            let distance = 1.0 - strsim::normalized_damerau_levenshtein(word, &entry.folded) as f32;
            let doubtful = f32::from(known)
                + FIRST_LETTER * f32::from(word.chars().next() != entry.folded.chars().next());
            (entry, Charges::of(Part::Typo, ANY_TYPO + TYPO_SHARE * distance + doubtful))
        };
        entries.into_iter().map(charge).collect()
    }
}

/// Accepts the keys whose folded part the automaton accepts. The state is None once that part has ended.
struct Near(DFA);

impl tantivy_fst::Automaton for Near {
    type State = Option<u32>;

    fn start(&self) -> Self::State {
        Some(self.0.initial_state())
    }

    fn is_match(&self, state: &Self::State) -> bool {
        state.is_none_or(|state| matches!(self.0.distance(state), Distance::Exact(_)))
    }

    fn can_match(&self, state: &Self::State) -> bool {
        *state != Some(SINK_STATE)
    }

    fn accept(&self, state: &Self::State, byte: u8) -> Self::State {
        match byte {
            0 => (!self.is_match(state)).then_some(SINK_STATE),
            _ => state.map(|state| self.0.transition(state, byte)),
        }
    }
}
