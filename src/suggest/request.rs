//! What a caller asks of a search.

use super::Scoring;
use crate::query::QueryGraph;

/// A search: the words, and how much to return.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SearchRequest {
    /// Keywords or a plain question.
    pub query: String,
    /// The most suggestions to return.
    pub k: usize,
    /// The most answer rows with each suggestion.
    pub rows: usize,
    /// The rows of each suggestion to pass over.
    pub offset: usize,
    /// The `graph` of the suggestion that the words follow on from.
    pub context: Option<QueryGraph>,
    /// The language tag in which labels are wanted.
    pub lang: Option<String>,
    /// The cost model.
    pub scoring: Scoring,
    /// Whether to list the parts of each suggestion's cost.
    pub explain: bool,
}

impl SearchRequest {
    /// Ten suggestions with five rows each, ranked by the default model.
    pub fn new(query: impl Into<String>) -> Self {
        Self {
            query: query.into(),
            k: 10,
            rows: 5,
            offset: 0,
            context: None,
            lang: None,
            scoring: Scoring::Default,
            explain: false,
        }
    }
}
