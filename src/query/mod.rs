//! A query as a value: a tree of constraints, with its SPARQL, its sentence, its drawing and its answers.
//!
//! [`Evaluator`] and the SPARQL writer give each constraint the same meaning. The property tests of
//! `suggest` hold them to that on a plain Oxigraph store.

mod aggregate;
mod answers;
mod atlas;
mod distance;
mod drawing;
mod estimate;
mod evaluate;
mod gaps;
mod headings;
mod identity;
mod joins;
mod kin;
mod layout;
mod listed;
mod measure;
mod membership;
mod node;
mod notes;
mod nouns;
mod pattern;
mod phrased;
mod plan;
mod reshape;
mod rows;
mod sentence;
mod shown;
mod solutions;
mod sparql;
mod tabulate;
mod tree;
mod values;

pub(crate) use crate::language::Comparison;
pub(crate) use aggregate::Aggregate;
pub(crate) use distance::Gauge;
pub use drawing::{QueryEdge, QueryGraph, QueryNode};
pub(crate) use evaluate::Evaluator;
pub(crate) use layout::{Column, ColumnNames, Layout, LayoutNames, Operand, OperandNames};
pub(crate) use listed::Listed;
pub(crate) use measure::{Reading, Test};
pub(crate) use node::{Node, hash};
pub(crate) use nouns::Namer;
pub(crate) use pattern::{
    ClassName, Condition, Figure, Form, Hop, LocatedNames, OriginNames, PathNames, Pattern, PlanNames,
    TermNames,
};
pub(crate) use plan::{Arithmetic, DatePart, Expression, Output, Plan, Shape, Stage, leaves};
pub(crate) use rows::Cell;
#[cfg(test)]
pub(crate) use rows::Declined;
pub(crate) use sparql::{PartWriter, Written};
pub(crate) use tree::{Constraint, Edge, Located, Measure, Order, Origin, Place, Relation, Translate};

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
        let by_pattern = self.node.is_empty() || matches!(self.output.shape(), Shape::Verdict | Shape::Table);
        hash((if by_pattern { self.node.shape } else { self.node.identity() }, &self.output))
    }

    /// Equal for queries that differ only in which variable comes first.
    pub fn pattern(&self) -> u64 {
        let aggregates = self.output.plan().is_some();
        hash((if aggregates { self.node.shape } else { self.node.unrooted_shape() }, &self.output))
    }
}
