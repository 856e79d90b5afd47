//! The `[datasets.NAME]` tables, and the whole config that each of them stands for; `docs/operations.md` is the reference.
//!
//! No data set loses a guard by having settings of its own: it keeps the top's hidden properties, and has a token if the
//! top has one.

use super::{Config, PageSettings, ServerSettings};
use crate::error::Error;
use itertools::Itertools;
use serde::Deserialize;
use std::path::{Path, PathBuf};

/// How the server's routes begin. Those with a dot need no entry, since no name has one.
const ROUTES: [&str; 9] =
    ["api", "assets", "health", "logo", "mcp", "metrics", "reconcile", "sparql", "text2sparql"];
const LONGEST_NAME: usize = 64;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct DatasetSettings {
    #[serde(deserialize_with = "one_or_more")]
    pub data: Vec<PathBuf>,
    config: Option<PathBuf>,
    model: Option<PathBuf>,
    base_iri: Option<String>,
    iri: Option<String>,
    token: Option<String>,
    log: Option<PathBuf>,
    picks: Option<PathBuf>,
    reload_ms: Option<u64>,
    /// Only the keys that differ, so it stays a table until it is laid over the rest.
    page: toml::Table,
}

/// One of a server's several data sets.
pub(crate) struct NamedData {
    pub name: String,
    /// What TEXT2SPARQL calls it.
    pub iri: Option<String>,
    pub paths: Vec<PathBuf>,
    pub base_iri: Option<String>,
    pub config: Config,
}

fn one_or_more<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Vec<PathBuf>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a path, or a list of paths")]
    enum Paths {
        One(PathBuf),
        More(Vec<PathBuf>),
    }
    Ok(match Paths::deserialize(from)? {
        Paths::One(path) => vec![path],
        Paths::More(paths) => paths,
    })
}

impl DatasetSettings {
    /// Takes its paths as relative to a folder.
    pub(super) fn resolve(&mut self, folder: &Path) {
        let files = [&mut self.config, &mut self.model, &mut self.log, &mut self.picks].into_iter().flatten();
        // An empty path must not turn into the whole folder, nor standard input or a database's address into a file.
        let is_file = |path: &str| !["", "-"].contains(&path) && !path.contains("://");
        let data = self.data.iter_mut().filter(|path| is_file(&path.to_string_lossy()));
        files.chain(data).for_each(|file| *file = folder.join(&file));
        if let Some(toml::Value::String(logo)) = self.page.get_mut("logo") {
            *logo = folder.join(&logo).to_string_lossy().into_owned();
        }
    }

    fn named(&self, name: &str, top: &Config) -> Result<NamedData, String> {
        check_name(name)?;
        if self.data.is_empty() || self.data.iter().any(|path| path.as_os_str().is_empty()) {
            return Err(format!("it has no data: set `data`, or pass --dataset {name}=PATH"));
        }
        let mut config = match &self.config {
            Some(file) => own_config(file, top)?,
            None => Config {
                page: PageSettings { title: None, examples: None, ..top.page.clone() },
                ..top.clone()
            },
        };
        config.datasets.clear();
        if top.model.is_some() && self.model.is_some() {
            return Err("it has a model of its own, so the server cannot be given another".into());
        }
        config.model = self.model.clone().or(top.model.clone()).or(config.model);
        let mut page = toml::Table::try_from(&config.page).map_err(|error| format!("page: {error}"))?;
        page.extend(self.page.clone());
        config.page = page.try_into().map_err(|error| format!("page: {error}"))?;
        // searches.jsonl becomes searches.NAME.jsonl.
        let own_file = |shared: &Option<PathBuf>| {
            let shared = shared.as_ref()?;
            let ending = shared.extension().map(|ending| format!(".{}", ending.display()));
            Some(shared.with_extension(format!("{name}{}", ending.unwrap_or_default())))
        };
        config.server = ServerSettings {
            token: self.token.clone().or(top.server.token.clone()),
            log: self.log.clone().or(own_file(&top.server.log)),
            picks: self.picks.clone().or(own_file(&top.server.picks)),
            reload_ms: self.reload_ms.unwrap_or(top.server.reload_ms),
            path_prefix: format!("{}/{name}", top.server.path_prefix),
            ..top.server.clone()
        };
        let Self { iri, data: paths, base_iri, .. } = self.clone();
        Ok(NamedData { name: name.into(), iri, paths, base_iri, config })
    }
}

fn check_name(name: &str) -> Result<(), String> {
    let is_plain = name.starts_with(|first: char| first.is_ascii_alphanumeric())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_".contains(letter));
    if !is_plain || name.len() > LONGEST_NAME {
        Err(format!(
            "a name has up to {LONGEST_NAME} letters, digits, - and _, and begins with a letter or digit"
        ))
    } else if ROUTES.iter().any(|route| route.eq_ignore_ascii_case(name)) {
        Err(format!("that is the name of a route, as are {}", ROUTES.join(", ")))
    } else {
        Ok(())
    }
}

fn own_config(file: &Path, top: &Config) -> Result<Config, String> {
    let mut config = Config::read(file).map_err(|error| error.to_string())?;
    if config.server != ServerSettings::default() || !config.datasets.is_empty() {
        return Err(format!(
            "{}: [server] and [datasets] belong in the server's config, where a data set can have its own token, log, \
             picks and reload_ms",
            file.display()
        ));
    }
    let hidden = config.properties.hidden.iter().chain(&top.properties.hidden);
    config.properties.hidden = hidden.unique().cloned().collect();
    Ok(config)
}

impl Config {
    /// The data sets by name, if they can be served side by side.
    pub(crate) fn named_data(&self) -> Result<Vec<NamedData>, Error> {
        if self.model.is_some() && self.datasets.len() > 1 {
            return Err(Error::Config(
                "a model fits one data set: set `model` in its [datasets.NAME]".into(),
            ));
        }
        let named = |(name, own): (&String, &DatasetSettings)| {
            own.named(name, self).map_err(|cause| Error::Config(format!("the data set {name:?}: {cause}")))
        };
        let all: Vec<_> = self.datasets.iter().map(named).try_collect()?;
        let servers = all.iter().map(|set| &set.config.server).chain([&self.server]);
        if let Some(file) = servers.flat_map(|own| [&own.log, &own.picks]).flatten().duplicates().next() {
            return Err(Error::Config(format!(
                "{} is named twice as a log or picks; they must be two files",
                file.display()
            )));
        }
        match all.iter().tuple_combinations().find_map(|(a, b)| clash(a, b).or_else(|| clash(b, a))) {
            Some(cause) => Err(Error::Config(cause)),
            None => Ok(all),
        }
    }
}

fn clash(a: &NamedData, b: &NamedData) -> Option<String> {
    let real = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    let holds = |outer: &PathBuf, inner: &PathBuf| {
        real(outer).zip(real(inner)).is_some_and(|(outer, inner)| inner != outer && inner.starts_with(outer))
    };
    let is_guarded_apart = b.config.server.token.is_some() && b.config.server.token != a.config.server.token;
    let mut pairs = a.paths.iter().cartesian_product(&b.paths);
    let iris = [a, b].map(|set| set.iri.as_ref().map(|iri| iri.trim_end_matches('/')));
    let cause = if a.name.eq_ignore_ascii_case(&b.name) {
        "their names differ only in capitals"
    } else if iris[0].is_some() && iris[0] == iris[1] {
        "they have the same `iri`"
    } else if [a, b].iter().all(|set| set.paths.iter().any(|path| path.as_os_str() == "-")) {
        "only one can read standard input"
    } else if is_guarded_apart && pairs.any(|(outer, inner)| holds(outer, inner)) {
        "a folder of the first holds the second, which could then be read without its token"
    } else {
        return None;
    };
    Some(format!("the data sets {:?} and {:?}: {cause}", a.name, b.name))
}

#[test]
fn only_the_data_that_is_a_file_is_relative_to_the_config() {
    let mut own: DatasetSettings = toml::from_str("data = ['a.ttl', '-', 'postgresql://host/db']").unwrap();
    own.resolve(Path::new("etc"));
    assert_eq!(own.data, ["etc/a.ttl", "-", "postgresql://host/db"].map(PathBuf::from));
}
