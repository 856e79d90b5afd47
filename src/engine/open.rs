//! Builds an engine from files, from a store, or from the demo.

use super::Engine;
use crate::entities::Authority;
use crate::graph::{Builder, Graph};
use crate::summary::Summary;
use crate::text::KeywordIndex;
use crate::{Config, Error, ingest};
use oxigraph::store::Store;
use std::path::PathBuf;
use std::sync::Arc;

const DEMO: [(&str, &[u8]); 2] = [
    ("ontology.ttl", include_bytes!("../../datasets/institute/ontology.ttl")),
    ("data.ttl", include_bytes!("../../datasets/institute/data.ttl")),
];

/// How to read data.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct OpenOptions {
    /// What relative IRIs resolve against.
    pub base_iri: Option<String>,
    /// Refuse faulty data, where the default is to repair or skip it and warn.
    pub strict: bool,
    /// Settings for this data.
    pub config: Config,
    /// Is told the bytes read so far, and their total.
    pub progress: Option<Arc<dyn Fn(u64, u64) + Send + Sync>>,
}

impl OpenOptions {
    /// Passes the triples of some paths, or of the demo if there are none, to `sink`.
    pub(crate) fn read(
        &self,
        paths: &[PathBuf],
        sink: &(dyn Fn(&[oxrdf::Triple]) + Sync),
    ) -> Result<ingest::Report, Error> {
        let Self { base_iri, strict, config, progress } = self.clone();
        let options = ingest::Options { base_iri, strict, input: config.input, progress };
        if !paths.is_empty() {
            return ingest::read(paths, &options, sink);
        }
        let mut report = ingest::read_bytes(DEMO[0].0, DEMO[0].1, &options, sink)?;
        report.prefixes.extend(ingest::read_bytes(DEMO[1].0, DEMO[1].1, &options, sink)?.prefixes);
        Ok(report)
    }
}

impl Engine {
    /// Loads files and folders as one graph, or maps a saved index. With no paths, loads the built-in demo.
    ///
    /// # Errors
    /// [`Error::Data`] names the file, the place and the cause if the data cannot be read.
    pub fn open(paths: &[PathBuf], options: &OpenOptions) -> Result<Self, Error> {
        if let Some(engine) = Self::open_saved(paths, &options.config)? {
            return Ok(engine);
        }
        let builder = Builder::new(options.config.properties.hidden.clone());
        let report = options.read(paths, &|batch| builder.add(batch))?;
        Self::derive(builder.finish(), report, &options.config)
    }

    /// Takes a copy of all graphs in an Oxigraph store, as one. Later changes to the store are not seen.
    ///
    /// # Errors
    /// [`Error::Data`] if the store cannot be read.
    pub fn from_store(store: &Store, config: &Config) -> Result<Self, Error> {
        let builder = Builder::new(config.properties.hidden.clone());
        for quad in store {
            builder.add(&[quad.map_err(|error| Error::Data(error.to_string()))?.into()]);
        }
        Self::derive(builder.finish(), ingest::Report::default(), config)
    }

    pub(super) fn derive(
        mut graph: Graph,
        mut report: ingest::Report,
        config: &Config,
    ) -> Result<Self, Error> {
        let summary = Summary::new(&mut graph, &config.properties, report.prefixes, &mut report.warnings)?;
        let (index, authority) = rayon::join(
            || KeywordIndex::build(&graph, &summary),
            || Authority::derive(&graph, &summary, &config.authority, None),
        );
        Self::new(graph, summary, index?, authority?, config, report.warnings)
    }
}
