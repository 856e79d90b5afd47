//! Finds values by words that need no interpreting: exact spellings, and the beginnings of names.

use super::index::{Entry, readable};
use super::values::intersect;
use super::{KeywordIndex, Wording};
use crate::graph::{Graph, Set, TermId};
use crate::language::{fold, folded_words, tokens};
use crate::limits::{COMPLETED_NAMES, SCANNED_WORDS};
use crate::summary::{Role, Summary, literals};

impl Wording {
    /// Whether it has words, each with spellings, and each of those is one whole word. Only then can it
    /// stand in a regular expression.
    pub fn is_sound(&self) -> bool {
        let is_word = |spelling: &String| tokens(spelling).next() == Some(0..spelling.len());
        !self.words.is_empty() && self.words.iter().all(|all| !all.is_empty() && all.iter().all(is_word))
    }
}

/// A name that goes on from some words.
pub(crate) struct Continuation {
    /// The literal, or the entity if it goes by its local name.
    pub term: TermId,
    /// The property that has the literal.
    pub predicate: Option<TermId>,
    /// The words stand at its very beginning.
    pub leading: bool,
}

impl KeywordIndex {
    /// The values of some properties that have these words.
    pub fn containing(&self, graph: &Graph, wording: &Wording, predicates: &[TermId]) -> Set {
        let spelled = |spelling: &String| {
            let mut entries = self.entries(&fold(spelling));
            entries.retain(|entry| entry.spelling.as_ref() == Some(spelling));
            entries
        };
        let documents = self.shared(wording.words.iter().map(|all| all.iter().flat_map(spelled).collect()));
        let wanted = |predicate: Option<TermId>| predicate.is_some_and(|p| predicates.contains(&p));
        let in_a_row = |term: &TermId| {
            let text = graph.terms.text(*term);
            let found: Vec<_> = tokens(text).map(|range| text[range].to_lowercase()).collect();
            let fits =
                |window: &[String]| window.iter().zip(&wording.words).all(|(word, all)| all.contains(word));
            found.windows(wording.words.len()).any(fits)
        };
        let values = self.values(graph, &documents, wanted).into_iter().map(|(_, _, term)| term);
        Set::of(values.filter(|term| !wording.phrase || in_a_row(term)))
    }

    /// The shortest names and plain values that have these folded words in a row, the last one as a beginning.
    pub fn continuing(&self, graph: &Graph, summary: &Summary, words: &[String]) -> Vec<Continuation> {
        let Some((last, whole)) = words.split_last() else { return Vec::new() };
        // A short beginning stands for more words than can be scanned, so whole words narrow if there are any.
        let documents = match whole {
            [] => self.documents(&self.beginning(last, SCANNED_WORDS, |_| true)),
            _ => self.shared(whole.iter().map(|word| self.entries(word))),
        };
        let is_short = |predicate: Option<TermId>| {
            predicate
                .map(|p| summary.property(p))
                .is_none_or(|p| p.role != Role::Description && p.scale.is_none())
        };
        let mut values = self.values(graph, &documents, is_short);
        values.sort_by_key(|&(document, ..)| self.lengths[document as usize]);
        let fits =
            |window: &[String]| window[..whole.len()] == *whole && window[whole.len()].starts_with(last);
        let found = values.into_iter().take(COMPLETED_NAMES).filter_map(|(_, predicate, term)| {
            let place = folded_words(&readable(graph, term)).windows(words.len()).position(fits)?;
            Some(Continuation { term, predicate, leading: place == 0 })
        });
        found.collect()
    }

    /// The documents that have one entry of each list.
    fn shared(&self, words: impl Iterator<Item = Vec<Entry>>) -> Vec<u32> {
        words.map(|entries| self.documents(&entries)).reduce(|a, b| intersect(&a, &b)).unwrap_or_default()
    }

    /// Each document with its property and its term, for the properties that are wanted.
    fn values(
        &self,
        graph: &Graph,
        documents: &[u32],
        wanted: impl Fn(Option<TermId>) -> bool,
    ) -> Vec<(u32, Option<TermId>, TermId)> {
        let starts = &self.contents.starts;
        let documents = &documents[..documents.partition_point(|&d| (d as usize) < self.lengths.len())];
        let group = |document: &u32| starts.partition_point(|start| start <= document) - 1;
        let mut values = Vec::new();
        for run in documents.chunk_by(|a, b| group(a) == group(b)) {
            let (start, predicate) = (starts[group(&run[0])], graph.properties.get(group(&run[0])).copied());
            if wanted(predicate) {
                let terms = predicate.map_or_else(|| self.unnamed.clone(), |p| literals(graph, p));
                values.extend(run.iter().map(|&d| (d, predicate, terms[(d - start) as usize])));
            }
        }
        values
    }
}
