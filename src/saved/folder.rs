//! An index on disk: a data file, named after its contents, and a manifest that points to it.
//!
//! Neither file is ever changed. A build writes new ones and renames the manifest last, so a
//! reader finds the old index or the new one, and a mapping of the old one stays valid.

use super::check::{Damage, Stamp, checksums};
use super::unfinished::Unfinished;
use crate::graph::Array;
use serde::{Deserialize, Serialize};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

pub(super) const FORMAT: u32 = 1;
const MANIFEST: &str = "keysparq-index.json";
/// Held by a build. It also marks the folder as ours before the first manifest is there.
const LOCK: &str = ".keysparq-lock";
const DATA_PREFIX: &str = "keysparq-data-";

#[derive(Serialize, Deserialize)]
struct Manifest {
    format: u32,
    file: String,
    bytes: u64,
    /// The CRC-32 of each block.
    checksums: Vec<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    stamp: Option<Stamp>,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("the index is damaged: {0}; build it again with `keysparq index`")]
    Damaged(String),
    #[error(
        "the index has format {0}, and this keysparq reads up to format {FORMAT}; upgrade, or build it again"
    )]
    Newer(u64),
    #[error("the index is not finished: its build is still running or was interrupted")]
    Unfinished,
    #[error("this exists and is not a keysparq index, so it is left alone; name a new or empty folder")]
    Foreign,
    #[error("another build is writing this index")]
    Locked,
    #[error("saved indexes need a little-endian machine")]
    Endian,
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Whether this folder holds an index, be it whole or not.
pub(super) fn is_index(folder: &Path) -> bool {
    fs::read_dir(folder).into_iter().flatten().flatten().any(|entry| {
        entry.file_name().to_str().is_some_and(|name| [MANIFEST, LOCK].contains(&name) || is_data(name))
    })
}

fn is_data(name: &str) -> bool {
    let checksum = name.strip_prefix(DATA_PREFIX).and_then(|rest| rest.strip_suffix(".bin"));
    checksum.is_some_and(|checksum| checksum.bytes().all(|digit| digit.is_ascii_hexdigit()))
}

/// Maps the data file. One that is as its build left it is checked in the background, and any other first.
pub(super) fn read(folder: &Path) -> Result<(Array<u8>, Option<Damage>), Fault> {
    let mut manifest = read_manifest(folder)?;
    let file = loop {
        match File::open(folder.join(&manifest.file)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                // A build may have replaced both files since the manifest was read.
                let missing = std::mem::replace(&mut manifest, read_manifest(folder)?).file;
                if missing == manifest.file {
                    return Err(Fault::Damaged(format!("{missing} is missing")));
                }
            }
            file => break file?,
        }
    };
    let (name, length) = (&manifest.file, file.metadata()?.len());
    if length != manifest.bytes {
        return Err(Fault::Damaged(format!("{name} has {length} bytes instead of {}", manifest.bytes)));
    }
    let bytes = map(&file)?;
    let mismatch = Fault::Damaged(format!("{name} does not match its checksums"));
    if manifest.stamp.is_some()
        && manifest.stamp == Stamp::of(&file)
        && *name == data_name(&manifest.checksums)
    {
        let report = format!("{}: {mismatch}", folder.display());
        return Ok((bytes.clone(), Some(Damage::watch(bytes, manifest.checksums, report)?)));
    }
    if checksums(&bytes) == manifest.checksums { Ok((bytes, None)) } else { Err(mismatch) }
}

fn data_name(checksums: &[u32]) -> String {
    format!("{DATA_PREFIX}{:08x}.bin", crc32fast::hash(bytemuck::cast_slice(checksums)))
}

fn read_manifest(folder: &Path) -> Result<Manifest, Fault> {
    let text = match fs::read(folder.join(MANIFEST)) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Err(Fault::Unfinished),
        text => text?,
    };
    let damaged = |error: serde_json::Error| Fault::Damaged(format!("{MANIFEST}: {error}"));
    let json: serde_json::Value = serde_json::from_slice(&text).map_err(damaged)?;
    if let Some(format) = json["format"].as_u64().filter(|&format| format > FORMAT.into()) {
        return Err(Fault::Newer(format));
    }
    let manifest: Manifest = serde_json::from_value(json).map_err(damaged)?;
    if manifest.format == 0 || !is_data(&manifest.file) {
        return Err(Fault::Damaged(format!("{MANIFEST} names no known format or file")));
    }
    Ok(manifest)
}

fn map(file: &File) -> Result<Array<u8>, Fault> {
    if cfg!(target_endian = "big") {
        return Err(Fault::Endian);
    }
    // Huge pages are not asked for, since they save a search a twentieth of its time at most.
    // SAFETY: keysparq never changes a data file once it is written, and the docs tell others not to.
    let mapping = unsafe { memmap2::Mmap::map(file) }?;
    Ok(Array::within(Arc::new(mapping), |mapping| mapping))
}

/// Refuses a path that holds anything but an index.
pub(super) fn check_target(folder: &Path) -> Result<(), Fault> {
    let in_use = folder.exists() && (!folder.is_dir() || fs::read_dir(folder)?.next().is_some());
    if in_use && !is_index(folder) { Err(Fault::Foreign) } else { Ok(()) }
}

/// Makes `contents` the folder's index, and gives its size. On failure the previous index stays.
pub(super) fn write(
    folder: &Path,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<u64, Fault> {
    check_target(folder)?;
    fs::create_dir_all(folder)?;
    let lock = File::create(folder.join(LOCK))?;
    lock.try_lock().map_err(|error| match error {
        fs::TryLockError::WouldBlock => Fault::Locked,
        fs::TryLockError::Error(error) => error.into(),
    })?;

    let data = Unfinished::write(folder, contents)?;
    let bytes = map(&data.file)?;
    let (length, checksums) = (bytes.len() as u64, checksums(&bytes));
    drop(bytes);
    let file = data_name(&checksums);
    data.publish(folder, &file)?;
    let stamp = Stamp::lasting(&File::open(folder.join(&file))?);
    let manifest = Manifest { format: FORMAT, file, bytes: length, checksums, stamp };
    Unfinished::write(folder, |out| Ok(serde_json::to_writer(out, &manifest)?))?.publish(folder, MANIFEST)?;

    for entry in fs::read_dir(folder)?.flatten() {
        if entry.file_name().to_str().is_some_and(|name| is_data(name) && name != manifest.file) {
            // Where a mapped file cannot be removed, a later build removes it.
            _ = fs::remove_file(entry.path());
        }
    }
    Ok(length)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn save(folder: &Path, text: &str) -> Result<u64, Fault> {
        write(folder, |out| out.write_all(text.as_bytes()))
    }

    fn read(folder: &Path) -> Result<Array<u8>, Fault> {
        super::read(folder).map(|found| found.0)
    }

    fn names(folder: &Path) -> Vec<String> {
        let mut names: Vec<_> =
            fs::read_dir(folder).unwrap().map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    #[test]
    fn a_failed_build_leaves_the_folder_as_it_was() {
        let folder = tempfile::tempdir().unwrap();
        save(folder.path(), "old").unwrap();
        let before = names(folder.path());
        let fill =
            |out: &mut dyn Write| out.write_all(&[7; 100_000]).and(Err(io::ErrorKind::StorageFull.into()));
        assert!(matches!(write(folder.path(), fill), Err(Fault::Io(_))));
        assert_eq!((&read(folder.path()).unwrap()[..], names(folder.path())), (&b"old"[..], before));
    }

    #[test]
    fn what_a_killed_build_leaves_is_ignored_and_then_cleared() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(LOCK), "").unwrap();
        assert!(matches!(read(folder.path()), Err(Fault::Unfinished)));
        save(folder.path(), "old").unwrap();
        for name in [".keysparq-unfinished", "keysparq-data-00.bin", "notes.txt"] {
            fs::write(folder.path().join(name), "half").unwrap();
        }
        let old = read(folder.path()).unwrap();
        save(folder.path(), "new").unwrap();
        assert_eq!([&old[..], &read(folder.path()).unwrap()[..]], [b"old", b"new"]);
        assert_eq!(
            names(folder.path()),
            [LOCK, &read_manifest(folder.path()).unwrap().file, MANIFEST, "notes.txt"]
        );
    }

    #[test]
    #[cfg(unix)]
    fn a_large_file_is_checked_first_only_if_it_was_touched() {
        let folder = tempfile::tempdir().unwrap();
        save(folder.path(), &"v".repeat(17 << 20)).unwrap();
        assert!(super::read(folder.path()).unwrap().1.is_some());
        let path = folder.path().join(read_manifest(folder.path()).unwrap().file);
        let mut file = File::options().write(true).open(&path).unwrap();
        let modified = file.metadata().unwrap().modified().unwrap();
        file.write_all(b"v").unwrap();
        assert!(super::read(folder.path()).unwrap().1.is_none());
        file.write_all(b"w").and_then(|()| file.set_modified(modified)).unwrap();
        assert!(matches!(read(folder.path()), Err(Fault::Damaged(_))));
    }

    #[test]
    fn builds_take_turns() {
        let folder = tempfile::tempdir().unwrap();
        let outer = write(folder.path(), |out| {
            assert!(matches!(save(folder.path(), "second"), Err(Fault::Locked)));
            out.write_all(b"first")
        });
        assert_eq!(outer.unwrap(), 5);
    }

    #[test]
    fn a_reader_always_finds_a_whole_index() {
        let folder = tempfile::tempdir().unwrap();
        save(folder.path(), "v").unwrap();
        std::thread::scope(|scope| {
            let builds =
                scope.spawn(|| (0..20).try_for_each(|n| save(folder.path(), &format!("v{n}")).map(drop)));
            while !builds.is_finished() {
                assert!(read(folder.path()).unwrap().starts_with(b"v"));
            }
            builds.join().unwrap().unwrap();
        });
    }

    #[test]
    fn every_changed_bit_and_every_cut_is_noticed() {
        let folder = tempfile::tempdir().unwrap();
        save(folder.path(), "some sections").unwrap();
        for name in [read_manifest(folder.path()).unwrap().file, MANIFEST.into()] {
            let (path, mut damaged) = (folder.path().join(&name), Vec::new());
            let whole = fs::read(&path).unwrap();
            for at in 0..whole.len() {
                damaged.push(whole[..at].to_vec());
                damaged.extend(
                    (0..5).map(|bit| [&whole[..at], &[whole[at] ^ (1 << bit)], &whole[at + 1..]].concat()),
                );
            }
            for bytes in damaged {
                fs::write(&path, &bytes).unwrap();
                assert!(matches!(read(folder.path()), Err(Fault::Damaged(_) | Fault::Newer(_))), "{bytes:?}");
            }
            fs::write(&path, whole).unwrap();
        }
    }
}
