//! What is worked out from a table's columns: counts, sums, extremes, shares, differences, ratios and parts of dates.

use super::plan::{Entry, Plan, Sort, same_route};
use crate::cost::Part;
use crate::cost::amounts::*;
use crate::language::{Cue, Words};
use crate::limits::COLUMN_ROUTES;
use crate::query::{Aggregate, Arithmetic, Column, DatePart, Operand};
use crate::suggest::Space;
use crate::suggest::attributes::Operation;
use crate::suggest::operators::Operator;
use crate::suggest::state::{State, Subject};
use crate::summary::{Standing, Unit};

/// Words that ask for a figure.
#[derive(Clone, Copy)]
struct Asked<'a> {
    words: Words,
    figure: Aggregate,
    /// A superlative, which may fit only some attributes.
    operator: Option<&'a Operator>,
}

impl Space<'_> {
    /// Whether a column has numbers that it makes sense to add up.
    pub(super) fn is_amount(&self, column: &Column) -> bool {
        let is_key = column
            .route
            .last()
            .is_some_and(|edge| self.summary.property(edge.path.steps[0].predicate).is_key());
        !is_key && column.scale(self.summary).is_some_and(|scale| scale.unit != Unit::Date)
    }

    /// Whether a superlative can be about a column: any can be the highest, and only an age or a date the oldest.
    pub(super) fn fits(operator: &Operator, entry: &Entry) -> bool {
        let is_implied = |p| {
            operator.attributes.iter().any(|attribute| attribute.words.is_empty() && attribute.property == p)
        };
        operator.generic || matches!(entry.subject, Some(Subject::Property(p)) if is_implied(p))
    }

    /// A superlative is a figure of all in "the highest price", and picks a row in "the product with the highest price".
    pub(super) fn with_figures(&self, _: &State, plan: Plan) -> Vec<Plan> {
        let counted = self.typed.cues(&[Cue::Count, Cue::Sum, Cue::Average]).map(|(words, cue)| {
            let figure = match cue {
                Cue::Count => Aggregate::Count,
                Cue::Sum => Aggregate::Sum,
                _ => Aggregate::Average,
            };
            Asked { words, figure, operator: None }
        });
        let mut asked =
            Vec::from_iter(counted.filter(|asked| !asked.words.without(self.typed.stop).meets(plan.words)));
        asked.dedup_by_key(|asked| asked.words);
        let extremes = Vec::from_iter(self.open_operators(&plan).filter_map(|operator| {
            let Operation::Superlative { high, n: 1 } = operator.kind else { return None };
            let figure = if high { Aggregate::Maximum } else { Aggregate::Minimum };
            Some(Asked { words: operator.words, figure, operator: Some(operator) })
        }));
        let first = plan.entries.first().map_or(0, |entry| entry.words.start());
        let leads = asked.iter().chain(&extremes).any(|asked| asked.words.start() < first);
        let is_grouped = !self.typed.cued(&[Cue::Per, Cue::Each]).is_empty();
        let mut plans = self.assigned(plan.clone(), &asked);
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
            let is_listed = first.words.between(second.words).meets(self.grammar.conjunctions);
            plans.extend(
                self.assigned(
                    plan.clone()
                        .taking(second.words)
                        .charged(Part::FigureDoubt, PICKS_ROW * f32::from(is_listed)),
                    &merged,
                ),
            );
        }
        if !extremes.is_empty() {
            asked.extend(extremes);
            asked.sort_by_key(|asked| asked.words.start());
            let is_extreme =
                |entry: &Entry| matches!(entry.column.figure, Some(Aggregate::Minimum | Aggregate::Maximum));
            let all = self.assigned(
                plan.charged(Part::FigureDoubt, PICKS_ROW * f32::from(!leads && !is_grouped)),
                &asked,
            );
            plans.extend(all.into_iter().filter(|plan| plan.entries.iter().any(is_extreme)));
        }
        plans
    }

    /// The figures that some words may ask of a column, each with the doubt about it.
    fn readings(&self, asked: Asked, entry: &Entry) -> Vec<(Option<Aggregate>, f32)> {
        let (is_amount, figure) = (self.is_amount(&entry.column), Some(asked.figure));
        match asked.figure {
            _ if entry.sort == Sort::Action => Vec::new(),
            // "The number of seats" is a value, if the data has it as one.
            Aggregate::Count if is_amount && asked.words.meets(self.typed.cued(&[Cue::Sum])) => {
                vec![(Some(Aggregate::Sum), 0.0), (None, OTHER_FIGURE), (figure, OTHER_FIGURE)]
            }
            Aggregate::Count if is_amount => {
                vec![(None, 0.0), (Some(Aggregate::Sum), OTHER_FIGURE), (figure, OTHER_FIGURE)]
            }
            Aggregate::Count => vec![(figure, 0.0)],
            Aggregate::Sum if entry.sort == Sort::Things && asked.words.end() == entry.words.start() => {
                vec![(Some(Aggregate::Count), OTHER_FIGURE)]
            }
            Aggregate::Sum | Aggregate::Average => Vec::from_iter(is_amount.then_some((figure, 0.0))),
            _ => {
                let fits = entry.column.scale(self.summary).is_some()
                    && asked.operator.is_some_and(|operator| Self::fits(operator, entry));
                Vec::from_iter(fits.then_some((figure, 0.0)))
            }
        }
    }

    /// Gives each figure to the next column that can have it.
    fn assigned(&self, mut plan: Plan, asked: &[Asked]) -> Vec<Plan> {
        let entries = std::mem::take(&mut plan.entries);
        let (mut plans, per) = (vec![plan], self.typed.cued(&[Cue::Per]));
        for entry in &entries {
            let with = |mut plan: Plan, figure| {
                plan.entries
                    .push(Entry { column: Column { figure, ..entry.column.clone() }, ..entry.clone() });
                plan
            };
            let is_before = |asked: &&Asked| {
                asked.words.end() <= entry.words.start() && !asked.words.between(entry.words).meets(per)
            };
            for asked in asked.iter().filter(is_before) {
                let readings = self.readings(*asked, entry);
                let read = |plan: Plan| match readings.is_empty() || asked.words.meets(plan.cues) {
                    true => vec![plan],
                    false => {
                        let plan = plan.taking(asked.words).charged(
                            Part::OperatorFar,
                            self.grammar.distance(asked.words, entry.words).sqrt(),
                        );
                        readings
                            .iter()
                            .map(|&(figure, doubt)| {
                                with(plan.clone().charged(Part::FigureDoubt, doubt), figure)
                            })
                            .collect()
                    }
                };
                plans = self.branched(plans, 0, read);
            }
            let finished = |plan: Plan| {
                let Some(last) = plan.entries.last() else { return vec![with(plan, None)] };
                if last.words == entry.words && same_route(&last.column.route, &entry.column.route) {
                    let mut plan = plan;
                    let has_figure = plan
                        .entries
                        .iter()
                        .any(|own| own.words == entry.words && own.column.figure.is_some());
                    plan.entries
                        .retain(|own| own.words != entry.words || own.column.figure.is_some() || !has_figure);
                    return vec![plan];
                }
                // "The average rating and price"
                let between = last.words.between(entry.words);
                let continues =
                    between.meets(self.grammar.conjunctions) && !between.meets(self.grammar.required);
                let fits = |&figure: &Aggregate| {
                    if figure == Aggregate::Count {
                        entry.sort == Sort::Things && last.sort == Sort::Things
                    } else {
                        self.is_amount(&entry.column)
                    }
                };
                let shared = plan.entries.iter().filter(|before| continues && before.words == last.words);
                let shared = Vec::from_iter(shared.filter_map(|before| before.column.figure.filter(fits)));
                let own = with(plan.clone().charged(Part::FigureDoubt, f32::from(!shared.is_empty())), None);
                [own]
                    .into_iter()
                    .chain((!shared.is_empty()).then(|| shared.into_iter().map(Some).fold(plan, with)))
                    .collect()
            };
            plans = self.branched(plans, 0, finished);
        }
        let rows = |plan: Plan| match asked
            .iter()
            .find(|asked| asked.figure == Aggregate::Count && !asked.words.meets(plan.cues))
        {
            Some(asked) => vec![plan.clone().taking(asked.words).counting(Vec::new()).0, plan],
            None => vec![plan],
        };
        self.branched(plans, 0, rows)
    }

    /// The readings of the first words that ask for a calculation, and the reading without them.
    pub(super) fn with_calculations(&self, state: &State, plan: Plan) -> Vec<Plan> {
        let mut found = Vec::new();
        for (cue, sort) in self.typed.cues(&[Cue::Difference, Cue::Ratio, Cue::Share, Cue::Year, Cue::Month])
        {
            let is_open = !cue.without(self.typed.optional).meets(plan.words);
            let taken = plan.clone().taking(cue.without(plan.words));
            match sort {
                Cue::Year | Cue::Month if !cue.meets(state.coverage.words) => found.extend(self.dated(
                    state,
                    taken,
                    cue,
                    if sort == Cue::Year { DatePart::Year } else { DatePart::Month },
                )),
                Cue::Share if is_open => found.extend(self.shared(taken, cue)),
                Cue::Ratio if is_open => found.extend(self.calculated(taken, cue, Arithmetic::Ratio)),
                Cue::Difference if is_open => {
                    found.extend(self.calculated(taken, cue, Arithmetic::Difference))
                }
                _ => {}
            }
        }
        found.push(plan);
        found
    }

    /// "percentage of students"
    fn shared(&self, mut plan: Plan, cue: Words) -> Option<Plan> {
        let place = plan.after(cue).filter(|&place| plan.entries[place].sort == Sort::Things)?;
        plan.entries[place].column.figure = Some(Aggregate::Share);
        Some(plan)
    }

    /// "difference between budget and cost", "budget minus cost", and with one column, "range of prices".
    fn calculated(&self, mut plan: Plan, cue: Words, operation: Arithmetic) -> Option<Plan> {
        let is_number = |place: &usize| plan.entries[*place].column.unit(self.summary).is_some();
        let (before, after): (Vec<_>, Vec<_>) = (0..plan.entries.len())
            .filter(is_number)
            .partition(|&place| plan.entries[place].words.start() < cue.start());
        let (left, right) = match (&before[..], &after[..]) {
            (_, &[left, right, ..]) | (&[.., left], &[right]) => (left, Some(right)),
            ([], &[only]) if operation == Arithmetic::Difference => (only, None),
            _ => return None,
        };
        let mut sides = [left, right.unwrap_or(left)].map(|place| plan.entries[place].column.clone());
        if right.is_none() {
            (sides[0].figure, sides[1].figure) = (Some(Aggregate::Maximum), Some(Aggregate::Minimum));
        } else if sides[0].unit(self.summary) == Some(Unit::Date)
            && sides[0].figure.is_none()
            && left == after[0]
        {
            // "days between the start and the end"
            sides.reverse();
        }
        let [own, Column { route, figure, .. }] = sides;
        plan.entries[left].column = Column { with: Some(Operand { operation, route, figure }), ..own };
        if let Some(right) = right {
            let words = plan.entries.remove(right).words;
            plan.cues |= words;
        }
        Some(plan)
    }

    /// "year of the start date", "orders per month"
    fn dated(&self, state: &State, plan: Plan, cue: Words, part: DatePart) -> Vec<Plan> {
        let is_date =
            |column: &Column| column.figure.is_none() && column.unit(self.summary) == Some(Unit::Date);
        let is_beside =
            |entry: &Entry| is_date(&entry.column) && self.grammar.distance(cue, entry.words) == 0.0;
        if let Some(place) = plan.entries.iter().position(is_beside) {
            let mut plan = plan;
            plan.entries[place].column.part = Some(part);
            return vec![plan];
        }
        if !cue.meets(plan.cues) || !self.grammar.required.meets(cue) {
            return Vec::new();
        }
        let links = self
            .summary
            .links()
            .filter(|(_, link)| link.standing == Standing::Whole && link.from.meets(state.kinds));
        let dates = links.map(|(_, link)| Column::new(self.longer(&[], &link.path), None)).filter(is_date);
        let with = |column| {
            let mut plan = plan.clone().charged(Part::MeasureGuess, SOME_DATE);
            let place = plan.after(cue).unwrap_or(plan.entries.len());
            plan.entries.insert(
                place,
                Entry {
                    column: Column { part: Some(part), ..column },
                    words: cue,
                    sort: Sort::Value,
                    subject: None,
                },
            );
            plan
        };
        dates.take(COLUMN_ROUTES).map(with).collect()
    }
}
