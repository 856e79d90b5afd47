//! The files behind the paths that a caller names, each once and in a fixed order.

use super::sniff;
use crate::error::Error;
use rustc_hash::FxHashSet;
use std::io;
use std::path::{Path, PathBuf};

/// How much is expected of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// The caller named it, so it must be data.
    Named,
    /// It lies in a folder or an archive.
    Found,
    /// It lies among RDF files, where XML is a catalogue or a build file and a database is a cache.
    AmongRdf,
}

impl Role {
    pub fn among(mut names: impl Iterator<Item = impl AsRef<str>>) -> Self {
        if names.any(|name| sniff::is_named_as_rdf(name.as_ref())) { Self::AmongRdf } else { Self::Found }
    }
}

pub(super) struct Entry {
    pub path: PathBuf,
    pub size: u64,
    pub role: Role,
}

/// Whether this is `.git`, `.DS_Store` or their like.
pub(super) fn is_hidden(name: &str) -> bool {
    name.starts_with('.') && !matches!(name, "." | "..") || name == "__MACOSX"
}

pub(super) fn list(paths: &[PathBuf]) -> Result<Vec<Entry>, Error> {
    let (mut entries, mut seen) = (Vec::new(), FxHashSet::default());
    for path in paths {
        if path == Path::new("-") || super::database::address(path).is_some() {
            entries.extend(seen.insert(path.clone()).then(|| Entry {
                path: path.clone(),
                size: 0,
                role: Role::Named,
            }));
            continue;
        }
        if let Some((scheme, _)) = path.to_string_lossy().split_once("://").filter(|_| !path.exists()) {
            let cause = "data must be a file, a folder or a postgresql:// address; nothing is downloaded";
            return Err(Error::Data(format!("{scheme}://…: {cause}")));
        }
        let first = entries.len();
        path.metadata().map_err(|error| fault(path, &error))?;
        walk(path, Role::Named, &mut seen, &mut entries)?;
        if path.is_dir() {
            let role = Role::among(entries[first..].iter().map(|entry| entry.path.to_string_lossy()));
            entries[first..].iter_mut().for_each(|entry| entry.role = role);
        }
    }
    Ok(entries)
}

fn fault(path: &Path, error: &io::Error) -> Error {
    Error::Data(format!("{}: {error}", path.display()))
}

/// `seen` holds real paths, so that a link can neither repeat a file nor make a loop.
fn walk(
    path: &Path,
    role: Role,
    seen: &mut FxHashSet<PathBuf>,
    entries: &mut Vec<Entry>,
) -> Result<(), Error> {
    if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.to_owned())) {
        return Ok(());
    }
    if !path.is_dir() {
        entries.push(Entry { path: path.to_owned(), size: path.metadata().map_or(0, |it| it.len()), role });
        return Ok(());
    }
    let names = path.read_dir().and_then(|children| children.map(|child| Ok(child?.file_name())).collect());
    let mut names: Vec<_> = names.map_err(|error| fault(path, &error))?;
    names.retain(|name| !is_hidden(&name.to_string_lossy()));
    names.sort();
    names.iter().try_for_each(|name| walk(&path.join(name), Role::Found, seen, entries))
}
