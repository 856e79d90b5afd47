//! One line of the log: a finished search and what came of it, with nothing about who searched or when.

use crate::language::{fold, wordnet};
use crate::suggest::{SearchReply, SearchRequest, WordMatch};
use serde::{Deserialize, Serialize};

/// Below this confidence, the best suggestion is a guess.
const GUESS: f64 = 0.5;

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Outcome {
    Found,
    Guess,
    Empty,
    Incomplete,
}

impl Outcome {
    pub fn of(reply: &SearchReply) -> Self {
        match reply.suggestions.first() {
            _ if !reply.complete => Self::Incomplete,
            None => Self::Empty,
            Some(best) if best.confidence < GUESS => Self::Guess,
            Some(_) => Self::Found,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Found => "found",
            Self::Guess => "guess",
            Self::Empty => "empty",
            Self::Incomplete => "incomplete",
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub query: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lang: Option<String>,
    /// The words followed on from an earlier search, which is not kept.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub follows: bool,
    pub outcome: Outcome,
    /// That of the best suggestion, or 0.
    pub confidence: f64,
    /// The best suggestion's answers.
    pub count: usize,
    pub unmatched: Vec<String>,
    /// The words that the best suggestion leaves out or matches loosely. A sure search keeps none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub doubtful: Vec<String>,
    /// What the best suggestion took its words for. A sure search keeps none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub read_as: Vec<Meaning>,
}

/// Some words, and the part of the data that they stand for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Meaning {
    pub text: String,
    /// `kind`, `field` or `value`.
    pub kind: String,
    pub label: String,
}

impl Entry {
    pub fn of(request: &SearchRequest, reply: &SearchReply) -> Self {
        let best = reply.suggestions.first();
        let mut entry = Self {
            query: request.query.clone(),
            lang: request.lang.clone(),
            follows: request.context.is_some(),
            outcome: Outcome::of(reply),
            confidence: best.map_or(0.0, |best| best.confidence),
            count: best.map_or(0, |best| best.count.value),
            unmatched: reply.unmatched.clone(),
            doubtful: Vec::new(),
            read_as: Vec::new(),
        };
        if let Some(best) = best.filter(|_| entry.has_failed()) {
            let meaning = |found: &WordMatch| Meaning {
                text: found.text.clone(),
                kind: match found.kind {
                    "class" => "kind",
                    "relation" | "attribute" => "field",
                    _ => "value",
                }
                .into(),
                label: found.label.clone(),
            };
            entry.doubtful = best.doubtful.clone();
            entry.read_as =
                best.matches.iter().filter(|found| found.kind != "operator").map(meaning).collect();
            // An unknown noun that opens a search is most likely what its answers are called.
            let opens = |text: &&String| {
                request.query.trim_start().starts_with(*text) && wordnet::parts_of_speech(&fold(text)).noun
            };
            let answers = best.graph.nodes.first().filter(|node| !node.constant);
            let called =
                best.ignored.iter().find(opens).filter(|text| reply.unmatched.contains(text)).zip(answers);
            entry.read_as.extend(called.map(|(text, node)| Meaning {
                text: text.clone(),
                kind: "kind".into(),
                label: node.label.clone(),
            }));
        }
        entry
    }

    /// A likely suggestion fails too if it knows nothing of a word, since it then answers another question.
    pub fn has_failed(&self) -> bool {
        self.outcome != Outcome::Found || !self.unmatched.is_empty()
    }
}
