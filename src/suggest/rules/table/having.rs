//! The groups whose figure passes a test: majors with *at least two* students, or with an average age *over 20*.

use super::keys::{counts, with_figure};
use super::sheet::{Entry, Sheet, is_amount, open_operators};
use crate::language::{Amount, Comparison};
use crate::query::{Aggregate, Test};
use crate::suggest::rules::prelude::*;

pub fn apply(space: &Space, state: &State, sheet: Sheet) -> Vec<Sheet> {
    let mut found = Vec::new();
    for operator in open_operators(space, &sheet).filter(|operator| operator.generic) {
        let Operation::Limits(limits) = &operator.kind else { continue };
        let distance = |place: usize| space.grammar.distance(sheet.entries[place].words, operator.words);
        let is_before =
            |entry: &Entry| entry.column.figure.is_some() && entry.words.end() <= operator.words.start();
        let mut keys = Vec::new();
        if let Some(next) =
            sheet.after(operator.words).filter(|&next| operator.counts() && distance(next) <= 1.0)
        {
            let sheet = sheet.clone().charged(Part::OperatorFar, distance(next));
            keys.push(match is_amount(space, &sheet.entries[next].column) {
                true => with_figure(sheet.charged(Part::FigureDoubt, UNASKED_SUM), next, Aggregate::Sum),
                false => with_figure(sheet, next, Aggregate::Count),
            });
        }
        if limits[0].0 != Comparison::Equal {
            let figure = sheet.entries.iter().rposition(is_before);
            keys.extend(
                figure.map(|place| (sheet.clone().charged(Part::OperatorFar, distance(place)), place)),
            );
            if figure.is_none() && operator.counts() {
                let is_measured = |entry: &Entry| {
                    is_amount(space, &entry.column)
                        && space.grammar.distance(entry.words, operator.words) == 0.0
                };
                let doubt = UNCOUNTED_NOUN
                    * (f32::from(!keys.is_empty()) + 2.0 * f32::from(sheet.entries.iter().any(is_measured)));
                keys.extend(counts(space, state, &sheet.clone().charged(Part::FigureDoubt, doubt)));
            }
        }
        for (mut sheet, place) in keys {
            let column = &mut sheet.entries[place].column;
            column.aside = place > 0;
            let is_year = matches!(limits[0].1, Amount::Number(limit) if YEARS.contains(&limit));
            sheet.charges.add(
                Part::FigureDoubt,
                UNCOUNTED_NOUN * f32::from(is_year && column.figure == Some(Aggregate::Count)),
            );
            column.tests.extend(
                limits
                    .iter()
                    .map(|(comparison, limit)| Test { comparison: *comparison, limit: limit.clone() }),
            );
            found.push(sheet.taking(operator.words));
        }
    }
    found.push(sheet);
    found
}
