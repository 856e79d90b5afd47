//! The column by which a table's rows are tested or sorted.

use super::sheet::{Sheet, Sort};
use crate::limits::COLUMN_ROUTES;
use crate::query::Aggregate;
use crate::suggest::rules::prelude::*;

/// A sheet, and the place of one of its columns.
pub type Key = (Sheet, usize);

pub fn with_figure(mut sheet: Sheet, place: usize, figure: Aggregate) -> Key {
    sheet.entries[place].column.figure = Some(figure);
    (sheet, place)
}

/// The counts that words may be about when they name none: one that the table has, or else that of its rows, or
/// of what points to them.
pub fn counts(space: &Space, state: &State, sheet: &Sheet) -> Vec<Key> {
    if let Some(place) = sheet.entries.iter().rposition(|entry| entry.column.figure == Some(Aggregate::Count))
    {
        return vec![(sheet.clone(), place)];
    }
    let sheet = sheet.clone().charged(Part::CountUnnamed, 1.0);
    let inward = space.summary.links().map(|link| link.1).filter(|link| {
        link.standing == Standing::Whole
            && link.step().inverse
            && link.from.meets(state.kinds)
            && space.graph.shortcut(link.step().predicate).is_none()
    });
    let further = inward
        .take(COLUMN_ROUTES)
        .map(|link| sheet.clone().charged(Part::Hop, 1.0).counting(space.longer(&[], &link.path)));
    let named = (1..sheet.entries.len()).filter(|&place| {
        sheet.entries[place].sort != Sort::Value && !sheet.entries[place].column.route.is_empty()
    });
    let named = named.map(|place| with_figure(sheet.clone(), place, Aggregate::Count));
    [sheet.clone().counting(Vec::new())].into_iter().chain(named).chain(further).collect()
}
