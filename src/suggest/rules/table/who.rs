//! The person behind a count: *who* wrote the most texts?

use super::sheet::{Entry, Sheet, Sort};
use crate::limits::COLUMN_ROUTES;
use crate::query::{Aggregate, Column};
use crate::suggest::rules::prelude::*;

/// Groups a count that `top` has sorted by the people or organisations that its things lead to.
pub fn apply(space: &Space, state: &State, sheet: Sheet) -> Vec<Sheet> {
    let Some((Cue::Who, agents)) = space.grammar.question else { return vec![sheet] };
    let is_ranked =
        |entry: &Entry| entry.column.figure == Some(Aggregate::Count) && entry.column.order.is_some();
    let leads_to = |link: &&Link| {
        link.standing == Standing::Whole && link.from.meets(state.kinds) && link.to.meets(agents)
    };
    let links = Vec::from_iter(space.summary.links().map(|link| link.1).filter(leads_to));
    if links.is_empty() || state.kinds.meets(agents) || !sheet.entries.iter().any(is_ranked) {
        return vec![sheet];
    }
    let by = |link: &&Link| {
        let is_it = |entry: &Entry| matches!(&entry.column.route[..], [edge] if edge.path == link.path);
        let mut sheet = sheet.clone().taking(space.typed.cued(&[Cue::Who]));
        let named = sheet
            .entries
            .iter()
            .position(|entry| is_it(entry) && !is_ranked(entry))
            .map(|place| sheet.entries.remove(place));
        let [count] = &mut sheet.entries[..] else { return None };
        count.column.aside = true;
        sheet.charges.add(Part::Hop, f32::from(named.is_none()));
        let unnamed = || Entry {
            column: Column::new(space.longer(&[], &link.path), None),
            words: Words::NONE,
            sort: Sort::Things,
            subject: None,
        };
        sheet.entries.insert(0, Entry { sort: Sort::Things, ..named.unwrap_or_else(unnamed) });
        Some(sheet)
    };
    let mut found = Vec::from_iter(links.iter().filter_map(by));
    found.sort_by_key(|sheet| sheet.entries[0].words.is_empty());
    found.truncate(2 * COLUMN_ROUTES);
    found.push(sheet.charged(Part::HintMissed, 1.0));
    found
}
