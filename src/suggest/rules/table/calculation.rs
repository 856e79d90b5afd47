//! A share, a difference, a ratio or a part of a date: the *difference between* budget and cost, orders *per month*.

use super::reach::reaches;
use super::sheet::{Entry, Sheet, Sort, is_amount};
use crate::limits::COLUMN_ROUTES;
use crate::query::{Aggregate, Arithmetic, Column, DatePart, Operand};
use crate::suggest::rules::prelude::*;

/// The readings of the first words that ask for a calculation, and the reading without them.
pub fn apply(space: &Space, state: &State, sheet: Sheet) -> Vec<Sheet> {
    let mut found = Vec::new();
    let parts = [
        (Cue::Year, DatePart::Year),
        (Cue::Month, DatePart::Month),
        (Cue::Decade, DatePart::Decade),
        (Cue::Century, DatePart::Century),
    ];
    for (cue, sort) in space.typed.cues(&[
        Cue::Difference,
        Cue::Ratio,
        Cue::Share,
        Cue::Year,
        Cue::Month,
        Cue::Decade,
        Cue::Century,
    ]) {
        let is_open = !cue.without(space.typed.optional).meets(sheet.words);
        let taken = sheet.clone().taking(cue.without(sheet.words));
        match sort {
            _ if let Some(&(_, part)) =
                parts.iter().find(|known| known.0 == sort && !cue.meets(state.coverage.words)) =>
            {
                found.extend(dated(space, state, taken, cue, part))
            }
            Cue::Share if is_open => {
                found.extend(of_whole(space, state, &taken).into_iter().chain(shared(taken, cue)))
            }
            Cue::Ratio if is_open => found.extend(calculated(space, taken, cue, Arithmetic::Ratio)),
            Cue::Difference if is_open => found.extend(calculated(space, taken, cue, Arithmetic::Difference)),
            _ => {}
        }
    }
    found.push(sheet);
    found
}

/// "percentage of students"
fn shared(mut sheet: Sheet, cue: Words) -> Option<Sheet> {
    let place = sheet.after(cue).filter(|&place| sheet.entries[place].sort == Sort::Things)?;
    sheet.entries[place].column.figure = Some(Aggregate::Share);
    Some(sheet)
}

/// "the share of France's population in Paris": one thing's amount over the same, but larger, amount of another.
fn of_whole(space: &Space, state: &State, sheet: &Sheet) -> Option<Sheet> {
    let place = sheet
        .entries
        .iter()
        .position(|entry| entry.column.figure.is_none() && is_amount(space, &entry.column))?;
    let own = &sheet.entries[place].column.route;
    let named = reaches(space, state, 0).into_iter().filter(|reach| !reach.mark.is_empty());
    let routes = named.map(|reach| space.longer(&reach.route, &own[own.len() - 1].path));
    let amounts = Vec::from_iter(
        routes.filter_map(|route| Some((space.evaluator.highest(&state.node, &route)?, route))),
    );
    let [first, second] = <[_; 2]>::try_from(amounts).ok()?;
    let (part, whole) = if first.0 <= second.0 { (first.1, second.1) } else { (second.1, first.1) };
    let mut sheet = sheet.clone();
    let with = Some(Operand { operation: Arithmetic::Ratio, route: whole, figure: None });
    sheet.entries[place].column = Column { with, ..Column::new(part, None) };
    sheet.entries.retain(|entry| entry.sort == Sort::Value || entry.subject.is_some());
    Some(sheet)
}

/// "difference between budget and cost", "budget minus cost", and with one column, "range of prices".
fn calculated(space: &Space, mut sheet: Sheet, cue: Words, operation: Arithmetic) -> Option<Sheet> {
    let is_number = |place: &usize| sheet.entries[*place].column.unit(space.summary).is_some();
    let (before, after): (Vec<_>, Vec<_>) = (0..sheet.entries.len())
        .filter(is_number)
        .partition(|&place| sheet.entries[place].words.start() < cue.start());
    let (left, right) = match (&before[..], &after[..]) {
        (_, &[left, right, ..]) | (&[.., left], &[right]) => (left, Some(right)),
        ([], &[only]) if operation == Arithmetic::Difference => (only, None),
        _ => return None,
    };
    let mut sides = [left, right.unwrap_or(left)].map(|place| sheet.entries[place].column.clone());
    if right.is_none() {
        (sides[0].figure, sides[1].figure) = (Some(Aggregate::Maximum), Some(Aggregate::Minimum));
    } else if sides[0].unit(space.summary) == Some(Unit::Date)
        && sides[0].figure.is_none()
        && left == after[0]
    {
        // "days between the start and the end"
        sides.reverse();
    }
    let [own, Column { route, figure, .. }] = sides;
    sheet.entries[left].column = Column { with: Some(Operand { operation, route, figure }), ..own };
    if let Some(right) = right {
        let words = sheet.entries.remove(right).words;
        sheet.cues |= words;
    }
    Some(sheet)
}

/// "year of the start date", "orders per month"
fn dated(space: &Space, state: &State, sheet: Sheet, cue: Words, part: DatePart) -> Vec<Sheet> {
    let is_date = |column: &Column| {
        column.figure.is_none() && column.unit(space.summary).is_some_and(|unit| part.takes(unit))
    };
    let is_beside = |entry: &Entry| is_date(&entry.column) && space.grammar.distance(cue, entry.words) == 0.0;
    if let Some(place) = sheet.entries.iter().position(is_beside) {
        let mut sheet = sheet;
        sheet.entries[place].column.part = Some(part);
        return vec![sheet];
    }
    if !cue.meets(sheet.cues) || !space.grammar.required.meets(cue) {
        return Vec::new();
    }
    let links = space
        .summary
        .links()
        .filter(|(_, link)| link.standing == Standing::Whole && link.from.meets(state.kinds));
    let dates = links.map(|(_, link)| Column::new(space.longer(&[], &link.path), None)).filter(is_date);
    let with = |column| {
        let mut sheet = sheet.clone().charged(Part::MeasureGuess, SOME_DATE);
        let place = sheet.after(cue).unwrap_or(sheet.entries.len());
        sheet.entries.insert(
            place,
            Entry {
                column: Column { part: Some(part), ..column },
                words: cue,
                sort: Sort::Value,
                subject: None,
            },
        );
        sheet
    };
    dates.take(COLUMN_ROUTES).map(with).collect()
}
