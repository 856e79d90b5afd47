//! A superlative within groups: the *largest* city *of each* country.

use super::sheet::{Nest, Sheet, same_route};
use crate::query::{Aggregate, Comparison, Layout, Order, Plan, Stage};
use crate::suggest::rules::prelude::*;

pub fn apply(space: &Space, _: &State, sheet: Sheet) -> Vec<Sheet> {
    if (sheet.offset, sheet.limit) != (0, Some(1)) || sheet.nest.is_some() || group(space, &sheet).is_none() {
        return vec![sheet];
    }
    let each = Sheet { nest: Some(Nest::BestOfEach), ..sheet.clone() }
        .taking(space.typed.cued(&[Cue::Per, Cue::Each]));
    vec![each, sheet.charged(Part::NotEach, 1.0)]
}

/// The route of the column that follows "of each" or the like.
fn group<'p>(space: &Space, sheet: &'p Sheet) -> Option<&'p [Edge]> {
    let cues = space.typed.cued(&[Cue::Per, Cue::Each]);
    let mut plain =
        sheet.entries.iter().filter(|entry| entry.column.figure.is_none() && entry.column.order.is_none());
    plain
        .find(|entry| !entry.words.is_empty() && cues.precedes(entry.words.start()))
        .map(|entry| &entry.column.route[..])
}

/// A table's plan, with the best of each group in place of its slice. There must be something to choose among.
pub fn nested(space: &Space, sheet: &Sheet, layout: Layout) -> Option<Plan> {
    let (route, columns) = (group(space, sheet)?, &layout.columns);
    let key =
        columns.iter().position(|column| column.figure.is_none() && same_route(&column.route, route))?;
    let column = columns.iter().position(|column| column.order.is_some())?;
    let (comparison, figure) = match columns[column].order? {
        Order::Descending => (Comparison::AtLeast, Aggregate::Maximum),
        Order::Ascending => (Comparison::AtMost, Aggregate::Minimum),
    };
    let chosen = columns
        .iter()
        .enumerate()
        .position(|(place, own)| place != key && own.figure.is_none() && own.order.is_none());
    chosen.filter(|&place| !columns[place].aside)?;
    let mut plan = Plan::from(layout);
    plan.stages.retain(|stage| !matches!(stage, Stage::Sort(_) | Stage::Slice { .. }));
    plan.stages.push(Stage::Against { column, comparison, figure, within: vec![key] });
    Some(plan)
}
