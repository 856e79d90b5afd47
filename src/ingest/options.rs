//! What a caller may ask of a load, and what it is told afterwards.

use super::repair::Repaired;
use serde::Deserialize;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

/// The `[input]` section of a config: limits on what is read, and local copies of JSON-LD contexts.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct InputSettings {
    /// Bytes in one literal or IRI.
    pub literal_bytes: usize,
    /// How many times its own size an XML file may grow through entities, beyond the first megabyte.
    pub entity_ratio: u64,
    /// How many times its own size a compressed file may grow, beyond the first 16 megabytes.
    pub decompression_ratio: u64,
    /// The encoding of text that is not UTF-8 and does not declare one, such as `windows-1251`.
    pub encoding: Option<String>,
    /// Megabytes in one CSV or TSV file, or in one workbook once it is unpacked. Each is held in memory.
    pub table_mb: u64,
    /// Whether the views of a database are read as well as its tables.
    pub views: bool,
    /// Whether the hidden sheets and columns of a workbook are read.
    pub hidden_cells: bool,
    /// Whether the text in tables is tidied: blanks are no values, lists and JSON are taken apart, and spellings that
    /// differ only in case become one.
    pub tidy: bool,
    /// Whether commas mark decimals, and points thousands, in a column of CSV that does not tell: `1.250`.
    pub decimal_comma: Option<bool>,
    /// The file to read in place of each remote JSON-LD context, by its URL. Nothing is ever fetched.
    pub contexts: BTreeMap<String, PathBuf>,
}

impl Default for InputSettings {
    fn default() -> Self {
        Self {
            literal_bytes: 8 << 20,
            entity_ratio: 20,
            decompression_ratio: 500,
            encoding: None,
            table_mb: 256,
            views: false,
            hidden_cells: false,
            tidy: true,
            decimal_comma: None,
            contexts: BTreeMap::new(),
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Options {
    /// What relative IRIs resolve against, where a file has no base of its own.
    pub base_iri: Option<String>,
    /// Refuse whatever would be repaired or skipped.
    pub strict: bool,
    pub input: InputSettings,
    /// Called with the bytes read so far and their total, which is 0 where it is not known.
    pub progress: Option<Arc<dyn Fn(u64, u64) + Send + Sync>>,
}

#[derive(Debug, Default)]
pub(crate) struct Report {
    /// Namespaces by prefix. The first file to declare a prefix keeps it.
    pub prefixes: BTreeMap<String, String>,
    /// Those, and the later meanings of each prefix.
    pub declared: BTreeSet<(String, String)>,
    /// What was repaired or skipped, with counts and the first places.
    pub warnings: Vec<String>,
    pub repaired: Repaired,
}
