//! Finds damage to a data file, without reading all of a large one at each opening.
//!
//! The system notes every write to a file in a time that no program can set. So a file with the stamp that its
//! build took can only have been damaged below the file system, and that is looked for in the background.

use crate::graph::Array;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// Checksums are taken of blocks, so that all cores can verify them.
const BLOCK: usize = 4 << 20;
/// A smaller file is checked in a few milliseconds, and gets no stamp.
pub(super) const STAMPED: u64 = 16 << 20;
/// More than a tick of the clock by which files are stamped.
const TICK: Duration = Duration::from_millis(20);
/// The background check waits so long, to leave the disk to the first searches.
const HEAD_START: Duration = Duration::from_millis(if cfg!(test) { 0 } else { 500 });

pub(super) fn checksums(bytes: &[u8]) -> Vec<u32> {
    bytes.par_chunks(BLOCK).map(crc32fast::hash).collect()
}

/// A file's inode, and the seconds and nanoseconds of its last change.
#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct Stamp(u64, i64, i64);

impl Stamp {
    /// None too on a file system that keeps whole seconds.
    #[cfg(unix)]
    pub fn of(file: &File) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        let file = file.metadata().ok().filter(|file| file.len() >= STAMPED && file.ctime_nsec() != 0)?;
        Some(Self(file.ino(), file.ctime(), file.ctime_nsec()))
    }

    #[cfg(not(unix))]
    pub fn of(_: &File) -> Option<Self> {
        None
    }

    /// A stamp that any later write changes.
    pub fn lasting(file: &File) -> Option<Self> {
        Self::of(file).inspect(|_| std::thread::sleep(TICK))
    }
}

/// What a check in the background has found so far.
pub(crate) struct Damage(Arc<OnceLock<String>>);

impl Damage {
    /// The check ends early if this is dropped.
    pub(super) fn watch(bytes: Array<u8>, checksums: Vec<u32>, report: String) -> io::Result<Self> {
        let found = Arc::new(OnceLock::new());
        let wanted = Arc::downgrade(&found);
        std::thread::Builder::new().name("check".into()).spawn(move || {
            std::thread::sleep(HEAD_START);
            let mut blocks = bytes.chunks(BLOCK).zip(checksums).take_while(|_| wanted.strong_count() > 0);
            if blocks.any(|(block, checksum)| crc32fast::hash(block) != checksum) {
                tracing::error!("{report}");
                wanted.upgrade().map(|found| found.set(report));
            }
        })?;
        Ok(Self(found))
    }

    pub fn report(&self) -> Option<&str> {
        self.0.get().map(String::as_str)
    }
}

#[test]
fn the_background_check_finds_a_changed_block() {
    let mut bytes = vec![1; 2 * BLOCK + 9];
    let sums = checksums(&bytes);
    bytes[2 * BLOCK + 8] = 0;
    let damage = Damage::watch(bytes.into(), sums, "damaged".into()).unwrap();
    while Arc::weak_count(&damage.0) > 0 {
        std::thread::yield_now();
    }
    assert_eq!(damage.report(), Some("damaged"));
}
