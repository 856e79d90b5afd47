//! The elements of an XML file in document order, with their names resolved.

use super::doctype::Doctype;
use super::{Piece, Pieces};
use crate::ingest::document::Document;
use crate::ingest::notes::Flaw;
use crate::ingest::text::Text;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Name {
    /// With its prefix.
    pub written: String,
    pub namespace: String,
}

impl Name {
    pub fn local(&self) -> &str {
        self.written.rsplit(':').next().unwrap_or_default()
    }
}

/// Names are indexes into [`Tree::names`].
pub(super) struct Element {
    pub name: usize,
    pub parent: Option<usize>,
    pub attributes: Vec<(usize, String)>,
    pub language: Option<Arc<str>>,
    pub line: u64,
    pub has_children: bool,
    has_text: bool,
    /// The text of the element and of all inside it.
    text: Range<usize>,
}

#[derive(Default)]
pub(super) struct Tree {
    pub names: Vec<Name>,
    pub elements: Vec<Element>,
    numbers: FxHashMap<Name, usize>,
    text: String,
    /// The prefixes in scope, the innermost last, with the element that declares each.
    namespaces: Vec<(usize, String, String)>,
}

impl Tree {
    pub fn read<'a>(document: &'a Document<'a>, text: Text<'a>) -> (Self, Doctype) {
        let (mut pieces, mut tree, mut current) = (Pieces::new(document, text), Self::default(), None);
        while let Some(piece) = pieces.next() {
            if matches!(piece, Piece::Start | Piece::Empty) {
                current = Some(tree.open(&pieces, current));
            }
            match (piece, current) {
                (Piece::Empty | Piece::End, Some(number)) => current = tree.close(number),
                (Piece::Text, Some(number)) => {
                    tree.elements[number].has_text |= !pieces.markup.trim().is_empty();
                    tree.text +=
                        &quick_xml::escape::unescape(&pieces.markup).unwrap_or(pieces.markup.as_str().into());
                }
                (Piece::Text, None) if !pieces.markup.trim().is_empty() => {
                    document.note(Flaw::Statement, pieces.line, "text outside the root element");
                }
                _ => (),
            }
        }
        // Mixed content is one value, which mixed content inside it does not repeat.
        let mut covered = 0;
        for element in tree.elements.iter_mut().filter(|element| element.has_text && element.has_children) {
            element.has_text = element.text.start >= covered;
            covered = covered.max(element.text.end);
        }
        (tree, pieces.doctype)
    }

    /// Empty for an element that only holds others.
    pub fn text(&self, element: &Element) -> &str {
        if element.has_text { self.text[element.text.clone()].trim() } else { "" }
    }

    fn open(&mut self, pieces: &Pieces<'_>, parent: Option<usize>) -> usize {
        let number = self.elements.len();
        let mut language = parent.and_then(|parent| self.elements[parent].language.clone());
        let mut attributes = pieces.attributes();
        attributes.retain(|(name, value)| {
            if let Some(prefix) = name.strip_prefix("xmlns:").or((name == "xmlns").then_some("")) {
                self.namespaces.push((number, prefix.to_owned(), value.clone()));
            } else if name == "xml:lang" {
                language = Some(value.to_lowercase().into());
            } else {
                return true;
            }
            false
        });
        let name = self.name(String::from_utf8_lossy(pieces.tag().name().0).into_owned(), true);
        let attributes =
            attributes.into_iter().map(|(name, value)| (self.name(name, false), value)).collect();
        if let Some(parent) = parent {
            self.elements[parent].has_children = true;
        }
        let (line, text) = (pieces.line, self.text.len()..self.text.len());
        self.elements.push(Element {
            name,
            parent,
            attributes,
            language,
            line,
            has_children: false,
            has_text: false,
            text,
        });
        number
    }

    /// Returns the parent.
    fn close(&mut self, number: usize) -> Option<usize> {
        self.namespaces.truncate(self.namespaces.partition_point(|declared| declared.0 < number));
        self.elements[number].text.end = self.text.len();
        self.elements[number].parent
    }

    fn name(&mut self, written: String, is_element: bool) -> usize {
        let prefix = written.split_once(':').map(|(prefix, _)| prefix).or(is_element.then_some(""));
        let declared = self.namespaces.iter().rfind(|declared| Some(declared.1.as_str()) == prefix);
        let name =
            Name { namespace: declared.map(|declared| declared.2.clone()).unwrap_or_default(), written };
        *self.numbers.entry(name).or_insert_with_key(|name| {
            self.names.push(name.clone());
            self.names.len() - 1
        })
    }
}
