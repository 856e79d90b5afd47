//! The file in which people write a semantic model; `docs/model.md` is the reference.

use super::entries::SHAPE;
use super::shapes;
use crate::error::Error;
use crate::ingest::is_named_as_rdf;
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

/// What becomes of all that a file does not mention.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rest {
    /// It stays as it was inferred.
    Kept,
    Behind,
    Hidden,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct ModelFile {
    pub main: Option<Spanned<String>>,
    pub hide_rest: bool,
    pub keep_rest: bool,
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
    pub hide: bool,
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
    #[serde(default)]
    pub hide: bool,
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
    Latitude,
    Longitude,
}

impl ModelFile {
    pub fn rest(&self) -> Rest {
        match (self.hide_rest, self.keep_rest) {
            (true, _) => Rest::Hidden,
            (_, true) => Rest::Kept,
            _ => Rest::Behind,
        }
    }
}

impl ModelSource {
    /// Reads TOML or, from a file that is named as RDF, SHACL shapes.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let name = path.display().to_string();
        let fault = |cause: &dyn std::fmt::Display| Error::Config(format!("{name}: {cause}"));
        let mut bytes = Vec::new();
        let read = std::fs::File::open(path).and_then(|file| file.take(LARGEST + 1).read_to_end(&mut bytes));
        if read.map_err(|error| fault(&error))? as u64 > LARGEST {
            return Err(fault(&format!("a model may have at most {} MB", LARGEST >> 20)));
        }
        if is_named_as_rdf(&name) {
            return Ok(Self { text: shapes::convert(&name, &bytes)?, name });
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
        let fault = |cause: &dyn std::fmt::Display| Error::Config(format!("{}: {cause}", self.name));
        let file: ModelFile = toml::from_str(&self.text).map_err(|error| fault(&error))?;
        if file.hide_rest && file.keep_rest {
            return Err(fault(&"`hide_rest` and `keep_rest` cannot both be true"));
        }
        Ok(file)
    }

    pub fn rest(&self) -> Result<Rest, Error> {
        Ok(self.parse()?.rest())
    }

    /// What a message calls a line. The lines that were made from SHACL go by their shape.
    pub fn place(&self, line: usize) -> String {
        let above = self.text.lines().take(if is_named_as_rdf(&self.name) { line } else { 0 });
        let shape = above.filter_map(|line| line.strip_prefix(SHAPE)).last();
        shape.map_or_else(|| format!("line {line}"), |shape| format!("shape {shape}"))
    }

    /// The line on which a value begins.
    pub(super) fn line(&self, value: &Spanned<String>) -> usize {
        1 + memchr::memchr_iter(b'\n', &self.text.as_bytes()[..value.span().start]).count()
    }
}
