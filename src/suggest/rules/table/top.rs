//! A superlative that sorts the rows and keeps some: the *second oldest*, the *most common* colour.

use super::keys::{Key, counts, with_figure};
use super::lasting;
use super::sheet::{Entry, Sheet, Sort, fits, is_amount, open_operators, same_route};
use crate::language::{LABEL_WORDS, are_times};
use crate::query::{Aggregate, Column, Order};
use crate::suggest::rules::prelude::*;
use std::ops::Range;

/// Each way in which a superlative may sort the rows and keep the first.
pub fn apply(space: &Space, state: &State, sheet: Sheet) -> Vec<Sheet> {
    let mut found = Vec::new();
    let mut rank = |(mut sheet, place): Key, words: Words, high: bool, rows: Range<u32>| {
        sheet.unsort();
        // In a follow-up, the earlier superlative gives way to this one.
        sheet.charges.add(
            Part::EarlierCondition,
            2.0 * f32::from(state.coverage.ranked && state.coverage.words.meets(space.typed.earlier)),
        );
        let Entry { column, words: own, .. } = &mut sheet.entries[place];
        column.order = Some(if high { Order::Descending } else { Order::Ascending });
        column.aside = place > 0 || own.is_empty();
        let is_alone = !column.aside && column.figure.is_none() && sheet.entries.len() == 1;
        let sheet = Sheet { offset: rows.start, limit: Some(rows.end - rows.start), ..sheet.taking(words) };
        // "Highest capacity" may ask for the figure, or for what has it.
        if is_alone && state.coverage.head.is_empty() {
            let mut holder = sheet.clone().charged(Part::FocusUnnamed, 1.0);
            holder.entries[0].column.aside = true;
            found.push(holder);
        }
        found.push(sheet);
    };
    for (cue, sort) in
        space.typed.cues(&[Cue::Commonest, Cue::Rarest]).filter(|cue| !cue.0.meets(sheet.words))
    {
        let (words, rows) = space.lattice.slice(cue, None);
        for (sheet, place) in counts(space, state, &sheet) {
            let charges = sheet.charges.iter().filter(|charge| charge.0 != Part::CountUnnamed).collect();
            rank((Sheet { charges, ..sheet }, place), words, sort == Cue::Commonest, rows.clone());
        }
    }
    for operator in open_operators(space, &sheet) {
        let Operation::Superlative { high, n } = operator.kind else { continue };
        let (words, rows) = space.lattice.slice(operator.words, Some(n));
        for key in ranked_by(space, state, &sheet, operator) {
            rank(key, words, high, rows.clone());
        }
    }
    found.push(sheet);
    found
}

/// The columns by which a superlative may sort.
fn ranked_by(space: &Space, state: &State, sheet: &Sheet, operator: &Operator) -> Vec<Key> {
    let (mut keys, next) = (Vec::new(), sheet.after(Words::one(operator.words.start())));
    let first = next.unwrap_or(sheet.entries.len());
    for (place, entry) in sheet.entries.iter().enumerate().take(first + 2).skip(first.saturating_sub(1)) {
        let (is_before, fits) = (place < first, fits(operator, entry));
        // No date is expensive or heavy.
        let is_absurd = match entry.column.unit(space.summary) {
            None => is_before || !fits,
            Some(unit) => !fits && unit == Unit::Date && !operator.nouns.iter().any(|nouns| are_times(nouns)),
        };
        if entry.words.is_empty() || is_absurd {
            continue;
        }
        let far = space.grammar.distance(operator.words, entry.words)
            + BEFORE_SUPERLATIVE * f32::from(is_before && next.is_some());
        let sheet =
            sheet.clone().charged(Part::OperatorFar, far).charged(Part::UnfitAdjective, f32::from(!fits));
        if is_amount(space, &entry.column) && entry.column.figure.is_none() {
            keys.push(with_figure(
                sheet.clone().charged(Part::FigureDoubt, UNASKED_SUM),
                place,
                Aggregate::Sum,
            ));
        }
        match entry.column.unit(space.summary) {
            Some(_) => keys.push((sheet, place)),
            None => keys.push(with_figure(sheet.charged(Part::RankByCount, 1.0), place, Aggregate::Count)),
        }
    }
    if operator.counts() || operator.generic && next.is_none() {
        keys.extend(counts(
            space,
            state,
            &sheet.clone().charged(Part::FigureDoubt, UNCOUNTED_NOUN * f32::from(!keys.is_empty())),
        ));
    }
    if operator.measures(&LABEL_WORDS.durations) {
        let lasting = lasting::columns(space, state, false).into_iter();
        let guessed = |charges: Charges| Sheet {
            charges: charges.with(Part::Adjective, 1.0).and(&sheet.charges),
            ..sheet.clone()
        };
        keys.extend(lasting.map(|(column, charges)| guessed(charges).adding(column, Sort::Value)));
    }
    // An adjective may imply its attribute: "the second oldest".
    for attribute in operator
        .attributes
        .iter()
        .filter(|found| found.from.meets(state.kinds) && found.words.is_empty() && !found.is_reversed)
    {
        let route = attribute
            .links
            .iter()
            .fold(Vec::new(), |route, &link| space.longer(&route, &space.summary.link(link).path));
        let known = sheet.entries.iter().position(|entry| same_route(&entry.column.route, &route));
        let sheet = Sheet { charges: sheet.charges.clone().and(&attribute.charges), ..sheet.clone() };
        keys.push(match known {
            Some(place) => (sheet, place),
            None => sheet.adding(Column::new(route, None), Sort::Value),
        });
    }
    keys
}
