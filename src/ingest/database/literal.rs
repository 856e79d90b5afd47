//! SQL values as R2RML's natural RDF literals, in canonical form.

use crate::ingest::repair::{XSD, hex, is_well_typed};
use oxrdf::{Literal, NamedNode};
use oxsdatatypes::{DayTimeDuration, Double};

/// The integers that a column of timestamps holds as seconds since 1970: from 1973 to 2286. Smaller ones may be years or
/// days such as 20210315, and larger ones milliseconds.
const UNIX_TIMES: std::ops::Range<i64> = 100_000_000..10_000_000_000;

/// What a column is declared to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Text,
    Integer,
    Decimal,
    Double,
    Boolean,
    Date,
    Time,
    DateTime,
    /// Only a workbook has these.
    Duration,
    Binary,
}

impl Kind {
    /// By the name of a SQL type, in either database.
    pub fn of(declared: &str) -> Self {
        let declared = declared.to_lowercase();
        match declared.split([' ', '(']).next().unwrap_or_default() {
            "int" | "integer" | "smallint" | "bigint" | "int2" | "int4" | "int8" => Self::Integer,
            "numeric" | "decimal" => Self::Decimal,
            "real" | "float" | "double" | "float4" | "float8" => Self::Double,
            "bool" | "boolean" => Self::Boolean,
            "date" => Self::Date,
            "time" | "timetz" => Self::Time,
            "datetime" | "timestamp" | "timestamptz" => Self::DateTime,
            "bytea" => Self::Binary,
            _ => Self::Text,
        }
    }
}

#[derive(Debug, PartialEq)]
pub(super) enum Value {
    Null,
    Integer(i64),
    Real(f64),
    Text(String),
    /// Text that is not UTF-8, read as Windows-1252.
    Misencoded(String),
    Blob(Vec<u8>),
}

impl Value {
    pub fn text(bytes: &[u8]) -> Self {
        match str::from_utf8(bytes) {
            Ok(text) => Self::Text(text.to_owned()),
            Err(_) => {
                Self::Misencoded(encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
            }
        }
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Text(text) | Self::Misencoded(text) => text.len(),
            Self::Blob(bytes) => bytes.len(),
            _ => 0,
        }
    }

    /// The elements of one of PostgreSQL's arrays, at any depth, such as `{{a,NULL},{"b c","\""}}`. Nulls are left out.
    pub fn elements(&self) -> Vec<Self> {
        let (Self::Text(text) | Self::Misencoded(text)) = self else { return Vec::new() };
        let (mut elements, mut element, mut is_quoted) = (Vec::new(), String::new(), false);
        // Bounds such as `[0:1]=` may come first.
        let mut letters = text.chars().skip_while(|&letter| letter != '{');
        while let Some(letter) = letters.next() {
            match (letter, is_quoted) {
                ('\\', _) => element.extend(letters.next()),
                ('"', _) => {
                    elements.extend(is_quoted.then(|| Self::Text(std::mem::take(&mut element))));
                    is_quoted = !is_quoted;
                }
                ('{' | ',' | '}', false) => {
                    let bare = std::mem::take(&mut element);
                    elements.extend((!bare.is_empty() && bare != "NULL").then_some(Self::Text(bare)));
                }
                _ => element.push(letter),
            }
        }
        elements
    }

    /// A duration as a number, which can be compared and added up.
    pub fn hours(&self, kind: Kind) -> Option<Literal> {
        let (Self::Text(text), Kind::Duration) = (self, kind) else { return None };
        let seconds = f64::from(Double::from(text.parse::<DayTimeDuration>().ok()?.as_seconds()));
        Some(typed(((seconds / 3600.0 * 1e9).round() / 1e9).to_string(), "decimal"))
    }

    /// A value that does not fit its column's kind keeps the type that it is stored with.
    pub fn literal(&self, kind: Kind) -> Option<Literal> {
        Some(match (self, kind) {
            (Self::Null, _) => return None,
            (Self::Integer(number @ (0 | 1)), Kind::Boolean) => Literal::from(*number == 1),
            (Self::Integer(number), Kind::Decimal) => typed(number.to_string(), "decimal"),
            (Self::Integer(seconds), Kind::DateTime) if UNIX_TIMES.contains(seconds) => {
                typed(jiff::Timestamp::from_second(*seconds).ok()?.to_string(), "dateTime")
            }
            (Self::Integer(number), _) => Literal::from(*number),
            (Self::Real(number), Kind::Decimal) if number.is_finite() => typed(number.to_string(), "decimal"),
            (Self::Real(number), _) => typed(double(*number), "double"),
            (Self::Blob(bytes), _) => typed(hex(bytes), "hexBinary"),
            (Self::Text(text) | Self::Misencoded(text), _) => {
                parse(text, kind).unwrap_or_else(|| text.as_str().into())
            }
        })
    }
}

fn typed(value: String, name: &str) -> Literal {
    Literal::new_typed_literal(value, NamedNode::new_unchecked([XSD, name].concat()))
}

fn double(number: f64) -> String {
    match format!("{number:E}") {
        text if number.is_infinite() => text.to_uppercase(),
        text if text.contains('.') => text,
        text => text.replacen('E', ".0E", 1),
    }
}

fn parse(text: &str, kind: Kind) -> Option<Literal> {
    // PostgreSQL writes a zone of whole hours as `+02`.
    let zoned = |time: String| match time.as_bytes() {
        [.., b'+', b'0', b'0'] => format!("{}Z", &time[..time.len() - 3]),
        [.., b'+' | b'-', _, _] if time.contains(':') => time + ":00",
        _ => time,
    };
    let (value, name) = match kind {
        Kind::Text => return None,
        Kind::Integer => (text.to_owned(), "integer"),
        Kind::Decimal if text.contains('.') => {
            (text.trim_end_matches('0').trim_end_matches('.').to_owned(), "decimal")
        }
        Kind::Decimal => (text.to_owned(), "decimal"),
        Kind::Double => (double(text.parse().ok()?), "double"),
        Kind::Boolean if text == "t" || text == "f" => return Some((text == "t").into()),
        Kind::Boolean => (text.to_lowercase(), "boolean"),
        Kind::Date => (text.to_owned(), "date"),
        Kind::Time => (zoned(text.to_owned()), "time"),
        Kind::DateTime => (zoned(text.replacen(' ', "T", 1)), "dateTime"),
        Kind::Duration => (text.parse::<DayTimeDuration>().ok()?.to_string(), "duration"),
        Kind::Binary => (text.strip_prefix("\\x")?.to_uppercase(), "hexBinary"),
    };
    is_well_typed(&value, name).then(|| typed(value, name))
}
