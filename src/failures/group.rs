//! Groups failed searches by the words that are to blame, so that one mend serves a whole group.

use super::entry::{Entry, Outcome};
use super::mend::Mend;
use super::words::{key, phrases};
use itertools::Itertools;
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Cause {
    /// Nothing in the data matches the words.
    Unmatched,
    /// The best suggestion is a guess, which leaves the words out or matches them loosely.
    Doubtful,
    /// It is a guess, and no word is to blame.
    Ambiguous,
    /// All words are known, and no query with answers joins them.
    Empty,
    /// A limit cut the search short.
    Incomplete,
}

/// A search, however it was capitalised and spaced.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Failed {
    /// How often it failed.
    pub times: usize,
    /// What came of it last.
    #[serde(flatten)]
    pub entry: Entry,
}

/// The searches that failed for one cause.
#[derive(Debug, Serialize)]
pub(crate) struct Failure {
    /// Those to blame, or else the whole search, as they were most often typed.
    pub words: String,
    pub cause: Cause,
    pub times: usize,
    /// Commonest first, and never empty.
    pub searches: Vec<Failed>,
    pub mend: Option<Mend>,
}

/// Commonest first. A search with several unknown phrases is in the group of each.
pub(super) fn grouped<'a>(searches: impl Iterator<Item = &'a Failed>) -> Vec<Failure> {
    let mut groups = BTreeMap::new();
    for search in searches.sorted_by_key(|search| Reverse(search.times)) {
        let (cause, phrases) = blame(&search.entry);
        for (key, words) in
            phrases.into_iter().map(|words| (key(words), words)).unique_by(|both| both.0.clone())
        {
            let new = || Failure { words: words.into(), cause, times: 0, searches: Vec::new(), mend: None };
            let group = groups.entry((cause, key)).or_insert_with(new);
            group.times += search.times;
            group.searches.push(search.clone());
        }
    }
    groups.into_values().sorted_by_key(|group| Reverse(group.times)).collect()
}

fn blame(entry: &Entry) -> (Cause, Vec<&str>) {
    let (cause, words) = match entry.outcome {
        _ if !entry.unmatched.is_empty() => (Cause::Unmatched, &entry.unmatched[..]),
        Outcome::Incomplete => (Cause::Incomplete, &[][..]),
        Outcome::Empty => (Cause::Empty, &[][..]),
        _ if entry.doubtful.is_empty() => (Cause::Ambiguous, &[][..]),
        _ => (Cause::Doubtful, &entry.doubtful[..]),
    };
    let phrases = phrases(&entry.query, words);
    (cause, if phrases.is_empty() { vec![entry.query.trim()] } else { phrases })
}
