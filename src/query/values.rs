//! The value of an [`Expression`] for one group of rows.

use super::joins::Joins;
use super::solutions::Solutions;
use super::{Aggregate, Arithmetic, Expression};
use crate::graph::{TermId, Terms};
use crate::summary::{Magnitude, Scale, Unit};
use itertools::Itertools;
use smallvec::SmallVec;
use std::cmp::Ordering;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Value<'a> {
    Blank,
    /// It is read only when something compares it.
    Term(TermId),
    Made(Magnitude<'a>),
}

/// The cells that a stage reads.
pub(super) enum Cells<'a> {
    /// A column for each route.
    Pattern(Solutions, Joins),
    Columns(Vec<Vec<Value<'a>>>),
}

pub(super) struct Table<'a> {
    pub terms: &'a Terms,
    pub cells: Cells<'a>,
    pub scales: Vec<Option<Scale>>,
    /// The places of the rows that are left, in their order.
    pub rows: Vec<usize>,
}

/// SPARQL's decimals are exact, so the noise of binary fractions must not tell numbers apart.
fn rounded(number: f64) -> f64 {
    let unit = || 10f64.powi(11 - number.abs().log10().floor().clamp(-200.0, 11.0) as i32);
    if number.fract() == 0.0 { number + 0.0 } else { (number * unit()).round() / unit() }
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

fn calculated(operation: Arithmetic, left: Magnitude, right: Magnitude) -> Option<f64> {
    let number =
        |side: Magnitude| if let Magnitude::Number(number) = side { Some(number) } else { day(side.date()?) };
    match operation {
        Arithmetic::Difference => Some(number(left)? - number(right)?),
        Arithmetic::Ratio => Some(number(left)? / number(right).filter(|&right| right != 0.0)?),
        Arithmetic::Years => {
            let is_early = left
                .date()?
                .get(5..10)
                .is_some_and(|day| Some(day) < right.date().and_then(|date| date.get(5..10)));
            let year = |side: Magnitude| side.year().filter(|&year| year >= 0.0);
            Some(year(left)? - year(right)? - f64::from(is_early))
        }
    }
}

pub(super) fn ordered<T: PartialOrd>(a: &T, b: &T) -> Ordering {
    a.partial_cmp(b).unwrap_or(Ordering::Equal)
}

impl Value<'_> {
    pub fn number(number: Option<f64>) -> Self {
        number.map_or(Self::Blank, |number| Self::Made(Magnitude::Number(number)))
    }

    /// Equal for values that make one group.
    pub fn key(self) -> (u8, u64) {
        match self {
            Self::Blank => (0, 0),
            Self::Term(term) => (1, term.0.into()),
            Self::Made(Magnitude::Number(number)) => (2, rounded(number).to_bits()),
            Self::Made(date) => (3, super::hash(date.date())),
        }
    }
}

impl<'a> Table<'a> {
    pub fn get(&self, row: usize, column: usize) -> Value<'a> {
        match &self.cells {
            Cells::Pattern(all, joins) => {
                all.get(row)[joins.ends[column][1]].map_or(Value::Blank, Value::Term)
            }
            Cells::Columns(columns) => columns[column][row],
        }
    }

    fn read(&self, value: Value<'a>, column: usize) -> Option<Magnitude<'a>> {
        match (value, self.scales[column]) {
            (Value::Blank, _) => None,
            (Value::Made(made), _) => Some(made),
            (Value::Term(term), Some(scale)) => scale.read(self.terms, term),
            // Text is compared as dates are, letter by letter.
            (Value::Term(term), None) => Some(Magnitude::Date(self.terms.text(term))),
        }
    }

    /// A value of a column as it is compared.
    pub fn compared(&self, value: Value<'a>, column: usize) -> Option<Magnitude<'a>> {
        match value {
            Value::Made(Magnitude::Number(number)) => Some(Magnitude::Number(rounded(number))),
            _ => self.read(value, column),
        }
    }

    pub fn magnitude(&self, row: usize, column: usize) -> Option<Magnitude<'a>> {
        self.compared(self.get(row, column), column)
    }

    /// SPARQL sorts blanks first, then blank nodes, IRIs and literals.
    pub fn sort_key(&self, row: usize, column: usize) -> Option<(u8, Magnitude<'a>)> {
        let sort = match self.get(row, column) {
            Value::Term(term) if !self.terms.is_literal(term) => self.terms.is_iri(term).into(),
            _ => 2,
        };
        Some((sort, self.magnitude(row, column)?))
    }

    /// `wholes` has, for each column with a share, the count that it is part of.
    pub fn value(&self, expression: &Expression, group: &[usize], wholes: &[f64]) -> Value<'a> {
        match *expression {
            Expression::Value(column) => self.get(group[0], column),
            Expression::Part(part, column) if let Some(years) = part.years() => {
                let year = self.magnitude(group[0], column).and_then(Magnitude::year);
                Value::number(year.map(|year| (year / years).floor() * years))
            }
            Expression::Part(part, column) => {
                let date = self.magnitude(group[0], column).and_then(|date| date.cut(part.length().into()));
                date.map_or(Value::Blank, Value::Made)
            }
            Expression::Figure(Aggregate::Share, column) => Value::number(
                (wholes[column] > 0.0).then(|| 100.0 * self.count(column, group) / wholes[column]),
            ),
            Expression::Figure(figure, column) => self.figure(figure, column, group),
            Expression::Calculation(operation, ref left, ref right) => {
                let side = |side: &Expression| self.read(self.value(side, group, wholes), side.input());
                Value::number(
                    side(left).zip(side(right)).and_then(|(left, right)| calculated(operation, left, right)),
                )
            }
        }
    }

    fn count(&self, column: usize, group: &[usize]) -> f64 {
        let values = group.iter().map(|&row| self.get(row, column)).filter(|&value| value != Value::Blank);
        let mut keys = SmallVec::<[_; 16]>::from_iter(values.map(Value::key));
        keys.sort_unstable();
        keys.iter().dedup().count() as f64
    }

    pub fn figure(&self, figure: Aggregate, column: usize, group: &[usize]) -> Value<'a> {
        let read = |row: usize| Some((self.read(self.get(row, column), column)?, row));
        if figure.counts() {
            return Value::number(Some(self.count(column, group)));
        } else if figure.picks() {
            let values = group.iter().copied().filter_map(read);
            let best =
                if figure == Aggregate::Minimum { values.min_by(ordered) } else { values.max_by(ordered) };
            let is_plain = self.scales[column]
                .is_some_and(|scale| scale.typed && scale.unit != Unit::Date || scale.is_instant());
            let value = |(made, row)| if is_plain { self.get(row, column) } else { Value::Made(made) };
            return best.map_or(Value::Blank, value);
        }
        let mut rows = SmallVec::<[_; 16]>::from_slice(group);
        if let Cells::Pattern(solutions, joins) = &self.cells {
            let held = |row: &usize| joins.ends[column].map(|variable| solutions.get(*row)[variable]);
            rows.sort_unstable_by_key(held);
            rows.dedup_by_key(|row| held(row));
        }
        let number = |row| if let (Magnitude::Number(number), _) = read(row)? { Some(number) } else { None };
        Value::number(figure.of(rows.into_iter().filter_map(number).collect()))
    }
}
