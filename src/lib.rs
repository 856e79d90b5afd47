//! Keyword search over RDF: words in, ranked SPARQL queries with their answers out.
//!
//! Open data with [`Engine::open`], or copy an Oxigraph store with [`Engine::from_store`]. Then call
//! [`Engine::search`], from any number of threads.
//!
//! ```
//! use keysparq::{Engine, OpenOptions, SearchRequest};
//!
//! // With no paths, the built-in demo is opened.
//! let engine = Engine::open(&[], &OpenOptions::default())?;
//! let reply = engine.search(&SearchRequest::new("2006 cimiano aifb"))?;
//! let best = &reply.suggestions[0];
//! assert_eq!(best.focus, "publication");
//! println!("{}\n{}", best.description, best.sparql);
//! # Ok::<(), keysparq::Error>(())
//! ```

#![warn(missing_docs)]

mod backend;
mod cli;
mod config;
mod connections;
mod cost;
mod engine;
mod entities;
mod error;
mod eval;
#[cfg(fuzzing)]
pub mod fuzzing;
mod graph;
mod ingest;
mod language;
mod limits;
mod query;
mod refine;
mod server;
mod suggest;
mod summary;
mod text;

pub use backend::Metered;
pub use cli::run_command;
pub use config::{AuthoritySettings, TransferRates};
pub use config::{Config, Properties, ServerSettings, SparqlLimits};
pub use connections::{ConnectionLimits, ConnectionMethod, ConnectionPlan, CoverReport};
pub use engine::EndpointSource;
pub use engine::connections::{
    Connection, ConnectionEdge, ConnectionKeyword, ConnectionNode, ConnectionShape, ConnectionWork,
    ConnectionsReply, ConnectionsRequest,
};
pub use engine::{
    Answers, CostPart, Count, Engine, OpenOptions, SearchReply, SearchRequest, Suggestion, WordMatch,
};
pub use engine::{
    Card, Completion, Fact, Named, RefineRequest, Refined, Refinement, Refinements, RefinementsRequest,
};
pub use engine::{EntitiesReply, EntitiesRequest, EntityLink, EntityName, EntityReason, RankedEntity};
pub use entities::{Combine, EntityMethod};
pub use error::Error;
pub use ingest::InputSettings;
pub use ingest::endpoint::EndpointSettings;
pub use limits::Limits;
pub use query::{QueryEdge, QueryGraph, QueryNode};
pub use refine::Edit;
pub use suggest::Scoring;
pub use summary::{AttributeReport, ClassReport, RelationReport, ShortcutReport, SummaryReport};
