//! The changes of this run: for undoing them, and for noticing that someone has saved an older copy over them.

use super::cases::NewCase;
use super::mend::Mend;
use super::refusal::Refusal;
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone)]
pub(super) enum Change {
    Mend(Mend),
    Case(NewCase),
}

pub(super) struct Record {
    pub id: u64,
    pub change: Change,
    done: String,
    /// The texts of its file.
    pub before: String,
    pub after: String,
    /// The earlier change that it makes again, which is then no longer missed.
    repeats: Option<u64>,
    removed: Vec<Fact>,
    added: Vec<Fact>,
}

impl Record {
    pub fn new(id: u64, change: Change, done: String, before: String, after: String) -> Self {
        let read = if matches!(change, Change::Mend(_)) { model_facts } else { case_facts };
        let (old, new) = (read(&before), read(&after));
        let (removed, added) =
            (old.difference(&new).cloned().collect(), new.difference(&old).cloned().collect());
        Self { id, change, done, before, after, repeats: None, removed, added }
    }
}

/// Something that a file says, however it is laid out: the entry in which it stands, and a key with a value or a word.
type Fact = (String, String);

#[derive(Default)]
pub(super) struct History {
    /// Oldest first.
    records: Vec<Record>,
}

#[derive(Serialize)]
pub(super) struct Listed<'a> {
    id: u64,
    done: &'a str,
    /// The file no longer has it, and no later change of ours is the cause.
    lost: bool,
    can_undo: bool,
}

impl History {
    pub fn push(&mut self, record: Record) {
        self.records.push(record);
    }

    pub fn mark_last_as_repeating(&mut self, id: u64) {
        self.records.last_mut().into_iter().for_each(|last| last.repeats = Some(id));
    }

    pub fn pop(&mut self) {
        self.records.pop();
    }

    pub fn last(&self) -> Option<&Record> {
        self.records.last()
    }

    pub fn get(&self, id: u64) -> Result<&Record, Refusal> {
        let found = self.records.iter().find(|record| record.id == id);
        found.ok_or_else(|| Refusal::Conflict(format!("there is no change {id}")))
    }

    /// Newest first, against the texts of the two files.
    pub fn list(&self, model: &str, cases: &str) -> Vec<Listed<'_>> {
        let now = &model_facts(model) | &case_facts(cases);
        let unmet = self.expected().into_iter().filter(|(fact, (holds, _))| now.contains(fact) != *holds);
        let lost = BTreeSet::from_iter(unmet.map(|(_, (_, id))| id));
        let listed =
            self.records.iter().rev().enumerate().map(|(place, Record { id, done, after, .. })| Listed {
                id: *id,
                done,
                lost: lost.contains(id) && self.records.iter().all(|other| other.repeats != Some(*id)),
                can_undo: place == 0 && [model, cases].contains(&after.as_str()),
            });
        listed.collect()
    }

    /// For each fact that a change has touched, whether it should hold, and the last change that says so.
    fn expected(&self) -> BTreeMap<Fact, (bool, u64)> {
        let mut expected = BTreeMap::new();
        for Record { id, removed, added, .. } in &self.records {
            let mut added = added.clone();
            for fact in removed {
                // What only moves, because its entry is renamed, still stems from the change that wrote it.
                match added.iter().position(|other| other.1 == fact.1).map(|place| added.remove(place)) {
                    Some(moved) => _ = expected.remove(fact).map(|origin| expected.insert(moved, origin)),
                    None => _ = expected.insert(fact.clone(), (false, *id)),
                }
            }
            expected.extend(added.into_iter().map(|fact| (fact, (true, *id))));
        }
        expected
    }
}

fn case_facts(text: &str) -> BTreeSet<Fact> {
    text.lines().map(|line| (String::new(), line.to_owned())).collect()
}

fn model_facts(text: &str) -> BTreeSet<Fact> {
    fn add(above: &str, table: &toml::Table, facts: &mut BTreeSet<Fact>) {
        let entry = format!("{above}/{}", table.get("name").map(ToString::to_string).unwrap_or_default());
        for (key, value) in table.iter().filter(|(key, _)| *key != "prefixes") {
            for item in value.as_array().map_or(std::slice::from_ref(value), |items| items) {
                match item.as_table() {
                    Some(inner) => add(&entry, inner, facts),
                    None => _ = facts.insert((entry.clone(), format!("{key} = {item}"))),
                }
            }
        }
    }
    let mut facts = BTreeSet::new();
    add("", &text.parse().unwrap_or_default(), &mut facts);
    facts
}
