//! The edits on offer for a query, and the request for them.

use super::{Edit, Pin};
use crate::query::{PathNames, QueryGraph};
use crate::suggest::Count;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A query, and the part of it that is to be changed.
#[derive(Clone, Debug, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct RefinementsRequest {
    /// The `graph` of a suggestion.
    pub graph: QueryGraph,
    /// The `at` of one of its nodes. The focus has an empty one.
    #[serde(default)]
    pub at: Vec<usize>,
    /// Asks for the options of one property of that node: the `path` in one of its `follow` options.
    pub(crate) path: Option<PathNames>,
    /// Asks instead for the other meanings of some words.
    pub(crate) word: Option<Word>,
    /// Beginnings of words that the labels of relations, classes and values must have.
    #[serde(default)]
    pub filter: String,
    /// The language tag in which labels are wanted.
    pub lang: Option<String>,
}

/// Some characters of a query, as in one of a suggestion's `matches`.
#[derive(Clone, Debug, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Word {
    pub query: String,
    pub start: usize,
    pub end: usize,
    /// Those of an earlier `meaning` edit, to keep.
    #[serde(default)]
    pub meanings: Vec<Pin>,
}

impl RefinementsRequest {
    /// A request for the options at one node.
    pub fn new(graph: QueryGraph, at: Vec<usize>) -> Self {
        Self { graph, at, path: None, word: None, filter: String::new(), lang: None }
    }
}

/// Edits that leave answers.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Refinements {
    /// False if the deadline passed before all were tried.
    pub complete: bool,
    /// Within a group, the commonest come first.
    pub options: Vec<Refinement>,
}

/// An edit on offer.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Refinement {
    /// `meaning`, `focus`, `column`, `sort`, `count`, `remove`, `negate`, `follow`, `class`, `rank`, `range` or `value`.
    pub group: &'static str,
    /// What to call it within its group.
    pub label: String,
    /// The things that the query then lists, counts or has a figure for.
    pub count: Count,
    /// What to send to apply it.
    pub edit: Edit,
}
