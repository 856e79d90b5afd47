//! Keyword search over RDF.

mod config;
mod engine;
mod error;
mod graph;
mod ingest;
mod limits;
mod query;
mod suggest;
mod summary;

pub use config::{Config, Properties};
pub use engine::{Answers, CostPart, Count, SearchReply, SearchRequest, Suggestion, WordMatch};
pub use error::Error;
pub use ingest::InputSettings;
pub use limits::Limits;
pub use query::{QueryEdge, QueryGraph, QueryNode};
pub use suggest::Scoring;
pub use summary::{AttributeReport, ClassReport, RelationReport, SummaryReport};
