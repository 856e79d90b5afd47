//! A query as a value.

mod drawing;

pub use drawing::{QueryEdge, QueryGraph, QueryNode};
