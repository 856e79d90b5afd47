//! Reads where things lie from a place: "near", "within 10 km of", "nearest to", "north of", "how far from".

use super::meanings::{Cue, Degree, Meaning};
use super::{Amount, Comparison, LABEL_WORDS, Operation, Phrase, Typed, Words, conversion};
use regex::Regex;
use std::sync::LazyLock;

/// The things that count as near a place.
const NEAR: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bearing {
    /// The `n` nearest or, if `far`, the farthest.
    Nearest {
        n: usize,
        far: bool,
    },
    /// In kilometres.
    Within(Comparison, f64),
    HowFar,
    /// On one side of a place, by latitude or else by longitude.
    Side {
        by_latitude: bool,
        high: bool,
    },
    /// The `n` that lie furthest to one side, which takes no place.
    Outermost {
        by_latitude: bool,
        high: bool,
        n: usize,
    },
}

static POSITION: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?:^|\s)(-?[0-9]{1,2}\.[0-9]+)(?:\s*,\s*|\s+)(-?[0-9]{1,3}\.[0-9]+)").expect("it is valid")
});

/// The latitude and the longitude in a text, as maps write them: "52.52, 13.4".
pub(crate) fn position(text: &str) -> Option<[f64; 2]> {
    let [latitude, longitude] =
        POSITION.captures(text)?.extract().1.map(|degrees| degrees.parse::<f64>().ok());
    Some([latitude.filter(|own| own.abs() <= 90.0)?, longitude.filter(|own| own.abs() <= 180.0)?])
}

/// The same among some words, with the words that it takes.
pub(super) fn typed_position(typed: &Typed) -> Option<(Words, [f64; 2])> {
    let found = POSITION.find(&typed.text)?;
    let words = typed.all().places().filter(|&place| found.range().contains(&typed.words[place].range.start));
    Some((words.map(Words::one).collect(), position(found.as_str())?))
}

/// Their words are those of the scales for distance, latitude and longitude.
pub(super) fn find(typed: &Typed, phrases: &[Phrase]) -> Vec<(Words, Bearing)> {
    let known = &*LABEL_WORDS;
    let axis = |measures: &dyn Fn(&[String]) -> bool| {
        measures(&known.latitudes).then_some(true).or(measures(&known.longitudes).then_some(false))
    };
    let graded = phrases.iter().filter_map(|phrase| {
        let (axis, is_distance) = (axis(&|nouns| phrase.measures(nouns)), phrase.measures(&known.distances));
        let bearing = match (&phrase.kind, axis) {
            (&Operation::Superlative { high, n }, Some(by_latitude)) => {
                Bearing::Outermost { by_latitude, high, n }
            }
            (&Operation::Superlative { high, n }, None) if is_distance => Bearing::Nearest { n, far: high },
            (Operation::Than(comparison), Some(by_latitude)) => {
                Bearing::Side { by_latitude, high: comparison.is_upward() }
            }
            (Operation::Limits(limits), _)
                if is_distance && typed.word_from(phrase.words.end()).is_some() =>
            {
                let [(comparison, Amount::Number(number))] = limits[..] else { return None };
                let kilometres = number * conversion(&typed.words[phrase.unit?].folded, "in km")?;
                let comparison =
                    if comparison == Comparison::Equal { Comparison::AtMost } else { comparison };
                Bearing::Within(comparison, (kilometres * 1e3).round() / 1e3)
            }
            _ => return None,
        };
        Some((phrase.words, bearing))
    });
    let mut found = Vec::from_iter(graded);
    let taken: Words = found.iter().map(|found| found.0).collect();
    for &(words, meaning) in typed
        .meanings
        .iter()
        .filter(|found| !found.0.meets(taken) && typed.word_from(found.0.end()).is_some())
    {
        let Meaning::Adjective { nouns, high, degree: Degree::Plain } = meaning else { continue };
        let measures = |known: &[String]| nouns.iter().any(|noun| known.contains(noun));
        let bearing = match (axis(&measures), *high) {
            (Some(by_latitude), high) => Bearing::Side { by_latitude, high },
            _ if !measures(&known.distances) => continue,
            (_, false) => Bearing::Nearest { n: NEAR, far: false },
            (_, true) if typed.cued(&[Cue::How]).precedes(words.start()) => Bearing::HowFar,
            _ => continue,
        };
        found.push((words, bearing));
    }
    found
}
