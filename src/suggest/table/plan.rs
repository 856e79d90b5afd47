//! A table in the making.

use crate::cost::{Charges, Part};
use crate::language::Words;
use crate::query::{Aggregate, Column, Edge};
use crate::suggest::state::{State, Subject};

/// What some words name.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Value,
    /// A class, or the things at the end of a relation. They may only say whose values the other columns are.
    Things,
    /// A relation as a verb, which is a condition and no column.
    Action,
}

/// A column, with the words that it came from.
#[derive(Clone)]
pub(super) struct Entry {
    pub column: Column,
    pub words: Words,
    pub sort: Sort,
    /// None if the pattern has those words, or there are none.
    pub subject: Option<Subject>,
}

#[derive(Clone, Default)]
pub(super) struct Plan {
    /// In the order typed, and then those that no word names.
    pub entries: Vec<Entry>,
    pub offset: u32,
    pub limit: Option<u32>,
    /// The words that are used, and those among them that are operators.
    pub words: Words,
    pub cues: Words,
    pub charges: Charges,
}

pub(super) fn starts_with(route: &[Edge], start: &[Edge]) -> bool {
    route.len() >= start.len() && route.iter().zip(start).all(|(a, b)| a.path == b.path)
}

pub(super) fn same_route(a: &[Edge], b: &[Edge]) -> bool {
    a.len() == b.len() && starts_with(a, b)
}

impl Entry {
    /// The route to the things that it is, or that hold it.
    pub fn owner(&self) -> &[Edge] {
        &self.column.route[..self.column.route.len() - usize::from(self.sort == Sort::Value)]
    }
}

impl Plan {
    pub fn over(state: &State) -> Self {
        Self { words: state.coverage.words, ..Self::default() }
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        let routes = self.entries.iter().map(|entry| size_of_val(&entry.column.route[..]));
        size_of::<Self>() + self.entries.capacity() * size_of::<Entry>() + routes.sum::<usize>()
    }

    /// The first column that is named after some words.
    pub fn after(&self, words: Words) -> Option<usize> {
        self.entries.iter().position(|entry| !entry.words.is_empty() && entry.words.start() >= words.end())
    }

    pub fn has_figures(&self) -> bool {
        self.entries.iter().any(|entry| entry.column.figure.is_some())
    }

    pub fn taking(mut self, cue: Words) -> Self {
        self.words |= cue;
        self.cues |= cue;
        self
    }

    pub fn charged(mut self, part: Part, amount: f32) -> Self {
        self.charges.add(part, amount);
        self
    }

    /// With a column that no word names, and its place.
    pub fn adding(mut self, column: Column, sort: Sort) -> (Self, usize) {
        self.entries.push(Entry { column, words: Words::NONE, sort, subject: None });
        let place = self.entries.len() - 1;
        (self, place)
    }

    /// The same for the number of things at the end of a route.
    pub fn counting(self, route: Vec<Edge>) -> (Self, usize) {
        self.adding(Column::new(route, Some(Aggregate::Count)), Sort::Things)
    }
}
