//! The type of a column of text, and its cells as values of that type.

use super::literal::Kind;
use crate::ingest::document::Document;
use crate::ingest::notes::Flaw;
use crate::ingest::repair::is_well_typed;
use crate::language::{Language, Meaning, folded_words};
use crate::notation::Notation;
use unicode_normalization::UnicodeNormalization;

/// The most characters in a number or a date.
const LONGEST: usize = 40;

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
        Kind::Date => match notation.day(text) {
            Some(day) => (String::from_utf8_lossy(&day).into(), "date"),
            None => (text.replace('/', "-"), "date"),
        },
        _ => (text.replacen(' ', "T", 1), "dateTime"),
    };
    is_well_typed(&value, name).then_some(value)
}

/// Rewrites a column's cells as values of the narrowest kind that reads them, a few such as "n/a" aside.
pub(super) fn typed(document: &Document<'_>, name: &str, cells: Vec<&mut String>) -> Kind {
    let plain = Vec::from_iter(cells.iter().map(|cell| unstyled(cell)));
    let texts = Vec::from_iter(plain.iter().map(String::as_str).filter(|text| !text.is_empty()));
    let notation = Notation::of(&texts);
    if notation == Notation::Plain
        && !texts.is_empty()
        && texts.iter().all(|text| Notation::DayFirst.day(text).is_some())
    {
        document.note(Flaw::Date, 0, name);
    }
    let reads = |&kind: &Kind| {
        let mut unread = texts.iter().filter(|text| canonical(text, notation, kind).is_none());
        unread.clone().count() * 2 < texts.len()
            && unread.all(|text| !text.contains(|letter: char| letter.is_ascii_digit()))
    };
    let Some(kind) = [Kind::Integer, Kind::Decimal, Kind::Date, Kind::DateTime].into_iter().find(reads)
    else {
        return Kind::Text;
    };
    for (cell, plain) in cells.into_iter().zip(&plain) {
        canonical(plain, notation, kind).into_iter().for_each(|value| *cell = value);
    }
    kind
}
