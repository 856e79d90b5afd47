//! Counts of what was repaired, skipped or refused, each with its first few places.

use std::collections::BTreeMap;

/// Places listed for each kind of flaw.
const PLACES: usize = 3;
/// Characters kept of a place's detail.
const DETAIL: usize = 300;

/// In the order of the warnings: losses first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Flaw {
    /// Ends the load, strict or not.
    Fatal,
    File,
    Rest,
    Hidden,
    Formula,
    Statement,
    Triple,
    Key,
    Reference,
    Encoding,
    Iri,
    Language,
    Prefix,
    LineBreak,
    Entity,
    IllTyped,
    /// From here on, no flaw in the data, so a strict load allows it.
    View,
    Unshown,
    Filtered,
    Cell,
    Title,
    Date,
    Serial,
    Number,
    List,
    Case,
    Stray,
}

impl Flaw {
    fn heading(self) -> &'static str {
        match self {
            Self::Fatal | Self::File => "unreadable files skipped",
            Self::Rest => "files read only in part",
            Self::Hidden => "tables read only in part",
            Self::Formula => "formulas without a value, left out",
            Self::Statement => "broken statements skipped",
            Self::Triple => "triples skipped",
            Self::Key => "values skipped whose JSON-LD key no context defines",
            Self::Reference => "references that lead nowhere, kept as values",
            Self::Encoding => "encodings guessed",
            Self::Iri => "invalid IRIs repaired",
            Self::Language => "invalid language tags repaired",
            Self::Prefix => "undeclared prefixes given their usual meaning",
            Self::LineBreak => "line breaks kept inside short strings",
            Self::Entity => "XML entities kept as written",
            Self::IllTyped => "ill-typed literals kept as written",
            Self::View => "tables or columns left out",
            Self::Unshown => "hidden sheets and columns left out",
            Self::Filtered => "sheets whose hidden rows are read, since a filter hides rows in the same way",
            Self::Cell => "cells left out",
            Self::Serial => {
                "columns kept as numbers, which may be dates that a spreadsheet wrote as serial numbers"
            }
            Self::Number => "columns of numbers that can be read in two ways",
            Self::List => "columns split into several values, unless `tidy = false` under [input]",
            Self::Case => "values given their column's usual case, unless `tidy = false` under [input]",
            Self::Title => "rows that do not fit a table's header",
            Self::Date => "columns of dates kept as text, since nothing tells day from month",
            Self::Stray => "files skipped that are not data",
        }
    }
}

#[derive(Default)]
struct Tally {
    count: u64,
    /// Line and message.
    places: Vec<(u64, String)>,
}

#[derive(Default)]
pub(super) struct Notes(BTreeMap<Flaw, Tally>);

impl Notes {
    /// `place` gives the line (0 for none) and the cause. It is called for the first few only.
    pub fn add(&mut self, flaw: Flaw, name: &str, place: impl FnOnce() -> (u64, String)) {
        let tally = self.0.entry(flaw).or_default();
        tally.count += 1;
        if tally.places.len() < PLACES {
            let (line, cause) = place();
            let (name, cause) = (printable(name, usize::MAX), printable(&cause, DETAIL));
            let at = if line == 0 { String::new() } else { format!("line {line}: ") };
            tally.places.push((line, format!("{name}: {at}{cause}")));
        }
    }

    /// Adds the notes on a later file.
    pub fn append(&mut self, later: Self) {
        self.combine(later, |_| ());
    }

    /// Adds the notes on another part of the same file. The result does not depend on their order.
    pub fn merge(&mut self, other: Self) {
        self.combine(other, <[_]>::sort);
    }

    fn combine(&mut self, other: Self, arrange: fn(&mut [(u64, String)])) {
        for (flaw, more) in other.0 {
            let tally = self.0.entry(flaw).or_default();
            tally.count += more.count;
            tally.places.extend(more.places);
            arrange(&mut tally.places);
            tally.places.truncate(PLACES);
        }
    }

    /// The earliest place of a flaw that `wanted` picks.
    pub fn first(&self, wanted: impl Fn(Flaw) -> bool) -> Option<&str> {
        let firsts =
            self.0.iter().filter(|(flaw, _)| wanted(**flaw)).filter_map(|(_, tally)| tally.places.first());
        firsts.min_by_key(|place| place.0).map(|place| place.1.as_str())
    }

    /// Why the load must end, if it must.
    pub fn refusal(&self, strict: bool) -> Option<&str> {
        self.first(|flaw| flaw == Flaw::Fatal).or_else(|| self.first(|flaw| strict && flaw < Flaw::View))
    }

    pub fn warnings(&self) -> Vec<String> {
        let warning = |(flaw, tally): (&Flaw, &Tally)| {
            let places: String = tally.places.iter().map(|place| format!("\n  {}", place.1)).collect();
            format!("{}: {}{places}", flaw.heading(), tally.count)
        };
        self.0.iter().map(warning).collect()
    }
}

/// Data is quoted in messages, and must not steer a terminal or flood it.
fn printable(text: &str, most: usize) -> String {
    let mut shown = String::new();
    for (index, letter) in text.chars().enumerate() {
        match letter {
            _ if index == most => return shown + "…",
            _ if letter.is_control() => shown.extend(letter.escape_default()),
            _ => shown.push(letter),
        }
    }
    shown
}
