//! The keyword index as sections of a saved index. Tantivy reads its files from them in place.

use super::KeywordIndex;
use crate::graph::{Array, BadSection, SectionWriter, Sections};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};
use tantivy::directory::error::{DeleteError, OpenReadError, OpenWriteError};
use tantivy::directory::{FileHandle, OwnedBytes, WatchCallback, WatchHandle, WritePtr};
use tantivy::{Directory, Index};

fn section(file: &Path) -> String {
    format!("text.files.{}", file.display())
}

impl KeywordIndex {
    pub fn save(&self, out: &mut SectionWriter<'_>) -> io::Result<()> {
        out.json("text.contents", &self.contents)?;
        out.array("text.unnamed", &self.unnamed)?;
        out.array("text.lengths", &self.lengths)?;
        let directory = self.index.directory();
        let lists = ["meta.json", ".managed.json"].map(PathBuf::from);
        for file in BTreeSet::from_iter(directory.list_managed_files().into_iter().chain(lists)) {
            match directory.atomic_read(&file) {
                // Tantivy's list keeps the names of its temporary files.
                Err(OpenReadError::FileDoesNotExist(_)) => {}
                bytes => out.array(&section(&file), &bytes.map_err(io::Error::other)?)?,
            }
        }
        Ok(())
    }

    pub fn restore(saved: &Sections) -> Result<Self, BadSection> {
        let bad = || BadSection("text.files".into());
        let index = Index::open(Files(saved.clone())).map_err(|_| bad())?;
        Self::new(
            index,
            saved.json("text.contents")?,
            saved.array("text.unnamed")?,
            saved.array("text.lengths")?,
        )
        .map_err(|_| bad())
    }
}

/// A read-only directory whose files are sections.
#[derive(Clone)]
struct Files(Sections);

impl Files {
    fn read(&self, file: &Path) -> Result<Array<u8>, OpenReadError> {
        self.0.array(&section(file)).map_err(|_| OpenReadError::FileDoesNotExist(file.into()))
    }
}

impl fmt::Debug for Files {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("saved index")
    }
}

// SAFETY: an `Array` points into its owner, so moving it does not move its items.
unsafe impl<T> stable_deref_trait::StableDeref for Array<T> {}

fn read_only() -> io::Error {
    io::ErrorKind::ReadOnlyFilesystem.into()
}

impl Directory for Files {
    fn get_file_handle(&self, file: &Path) -> Result<Arc<dyn FileHandle>, OpenReadError> {
        Ok(Arc::new(OwnedBytes::new(self.read(file)?)))
    }

    fn atomic_read(&self, file: &Path) -> Result<Vec<u8>, OpenReadError> {
        Ok(self.read(file)?.to_vec())
    }

    fn exists(&self, file: &Path) -> Result<bool, OpenReadError> {
        Ok(self.read(file).is_ok())
    }

    fn delete(&self, file: &Path) -> Result<(), DeleteError> {
        Err(DeleteError::IoError { io_error: read_only().into(), filepath: file.into() })
    }

    fn open_write(&self, file: &Path) -> Result<WritePtr, OpenWriteError> {
        Err(OpenWriteError::wrap_io_error(read_only(), file.into()))
    }

    fn atomic_write(&self, _: &Path, _: &[u8]) -> io::Result<()> {
        Err(read_only())
    }

    fn sync_directory(&self) -> io::Result<()> {
        Ok(())
    }

    fn watch(&self, _: WatchCallback) -> tantivy::Result<WatchHandle> {
        Ok(WatchHandle::empty())
    }
}
