//! A count, sum, average or extreme of a column: the *lowest* and *highest* price.

use super::sheet::{Entry, Sheet, Sort, branched, fits, is_amount, open_operators, same_route};
use crate::language::Meaning;
use crate::query::{Aggregate, Column};
use crate::suggest::rules::prelude::*;

/// The cues that ask for a figure.
const FIGURES: &[(Cue, Aggregate)] = &[
    (Cue::Count, Aggregate::Count),
    (Cue::Sum, Aggregate::Sum),
    (Cue::Average, Aggregate::Average),
    (Cue::Median, Aggregate::Median),
];

/// Words that ask for a figure.
#[derive(Clone, Copy)]
struct Asked<'a> {
    words: Words,
    figure: Aggregate,
    /// A superlative, which may fit only some attributes.
    operator: Option<&'a Operator<'a>>,
}

/// A superlative is a figure of all in "the highest price", and picks a row in "the product with the highest price".
pub fn apply(space: &Space, _: &State, sheet: Sheet) -> Vec<Sheet> {
    let counted = space.typed.meanings.iter().filter_map(|&(words, meaning)| {
        let &(_, figure) = FIGURES.iter().find(|known| *meaning == Meaning::Cue(known.0))?;
        Some(Asked { words, figure, operator: None })
    });
    let mut asked =
        Vec::from_iter(counted.filter(|asked| !asked.words.without(space.typed.stop).meets(sheet.words)));
    asked.dedup_by_key(|asked| asked.words);
    let extremes = Vec::from_iter(open_operators(space, &sheet).filter_map(|operator| {
        let Operation::Superlative { high, n: 1 } = operator.kind else { return None };
        let figure = if high { Aggregate::Maximum } else { Aggregate::Minimum };
        Some(Asked { words: operator.words, figure, operator: Some(operator) })
    }));
    let first = sheet.entries.first().map_or(0, |entry| entry.words.start());
    let leads = asked.iter().chain(&extremes).any(|asked| asked.words.start() < first);
    let is_grouped = !space.typed.cued(&[Cue::Per, Cue::Each]).is_empty();
    let mut sheets = assigned(space, sheet.clone(), &asked);
    // In "the average number of seats" and "how many seats in total", the count only says that seats are numbers.
    let is_count = |asked: &&Asked| asked.figure == Aggregate::Count;
    if let (Some(count), Some(other)) =
        (asked.iter().find(is_count), asked.iter().find(|asked| !is_count(asked)))
    {
        let (first, second) =
            if count.words.start() < other.words.start() { (count, other) } else { (other, count) };
        let rest = asked.iter().filter(|asked| asked.words != count.words && asked.words != other.words);
        let merged =
            Vec::from_iter([Asked { words: first.words, ..*other }].into_iter().chain(rest.copied()));
        let is_listed = first.words.between(second.words).meets(space.grammar.conjunctions);
        sheets.extend(assigned(
            space,
            sheet.clone().taking(second.words).charged(Part::FigureDoubt, PICKS_ROW * f32::from(is_listed)),
            &merged,
        ));
    }
    if !extremes.is_empty() {
        asked.extend(extremes);
        asked.sort_by_key(|asked| asked.words.start());
        let is_extreme =
            |entry: &Entry| matches!(entry.column.figure, Some(Aggregate::Minimum | Aggregate::Maximum));
        let all = assigned(
            space,
            sheet.charged(Part::FigureDoubt, PICKS_ROW * f32::from(!leads && !is_grouped)),
            &asked,
        );
        sheets.extend(all.into_iter().filter(|sheet| sheet.entries.iter().any(is_extreme)));
    }
    sheets
}

/// The figures that some words may ask of a column, each with the doubt about it.
fn readings(space: &Space, asked: Asked, entry: &Entry) -> Vec<(Option<Aggregate>, f32)> {
    let (is_amount, figure) = (is_amount(space, &entry.column), Some(asked.figure));
    match asked.figure {
        _ if entry.sort == Sort::Action => Vec::new(),
        // "The number of seats" is a value, if the data has it as one.
        Aggregate::Count if is_amount && asked.words.meets(space.typed.cued(&[Cue::Sum])) => {
            vec![(Some(Aggregate::Sum), 0.0), (None, OTHER_FIGURE), (figure, OTHER_FIGURE)]
        }
        Aggregate::Count if is_amount => {
            vec![(None, 0.0), (Some(Aggregate::Sum), OTHER_FIGURE), (figure, OTHER_FIGURE)]
        }
        Aggregate::Count => vec![(figure, 0.0)],
        Aggregate::Sum if entry.sort == Sort::Things && asked.words.end() == entry.words.start() => {
            vec![(Some(Aggregate::Count), OTHER_FIGURE)]
        }
        Aggregate::Minimum | Aggregate::Maximum => {
            let fits = entry.column.scale(space.summary).is_some()
                && asked.operator.is_some_and(|operator| fits(operator, entry));
            Vec::from_iter(fits.then_some((figure, 0.0)))
        }
        _ => Vec::from_iter(is_amount.then_some((figure, 0.0))),
    }
}

/// Gives each figure to the next column that can have it.
fn assigned(space: &Space, mut sheet: Sheet, asked: &[Asked]) -> Vec<Sheet> {
    let entries = std::mem::take(&mut sheet.entries);
    let (mut sheets, per) = (vec![sheet], space.typed.cued(&[Cue::Per]));
    for entry in &entries {
        let with = |mut sheet: Sheet, figure| {
            sheet.entries.push(Entry { column: Column { figure, ..entry.column.clone() }, ..entry.clone() });
            sheet
        };
        let is_before = |asked: &&Asked| {
            asked.words.end() <= entry.words.start() && !asked.words.between(entry.words).meets(per)
        };
        for asked in asked.iter().filter(is_before) {
            let readings = readings(space, *asked, entry);
            let read = |sheet: Sheet| match readings.is_empty() || asked.words.meets(sheet.cues) {
                true => vec![sheet],
                false => {
                    let sheet = sheet
                        .taking(asked.words)
                        .charged(Part::OperatorFar, space.grammar.distance(asked.words, entry.words).sqrt());
                    readings
                        .iter()
                        .map(|&(figure, doubt)| with(sheet.clone().charged(Part::FigureDoubt, doubt), figure))
                        .collect()
                }
            };
            sheets = branched(space, sheets, 0, read);
        }
        let finished = |sheet: Sheet| {
            let Some(last) = sheet.entries.last() else { return vec![with(sheet, None)] };
            if last.words == entry.words && same_route(&last.column.route, &entry.column.route) {
                let mut sheet = sheet;
                let has_figure =
                    sheet.entries.iter().any(|own| own.words == entry.words && own.column.figure.is_some());
                sheet
                    .entries
                    .retain(|own| own.words != entry.words || own.column.figure.is_some() || !has_figure);
                return vec![sheet];
            }
            // "The average rating and price"
            let between = last.words.between(entry.words);
            let continues =
                between.meets(space.grammar.conjunctions) && !between.meets(space.grammar.required);
            let fits = |&figure: &Aggregate| {
                if figure == Aggregate::Count {
                    entry.sort == Sort::Things && last.sort == Sort::Things
                } else {
                    is_amount(space, &entry.column)
                }
            };
            let shared = sheet.entries.iter().filter(|before| continues && before.words == last.words);
            let shared = Vec::from_iter(shared.filter_map(|before| before.column.figure.filter(fits)));
            let own = with(sheet.clone().charged(Part::FigureDoubt, f32::from(!shared.is_empty())), None);
            [own]
                .into_iter()
                .chain((!shared.is_empty()).then(|| shared.into_iter().map(Some).fold(sheet, with)))
                .collect()
        };
        sheets = branched(space, sheets, 0, finished);
    }
    let rows = |sheet: Sheet| match asked
        .iter()
        .find(|asked| asked.figure == Aggregate::Count && !asked.words.meets(sheet.cues))
    {
        Some(asked) => vec![sheet.clone().taking(asked.words).counting(Vec::new()).0, sheet],
        None => vec![sheet],
    };
    branched(space, sheets, 0, rows)
}
