//! What a search returns. These types serialise to the JSON of `/api/search`.

use crate::limits::GUESS_CONFIDENCE;
use crate::query::{Listed, QueryGraph};
use crate::ranking::Evidence;
use crate::sparql::Answers;
use serde::Serialize;
use std::collections::BTreeMap;
use utoipa::ToSchema;

/// Ranked queries for some words.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct SearchReply {
    /// The words as typed.
    pub query: String,
    /// False if a cap on time, memory or work cut the search short. Every suggestion is then a guess. The beam, which is
    /// part of the method, does not count.
    pub complete: bool,
    /// The time taken, in milliseconds.
    pub took_ms: f64,
    /// The queries, best first.
    pub suggestions: Vec<Suggestion>,
    /// Words that match nothing in the data.
    pub unmatched: Vec<String>,
    /// Words that match something, and that no suggestion connects to the others.
    pub unconnected: Vec<String>,
    /// What would settle it, if no reading is sure and the likely ones differ in one thing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub question: Option<Question>,
    /// The HTTP requests that it took, if the index stands before a SPARQL endpoint.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub endpoint_requests: Option<usize>,
    /// The server records what is sent to `/api/pick`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) takes_picks: bool,
}

impl SearchReply {
    /// The reply of a search that a cap ended. A better query may lie past the cap, so none is more than a guess.
    pub(crate) fn cut_short(self) -> Self {
        Self { complete: false, ..self.guessed() }
    }

    /// With its confidences scaled down to those of guesses.
    pub(super) fn guessed(mut self) -> Self {
        let best = self.suggestions.iter().map(|found| found.confidence).fold(0.0, f64::max);
        for found in self.suggestions.iter_mut().filter(|_| best > GUESS_CONFIDENCE) {
            found.confidence = (found.confidence / best * GUESS_CONFIDENCE * 1e4).floor() / 1e4;
        }
        self
    }
}

/// One reading of the words, as a query that has answers.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Suggestion {
    /// The same for the same query, whatever the words, the language, the rank or the run.
    pub id: String,
    /// Its place in the list, from 1.
    pub rank: usize,
    /// Lower is better.
    pub cost: f64,
    /// The chance, from 0 to 1, that it is what was meant. What a reply's suggestions leave of 1 is the chance that
    /// none is. Below 0.5, it is a guess.
    pub confidence: f64,
    /// It builds on the request's `context`, and is no new subject.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[schema(required = false)]
    pub follows: bool,
    /// The words that give cause for doubt: those that it leaves out or, with none, those that it matches loosely.
    pub doubtful: Vec<String>,
    #[serde(skip)]
    pub(crate) evidence: Evidence,
    /// The query as a sentence: in the language that `lang` asks for if there are phrases for it, and else in English.
    pub description: String,
    /// The query in SPARQL 1.1.
    pub sparql: String,
    /// The same query in a form that an endpoint answers faster.
    #[serde(skip)]
    pub(crate) listed: Option<Listed>,
    /// The variable that the words ask for. Empty for a yes-or-no question.
    pub focus: String,
    /// The query as data.
    pub graph: QueryGraph,
    /// What each run of words stands for.
    pub matches: Vec<WordMatch>,
    /// Words that this query leaves out.
    pub ignored: Vec<String>,
    /// Sentences on what its answers leave out or assume, such as values that cannot be read as numbers.
    pub notes: Vec<String>,
    /// The number of distinct values of the focus.
    pub count: Count,
    /// The number of rows, which is larger where a value of the focus has several.
    pub total: Count,
    /// The first answers, serialised in the SPARQL JSON results format.
    #[schema(value_type = crate::sparql::JsonAnswers)]
    pub answers: Answers,
    /// For each variable of the answers, the heading of its column.
    pub headings: BTreeMap<String, String>,
    /// A name for each IRI or blank node (`_:name`) in the answers.
    pub labels: BTreeMap<String, String>,
    /// The parts that add up to the cost, if they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explain: Option<Vec<CostPart>>,
    /// With those, the names of the rules that made it. They may change from one release to the next.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rules: Option<Vec<&'static str>>,
}

/// What some words may mean, for the person to choose from.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Question {
    /// The whole question: "Sule: the town, or the river?"
    pub text: String,
    /// The words that it is about, as typed.
    pub words: String,
    /// Likeliest first.
    pub choices: Vec<Choice>,
}

/// One answer to a [`Question`].
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Choice {
    /// "the river"
    pub label: String,
    /// That of the suggestion which takes the words so.
    pub rank: usize,
}

/// A run of words and what it was taken to mean.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct WordMatch {
    /// The words as typed.
    pub text: String,
    /// Where they begin in the query, in Unicode characters.
    pub start: usize,
    /// Where they end.
    pub end: usize,
    /// `class`, `relation`, `attribute`, `value`, `entity` or `operator`.
    pub kind: &'static str,
    /// The name of what they match.
    pub label: String,
}

/// A number of answers.
#[derive(Clone, Copy, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Count {
    /// The number, or a lower bound on it.
    pub value: usize,
    /// False if there may be more.
    pub exact: bool,
}

impl Count {
    /// What is known of the rows for so many answers, once `found` have come where up to `most` were asked for.
    pub(crate) fn of_rows(self, found: usize, most: usize) -> Self {
        Self { value: found.max(self.value), exact: self.exact && found < most }
    }
}

/// One part of a suggestion's cost.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct CostPart {
    /// The name of its weight.
    pub name: &'static str,
    /// What it charges for.
    pub meaning: &'static str,
    /// How much of that the query has.
    pub amount: f64,
    /// The amount times the weight.
    pub cost: f64,
}
