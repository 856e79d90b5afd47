//! Files to a stream of triples. Blank node labels are the same on every run, and distinct between files.

mod options;

pub use options::InputSettings;
pub(crate) use options::{Options, Report};

use crate::Error;
use oxigraph::io::{RdfFormat, RdfParser};
use oxrdf::{BlankNode, NamedOrBlankNode, Term, Triple};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::fmt::Display;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

/// Takes batches of triples, on many threads at once.
pub(crate) type Sink<'a> = &'a (dyn Fn(&[Triple]) + Sync);

/// What relative IRIs resolve against by default. It does not depend on where the files are kept.
const DEFAULT_BASE: &str = "http://example.org/base/";
const BATCH: usize = 4096;

/// Reads files and folders.
pub(crate) fn read(paths: &[PathBuf], options: &Options, sink: Sink<'_>) -> Result<Report, Error> {
    let mut files = Vec::new();
    for path in paths {
        list(path, &mut files).map_err(|error| fault(path.display(), error))?;
    }
    let (done, total) = (AtomicU64::new(0), files.iter().map(|file| file.1).sum());
    let read_file = |(number, (path, size)): (usize, &(PathBuf, u64))| {
        let file = std::fs::File::open(path).map_err(|error| fault(path.display(), error))?;
        let report = parse(&path.display().to_string(), number, file, options, sink)?;
        if let Some(progress) = &options.progress {
            progress(done.fetch_add(*size, Ordering::Relaxed) + size, total);
        }
        Ok(report)
    };
    let reports: Vec<Report> = files.par_iter().enumerate().map(read_file).collect::<Result<_, Error>>()?;
    let prefixes = reports.into_iter().rev().flat_map(|report| report.prefixes).collect();
    Ok(Report { prefixes, warnings: Vec::new() })
}

/// Reads one file that is already in memory.
pub(crate) fn read_bytes(
    name: &str,
    bytes: &[u8],
    options: &Options,
    sink: Sink<'_>,
) -> Result<Report, Error> {
    parse(name, crc32fast::hash(name.as_bytes()) as usize, bytes, options, sink)
}

fn fault(name: impl Display, cause: impl Display) -> Error {
    Error::Data(format!("{name}: {cause}"))
}

fn list(path: &Path, files: &mut Vec<(PathBuf, u64)>) -> std::io::Result<()> {
    let metadata = path.metadata()?;
    if !metadata.is_dir() {
        files.push((path.to_owned(), metadata.len()));
        return Ok(());
    }
    let mut entries = path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    entries.sort();
    entries.retain(|entry| entry.is_dir() || format(&entry.to_string_lossy()).is_some());
    entries.iter().try_for_each(|entry| list(entry, files))
}

fn format(name: &str) -> Option<RdfFormat> {
    match name.trim_end_matches(".gz").rsplit('.').next()? {
        "n3" => Some(RdfFormat::Turtle),
        "owl" => Some(RdfFormat::RdfXml),
        extension => RdfFormat::from_extension(extension),
    }
}

fn parse(
    name: &str,
    number: usize,
    bytes: impl Read,
    options: &Options,
    sink: Sink<'_>,
) -> Result<Report, Error> {
    let format = format(name).ok_or_else(|| fault(name, "unknown format"))?;
    let bytes: Box<dyn Read + '_> = if name.ends_with(".gz") {
        Box::new(flate2::read::MultiGzDecoder::new(bytes))
    } else {
        Box::new(bytes)
    };
    let base = options.base_iri.as_deref().unwrap_or(DEFAULT_BASE);
    let parser = RdfParser::from_format(format).with_base_iri(base).map_err(|error| fault(base, error))?;
    let mut quads = if options.strict { parser } else { parser.lenient() }.for_reader(bytes);
    let mut labels = FxHashMap::<BlankNode, usize>::default();
    let mut relabel = |node: &mut BlankNode| {
        let next = labels.len();
        let label = *labels.entry(node.clone()).or_insert(next);
        *node = BlankNode::new_unchecked(format!("f{number}n{label}"));
    };
    let mut batch = Vec::with_capacity(BATCH);
    for quad in &mut quads {
        let mut triple = Triple::from(quad.map_err(|error| fault(name, error))?);
        if let NamedOrBlankNode::BlankNode(node) = &mut triple.subject {
            relabel(node);
        }
        if let Term::BlankNode(node) = &mut triple.object {
            relabel(node);
        }
        batch.push(triple);
        if batch.len() == BATCH {
            sink(&batch);
            batch.clear();
        }
    }
    sink(&batch);
    let prefixes = quads.prefixes().map(|(prefix, iri)| (prefix.to_owned(), iri.to_owned())).collect();
    Ok(Report { prefixes, warnings: Vec::new() })
}
