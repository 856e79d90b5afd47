//! Saves an engine to a folder, and maps it back; `docs/index-format.md` is the reference.
//!
//! The graph is the record. The summary and keyword index are saved beside it as a cache, and are
//! derived again if other code or other settings made them.

mod folder;

use super::Engine;
use super::remote::Address;
use crate::connections::DataGraph;
use crate::entities::Authority;
use crate::graph::{BadSection, Builder, Graph, SectionWriter, Sections};
use crate::summary::Summary;
use crate::text::KeywordIndex;
use crate::{AuthoritySettings, Config, Error, Properties, ingest};
use folder::Fault;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// What an index needs, beside its graph, to derive the rest.
#[derive(Serialize, Deserialize)]
struct About {
    derivation: String,
    properties: Properties,
    prefixes: BTreeMap<String, String>,
    #[serde(default)]
    authority: AuthoritySettings,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    endpoint: Option<Address>,
}

fn derivation() -> String {
    format!("{} {}", env!("KEYSPARQ_DERIVATION"), tantivy::version_string())
}

impl Fault {
    fn at(self, folder: &Path) -> Error {
        Error::Data(format!("{}: {self}", folder.display()))
    }
}

impl Engine {
    /// Saves an index that [`Engine::open`] maps at once, and gives its size in bytes.
    ///
    /// # Errors
    /// [`Error::Data`] if `folder` holds something other than an index, or cannot be written. An index
    /// that was there stays whole.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<u64, Error> {
        let (properties, prefixes) = (self.config.properties.clone(), self.summary.schema.prefixes.clone());
        let endpoint = self.endpoint.as_ref().map(|endpoint| endpoint.address.clone());
        let authority = self.config.authority.clone();
        let written = folder::write(folder.as_ref(), |out| {
            let mut out = SectionWriter::new(out);
            out.json(
                "about",
                &About { derivation: derivation(), properties, prefixes, authority, endpoint },
            )?;
            self.graph.save(&mut out)?;
            self.summary.save(&mut out)?;
            self.index.save(&mut out)?;
            self.data_graph.get().map_or(Ok(()), |data| data.save(&mut out))?;
            self.authority.save(&mut out)?;
            out.finish()
        });
        written.map_err(|fault| fault.at(folder.as_ref()))
    }

    /// Tells, before a long load, whether [`Self::save`] would refuse this folder.
    pub(crate) fn check_save(folder: &Path) -> Result<(), Error> {
        folder::check_target(folder).map_err(|fault| fault.at(folder))
    }

    /// The engine of the saved index that `paths` name, if they name one.
    pub(super) fn open_saved(paths: &[PathBuf], config: &Config) -> Result<Option<Self>, Error> {
        let Some(path) = paths.iter().find(|path| folder::is_index(path)) else { return Ok(None) };
        if paths.len() > 1 {
            let cause = "a saved index is opened alone; to merge data, index it together";
            return Err(Error::Data(format!("{}: {cause}", path.display())));
        }
        let damaged = |section: BadSection| Fault::Damaged(section.to_string()).at(path);
        let saved = Sections::new(folder::read(path).map_err(|fault| fault.at(path))?).map_err(damaged)?;
        let about: About = saved.json("about").map_err(damaged)?;
        let mut graph = Graph::restore(&saved).map_err(damaged)?;

        let mut config = config.clone();
        if config.properties == Properties::default() {
            config.properties = about.properties.clone();
        }
        if config.authority == AuthoritySettings::default() {
            config.authority = about.authority;
        }
        if about.endpoint.is_some() && about.properties != config.properties {
            let cause = "the index was built from an endpoint with other [properties]; build it again";
            return Err(Error::Data(format!("{}: {cause}", path.display())));
        }
        let stale = if about.derivation != derivation() {
            "by another version of keysparq"
        } else if about.properties != config.properties {
            "with other [properties]"
        } else {
            graph.restore_shortcuts(&saved).map_err(damaged)?;
            let (summary, index) = rayon::join(|| Summary::restore(&saved), || KeywordIndex::restore(&saved));
            let (summary, index) = (summary.map_err(damaged)?, index.map_err(damaged)?);
            let mut authority = Authority::restore(&saved, &graph).map_err(damaged)?;
            if authority.settings() != &config.authority {
                authority = Authority::derive(&graph, &summary, &config.authority, Some(&authority))?;
            }
            let data_graph = DataGraph::restore(&saved).map_err(damaged)?.map(Into::into).unwrap_or_default();
            let engine =
                Self { data_graph, ..Self::new(graph, summary, index, authority, &config, Vec::new())? };
            return engine.attached(about.endpoint).map(Some);
        };
        let remedy = "so it opens slowly until `keysparq index` builds it again";
        let warnings = vec![format!("{}: the index was built {stale}, {remedy}", path.display())];
        let report = ingest::Report { prefixes: about.prefixes, warnings };
        Self::derive(without(graph, &config.properties.hidden), report, &config)?
            .attached(about.endpoint)
            .map(Some)
    }
}

/// A graph without the triples of some properties.
fn without(graph: Graph, hidden: &[String]) -> Graph {
    if hidden.iter().all(|iri| graph.predicate(iri).is_none()) {
        return graph;
    }
    let builder = Builder::new(hidden.iter().cloned());
    super::sparql::triples(&graph).for_each(|triple| builder.add(&[triple]));
    builder.finish()
}
