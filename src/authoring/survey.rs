//! What some things have, with counts and samples, and short names for the graph's namespaces.

use crate::dataset::Dataset;
use crate::graph::{Set, Step, TermId};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// The members of a class among which its properties are sought.
const SURVEYED: usize = 5000;
pub(super) const SAMPLES: usize = 3;
/// The letters of a sample.
const SAMPLE_LENGTH: usize = 48;
const PREFIX_LENGTH: usize = 16;

/// A text on one line, and cut to a length.
pub(super) fn cut(text: &str, length: usize) -> String {
    let words = text.split(|letter: char| letter.is_whitespace() || letter.is_control());
    let line = words.filter(|word| !word.is_empty()).take(length).join(" ");
    line.char_indices().nth(length).map_or_else(|| line.clone(), |(end, _)| format!("{}…", &line[..end]))
}

pub(super) fn quoted(sample: &str) -> String {
    format!("\"{}\"", cut(sample, SAMPLE_LENGTH).replace('"', "\\\""))
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Dataset {
    /// The steps that some things have, stated or shortcuts, commonest first.
    pub(super) fn steps_of(&self, things: &Set) -> Vec<Step> {
        let mut counts = FxHashMap::<Step, usize>::default();
        let steps = things.sample(SURVEYED).flat_map(|thing| self.graph.steps(thing));
        steps.for_each(|(step, _)| *counts.entry(step).or_default() += 1);
        counts
            .into_iter()
            .sorted_by_key(|&(step, count)| (Reverse(count), step))
            .map(|found| found.0)
            .collect()
    }

    /// Those of some things that have a step.
    pub(super) fn holders(&self, things: &Set, step: Step) -> Set {
        things.intersection(&self.graph.sources(step))
    }

    /// Where a step leads from a spread of its holders, each end once.
    pub(super) fn some_ends(&self, holders: &Set, step: Step) -> Vec<TermId> {
        let ends = |holder| self.graph.neighbours(holder, step).iter().take(SAMPLES).copied();
        let firsts = holders.sample(SAMPLES).filter_map(|holder| ends(holder).next());
        firsts.chain(holders.sample(32).flat_map(ends)).unique().collect()
    }

    /// The names of the first few of some terms.
    pub(super) fn samples(&self, terms: impl IntoIterator<Item = TermId>) -> Vec<String> {
        let names = terms.into_iter().map(|term| cut(&self.namer(None).label(term), SAMPLE_LENGTH));
        names.unique().take(SAMPLES).collect()
    }

    /// The data's prefixes, and one for each other namespace of its classes and properties.
    pub(super) fn all_prefixes(&self) -> BTreeMap<String, String> {
        let mut prefixes = self.summary.schema.prefixes.clone();
        let mut known = BTreeSet::from_iter(prefixes.values().cloned());
        let classes = self.summary.classes().filter_map(|(_, class)| class.term);
        for iri in
            self.graph.predicates.iter().copied().chain(classes).map(|term| self.graph.terms.text(term))
        {
            let namespace = &iri[..iri.rfind(['/', '#']).map_or(0, |cut| cut + 1)];
            let mut words = namespace.rsplit(|letter: char| !letter.is_ascii_alphabetic());
            let word = words.find(|word| word.len() > 2 && !["org", "com", "net"].contains(word));
            if let Some(word) = word.filter(|_| known.insert(namespace.to_owned())) {
                let word = word[..word.len().min(PREFIX_LENGTH)].to_lowercase();
                let name =
                    if prefixes.contains_key(&word) { format!("{word}{}", prefixes.len()) } else { word };
                prefixes.entry(name).or_insert_with(|| namespace.to_owned());
            }
        }
        prefixes
    }
}

/// The `[prefixes]` table of a file.
pub(super) fn prefix_table<'a>(prefixes: impl IntoIterator<Item = (&'a String, &'a String)>) -> String {
    let entry = |(prefix, namespace): (&String, &String)| (prefix.clone(), namespace.as_str().into());
    format!("[prefixes]\n{}", toml::Table::from_iter(prefixes.into_iter().map(entry)))
}
