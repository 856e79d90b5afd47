//! The rows of a [`Layout`]: its solutions, grouped, worked out, tested, sorted and sliced.

use super::answers::Cell;
use super::joins::{Joins, Source};
use super::solutions::{Groups, Solution};
use super::{
    Aggregate, Arithmetic, Column, Constraint, Evaluator, Layout, Node, Order, Output, Query, Reading, hash,
};
use crate::graph::TermId;
use crate::language::Words;
use crate::summary::{Magnitude, Unit};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::cmp::Ordering;

/// The term that a cell shows, unless it was worked out, and what it is compared by.
type Value<'a> = Option<(Option<TermId>, Option<Magnitude<'a>>)>;

/// The rows of a table, before it is sliced.
#[derive(Default)]
struct Sorted<'a> {
    columns: Vec<Vec<Value<'a>>>,
    /// The places in those of the rows that pass the tests, in their order.
    order: Vec<usize>,
}

/// The number of a day, in years that begin in March, as the SPARQL counts it.
fn day(date: &str) -> Option<f64> {
    let field = |place: std::ops::Range<usize>| {
        date.get(place).filter(|text| text.bytes().all(|byte| byte.is_ascii_digit()))?.parse::<i64>().ok()
    };
    let months = 12 * field(0..4)? + field(5..7)? - 3;
    let (year, month) = (months.div_euclid(12), months.rem_euclid(12));
    let days =
        365 * year + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400) + (153 * month + 2) / 5;
    Some((days + field(8..10)?) as f64).filter(|_| &date[4..5] == "-" && &date[7..8] == "-")
}

impl<'a> Evaluator<'a> {
    /// The rows of the slice, and whether they are all. An unsorted list may stop after `enough`.
    pub(super) fn tabulate(
        &self,
        node: &Node,
        layout: &Layout,
        enough: usize,
    ) -> Option<(Vec<Vec<Cell>>, bool)> {
        if let Some((_, rows)) = self.last_slice.take().filter(|last| last.0 == hash((node, layout))) {
            return Some((rows, true));
        }
        self.sorted(node, layout, enough).map(|(rows, is_all)| (rows.slice(layout), is_all))
    }

    /// A query whose slice is widened to take in the rows that tie with its ends, which engines would choose among at
    /// will, and the number of rows that this adds.
    pub fn untied(&self, mut query: Query) -> (Query, u32) {
        let Output::Layout(layout @ Layout { limit: Some(1..), .. }) = &mut query.output else {
            return (query, 0);
        };
        let sorted = self.sorted(&query.node, layout, 0).unwrap_or_default().0;
        let (rows, limit) = (&sorted.order, layout.limit.unwrap_or(1));
        let key = |&row: &usize| {
            let sorting =
                sorted.columns.iter().zip(&layout.columns).filter(|(_, column)| column.order.is_some());
            sorting.map(move |(values, _)| values[row]?.1)
        };
        let (start, end) = (layout.offset as usize, layout.offset as usize + limit as usize);
        let ties = |edge: usize, others: &mut dyn Iterator<Item = &usize>| {
            others.take_while(|other| key(other).eq(key(&rows[edge]))).count() as u32
        };
        let (before, after) = match start < rows.len() {
            true => (ties(start, &mut rows[..start].iter().rev()), ties(end - 1, &mut rows.iter().skip(end))),
            false => (0, 0),
        };
        (layout.offset, layout.limit) = (layout.offset - before, Some(limit + before + after));
        let kept = (hash((&query.node, &*layout)), sorted.slice(layout));
        self.last_slice.set(Some(kept).filter(|_| !self.expired()));
        (query, before + after)
    }

    /// All rows, in order. None if there are too many solutions, if time or memory runs out, or if a sum would count a value twice.
    fn sorted(&self, node: &Node, layout: &Layout, enough: usize) -> Option<(Sorted<'a>, bool)> {
        let joins = Joins::new(self.graph, self.summary, node, layout);
        let is_grouped = joins.measured().next().is_some();
        let needs_all = is_grouped
            || layout.limit.is_some()
            || layout.offset > 0
            || layout.columns.iter().any(|column| column.order.is_some());
        let (members, is_all) = if needs_all { (self.list(node), true) } else { self.first(node, enough) };
        let solutions = self.solutions(&members, &joins)?;
        let (mut groups, mut room) = (Groups::of(&solutions), Vec::new());
        for sources in joins.sources.iter().filter(|sources| sources[0].column.figure.is_none()) {
            match sources[..] {
                [Source { column: Column { part: None, .. }, end, .. }] => {
                    groups.part(solutions.iter().map(|solution| solution[end]))
                }
                _ => groups.part(solutions.iter().map(|solution| cell(self.value(sources, &[solution])))),
            }
        }
        let groups = groups.list(&solutions, &mut room);
        let cells = groups.len() * layout.columns.len() * size_of::<Value>();
        if !self.may_keep(cells)
            || !self.goes_on()
            || groups.iter().any(|group| repeats_a_value(&joins, group))
        {
            return None;
        }
        let values = |(sources, column): (&Vec<Source>, &Column)| {
            let total = self.whole(node, layout, column);
            let share = |group: &&[&Solution]| match (self.value(sources, group), total) {
                (Some((_, Some(Magnitude::Number(count)))), Some(total)) => {
                    Some(number(100.0 * count / total))
                }
                (value, _) => value,
            };
            Vec::from_iter(groups.iter().map(share))
        };
        let columns =
            joins.sources.iter().zip(&layout.columns).map(|column| self.goes_on().then(|| values(column)));
        let columns = columns.collect::<Option<Vec<_>>>()?;
        let mut order = Vec::from_iter(0..groups.len());
        for (values, column) in columns.iter().zip(&layout.columns).rev() {
            let magnitude = |&row: &usize| values[row]?.1;
            order.retain(|row| {
                column.tests.iter().all(|test| magnitude(row).is_some_and(|value| test.passes(value)))
            });
            match column.order {
                Some(Order::Ascending) => order.sort_by(|a, b| compared(magnitude(a), magnitude(b))),
                Some(Order::Descending) => order.sort_by(|a, b| compared(magnitude(b), magnitude(a))),
                None => {}
            }
        }
        Some((Sorted { columns, order }, is_all))
    }

    /// The count that a share is part of.
    fn whole(&self, node: &Node, layout: &Layout, column: &Column) -> Option<f64> {
        column.figure.filter(|&figure| figure == Aggregate::Share)?;
        let classes = Vec::from_iter(
            node.constraints.iter().filter(|own| matches!(own, Constraint::Class(_))).cloned(),
        );
        let is_grouped = layout.columns.iter().any(|column| column.figure.is_none());
        let members = if is_grouped || classes.is_empty() {
            self.list(node)
        } else {
            self.list(&self.node(classes, Words::NONE))
        };
        Some(FxHashSet::from_iter(self.ends(&members, &column.route).into_iter().map(|end| end.0)).len()
            as f64)
    }

    /// A column's value for one group.
    fn value(&self, sources: &[Source], group: &[&Solution]) -> Value<'a> {
        let column = &sources[0].column;
        if let Column { figure: None, with: None, part: None, order: None, tests, .. } = column
            && tests.is_empty()
        {
            // Nothing compares it, so it need not be read.
            return group[0][sources[0].end].map(|term| (Some(term), None));
        }
        let (Some(with), [own, other]) = (&column.with, sources) else {
            let Some(part) = column.part else { return self.figure(&sources[0], group) };
            return Some((None, Some(self.figure(&sources[0], group)?.1?.cut([4, 7][part as usize])?)));
        };
        let side = |source| match self.figure(source, group)?.1? {
            Magnitude::Number(number) => Some(number),
            date => day(date.date()?),
        };
        let (left, right) = (side(own)?, side(other)?);
        match with.operation {
            Arithmetic::Difference => Some(number(left - right)),
            Arithmetic::Ratio => (right != 0.0).then(|| number(left / right)),
        }
    }

    fn figure(&self, Source { column, end, holder, scale }: &Source, group: &[&Solution]) -> Value<'a> {
        let (terms, scale) = (&self.graph.terms, *scale);
        // Text is compared as dates are, letter by letter.
        let read = |term| {
            scale.map_or_else(|| Some(Magnitude::Date(terms.text(term))), |scale| scale.read(terms, term))
        };
        let Some(figure) = column.figure else {
            return group[0][*end].map(|term| (Some(term), read(term)));
        };
        let ends = || group.iter().filter_map(|solution| solution[*end]);
        let by_size = |a: &TermId, b: &TermId| compared(read(*a), read(*b));
        let extreme = |term: TermId| match read(term)? {
            date if scale?.unit == Unit::Date => Some((None, Some(date))),
            Magnitude::Number(value) if !scale?.typed => Some(number(value)),
            magnitude => Some((Some(term), Some(magnitude))),
        };
        let numbers = || {
            let held = group.iter().filter_map(|solution| Some((solution[*holder], solution[*end]?)));
            let number =
                |(_, term)| if let Magnitude::Number(number) = read(term)? { Some(number) } else { None };
            Vec::from_iter(held.sorted_unstable().dedup().filter_map(number))
        };
        match figure {
            Aggregate::Count | Aggregate::Share => {
                let mut ends = SmallVec::<[_; 16]>::from_iter(ends());
                ends.sort_unstable();
                Some(number(ends.iter().dedup().count() as f64))
            }
            Aggregate::Sum => Some(number(numbers().iter().sum::<f64>() + 0.0)),
            Aggregate::Average => {
                let numbers = Some(numbers()).filter(|numbers| !numbers.is_empty())?;
                Some(number(numbers.iter().sum::<f64>() / numbers.len() as f64))
            }
            Aggregate::Minimum => extreme(ends().min_by(by_size)?),
            Aggregate::Maximum => extreme(ends().max_by(by_size)?),
        }
    }
}

impl Sorted<'_> {
    fn slice(&self, layout: &Layout) -> Vec<Vec<Cell>> {
        let most = layout.limit.map_or(usize::MAX, |limit| limit as usize);
        let cells = |&row: &usize| self.columns.iter().map(|values| cell(values[row])).collect();
        self.order.iter().skip(layout.offset as usize).take(most).map(cells).collect()
    }
}

fn cell(value: Value) -> Cell {
    match value {
        Some((Some(term), _)) => Cell::Term(term),
        Some((None, Some(magnitude))) => Cell::of((magnitude, None), Reading::Count),
        _ => Cell::Blank,
    }
}

fn number<'a>(value: f64) -> (Option<TermId>, Option<Magnitude<'a>>) {
    (None, Some(Magnitude::Number(value)))
}

/// A blank is before any value.
fn compared(a: Option<Magnitude>, b: Option<Magnitude>) -> Ordering {
    a.partial_cmp(&b).unwrap_or(Ordering::Equal)
}

/// Whether the values of other figures would multiply those of a sum or an average.
fn repeats_a_value(joins: &Joins, group: &[&Solution]) -> bool {
    let pair = |solution: &Solution, source: &Source| (solution[source.holder], solution[source.end]);
    joins.measured().filter(|source| joins.is_sparse && source.is_added()).any(|source| {
        let all = FxHashSet::from_iter(group.iter().map(|solution| {
            Vec::from_iter(joins.measured().flat_map(|other| other.telling()).map(|place| solution[place]))
        }));
        FxHashSet::from_iter(group.iter().map(|solution| pair(solution, source))).len() < all.len()
    })
}
