//! A query as a value: a tree of constraints, with its SPARQL, its sentence, its drawing and its answers.
//!
//! [`Evaluator`] and the SPARQL writer give each constraint the same meaning. The property tests of
//! `suggest` hold them to that on a plain Oxigraph store.

mod answers;
mod clauses;
mod drawing;
mod evaluate;
mod identity;
mod layout;
mod measure;
mod node;
mod nouns;
mod pattern;
mod sentence;
mod sparql;
mod statements;
mod syntax;

pub(crate) use answers::Cell;
pub use drawing::{QueryEdge, QueryGraph, QueryNode};
pub(crate) use evaluate::Evaluator;
pub(crate) use measure::{Comparison, Measure, Reading, Test};
pub(crate) use node::{Constraint, Edge, Node, hash};
pub(crate) use nouns::Namer;
pub(crate) use pattern::{Aggregate, Condition, Figure, Form, Hop, Limit, Order, Pattern, Way};
pub(crate) use sentence::comparison;

use std::rc::Rc;

#[derive(Clone)]
pub(crate) struct Query {
    pub node: Rc<Node>,
    pub output: Output,
}

#[derive(Clone, Hash)]
pub(crate) enum Output {
    /// The node's members, with the other nodes beside them.
    Select,
    /// Whether it has members.
    Ask,
    /// One figure for all members together.
    Total(Measure),
    /// A figure for each member.
    Table(Measure),
}

impl Query {
    /// Equal for queries with the same answers. An empty set says nothing of what was counted, and a verdict
    /// nothing of what was asked, so those go by their patterns.
    pub fn answers(&self) -> u64 {
        let by_pattern = self.node.is_empty() || matches!(self.output, Output::Ask);
        hash((if by_pattern { self.node.shape } else { self.node.identity() }, &self.output))
    }

    /// Equal for queries that differ only in which variable comes first.
    pub fn pattern(&self) -> u64 {
        let aggregates = matches!(self.output, Output::Total(_) | Output::Table(_));
        hash((if aggregates { self.node.shape } else { self.node.unrooted_shape() }, &self.output))
    }
}
