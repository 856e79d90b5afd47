//! The columns that refer to a table's key, though no foreign key says so.

use super::columns::{TableColumn, words};
use crate::graph::{Graph, Set};
use crate::language::{fold, is_missing, is_person, last_word, singular};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

/// Numbers tell nothing if they would all be keys by a chance higher than this.
const CHANCE: f64 = 0.001;
/// The values of a column by which the keys that it may hold are sought.
const SAMPLE: usize = 3;

pub(crate) struct Join<'a> {
    pub column: TableColumn<'a>,
    pub key: TableColumn<'a>,
    /// The distinct values of the column that are no keys.
    pub dangling: usize,
}

/// A column with all that is asked of it for each pair.
struct Side<'a> {
    column: TableColumn<'a>,
    values: Set,
    is_key: bool,
    /// Its name, its table's noun, and both together, in letters alone.
    name: String,
    noun: String,
    full_name: String,
    /// Its name says whose key it is.
    is_telling: bool,
    /// A key's table, or another column's name, is a noun for people.
    is_people: bool,
    has_words: bool,
    /// The share of the numbers up to its highest that it has.
    density: f64,
}

impl<'a> Side<'a> {
    fn new(graph: &Graph, column: TableColumn<'a>) -> Self {
        let letters = |words: &str| fold(words).replace(' ', "");
        let (name, noun, is_key) = (words(column.name), column.noun(column.table), column.is_key());
        let called = if is_key { noun.clone() } else { column.role(column.table) };
        let values = column.values().filter(|value| is_key || !is_missing(graph.terms.text(value)));
        let texts = Vec::from_iter(values.sample(64).map(|value| graph.terms.text(value)));
        let highest = texts.iter().filter_map(|text| text.parse().ok()).fold(1.0, f64::max);
        Self {
            has_words: texts.iter().all(|text| text.len() > 1 && text.contains(char::is_alphabetic)),
            density: values.len() as f64 / highest,
            values,
            is_key,
            is_telling: name.contains(' ') || name == noun,
            is_people: is_person(last_word(&called))
                && (is_key || called != noun && singular(&called) == called),
            full_name: letters(&format!("{noun} {name}")),
            name: letters(&name),
            noun: letters(&noun),
            column,
        }
    }

    /// `maker_id` is named after `id` in `makers`, and so is `maker`.
    fn is_named_after(&self, key: &Self) -> bool {
        let is_named = self.name.ends_with(&key.full_name)
            || key.is_telling && self.name.ends_with(&key.name)
            || !self.is_key && self.name == key.noun;
        is_named
            && self.column.table != key.column.table
            && (!self.is_key || !self.name.starts_with(&self.noun))
    }

    /// Whether it would be no accident if its values were among a key's. Any small count is among the numbers from 1.
    fn is_distinctive(&self, key: &Self) -> bool {
        self.is_people && key.is_people
            || self.has_words
            || key.density.powf(self.values.len() as f64) < CHANCE
    }

    /// How many of its values a key lacks, if that has nine in ten.
    fn dangling(&self, key: &Self) -> Option<usize> {
        let dangling = self.values.len() - self.values.intersection(&key.values).len();
        (dangling * 10 <= self.values.len()).then_some(dangling)
    }
}

/// A column refers to the first key after which it is named. Failing that, and in a table that declares no foreign key, it
/// refers to the only key whose values it evidently holds.
pub(crate) fn undeclared(graph: &Graph) -> Vec<Join<'_>> {
    let columns = graph.predicates.iter().filter_map(|&term| TableColumn::of(graph, term));
    let (references, plain): (Vec<_>, Vec<_>) = columns.partition(|column| column.is_reference);
    let declared = references.iter().flat_map(|own| own.name.split(';').map(|name| (own.table, name)));
    let declared = FxHashSet::from_iter(declared);
    let declaring = FxHashSet::from_iter(references.iter().map(|reference| reference.table));
    let sides = Vec::from_iter(plain.into_iter().map(|column| Side::new(graph, column)));
    let keys =
        FxHashMap::from_iter(sides.iter().filter(|side| side.is_key).map(|key| (key.column.term, key)));
    let join = |side: &Side<'_>| {
        let holders = side.values.sample(SAMPLE).flat_map(|value| graph.held_edges(value, true));
        let keys = Vec::from_iter(
            holders.filter_map(|(column, _)| keys.get(&column)).unique_by(|key| key.column.term),
        );
        let found = |key: &&&Side<'_>| Some((key.column.term, side.dangling(key)?));
        let named = keys.iter().filter(|key| side.is_named_after(key)).filter_map(found).min();
        let is_open = !side.is_key && !declaring.contains(&side.column.table);
        let evident = keys.iter().filter(|key| is_open && side.is_distinctive(key)).filter_map(found);
        let (key, dangling) = named.or_else(|| evident.exactly_one().ok())?;
        Some((TableColumn::of(graph, key)?, dangling))
    };
    let open = sides.iter().filter(|side| !declared.contains(&(side.column.table, side.column.name)));
    open.filter_map(|side| join(side).map(|(key, dangling)| Join { column: side.column, key, dangling }))
        .collect()
}
