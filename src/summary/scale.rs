//! Which attributes hold numbers or dates, whatever their datatypes say.

use super::encoding::Encoding;
use super::instant;
use crate::graph::{Set, TermId, Terms};
use crate::language::{LABEL_WORDS, is_missing};
use crate::notation::{IsoDay, Notation};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;

/// How an attribute's values are ordered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Scale {
    pub unit: Unit,
    /// Every value has a numeric datatype, and so needs no cast.
    pub typed: bool,
    /// Every value can be read.
    pub clean: bool,
    pub notation: Notation,
    /// Its numbers stand within longer texts.
    pub encoding: Option<Encoding>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Unit {
    #[default]
    Number,
    /// Numbers that are years.
    Year,
    /// Text that begins with a year, and sorts by time.
    Date,
    /// Minutes after midnight.
    Clock,
}

/// What a scale cannot be sure of among an attribute's values.
#[derive(Default)]
pub(crate) struct Doubts {
    pub unread: Set,
    /// A value that another notation would read otherwise, if no value rules that notation out.
    pub ambiguous: Option<TermId>,
}

/// A value as it is compared.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Magnitude<'a> {
    Number(f64),
    Date(&'a str),
    /// A date that the data writes otherwise.
    Day(IsoDay),
    /// A date in [`Notation::Instant`], with its seconds since 1970.
    Instant(f64, &'a str),
}

impl PartialOrd for Magnitude<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) | (Self::Instant(a, _), Self::Instant(b, _)) => {
                a.partial_cmp(b)
            }
            _ => Some(self.date()?.cmp(other.date()?)),
        }
    }
}

impl Magnitude<'_> {
    pub fn date(&self) -> Option<&str> {
        match self {
            Self::Number(_) => None,
            Self::Date(date) | Self::Instant(_, date) => Some(date),
            Self::Day(day) => Some(str::from_utf8(day).ok()?.trim_end_matches('\0')),
        }
    }

    /// A date's year, or a number as it is.
    pub fn year(self) -> Option<f64> {
        if let Self::Number(year) = self { Some(year) } else { self.cut(4)?.date()?.parse().ok() }
    }

    /// The first characters of a date, not counting a minus sign.
    pub fn cut(self, length: usize) -> Option<Self> {
        match self {
            Self::Number(_) => None,
            Self::Instant(_, date) => Self::Date(date).cut(length + usize::from(date.starts_with('-'))),
            Self::Date(date) => {
                Some(Self::Date(date.char_indices().nth(length).map_or(date, |(end, _)| &date[..end])))
            }
            Self::Day(mut day) => {
                day.get_mut(length..)?.fill(0);
                Some(Self::Day(day))
            }
        }
    }
}

fn begins_with_year(text: &str) -> bool {
    text.as_bytes().get(..4).is_some_and(|year| year.iter().all(u8::is_ascii_digit))
}

fn is_date(text: &str) -> bool {
    begins_with_year(text)
        && matches!(text.as_bytes()[4..], [b'-', b'0'..=b'1', b'0'..=b'9'] | [b'-', _, _, b'-', ..])
}

impl Scale {
    pub const COUNT: Self =
        Self { unit: Unit::Number, typed: true, clean: true, notation: Notation::Plain, encoding: None };

    /// The scale of an attribute with these distinct values, if most of them have one.
    pub(super) fn of(terms: &Terms, values: &Set, label: &str) -> Option<Self> {
        let is_given = |text: &&str| !is_missing(text);
        let sample: Vec<_> = values.sample(200).map(|value| terms.text(value)).filter(is_given).collect();
        let notation =
            if instant::are_instants(terms, values) { Notation::Instant } else { Notation::of(&sample) };
        let number = |text: &str| notation.number(text);
        let share = |test: &dyn Fn(&str) -> bool| {
            sample.iter().filter(|text| test(text)).count() as f32 / sample.len().max(1) as f32
        };
        let is_year = |text: &str| {
            number(text).is_some_and(|year| year.fract() == 0.0 && (1000.0..2200.0).contains(&year))
        };
        let are_years = values.sample(200).all(|value| terms.xsd_type(value) == Some("gYear"));
        let unit = if notation.is_date()
            || notation == Notation::Instant
            || share(&is_date) > 0.2 && share(&begins_with_year) >= 0.7
        {
            Unit::Date
        } else if let Some(encoding) = (share(&|text| number(text).is_some()) < 1.0)
            .then(|| Encoding::of(&sample, label))
            .flatten()
            .filter(|encoding| {
                share(&|text| encoding.read(text).is_some()) > share(&|text| number(text).is_some())
            })
        {
            return Some(Self::encoded(terms, values, encoding));
        } else if share(&|text| number(text).is_some()) < 0.7 {
            return None;
        } else if are_years || share(&is_year) >= 0.7 || label.split(' ').any(|word| word == LABEL_WORDS.year)
        {
            Unit::Year
        } else {
            Unit::Number
        };
        let mut scale = Self { unit, typed: false, clean: true, notation, encoding: None };
        scale.clean = values.iter().all(|&value| scale.read(terms, value).is_some());
        // A float is left out: it differs from the double that has the same digits.
        let numeric = |name: &str| {
            matches!(name, "decimal" | "double" | "int" | "long" | "short")
                || name.to_lowercase().ends_with("integer")
        };
        scale.typed = scale.clean && values.iter().all(|&value| terms.xsd_type(value).is_some_and(numeric));
        Some(scale)
    }

    pub fn is_instant(self) -> bool {
        self.notation == Notation::Instant
    }

    pub fn encoded(terms: &Terms, values: &Set, encoding: Encoding) -> Self {
        let unit = match encoding {
            Encoding::Clock => Unit::Clock,
            Encoding::Year => Unit::Year,
            _ => Unit::Number,
        };
        let scale = Self { unit, encoding: Some(encoding), ..Self::default() };
        Self { clean: values.par_iter().all(|&value| scale.read(terms, value).is_some()), ..scale }
    }

    pub(super) fn doubts(self, terms: &Terms, values: &Set) -> Doubts {
        let is_read = |value| self.clean || self.read(terms, value).is_some();
        // A datatype says how its values are written.
        let texts = values.iter().filter(|&&value| !self.typed && terms.is_string(value) && is_read(value));
        let ambiguous = self.notation.ambiguous(texts.clone().map(|&value| terms.text(value)));
        Doubts {
            unread: values.filter(|value| !is_read(value)),
            ambiguous: ambiguous.and_then(|text| texts.copied().find(|&value| terms.text(value) == text)),
        }
    }

    pub fn read(self, terms: &Terms, value: TermId) -> Option<Magnitude<'_>> {
        let text = terms.is_literal(value).then(|| terms.text(value))?;
        if let Some(encoding) = self.encoding {
            return encoding.read(text).map(Magnitude::Number);
        }
        match self.unit {
            Unit::Date if self.is_instant() => Some(Magnitude::Instant(instant::seconds(text)?, text)),
            Unit::Date if self.notation.is_date() => self.notation.day(text).map(Magnitude::Day),
            Unit::Date => begins_with_year(text).then_some(Magnitude::Date(text)),
            // Among values that are no numbers, a query takes those in digits, and so not "Infinity".
            _ if !self.clean && text.ends_with(char::is_alphabetic) => None,
            _ => self.notation.number(text).map(Magnitude::Number),
        }
    }
}
