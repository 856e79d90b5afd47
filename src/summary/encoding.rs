//! Numbers that stand within a longer text: "$1,250.00", "2.5 kg", "PT1H30M", "17:50", "c. 1650", "POINT(13.4 52.5)".
//!
//! Each such encoding comes down to a [`Recipe`] of regular expressions, which the search and the SPARQL both follow.

use crate::language::{LABEL_WORDS, ends_in};
use crate::notation::Notation;
use itertools::Itertools;
use regex::Regex;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::rc::Rc;

/// The characters of a text that are read. The first point of a shape lies within them.
pub(crate) const HEAD: usize = 200;
/// The share of a property's values that must be in an encoding.
const MOST: f32 = 0.7;
const DEGREES: &str = "-?[0-9]+[.]?[0-9]*";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Encoding {
    /// In one of the listed currencies. Amounts in any other cannot be read, and so are never added to these.
    Money(u8, Notation),
    /// In units from one table of factors: those that occur, as bits, and the one to which they are converted.
    Measured { table: u8, units: u64, unit: u8, notation: Notation },
    /// As ISO 8601 writes it, in minutes. Months and years have no fixed length, and cannot be read.
    Duration,
    /// Minutes after midnight.
    Clock,
    /// The first year in a short text.
    Year,
    /// The latitude or longitude of a shape's first point. `forms` has a bit for each way of writing shapes that occurs.
    Degrees { is_latitude: bool, forms: u8 },
}

/// The value of a text is the sum of the terms that it matches, over the divisor.
pub(crate) struct Recipe {
    /// Each pattern has a number as its second group, and comes with a factor for that.
    pub terms: Vec<(Regex, f64)>,
    pub divisor: f64,
    /// What a text must match to be read at all.
    pub whole: Regex,
}

fn unit_at(table: u8, place: usize) -> (&'static String, &'static f64) {
    LABEL_WORDS.factors[usize::from(table)].iter().nth(place).expect("the place is from this table")
}

impl Encoding {
    /// That of most of some texts, which are the values of a property with this label.
    pub fn of(texts: &[&str], label: &str) -> Option<Self> {
        let is_most = |count: usize| count > 0 && count as f32 >= MOST * texts.len() as f32;
        let is_figure =
            |text: &&&str| text.len() <= 32 && text.contains(|letter: char| letter.is_ascii_digit());
        is_most(texts.iter().filter(is_figure).count()).then_some(())?;
        let marks = Vec::from_iter(texts.iter().map(|text| {
            text.trim_matches(|letter: char| letter.is_ascii_digit() || " .,+-".contains(letter))
        }));
        let commonest = marks.iter().sorted().dedup_with_count().max()?.1;
        let notation = Notation::of(&Vec::from_iter(
            texts.iter().map(|text| text.trim_matches(|letter: char| !letter.is_ascii_digit())),
        ));
        let money = LABEL_WORDS
            .currencies
            .iter()
            .position(|sign| sign == commonest)
            .map(|place| Self::Money(place as u8, notation));
        let measured = LABEL_WORDS.factors.iter().zip(0..).find_map(|(factors, table)| {
            let place = |mark: &str| factors.keys().position(|unit| unit == mark);
            let units = marks.iter().filter_map(|mark| place(mark)).fold(0, |bits, place| bits | 1 << place);
            Some(Self::Measured { table, units, unit: place(commonest)? as u8, notation })
        });
        let is_dated = ends_in(&label.to_lowercase(), &LABEL_WORDS.dates)
            || commonest.is_empty() && texts.iter().any(|text| text.len() == 4);
        let known =
            [money, measured, Some(Self::Duration), Some(Self::Clock), is_dated.then_some(Self::Year)];
        known.into_iter().flatten().find(|encoding| is_most(encoding.reads(texts)))
    }

    /// Those of the latitude and the longitude, if most of some texts are shapes in well-known text or GeoJSON.
    pub fn of_shapes(texts: &[&str]) -> Option<[Self; 2]> {
        texts.iter().any(|text| text.contains(['(', '[']) && text.ends_with([')', '}'])).then_some(())?;
        let occurs = |&forms: &u8| Self::Degrees { is_latitude: true, forms }.reads(texts) > 0;
        let forms = Some([1, 2, 4].into_iter().filter(occurs).sum()).filter(|&forms| forms > 0)?;
        let both = [true, false].map(|is_latitude| Self::Degrees { is_latitude, forms });
        (both[0].reads(texts) as f32 >= MOST * texts.len() as f32).then_some(both)
    }

    fn reads(self, texts: &[&str]) -> usize {
        let recipe = self.recipe();
        texts.iter().filter(|text| recipe.whole.is_match(head(text))).count()
    }

    /// What its numbers are in, as one would type it.
    pub fn unit(self) -> Option<&'static str> {
        match self {
            Self::Measured { table, unit, .. } => Some(unit_at(table, unit.into()).0),
            Self::Duration => Some("mins"),
            _ => None,
        }
    }

    /// How the numbers in its texts are written.
    pub fn notation(self) -> Notation {
        match self {
            Self::Money(_, notation) | Self::Measured { notation, .. } if notation.marks().is_some() => {
                notation
            }
            _ => Notation::Plain,
        }
    }

    pub fn read(self, text: &str) -> Option<f64> {
        let (recipe, text) = (self.recipe(), head(text));
        let terms = recipe
            .terms
            .iter()
            .filter_map(|(pattern, factor)| Some((pattern.captures(text)?.get(2)?, factor)));
        let values = terms.map(|(digits, factor)| Some(self.notation().number(digits.as_str())? * factor));
        Some(recipe.whole.is_match(text).then(|| values.sum::<Option<f64>>())?? / recipe.divisor)
    }

    pub fn recipe(self) -> Rc<Recipe> {
        thread_local!(static KNOWN: RefCell<FxHashMap<Encoding, Rc<Recipe>>> = RefCell::default());
        let compile = || {
            let (terms, divisor, whole) = self.patterns();
            let whole = whole.map_or_else(|| terms.iter().map(|term| &term.0).join("|"), str::to_owned);
            let regex = |pattern: &str| Regex::new(pattern).expect("the patterns are valid");
            Rc::new(Recipe {
                terms: terms.iter().map(|term| (regex(&term.0), term.1)).collect(),
                divisor,
                whole: regex(&whole),
            })
        };
        KNOWN.with_borrow_mut(|known| {
            known.entry(self).or_insert_with(|| crate::memory::shared(compile)).clone()
        })
    }

    /// The terms, the divisor and, unless any one term is enough, the pattern for a whole text. They keep to what
    /// XPath, PCRE and Rust read alike.
    fn patterns(self) -> (Vec<(String, f64)>, f64, Option<&'static str>) {
        let owned = |terms: &[(&str, f64)]| terms.iter().map(|term| (term.0.to_owned(), term.1)).collect();
        let plain = || "^[+-]?[0-9]+([.][0-9]+)?$".to_owned();
        let number =
            format!("({})", self.notation().pattern().unwrap_or_else(plain).trim_matches(['^', '$']));
        match self {
            Self::Money(place, _) => {
                let sign = LABEL_WORDS.currencies[usize::from(place)].replace('$', "[$]");
                (
                    vec![(format!("^({sign} ?){number}$"), 1.0), (format!("^( *){number} ?{sign}$"), 1.0)],
                    1.0,
                    None,
                )
            }
            Self::Measured { table, units, unit, .. } => {
                let units =
                    (0..64).filter(|place| units >> place & 1 == 1).map(|place| unit_at(table, place));
                (
                    units.map(|(unit, factor)| (format!("^( *){number} ?{unit}$"), *factor)).collect(),
                    *unit_at(table, unit.into()).1,
                    None,
                )
            }
            Self::Duration => {
                let terms = [
                    ("^(P)([0-9]+)D.*$", 86400.0),
                    ("^(.*T)([0-9]+)H.*$", 3600.0),
                    ("^(.*[TH])([0-9]+)M.*$", 60.0),
                    ("^(.*[THM])([0-9.]+)S$", 1.0),
                ];
                (
                    owned(&terms),
                    60.0,
                    Some("^P([0-9]+D|([0-9]+D)?T([0-9]+H)?([0-9]+M)?([0-9]+([.][0-9]+)?S)?)$"),
                )
            }
            Self::Clock => {
                let terms = [("^( *)([0-9]+):.*$", 60.0), ("^([0-9]+:)([0-9]{2}).*$", 1.0)];
                (owned(&terms), 1.0, Some("^([01]?[0-9]|2[0-4]):[0-5][0-9](:[0-5][0-9]([.][0-9]+)?)?$"))
            }
            Self::Year => {
                (owned(&[("^([^0-9-]{0,12})(1[0-9]{3}|20[0-9]{2})([^0-9Bb][^Bb]{0,16})?$", 1.0)]), 1.0, None)
            }
            Self::Degrees { is_latitude, forms } => {
                // EPSG 4326 has the latitude first, and the others the longitude.
                let shape = "[A-Za-z ]+[(][( ]*";
                let forms_of = [
                    (["", "<[^>]*CRS84> *"].map(|system| format!("{system}{shape}")).to_vec(), " +", false),
                    (vec![format!("<[^>]*/4326> *{shape}")], " +", true),
                    (vec![r#"[{][^0-9]*"coordinates" *:[^0-9-]*"#.to_owned()], " *, *", false),
                ];
                let pattern = |(openings, gap, latitude_first): (Vec<String>, &str, bool)| {
                    let skipped =
                        if is_latitude == latitude_first { String::new() } else { format!("{DEGREES}{gap}") };
                    let before = openings.iter().map(|opening| format!("{opening}{skipped}")).join("|");
                    (format!(r"^({before})({DEGREES})[^0-9.eE][\s\S]*$"), 1.0)
                };
                (
                    forms_of
                        .into_iter()
                        .zip([1, 2, 4])
                        .filter(|form| forms & form.1 != 0)
                        .map(|form| pattern(form.0))
                        .collect(),
                    1.0,
                    None,
                )
            }
        }
    }
}

fn head(text: &str) -> &str {
    text.char_indices().nth(HEAD).map_or(text, |(end, _)| &text[..end])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_tell_their_encoding() {
        let columns: [(&[&str], &[f64]); 7] = [
            (&["$5.50", "$12", "$3", "7 €"], &[5.5, 12.0, 3.0]),
            (&["900 g", "12 kg", "2.5kg"], &[0.9, 12.0, 2.5]),
            (&["PT25M", "PT2H30M", "P1D", "P1M"], &[25.0, 150.0, 1440.0]),
            (&["06:45", "17:50:10"], &[405.0, 1070.0]),
            (&["c. 1650", "1662", "1640?", "1939-1945", "1200 BC"], &[1650.0, 1662.0, 1640.0, 1939.0]),
            (&["AB 1234", "AB 1999"], &[]),
            (&["$5", "7 €"], &[]),
        ];
        for (texts, values) in columns {
            let read = |text: &&str| Encoding::of(texts, "value")?.read(text);
            assert_eq!(Vec::from_iter(texts.iter().filter_map(read)), values, "{texts:?}");
        }
    }

    #[test]
    fn a_shape_lies_at_its_first_point() {
        let shapes = [
            "POINT(13.4 -52.5)",
            "Point Z (13.4 -52.5 30)",
            "<http://www.opengis.net/def/crs/OGC/1.3/CRS84> POLYGON((13.4 -52.5, 14 -53, 14 -52, 13.4 -52.5))",
            "<http://www.opengis.net/def/crs/EPSG/0/4326> POINT(-52.5 13.4)",
            r#"{"type": "Point", "coordinates": [13.4, -52.5]}"#,
        ];
        let axes = Encoding::of_shapes(&shapes).unwrap();
        let read = |text| axes.map(|axis| axis.read(text));
        shapes.iter().for_each(|text| assert_eq!(read(text), [Some(-52.5), Some(13.4)], "{text}"));
        assert_eq!(read("<http://www.opengis.net/def/crs/EPSG/0/28992> POINT(155000 463000)"), [None; 2]);
    }
}
