//! A graph as one N-Triples file, which every side of a comparison reads, and queries for it.

use crate::child::{self, Usage};
use crate::{bibliography, sampled};
use anyhow::{Context, Result};
use keysparq::{Engine, OpenOptions};
use std::cell::OnceCell;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

/// The baselines run on graphs up to this size. Oxigraph's store takes about 400 bytes a triple.
const BASELINE_TRIPLES: usize = 5_000_000;
/// An index is built as often as makes up this many triples.
const AVERAGED_TRIPLES: usize = 27_000_000;
const MOST_BUILDS: usize = 10;

pub struct Dataset {
    pub name: String,
    pub file: PathBuf,
    pub triples: usize,
    pub queries: Vec<String>,
    pub generated: bool,
    /// The `--memory` of its build.
    pub memory: Option<String>,
    /// Another keysparq to compare with.
    pub beside: Option<PathBuf>,
    built: OnceCell<Usage>,
    engine: OnceCell<Engine>,
}

impl Dataset {
    pub fn generate(millions: f64, folder: &Path) -> Result<Self> {
        let file = folder.join(format!("generated-{millions}M.nt"));
        let mut out = BufWriter::new(File::create(&file)?);
        let (triples, queries) = bibliography::write((millions * 1e6) as usize, &mut out)?;
        out.flush()?;
        Self::new(format!("generated {millions}M"), file, triples, queries, true)
    }

    /// Takes the queries from the graph's keyword cases or, if it has none, from its own names.
    pub fn convert(path: &Path, cases: Option<&Path>, folder: &Path) -> Result<Self> {
        let name = path.file_name().and_then(|name| name.to_str()?.split('.').next());
        let name = name.with_context(|| format!("{} has no name", path.display()))?;
        let engine = Engine::open(&[path.into()], &OpenOptions::default())?;
        let file = folder.join(format!("given-{name}.nt"));
        let mut out = BufWriter::new(File::create(&file)?);
        engine.triples().try_for_each(|triple| writeln!(out, "{triple} ."))?;
        out.flush()?;
        let cases = cases.map(|cases| {
            if cases.is_dir() { cases.join(format!("{name}.keywords.jsonl")) } else { cases.into() }
        });
        let queries = cases.filter(|file| file.exists()).map(|file| case_queries(&file)).transpose()?;
        let queries = queries.filter(|all| !all.is_empty()).unwrap_or_else(|| sampled::queries(&engine));
        Self::new(name.into(), file, engine.triple_count(), queries, false)
    }

    fn new(
        name: String,
        file: PathBuf,
        triples: usize,
        queries: Vec<String>,
        generated: bool,
    ) -> Result<Self> {
        fs::write(file.with_extension("queries"), queries.join("\n") + "\n")?;
        Ok(Self {
            name,
            file,
            triples,
            queries,
            generated,
            memory: None,
            beside: None,
            built: OnceCell::new(),
            engine: OnceCell::new(),
        })
    }

    pub fn suits_baselines(&self) -> bool {
        self.triples <= BASELINE_TRIPLES
    }

    /// About `most` of the queries, evenly spread, for sections that are slow.
    pub fn some_queries(&self, most: usize) -> impl Iterator<Item = &String> + Clone {
        self.queries.iter().step_by(self.queries.len().div_ceil(most).max(1))
    }

    /// The saved index, and what `keysparq index` took to build it.
    pub fn index(&self) -> Result<(PathBuf, Usage)> {
        let index = self.file.with_extension("index");
        let mut arguments: Vec<&dyn AsRef<OsStr>> = vec![&"index", &"--data", &self.file, &"--out", &index];
        if let Some(memory) = &self.memory {
            arguments.extend::<[&dyn AsRef<OsStr>; 2]>([&"--memory", memory]);
        }
        // One short build may fall wholly into a quick or a slow spell of a shared machine.
        let builds = (AVERAGED_TRIPLES / self.triples.max(1)).clamp(1, MOST_BUILDS);
        let build = || (0..builds).map(|_| child::keysparq(&arguments)).collect::<Result<Vec<_>>>();
        let usage = *once(&self.built, || Ok(Usage::mean(&build()?)))?;
        Ok((index, usage))
    }

    /// The saved index, opened in this process.
    pub fn engine(&self) -> Result<&Engine> {
        once(&self.engine, || Ok(Engine::open(&[self.index()?.0], &OpenOptions::default())?))
    }
}

fn once<T>(cell: &OnceCell<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(made) => Ok(made),
        None => make().map(|made| cell.get_or_init(|| made)),
    }
}

pub fn case_queries(file: &Path) -> Result<Vec<String>> {
    let lines = fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
    let query = |line: &str| {
        let case: serde_json::Value = serde_json::from_str(line)?;
        Ok(case["query"].as_str().context("a case has no query")?.to_owned())
    };
    lines.lines().map(query).collect()
}
