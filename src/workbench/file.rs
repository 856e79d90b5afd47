//! A text file that others may change too. It is replaced in one step, and only if it is as it was last read.

use super::refusal::Refusal;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

pub(super) struct SharedFile {
    pub path: PathBuf,
    /// What it held when it was last read or written.
    pub text: String,
    /// What it stands for while it does not exist.
    blank: String,
}

impl SharedFile {
    pub fn open(path: PathBuf, blank: &str) -> Result<Self, Refusal> {
        let mut file = Self { path, text: String::new(), blank: blank.into() };
        file.refresh()?;
        Ok(file)
    }

    /// Reads it again, and tells whether it has changed.
    pub fn refresh(&mut self) -> Result<bool, Refusal> {
        let text = self.read().map_err(|cause| Refusal::Failed(format!("{self} cannot be read: {cause}")))?;
        let before = std::mem::replace(&mut self.text, text);
        Ok(before != self.text)
    }

    /// Gives false, and writes nothing, if another has changed it since it was read.
    pub fn replace(&mut self, text: &str) -> Result<bool, Refusal> {
        let is_written =
            self.write(text).map_err(|cause| Refusal::Failed(format!("{self} cannot be saved: {cause}")))?;
        if is_written {
            self.text = text.into();
        }
        Ok(is_written)
    }

    fn read(&self) -> io::Result<String> {
        match fs::read_to_string(&self.path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(self.blank.clone()),
            read => read,
        }
    }

    fn write(&self, text: &str) -> io::Result<bool> {
        // A link stays a link, and what it leads to is replaced.
        let path = fs::canonicalize(&self.path).or_else(|_| std::path::absolute(&self.path))?;
        let old = match File::open(&path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => None,
            opened => Some(opened?),
        };
        let create = |path: &Path| File::create_new(path);
        let mut new = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create)?;
        if let Some(old) = &old {
            let permissions = old.metadata()?.permissions();
            if permissions.readonly() {
                return Err(io::Error::other("it is read-only"));
            }
            new.as_file().set_permissions(permissions)?;
        }
        new.write_all(text.as_bytes())?;
        new.as_file().sync_all()?;
        // Keeps a second workbench from saving between the comparison and the renaming. On Windows a lock would
        // bar our own reading.
        #[cfg(unix)]
        old.as_ref().map(File::lock).transpose()?;
        if self.read()? != self.text {
            return Ok(false);
        }
        match if old.is_some() { new.persist(&path) } else { new.persist_noclobber(&path) } {
            Err(fault) if fault.error.kind() == ErrorKind::AlreadyExists && path.exists() => Ok(false),
            kept => kept.map(|_| true).map_err(|fault| fault.error),
        }
    }
}

impl std::fmt::Display for SharedFile {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.path.display().fmt(out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_between_reading_and_saving_is_not_overwritten() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("model.toml");
        let mut file = SharedFile::open(path.clone(), "").unwrap();
        for theirs in ["made by another", "changed by another"] {
            fs::write(&path, theirs).unwrap();
            assert!(!file.replace("ours").unwrap());
            assert_eq!(fs::read_to_string(&path).unwrap(), theirs);
            assert!(file.refresh().unwrap() && file.replace("ours").unwrap() && !file.refresh().unwrap());
            assert_eq!(fs::read_to_string(&path).unwrap(), "ours");
        }
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
