//! Reads superlatives and comparisons: "the three largest", "no more than 5 km", "before 1900".

use super::quantity::{Denotes, Quantity};
use super::{Amount, Comparison, Cue, Degree, ENGLISH, LABEL_WORDS, Meaning, Typed, Words, are_times};
use crate::cost::amounts::*;
use std::ops::Range;

/// A larger number beside a superlative is more likely a name than a number of things.
const MOST_RANKED: f64 = 1000.0;

#[derive(Clone, Debug)]
pub enum Operation {
    Superlative {
        high: bool,
        n: usize,
    },
    /// Against one constant, or between two.
    Limits(Vec<(Comparison, Amount)>),
    /// Against whatever follows "than".
    Than(Comparison),
    /// Against the average of all that have the attribute.
    Average(Comparison),
}

/// An operator that measures, with what its words say of the attribute.
#[derive(Clone)]
pub struct Phrase {
    pub words: Words,
    pub kind: Operation,
    /// From adjectives and units.
    pub nouns: Vec<&'static [String]>,
    /// It fits any attribute: "highest", and not "oldest".
    pub generic: bool,
    pub temporal: bool,
    /// The place of the unit that follows its number.
    pub unit: Option<usize>,
    /// What its number stands for.
    pub denotes: Denotes,
}

impl Phrase {
    /// Whether it is a number or a date with no word to compare it by.
    pub fn is_bare(&self) -> bool {
        !self.temporal && matches!(&self.kind, Operation::Limits(limits) if limits[0].0 == Comparison::Equal)
    }

    /// Whether it can be about a number of things: "most rivers", and not "longest rivers".
    pub fn counts(&self) -> bool {
        self.generic && self.nouns.is_empty() && !self.temporal
    }

    /// The first and last year or date, if it can be a time during which something holds: "1975", "the 1920s".
    pub fn interval(&self) -> Option<[&Amount; 2]> {
        let is_time =
            |amount: &Amount| !matches!(amount, Amount::Number(n) if !self.temporal && !YEARS.contains(n));
        let Operation::Limits(limits) = &self.kind else { return None };
        let ends = match &limits[..] {
            [(Comparison::Equal, only)] => [only, only],
            [(_, first), (_, last)] => [first, last],
            _ => return None,
        };
        (ends.into_iter().all(is_time)
            && self.unit.is_none()
            && !matches!(self.denotes, Denotes::Clock | Denotes::Ago))
        .then_some(ends)
    }

    /// Whether its adjective or unit measures by a noun of the scales, such as "distance".
    pub fn measures(&self, nouns: &[String]) -> bool {
        self.nouns.iter().copied().flatten().any(|noun| nouns.contains(noun))
    }

    /// Whether its adjective is for any size: "largest", and not "longest".
    pub fn is_of_size(&self) -> bool {
        let is_ours = |meaning: &Meaning| matches!(meaning, Meaning::Adjective { nouns, .. } if self.measures(&nouns[..1]));
        ENGLISH.meanings(&LABEL_WORDS.size).iter().any(is_ours)
    }

    /// Whether it compares by date: "before", "older".
    pub fn is_of_time(&self) -> bool {
        self.temporal || self.nouns.iter().copied().any(are_times)
    }

    fn generic(words: Words, kind: Operation) -> Self {
        Self {
            words,
            kind,
            nouns: Vec::new(),
            generic: true,
            temporal: false,
            unit: None,
            denotes: Denotes::Anything,
        }
    }
}

/// The places that words before a superlative give: "second largest", "third to fifth largest".
pub fn ordinals(typed: &Typed, superlative: Words) -> Option<(Words, Range<u32>)> {
    let ending_at = |end: usize| {
        typed.meanings.iter().find_map(|&(words, meaning)| match meaning {
            Meaning::Ordinal(place) if words.end() == end => Some((words, *place)),
            _ => None,
        })
    };
    let (last, to) = ending_at(superlative.start()).or_else(|| ending_at(superlative.start() + 1))?;
    let first = (0..last.start())
        .rev()
        .take(3)
        .find(|&place| !typed.optional.has(place))
        .and_then(|place| ending_at(place + 1));
    let (first, from) = first.filter(|first| first.1 < to).unwrap_or((last, to));
    Some(((first | last).hull(), from - 1..to))
}

/// The adjectives of one degree that begin at a place, by direction, with the nouns of their scales.
fn adjectives(typed: &Typed, start: usize, wanted: Degree) -> Vec<(Words, bool, Vec<&'static [String]>)> {
    let mut found: Vec<(Words, bool, Vec<&[String]>)> = Vec::new();
    for &(words, meaning) in typed.meanings.iter().filter(|(words, _)| words.start() == start) {
        let Meaning::Adjective { nouns, high, degree } = meaning else { continue };
        match found.iter_mut().find(|known| (known.0, known.1) == (words, *high)) {
            _ if *degree != wanted => {}
            Some(known) => known.2.push(nouns),
            None => found.push((words, *high, vec![nouns])),
        }
    }
    found
}

/// The forms of one degree: an adjective of its own, or one of two cues with or without a plain adjective.
fn graded(typed: &Typed, degree: Degree, cues: [Cue; 2], kind: impl Fn(bool) -> Operation) -> Vec<Phrase> {
    let operator =
        |words, high, nouns, generic| Phrase { nouns, generic, ..Phrase::generic(words, kind(high)) };
    let mut found = Vec::new();
    for place in typed.all().places() {
        for (words, high, nouns) in adjectives(typed, place, degree) {
            found.push(operator(words, high, nouns, typed.cues(&cues).any(|cue| cue.0 == words)));
        }
    }
    let inflected: Vec<_> = found.iter().map(|operator| operator.words).collect();
    for (words, cue) in typed.cues(&cues) {
        let plain = adjectives(typed, words.end(), Degree::Plain);
        if !inflected.contains(&words) && plain.is_empty() {
            found.push(operator(words, cue == cues[0], Vec::new(), true));
        }
        found.extend(
            plain
                .into_iter()
                .map(|(more, high, nouns)| operator(words | more, high == (cue == cues[0]), nouns, false)),
        );
    }
    found
}

pub fn superlatives(typed: &Typed) -> Vec<Phrase> {
    let mut found = graded(typed, Degree::Superlative, [Cue::Most, Cue::Least], |high| {
        Operation::Superlative { high, n: 1 }
    });
    // "Which is older, A or B?"
    if !typed.cued(&[Cue::Or]).is_empty() && typed.cued(&[Cue::Than]).is_empty() {
        let compared = comparisons(typed);
        let choices = graded(typed, Degree::Comparative, [Cue::More, Cue::Less], |high| {
            Operation::Superlative { high, n: 1 }
        });
        found.extend(
            choices.into_iter().filter(|own| compared.iter().all(|other| !other.words.meets(own.words))),
        );
    }
    let small = |quantity: &Quantity| match quantity.amount {
        Amount::Number(n)
            if n.fract() == 0.0
                && (1.0..=MOST_RANKED).contains(&n)
                && quantity.denotes == Denotes::Anything =>
        {
            Some((quantity.words, n as usize))
        }
        _ => None,
    };
    let numbers: Vec<_> = typed.quantities.iter().filter_map(small).collect();
    for &(number, n) in &numbers {
        let top = typed
            .cues(&[Cue::Top])
            .map(|cue| cue.0)
            .find(|top| top.end() == number.start())
            .unwrap_or_default();
        let mut claimed = false;
        for operator in found.iter_mut().filter(|operator| operator.words != top) {
            let beside = number.between(operator.words).is_empty();
            // "top 3 cities with the largest area", "the 3 cities with the largest area"
            let leads = number.end() < operator.words.start()
                && typed.words.get(number.end()).is_some_and(|word| word.plural);
            if let Operation::Superlative { n: size @ 1, .. } = &mut operator.kind
                && (beside || leads || !top.is_empty() && operator.words.start() > number.start())
            {
                (*size, claimed) = (n, true);
                operator.words |= number | top;
            }
        }
        if !claimed && !top.is_empty() {
            found.push(Phrase::generic(top | number, Operation::Superlative { high: true, n }));
        }
    }
    // "top 3 authors by number of papers"
    for (count, _) in typed
        .cues(&[Cue::Count])
        .filter(|(count, _)| typed.cues(&[Cue::By]).any(|by| by.0.end() == count.start()))
    {
        for operator in &mut found {
            (operator.words, operator.generic) = (operator.words | count, true);
            operator.nouns.clear();
        }
    }
    found
}

fn is_year(quantity: &Quantity) -> bool {
    matches!(quantity.amount, Amount::Number(year) if YEARS.contains(&year))
}

/// After a period is after its end, and in it is between its ends.
fn limits(comparison: Comparison, quantity: &Quantity) -> Vec<(Comparison, Amount)> {
    let (first, last) = (quantity.amount.clone(), quantity.last().clone());
    match comparison {
        Comparison::Equal if first != last => vec![(Comparison::AtLeast, first), (Comparison::AtMost, last)],
        Comparison::Above | Comparison::AtMost => vec![(comparison, last)],
        _ => vec![(comparison, first)],
    }
}

/// The start of a range. In "between 5 and 10 million", both are millions.
fn opening(typed: &Typed, low: &Quantity, high: &Quantity) -> Amount {
    let factor = typed.meanings.iter().find_map(|&(words, meaning)| match meaning {
        Meaning::Number(factor @ 1000.0..) if words.start() == high.words.start() + 1 => Some(*factor),
        _ => None,
    });
    let factor = factor
        .or((high.denotes == Denotes::Ago && matches!(high.amount, Amount::Number(1e6..))).then_some(1e6));
    match (&low.amount, &high.amount, factor) {
        (Amount::Number(low), Amount::Number(high), Some(factor)) if low * factor < *high => {
            Amount::Number(low * factor)
        }
        _ => low.amount.clone(),
    }
}

pub fn comparisons(typed: &Typed) -> Vec<Phrase> {
    use Comparison::{Above, AtLeast, AtMost, Below, Equal};
    let mut open = graded(typed, Degree::Comparative, [Cue::More, Cue::Less], |high| {
        Operation::Than(if high { Above } else { Below })
    });
    let cues = [Cue::AtLeast, Cue::AtMost, Cue::After, Cue::Before, Cue::Since, Cue::Until];
    for (words, cue) in typed.cues(&cues) {
        let comparison = [AtLeast, AtMost, Above, Below, AtLeast, AtMost]
            [cues.iter().position(|&c| c == cue).unwrap_or(0)];
        open.push(Phrase {
            temporal: cue >= Cue::After,
            ..Phrase::generic(words, Operation::Than(comparison))
        });
    }
    let following = |words: Words| {
        let start = typed.word_from(words.end());
        typed.quantities.iter().filter(move |quantity| Some(quantity.words.start()) == start)
    };
    let limited = |operator: &Phrase, words: Words, denotes: &Denotes, limits: Vec<(Comparison, Amount)>| {
        let is_unit = |(unit, meaning): &&(Words, &Meaning)| {
            unit.start() == words.end() && matches!(meaning, Meaning::Unit { .. })
        };
        let units = typed.meanings.iter().filter(is_unit);
        let nouns = units.clone().filter_map(|&(_, unit)| {
            if let Meaning::Unit { nouns } = unit { Some(&nouns[..]) } else { None }
        });
        let nouns = if operator.nouns.is_empty() { nouns.collect() } else { operator.nouns.clone() };
        // What is earlier is longer ago.
        let is_ago = *denotes == Denotes::Ago;
        let turned = |(comparison, amount): (Comparison, _)| {
            (if is_ago && operator.is_of_time() { comparison.reversed() } else { comparison }, amount)
        };
        let limits = limits.into_iter().map(turned).collect();
        Phrase {
            unit: units.clone().next().map(|unit| unit.0.start()),
            words: operator.words | words | units.map(|unit| unit.0).collect(),
            kind: Operation::Limits(limits),
            nouns,
            temporal: operator.temporal && !is_ago || matches!(denotes, Denotes::Period(_) | Denotes::Clock),
            denotes: denotes.clone(),
            ..*operator
        }
    };
    let mut found = Vec::new();
    for mut operator in open {
        let Operation::Than(mut comparison) = operator.kind else { continue };
        if let Some((not, _)) = typed.cues(&[Cue::Not]).find(|(not, _)| not.end() == operator.words.start()) {
            comparison = [AtMost, Below, Equal, Above, AtLeast][comparison as usize];
            operator.words |= not;
        }
        let than = typed
            .cues(&[Cue::Than])
            .map(|cue| cue.0)
            .find(|than| (operator.words.start()..operator.words.end() + 3).contains(&than.start()));
        let mut quantities: Vec<_> = following(operator.words | than.unwrap_or_default()).collect();
        // "after the year 2008", "after season 2008", "at least a salary of 900"
        let noun = typed.word_from(operator.words.end());
        if let Some(noun) =
            noun.filter(|&noun| quantities.is_empty() && than.is_none() && typed.words[noun].parts.noun)
        {
            let is_tied = typed.cued(&[Cue::Year]).has(noun) || typed.cued(&[Cue::Of]).has(noun + 1);
            quantities
                .extend(following(Words::one(noun)).filter(|q| is_tied || operator.temporal && is_year(q)));
        }
        if quantities.is_empty() && than.is_none() {
            quantities.extend(
                typed.quantities.iter().filter(|quantity| quantity.words.end() == operator.words.start()),
            );
        }
        found.extend(
            quantities.iter().map(|q| limited(&operator, q.words, &q.denotes, limits(comparison, q))),
        );
        let is_near = |average: &Words| {
            average.start() >= operator.words.end()
                && operator.words.between(*average).without(typed.optional).len() <= 2
        };
        if let Some(average) =
            typed.cues(&[Cue::Average]).map(|cue| cue.0).find(is_near).filter(|_| quantities.is_empty())
        {
            found.push(Phrase {
                words: operator.words | average,
                kind: Operation::Average(comparison),
                ..operator.clone()
            });
        }
        if quantities.is_empty() && (than.is_some() || operator.temporal) && comparison.is_strict() {
            found.push(Phrase { kind: Operation::Than(comparison), ..operator });
        }
    }
    let compared: Words = found.iter().map(|operator| operator.words).collect();
    for low in typed.quantities.iter().filter(|quantity| !quantity.words.meets(compared)) {
        let between = typed.cues(&[Cue::Between]).map(|cue| cue.0).find(|cue| cue.end() == low.words.start());
        let bare = Phrase::generic(between.unwrap_or_default(), Operation::Than(Equal));
        for high in following(low.words) {
            let (to, dash) = (
                low.words.between(high.words),
                matches!(typed.before(high.words.start()).trim(), "-" | "–" | ".."),
            );
            let ascending = matches!((&low.amount, &high.amount), (Amount::Number(a), Amount::Number(b)) if a < b)
                || matches!((&low.amount, &high.amount), (Amount::Date(a), Amount::Date(b)) if a < b);
            if ascending
                && (between.is_some()
                    || to.len() == 1 && !to.meets(typed.cued(&[Cue::And]))
                    || dash && is_year(low) && is_year(high))
            {
                found.push(limited(
                    &bare,
                    low.words | high.words,
                    &high.denotes,
                    vec![(AtLeast, opening(typed, low, high)), (AtMost, high.last().clone())],
                ));
            }
        }
        let in_code = typed.words[low.words.start()].glued && low.denotes == Denotes::Anything;
        found.extend(
            (between.is_none() && !in_code)
                .then(|| limited(&bare, low.words, &low.denotes, limits(Equal, low))),
        );
    }
    found
}
