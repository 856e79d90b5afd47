//! A table in the making.

use crate::query::{Aggregate, Column, Comparison};
use crate::suggest::rules::prelude::*;
use smallvec::SmallVec;

/// What some words name.
#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Value,
    /// A class, or the things at the end of a relation. They may only say whose values the other columns are.
    Things,
    /// A relation as a verb, which is a condition and no column.
    Action,
}

/// A column, with the words that it came from.
#[derive(Clone)]
pub struct Entry {
    pub column: Column,
    pub words: Words,
    pub sort: Sort,
    /// None if the pattern has those words, or there are none.
    pub subject: Option<Subject>,
}

/// A second level, which a flat list of columns cannot say.
#[derive(Clone, Copy)]
pub enum Nest {
    /// The slice keeps the first row of each group.
    BestOfEach,
    /// A figure of the calculated column.
    Figure(Aggregate),
    /// The number of groups.
    Count,
    /// The groups whose figure compares so with that of the average group.
    Against(Comparison),
}

#[derive(Clone, Default)]
pub struct Sheet {
    /// In the order typed, and then those that no word names.
    pub entries: Vec<Entry>,
    pub offset: u32,
    pub limit: Option<u32>,
    /// The words that are used, and those among them that are operators.
    pub words: Words,
    pub cues: Words,
    pub charges: Charges,
    pub nest: Option<Nest>,
    /// The steps that took words.
    pub rules: SmallVec<[&'static str; 1]>,
}

pub fn starts_with(route: &[Edge], start: &[Edge]) -> bool {
    route.len() >= start.len() && route.iter().zip(start).all(|(a, b)| a.path == b.path)
}

pub fn same_route(a: &[Edge], b: &[Edge]) -> bool {
    a.len() == b.len() && starts_with(a, b)
}

impl Entry {
    /// The route to the things that it is, or that hold it.
    pub fn owner(&self) -> &[Edge] {
        &self.column.route[..self.column.route.len() - usize::from(self.sort == Sort::Value)]
    }
}

impl Sheet {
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

    /// Drops the order that it has kept from an earlier query.
    pub fn unsort(&mut self) {
        self.entries.iter_mut().for_each(|entry| entry.column.order = None);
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

/// All that a step makes of some sheets, or none if time or memory runs out. Each operator multiplies their number.
pub fn branched<P: IntoIterator<Item = Sheet>>(
    space: &Space,
    sheets: Vec<Sheet>,
    mut kept: usize,
    step: impl Fn(Sheet) -> P,
) -> Vec<Sheet> {
    let mut all = Vec::new();
    for sheet in sheets {
        all.extend(step(sheet).into_iter().inspect(|sheet| kept += sheet.bytes()));
        if !space.evaluator.may_keep(kept) || !space.evaluator.goes_on() {
            return Vec::new();
        }
    }
    all
}

/// Whether a comma parts two words, other than within a name or a number.
pub fn has_commas(space: &Space) -> bool {
    let runs = || {
        space
            .grammar
            .names
            .iter()
            .copied()
            .chain(space.typed.quantities.iter().map(|quantity| quantity.words))
    };
    let parts = |place: usize| {
        space.typed.before(place).contains(',') && !runs().any(|run| run.has(place) && run.precedes(place))
    };
    space.typed.all().places().any(parts)
}

/// Whether a column has numbers that it makes sense to add up.
pub fn is_amount(space: &Space, column: &Column) -> bool {
    let is_key =
        column.route.last().is_some_and(|edge| space.summary.property(edge.path.steps[0].predicate).is_key());
    column.with.is_some()
        || !is_key && column.scale(space.summary).is_some_and(|scale| scale.unit != Unit::Date)
}

/// Whether a superlative can be about a column: any can be the highest, and only an age or a date the oldest.
pub fn fits(operator: &Operator, entry: &Entry) -> bool {
    let is_implied =
        |p| operator.attributes.iter().any(|attribute| attribute.words.is_empty() && attribute.property == p);
    operator.generic
        || entry.column.with.is_some()
        || matches!(entry.subject, Some(Subject::Property(p)) if is_implied(p))
}

pub fn open_operators<'s>(
    space: &'s Space,
    sheet: &Sheet,
) -> impl Iterator<Item = &'s Operator<'s>> + use<'s> {
    // "By number of" is part of a superlative, and also asks for the figure.
    let (words, optional) =
        (sheet.words.without(sheet.cues & space.typed.cued(&[Cue::Count])), space.typed.optional);
    space.operators.measuring.iter().filter(move |operator| !operator.words.without(optional).meets(words))
}
