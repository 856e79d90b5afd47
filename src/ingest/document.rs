//! One file being read, perhaps by several threads, and what has been found in it.

use super::grid::Grid;
use super::notes::{Flaw, Notes};
use super::repair::Repaired;
use super::{Options, Sink};
use crate::error::Error;
use oxiri::Iri;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// What all the files of one load share.
pub(super) struct Load<'a> {
    pub options: &'a Options,
    pub base: Iri<String>,
    pub encoding: Option<&'static encoding_rs::Encoding>,
    pub sink: Sink<'a>,
}

impl Load<'_> {
    /// The base IRI as the start of the IRIs that are made for rows and elements.
    pub fn folder(&self) -> String {
        format!("{}/", self.base.as_str().split('#').next().unwrap_or_default().trim_end_matches('/'))
    }
}

#[derive(Default)]
pub(super) struct Findings {
    pub notes: Notes,
    pub prefixes: BTreeMap<String, String>,
    pub declared: BTreeSet<(String, String)>,
    pub triples: u64,
    pub repaired: Repaired,
    pub grids: Vec<Grid>,
}

impl Findings {
    /// Adds the findings in a later file.
    pub fn append(&mut self, later: Self) {
        self.notes.append(later.notes);
        self.triples += later.triples;
        self.repaired.append(later.repaired);
        self.declared.extend(later.declared);
        self.grids.extend(later.grids);
        for (prefix, namespace) in later.prefixes {
            self.prefixes.entry(prefix).or_insert(namespace);
        }
    }
}

pub(super) struct Document<'a> {
    pub load: &'a Load<'a>,
    pub name: &'a str,
    /// Starts every blank node label. No two documents share it.
    pub id: &'a str,
    findings: Mutex<Findings>,
}

impl<'a> Document<'a> {
    pub fn new(load: &'a Load<'a>, name: &'a str, id: &'a str) -> Self {
        Self { load, name, id, findings: Mutex::default() }
    }

    pub fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn note(&self, flaw: Flaw, line: u64, cause: impl Display) {
        // Each layer notices that a file is cut short. The lowest knows why.
        if flaw == Flaw::Rest && self.findings().notes.first(|noted| noted == flaw).is_some() {
            return;
        }
        let mut notes = Notes::default();
        notes.add(flaw, self.name, || (line, cause.to_string()));
        self.findings().notes.merge(notes);
    }

    pub fn declare(&self, prefix: &str, namespace: &str) {
        if super::repair::is_iri(namespace) {
            self.findings().prefixes.entry(prefix.to_owned()).or_insert_with(|| namespace.to_owned());
            self.findings().declared.insert((prefix.to_owned(), namespace.to_owned()));
        }
    }

    /// Whether reading on is pointless.
    pub fn is_refused(&self) -> bool {
        self.findings().notes.refusal(self.load.options.strict).is_some()
    }

    /// Runs `work` on all cores, on the blocks that `produce` hands over for as long as it is told `true`.
    /// Few blocks wait in memory.
    pub fn spread<B: Send, R>(
        &self,
        produce: impl FnOnce(&mut dyn FnMut(B) -> bool) -> R,
        work: impl Fn(usize, B) + Sync,
    ) -> R {
        let (waiting, work, mut blocks) = (&AtomicUsize::new(0), &work, 0);
        rayon::in_place_scope(|scope| {
            produce(&mut |block| {
                let number = blocks;
                blocks += 1;
                if waiting.load(Ordering::Relaxed) >= 2 * rayon::current_num_threads() {
                    work(number, block);
                } else {
                    waiting.fetch_add(1, Ordering::Relaxed);
                    scope.spawn(move |_| {
                        work(number, block);
                        waiting.fetch_sub(1, Ordering::Relaxed);
                    });
                }
                !self.is_refused()
            })
        })
    }

    /// Parses blocks on all cores while the caller's thread cuts the next ones.
    pub fn parse_blocks<B: Send>(&self, next: impl FnMut() -> Option<B>, parse: impl Fn(usize, B) + Sync) {
        self.spread(|hand_over| std::iter::from_fn(next).all(hand_over), parse);
    }

    pub fn finish(self) -> Result<Findings, Error> {
        let findings = self.findings.into_inner().unwrap_or_else(PoisonError::into_inner);
        match findings.notes.refusal(self.load.options.strict) {
            Some(cause) => Err(Error::Data(cause.to_owned())),
            None => Ok(findings),
        }
    }
}

const PACKED: [&str; 7] = ["gz", "gzip", "bz2", "xz", "zst", "zstd", "z"];

/// In lower case, and without any extension for compression.
pub(super) fn extension(name: &str) -> String {
    let name = name.rsplit(['/', '\\']).next().unwrap_or(name).to_lowercase();
    name.split('.').skip(1).filter(|part| !PACKED.contains(part)).last().unwrap_or_default().to_owned()
}
