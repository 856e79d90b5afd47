//! A kind or a field as the page saw it, by which it is found again in a model that another may have changed.

use super::refusal::Refusal;
use crate::authoring::{KindOutline, Outline, PartOutline};
use itertools::Itertools;
use serde::Deserialize;

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Target {
    name: String,
    /// Tells it from others of its name.
    #[serde(rename = "where")]
    pattern: Option<String>,
    /// Its entry in the file. A value that is not as it is here is never overwritten.
    #[serde(default)]
    written: toml::Table,
}

impl Target {
    pub fn kind<'a>(&self, outline: &'a Outline) -> Result<&'a KindOutline, Refusal> {
        self.among(&outline.kinds, |kind| &kind.own, "kind")
    }

    pub fn field<'a>(&self, kind: &'a KindOutline) -> Result<&'a PartOutline, Refusal> {
        self.among(&kind.fields, |field| field, "field")
    }

    fn among<'a, T>(&self, all: &'a [T], part: fn(&T) -> &PartOutline, sort: &str) -> Result<&'a T, Refusal> {
        let name = &self.name;
        let named = all.iter().filter(|item| part(item).is_called(name)).collect_vec();
        let exact = named.iter().rfind(|item| Some(&part(item).pattern) == self.pattern.as_ref());
        match (exact, &named[..]) {
            (Some(item), _) | (None, [item]) => Ok(item),
            (None, []) => Err(Refusal::Conflict(format!("there is no {sort} “{name}” in the model now"))),
            (None, _) => Err(Refusal::Conflict(format!(
                "several {sort}s are called “{name}”, and none has that `where`"
            ))),
        }
    }

    /// Refuses to touch a key that has changed since the page saw it.
    pub fn check(&self, part: &PartOutline, key: &str) -> Result<(), Refusal> {
        let now = part.written.get(key);
        if now == self.written.get(key) {
            return Ok(());
        }
        let now = now.map_or_else(|| "removed".into(), |value| format!("set to {value}"));
        Err(Refusal::Conflict(format!("the `{key}` of “{}” has been {now} elsewhere", part.name)))
    }
}
