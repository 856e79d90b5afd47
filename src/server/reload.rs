//! Opens the data, and opens it again when its files have changed and come to rest.
//!
//! The old engine answers until the new one is whole, and stays if the new one is bad.

use super::State;
use crate::engine::Engine;
use crate::error::Error;
use std::collections::BTreeMap;
use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

/// The data to serve.
pub(crate) struct Source {
    /// Files and folders whose change calls for a reload.
    pub watched: Vec<PathBuf>,
    /// Opens the data. It is told whether this is the first time.
    pub open: Box<dyn Fn(bool) -> Result<Engine, Error> + Send>,
}

/// The size and times of each file, by its real path, so that a switched link counts as a change.
type Stamps = BTreeMap<PathBuf, Option<(u64, Option<SystemTime>, Option<SystemTime>)>>;

impl Source {
    /// Returns only if the data does not open at first, or is not to be watched.
    pub(super) fn keep_current(self, state: &State) -> Result<(), Error> {
        let mut tried = self.stamps();
        self.load(state, true)?;
        // Standard input and pipes cannot be read twice.
        let rereadable = |path: &PathBuf| path.as_os_str() != "-" && (path.is_file() || path.is_dir());
        if state.settings.reload_ms == 0 || self.watched.is_empty() || !self.watched.iter().all(rereadable) {
            return Ok(());
        }
        let mut last = tried.clone();
        loop {
            std::thread::sleep(Duration::from_millis(state.settings.reload_ms));
            let now = self.stamps();
            if now == last && now != tried {
                let outcome = self.load(state, false);
                if let Err(cause) = &outcome {
                    tracing::error!(%cause, "the changed data is not usable; the old data stays");
                }
                state.metrics.reloads.with_label_values(&[outcome.map_or("failed", |()| "done")]).inc();
                tried = now.clone();
            }
            last = now;
        }
    }

    fn load(&self, state: &State, first: bool) -> Result<(), Error> {
        let started = Instant::now();
        let engine = catch_unwind(AssertUnwindSafe(|| (self.open)(first)));
        let engine =
            engine.unwrap_or_else(|_| Err(Error::Data("loading the data failed unexpectedly".into())))?;
        // A lenient reading of a cut-off file succeeds, but must not replace the whole one.
        if let Ok(old) = state.engine()
            && engine.triple_count() < old.triple_count()
            && engine.warnings().len() > old.warnings().len()
        {
            return Err(Error::Data(format!(
                "it has fewer triples and new faults: {}",
                engine.warnings().join("; ")
            )));
        }
        engine.warnings().iter().for_each(|warning| tracing::warn!("{warning}"));
        let (triples, ms) = (engine.triple_count(), started.elapsed().as_millis() as u64);
        state.install(engine);
        tracing::info!(triples, ms, "{}", if first { "ready" } else { "reloaded" });
        Ok(())
    }

    fn stamps(&self) -> Stamps {
        let mut stamps = Stamps::new();
        self.watched.iter().for_each(|path| stamp(path, &mut stamps));
        stamps
    }
}

fn stamp(path: &Path, stamps: &mut Stamps) {
    let Ok((path, file)) = path.canonicalize().and_then(|real| Ok((real, fs::metadata(path)?))) else {
        return;
    };
    let times = file.is_file().then(|| (file.len(), file.modified().ok(), file.created().ok()));
    if stamps.insert(path.clone(), times).is_none() && file.is_dir() {
        let entries = fs::read_dir(&path).into_iter().flatten().flatten();
        // Hidden files are an editor's or a build's work in progress.
        let visible = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        visible.for_each(|entry| stamp(&entry.path(), stamps));
    }
}
