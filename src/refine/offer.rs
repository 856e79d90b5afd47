//! The edits on offer for a query, each tried and counted.

use super::{Builder, Change, Edit, Pin, Proposer};
use crate::dataset::Dataset;
use crate::error::Error;
use crate::limits::{COUNTED_ANSWERS, check};
use crate::query::{Output, PathNames, QueryGraph};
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

impl Dataset {
    pub fn refinements(&self, request: &RefinementsRequest) -> Result<Refinements, Error> {
        let (namer, graph) = (self.namer(request.lang.as_deref()), &request.graph);
        if let Some(word) = &request.word {
            return self.meanings(word, namer);
        }
        check("the length of the filter", request.filter.chars().count(), self.limits.query_length)?;
        let evaluator = self.evaluator();
        let builder = Builder::new(&evaluator, &self.index);
        let proposer = Proposer::new(&builder, namer, graph, &request.filter);
        let proposals =
            builder.query(graph).and_then(|_| proposer.propose(&request.at, request.path.as_ref()));
        self.in_time(&evaluator)?;
        let tried = proposals?.into_iter().map(|(group, label, change)| {
            Some(Refinement {
                group,
                label: if ["value", "class"].contains(&group) {
                    label
                } else {
                    namer.phrases.say(&label, &[])
                },
                count: count_after(&builder, graph, &change)?,
                edit: Edit(change),
            })
        });
        let options = tried.take_while(|_| !evaluator.expired()).flatten().collect();
        Ok(Refinements { options, complete: !evaluator.expired() })
    }
}

/// None if the edit leaves nothing.
fn count_after(builder: &Builder, graph: &QueryGraph, change: &Change) -> Option<Count> {
    let (evaluator, mut graph) = (builder.evaluator, graph.clone());
    change.apply(&mut graph).ok()?;
    let query = builder.query(&graph).ok()?;
    let (value, exact) = match &query.output {
        Output::Table(_) => (evaluator.rows(&query, usize::MAX).rows.len(), true),
        Output::Layout(_) => {
            let found = evaluator.rows(&evaluator.untied(query).0, 0);
            (found.count, found.exact)
        }
        Output::Total(_) if evaluator.rows(&query, 0).count == 0 => return None,
        _ if query.node.listed => (query.node.size, true),
        _ => {
            let (members, all) = evaluator.first(&query.node, COUNTED_ANSWERS);
            (members.len(), all)
        }
    };
    (value > 0).then_some(Count { value, exact })
}
