//! A column of the earlier query as what a figure is asked of: and the *average*?

use super::earlier_columns::{carried, entry};
use super::sheet::Sheet;
use crate::limits::EARLIER_PARTS;
use crate::query::{Column, hash};
use crate::suggest::rules::prelude::*;
use itertools::Itertools;

pub fn apply(space: &Space, state: &State, sheet: Sheet) -> Vec<Sheet> {
    let cues =
        space.typed.cued(&[Cue::Count, Cue::Sum, Cue::Average, Cue::Median]) | space.grammar.superlatives;
    let is_asked = !(cues | space.typed.cued(&[Cue::Most, Cue::Least])).without(sheet.words).is_empty();
    let columns = carried(space, state).filter(|_| is_asked).into_iter().flat_map(|layout| &layout.columns);
    let routes =
        columns.map(|column| &column.route).filter(|route| !route.is_empty()).unique_by(|route| hash(route));
    let with = |route: &Vec<Edge>| {
        let mut sheet = sheet.clone().charged(Part::EarlierColumn, ASKED_CHANGE);
        sheet.entries.push(entry(space, Column::new(route.clone(), None), space.typed.earlier));
        sheet
    };
    routes.take(EARLIER_PARTS).map(with).chain([sheet.clone()]).collect()
}
