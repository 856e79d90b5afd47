//! Settles which mentions are columns, groups or only conditions, and makes the simplest query that says so.

use super::sheet::{Entry, Nest, Sheet, Sort, has_commas, same_route, starts_with};
use super::{above_overall, best_of_each, count_of_groups, figure_of_calculation};
use crate::query::{Aggregate, Column, Layout, Output};
use crate::suggest::explore::Candidate;
use crate::suggest::rules::prelude::*;

/// The words before a group.
const GROUPING: [Cue; 3] = [Cue::Per, Cue::Each, Cue::By];

/// With figures, a group may be each thing or each of its values, and a value that no list holds may be no group.
pub fn settled(space: &Space, state: &Rc<State>, sheet: Sheet) -> Vec<Candidate> {
    let mut found = Vec::from_iter(candidate(space, state, sheet.clone(), false));
    let loosely = sheet
        .has_figures()
        .then(|| candidate(space, state, sheet.charged(Part::GroupDoubt, LOOSE_GROUP), true))
        .flatten();
    found
        .extend(loosely.filter(|other| {
            found.first().is_none_or(|first| first.query.answers() != other.query.answers())
        }));
    found
}

/// Whether an entry opens the words or a sentence, follows "for each", or is in a list with the one before.
fn is_listed(space: &Space, sheet: &Sheet, place: usize) -> bool {
    let (entries, Some(before)) = (&sheet.entries, place.checked_sub(1)) else { return true };
    let (between, words) = (entries[before].words.between(entries[place].words), entries[place].words);
    let is_parted = |place| space.typed.before(place).contains([',', '?', '.', ';']);
    let is_compound =
        between.is_empty() && entries[before].sort == Sort::Things && entries[place].sort == Sort::Value;
    let is_unworded = |words: Words| words.without(space.typed.earlier).is_empty();
    if is_unworded(entries[before].words) {
        return is_unworded(words)
            || entries[place].subject.is_some()
            || space.typed.cued(&GROUPING).precedes(words.start());
    }
    is_unworded(words)
        || between.meets(space.typed.cued(&GROUPING))
        || (between.meets(space.typed.cued(&[Cue::And]))
            || between.places().chain([words.start()]).any(is_parted))
        || (is_compound || entries[before].words == words) && is_listed(space, sheet, before)
}

fn candidate(space: &Space, state: &Rc<State>, mut sheet: Sheet, is_loose: bool) -> Option<Candidate> {
    let (entries, has_figures) = (sheet.entries.clone(), sheet.has_figures());
    let (mut node, mut columns) = (state.node.clone(), Vec::<Column>::new());
    let is_shown =
        |entry: &Entry| entry.sort == Sort::Value && entry.column.figure.is_none() && !entry.column.aside;
    for (place, entry) in entries.iter().enumerate() {
        let (mut column, is_listed) = (entry.column.clone(), is_listed(space, &sheet, place));
        let is_plain = column.figure.is_none() && column.order.is_none() && column.tests.is_empty();
        if let Some(Subject::Class(class)) = entry.subject {
            node = match column.route.last() {
                None if node.class() != Some(class) => {
                    space.evaluator.narrow(&node, Constraint::Class(class))
                }
                Some(last) if !last.node.constraints.is_empty() => {
                    space.evaluator.requiring(&node, &column.route)
                }
                _ => node,
            };
        }
        if is_plain && entry.sort == Sort::Value && !is_listed {
            sheet.charges.add(Part::ColumnUnlisted, 1.0);
            if is_loose {
                continue;
            }
        }
        if is_plain && entry.sort != Sort::Value {
            let has_values =
                entries.iter().any(|other| is_shown(other) && same_route(other.owner(), &column.route));
            let is_measured = entries
                .iter()
                .any(|other| other.column.figure.is_some() && same_route(other.owner(), &column.route));
            let is_counted = entries.iter().any(|other| {
                other.column.figure == Some(Aggregate::Count)
                    && same_route(&other.column.route, &column.route)
            });
            let is_key = has_figures
                && place > 0
                && entries[place - 1].words.between(entry.words).meets(space.typed.cued(&GROUPING));
            let is_asked = is_listed
                && entry.sort == Sort::Things
                && (!is_measured || is_key || place == 0 && !is_counted);
            let is_group = has_figures && has_values && !is_measured && !is_loose;
            if !is_group && (has_values || !is_asked || is_loose && place > 0 && !is_key) {
                if !entries
                    .iter()
                    .any(|other| other.sort == Sort::Value && starts_with(&other.column.route, &column.route))
                    && !is_measured
                {
                    sheet.charges.add(
                        Part::ColumnIdle,
                        f32::from(!column.route.is_empty() && entry.subject.is_some()),
                    );
                    node = if entry.subject.is_some() {
                        space.evaluator.requiring(&node, &column.route)
                    } else {
                        node
                    };
                }
                continue;
            }
            column.aside = has_values;
        }
        let is_same = |known: &&mut Column| {
            same_route(&known.route, &column.route)
                && known.figure == column.figure
                && known.with.is_none()
                && column.with.is_none()
        };
        match columns.iter_mut().find(is_same) {
            Some(known) => {
                sheet.charges.add(Part::ColumnRepeat, f32::from(is_plain && entry.sort == Sort::Value));
                (known.order, known.part) = (known.order.or(column.order), known.part.or(column.part));
                known.aside &= column.aside;
                known.tests.extend(column.tests);
            }
            None => columns.push(column),
        }
    }
    if columns.iter().all(|column| column.aside) {
        // "Who is the oldest" asks for a thing, and "the most common" must name its value.
        let first = columns.iter().position(|column| column.figure.is_none() && column.order.is_none());
        match first {
            Some(first) => columns[first].aside = false,
            None if columns.is_empty() => return None,
            None => columns.push(Column::new(Vec::new(), None)),
        }
    }
    columns.sort_by_key(|column| column.aside);
    let groups = Vec::from_iter(columns.iter().filter(|column| column.figure.is_none()));
    let is_shaped = matches!(sheet.nest, Some(Nest::Against(_)))
        || columns.iter().any(|column| column.order.is_some() || !column.tests.is_empty());
    // A count of what the groups themselves are is always one.
    let is_idle = |column: &Column| {
        column.figure == Some(Aggregate::Count)
            && groups.iter().any(|group| same_route(&group.route, &column.route))
    };
    if has_figures && groups.is_empty() && is_shaped
        || columns.iter().any(is_idle)
        || node.is_empty()
        || !columns.iter().all(|column| column.is_sound(space.summary))
    {
        return None;
    }
    if has_figures && !groups.is_empty() && !is_shaped {
        let is_cued = !space.typed.cued(&GROUPING).is_empty();
        sheet.charges.add(
            Part::GroupUncued,
            f32::from(!is_cued) * if space.grammar.conjunctions.is_empty() { 1.0 } else { LISTED_FIGURE },
        );
    }
    sheet.charges.add(
        Part::GroupDoubt,
        groups.iter().filter(|group| has_figures && !group.aside).count().saturating_sub(1) as f32
            * LOOSE_GROUP,
    );
    if !groups.is_empty() {
        sheet = sheet.clone().taking(space.typed.cued(&[Cue::Per]).without(sheet.words));
    }
    let layout = Layout { columns, offset: sheet.offset, limit: sheet.limit };
    let (query, part) = match sheet.nest {
        None if state.coverage.head.meets(space.typed.earlier) => {
            (simplest(space, node, layout, true)?.0, Part::Table)
        }
        None => simplest(space, node, layout, space.is_wordy())?,
        Some(nest) => {
            let plan = match nest {
                Nest::BestOfEach => best_of_each::nested(space, &sheet, layout),
                Nest::Count => count_of_groups::nested(layout),
                Nest::Against(comparison) => above_overall::nested(comparison, layout),
                Nest::Figure(figure) => figure_of_calculation::nested(figure, layout),
            };
            (
                Query { node, output: Output::Plan(plan.filter(|plan| plan.is_sound(space.summary))?) },
                Part::Table,
            )
        }
    };
    sheet.rules.push("table");
    let own = Derivation { rules: sheet.rules, ..Derivation::of(sheet.charges.with(part, 1.0)) };
    let notes = entries.iter().filter_map(|entry| Some((entry.words, entry.subject?)));
    let mut derivation = notes.fold(own, |all, note| all.noting(note.0, note.1));
    derivation.notes.dedup_by_key(|note| note.words);
    let cost = Candidate::price(space, state, sheet.words, &mut derivation);
    let focus = entries.iter().find(|entry| !entry.column.aside).map_or(Words::NONE, |entry| entry.words);
    Some(Candidate {
        query,
        words: sheet.words,
        focus,
        cost,
        derivation: derivation.noting(sheet.cues, Subject::Operator("table")),
    })
}

/// One plain column or figure needs no layout. The search reads a few words for it better, by their order.
fn simplest(space: &Space, node: Rc<Node>, layout: Layout, may_gather: bool) -> Option<(Query, Part)> {
    let [Column { route, figure, part: None, with: None, order: None, .. }] = &layout.columns[..] else {
        return Some(laid_out(space, node, layout));
    };
    let (node, output) = match (*figure, layout.columns[0].scale(space.summary)) {
        (Some(figure), _) if figure != Aggregate::Count && !figure.adds() => {
            return Some(laid_out(space, node, layout));
        }
        _ if !may_gather && !node.mark.meets(space.typed.earlier) => return None,
        (Some(figure), Some(_)) if figure.adds() => (node, space.evaluator.total(figure, route.clone())),
        (Some(_), _) => (space.evaluator.refocused(&node, route), Output::count()),
        (None, _) => (space.evaluator.refocused(&node, route), Output::Select),
    };
    (!node.is_empty() && node.size != Node::UNBOUNDED).then_some((Query { node, output }, Part::Gathered))
}

/// A table without figures has a row for each thing, and so a column that tells its rows apart.
fn laid_out(space: &Space, node: Rc<Node>, mut layout: Layout) -> (Query, Part) {
    if layout.columns.iter().all(|column| column.figure.is_none() && !column.route.is_empty()) {
        layout.columns.push(Column { aside: true, ..Column::new(Vec::new(), None) });
    }
    let is_bare = |column: &Column| {
        column.figure.is_none() && column.order.is_none() && column.with.is_none() && column.part.is_none()
    };
    let is_uncued = layout.columns.iter().all(is_bare)
        && space.grammar.conjunctions.is_empty()
        && !has_commas(space)
        && space.typed.cued(&[Cue::Position]).is_empty();
    (Query { node, output: Output::table(layout) }, if is_uncued { Part::TableUncued } else { Part::Table })
}
