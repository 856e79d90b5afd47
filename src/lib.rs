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
// What only the command, the server or the client calls is left to the linker.
#![cfg_attr(not(all(feature = "server", feature = "endpoint", feature = "databases")), allow(unused))]

mod authoring;
#[cfg(feature = "cli")]
mod cli;
mod config;
mod connections;
mod cost;
mod dataset;
mod deadline;
#[cfg_attr(not(feature = "endpoint"), path = "endpoint/settings.rs")]
mod endpoint;
mod engine;
mod entities;
mod error;
mod eval;
mod failures;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
mod geometry;
mod graph;
mod ingest;
mod keywords;
mod language;
mod limits;
mod lookup;
mod memory;
mod model;
mod notation;
mod query;
mod ranking;
mod rebuild;
mod refine;
mod saved;
#[cfg(feature = "server")]
mod server;
mod sparql;
mod suggest;
mod summary;
#[cfg(feature = "server")]
mod workbench;

#[cfg(feature = "cli")]
pub use cli::run_command;
pub use config::{Config, ServerSettings};
pub use connections::{
    Connection, ConnectionEdge, ConnectionKeyword, ConnectionLimits, ConnectionMethod, ConnectionNode,
    ConnectionPlan, ConnectionShape, ConnectionWork, ConnectionsReply, ConnectionsRequest, CoverReport,
};
pub use endpoint::EndpointSettings;
#[cfg(feature = "endpoint")]
pub use endpoint::EndpointSource;
pub use engine::{Engine, OpenOptions};
pub use entities::{
    AuthoritySettings, Combine, EntitiesReply, EntitiesRequest, EntityLink, EntityMethod, EntityName,
    EntityReason, RankedEntity, TransferRates,
};
pub use error::Error;
pub use ingest::InputSettings;
pub use limits::Limits;
pub use lookup::{Card, Completion, Fact, Named};
pub use memory::Metered;
pub use query::{QueryEdge, QueryGraph, QueryNode};
pub use refine::{Edit, RefineRequest, Refined, Refinement, Refinements, RefinementsRequest, RowOrder};
pub use sparql::{Answers, SparqlLimits};
pub use suggest::{
    Choice, CostPart, Count, Question, Scoring, SearchReply, SearchRequest, Suggestion, WordMatch,
};
pub use summary::{AttributeReport, ClassReport, Properties, RelationReport, ShortcutReport, SummaryReport};
