//! A file that is seen only once it is whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

const NAME: &str = ".keysparq-unfinished";

/// It is removed unless it is published. On Linux it has no name until then, so not even a kill leaves it behind.
pub(super) struct Unfinished {
    pub file: File,
    path: PathBuf,
}

impl Unfinished {
    pub fn write(folder: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Self> {
        let path = folder.join(NAME);
        _ = fs::remove_file(&path);
        let unfinished = Self { file: nameless(folder).or_else(|_| File::create_new(&path))?, path };
        let mut out = BufWriter::new(&unfinished.file);
        contents(&mut out)?;
        out.into_inner().map_err(io::IntoInnerError::into_error)?.sync_all()?;
        Ok(unfinished)
    }

    pub fn publish(self, folder: &Path, name: &str) -> io::Result<()> {
        #[cfg(target_os = "linux")]
        if !self.path.exists() {
            use rustix::fs::{AtFlags, CWD, linkat};
            linkat(CWD, link_to(&self.file), CWD, &self.path, AtFlags::SYMLINK_FOLLOW)?;
        }
        fs::rename(&self.path, folder.join(name))?;
        if cfg!(unix) { File::open(folder)?.sync_all() } else { Ok(()) }
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.path);
    }
}

#[cfg(target_os = "linux")]
fn nameless(folder: &Path) -> io::Result<File> {
    use rustix::fs::{OFlags, open};
    let file = File::from(open(folder, OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC, 0o666.into())?);
    fs::metadata(link_to(&file)).map(|_| file)
}

#[cfg(target_os = "linux")]
fn link_to(file: &File) -> String {
    format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file))
}

#[cfg(not(target_os = "linux"))]
fn nameless(_: &Path) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}
