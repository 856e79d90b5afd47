//! What to index of an endpoint.

use super::EndpointSettings;
use super::client::{Client, Journal, Session};
use crate::error::Error;
use std::path::PathBuf;
use std::sync::Arc;

/// A SPARQL endpoint, and what to index of it.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct EndpointSource {
    /// Its address.
    pub url: String,
    /// The IRIs of the named graphs to merge. With none, the default graph is read.
    pub graphs: Vec<String>,
    /// The language tags whose text is indexed, beside text without one. With none, all are.
    pub languages: Vec<String>,
    /// The IRIs of the properties whose values are indexed, beside names. With none, all are.
    pub properties: Vec<String>,
    /// Read the relations too, so that the endpoint is not needed again.
    pub copy: bool,
    /// With `copy`, the endpoint still answers [`Engine::refine`](crate::Engine::refine) and
    /// [`Engine::sparql`](crate::Engine::sparql).
    pub live: bool,
    /// A folder in which to keep what was read, so that a run that fails goes on from there.
    pub journal: Option<PathBuf>,
    /// Is told the triples accounted for so far, and their total.
    pub progress: Option<Arc<dyn Fn(u64, u64) + Send + Sync>>,
}

impl EndpointSource {
    /// All of the default graph at an address.
    pub fn new(url: impl Into<String>) -> Self {
        Self { url: url.into(), ..Self::default() }
    }

    /// Removes what is kept in the journal, once the index is saved.
    pub fn clear_journal(&self) {
        self.journal.iter().flat_map(|folder| Journal::open(folder)).for_each(Journal::remove);
    }

    /// A warning for each named graph that has no triples, or an error if none has any.
    pub(super) fn empty_graphs(&self, settings: &EndpointSettings) -> Result<Vec<String>, Error> {
        let is_empty = |graphs: &[String]| -> Result<bool, Error> {
            Ok(Session::new(&Client::new(&self.url, graphs, settings)?, None).is_empty()?)
        };
        if self.graphs.is_empty() && is_empty(&[])? {
            return Err(Error::Endpoint(
                "has no triples in its default graph: name the graphs to read".into(),
            ));
        }
        let mut empty = Vec::new();
        for graph in &self.graphs {
            empty.extend(is_empty(std::slice::from_ref(graph))?.then(|| format!("<{graph}>")));
        }
        if !empty.is_empty() && empty.len() == self.graphs.len() {
            return Err(Error::Endpoint(format!("has no triples in {}", empty.join(" or "))));
        }
        Ok(empty.iter().map(|graph| format!("the endpoint has no triples in {graph}")).collect())
    }
}
