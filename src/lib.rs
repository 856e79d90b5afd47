//! Keyword search over RDF.
// TODO with Engine: `mod cli; mod server; pub use cli::run_command;` here, `mod sparql;` in engine, `keysparq::run_command()` in main.

mod backend;
mod config;
mod cost;
mod engine;
mod error;
mod graph;
mod ingest;
mod limits;
mod query;
mod suggest;
mod summary;
mod text;

pub use backend::Metered;
pub use config::{Config, Properties, ServerSettings, SparqlLimits};
pub use engine::{Answers, CostPart, Count, Engine, OpenOptions, SearchReply, SearchRequest, Suggestion, WordMatch};
pub use error::Error;
pub use ingest::InputSettings;
pub use limits::Limits;
pub use query::{QueryEdge, QueryGraph, QueryNode};
pub use suggest::Scoring;
pub use summary::{AttributeReport, ClassReport, RelationReport, SummaryReport};
