//! Reads a log, and says which failures are the commonest.

use super::entry::Entry;
use super::group::{Cause, Failed, Failure, grouped};
use super::mend::{Mend, retry};
use crate::engine::Engine;
use crate::error::Error;
use itertools::Itertools;
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

#[derive(Debug, Default, Serialize)]
pub(crate) struct Report {
    /// The searches in the log.
    pub searches: usize,
    /// Those that failed, and are not known to work now.
    pub failed: usize,
    /// Those that failed, and have worked since.
    pub mended: usize,
    /// The numbers of the lines that are not searches.
    pub unreadable: Vec<usize>,
    /// Commonest first.
    pub failures: Vec<Failure>,
    /// The rarer failures that were not asked for.
    pub left_out: usize,
}

/// Equal for searches that differ only in capitals and spaces.
type Identity = (String, Option<String>, bool);

fn identity(entry: &Entry) -> Identity {
    (entry.query.to_lowercase().split_whitespace().join(" "), entry.lang.clone(), entry.follows)
}

impl Report {
    /// The `most` commonest failures in a log. With an engine, their searches and mends are tried on it, so that what
    /// its model has mended is no longer listed.
    pub fn read(path: &Path, most: usize, engine: Option<&Engine>) -> Result<Self, Error> {
        let mut report = Self::default();
        let mut searches = report.tally(path)?;
        let mut retried = BTreeSet::new();
        // Only the failures that are shown are retried. Each that is mended makes room for another.
        loop {
            report.failures = grouped(searches.values().filter(|search| search.entry.has_failed()));
            report.left_out = report.failures.len().saturating_sub(most);
            report.failures.truncate(most);
            let Some(engine) = engine else { break };
            let before = retried.len();
            for search in report.failures.iter().flat_map(|failure| &failure.searches) {
                let own = identity(&search.entry);
                if !search.entry.follows
                    && retried.insert(own.clone())
                    && let Some((entry, _)) = retry(engine, &search.entry)?
                {
                    searches.insert(own, Failed { entry, times: search.times });
                }
            }
            if retried.len() == before {
                break;
            }
        }
        for search in searches.values() {
            *if search.entry.has_failed() { &mut report.failed } else { &mut report.mended } += search.times;
        }
        let has_words = |failure: &&mut Failure| matches!(failure.cause, Cause::Unmatched | Cause::Doubtful);
        for failure in report.failures.iter_mut().filter(has_words) {
            let entries = Vec::from_iter(failure.searches.iter().map(|search| &search.entry));
            failure.mend = match engine {
                Some(engine) => Mend::from_data(&failure.words, &entries, engine)?,
                None => Mend::from_log(&failure.words, &entries),
            };
        }
        Ok(report)
    }

    /// Each search that has ever failed, with its last outcome.
    fn tally(&mut self, path: &Path) -> Result<BTreeMap<Identity, Failed>, Error> {
        let fault = |cause: &dyn std::fmt::Display| Error::Data(format!("{}: {cause}", path.display()));
        let mut searches = BTreeMap::<_, Failed>::new();
        let file = File::open(path).map_err(|error| fault(&error))?;
        for (line, number) in BufReader::new(file).split(b'\n').zip(1..) {
            let line = line.map_err(|error| fault(&error))?;
            let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line).trim_ascii();
            let Ok(entry) = serde_json::from_slice::<Entry>(line) else {
                self.unreadable.extend((!line.is_empty()).then_some(number));
                continue;
            };
            self.searches += 1;
            let (own, has_failed) = (identity(&entry), entry.has_failed());
            let times = searches.get(&own).map_or(0, |search| search.times) + usize::from(has_failed);
            // A follow-up that works after another search says nothing of the one that failed.
            if has_failed || times > 0 && !entry.follows {
                searches.insert(own, Failed { times, entry });
            }
        }
        if self.searches == 0 && !self.unreadable.is_empty() {
            return Err(fault(&"it is not a log of searches, as the setting server.log makes"));
        }
        Ok(searches)
    }

    /// All mends, as text to paste into a model.
    pub fn synonyms(&self) -> Option<String> {
        let mends = self.failures.iter().filter_map(|failure| failure.mend.as_ref());
        let lines: String = mends.map(|mend| format!("  {},\n", mend.toml)).unique().collect();
        (!lines.is_empty()).then(|| format!("synonyms = [\n{lines}]\n"))
    }
}
