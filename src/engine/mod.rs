//! The library's front door: open data, then search it.

mod card;
mod complete;
pub(crate) mod connections;
mod entities;
mod examples;
mod meanings;
mod open;
mod reconcile;
mod refine;
mod refinements;
mod remote;
mod reply;
mod request;
mod saved;
mod search;
mod sparql;

pub use card::{Card, Fact, Named};
pub use complete::Completion;
pub use entities::{EntitiesReply, EntitiesRequest, EntityLink, EntityName, EntityReason, RankedEntity};
pub use open::OpenOptions;
pub(crate) use reconcile::{Candidate, Sought};
pub use refine::{RefineRequest, Refined};
pub use refinements::{Refinement, Refinements, RefinementsRequest};
pub use remote::EndpointSource;
pub use reply::{Answers, CostPart, Count, SearchReply, Suggestion, WordMatch};
pub use request::SearchRequest;

use crate::cost::Weights;
use crate::entities::Authority;
use crate::graph::Graph;
use crate::summary::Summary;
use crate::text::{KeywordIndex, Thesaurus};
use crate::{Config, Error, SummaryReport};
use std::sync::{Arc, OnceLock};

/// A graph that is ready to be searched. It is immutable, and can be shared between threads.
pub struct Engine {
    pub(crate) graph: Arc<Graph>,
    pub(crate) summary: Arc<Summary>,
    pub(crate) index: Arc<KeywordIndex>,
    authority: Arc<Authority>,
    pub(crate) config: Config,
    pub(crate) weights: Weights,
    pub(crate) synonyms: Arc<Thesaurus>,
    endpoint: Option<remote::Endpoint>,
    pub(crate) data_graph: OnceLock<crate::connections::DataGraph>,
    warnings: Vec<String>,
    report: OnceLock<SummaryReport>,
}

impl Engine {
    fn new(
        graph: Graph,
        mut summary: Summary,
        index: KeywordIndex,
        authority: Authority,
        config: &Config,
        mut warnings: Vec<String>,
    ) -> Result<Self, Error> {
        config.connections.check()?;
        summary.authority = authority.global.clone();
        let unused = config.authority.rates.keys().filter(|iri| graph.predicate(iri).is_none());
        warnings.extend(unused.map(|iri| format!("authority.rates: no triple has the property {iri}")));
        let (weights, synonyms) = (Weights::new(&config.weights)?, Thesaurus::new(&config.synonyms));
        Ok(Self {
            graph: Arc::new(graph),
            summary: Arc::new(summary),
            index: Arc::new(index),
            authority: Arc::new(authority),
            endpoint: None,
            config: config.clone(),
            weights,
            synonyms: Arc::new(synonyms),
            warnings,
            data_graph: OnceLock::new(),
            report: OnceLock::new(),
        })
    }

    /// What was repaired or skipped in the data.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The classes of the graph and the properties between them. The first call reads every triple.
    pub fn summary(&self) -> SummaryReport {
        self.report.get_or_init(|| self.summary.report(&self.graph)).clone()
    }
}
