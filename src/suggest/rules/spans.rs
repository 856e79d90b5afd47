//! The dates of things, their starts and ends, and tests of them, which the rules of time share.

use crate::language::{Amount, Comparison, LABEL_WORDS};
use crate::query::Test;
use crate::suggest::rules::prelude::*;

pub struct Span<'s> {
    /// To the start and to the end.
    pub links: [&'s Link; 2],
    /// A date on a person is no day of their life, unless the words say so.
    pub is_life: bool,
}

pub fn spans<'s>(space: &'s Space) -> impl Iterator<Item = Span<'s>> {
    let link = |term| {
        space.summary.links_of(term).map(|link| link.1).find(|link| link.standing != Standing::Partial)
    };
    space.summary.schema.spans.iter().filter_map(move |&[start, end]| {
        let mut words = space.summary.property(start).label.split(' ');
        let is_life = words.any(|word| LABEL_WORDS.lives.iter().any(|life| life == word));
        Some(Span { links: [link(start)?, link(end)?], is_life })
    })
}

/// The links to dates and years that are neither a start nor an end.
pub fn dates<'s>(space: &'s Space) -> impl Iterator<Item = &'s Link> {
    space.summary.links().map(|link| link.1).filter(|link| {
        link.standing == Standing::Whole
            && !link.step().inverse
            && matches!(unit(space, link), Unit::Date | Unit::Year)
            && !space.summary.schema.spans.as_flattened().contains(&link.step().predicate)
    })
}

pub fn unit(space: &Space, link: &Link) -> Unit {
    space.summary.property(link.step().predicate).scale.unwrap_or_default().unit
}

pub fn test(space: &Space, link: &Link, comparison: Comparison, time: &Amount) -> Option<Constraint> {
    let scale = space.summary.property(link.step().predicate).scale?;
    let test = Test { comparison, limit: limit(time, scale.unit, None)? };
    Some(space.leaf(link.path.clone(), vec![Constraint::Compare { scale, test }], Words::NONE))
}

/// What starts by the last of some times, and does not end before the first. What has no end still lasts.
pub fn overlapping(
    space: &Space,
    [from, until]: [&Link; 2],
    [first, last]: [&Amount; 2],
) -> Option<Vec<Constraint>> {
    let subjects = |link: &Link| space.graph.sources(link.step()).len();
    let lasts = match subjects(until) < subjects(from) {
        true => Constraint::Not {
            node: space.evaluator.node(vec![test(space, until, Comparison::Below, first)?], Words::NONE),
        },
        false => test(space, until, Comparison::AtLeast, first)?,
    };
    Some(vec![test(space, from, Comparison::AtMost, last)?, lasts])
}

/// An amount as the attribute holds it. `factor` converts the unit that was typed.
pub fn limit(amount: &Amount, unit: Unit, factor: Option<f64>) -> Option<Amount> {
    match (amount, unit, factor.filter(|&factor| factor != 1.0)) {
        (Amount::Number(year), Unit::Date, _) if year.abs() < 1e4 && year.fract() == 0.0 => {
            Some(Amount::of_year(*year))
        }
        (Amount::Number(number), Unit::Number, Some(factor)) => {
            format!("{:.11e}", number * factor).parse().ok().map(Amount::Number)
        }
        (Amount::Date(_), Unit::Date, _)
        | (Amount::Number(_), Unit::Number | Unit::Year | Unit::Clock, _) => Some(amount.clone()),
        _ => None,
    }
}
