//! Opens the data, and opens it again when its files have changed and come to rest.
//!
//! The old engine answers until the new one is whole, and stays if the new one is bad. Each data set has a thread
//! of its own, so a slow or faulty one holds up no other.

use super::{Role, State};
use crate::engine::Engine;
use crate::error::Error;
use actix_web::web;
use std::collections::BTreeMap;
use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::{Duration, Instant, SystemTime};

/// The checks after which data that has never opened is tried again, though its files look the same. The wait doubles
/// from the first number to the second.
const RETRY: (u32, u32) = (16, 1024);

/// The data to serve.
pub(crate) struct Source {
    /// Files and folders whose change calls for a reload.
    pub watched: Vec<PathBuf>,
    /// Opens the data. It is told whether this is the first time.
    pub open: Box<dyn Fn(bool) -> Result<Engine, Error> + Send>,
}

/// The size and times of each file, by its real path, so that a switched link counts as a change.
type Stamps = BTreeMap<PathBuf, Option<(u64, Option<SystemTime>, Option<SystemTime>)>>;

/// Opens all sources, and leaves them being watched. It fails only if none of them opens.
pub(super) fn start(sources: Vec<(Source, web::Data<State>)>, top: &State) -> anyhow::Result<()> {
    // The server's own files may lie in a folder of data, where each search would otherwise cause a reload.
    let settings = sources.iter().map(|(_, state)| &state.settings).chain([&top.settings]);
    let written = settings.flat_map(|own| [&own.log, &own.picks]).flatten();
    let written = Vec::from_iter(written.filter_map(|file| file.canonicalize().ok()));
    let count = sources.len();
    let (sender, outcomes) = mpsc::channel();
    for (source, state) in sources {
        let (sender, written) = (sender.clone(), written.clone());
        let keep_current =
            move || source.keep_current(&state, &written, move |outcome| _ = sender.send(outcome));
        std::thread::Builder::new().name("reload".into()).spawn(keep_current)?;
    }
    drop(sender);
    let mut errors = Vec::from_iter(outcomes.iter().filter_map(Result::err));
    if top.role == Role::Alone {
        return errors.pop().map_or(Ok(()), |error| Err(error.into()));
    }
    anyhow::ensure!(errors.len() < count, "none of the data sets can be opened: {}", errors[0]);
    tracing::info!(datasets = count - errors.len(), failed = errors.len(), "ready");
    Ok(())
}

impl Source {
    /// Tells how the first opening went. Returns only if the data is not to be watched.
    fn keep_current(self, state: &State, unwatched: &[PathBuf], tell: impl FnOnce(Result<(), Error>)) {
        let (dataset, mut tried) = (state.name(), self.stamps(unwatched));
        // Standard input and pipes cannot be read twice. A file that is missing may yet come.
        let is_stream =
            |path: &PathBuf| path.as_os_str() == "-" || path.exists() && !path.is_file() && !path.is_dir();
        let is_watched =
            state.settings.reload_ms > 0 && !self.watched.is_empty() && !self.watched.iter().any(is_stream);
        let first = self.load(state, true);
        let mut has_opened = first.is_ok();
        if let (Err(cause), Some(_)) = (&first, dataset) {
            state.mark_failed();
            tracing::error!(dataset, %cause, "the data cannot be opened");
        }
        tell(first);
        if !is_watched {
            return;
        }
        let (mut last, mut waited, mut patience) = (tried.clone(), 0u32, RETRY.0);
        loop {
            std::thread::sleep(Duration::from_millis(state.settings.reload_ms));
            let now = self.stamps(unwatched);
            waited = waited.saturating_add(1);
            if now == last && (now != tried || !has_opened && waited >= patience) {
                let outcome = self.load(state, false);
                match &outcome {
                    Ok(()) => has_opened = true,
                    Err(cause) if has_opened => {
                        tracing::error!(dataset, %cause, "the changed data is not usable; the old data stays");
                    }
                    Err(cause) => tracing::error!(dataset, %cause, "the data cannot be opened"),
                }
                state.metrics.reloads.with_label_values(&[outcome.map_or("failed", |()| "done")]).inc();
                (tried, waited, patience) = (now.clone(), 0, (patience * 2).min(RETRY.1));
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
        let dataset = state.name();
        engine.warnings().iter().for_each(|warning| tracing::warn!(dataset, "{warning}"));
        let (triples, ms) = (engine.triple_count(), started.elapsed().as_millis() as u64);
        state.install(engine);
        // A server says "ready" once, when all its data has been tried.
        let opened = if dataset.is_some() { "loaded" } else { "ready" };
        tracing::info!(dataset, triples, ms, "{}", if first { opened } else { "reloaded" });
        Ok(())
    }

    fn stamps(&self, unwatched: &[PathBuf]) -> Stamps {
        let mut stamps = Stamps::new();
        self.watched.iter().for_each(|path| stamp(path, &mut stamps));
        stamps.retain(|path, _| !unwatched.contains(path));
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
