//! The time from a start to an end: the *longest-serving* warden, *age at death*, wars that *lasted* over five years.

use super::reach::reaches;
use super::sheet::{Entry, Sheet, Sort, open_operators};
use crate::language::{Amount, conversion};
use crate::query::{Arithmetic, Column, Operand, Test};
use crate::suggest::rules::prelude::*;
use crate::suggest::rules::spans::{Span, spans, unit};

pub fn apply(space: &Space, state: &State, sheet: Sheet) -> Vec<Sheet> {
    let mut found = Vec::new();
    for (words, cue) in
        space.typed.cues(&[Cue::Lasting, Cue::Lifespan]).filter(|cue| !cue.0.meets(sheet.words))
    {
        for (column, charges) in columns(space, state, cue == Cue::Lifespan) {
            let mut sheet =
                Sheet { charges: sheet.charges.clone().and(&charges), ..sheet.clone() }.taking(words);
            // "The longest-serving warden" asks for the warden.
            let is_described = |&next: &usize| sheet.entries[next].words.start() == words.end();
            let place = sheet
                .after(words)
                .map_or(sheet.entries.len(), |next| next + usize::from(is_described(&next)));
            sheet.entries.insert(place, Entry { column, words, sort: Sort::Value, subject: None });
            found.extend(tested(space, &sheet, place));
            found.push(sheet);
        }
    }
    found.push(sheet);
    found
}

/// How long a state's things or their neighbours last, or else live. Years give years, and dates days, or an age.
pub fn columns(space: &Space, state: &State, of_lives: bool) -> Vec<(Column, Charges)> {
    let (reaches, mut found) = (reaches(space, state, 1), Vec::new());
    for Span { links: [start, end], .. } in spans(space).filter(|span| span.is_life == of_lives) {
        let Some(reach) = reaches.iter().find(|reach| reach.kinds.meets(start.from)) else { continue };
        let is_age = of_lives && unit(space, start) == Unit::Date;
        let operation = if is_age { Arithmetic::Years } else { Arithmetic::Difference };
        let with = Some(Operand { operation, route: space.longer(&reach.route, &start.path), figure: None });
        let charges = Charges::of(Part::Lasting, 1.0).with(Part::Hop, reach.hops as f32);
        found.push((Column { with, ..Column::new(space.longer(&reach.route, &end.path), None) }, charges));
    }
    found
}

/// The sheet with the limits that stand beside its column. A number without a unit is years.
fn tested(space: &Space, sheet: &Sheet, place: usize) -> Option<Sheet> {
    let Entry { column, words, .. } = &sheet.entries[place];
    let in_days = column.unit(space.summary) == Some(Unit::Date)
        && column.with.as_ref()?.operation == Arithmetic::Difference;
    let (operator, limits) = open_operators(space, sheet).find_map(|operator| match &operator.kind {
        Operation::Limits(limits)
            if !operator.temporal && space.grammar.distance(*words, operator.words) == 0.0 =>
        {
            Some((operator, limits))
        }
        _ => None,
    })?;
    let typed_unit = operator.unit.map_or("years", |unit| &space.typed.words[unit].folded);
    let own = if in_days { "in days" } else { "in years" };
    let factor = conversion(typed_unit, own).or(conversion("years", own))?;
    let test = |(comparison, limit): &(_, Amount)| {
        let Amount::Number(limit) = limit else { return None };
        Some(Test {
            comparison: *comparison,
            limit: Amount::Number((limit * factor * 100.0).round() / 100.0),
        })
    };
    let mut sheet = sheet.clone().taking(operator.words);
    let column = &mut sheet.entries[place].column;
    (column.tests, column.aside) = (limits.iter().map(test).collect::<Option<_>>()?, place > 0);
    Some(sheet)
}
