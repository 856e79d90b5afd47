//! Finds superlatives and comparisons in a query.

use super::attributes::{Attribute, AttributeFinder, Operation, OperatorWords};
use super::letters::{self, Letters};
use crate::cost::Part;
use crate::cost::amounts::*;
use crate::keywords::{KeywordIndex, Matches, SchemaMatch};
use crate::language::{Amount, Cue, Degree, Meaning, Quantity, Typed, Words};
use crate::query::Comparison;
use crate::summary::{Link, LinkId, Standing, Summary, Unit};
use std::ops::Range;

/// A larger number beside a superlative is more likely a name than a number of things.
const MOST_RANKED: f64 = 1000.0;

pub(super) struct Operators {
    pub measuring: Vec<Operator>,
    /// The words of all operators, those that measure nothing too.
    pub words: Words,
    /// The links from a category to its members, or down a hierarchy.
    pub downward: Vec<LinkId>,
    pub letters: Vec<Letters>,
    runs: Vec<Words>,
}

/// An operator that measures.
pub(super) struct Operator {
    pub words: Words,
    pub kind: Operation,
    /// It can be about a number of things: "most rivers", and not "longest rivers".
    pub counts: bool,
    /// It fits any attribute: "highest", and not "oldest".
    pub generic: bool,
    /// The place of the unit that follows its number.
    pub unit: Option<usize>,
    pub attributes: Vec<Attribute>,
}

impl Operators {
    pub fn find(summary: &Summary, index: &KeywordIndex, typed: &Typed, matches: &Matches) -> Self {
        let spoken = superlatives(typed).into_iter().chain(comparisons(typed));
        // In "first and last name", "first" is half of a label.
        let is_elided = |operator: &OperatorWords| {
            let is_label = |found: &SchemaMatch| {
                found.words == operator.words
                    && found
                        .charges
                        .iter()
                        .map(|charge| charge.0)
                        .eq([Part::LabelElsewhere, Part::PropertyWord])
            };
            typed.cued(&[Cue::And]).has(operator.words.end()) && matches.schema.iter().any(is_label)
        };
        let spoken = spoken.filter(|operator| !is_elided(operator));
        let finder = AttributeFinder { summary, index, typed, matches };
        let mut measuring: Vec<_> = spoken
            .map(|operator| Operator {
                attributes: finder.of(&operator),
                counts: operator.generic && operator.nouns.is_empty() && !operator.temporal,
                generic: operator.generic,
                unit: operator.unit,
                words: operator.words,
                kind: operator.kind,
            })
            .collect();
        share_attributes(typed, &mut measuring);
        let is_bare = |phrase: &Operator| matches!(&phrase.kind, Operation::Limits(limits) if limits[0].0 == Comparison::Equal);
        let others = typed.cues(&[
            Cue::Count,
            Cue::Sum,
            Cue::Average,
            Cue::Not,
            Cue::Except,
            Cue::Or,
            Cue::Per,
            Cue::Sort,
            Cue::Ascending,
            Cue::Descending,
            Cue::Commonest,
            Cue::Rarest,
        ]);
        let runs = measuring.iter().filter(|phrase| !is_bare(phrase)).map(|phrase| phrase.words);
        let superlatives = measuring
            .iter()
            .filter(|found| matches!(found.kind, Operation::Superlative { .. }))
            .map(|found| found.words);
        let slices = superlatives.chain(typed.cues(&[Cue::Commonest, Cue::Rarest]).map(|cue| cue.0));
        let slices = slices.filter_map(|words| Some(ordinals(typed, words)?.0));
        let letters = letters::find(typed);
        // "Percentage of" is an operator unless the data has such a figure, and "month" only after "per" or the like.
        let is_named = |cue: Words| {
            matches.schema.iter().any(|found| found.words.meets(cue) && found.charges.prior() <= CLEAR)
        };
        let is_group = |cue: Words| {
            typed.cued(&[Cue::Per, Cue::Each, Cue::By]).precedes(cue.start())
                || typed.cued(&[Cue::Of]).has(cue.end())
        };
        let has_dates = summary
            .schema
            .properties
            .iter()
            .any(|property| property.scale.is_some_and(|scale| scale.unit == Unit::Date));
        let calculations = typed.cues(&[Cue::Difference, Cue::Ratio, Cue::Share, Cue::Year, Cue::Month]);
        let calculations = calculations
            .filter(|&(cue, sort)| !is_named(cue) && (sort < Cue::Year || has_dates && is_group(cue)));
        let runs: Vec<_> = (runs.chain(slices).chain(letters.iter().map(|test| test.words)))
            .chain(others.chain(calculations).map(|(words, _)| words))
            .map(|run| run.without(typed.optional))
            .collect();
        let is_downward = |(_, link): &(LinkId, &Link)| {
            let classes = summary.property(link.step().predicate).classifies && link.step().inverse;
            matches!(link.standing, Standing::Whole | Standing::Transitive)
                && link.hierarchy.map_or(classes, |way| way.downward)
        };
        let downward = summary.links().filter(is_downward).map(|(id, _)| id).collect();
        Self { measuring, words: runs.iter().copied().collect(), downward, letters, runs }
    }

    /// All the words of a superlative, and the rows that it keeps. `n` is their number, if it has been read.
    pub fn slice(&self, typed: &Typed, words: Words, n: Option<usize>) -> (Words, Range<u32>) {
        let counted = |other: &Operator| match other.kind {
            Operation::Superlative { n, .. } if other.words.meets(words) => Some((other.words | words, n)),
            _ => None,
        };
        let beside = typed.quantities.iter().find_map(|quantity| match quantity.amount {
            Amount::Number(n) if quantity.words.end() == words.start() && n >= 1.0 => {
                Some((quantity.words | words, n as usize))
            }
            _ => None,
        });
        let (words, n) = n
            .map(|n| (words, n))
            .or(beside)
            .or_else(|| self.measuring.iter().find_map(counted))
            .unwrap_or((words, 1));
        ordinals(typed, words).map_or((words, 0..n as u32), |(more, rows)| (words | more, rows))
    }

    /// The number of words in the operator at a place.
    pub fn length_at(&self, place: usize) -> f32 {
        self.runs.iter().filter(|run| run.has(place)).map(|run| run.len()).max().unwrap_or(1) as f32
    }
}

/// In "capacity over 300 or under 100", the second comparison has the attribute of the first.
fn share_attributes(typed: &Typed, all: &mut [Operator]) {
    let is_limit = |operator: &Operator| matches!(operator.kind, Operation::Limits(_));
    for place in 0..all.len() {
        let words = all[place].words;
        let is_joined = |first: &&Operator| {
            is_limit(first)
                && first.words.end() + 1 == words.start()
                && typed.cued(&[Cue::And, Cue::Or]).precedes(words.start())
        };
        let firsts = all.iter().filter(|_| is_limit(&all[place])).filter(is_joined);
        let shared = firsts
            .flat_map(|first| &first.attributes)
            .filter(|attribute| attribute.charges.prior() < PLAUSIBLE);
        let shared =
            Vec::from_iter(shared.map(|attribute| Attribute { words: Words::NONE, ..attribute.clone() }));
        all[place].attributes.extend(shared);
    }
}

/// The places that words before a superlative give: "second largest", "third to fifth largest".
fn ordinals(typed: &Typed, superlative: Words) -> Option<(Words, Range<u32>)> {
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
fn graded(
    typed: &Typed,
    degree: Degree,
    cues: [Cue; 2],
    kind: impl Fn(bool) -> Operation,
) -> Vec<OperatorWords> {
    let operator = |words, high, nouns, generic| OperatorWords {
        words,
        kind: kind(high),
        nouns,
        generic,
        temporal: false,
        unit: None,
    };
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

fn superlatives(typed: &Typed) -> Vec<OperatorWords> {
    let mut found = graded(typed, Degree::Superlative, [Cue::Most, Cue::Least], |high| {
        Operation::Superlative { high, n: 1 }
    });
    let small = |quantity: &Quantity| match quantity.amount {
        Amount::Number(n) if n.fract() == 0.0 && (1.0..=MOST_RANKED).contains(&n) => {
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
            let kind = Operation::Superlative { high: true, n };
            found.push(OperatorWords {
                words: top | number,
                kind,
                nouns: Vec::new(),
                generic: true,
                temporal: false,
                unit: None,
            });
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

fn comparisons(typed: &Typed) -> Vec<OperatorWords> {
    use Comparison::{Above, AtLeast, AtMost, Below, Equal};
    let mut open = graded(typed, Degree::Comparative, [Cue::More, Cue::Less], |high| {
        Operation::Than(if high { Above } else { Below })
    });
    let cues = [Cue::AtLeast, Cue::AtMost, Cue::After, Cue::Before, Cue::Since, Cue::Until];
    for (words, cue) in typed.cues(&cues) {
        let comparison = [AtLeast, AtMost, Above, Below, AtLeast, AtMost]
            [cues.iter().position(|&c| c == cue).unwrap_or(0)];
        open.push(OperatorWords {
            words,
            kind: Operation::Than(comparison),
            nouns: Vec::new(),
            generic: true,
            temporal: cue >= Cue::After,
            unit: None,
        });
    }
    let following = |words: Words| {
        let start = (words.end()..typed.words.len()).find(|&place| !typed.optional.has(place));
        typed.quantities.iter().filter(move |quantity| Some(quantity.words.start()) == start)
    };
    let limited = |operator: &OperatorWords, words: Words, limits: Vec<(Comparison, Amount)>| {
        let is_unit = |(unit, meaning): &&(Words, &Meaning)| {
            unit.start() == words.end() && matches!(meaning, Meaning::Unit { .. })
        };
        let units = typed.meanings.iter().filter(is_unit);
        let nouns = units.clone().filter_map(|&(_, unit)| {
            if let Meaning::Unit { nouns } = unit { Some(&nouns[..]) } else { None }
        });
        let nouns = if operator.nouns.is_empty() { nouns.collect() } else { operator.nouns.clone() };
        OperatorWords {
            unit: units.clone().next().map(|unit| unit.0.start()),
            words: operator.words | words | units.map(|unit| unit.0).collect(),
            kind: Operation::Limits(limits),
            nouns,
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
        let noun = (operator.words.end()..typed.words.len()).find(|&place| !typed.optional.has(place));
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
            quantities.iter().map(|q| limited(&operator, q.words, vec![(comparison, q.amount.clone())])),
        );
        let is_near = |average: &Words| {
            average.start() >= operator.words.end()
                && operator.words.between(*average).without(typed.optional).len() <= 2
        };
        if let Some(average) =
            typed.cues(&[Cue::Average]).map(|cue| cue.0).find(is_near).filter(|_| quantities.is_empty())
        {
            found.push(OperatorWords {
                words: operator.words | average,
                kind: Operation::Average(comparison),
                nouns: operator.nouns.clone(),
                ..operator
            });
        }
        if quantities.is_empty() && (than.is_some() || operator.temporal) && comparison.is_strict() {
            found.push(OperatorWords { kind: Operation::Than(comparison), ..operator });
        }
    }
    let compared: Words = found.iter().map(|operator| operator.words).collect();
    for low in typed.quantities.iter().filter(|quantity| !quantity.words.meets(compared)) {
        let between = typed.cues(&[Cue::Between]).map(|cue| cue.0).find(|cue| cue.end() == low.words.start());
        let bare = OperatorWords {
            words: between.unwrap_or_default(),
            kind: Operation::Than(Equal),
            nouns: Vec::new(),
            generic: true,
            temporal: false,
            unit: None,
        };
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
                    vec![(AtLeast, low.amount.clone()), (AtMost, high.amount.clone())],
                ));
            }
        }
        let in_code = typed.words[low.words.start()].glued;
        found.extend(
            (between.is_none() && !in_code)
                .then(|| limited(&bare, low.words, vec![(Equal, low.amount.clone())])),
        );
    }
    found
}
