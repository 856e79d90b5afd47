//! The summary graph.

mod report;

pub use report::{AttributeReport, ClassReport, RelationReport, SummaryReport};
