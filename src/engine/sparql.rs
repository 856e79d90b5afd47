//! SPARQL over an engine's data, and the data itself as triples.

use super::{Answers, Engine};
use crate::Error;
use crate::backend::{self, Answer, Refusal};
use crate::graph::{Graph, TermId};
use crate::ingest::endpoint::Table;
use oxrdf::Triple;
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
        if let Some(visit) = self.visit() {
            backend::check_forwardable(query, &self.config.sparql)
                .map_err(|e| Error::Request(e.to_string()))?;
            let Table { variables, rows, verdict, .. } = visit.sparql(query)?;
            return Ok(verdict.map_or(Answers::Rows { variables, rows }, Answers::Boolean));
        }
        match backend::select(&self.graph, query, &self.config.sparql) {
            Ok(Answer::Boolean(verdict)) => Ok(Answers::Boolean(verdict)),
            Ok(Answer::Table { variables, rows }) => Ok(Answers::Rows {
                variables: variables.into_iter().map(|v| v.into_string()).collect(),
                rows,
            }),
            Err(refusal) => Err(Error::Request(refusal.to_string())),
        }
    }

    /// The result of any query as a document, and its media type: the first of `accept` that suits it.
    pub(crate) fn sparql_document(
        &self,
        query: &str,
        accept: &[String],
        cancel: &Arc<AtomicBool>,
    ) -> Result<(&'static str, Vec<u8>), Refusal> {
        if let Some(visit) = self.visit() {
            // The endpoint knows nothing of hidden properties.
            if !self.config.endpoint.forward_sparql || !self.config.properties.hidden.is_empty() {
                return Err(Refusal::Invalid(
                    "the data is at a SPARQL endpoint: ask it there, or set endpoint.forward_sparql and hide no \
                     properties"
                        .into(),
                ));
            }
            let ask = || visit.sparql(query).map_err(Refusal::Endpoint);
            return backend::forward(query, accept, &self.config.sparql, ask);
        }
        backend::respond(&self.graph, query, accept, &self.config.sparql, cancel)
    }

    /// The number of distinct triples.
    pub fn triple_count(&self) -> usize {
        self.graph.len()
    }

    /// Every triple once, as it was loaded and repaired, sorted by subject. Relations that stay at an
    /// [endpoint](Self::endpoint) are not among them.
    pub fn triples(&self) -> impl Iterator<Item = Triple> {
        triples(&self.graph)
    }
}

pub(super) fn triples(graph: &Graph) -> impl Iterator<Item = Triple> {
    let subjects = (0..graph.terms.first_literal().0).map(TermId);
    subjects.flat_map(|subject| backend::triples(graph, [Some(subject), None, None])).filter_map(|ids| {
        let [subject, predicate, object] = ids.map(|id| graph.terms.term(id));
        Triple::from_terms(subject, predicate, object).ok()
    })
}
