//! Groups against the whole: ports with *more* ships *than average*, or whose average length is *above the overall average*.

use super::keys::with_figure;
use super::sheet::{Nest, Sheet, Sort, open_operators};
use crate::language::Comparison;
use crate::query::{Aggregate, Layout, Measure, Plan, Reading, Stage};
use crate::suggest::rules::prelude::*;

pub fn apply(space: &Space, state: &State, sheet: Sheet) -> Vec<Sheet> {
    let mut found = Vec::new();
    for operator in open_operators(space, &sheet).filter(|operator| operator.generic && sheet.nest.is_none())
    {
        let Operation::Average(comparison) = operator.kind else { continue };
        let Some(place) = sheet
            .entries
            .iter()
            .rposition(|entry| entry.words.start() < operator.words.end())
            .filter(|&place| place > 0)
        else {
            continue;
        };
        // "Overall" asks for no sum here.
        let taken =
            sheet.clone().taking(operator.words | (space.typed.cued(&[Cue::Sum]) & operator.words.hull()));
        let (mut sheet, _) = match (sheet.entries[place].column.figure, sheet.entries[place].sort) {
            (Some(figure), _) => with_figure(taken, place, figure),
            (None, Sort::Things) => with_figure(taken, place, Aggregate::Count),
            _ => continue,
        };
        let column = &mut sheet.entries[place].column;
        column.aside = true;
        // The average of all things is not that of their groups' averages, so it is worked out here.
        if column.figure == Some(Aggregate::Average) {
            let measure = column
                .scale(space.summary)
                .map(|scale| Measure::new(column.route.clone(), Reading::Value(scale)));
            let overall =
                measure.and_then(|measure| space.evaluator.against(measure, comparison, &state.node, 0));
            let Some(Constraint::Rank { test, .. }) = overall else { continue };
            column.tests.push(test);
        } else {
            sheet.nest = Some(Nest::Against(comparison));
        }
        found.push(sheet);
    }
    found.push(sheet);
    found
}

/// A table's plan, with only the groups whose last figure compares so with its average.
pub fn nested(comparison: Comparison, layout: Layout) -> Option<Plan> {
    let column = layout.columns.iter().rposition(|column| column.figure.is_some())?;
    layout.columns.iter().find(|column| column.figure.is_none())?;
    let mut plan = Plan::from(layout);
    plan.stages
        .insert(1, Stage::Against { column, comparison, figure: Aggregate::Average, within: Vec::new() });
    Some(plan)
}
