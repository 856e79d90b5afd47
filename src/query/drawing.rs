//! A query as nodes and edges, for drawing it.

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
}
