//! The changes that can be made to a model, and what each writes.

use super::cases::{NewCase, rank};
use super::document::{Document, Entry};
use super::query::Selection;
use super::refusal::Refusal;
use super::target::Target;
use super::version::Version;
use crate::authoring::{KindOutline, Outline, PartOutline};
use itertools::Itertools;
use serde::Deserialize;
use std::collections::BTreeMap;
use toml_edit::Array;

/// The keys of an entry that hold a text, and those that hold words.
const TEXTS: [&str; 6] = ["name", "where", "label", "alias", "role", "unit"];
const LISTS: [&str; 2] = ["also", "backwards"];

#[derive(Clone, Deserialize)]
#[serde(tag = "do", rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum Mend {
    Edit(Edit),
    /// Takes a kind's or a field's entry out of the file, which leaves it as it is inferred.
    Remove {
        kind: Target,
        field: Option<Target>,
    },
    AddField {
        kind: Target,
        name: String,
        r#where: String,
        #[serde(default)]
        also: Vec<String>,
    },
    AddKind {
        name: String,
        r#where: String,
        #[serde(default)]
        also: Vec<String>,
        is_a: Option<Target>,
    },
    /// Makes a kind of a query's answers, with the phrase for its name.
    Pin {
        phrase: String,
        sparql: String,
        focus: String,
    },
    Synonyms {
        words: Vec<String>,
    },
}

/// Changes to the keys of a kind, or of one of its fields.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Edit {
    kind: Target,
    field: Option<Target>,
    /// An empty text removes its key.
    #[serde(default)]
    set: BTreeMap<String, String>,
    hide: Option<bool>,
    #[serde(default)]
    add: BTreeMap<String, Vec<String>>,
    #[serde(default)]
    remove: BTreeMap<String, Vec<String>>,
    /// A field's new name holds for every kind that has the field.
    #[serde(default)]
    everywhere: bool,
}

/// A model's text while it is mended, with the outline of the text that it started as.
struct Draft<'a> {
    document: Document<'a>,
    outline: &'a Outline,
}

impl Mend {
    /// The mended text, and a sentence on what was done. `outline` must be that of `text`.
    pub fn apply(&self, text: &str, outline: &Outline) -> Result<(String, String), Refusal> {
        let mut draft = Draft { document: Document::parse(text)?, outline };
        let done = match self {
            Self::Edit(edit) => draft.edit(edit)?,
            Self::Remove { kind, field } => draft.remove(kind, field.as_ref())?,
            Self::AddField { kind, name, r#where, also } => {
                let kind = kind.kind(outline)?;
                check_free(name, kind.fields.iter())?;
                draft.document.declare(r#where, &outline.prefixes);
                let mut entry = draft.entry(kind, None)?;
                let place = entry.push("field", words(name)?, r#where)?;
                add_words(&mut entry.child("field", place)?, "also", also)?;
                format!("Added the field “{}” to “{}”", name.trim(), kind.own.name)
            }
            Self::AddKind { name, r#where, also, is_a } => {
                let wider = is_a.as_ref().map(|wider| wider.kind(outline)).transpose()?;
                wider.map(|wider| draft.entry(wider, None)).transpose()?;
                let mut entry = draft.add_kind(name, r#where, &outline.prefixes)?;
                add_words(&mut entry, "also", also)?;
                wider.inspect(|wider| entry.set("is_a", &wider.own.name));
                format!("Added the kind “{}”", name.trim())
            }
            Self::Pin { phrase, sparql, focus } => {
                let selection = Selection::new(sparql, focus)?;
                draft.add_kind(phrase, &selection.pattern(), &selection.prefixes)?;
                format!("Pinned a query to “{}”", phrase.trim())
            }
            Self::Synonyms { words: group } => {
                let group: Vec<_> = group.iter().map(|word| words(word)).try_collect()?;
                if group.iter().unique().count() < 2 {
                    return Err(Refusal::invalid("synonyms need two different words or phrases"));
                }
                draft.document.top().add_to("synonyms", Array::from_iter(group.clone()).into());
                format!("Made synonyms of {}", quoted(group))
            }
        };
        Ok((draft.document.finish(), done))
    }

    /// Refuses a mend that is well formed, and yet does not do what it is for.
    pub fn check(&self, old: &Version, new: &Version) -> Result<(), Refusal> {
        let kinds = || new.outline.kinds.iter();
        let has_things = |name: &str, part: &PartOutline| part.is_called(name) && part.things > 0;
        let is_kind = |name: &str| kinds().any(|kind| has_things(name, &kind.own));
        let classes = |version: &Version| version.engine.data.summary.schema.classes.len();
        let warning = |name: &str| {
            let part = format!("{:?}", name.trim());
            let warning = new.engine.warnings().iter().rfind(|warning| warning.contains(&part));
            Refusal::invalid(warning.map_or("it finds just what another part of the model does", |text| text))
        };
        match self {
            Self::AddKind { name, .. } if !is_kind(name) => Err(warning(name)),
            Self::AddField { kind, name, .. }
                if !kind.kind(&new.outline)?.fields.iter().any(|field| has_things(name, field)) =>
            {
                Err(warning(name))
            }
            Self::Pin { phrase, .. } if !is_kind(phrase) || classes(new) == classes(old) => {
                Err(Refusal::invalid(
                    "a pinned query must list some things, and not numbers or texts. If it lists all of one kind, \
                 add the phrase to that kind's words",
                ))
            }
            Self::Pin { phrase, sparql, focus } => {
                let (sparql, focus) = (Some(sparql.clone()), Some(focus.clone()));
                let case = NewCase { query: phrase.clone(), sparql, focus, answers: Vec::new() }.case()?;
                let other =
                    || Refusal::Invalid(format!("“{phrase}” would still be read in another way: reword it"));
                (rank(&new.engine, &case)? == Some(1)).then_some(()).ok_or_else(other)
            }
            _ => Ok(()),
        }
    }
}

impl<'a> Draft<'a> {
    /// The entry of a kind or of its field. One that is only inferred gets an entry that changes nothing.
    fn entry(&mut self, kind: &KindOutline, field: Option<&PartOutline>) -> Result<Entry<'_>, Refusal> {
        let parts = [("kind", Some(&kind.own)), ("field", field)].map(|(list, part)| Some((list, part?)));
        for (_, part) in parts.iter().flatten().filter(|(_, part)| part.place.is_none()) {
            self.document.declare(&part.pattern, &self.outline.prefixes);
        }
        parts.into_iter().flatten().try_fold(self.document.top(), |mut above, (list, part)| {
            let place = part.place.map_or_else(|| above.push(list, &part.name, &part.pattern), Ok)?;
            above.child(list, place)
        })
    }

    fn add_kind(
        &mut self,
        name: &str,
        pattern: &str,
        prefixes: &BTreeMap<String, String>,
    ) -> Result<Entry<'_>, Refusal> {
        check_free(name, self.outline.kinds.iter().map(|kind| &kind.own))?;
        self.document.declare(pattern, prefixes);
        let mut top = self.document.top();
        let place = top.push("kind", words(name)?, pattern)?;
        top.child("kind", place)
    }

    fn find(
        &self,
        kind: &Target,
        field: Option<&Target>,
    ) -> Result<(&'a KindOutline, Option<&'a PartOutline>), Refusal> {
        let kind = kind.kind(self.outline)?;
        Ok((kind, field.map(|field| field.field(kind)).transpose()?))
    }

    fn edit(&mut self, edit: &Edit) -> Result<String, Refusal> {
        check_keys(edit.set.keys(), &TEXTS)?;
        check_keys(edit.add.keys().chain(edit.remove.keys()), &LISTS)?;
        let (kind, field) = self.find(&edit.kind, edit.field.as_ref())?;
        let (part, seen) = (field.unwrap_or(&kind.own), edit.field.as_ref().unwrap_or(&edit.kind));
        let name = edit.set.get("name").map(|name| words(name)).transpose()?;
        // A name needs no such check, since the part was found by it.
        for (key, text) in edit.set.iter().filter(|(key, _)| *key != "name") {
            seen.check(part, key)?;
            self.document.declare(text, &self.outline.prefixes);
        }
        let mut entry = match name {
            Some(name) => {
                self.rename_elsewhere(kind, field, name, edit.everywhere)?;
                self.renamed(kind, field, name)?
            }
            None => self.entry(kind, field)?,
        };
        let mut done = Vec::from_iter(name.map(|name| format!("renamed to “{name}”")));
        for (key, text) in edit.set.iter().filter(|(key, _)| *key != "name") {
            let text = text.trim();
            if text.is_empty() {
                entry.remove(key)
            } else {
                entry.set(key, text)
            }
            done.push(format!("{} its {key}", if text.is_empty() { "removed" } else { "set" }));
        }
        for (key, list) in edit.remove.iter().filter(|(_, list)| !list.is_empty()) {
            list.iter().for_each(|word| entry.remove_from(key, word));
            done.push(format!("removed {}", quoted(list)));
        }
        for (key, list) in edit.add.iter().filter(|(_, list)| !list.is_empty()) {
            add_words(&mut entry, key, list)?;
            done.push(format!("added {}", quoted(list)));
        }
        if let Some(hide) = edit.hide {
            if hide {
                entry.set("hide", true)
            } else {
                entry.remove("hide")
            }
            done.push(if hide { "hidden" } else { "shown" }.into());
        }
        if done.is_empty() {
            return Err(Refusal::invalid("nothing was changed"));
        }
        Ok(format!("{}: {}", called(kind, field), done.join("; ")))
    }

    /// An entry with no `where` is tied to the data by its name alone, so it needs one before it can have another name.
    fn renamed(
        &mut self,
        kind: &KindOutline,
        field: Option<&PartOutline>,
        name: &str,
    ) -> Result<Entry<'_>, Refusal> {
        let part = field.unwrap_or(&kind.own);
        let is_untied = !part.written.contains_key("where");
        if is_untied {
            self.document.declare(&part.pattern, &self.outline.prefixes);
        }
        let mut entry = self.entry(kind, field)?;
        entry.set("name", name);
        if is_untied {
            entry.set("where", &part.pattern);
        }
        Ok(entry)
    }

    /// Renames what refers to a kind or, if that is wanted, the same field of the other kinds.
    fn rename_elsewhere(
        &mut self,
        kind: &KindOutline,
        field: Option<&PartOutline>,
        name: &str,
        everywhere: bool,
    ) -> Result<(), Refusal> {
        let others = self.outline.kinds.iter().filter(|other| !std::ptr::eq(*other, kind));
        if let Some(field) = field {
            for other in others.filter(|_| everywhere) {
                let same =
                    other.fields.iter().find(|same| same.name == field.name && same.pattern == field.pattern);
                same.map(|same| self.renamed(other, Some(same), name)).transpose()?;
            }
            return Ok(());
        }
        check_free(name, others.clone().map(|other| &other.own))?;
        let follow = |mut entry: Entry, key: &str| {
            if kind.own.place.is_some() && entry.text(key).is_some_and(|text| kind.own.is_called(text)) {
                entry.set(key, name);
            }
        };
        follow(self.document.top(), "main");
        for other in others.filter(|other| other.own.place.is_some()) {
            follow(self.entry(other, None)?, "is_a");
        }
        Ok(())
    }

    fn remove(&mut self, seen_kind: &Target, seen_field: Option<&Target>) -> Result<String, Refusal> {
        let (kind, field) = self.find(seen_kind, seen_field)?;
        let (part, seen) = (field.unwrap_or(&kind.own), seen_field.unwrap_or(seen_kind));
        let place = part
            .place
            .ok_or_else(|| Refusal::Conflict(format!("the file has no entry for “{}”", part.name)))?;
        part.written.keys().try_for_each(|key| seen.check(part, key))?;
        match field {
            Some(_) => self.entry(kind, None)?.remove_child("field", place),
            None => self.document.top().remove_child("kind", place),
        }
        Ok(format!("{}: removed from the file", called(kind, field)))
    }
}

/// A name or a word, without the space around it.
fn words(text: &str) -> Result<&str, Refusal> {
    let is_sound = text.contains(char::is_alphanumeric) && !text.trim().contains(char::is_control);
    let unsound = || {
        Refusal::Invalid(format!(
            "{text:?} will not do as a name or a word: it needs a letter or a digit, on one line"
        ))
    };
    is_sound.then(|| text.trim()).ok_or_else(unsound)
}

fn add_words(entry: &mut Entry, key: &str, list: &[String]) -> Result<(), Refusal> {
    list.iter().try_for_each(|word| words(word).map(|word| entry.add_to(key, word.into())))
}

fn check_free<'a>(name: &str, mut parts: impl Iterator<Item = &'a PartOutline>) -> Result<(), Refusal> {
    let taken = parts.find(|part| part.is_called(name));
    taken.map_or(Ok(()), |part| Err(Refusal::Conflict(format!("the name “{}” is taken", part.name))))
}

fn check_keys<'a>(mut keys: impl Iterator<Item = &'a String>, known: &[&str]) -> Result<(), Refusal> {
    let unknown = keys.find(|key| !known.contains(&key.as_str()));
    unknown.map_or(Ok(()), |key| Err(Refusal::Invalid(format!("`{key}` is not one of {}", known.join(", ")))))
}

fn called(kind: &KindOutline, field: Option<&PartOutline>) -> String {
    let field = field.map(|field| format!("“{}” of ", field.name)).unwrap_or_default();
    format!("{field}“{}”", kind.own.name)
}

fn quoted(words: impl IntoIterator<Item: AsRef<str>>) -> String {
    words.into_iter().map(|word| format!("“{}”", word.as_ref().trim())).join(", ")
}
