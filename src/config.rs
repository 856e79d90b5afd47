//! What a portal may set in a TOML file. Everything has a default; `docs/configuration.md` is the reference.

mod datasets;
mod page;
mod server;

pub(crate) use datasets::NamedData;
pub(crate) use page::{PageSettings, Tab};
pub use server::ServerSettings;

use crate::connections::ConnectionLimits;
use crate::endpoint::EndpointSettings;
use crate::entities::AuthoritySettings;
use crate::error::Error;
use crate::ingest::InputSettings;
use crate::language::LanguageFiles;
use crate::limits::Limits;
use crate::sparql::SparqlLimits;
use crate::summary::Properties;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Settings for one data set. The default suits any graph.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Config {
    /// Properties with a special meaning in this data.
    pub properties: Properties,
    /// A file with a semantic model, which is laid over the inferred one.
    pub model: Option<PathBuf>,
    /// Groups of words or phrases that mean the same.
    pub synonyms: Vec<Vec<String>>,
    pub(crate) languages: BTreeMap<String, LanguageFiles>,
    /// Overrides for the weights of the default cost model, by name.
    pub weights: BTreeMap<String, f32>,
    /// A file with a learned ranker, as `ontologies/ranking/train.py` writes it, in place of the built-in one.
    pub ranker: Option<PathBuf>,
    /// A file of what this portal's visitors prefer, as `keysparq fit --data` writes it.
    pub adjustment: Option<PathBuf>,
    /// How authority flows between entities.
    pub authority: AuthoritySettings,
    /// Caps on one search.
    pub limits: Limits,
    /// Caps on one search for connections.
    pub connections: ConnectionLimits,
    /// Caps on one SPARQL query.
    pub sparql: SparqlLimits,
    /// How `keysparq serve` treats its clients.
    pub server: ServerSettings,
    pub(crate) page: PageSettings,
    pub(crate) datasets: BTreeMap<String, datasets::DatasetSettings>,
    /// Limits on the data that is read, and local JSON-LD contexts.
    pub input: InputSettings,
    /// How to treat the SPARQL endpoint behind an index.
    pub endpoint: EndpointSettings,
}

impl Config {
    /// Reads a TOML file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let fault = |cause: &dyn std::fmt::Display| Error::Config(format!("{}: {cause}", path.display()));
        let text = std::fs::read_to_string(path).map_err(|error| fault(&error))?;
        let mut config: Self = toml::from_str(&text).map_err(|error| fault(&error))?;
        let files = [
            &mut config.endpoint.ca_file,
            &mut config.ranker,
            &mut config.adjustment,
            &mut config.model,
            &mut config.server.picks,
            &mut config.server.log,
            &mut config.page.logo,
        ]
        .into_iter()
        .chain(
            config.languages.values_mut().flat_map(|own| [&mut own.lexicon, &mut own.phrases, &mut own.page]),
        )
        .flatten();
        let folder = path.with_file_name("");
        files.chain(config.input.contexts.values_mut()).for_each(|file| *file = folder.join(&file));
        config.datasets.values_mut().for_each(|own| own.resolve(&folder));
        Ok(config)
    }
}
