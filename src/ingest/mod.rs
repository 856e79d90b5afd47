//! Files, archives and databases to a stream of triples. `docs/input.md` and `docs/databases.md` say what is read.
//!
//! A source passes through `files`, `unpack`, `text` and `sniff` to the reader of its syntax, and its triples
//! through `output`. Nothing is repaired or skipped without a note. Blank node labels are the same on every
//! run, and distinct between files.

#[cfg_attr(not(feature = "databases"), path = "no_database.rs")]
mod database;
mod document;
mod files;
#[cfg_attr(not(feature = "databases"), expect(dead_code))]
mod grid;
mod jsonld;
mod lines;
mod notes;
mod options;
mod output;
mod repair;
mod sniff;
#[cfg(test)]
mod tests;
mod text;
mod turtle;
mod unpack;
mod xml;

pub use options::InputSettings;
pub(crate) use options::{Options, Report};
pub(crate) use sniff::is_named_as_rdf;

use crate::error::Error;
use document::{Findings, Load};
use files::Role;
use notes::Flaw;
use oxrdf::Triple;
use rayon::prelude::*;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use unpack::Source;

pub(crate) const DEFAULT_BASE: &str = "http://example.org/base/";

/// Takes batches of triples, on many threads at once.
pub(crate) type Sink<'a> = &'a (dyn Fn(&[Triple]) + Sync);

/// Reads files, folders, `postgresql://` addresses, and standard input for `-`.
pub(crate) fn read(paths: &[PathBuf], options: &Options, sink: Sink<'_>) -> Result<Report, Error> {
    let load = prepare(options, sink)?;
    let entries = files::list(paths)?;
    let (done, total) = (AtomicU64::new(0), entries.iter().map(|entry| entry.size).sum::<u64>());
    let advance = |bytes: u64| {
        if let Some(progress) = &options.progress {
            progress(total.min(done.fetch_add(bytes, Ordering::Relaxed) + bytes), total);
        }
    };
    advance(0);
    // Files after a refused one are not started. Earlier ones are, so that the error is always the same.
    let refused = AtomicUsize::new(usize::MAX);
    let read_entry = |(number, entry): (usize, &files::Entry)| {
        if number > refused.load(Ordering::Relaxed) {
            return Ok(Findings::default());
        }
        let source = Source { name: name(&entry.path), id: format!("f{number}"), role: entry.role };
        read_path(&load, &entry.path, &source, &advance)
            .inspect_err(|_| _ = refused.fetch_min(number, Ordering::Relaxed))
    };
    let results: Vec<_> = entries.par_iter().enumerate().with_max_len(1).map(read_entry).collect();
    let mut findings = Findings::default();
    for result in results {
        findings.append(result?);
    }
    advance(total);
    report(&load, findings, &paths.iter().map(|path| name(path)).collect::<Vec<_>>().join(", "))
}

/// Reads one file that is already in memory.
pub(crate) fn read_bytes(
    name: &str,
    bytes: &[u8],
    options: &Options,
    sink: Sink<'_>,
) -> Result<Report, Error> {
    let id = format!("m{:08x}", crc32fast::hash(name.as_bytes()));
    let source = Source { name: name.to_owned(), id, role: Role::Named };
    let load = prepare(options, sink)?;
    report(&load, unpack::read(&load, &source, &mut &*bytes, None, &|_| ())?, name)
}

/// How a source is called in messages: a database's address loses its user and password.
fn name(path: &Path) -> String {
    match database::address(path) {
        Some(address) => database::without_credentials(address),
        None if path == Path::new("-") => "standard input".into(),
        None => path.display().to_string(),
    }
}

fn prepare<'a>(options: &'a Options, sink: Sink<'a>) -> Result<Load<'a>, Error> {
    let base = options.base_iri.as_deref().unwrap_or(DEFAULT_BASE);
    let base = oxiri::Iri::parse(base.to_owned())
        .map_err(|error| Error::Config(format!("the base IRI <{base}> is not valid: {error}")))?;
    let encoding = options.input.encoding.as_ref().map(|label| {
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
            .ok_or_else(|| Error::Config(format!("input.encoding: \"{label}\" is not a known encoding")))
    });
    Ok(Load { options, base, encoding: encoding.transpose()?, sink })
}

fn read_path(
    load: &Load<'_>,
    path: &Path,
    source: &Source,
    advance: &dyn Fn(u64),
) -> Result<Findings, Error> {
    if let Some(address) = database::address(path) {
        return source.read_with(load, |document| database::read_postgres(document, address));
    }
    if path == Path::new("-") {
        return unpack::read(load, source, &mut std::io::stdin(), None, advance);
    }
    // Opening a pipe would wait for its writer, so one is opened only if it was asked for.
    if source.role != Role::Named && !path.is_file() {
        return source.skip(load, "not a regular file, or a link that leads nowhere");
    }
    match std::fs::File::open(path) {
        Ok(mut file) => {
            unpack::read(load, source, &mut file as &mut dyn Read, path.is_file().then_some(path), advance)
        }
        Err(error) => source.skip(load, &error.to_string()),
    }
}

/// Maps the tables that have waited for all files, and sums up.
fn report(load: &Load<'_>, mut findings: Findings, names: &str) -> Result<Report, Error> {
    database::read_grids(load, &mut findings)?;
    if findings.triples > 0 {
        let Findings { prefixes, declared, notes, repaired, .. } = findings;
        return Ok(Report { prefixes, declared, repaired, warnings: notes.warnings() });
    }
    let notes = &findings.notes;
    Err(Error::Data(match (notes.first(|flaw| flaw < Flaw::View), notes.first(|_| true)) {
        (Some(cause), _) => cause.to_owned(),
        (_, Some(skipped)) => format!("{names}: no triples found; skipped {skipped}"),
        _ => format!("{names}: no triples found"),
    }))
}
