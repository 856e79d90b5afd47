//! A latitude and a longitude, for one word: the *coordinates* of Kelby.

use super::sheet::{Entry, Sheet, Sort};
use crate::query::Column;
use crate::suggest::rules::located::ways;
use crate::suggest::rules::prelude::*;

pub fn apply(space: &Space, state: &State, sheet: Sheet) -> Vec<Sheet> {
    let mut found = Vec::new();
    for (words, _) in space.typed.cues(&[Cue::Position]).filter(|cue| !cue.0.meets(sheet.words)) {
        for way in ways(space).into_iter().filter(|way| way.from.meets(state.kinds)) {
            let (Some(longitude), before) = (way.point.longitude, &way.route[..way.route.len() - 1]) else {
                continue;
            };
            let routes = [way.route.clone(), space.longer(before, &Step::forward(longitude).into())];
            let entry =
                |route| Entry { column: Column::new(route, None), words, sort: Sort::Value, subject: None };
            let mut sheet = sheet.clone().taking(words).charged(Part::Position, before.len() as f32);
            let place = sheet.after(words).unwrap_or(sheet.entries.len());
            sheet.entries.splice(place..place, routes.map(entry));
            found.push(sheet);
        }
    }
    found.push(sheet);
    found
}
