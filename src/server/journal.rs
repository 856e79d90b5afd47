//! A private file of lines that never outgrows its size. The picks and the log of searches are each one.

use anyhow::Context;
use std::fs::{self, File};
use std::io::{self, Write};
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// Bytes in one line.
const LONGEST_LINE: usize = 20_000;

pub(super) struct Journal {
    path: Mutex<PathBuf>,
    most_bytes: u64,
}

/// What people type may be private, so only the server's own user may read it.
fn open(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.append(true).create(true).open(path)
}

impl Journal {
    /// `key` is the setting that names the file.
    pub fn new(key: &str, path: &Path, kilobytes: NonZeroU64) -> anyhow::Result<Self> {
        open(path).with_context(|| format!("server.{key}: {}", path.display()))?;
        Ok(Self { path: Mutex::new(path.to_owned()), most_bytes: kilobytes.get().saturating_mul(1024) })
    }

    pub fn has_room_for(&self, line: &str) -> bool {
        line.len() <= LONGEST_LINE && (line.len() as u64) < self.most_bytes / 2
    }

    /// If the line would take the file past its size, the older half is dropped first.
    pub fn add(&self, line: &str) -> io::Result<()> {
        let path = self.path.lock().unwrap_or_else(PoisonError::into_inner);
        if open(&path)?.metadata()?.len() + line.len() as u64 >= self.most_bytes {
            let (all, mut shorter) = (fs::read(&*path)?, path.clone().into_os_string());
            let newer = all[all.len().saturating_sub(self.most_bytes as usize / 2)..]
                .splitn(2, |&byte| byte == b'\n')
                .nth(1);
            shorter.push(".new");
            let mut file = open(shorter.as_ref())?;
            file.set_len(0)?;
            file.write_all(newer.unwrap_or_default())?;
            fs::rename(shorter, &*path)?;
        }
        open(&path)?.write_all(format!("{line}\n").as_bytes())
    }
}
