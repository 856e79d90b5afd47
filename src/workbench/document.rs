//! Edits the text of a model. Whatever is not edited stays as it was written, and no comment is ever dropped.

use super::refusal::Refusal;
use std::collections::BTreeMap;
use toml_edit::{Array, ArrayOfTables, DocumentMut, InlineTable, Item, Table, TableLike, Value};
use toml_parser::Source;
use toml_parser::lexer::TokenKind;

const BYTE_ORDER_MARK: &str = "\u{feff}";

pub(super) struct Document<'a> {
    original: &'a str,
    toml: DocumentMut,
}

/// The top of the file, a kind or a field, whether it is written as a table or inline.
pub(super) struct Entry<'a> {
    table: &'a mut dyn TableLike,
    is_inline: bool,
}

impl<'a> Document<'a> {
    pub fn parse(original: &'a str) -> Result<Self, Refusal> {
        Ok(Self { original, toml: original.parse().map_err(Refusal::invalid)? })
    }

    pub fn top(&mut self) -> Entry<'_> {
        Entry { table: self.toml.as_table_mut(), is_inline: false }
    }

    /// Declares those of some prefixes that a pattern may use, unless the file has them.
    pub fn declare(&mut self, pattern: &str, prefixes: &BTreeMap<String, String>) {
        let is_in_name = |letter: char| letter.is_alphanumeric() || "_-".contains(letter);
        let used = pattern
            .match_indices(':')
            .filter_map(|(end, _)| pattern[..end].rsplit(|letter| !is_in_name(letter)).next());
        // A new table goes above the kinds, unless it would come before the file's opening comment.
        let mut new = Table::new();
        new.set_position(self.toml.iter().any(|(_, item)| item.is_value()).then_some(0));
        for (prefix, namespace) in used.filter_map(|prefix| prefixes.get_key_value(prefix)) {
            if let Some(table) = self.toml.entry("prefixes").or_insert(new.clone().into()).as_table_like_mut()
            {
                table.entry(prefix).or_insert(toml_edit::value(namespace));
            }
        }
    }

    /// The new text. The comments of what was removed go to its end.
    pub fn finish(self) -> String {
        let mut text = self.toml.to_string();
        let mut kept = comments(&text);
        let mut is_dropped = |comment: &&str| {
            kept.iter().position(|other| other == comment).map(|place| kept.remove(place)).is_none()
        };
        let dropped = Vec::from_iter(comments(self.original).into_iter().filter(&mut is_dropped));
        if !dropped.is_empty() {
            text += &format!("\n{}\n", dropped.join("\n"));
        }
        if self.original.lines().next().is_some_and(|first| self.original[first.len()..].starts_with('\r')) {
            text = text.replace("\r\n", "\n").replace('\n', "\r\n");
        }
        let mark = if self.original.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK } else { "" };
        format!("{mark}{}", text.trim_start_matches(BYTE_ORDER_MARK))
    }
}

fn comments(text: &str) -> Vec<&str> {
    let tokens = Source::new(text).lex().filter(|token| token.kind() == TokenKind::Comment);
    tokens.map(|token| &text[token.span().start()..token.span().end()]).collect()
}

impl<'a> Entry<'a> {
    /// The entry at a place in its list of kinds or fields.
    pub fn child(self, list: &str, place: usize) -> Result<Self, Refusal> {
        let item = self.table.get_mut(list).and_then(|list| list.get_mut(place));
        let is_inline = item.as_ref().is_some_and(|item| item.is_inline_table());
        let table = item.and_then(Item::as_table_like_mut).ok_or_else(|| not_a_list(list))?;
        Ok(Self { table, is_inline })
    }

    /// Adds an entry to its list of kinds or fields, in the form that the list has, and gives its place.
    pub fn push(&mut self, list: &str, name: &str, pattern: &str) -> Result<usize, Refusal> {
        let empty = if self.is_inline { toml_edit::value(Array::new()) } else { ArrayOfTables::new().into() };
        let keys = [("name", name), ("where", pattern)];
        match self.table.entry(list).or_insert(empty) {
            Item::ArrayOfTables(tables) => {
                let mut table = Table::from_iter(keys);
                // Anywhere but at the very end, a kind could come between another and one of its fields.
                table.set_position((list == "kind").then_some(isize::MAX));
                tables.push(table);
                Ok(tables.len() - 1)
            }
            Item::Value(Value::Array(values)) => {
                append(values, InlineTable::from_iter(keys).into());
                Ok(values.len() - 1)
            }
            _ => Err(not_a_list(list)),
        }
    }

    pub fn remove_child(&mut self, list: &str, place: usize) {
        match self.table.get_mut(list) {
            Some(Item::ArrayOfTables(tables)) => _ = tables.remove(place),
            Some(Item::Value(Value::Array(values))) => _ = values.remove(place),
            _ => {}
        }
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        self.table.get(key)?.as_str()
    }

    pub fn set(&mut self, key: &str, value: impl Into<Value>) {
        let mut value = value.into();
        match self.table.get_mut(key).and_then(Item::as_value_mut) {
            Some(old) => {
                *value.decor_mut() = old.decor().clone();
                *old = value;
            }
            None => self.insert(key, value),
        }
    }

    pub fn remove(&mut self, key: &str) {
        self.table.remove(key);
    }

    /// Adds a value to a list, unless the list has it.
    pub fn add_to(&mut self, key: &str, value: Value) {
        match self.table.get_mut(key).and_then(Item::as_array_mut) {
            Some(values) if values.iter().any(|other| words(other) == words(&value)) => {}
            Some(values) => append(values, value),
            None => self.insert(key, Array::from_iter([value]).into()),
        }
    }

    pub fn remove_from(&mut self, key: &str, word: &str) {
        if let Some(values) = self.table.get_mut(key).and_then(Item::as_array_mut) {
            values.retain(|other| other.as_str() != Some(word));
            if values.is_empty() {
                self.remove(key);
            } else if !values.to_string().contains('\n') {
                values.fmt();
            }
        }
    }

    fn insert(&mut self, key: &str, value: Value) {
        // The space before an inline table's closing brace belongs to its last value.
        let last = self.table.iter_mut().last().and_then(|(_, item)| item.as_value_mut());
        if let Some(decor) = last.map(Value::decor_mut)
            && decor.suffix().and_then(|suffix| suffix.as_str()) == Some(" ")
        {
            decor.set_suffix("");
        }
        self.table.insert(key, Item::Value(value));
    }
}

/// The texts of a word or a group of words, however they are quoted.
fn words(value: &Value) -> Vec<&str> {
    value
        .as_array()
        .map_or_else(|| value.as_str().into_iter().collect(), |group| group.iter().flat_map(words).collect())
}

/// Puts a value on a line of its own if the one before it is.
fn append(values: &mut Array, value: Value) {
    let before = values.iter().last().and_then(|last| last.decor().prefix()?.as_str()?.rsplit_once('\n'));
    let Some(indent) = before.map(|(_, indent)| indent.to_owned()) else { return values.push(value) };
    // A comment after the last comma stays on the line of the value that it is about.
    let trailing = values.trailing().as_str().unwrap_or_default().to_owned();
    let (comment, closing) = trailing.split_at(trailing.rfind('\n').unwrap_or(0));
    values.push_formatted(value.decorated(format!("{comment}\n{indent}"), ""));
    values.set_trailing(closing);
}

fn not_a_list(list: &str) -> Refusal {
    Refusal::Invalid(format!("`{list}` is not written as a list of tables"))
}
