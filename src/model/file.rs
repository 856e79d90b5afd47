//! The file in which people write a semantic model; `docs/model.md` is the reference.

use crate::error::Error;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;
use toml::Spanned;

/// The largest file that is read, in bytes.
const LARGEST: u64 = 8 << 20;

/// A model as it was written. A saved index keeps it, and works the rest out again when it has to.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ModelSource {
    /// What messages call it.
    pub name: String,
    pub text: String,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct ModelFile {
    pub main: Option<Spanned<String>>,
    pub hide_rest: bool,
    pub synonyms: Vec<Vec<String>>,
    pub prefixes: BTreeMap<String, String>,
    pub kind: Vec<KindEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct KindEntry {
    pub name: Spanned<String>,
    #[serde(default)]
    pub also: Vec<String>,
    #[serde(default)]
    pub names: BTreeMap<String, String>,
    pub r#where: Option<Spanned<String>>,
    pub label: Option<Spanned<String>>,
    pub alias: Option<Spanned<String>>,
    pub same: Option<Spanned<String>>,
    pub is_a: Option<Spanned<String>>,
    #[serde(default)]
    pub field: Vec<FieldEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct FieldEntry {
    pub name: Spanned<String>,
    #[serde(default)]
    pub also: Vec<String>,
    #[serde(default)]
    pub names: BTreeMap<String, String>,
    #[serde(default)]
    pub backwards: Vec<String>,
    pub r#where: Option<Spanned<String>>,
    pub role: Option<FieldRole>,
    pub unit: Option<String>,
    /// Words for some of its values, under each value's text or name.
    #[serde(default)]
    pub values: BTreeMap<String, Vec<String>>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum FieldRole {
    /// It says what the thing is about.
    Topic,
    /// It says what sort of thing it is.
    Category,
    /// It identifies the thing.
    Code,
    Start,
    End,
    /// Its highest value is the oldest.
    Age,
}

impl ModelSource {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let name = path.display().to_string();
        let fault = |cause: &dyn std::fmt::Display| Error::Config(format!("{name}: {cause}"));
        let mut bytes = Vec::new();
        let read = std::fs::File::open(path).and_then(|file| file.take(LARGEST + 1).read_to_end(&mut bytes));
        if read.map_err(|error| fault(&error))? as u64 > LARGEST {
            return Err(fault(&format!("a model may have at most {} MB", LARGEST >> 20)));
        }
        match encoding_rs::UTF_8.decode(&bytes) {
            (_, _, true) => Err(fault(&"it is not UTF-8 text; save it as UTF-8")),
            (text, ..) => {
                let source = Self { text: text.into_owned(), name };
                source.parse().map(|_| source)
            }
        }
    }

    pub(super) fn parse(&self) -> Result<ModelFile, Error> {
        toml::from_str(&self.text).map_err(|error| Error::Config(format!("{}: {error}", self.name)))
    }

    /// The line on which a value begins.
    pub(super) fn line(&self, value: &Spanned<String>) -> usize {
        1 + memchr::memchr_iter(b'\n', &self.text.as_bytes()[..value.span().start]).count()
    }
}
