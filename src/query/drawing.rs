//! A query as nodes and edges, for drawing it.

use super::{Constraint, Namer, Node, sentence};
use crate::graph::Path;
use serde::Serialize;
use utoipa::ToSchema;

/// A query as data.
#[derive(Clone, Debug, Default, Serialize, ToSchema)]
#[non_exhaustive]
pub struct QueryGraph {
    /// One for each variable or constant, focus first.
    pub nodes: Vec<QueryNode>,
    /// One for each triple pattern between them.
    pub edges: Vec<QueryEdge>,
}

/// A variable or constant of a query.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct QueryNode {
    /// Its variable name.
    pub id: String,
    /// What it stands for.
    pub label: String,
}

/// A triple pattern of a query.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct QueryEdge {
    /// The id of its subject.
    pub source: String,
    /// The IRI of its property.
    pub predicate: String,
    /// The property's name.
    pub label: String,
    /// The id of its object.
    pub target: String,
    /// The query asks that there be no such edge.
    pub negated: bool,
}

impl QueryGraph {
    pub(super) fn add_node(&mut self, namer: Namer, id: &str, node: &Node, path: Option<&Path>) {
        let filter = |constraint: &Constraint| match constraint {
            Constraint::Text(wording, _) => Some(format!("contains {}", sentence::quoted(wording))),
            Constraint::Compare(scale, test) => Some(sentence::comparison(test, scale.unit)),
            _ => None,
        };
        let filters: Vec<_> = node.constraints.iter().filter_map(filter).collect();
        let label = match node.constants().and_then(|_| namer.name(node)) {
            Some((_, name)) => name,
            None if filters.is_empty() => namer.noun(node, path),
            None => filters.join(", "),
        };
        self.nodes.push(QueryNode { id: id.to_owned(), label });
    }

    pub(super) fn add_edge(&mut self, namer: Namer, from: &str, path: &Path, to: &str) {
        let step = path.steps[0];
        let (source, target) = if step.inverse { (to, from) } else { (from, to) };
        self.edges.push(QueryEdge {
            source: source.to_owned(),
            predicate: namer.graph.terms.text(step.predicate).to_owned(),
            label: namer.summary.property(step.predicate).label.clone(),
            target: target.to_owned(),
            negated: false,
        });
    }
}
