//! A figure of what is calculated for each thing: the *average difference* between budget and cost.

use super::sheet::{Nest, Sheet};
use crate::query::{Aggregate, Column, Expression, Layout, Plan, Stage};
use crate::suggest::rules::prelude::*;

/// The `figure` rule has given the figure to the calculation's left side alone, which makes no sound column.
pub fn apply(_: &Space, _: &State, mut sheet: Sheet) -> Vec<Sheet> {
    let is_lopsided = |column: &Column| column.with.as_ref().is_some_and(|with| with.figure.is_none());
    let mut columns = sheet.entries.iter_mut().map(|entry| &mut entry.column).enumerate();
    if let Some((place, column)) = columns.find(|(_, column)| is_lopsided(column))
        && let Some(figure) = column.figure.take_if(|figure| !figure.counts())
    {
        sheet.nest = Some(Nest::Figure(figure));
        // After other columns, a superlative is likelier to pick a row.
        sheet.charges.add(Part::FigureDoubt, f32::from(figure.picks() && place > 0));
    }
    vec![sheet]
}

/// A table's plan, with the figure of its calculated column for each value of the others.
pub fn nested(figure: Aggregate, mut layout: Layout) -> Option<Plan> {
    let calculated = layout.columns.iter().position(|column| column.with.is_some())?;
    let is_plain = |column: &Column| column.figure.is_none() && column.order.is_none();
    layout.columns.iter().all(is_plain).then_some(())?;
    let is_group = |&place: &usize| {
        place != calculated && !layout.columns[place].route.is_empty() && !layout.columns[place].aside
    };
    let groups = Vec::from_iter((0..layout.columns.len()).filter(is_group).map(Expression::Value));
    // Two things with one result count twice.
    layout.columns.push(Column::new(Vec::new(), None));
    let mut plan = Plan { aside: Vec::new(), ..layout.into() };
    plan.stages.push(Stage::Columns([vec![Expression::Figure(figure, calculated)], groups].concat()));
    Some(plan)
}
