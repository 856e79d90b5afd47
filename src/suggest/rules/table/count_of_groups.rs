//! The number of groups that pass a test: *how many* flags have at least two ships.

use super::sheet::{Entry, Nest, Sheet};
use crate::query::{Aggregate, Expression, Layout, Plan, Stage};
use crate::suggest::rules::prelude::*;

/// The `figure` rule has given the count to the groups' own column, which leaves nothing to group by.
pub fn apply(_: &Space, _: &State, mut sheet: Sheet) -> Vec<Sheet> {
    let is_tested = |entry: &Entry| !entry.column.tests.is_empty();
    if let [first, rest @ ..] = &mut sheet.entries[..]
        && first.column.figure == Some(Aggregate::Count)
        && !is_tested(first)
        && rest.iter().any(is_tested)
        && sheet.nest.is_none()
    {
        (first.column.figure, sheet.nest) = (None, Some(Nest::Count));
    }
    vec![sheet]
}

/// A table's plan, with the number of its groups in place of its rows.
pub fn nested(layout: Layout) -> Option<Plan> {
    let is_group =
        |place: &usize| layout.columns[*place].figure.is_none() && layout.columns[*place].tests.is_empty();
    let [group] = Vec::from_iter((0..layout.columns.len()).filter(is_group))[..] else { return None };
    let mut plan = Plan { aside: Vec::new(), ..layout.into() };
    plan.stages.push(Stage::Columns(vec![Expression::Figure(Aggregate::Count, group)]));
    Some(plan)
}
