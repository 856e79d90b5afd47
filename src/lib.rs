//! Keyword search over RDF.

mod backend;
mod cli;
mod config;
mod connections;
mod cost;
mod engine;
mod error;
#[cfg(fuzzing)]
pub mod fuzzing;
mod eval;
mod graph;
mod ingest;
mod limits;
mod query;
mod refine;
mod server;
mod suggest;
mod summary;
mod text;

pub use backend::Metered;
pub use cli::run_command;
pub use config::{Config, Properties, ServerSettings, SparqlLimits};
pub use engine::{Answers, CostPart, Count, Engine, OpenOptions, SearchReply, SearchRequest, Suggestion, WordMatch};
pub use engine::{Card, Completion, Fact, Named, RefineRequest, Refined, Refinement, Refinements, RefinementsRequest};
pub use connections::{ConnectionLimits, ConnectionMethod, ConnectionPlan, CoverReport};
pub use engine::connections::{
    Connection, ConnectionEdge, ConnectionKeyword, ConnectionNode, ConnectionShape, ConnectionWork,
    ConnectionsReply, ConnectionsRequest,
};
pub use error::Error;
pub use ingest::InputSettings;
pub use limits::Limits;
pub use query::{QueryEdge, QueryGraph, QueryNode};
pub use refine::Edit;
pub use suggest::Scoring;
pub use summary::{AttributeReport, ClassReport, RelationReport, SummaryReport};
