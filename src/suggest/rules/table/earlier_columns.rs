//! The columns, groups and order of the earlier query, which a follow-up keeps: *also* their ages; only those in Lyon.

use super::sheet::{Entry, Sheet, Sort, same_route};
use crate::query::{Aggregate, Column, Layout, Order, hash};
use crate::suggest::rules::prelude::*;
use crate::suggest::space::leads_to_values;
use itertools::Itertools;

/// The earlier query's table, if a state is still about the things that its columns start from.
pub fn carried<'s>(space: &'s Space, state: &State) -> Option<&'s Layout> {
    let (earlier, mut has_moved) = (space.earlier.as_ref()?, !state.coverage.head.meets(space.typed.earlier));
    state.derivation.walk(&mut |step| has_moved |= step.charges.has(Part::EarlierNode));
    (!has_moved).then_some(&earlier.layout)
}

pub fn entry(space: &Space, column: Column, words: Words) -> Entry {
    let is_value = column.route.last().is_some_and(|edge| leads_to_values(space.evaluator, edge));
    Entry { column, words, sort: if is_value { Sort::Value } else { Sort::Things }, subject: None }
}

pub fn apply(space: &Space, state: &State, sheet: Sheet) -> Vec<Sheet> {
    let Some(layout) = carried(space, state) else { return vec![sheet] };
    let is_cued = |cues: &[Cue]| !space.typed.cued(cues).without(sheet.words).is_empty();
    let reorders = is_cued(&[Cue::Sort, Cue::Ascending, Cue::Descending]);
    let is_open = |operator: &Operator| !operator.words.meets(sheet.words) && !operator.is_bare();
    let reshapes =
        reorders || is_cued(&[Cue::Commonest, Cue::Rarest]) || space.operators.measuring.iter().any(is_open);
    let shows_more = sheet.entries.iter().any(|entry| entry.subject.is_some() && entry.sort != Sort::Action);
    let adds = reshapes || !shows_more || is_cued(&[Cue::Also, Cue::And, Cue::Each, Cue::Per]);

    let shapes = |column: &Column| column.order.is_some() || !column.tests.is_empty();
    let (all, has_figures) =
        (|| layout.columns.iter().cloned(), layout.columns.iter().any(|own| own.figure.is_some()));
    let loosened = || all().map(|column| Column { order: None, tests: Vec::new(), ..column });
    let hidden = all().filter(|column| shapes(column) || has_figures && column.figure.is_none());
    // What may be kept: the columns, whether their slice goes with them, and the doubt about it.
    let readings = [
        (Vec::from_iter(all()), true, f32::from(!adds) + f32::from(reorders)),
        // The same rows, with the new columns in place of the old.
        (
            hidden
                .map(|column| Column { aside: true, ..column })
                .filter(|_| shows_more && all().any(|own| shapes(&own)))
                .collect(),
            true,
            ASKED_CHANGE,
        ),
        // The same columns, for another order or test.
        (loosened().collect(), false, if reshapes { ASKED_CHANGE } else { 2.0 }),
        // "The highest price", as a figure beside a new one.
        (
            extreme(space, layout).filter(|_| sheet.has_figures()).into_iter().collect(),
            false,
            f32::from(!adds),
        ),
        // "What are they?" asks for what a figure was of.
        (
            loosened()
                .map(|own| Column { figure: None, ..own })
                .filter(|_| has_figures && !shows_more && !reshapes && !sheet.has_figures())
                .unique_by(|own| hash(&own.route))
                .collect(),
            false,
            if is_cued(&[Cue::Which, Cue::Who]) { ASKED_CHANGE } else { 1.0 },
        ),
        // The same groups, for another figure.
        (
            loosened().filter(|own| own.figure.is_none() && (has_figures || !own.aside)).collect(),
            false,
            if sheet.has_figures() { ASKED_CHANGE } else { 2.0 },
        ),
    ];
    let keeping = |(columns, is_sliced, doubt): (Vec<Column>, bool, f32)| {
        let is_new = |column: &Column| {
            let is_same = |own: &Entry| {
                same_route(&own.column.route, &column.route) && own.column.figure == column.figure
            };
            shapes(column)
                || column.route.is_empty() && column.figure.is_none()
                || !sheet.entries.iter().any(is_same)
        };
        // A later step can sort or test by a column that has a word, and looks for it behind its own words.
        let is_key = |column: &Column| reshapes && !is_sliced && (column.figure.is_some() || column.aside);
        let (keys, shown): (Vec<_>, Vec<_>) = columns.into_iter().filter(is_new).partition(is_key);
        let entries = (shown.into_iter().map(|column| entry(space, column, Words::NONE)))
            .chain(sheet.entries.iter().cloned())
            .chain(keys.into_iter().map(|column| entry(space, column, space.typed.earlier)));
        let (offset, limit) = if is_sliced { (layout.offset, layout.limit) } else { (0, None) };
        Sheet {
            entries: entries.collect(),
            offset,
            limit,
            ..sheet.clone().charged(Part::EarlierColumn, doubt)
        }
    };
    let identity = |reading: &(Vec<Column>, bool, f32)| {
        hash((&reading.0, reading.1 && (reshapes || layout.limit.is_some())))
    };
    let readings =
        readings.into_iter().filter(|reading| !reading.0.is_empty()).sorted_by(|a, b| a.2.total_cmp(&b.2));
    let afresh = sheet.clone().charged(Part::EarlierColumn, f32::from(adds && !sheet.has_figures()));
    readings.unique_by(identity).map(keeping).chain([afresh]).collect()
}

/// The maximum or minimum that the earlier query gave by picking out the row which has it.
fn extreme(space: &Space, layout: &Layout) -> Option<Column> {
    let [Column { route, figure: None, order, .. }] = &layout.columns[..] else { return None };
    let ranked = space.earlier.as_ref()?.things.constraints.iter().find_map(|constraint| match constraint {
        Constraint::Rank { figure, test, n: 1, .. } if same_route(&figure.route, route) => {
            Some(test.comparison.is_upward())
        }
        _ => None,
    });
    let high = ranked.or(order.filter(|_| layout.limit.is_some()).map(|order| order == Order::Descending))?;
    Some(Column::new(route.clone(), Some(if high { Aggregate::Maximum } else { Aggregate::Minimum })))
}
