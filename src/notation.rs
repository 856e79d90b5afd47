//! The ways in which a column of text writes its numbers or dates. Each has a pattern, for SPARQL to read it by.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Notation {
    /// As XML Schema does.
    #[default]
    Plain,
    /// `1.234,5`
    DecimalComma,
    /// `1,234.5`
    GroupingComma,
    /// `31.12.2020`, `31/12/2020`
    DayFirst,
    MonthFirst,
    /// `12.5%`, `12,5 %`
    Percent,
    /// Typed dates that do not sort as text, since their offsets differ or some are BC.
    Instant,
}

/// `2020-12-31`
pub(crate) type IsoDay = [u8; 10];

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The fields of a date that ends in its year.
fn fields(text: &str) -> Option<[u32; 3]> {
    let parts: [&str; 3] = text.split(['.', '/', '-']).collect_array()?;
    let fits = parts.iter().all(|part| is_digits(part))
        && parts[0].len() <= 2
        && parts[1].len() <= 2
        && parts[2].len() == 4;
    fits.then(|| parts.map(|part| part.parse().unwrap_or(0)))
}

impl Notation {
    /// That of most of some texts. Dates in which nothing tells day from month have none, unless dots part them.
    pub fn of(texts: &[&str]) -> Self {
        let dates = Vec::from_iter(texts.iter().filter_map(|text| fields(text)));
        if dates.len() * 2 > texts.len() {
            return match [0, 1].map(|place| dates.iter().any(|date| date[place] > 12)) {
                [true, false] => Self::DayFirst,
                [false, true] => Self::MonthFirst,
                [false, false] if texts.iter().any(|text| text.contains('.')) => Self::DayFirst,
                _ => Self::Plain,
            };
        }
        if texts.iter().filter(|text| Self::Percent.number(text).is_some()).count() * 2 > texts.len() {
            return Self::Percent;
        }
        let with_commas = Vec::from_iter(texts.iter().filter(|text| text.contains(',')));
        let most = |notation: Self| {
            with_commas.iter().filter(|text| notation.number(text).is_some()).count() * 2 > with_commas.len()
        };
        // With commas for decimals, "1.5" would be unreadable.
        let has_points = texts
            .iter()
            .any(|text| Self::Plain.number(text).is_some() && Self::DecimalComma.number(text).is_none());
        match () {
            _ if most(Self::GroupingComma)
                && with_commas.iter().all(|text| {
                    Self::GroupingComma.number(text).is_some() || Self::DecimalComma.number(text).is_none()
                }) =>
            {
                Self::GroupingComma
            }
            _ if most(Self::DecimalComma) && !has_points => Self::DecimalComma,
            _ => Self::Plain,
        }
    }

    /// A text that another notation reads otherwise, if that notation reads them all: `1.250` beside `980`.
    pub fn ambiguous<'t>(self, mut texts: impl Iterator<Item = &'t str> + Clone) -> Option<&'t str> {
        if self.is_date() {
            let is_open = |text| fields(text).is_none_or(|[first, second, _]| first.max(second) <= 12);
            // Only dates that begin with the day are written with dots.
            let differs =
                |text: &&str| !text.contains('.') && fields(text).is_some_and(|date| date[0] != date[1]);
            return texts.clone().all(is_open).then(|| texts.find(differs))?;
        }
        let is_open = |text: &str| match text.trim_start_matches('-').split_once(['.', ',']) {
            Some((whole, rest)) => {
                is_digits(whole) && whole.len() <= 3 && !whole.starts_with('0') && rest.len() == 3
            }
            None => text.trim_start_matches('-').len() <= 3,
        };
        (self != Self::Percent && texts.clone().all(is_open))
            .then(|| texts.find(|text| text.contains(['.', ','])))?
    }

    /// The marks between groups of digits, and before decimals.
    pub fn marks(self) -> Option<[char; 2]> {
        match self {
            Self::DecimalComma => Some(['.', ',']),
            Self::GroupingComma => Some([',', '.']),
            _ => None,
        }
    }

    pub fn is_date(self) -> bool {
        matches!(self, Self::DayFirst | Self::MonthFirst)
    }

    /// A number as XML Schema would write it.
    pub fn digits(self, text: &str) -> Option<String> {
        let Some([group, point]) = self.marks() else { return self.number(text).map(|_| text.to_owned()) };
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (whole, fraction) = unsigned.split_once(point).unwrap_or((unsigned, "0"));
        let mut groups = whole.split(group);
        let is_whole =
            groups.next().is_some_and(is_digits) && groups.all(|group| group.len() == 3 && is_digits(group));
        (is_whole && is_digits(fraction)).then(|| text.replace(group, "").replace(point, "."))
    }

    pub fn number(self, text: &str) -> Option<f64> {
        if self == Self::Percent {
            let number = text.strip_suffix('%').map(|number| number.strip_suffix(' ').unwrap_or(number))?;
            let unsigned = number.strip_prefix(['+', '-']).unwrap_or(number);
            let (whole, fraction) = unsigned.split_once(['.', ',']).unwrap_or((unsigned, "0"));
            // `1,250%` may be a thousand and more.
            let is_clear =
                is_digits(whole) && is_digits(fraction) && (fraction.len() < 3 || !number.contains(','));
            return number.replace(',', ".").parse().ok().filter(|_| is_clear);
        }
        let number: f64 =
            if self.marks().is_some() { self.digits(text)?.parse().ok()? } else { text.parse().ok()? };
        (!number.is_nan()).then_some(number)
    }

    pub fn day(self, text: &str) -> Option<IsoDay> {
        let [first, second, year] = fields(text).filter(|_| self.is_date())?;
        let (day, month) = if self == Self::DayFirst { (first, second) } else { (second, first) };
        let (mut iso, mut digits) = (*b"0000-00-00", (year * 100 + month) * 100 + day);
        for place in iso.iter_mut().rev().filter(|place| **place != b'-') {
            *place += (digits % 10) as u8;
            digits /= 10;
        }
        Some(iso)
    }

    /// A regular expression for what it can read, unless it is plain.
    pub fn pattern(self) -> Option<String> {
        if self == Self::Percent {
            return Some("^[+-]?[0-9]+([.][0-9]+|,[0-9]{1,2})? ?%$".into());
        }
        let number =
            |[group, point]: [char; 2]| format!("^[+-]?[0-9]+([{group}][0-9]{{3}})*([{point}][0-9]+)?$");
        self.marks()
            .map(number)
            .or_else(|| self.is_date().then(|| "^([0-9]{1,2})[./-]([0-9]{1,2})[./-]([0-9]{4})$".into()))
    }
}

#[cfg(test)]
mod tests {
    use super::Notation::{self, *};

    #[test]
    fn the_values_tell_their_notation() {
        let columns: [(&[&str], _); 10] = [
            (&["12.5%", "3,5 %", "n/a"], Percent),
            (&["12,5", "3", "n/a"], DecimalComma),
            (&["1.234,50", "1,250"], DecimalComma),
            (&["1,250", "12,000.5", "7"], GroupingComma),
            (&["1,5", "2.25"], Plain),
            (&["Smith, Ann", "3"], Plain),
            (&["3/4/2020", "25/4/2020"], DayFirst),
            (&["3/4/2020", "4/25/2020"], MonthFirst),
            (&["3.4.2020"], DayFirst),
            (&["3/4/2020"], Plain),
        ];
        columns.iter().for_each(|(texts, notation)| assert_eq!(Notation::of(texts), *notation, "{texts:?}"));
        assert_eq!([DecimalComma.number("-1.234,5"), GroupingComma.number("1,23")], [Some(-1234.5), None]);
        assert_eq!(MonthFirst.day("4/25/2020"), Some(*b"2020-04-25"));
    }
}
