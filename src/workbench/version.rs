//! One text of the model at work: its engine, and its outline with the file's entry for each kind and field.

use super::refusal::Refusal;
use crate::authoring::{KindOutline, Outline, PartOutline};
use crate::engine::Engine;
use crate::model::ModelSource;
use std::path::Path;
use toml::Table;

pub(super) struct Version {
    pub engine: Engine,
    pub outline: Outline,
}

impl Version {
    /// Lays a model over the data of `base`.
    pub fn new(base: &Engine, path: &Path, model: &str) -> Result<Self, Refusal> {
        let source = ModelSource {
            name: path.display().to_string(),
            text: model.trim_start_matches('\u{feff}').into(),
        };
        let rest = source.rest()?;
        let file: Table = source.text.parse().map_err(Refusal::invalid)?;
        let engine = base.remodelled(source)?;
        let mut outline = engine.data.outline_of_model(rest);
        let unlisted = pair(outline.kinds.iter_mut().map(|kind| &mut kind.own).collect(), file.get("kind"));
        // A group of untyped things stays beside the kind that gives it a new name.
        let written = outline.kinds.iter().filter(|kind| kind.own.place.is_some());
        let patterns = Vec::from_iter(written.map(|kind| text(&kind.own.written, "where").to_owned()));
        outline.kinds.retain(|KindOutline { own, .. }| {
            own.place.is_some() || !patterns.iter().any(|written| written == own.pattern.trim())
        });
        outline.kinds.extend(unlisted.into_iter().map(KindOutline::empty));
        for KindOutline { own, fields, .. } in &mut outline.kinds {
            let unlisted = pair(fields.iter_mut().collect(), own.written.get("field"));
            fields.extend(unlisted);
        }
        Ok(Self { engine, outline })
    }
}

fn text<'a>(entry: &'a Table, key: &str) -> &'a str {
    entry.get(key).and_then(toml::Value::as_str).unwrap_or_default().trim()
}

/// Gives each part its entry. Returns a part for each entry that is left, such as one that finds nothing.
fn pair(mut parts: Vec<&mut PartOutline>, entries: Option<&toml::Value>) -> Vec<PartOutline> {
    let entries = entries.and_then(toml::Value::as_array).into_iter().flatten();
    let mut entries =
        Vec::from_iter(entries.enumerate().filter_map(|(place, entry)| Some((place, entry.as_table()?))));
    fn has_name(part: &PartOutline, entry: &Table) -> bool {
        part.is_called(text(entry, "name"))
    }
    fn has_pattern(part: &PartOutline, entry: &Table) -> bool {
        part.pattern.trim() == text(entry, "where")
    }
    let surest_first: [fn(&PartOutline, &Table) -> bool; 3] = [
        |part, entry| has_name(part, entry) && has_pattern(part, entry),
        has_name,
        // What is hidden keeps the name that the data gives it.
        |part, entry| part.hidden && has_pattern(part, entry),
    ];
    for belongs in surest_first {
        entries.retain(|&(place, entry)| {
            let part = parts.iter_mut().find(|part| part.place.is_none() && belongs(part, entry));
            part.map(|part| adopt(part, place, entry)).is_none()
        });
    }
    let unlisted = |(place, entry): (usize, &Table)| {
        let hidden = entry.get("hide").and_then(toml::Value::as_bool) == Some(true);
        let mut part = PartOutline { pattern: text(entry, "where").into(), hidden, ..PartOutline::default() };
        adopt(&mut part, place, entry);
        part
    };
    entries.into_iter().map(unlisted).collect()
}

fn adopt(part: &mut PartOutline, place: usize, entry: &Table) {
    (part.name, part.place, part.written) = (text(entry, "name").into(), Some(place), entry.clone());
}
