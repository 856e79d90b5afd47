//! What a search for connections returns.

use super::{ConnectionMethod, ConnectionPlan};
use serde::Serialize;
use utoipa::ToSchema;

/// The connections between some keywords.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct ConnectionsReply {
    /// The query as it was given.
    pub query: String,
    /// The method that found them.
    pub method: ConnectionMethod,
    /// False if the search reached a limit, so that better or further connections may exist.
    pub complete: bool,
    /// The time taken, in milliseconds.
    pub took_ms: f64,
    /// How the words were grouped.
    pub keywords: Vec<ConnectionKeyword>,
    /// The words that match no entity, and were left out.
    pub unmatched: Vec<String>,
    /// Best first, each once.
    pub connections: Vec<Connection>,
    /// The patterns that the connections follow, in the order of their best.
    pub shapes: Vec<ConnectionShape>,
    /// What the method did.
    pub work: ConnectionWork,
}

/// A word, or some words that form one name.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct ConnectionKeyword {
    /// As it was typed.
    pub text: String,
    /// The number of entities that it matches.
    pub matches: usize,
}

/// A tree of facts that ties the keywords together.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Connection {
    /// Its place, from 1.
    pub rank: usize,
    /// Higher is better. Scores of different methods cannot be compared.
    pub score: f64,
    /// Its place among the reply's shapes, from 0.
    pub shape: usize,
    /// Depth first, from the entity of the first keyword.
    pub nodes: Vec<ConnectionNode>,
    /// For each node after the first, a triple between it and an earlier one.
    pub edges: Vec<ConnectionEdge>,
    /// The other triples between the same pairs of nodes, such as inverses.
    pub also: Vec<ConnectionEdge>,
}

/// An entity in a connection.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct ConnectionNode {
    /// A full IRI, or `_:name`.
    pub id: String,
    /// Its name.
    pub label: String,
    /// The name of its most specific class, if it has one.
    pub class: Option<String>,
    /// The keywords that it matches.
    pub keywords: Vec<String>,
}

/// A triple in a connection.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct ConnectionEdge {
    /// The id of its subject.
    pub source: String,
    /// The IRI of its property.
    pub predicate: String,
    /// The property's name.
    pub label: String,
    /// The id of its object.
    pub target: String,
}

/// What some connections have in common: their classes, their properties, and where the keywords match.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct ConnectionShape {
    /// The pattern as a sentence.
    pub description: String,
    /// A query for everything that follows the pattern.
    pub sparql: String,
    /// The ranks of the connections that have this shape.
    pub ranks: Vec<usize>,
}

/// The work of the search itself, without matching the words or labelling the results.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct ConnectionWork {
    /// The plan that ran: for networks, the one that Hybrid chose.
    pub plan: ConnectionPlan,
    /// Counted against [`ConnectionLimits::steps`](crate::ConnectionLimits).
    pub steps: usize,
    /// Its time, in milliseconds.
    pub search_ms: f64,
}
