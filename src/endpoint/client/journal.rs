//! The pages that an indexing run has read, kept on disk until its index is saved.

use super::Fault;
use sha2::{Digest, Sha256};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

const EXTENSION: &str = "page";

pub(crate) struct Journal {
    folder: PathBuf,
}

impl Journal {
    pub fn open(folder: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder).map(|()| Self { folder: folder.into() })
    }

    fn file(&self, key: &str) -> PathBuf {
        let name: String = Sha256::digest(key)[..16].iter().map(|byte| format!("{byte:02x}")).collect();
        self.folder.join(name).with_extension(EXTENSION)
    }

    /// None also for a page that was half written.
    pub(super) fn read(&self, key: &str) -> Option<Vec<u8>> {
        zstd::decode_all(&*fs::read(self.file(key)).ok()?).ok()
    }

    pub(super) fn write(&self, key: &str, body: &[u8]) -> Result<(), Fault> {
        let write = || {
            let mut out = zstd::Encoder::new(fs::File::create(self.file(key))?, 1)?;
            out.include_checksum(true)?;
            out.write_all(body)?;
            out.finish().map(drop)
        };
        let place = self.folder.display();
        write().map_err(|error| Fault::Fatal(format!("sent a page that cannot be kept in {place}: {error}")))
    }

    /// Forgets every page. The folder stays, since other threads may be writing to it.
    pub fn clear(&self) {
        let files = fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|entry| entry.path());
        files
            .filter(|file| file.extension().is_some_and(|e| e == EXTENSION))
            .for_each(|file| _ = fs::remove_file(file));
    }

    /// Clears it, and removes the folder unless something else is in it.
    pub fn remove(self) {
        self.clear();
        _ = fs::remove_dir(&self.folder);
    }
}
