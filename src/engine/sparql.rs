//! SPARQL over an engine's data, and the data itself as triples.

use super::Engine;
use crate::error::Error;
use crate::sparql::{self, Answers, Refusal};
use oxrdf::Triple;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

impl Engine {
    /// All answers to a `SELECT` or `ASK` query, within the configured [`SparqlLimits`](crate::SparqlLimits).
    ///
    /// ```
    /// # use keysparq::{Answers, Engine, OpenOptions};
    /// let engine = Engine::open(&[], &OpenOptions::default())?;
    /// assert_eq!(engine.sparql("ASK { ?s ?p ?o }")?, Answers::Boolean(true));
    /// # Ok::<(), keysparq::Error>(())
    /// ```
    pub fn sparql(&self, query: &str) -> Result<Answers, Error> {
        self.checked(|| {
            #[cfg(feature = "endpoint")]
            if let Some(visit) = self.visit_for_answers() {
                return visit.sparql(query).map_err(Error::from);
            }
            Ok(sparql::select(&self.data.graph, query, &self.config.sparql)?)
        })
    }

    /// The result of any query as a document, and its media type: the first of `accept` that suits it.
    pub(crate) fn sparql_document(
        &self,
        query: &str,
        accept: &[String],
        cancel: &Arc<AtomicBool>,
    ) -> Result<(&'static str, Vec<u8>), Refusal> {
        self.sparql_part(query, accept, sparql::WHOLE, cancel)
    }

    /// The same with only some of its rows or triples. Those after them are not worked out.
    pub(crate) fn sparql_part(
        &self,
        query: &str,
        accept: &[String],
        part: Range<usize>,
        cancel: &Arc<AtomicBool>,
    ) -> Result<(&'static str, Vec<u8>), Refusal> {
        // The endpoint knows nothing of hidden properties.
        let hides =
            !self.config.properties.hidden.is_empty() || !self.data.graph.provenance.withheld.is_empty();
        let forwards = self.config.endpoint.forward_sparql && !hides;
        #[cfg(feature = "endpoint")]
        if let Some(visit) = self.visit_for_answers().filter(|_| forwards) {
            return sparql::write(visit.sparql(query)?, accept, part, &self.config.sparql);
        }
        if self.address.is_some() {
            return Err(Refusal::Invalid(
                "the data is at a SPARQL endpoint: ask it there, or set endpoint.forward_sparql and hide no \
                 properties"
                    .into(),
            ));
        }
        sparql::respond(&self.data.graph, query, accept, part, &self.config.sparql, cancel)
    }

    /// The number of distinct triples.
    pub fn triple_count(&self) -> usize {
        self.data.graph.len()
    }

    /// Every triple once, as it was loaded and repaired, sorted by subject. Relations that stay at an
    /// [endpoint](Self::endpoint) are not among them.
    pub fn triples(&self) -> impl Iterator<Item = Triple> {
        sparql::all_triples(&self.data.graph)
    }
}
