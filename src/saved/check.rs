//! Finds damage to a data file, without reading all of a large one at each opening.
//!
//! The system notes every write to a file in a time that no program can set. So a file with the stamp that its
//! build took can only have been damaged below the file system. Its blocks are checked in the background and, until
//! that is done, between their first being read and the release of a reply.

use super::touched::touched;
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

/// What the checks of a file's blocks have found so far.
pub(crate) struct Damage(Arc<Blocks>);

struct Blocks {
    bytes: Array<u8>,
    /// Each block's checksum and, once it is checked, whether it matches.
    verdicts: Vec<(u32, OnceLock<bool>)>,
    report: String,
    found: OnceLock<()>,
}

impl Blocks {
    fn is_sound(&self, place: usize) -> bool {
        let (checksum, verdict) = &self.verdicts[place];
        let matches = || self.bytes.chunks(BLOCK).nth(place).map(crc32fast::hash) == Some(*checksum);
        let is_sound = *verdict.get_or_init(matches);
        if !is_sound && self.found.set(()).is_ok() {
            tracing::error!("{}", self.report);
        }
        is_sound
    }
}

impl Damage {
    fn new(bytes: Array<u8>, checksums: Vec<u32>, report: String) -> Self {
        let verdicts = checksums.into_iter().map(|checksum| (checksum, OnceLock::new())).collect();
        Self(Arc::new(Blocks { bytes, verdicts, report, found: OnceLock::new() }))
    }

    /// Starts the check in the background, which ends early if this is dropped.
    pub(super) fn watch(bytes: Array<u8>, checksums: Vec<u32>, report: String) -> io::Result<Self> {
        let damage = Self::new(bytes, checksums, report);
        let (wanted, mut places) = (Arc::downgrade(&damage.0), 0..damage.0.verdicts.len());
        std::thread::Builder::new().name("check".into()).spawn(move || {
            std::thread::sleep(HEAD_START);
            places.all(|place| wanted.upgrade().is_some_and(|blocks| blocks.is_sound(place)))
        })?;
        Ok(damage)
    }

    pub fn report(&self) -> Option<&str> {
        self.0.found.get().map(|()| &*self.0.report)
    }

    /// The report, once every block that this process has read is checked.
    pub fn in_what_was_read(&self) -> Option<&str> {
        let Blocks { bytes, verdicts, .. } = &*self.0;
        let first = verdicts.iter().position(|block| block.1.get() != Some(&true))?;
        let read = touched(&bytes[(first * BLOCK).min(bytes.len())..], BLOCK);
        self.among(|place| {
            place >= first && read.as_ref().is_none_or(|read| read.get(place - first) != Some(&false))
        })
    }

    /// The report, once every block is checked.
    pub fn anywhere(&self) -> Option<&str> {
        self.among(|_| true)
    }

    fn among(&self, is_wanted: impl Fn(usize) -> bool) -> Option<&str> {
        let is_open = |&place: &usize| is_wanted(place) && self.0.verdicts[place].1.get() != Some(&true);
        let open = Vec::from_iter((0..self.0.verdicts.len()).filter(is_open));
        open.into_par_iter().any(|place| !self.0.is_sound(place)).then_some(&*self.0.report)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;

    /// Mapped blocks, of which one differs from its checksum.
    fn damaged(place: usize) -> (Array<u8>, Vec<u32>) {
        let (mut bytes, mut file) = (vec![1; 5 * BLOCK + 9], tempfile::tempfile().unwrap());
        let sums = checksums(&bytes);
        bytes[place * BLOCK + 8] = 0;
        file.write_all(&bytes).unwrap();
        // SAFETY: nothing else has the file.
        let mapping = unsafe { memmap2::Mmap::map(&file) }.unwrap();
        (Array::within(Arc::new(mapping), |mapping| mapping), sums)
    }

    #[test]
    fn the_background_check_finds_a_changed_block() {
        let (bytes, sums) = damaged(5);
        let damage = Damage::watch(bytes, sums, "damaged".into()).unwrap();
        while Arc::weak_count(&damage.0) > 0 {
            std::thread::yield_now();
        }
        assert_eq!(damage.report(), Some("damaged"));
    }

    #[test]
    fn a_changed_block_is_found_as_soon_as_it_is_read() {
        let (bytes, sums) = damaged(3);
        let damage = Damage::new(bytes.clone(), sums, "damaged".into());
        std::hint::black_box(bytes[0]);
        if touched(&bytes, BLOCK).is_some() {
            assert_eq!(damage.in_what_was_read(), None);
        }
        std::hint::black_box(bytes[3 * BLOCK + BLOCK / 2]);
        assert_eq!([damage.in_what_was_read(), damage.report()], [Some("damaged"); 2]);
    }
}
