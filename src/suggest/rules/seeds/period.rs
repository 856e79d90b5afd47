//! A period that the data itself names: letters *during the Long Winter*, coins *from the Bronze Age*.

use super::matched::{bearers, each_value, role};
use crate::language::{Amount, Comparison, LABEL_WORDS, ends_in};
use crate::suggest::rules::prelude::*;
use crate::suggest::rules::spans::{Span, dates, overlapping, spans, test, unit};
use crate::summary::Magnitude;

/// The most plain dates that are tried.
const DATES: usize = 8;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    if spans(space).next().is_none() {
        return Vec::new();
    }
    each_value(space, |found, _| {
        let is_name =
            found.kind == MatchKind::Whole && role(space, found) <= Role::Alias && found.is(Closeness::Near);
        is_name.then(|| seeds(space, found)).flatten().unwrap_or_default()
    })
}

fn seeds(space: &Space, found: &ValueMatch) -> Option<Vec<Seed>> {
    let (typed, name) = (space.typed, bearers(space, found));
    let cue = typed
        .cues(&[Cue::During])
        .map(|cue| cue.0)
        .find(|cue| typed.word_from(cue.end()) == Some(found.words.start()));
    let node = space.evaluator.node(name.constraints, Words::NONE);
    // Of several periods with one name, nothing tells which is meant.
    let [period] = node.members[..] else { return None };
    let is_period = space
        .summary
        .kind(period)
        .is_some_and(|kind| ends_in(&kind.label.to_lowercase(), &LABEL_WORDS.periods));
    let ends =
        spans(space).find_map(|span| ends(space, period, &span)).filter(|_| cue.is_some() || is_period)?;
    let times = |link| ends.map(|end| as_held(end, unit(space, link)));
    let dated = dates(space).take(DATES).filter_map(|link| {
        let [first, last] = times(link);
        Some((
            link,
            vec![
                test(space, link, Comparison::AtLeast, &first?)?,
                test(space, link, Comparison::AtMost, &last?)?,
            ],
        ))
    });
    let lasting = spans(space)
        .filter(|span| !span.is_life || !typed.cued(&[Cue::Alive]).is_empty())
        .filter_map(|span| {
            let ([first, _], [_, last]) = (times(span.links[1]), times(span.links[0]));
            Some((span.links[0], overlapping(space, span.links, [&first?, &last?])?))
        });
    let (cue, charges) = (
        cue.unwrap_or_default(),
        name.derivation.charges.with(Part::NamedPeriod, 1.0).when(cue.is_none(), Part::Hop),
    );
    let derivation = Derivation::of(charges)
        .noting(found.words, Subject::Term(period))
        .noting(cue, Subject::Operator("during"));
    let seed = |(link, constraints): (&Link, _)| {
        Seed::describing(found.words | cue, link.from, constraints, derivation.clone())
    };
    Some(dated.chain(lasting).map(seed).collect())
}

fn ends<'s>(space: &'s Space, period: TermId, span: &Span) -> Option<[Magnitude<'s>; 2]> {
    let [start, end] = span.links.map(|link| {
        let value = *space.graph.reach(period, &link.path).first()?;
        space.summary.property(link.step().predicate).scale?.read(&space.graph.terms, value)
    });
    Some([start?, end?])
}

/// A time as a field of years or of dates can be compared with it.
fn as_held(time: Magnitude, unit: Unit) -> Option<Amount> {
    let year = time.year()?;
    let day = time.cut(10).and_then(|day| Some(Amount::Date(day.date()?.to_owned())));
    Some(day.filter(|_| unit == Unit::Date && year >= 0.0).unwrap_or(Amount::Number(year)))
}
