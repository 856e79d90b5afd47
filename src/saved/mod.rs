//! The index on disk; `docs/index-format.md` is the reference.
//!
//! The graph is the record. The summary and keyword index are saved beside it as a cache, and are
//! derived again if other code or other settings made them.

mod check;
mod folder;
mod touched;
mod unfinished;

pub(crate) use check::Damage;

use crate::connections::DataGraph;
use crate::endpoint::Address;
use crate::entities::{Authority, AuthoritySettings};
use crate::error::Error;
use crate::graph::{BadSection, Graph, Provenance, SectionWriter, Sections};
use crate::keywords::KeywordIndex;
use crate::model::{Hidden, ModelSource};
use crate::summary::resolve::resolve;
use crate::summary::{Properties, Summary};
use folder::Fault;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

/// What an index needs, beside its graph, to derive the rest.
#[derive(Serialize, Deserialize)]
pub(crate) struct About {
    pub derivation: String,
    pub properties: Properties,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub model: Option<ModelSource>,
    pub prefixes: BTreeMap<String, String>,
    #[serde(default)]
    pub authority: AuthoritySettings,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub endpoint: Option<Address>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub base: Option<String>,
    /// The endpoint of which the graph is a copy, if that is to answer the chosen query.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub live: Option<Address>,
    #[serde(default)]
    pub provenance: Option<Provenance>,
}

impl About {
    /// An older index has no record of what was hidden, but then only a full IRI could hide anything.
    fn provenance(&self) -> Provenance {
        let is_full = |name: &&String| name.contains("://") || name.starts_with("urn:");
        self.provenance.clone().unwrap_or_else(|| Provenance {
            prefixes: self.prefixes.clone().into_iter().collect(),
            withheld: self.properties.hidden.iter().filter(is_full).cloned().collect(),
        })
    }
}

/// What is derived from a graph.
pub(crate) struct Derived {
    pub summary: Summary,
    pub index: KeywordIndex,
    pub authority: Authority,
    pub data_graph: Option<DataGraph>,
}

/// Why the saved cache cannot be used, and must be derived again.
#[derive(Debug, thiserror::Error)]
#[error(
    "{folder}: the index was built {how}, so it opens slowly until `keysparq upgrade` brings it up to date"
)]
pub(crate) struct Stale {
    folder: PathBuf,
    how: &'static str,
}

pub(crate) struct Opened {
    /// With the settings that now hold.
    pub about: About,
    pub graph: Graph,
    pub derived: Result<Derived, Stale>,
    pub damage: Option<Damage>,
    pub has_cover: bool,
    /// It has a stamp that holds, or is too small to need one.
    pub is_stamped: bool,
}

pub(crate) fn derivation() -> String {
    format!("{} {}", env!("KEYSPARQ_DERIVATION"), tantivy::version_string())
}

impl Fault {
    fn at(self, folder: &Path) -> Error {
        Error::Data(format!("{}: {self}", folder.display()))
    }
}

/// Writes `about` and then the sections that `rest` adds, and gives the size in bytes.
pub(crate) fn write(
    path: &Path,
    about: &About,
    rest: impl Fn(&mut SectionWriter) -> io::Result<()>,
) -> Result<u64, Error> {
    let written = folder::write(path, |out| {
        let mut out = SectionWriter::new(out);
        out.json("about", about)?;
        rest(&mut out)?;
        out.finish()
    });
    written.map_err(|fault| fault.at(path))
}

/// Fails with what `find` reports. An index with no [`Damage`] to ask was checked whole when it was opened.
pub(crate) fn check(damage: Option<&Damage>, find: fn(&Damage) -> Option<&str>) -> Result<(), Error> {
    damage.and_then(find).map_or(Ok(()), |report| Err(Error::Data(report.into())))
}

/// Tells, before a long load, whether writing would be refused in this folder.
pub(crate) fn check_target(path: &Path) -> Result<(), Error> {
    folder::check_target(path).map_err(|fault| fault.at(path))
}

/// The saved index that `paths` name, if they name one. Default settings give way to those of its build.
pub(crate) fn open(
    paths: &[PathBuf],
    properties: &Properties,
    model: Option<&ModelSource>,
    flow: &AuthoritySettings,
) -> Result<Option<Opened>, Error> {
    let Some(path) = paths.iter().find(|path| folder::is_index(path)) else { return Ok(None) };
    let refusal = |cause| Err(Error::Data(format!("{}: {cause}", path.display())));
    if paths.len() > 1 {
        return refusal("a saved index is opened alone; to merge data, index it together");
    }
    let damaged = |section: BadSection| Fault::Damaged(section.to_string()).at(path);
    let (bytes, damage) = folder::read(path).map_err(|fault| fault.at(path))?;
    let is_stamped = damage.is_some() || (bytes.len() as u64) < check::STAMPED;
    let mut saved = Sections::new(bytes).map_err(damaged)?;
    saved.untouched = damage.is_some();
    let has_cover = saved.has("connections.terms");
    let mut about: About = saved.json("about").map_err(damaged)?;
    let mut graph = Graph::restore(&saved).map_err(damaged)?;
    graph.provenance = about.provenance().into();

    let is_given = ![&Properties::default(), &about.properties].contains(&properties);
    let built = is_given.then(|| std::mem::replace(&mut about.properties, properties.clone()));
    let hidden = Hidden::of(&about.properties.hidden, &graph);
    let meant = |properties: &Properties| properties.resolved(|name| resolve(name, &graph));
    let differs = built.is_some_and(|built| meant(&built) != meant(properties) || hidden.shows_in(&graph));
    if about.endpoint.is_some() && (differs || hidden.is_stated(&graph)) {
        return refusal("the index was built from an endpoint with other [properties]; build it again");
    }
    if *flow != AuthoritySettings::default() {
        about.authority = flow.clone();
    }
    let remodelled = model.is_some_and(|model| about.model.as_ref().is_none_or(|own| own.text != model.text));
    about.model = model.cloned().or(about.model);
    if differs || remodelled || about.derivation != derivation() {
        check(damage.as_ref(), Damage::anywhere)?;
        let how = match () {
            _ if about.derivation != derivation() => "by another version of keysparq",
            _ if differs => "with other [properties]",
            _ => "with another semantic model",
        };
        let derived = Err(Stale { folder: path.clone(), how });
        return Ok(Some(Opened {
            graph: if about.endpoint.is_some() { graph } else { hidden.remove(graph) },
            about,
            derived,
            damage,
            has_cover,
            is_stamped,
        }));
    }
    graph.restore_model(&saved).map_err(damaged)?;
    let (summary, index) = rayon::join(|| Summary::restore(&saved), || KeywordIndex::restore(&saved));
    let (summary, index) = (summary.map_err(damaged)?, index.map_err(damaged)?);
    let mut authority = Authority::restore(&saved, &graph).map_err(damaged)?;
    let flow = about.authority.resolved(&graph);
    if authority.settings() != &flow {
        authority = Authority::derive(&graph, &summary, &flow, Some(&authority))?;
    }
    let data_graph = DataGraph::restore(&saved).map_err(damaged)?;
    Ok(Some(Opened {
        about,
        graph,
        derived: Ok(Derived { summary, index, authority, data_graph }),
        damage,
        has_cover,
        is_stamped,
    }))
}
