//! An order: *sorted by* age, in *descending order* of price, *alphabetically*.

use super::keys::{Key, counts};
use super::sheet::{Entry, Sheet, Sort};
use crate::query::{Column, Order};
use crate::suggest::rules::prelude::*;

pub fn apply(space: &Space, state: &State, sheet: Sheet) -> Vec<Sheet> {
    let cues = Vec::from_iter(
        space
            .typed
            .cues(&[Cue::Sort, Cue::Ascending, Cue::Descending])
            .filter(|cue| !cue.0.meets(sheet.words.without(sheet.cues))),
    );
    let Some(&(first, _)) = cues.first() else { return vec![sheet] };
    let taken = sheet.clone().taking(cues.iter().map(|cue| cue.0).collect());
    if sheet.limit.is_some() {
        return vec![taken];
    }
    let is_key = |place: &usize| {
        sheet.entries[*place].column.figure.is_some() || sheet.entries[*place].sort == Sort::Value
    };
    // "Sort the names and prices in descending order of price"
    let first = cues.iter().rev().map(|cue| cue.0).find(|&cue| sheet.after(cue).is_some()).unwrap_or(first);
    let named = sheet.after(first).and_then(|start| (start..sheet.entries.len()).find(is_key));
    let before = (0..sheet.after(first).unwrap_or(sheet.entries.len())).filter(is_key);
    let mut keys = Vec::from_iter(named.map(|place| (taken.clone(), place)));
    // With no column after the cue, the nearest one before it is likeliest.
    let doubt = |step: usize| (step + usize::from(named.is_some())) as f32;
    keys.extend(
        before
            .rev()
            .enumerate()
            .map(|(step, place)| (taken.clone().charged(Part::OrderDoubt, doubt(step)), place)),
    );
    if let Some((cue, _)) = space
        .typed
        .cues(&[Cue::Frequency])
        .find(|(cue, _)| cue.start() > first.start() && !cue.meets(sheet.words))
    {
        keys.iter_mut().for_each(|key| key.0.charges.add(Part::OrderDoubt, UNCOUNTED_NOUN));
        keys.extend(counts(space, state, &taken.clone().taking(cue)));
    }
    // "By length" says what the order is, wherever it stands.
    let by = space.typed.cued(&[Cue::By, Cue::Sort]);
    let is_stated = |sheet: &Sheet, place: usize| by.precedes(sheet.entries[place].words.start());
    if !keys.iter().any(|key| is_stated(&key.0, key.1)) {
        keys.extend(by_name(space, state, taken.charged(Part::OrderDoubt, f32::from(!keys.is_empty()))));
    }
    let order =
        if cues.iter().any(|cue| cue.1 == Cue::Descending) { Order::Descending } else { Order::Ascending };
    let sorted = |(mut sheet, place): Key| {
        sheet.unsort();
        let is_only_key = named == Some(place) || is_stated(&sheet, place);
        // "by year, and then by class"
        let is_key = |&(other, ref entry): &(usize, &mut Entry)| {
            other == place || named == Some(place) && other > place && entry.sort == Sort::Value
        };
        for (other, entry) in sheet.entries.iter_mut().enumerate().filter(is_key) {
            entry.column.order = Some(order);
            entry.column.aside |= other > 0 && (is_only_key || entry.words.is_empty());
        }
        sheet
    };
    keys.into_iter().map(sorted).chain([sheet]).collect()
}

/// Things are sorted by their names.
fn by_name(space: &Space, state: &State, sheet: Sheet) -> Option<Key> {
    let route = &sheet.entries.first().filter(|first| first.sort == Sort::Things)?.column.route;
    let example =
        || space.graph.starts(&route.last()?.path.reversed()).first().map(|&thing| space.summary.bit(thing));
    let kinds: Kinds = example().unwrap_or(state.kinds);
    let mut links = space
        .summary
        .links()
        .map(|link| link.1)
        .filter(|link| link.from.meets(kinds) && link.to == Kinds::LITERAL);
    let name = links.find(|link| space.summary.property(link.step().predicate).role == Role::Name)?;
    let column = Column::new(space.longer(route, &name.path), None);
    Some(sheet.adding(column, Sort::Value))
}
