//! Builds an engine from files, a store, an endpoint, a saved index or the demo, and saves one.

use super::Engine;
use crate::config::Config;
use crate::cost::{RETIRED, Weights};
use crate::dataset::Dataset;
use crate::endpoint::Address;
use crate::entities::Authority;
use crate::error::Error;
use crate::graph::{Builder, Graph, Provenance, Repairs};
use crate::ingest;
use crate::keywords::{KeywordIndex, Thesaurus};
use crate::language::Added;
use crate::model::{Hidden, ModelSource, Modeller};
use crate::ranking::Ranker;
use crate::saved::{self, About, Damage, Derived, Opened};
use crate::summary::Summary;
use crate::summary::resolve::{resolve, spellings, unresolved};
use oxigraph::store::Store;
use std::path::{Path, PathBuf};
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
    /// Refuse faulty data, and a config that names a property which the data lacks, where the default is to repair or skip it and warn.
    pub strict: bool,
    /// Settings for this data.
    pub config: Config,
    /// Is told the bytes read so far, and their total.
    pub progress: Option<Arc<dyn Fn(u64, u64) + Send + Sync>>,
    /// Is told each phase that follows the reading, as it begins.
    pub(crate) phase: Option<Arc<dyn Fn(Phase) + Send + Sync>>,
}

/// The parts of building an index, in order.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Phase {
    Reading,
    Sorting,
    Summarising,
    Indexing,
    Saving,
}

impl OpenOptions {
    pub(crate) fn begin(&self, phase: Phase) {
        self.phase.iter().for_each(|tell| tell(phase));
    }

    /// Passes the triples of some paths, or of the demo if there are none, to `sink`.
    pub(crate) fn read(
        &self,
        paths: &[PathBuf],
        sink: &(dyn Fn(&[oxrdf::Triple]) + Sync),
    ) -> Result<ingest::Report, Error> {
        let Self { base_iri, strict, config, progress, .. } = self.clone();
        let options = ingest::Options { base_iri, strict, input: config.input, progress };
        if !paths.is_empty() {
            return ingest::read(paths, &options, sink);
        }
        let mut report = ingest::read_bytes(DEMO[0].0, DEMO[0].1, &options, sink)?;
        let later = ingest::read_bytes(DEMO[1].0, DEMO[1].1, &options, sink)?;
        report.prefixes.extend(later.prefixes);
        report.declared.extend(later.declared);
        Ok(report)
    }
}

fn read_model(config: &Config) -> Result<Option<ModelSource>, Error> {
    config.model.as_deref().map(ModelSource::read).transpose()
}

/// A warning for each name in a config that misses its property, or an error if it must be `strict`.
fn check_names(config: &Config, graph: &Graph, strict: bool) -> Result<Vec<String>, Error> {
    let is_absent = |name: &str| {
        let was_hidden = |iri| graph.provenance.withheld.contains(iri);
        resolve(name, graph).is_empty() && !spellings(name, &graph.provenance).iter().any(was_hidden)
    };
    let rates = config.authority.rates.keys().map(|name| ("authority.rates", &**name));
    let absent = config.properties.names().chain(rates).filter(|(_, name)| is_absent(name));
    let shown = config.properties.hidden.iter().filter_map(|name| Hidden::fault(name, graph));
    let mut faults = Vec::from_iter(shown.map(|fault| format!("properties.hidden: {fault}")));
    faults.extend(absent.map(|(key, name)| format!("{key}: {}", unresolved(name, graph))));
    if strict && !faults.is_empty() { Err(Error::Config(faults.join("\n"))) } else { Ok(faults) }
}

impl Engine {
    /// Loads files and folders as one graph, or maps a saved index. With no paths, loads the built-in demo.
    ///
    /// # Errors
    /// [`Error::Data`] names the file, the place and the cause if the data cannot be read.
    pub fn open(paths: &[PathBuf], options: &OpenOptions) -> Result<Self, Error> {
        let (config, model) = (&options.config, read_model(&options.config)?);
        if let Some(opened) = saved::open(paths, &config.properties, model.as_ref(), &config.authority)? {
            return Self::of_saved(opened, options)?.with_names_checked(config, options.strict);
        }
        let builder = Builder::new(Hidden::anywhere(&config.properties.hidden).0);
        let mut report = options.read(paths, &|batch| builder.add(batch))?;
        options.begin(Phase::Sorting);
        let mut graph = builder.finish();
        graph.base = options.base_iri.clone();
        Arc::make_mut(&mut graph.provenance).prefixes = std::mem::take(&mut report.declared);
        let mut graph = Hidden::of(&config.properties.hidden, &graph).remove(graph);
        let repaired = std::mem::take(&mut report.repaired);
        graph.repairs = Repairs::new(&graph, repaired.terms, repaired.namespaces);
        Self::derive(graph, report, model, options)?
            .before(None, None)?
            .with_names_checked(config, options.strict)
    }

    fn with_names_checked(mut self, config: &Config, strict: bool) -> Result<Self, Error> {
        let warnings = self.checked(|| check_names(config, &self.data.graph, strict))?;
        self.warnings.extend(warnings);
        Ok(self)
    }

    fn of_saved(opened: Opened, options: &OpenOptions) -> Result<Self, Error> {
        let Opened { about, mut graph, derived, damage, .. } = opened;
        let About { properties, model, authority, prefixes, endpoint, base, live, .. } = about;
        graph.base = base;
        let options = OpenOptions {
            config: Config { properties, authority, ..options.config.clone() },
            ..options.clone()
        };
        let engine = match derived {
            Ok(derived) => Self::new(graph, derived, model, &options.config, Vec::new()),
            Err(stale) => {
                let report =
                    ingest::Report { prefixes, warnings: vec![stale.to_string()], ..Default::default() };
                Self::derive(graph, report, model, &options)
            }
        };
        let engine = Self { damage, ..engine? };
        engine.check(Damage::in_what_was_read)?;
        engine.before(endpoint, live)
    }

    /// Saves an index again if opening it means deriving anything, and then gives its size. Also gives the warnings about the config.
    pub(crate) fn upgrade(folder: &Path, options: &OpenOptions) -> Result<(Option<u64>, Vec<String>), Error> {
        let (config, model) = (&options.config, read_model(&options.config)?);
        let opened = saved::open(&[folder.into()], &config.properties, model.as_ref(), &config.authority)?;
        let opened =
            opened.ok_or_else(|| Error::Data(format!("{}: this is not a saved index", folder.display())))?;
        saved::check(opened.damage.as_ref(), Damage::anywhere)?;
        let warnings = check_names(config, &opened.graph, options.strict)?;
        if opened.derived.is_ok() && opened.is_stamped {
            return Ok((None, warnings));
        }
        let (has_cover, engine) = (opened.has_cover, Self::of_saved(opened, options)?);
        has_cover.then(|| engine.build_cover());
        options.begin(Phase::Saving);
        Ok((Some(engine.save(folder)?), warnings))
    }

    /// Takes a copy of all graphs in an Oxigraph store, as one. Later changes to the store are not seen.
    ///
    /// # Errors
    /// [`Error::Data`] if the store cannot be read.
    pub fn from_store(store: &Store, config: &Config) -> Result<Self, Error> {
        let builder = Builder::new(Hidden::anywhere(&config.properties.hidden).0);
        for quad in store {
            builder.add(&[quad.map_err(|error| Error::Data(error.to_string()))?.into()]);
        }
        let options = OpenOptions { config: config.clone(), ..OpenOptions::default() };
        let graph = builder.finish();
        let graph = Hidden::of(&config.properties.hidden, &graph).remove(graph);
        Self::derive(graph, ingest::Report::default(), read_model(config)?, &options)?
            .before(None, None)?
            .with_names_checked(config, false)
    }

    /// Indexes a SPARQL endpoint, which then answers the searches. Credentials are read from
    /// `KEYSPARQ_ENDPOINT_TOKEN`, or `KEYSPARQ_ENDPOINT_USER` and `KEYSPARQ_ENDPOINT_PASSWORD`.
    ///
    /// # Errors
    /// [`Error::Endpoint`] if it fails, or sends anything short of what it counts.
    #[cfg(feature = "endpoint")]
    pub fn from_endpoint(source: &crate::endpoint::EndpointSource, config: &Config) -> Result<Self, Error> {
        let (mut warnings, model) = (Vec::new(), read_model(config)?);
        let modeller =
            Modeller { properties: &config.properties, source: model.as_ref(), limits: &config.sparql };
        let (graph, summary) = source.read(&config.endpoint, modeller, &mut warnings)?;
        let address = Address { url: source.url.clone(), graphs: source.graphs.clone() };
        let (remote, live) =
            ((!source.copy).then(|| address.clone()), (source.copy && source.live).then_some(address));
        Self::index(graph, summary, model, config, warnings)?
            .before(remote, live)?
            .with_names_checked(config, false)
    }

    /// Saves an index that [`Engine::open`] maps at once, and gives its size in bytes.
    ///
    /// # Errors
    /// [`Error::Data`] if `folder` holds something other than an index, or cannot be written. An index
    /// that was there stays whole.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<u64, Error> {
        // New checksums must not cover old damage.
        self.check_all()?;
        let Dataset { graph, summary, index, .. } = &self.data;
        let about = About {
            derivation: saved::derivation(),
            properties: self.config.properties.clone(),
            model: self.model.clone(),
            prefixes: summary.schema.prefixes.clone(),
            authority: self.config.authority.clone(),
            endpoint: self.address.clone(),
            base: graph.base.clone(),
            live: self.live.clone(),
            provenance: Some(Provenance::clone(&graph.provenance)),
        };
        saved::write(folder.as_ref(), &about, |out| {
            graph.save(out)?;
            summary.save(out)?;
            index.save(out)?;
            self.data_graph.get().map_or(Ok(()), |data| data.save(out))?;
            self.authority.save(out)
        })
    }

    pub(super) fn derive(
        mut graph: Graph,
        mut report: ingest::Report,
        model: Option<ModelSource>,
        options: &OpenOptions,
    ) -> Result<Self, Error> {
        let config = &options.config;
        options.begin(Phase::Summarising);
        let modeller =
            Modeller { properties: &config.properties, source: model.as_ref(), limits: &config.sparql };
        let summary = modeller.summarise(&mut graph, report.prefixes, &mut report.warnings)?;
        options.begin(Phase::Indexing);
        Self::index(graph, summary, model, config, report.warnings)
    }

    fn index(
        graph: Graph,
        summary: Summary,
        model: Option<ModelSource>,
        config: &Config,
        warnings: Vec<String>,
    ) -> Result<Self, Error> {
        let (index, authority) = rayon::join(
            || KeywordIndex::build(&graph, &summary),
            || Authority::derive(&graph, &summary, &config.authority.resolved(&graph), None),
        );
        Self::new(
            graph,
            Derived { summary, index: index?, authority: authority?, data_graph: None },
            model,
            config,
            warnings,
        )
    }

    fn new(
        graph: Graph,
        derived: Derived,
        model: Option<ModelSource>,
        config: &Config,
        mut warnings: Vec<String>,
    ) -> Result<Self, Error> {
        let Derived { mut summary, index, authority, data_graph } = derived;
        config.connections.check()?;
        summary.authority = authority.global.clone();
        let retired = RETIRED.iter().filter(|&&name| config.weights.contains_key(name));
        warnings.extend(
            retired.map(|name| format!("weights.{name} has no effect: the learned ranking does its work")),
        );
        let synonyms = Thesaurus::new(&[&config.synonyms[..], &summary.schema.synonyms].concat()).into();
        Ok(Self {
            model,
            data: Dataset {
                graph: graph.into(),
                summary: summary.into(),
                index: index.into(),
                synonyms,
                languages: Added::read(&config.languages)?.into(),
                weights: Weights::new(&config.weights)?,
                ranker: Ranker::read(config.ranker.as_deref(), config.adjustment.as_deref())?.into(),
                limits: config.limits.clone(),
                sparql: config.sparql.clone(),
            },
            config: config.clone(),
            authority,
            data_graph: data_graph.map(Into::into).unwrap_or_default(),
            address: None,
            live: None,
            damage: None,
            #[cfg(feature = "endpoint")]
            endpoint: None,
            warnings,
            report: Default::default(),
        })
    }

    /// The engine with its relations at an endpoint, or with one that gives live answers, if it has either.
    fn before(self, remote: Option<Address>, live: Option<Address>) -> Result<Self, Error> {
        let asked = if remote.is_none() { self.config.endpoint.live_address(live.as_ref())? } else { None };
        let engine = Self { address: remote.clone(), live, ..self };
        let Some(address) = remote.or(asked) else { return Ok(engine) };
        #[cfg(not(feature = "endpoint"))]
        return Err(Error::Data(format!("an index of {} needs the Cargo feature `endpoint`", address.url)));
        #[cfg(feature = "endpoint")]
        Ok(Self {
            endpoint: Some(crate::endpoint::Endpoint::new(
                &address,
                &engine.config.endpoint,
                &engine.data.graph,
            )?),
            ..engine
        })
    }
}
