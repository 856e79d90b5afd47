//! The type of a column of text, and its cells as values of that type.

use super::literal::Kind;
use crate::ingest::document::Document;
use crate::ingest::grid::Grid;
use crate::ingest::notes::Flaw;
use crate::ingest::repair::is_well_typed;
use crate::language::{LABEL_WORDS, Language, Meaning, ends_in, folded_words};
use crate::notation::{IsoDay, Notation};
use itertools::Itertools;
use std::ops::Range;
use unicode_normalization::UnicodeNormalization;

/// The most characters in a number or a date.
const LONGEST: usize = 40;
/// The rows by which a table's decimal mark is judged.
const STYLE_ROWS: usize = 1000;
/// From 1990 to 2040.
const SERIAL_DAYS: Range<i64> = 32_874..51_136;

/// A date that names its month, in one of the languages that are read: `14 Mar 1999`, `March 14, 1999`.
fn named_date(text: &str) -> Option<String> {
    let words = Some(folded_words(text)).filter(|words| words.len() == 3 && words[2].len() == 4)?;
    let (year, place) = (words[2].parse::<u16>().ok()?, usize::from(words[0].parse::<u8>().is_err()));
    let (day, name) = (words[place].parse::<u8>().ok()?, &words[1 - place]);
    Language::all().flat_map(|language| language.meanings(name)).find_map(|meaning| match meaning {
        Meaning::Month(month) => Some(format!("{year}-{month:02}-{day:02}")),
        _ => None,
    })
}

/// A cell without what only styles a number or a date: wide digits, an exponent, spaces between thousands, a month's name.
fn unstyled(cell: &str) -> String {
    if cell.len() > LONGEST || cell.bytes().all(|byte| byte.is_ascii_digit() || b".,-/:".contains(&byte)) {
        return cell.to_owned();
    }
    let text = String::from_iter(cell.nfkc());
    let mut groups = text.split([',', '.']).next().unwrap_or_default().split(' ');
    let is_grouped = groups.next().is_some_and(|first| first.trim_start_matches('-').len() <= 3)
        && groups.all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()));
    // `2E4` may be a code, so an exponent needs its sign.
    let has_exponent = ["E+", "E-", "e+", "e-"].iter().any(|mark| text.contains(mark));
    let number = text.parse::<f64>().ok().filter(|number| has_exponent && number.is_finite());
    let plain = number.map(|number| number.to_string()).or_else(|| named_date(&text));
    plain.unwrap_or_else(|| if is_grouped { text.replace(' ', "") } else { text })
}

/// A date with its year last, if only one order of day and month gives a date: `25/01/2021`.
fn only_day(text: &str) -> Option<IsoDay> {
    let days =
        [Notation::DayFirst, Notation::MonthFirst].into_iter().filter_map(|notation| notation.day(text));
    days.filter(|day| is_well_typed(&String::from_utf8_lossy(day), "date")).all_equal_value().ok()
}

/// A cell as XML Schema writes a value of some kind, if it is one. A number with a leading zero is a code.
fn canonical(text: &str, notation: Notation, kind: Kind) -> Option<String> {
    let (value, name) = match kind {
        Kind::Integer | Kind::Decimal
            if text.starts_with('+') || matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]) =>
        {
            return None;
        }
        // A data frame writes whole numbers so once a column has a gap.
        Kind::Integer => (
            notation.digits(text).map(|own| own.strip_suffix(".0").map_or(own.clone(), Into::into))?,
            "integer",
        ),
        Kind::Decimal => (notation.digits(text)?, "decimal"),
        Kind::Date => match notation.day(text).or_else(|| only_day(text)) {
            Some(day) => (String::from_utf8_lossy(&day).into(), "date"),
            None => (text.replace('/', "-"), "date"),
        },
        Kind::Time => (text.to_owned(), "time"),
        Kind::Duration => (text.to_owned(), "duration"),
        // Among dates with times, one without is at midnight.
        _ if is_well_typed(text, "date") => (format!("{text}T00:00:00"), "dateTime"),
        _ => (text.replacen(' ', "T", 1), "dateTime"),
    };
    is_well_typed(&value, name).then_some(value)
}

/// Whether a number's one mark may part its thousands as well as its decimals: `1.250`, `12,500`.
fn is_ambiguous(text: &str) -> bool {
    let readings = [Notation::DecimalComma, Notation::GroupingComma].map(|notation| notation.number(text));
    let whole = text.trim_start_matches('-').split(['.', ',']).next().unwrap_or_default();
    matches!(readings, [Some(a), Some(b)] if a != b) && whole.len() <= 3 && !whole.starts_with('0')
}

/// What a table tells about all of its columns.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// It is a workbook's, which stores numbers and times as such.
    is_typed: bool,
    decimal_comma: Option<bool>,
}

impl Style {
    pub fn of(grid: &Grid) -> Self {
        let cells = grid.rows.iter().take(STYLE_ROWS).flat_map(|row| &row.1);
        Self { is_typed: grid.is_typed, decimal_comma: decimal_comma(cells.map(String::as_str)) }
    }
}

/// Whether commas mark decimals, if the numbers that can be read in only one way agree on that.
fn decimal_comma<'a>(texts: impl Iterator<Item = &'a str>) -> Option<bool> {
    let vote = |text: &str| match [Notation::DecimalComma, Notation::GroupingComma].map(|it| it.number(text))
    {
        [Some(a), Some(b)] => (a != b && !is_ambiguous(text)).then(|| text.contains(',')),
        [comma, point] => comma.xor(point).map(|_| comma.is_some()),
    };
    texts.filter(|text| text.len() <= LONGEST).filter_map(vote).all_equal_value().ok()
}

/// The notation of a column. Where its numbers can be read in two ways, the config decides, or else the other columns. A
/// warning says how they are read, unless that is as they and the rest of the table are written.
fn notation(document: &Document<'_>, name: &str, texts: &[&str], style: Style) -> Notation {
    let is_number = |text: &&&str| text.bytes().all(|byte| byte.is_ascii_digit() || b"-.,".contains(&byte));
    let mut marked = texts.iter().filter(is_number).filter(|text| text.contains(['.', ',']));
    let (own, first) = (Notation::of(texts), marked.clone().next());
    // No thousands follow a zero, or more than three digits: 0,125.
    if own == Notation::GroupingComma && decimal_comma(texts.iter().copied()) == Some(true) {
        return Notation::DecimalComma;
    }
    let is_open = !style.is_typed && texts.iter().filter(is_number).count() * 2 > texts.len();
    let Some(first) = first.filter(|_| is_open && marked.all(|text| is_ambiguous(text))) else { return own };
    let set = document.load.options.input.decimal_comma;
    let has_comma = set.or(style.decimal_comma).unwrap_or(false);
    let notation = if has_comma { Notation::DecimalComma } else { Notation::GroupingComma };
    if set.is_none() && style.decimal_comma != Some(false) {
        let number = notation.number(first).unwrap_or_default();
        let fix = format_args!(
            "if that is wrong, set `decimal_comma = {}` under [input] in the config",
            !has_comma
        );
        document.note(Flaw::Number, 0, format_args!("{name}: {first} is read as {number}; {fix}"));
    }
    notation
}

/// Whether whole numbers look like the days that a spreadsheet counts: all in a few decades, and not round.
fn are_serial_days(name: &str, texts: &[&str]) -> bool {
    let days = texts.iter().filter_map(|text| text.parse::<i64>().ok());
    let is_code = [&LABEL_WORDS.codes, &LABEL_WORDS.keys]
        .iter()
        .any(|ends| ends_in(&folded_words(name).join(" "), ends));
    !is_code
        && days.clone().all(|day| SERIAL_DAYS.contains(&day))
        && days.filter(|day| day % 10 != 0).count() > 1
}

/// Rewrites a column's cells as values of the narrowest kind that reads them, a few such as "n/a" aside.
pub(super) fn typed(document: &Document<'_>, name: &str, cells: Vec<&mut String>, style: Style) -> Kind {
    let plain = Vec::from_iter(cells.iter().map(|cell| unstyled(cell)));
    let texts = Vec::from_iter(plain.iter().map(String::as_str).filter(|text| !text.is_empty()));
    let notation = notation(document, name, &texts, style);
    if notation == Notation::Plain
        && !texts.is_empty()
        && texts.iter().all(|text| Notation::DayFirst.day(text).is_some())
    {
        document.note(Flaw::Date, 0, name);
    }
    // A guess is not written into the triples. Each suggestion that reads such a column says what it assumes.
    let is_told =
        document.load.options.input.decimal_comma.or(style.decimal_comma).is_some() || style.is_typed;
    let is_whole = |text: &&str| text.bytes().all(|byte| byte.is_ascii_digit());
    let has_guess = texts.iter().any(|text| is_ambiguous(text)) && texts.iter().any(is_whole);
    if !is_told && has_guess && notation.ambiguous(texts.iter().copied()).is_some() {
        return Kind::Text;
    }
    let reads = |&kind: &Kind| {
        let mut unread = texts.iter().filter(|text| canonical(text, notation, kind).is_none());
        unread.clone().count() * 2 < texts.len()
            && unread.all(|text| !text.contains(|letter: char| letter.is_ascii_digit()))
    };
    let times = [Kind::Time, Kind::Duration].into_iter().filter(|_| style.is_typed);
    let mut kinds = [Kind::Integer, Kind::Decimal, Kind::Date, Kind::DateTime].into_iter().chain(times);
    let Some(kind) = kinds.find(reads) else { return Kind::Text };
    if kind == Kind::Integer && !style.is_typed && are_serial_days(name, &texts) {
        document.note(Flaw::Serial, 0, name);
    }
    for (cell, plain) in cells.into_iter().zip(&plain) {
        canonical(plain, notation, kind).into_iter().for_each(|value| *cell = value);
    }
    kind
}
