//! Lays out a table from the words that a state leaves open. Its steps are rules too, which fill in one [`Sheet`].
//!
//! Each step gives every reading that the words allow, and charges the less likely ones. `settle` then decides which
//! columns are groups, and which only conditions.

mod above_overall;
mod best_of_each;
mod calculation;
mod column;
mod coordinates;
mod count_of_groups;
mod earlier_columns;
mod earlier_operand;
mod figure;
mod figure_of_calculation;
mod having;
mod keys;
mod lasting;
mod reach;
mod settle;
mod sheet;
mod sort;
mod top;
mod who;

use crate::language::Meaning;
use crate::limits::{LINK_SAMPLE, SCHEMA_MATCHES};
use crate::suggest::explore::{Pending, Planner, Room, Rule};
use crate::suggest::rules::prelude::*;
use crate::suggest::scoring::Scoring;
use itertools::Itertools;
use rustc_hash::FxHashSet;
use settle::settled;
use sheet::{Sheet, branched, has_commas};

pub const RULES: &[Rule] = &[Rule::new("table", moves)];

type Apply = fn(&Space, &State, Sheet) -> Vec<Sheet>;

pub const STEPS: [(&str, Apply); 15] = [
    ("column", column::apply),
    ("coordinates", coordinates::apply),
    ("lasting", lasting::apply),
    ("earlier_operand", earlier_operand::apply),
    ("figure", figure::apply),
    ("calculation", calculation::apply),
    ("figure_of_calculation", figure_of_calculation::apply),
    ("earlier_columns", earlier_columns::apply),
    ("having", having::apply),
    ("above_overall", above_overall::apply),
    ("count_of_groups", count_of_groups::apply),
    ("top", top::apply),
    ("who", who::apply),
    ("best_of_each", best_of_each::apply),
    ("sort", sort::apply),
];

fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    if !may_lay_out(space) {
        return Vec::new();
    }
    let prices = word_prices(space);
    let least = move |state: &State| {
        let open = space.grammar.required.without(state.coverage.words).places();
        let may_have_rows =
            !state.kinds.meets(Kinds::LITERAL) && !state.node.is_empty() && state.coverage.hops == 0;
        may_have_rows.then(|| state.cost + form_price(space) + open.map(|place| prices[place]).sum::<f32>())
    };
    let plan = |state: &Rc<State>, room| tables(space, state, room);
    let planner = Planner { starts: whole_classes(space), least: Box::new(least), plan: Box::new(plan) };
    let operators = Premise::anywhere().cued(space.operators.words, "table");
    vec![Move::Plan(planner), Move::Extra(operators)]
}

/// Whether the words are many, or have anything that could shape a table.
fn may_lay_out(space: &Space) -> bool {
    let cues = space.typed.cued(&[Cue::And, Cue::Difference, Cue::Ratio, Cue::Share, Cue::Year, Cue::Month])
        | space.operators.words;
    let has_cue = !cues.is_empty()
        || has_commas(space)
        || space.is_wordy()
        || space.earlier.is_some()
        || has_two_values(space);
    space.scoring == Scoring::Default && !space.grammar.asks && has_cue
}

/// Whether two neighbouring runs of words each clearly name a figure or a date: "start end", "min max".
fn has_two_values(space: &Space) -> bool {
    let is_scaled = |found: &&SchemaMatch| matches!(found.element, Element::Property(p) if space.summary.property(p).scale.is_some());
    let scaled = || space.matches.schema(Closeness::Fair).filter(is_scaled);
    scaled()
        .cartesian_product(scaled())
        .any(|(a, b)| a.words.end() == b.words.start() && a.element != b.element)
}

/// States for all the things of a class that the words name, or that has a property which they name.
fn whole_classes(space: &Space) -> Vec<Rc<State>> {
    let all = |found: &SchemaMatch| {
        let (class, edge) = match found.element {
            Element::Class(class) => (Some(class), None),
            Element::Property(p) => {
                (space.summary.common_class(&space.graph.sources(Step::forward(p))), Some(Step::forward(p)))
            }
        };
        let class = class.filter(|&class| !space.summary.class(class).schema).map(Constraint::Class);
        let constraint = class.or_else(|| {
            edge.filter(|edge| !space.summary.property(edge.predicate).schema)
                .map(|edge| space.leaf(edge, Vec::new(), Words::NONE))
        })?;
        Some(space.evaluator.node(vec![constraint], Words::NONE))
    };

    let mut seen = FxHashSet::default();
    let state = |node: Rc<Node>| State {
        kinds: node.members.sample(LINK_SAMPLE).map(|member| space.summary.bit(member)).collect(),
        node,
        coverage: Coverage::default(),
        cost: 0.0,
        derivation: Derivation::default(),
    };
    space
        .matches
        .closest_schema()
        .filter_map(all)
        .filter(|node| seen.insert(node.shape))
        .take(SCHEMA_MATCHES)
        .map(state)
        .map(Rc::new)
        .collect()
}

/// The words that a step may take without naming a column.
fn cues(space: &Space) -> Words {
    let phrases = space.operators.measuring.iter().map(|operator| operator.words);
    phrases
        .chain(
            space
                .typed
                .meanings
                .iter()
                .filter(|found| !matches!(found.1, Meaning::Translation(_)))
                .map(|found| found.0),
        )
        .collect::<Words>()
        | space.operators.words
}

/// For each word, the least that it costs in a table, as part of a column or left out.
fn word_prices(space: &Space) -> Vec<f32> {
    let free = cues(space) | space.typed.earlier;
    let price = |place: usize| {
        let is_part = |found: &SchemaMatch| matches!(found.element, Element::Property(p) if space.summary.property(p).role == Role::NamePart);
        let columns = space.matches.schema.iter().filter(|found| found.words.has(place));
        let columns = columns.map(|found| {
            if is_part(found) { 0.0 } else { space.weights.cost(&found.charges) / found.words.len() as f32 }
        });
        columns.fold(space.weights.cost(&space.grammar.skips.one(place, space.grammar.required)), f32::min)
    };
    (0..space.typed.words.len()).map(|place| if free.has(place) { 0.0 } else { price(place) }).collect()
}

fn form_price(space: &Space) -> f32 {
    [Part::Table, Part::TableUncued, Part::Gathered]
        .map(|part| space.weights.get(part))
        .into_iter()
        .fold(f32::INFINITY, f32::min)
}

/// The tables over a state's members that there is room for.
fn tables<'s>(space: &'s Space, state: &Rc<State>, room: Room) -> Vec<Pending<'s>> {
    let base = state.cost + form_price(space);
    let least = |sheet: &Sheet, usable: Words| {
        base + space.weights.cost(&sheet.charges)
            + space.weights.cost(&space.grammar.skips.all_but(sheet.words | usable))
    };
    let mut sheets = vec![Sheet::over(state)];
    // Only the first step takes the words for columns.
    let cues = cues(space).without(space.grammar.schema.without(space.operators.words));
    for (name, apply) in STEPS {
        sheets = branched(space, sheets, room.kept, |sheet| {
            let progress = |sheet: &Sheet| (sheet.words, sheet.nest.is_some(), sheet.entries.len());
            let before = progress(&sheet);
            let affordable =
                apply(space, state, sheet).into_iter().filter(|sheet| least(sheet, cues) <= room.cost);
            affordable.update(move |sheet| sheet.rules.extend((progress(sheet) != before).then_some(name)))
        });
    }
    let pending = |sheet: Sheet| {
        let (least, bytes, state) =
            (least(&sheet, space.typed.cued(&[Cue::Per])), sheet.bytes(), state.clone());
        Pending { least, bytes, settle: Box::new(move || settled(space, &state, sheet)) }
    };
    let sheets = sheets.into_iter().take_while(|_| space.evaluator.goes_on());
    sheets.map(pending).filter(|table| table.least <= room.cost).collect()
}
