//! A query as a value: a tree of constraints, with its SPARQL, its sentence, its drawing and its answers.
//!
//! [`Evaluator`] and the SPARQL writer give each constraint the same meaning. The property tests of
//! `suggest` hold them to that on a plain Oxigraph store.

mod answers;
mod clauses;
mod drawing;
mod estimate;
mod evaluate;
mod gaps;
mod headings;
mod identity;
mod joins;
mod listed;
mod measure;
mod membership;
mod node;
mod notes;
mod nouns;
mod pattern;
mod phrased;
mod reshape;
mod sentence;
mod shown;
mod solutions;
mod sparql;
mod statements;
mod table;
mod tabulate;
mod tree;

pub(crate) use answers::Cell;
pub use drawing::{QueryEdge, QueryGraph, QueryNode};
pub(crate) use evaluate::Evaluator;
pub(crate) use listed::Listed;
pub(crate) use measure::{Comparison, Reading, Test};
pub(crate) use node::{Node, hash};
pub(crate) use nouns::Namer;
pub(crate) use pattern::{ClassName, Condition, Figure, Form, Hop, PathNames, Pattern, TermNames};
pub(crate) use sparql::{PartWriter, Written};
pub(crate) use table::{
    Aggregate, Arithmetic, Column, ColumnNames, DatePart, Layout, LayoutNames, Operand, OperandNames,
};
pub(crate) use tree::{Constraint, Edge, Measure, Order, Output, Place, Translate};

use std::rc::Rc;

#[derive(Clone)]
pub(crate) struct Query {
    pub node: Rc<Node>,
    pub output: Output,
}

impl Query {
    /// Equal for queries with the same answers. An empty set says nothing of what was counted, and a verdict
    /// nothing of what was asked, so those go by their patterns.
    pub fn answers(&self) -> u64 {
        let by_pattern = self.node.is_empty() || matches!(self.output, Output::Ask | Output::Layout(_));
        hash((if by_pattern { self.node.shape } else { self.node.identity() }, &self.output))
    }

    /// Equal for queries that differ only in which variable comes first.
    pub fn pattern(&self) -> u64 {
        let aggregates = matches!(self.output, Output::Total(_) | Output::Table(_) | Output::Layout(_));
        hash((if aggregates { self.node.shape } else { self.node.unrooted_shape() }, &self.output))
    }
}
