//! Which rows a table keeps, and in what order: tests of a figure, superlatives and sorting.

use super::plan::{Entry, Plan, Sort, same_route};
use crate::cost::Part;
use crate::cost::amounts::*;
use crate::language::{Amount, Cue, Words};
use crate::limits::COLUMN_ROUTES;
use crate::query::{Aggregate, Column, Comparison, Order, Test};
use crate::suggest::Space;
use crate::suggest::attributes::Operation;
use crate::suggest::operators::Operator;
use crate::suggest::state::State;
use crate::summary::{Kinds, Role, Standing};

/// A plan, and the place of one of its columns.
type Key = (Plan, usize);

fn with_figure(mut plan: Plan, place: usize, figure: Aggregate) -> Key {
    plan.entries[place].column.figure = Some(figure);
    (plan, place)
}

impl Space<'_> {
    pub(super) fn open_operators(&self, plan: &Plan) -> impl Iterator<Item = &Operator> + use<'_> {
        // "By number of" is part of a superlative, and also asks for the figure.
        let (words, optional) =
            (plan.words.without(plan.cues & self.typed.cued(&[Cue::Count])), self.typed.optional);
        self.operators.measuring.iter().filter(move |operator| !operator.words.without(optional).meets(words))
    }

    /// The counts that words may be about when they name none: one that the table has, or else that of its rows, or
    /// of what points to them.
    fn counts(&self, state: &State, plan: &Plan) -> Vec<Key> {
        if let Some(place) =
            plan.entries.iter().rposition(|entry| entry.column.figure == Some(Aggregate::Count))
        {
            return vec![(plan.clone(), place)];
        }
        let plan = plan.clone().charged(Part::CountUnnamed, 1.0);
        let inward = self.summary.links().map(|link| link.1).filter(|link| {
            link.standing == Standing::Whole
                && link.step().inverse
                && link.from.meets(state.kinds)
                && self.graph.shortcut(link.step().predicate).is_none()
        });
        let further = inward
            .take(COLUMN_ROUTES)
            .map(|link| plan.clone().charged(Part::Hop, 1.0).counting(self.longer(&[], &link.path)));
        let named = (1..plan.entries.len()).filter(|&place| {
            plan.entries[place].sort != Sort::Value && !plan.entries[place].column.route.is_empty()
        });
        let named = named.map(|place| with_figure(plan.clone(), place, Aggregate::Count));
        [plan.clone().counting(Vec::new())].into_iter().chain(named).chain(further).collect()
    }

    /// "with an average salary over 60000", "with at least two students"
    pub(super) fn with_tests(&self, state: &State, plan: Plan) -> Vec<Plan> {
        let mut found = Vec::new();
        for operator in self.open_operators(&plan).filter(|operator| operator.generic) {
            let Operation::Limits(limits) = &operator.kind else { continue };
            let distance = |place: usize| self.grammar.distance(plan.entries[place].words, operator.words);
            let is_before =
                |entry: &Entry| entry.column.figure.is_some() && entry.words.end() <= operator.words.start();
            let mut keys = Vec::new();
            if let Some(next) =
                plan.after(operator.words).filter(|&next| operator.counts && distance(next) <= 1.0)
            {
                let plan = plan.clone().charged(Part::OperatorFar, distance(next));
                keys.push(match self.is_amount(&plan.entries[next].column) {
                    true => with_figure(plan.charged(Part::FigureDoubt, UNASKED_SUM), next, Aggregate::Sum),
                    false => with_figure(plan, next, Aggregate::Count),
                });
            }
            if limits[0].0 != Comparison::Equal {
                let figure = plan.entries.iter().rposition(is_before);
                keys.extend(
                    figure.map(|place| (plan.clone().charged(Part::OperatorFar, distance(place)), place)),
                );
                if figure.is_none() && operator.counts {
                    let is_measured = |entry: &Entry| {
                        self.is_amount(&entry.column)
                            && self.grammar.distance(entry.words, operator.words) == 0.0
                    };
                    let doubt = UNCOUNTED_NOUN
                        * (f32::from(!keys.is_empty())
                            + 2.0 * f32::from(plan.entries.iter().any(is_measured)));
                    keys.extend(self.counts(state, &plan.clone().charged(Part::FigureDoubt, doubt)));
                }
            }
            for (mut plan, place) in keys {
                let column = &mut plan.entries[place].column;
                column.aside = place > 0;
                let is_year = matches!(limits[0].1, Amount::Number(limit) if YEARS.contains(&limit));
                plan.charges.add(
                    Part::FigureDoubt,
                    UNCOUNTED_NOUN * f32::from(is_year && column.figure == Some(Aggregate::Count)),
                );
                column.tests.extend(
                    limits
                        .iter()
                        .map(|(comparison, limit)| Test { comparison: *comparison, limit: limit.clone() }),
                );
                found.push(plan.taking(operator.words));
            }
        }
        found.push(plan);
        found
    }

    /// The columns by which a superlative may sort.
    fn ranked_by(&self, state: &State, plan: &Plan, operator: &Operator) -> Vec<Key> {
        let (mut keys, next) = (Vec::new(), plan.after(Words::one(operator.words.start())));
        let first = next.unwrap_or(plan.entries.len());
        for (place, entry) in plan.entries.iter().enumerate().take(first + 2).skip(first.saturating_sub(1)) {
            let (is_before, fits) = (place < first, Self::fits(operator, entry));
            if entry.words.is_empty() || entry.column.unit(self.summary).is_none() && (is_before || !fits) {
                continue;
            }
            let far = self.grammar.distance(operator.words, entry.words)
                + BEFORE_SUPERLATIVE * f32::from(is_before && next.is_some());
            let plan =
                plan.clone().charged(Part::OperatorFar, far).charged(Part::MeasureGuess, f32::from(!fits));
            if self.is_amount(&entry.column) && entry.column.figure.is_none() {
                keys.push(with_figure(
                    plan.clone().charged(Part::FigureDoubt, UNASKED_SUM),
                    place,
                    Aggregate::Sum,
                ));
            }
            match entry.column.unit(self.summary) {
                Some(_) => keys.push((plan, place)),
                None => keys.push(with_figure(plan.charged(Part::RankByCount, 1.0), place, Aggregate::Count)),
            }
        }
        if operator.counts || operator.generic && next.is_none() {
            keys.extend(self.counts(
                state,
                &plan.clone().charged(Part::FigureDoubt, UNCOUNTED_NOUN * f32::from(!keys.is_empty())),
            ));
        }
        // An adjective may imply its attribute: "the second oldest".
        for attribute in
            operator.attributes.iter().filter(|found| found.from.meets(state.kinds) && found.words.is_empty())
        {
            let route = attribute
                .links
                .iter()
                .fold(Vec::new(), |route, &link| self.longer(&route, &self.summary.link(link).path));
            let known = plan.entries.iter().position(|entry| same_route(&entry.column.route, &route));
            let plan = Plan { charges: plan.charges.clone().and(&attribute.charges), ..plan.clone() };
            keys.push(match known {
                Some(place) => (plan, place),
                None => plan.adding(Column::new(route, None), Sort::Value),
            });
        }
        keys
    }

    /// Each way in which a superlative may sort the rows and keep the first.
    pub(super) fn with_ranks(&self, state: &State, plan: Plan) -> Vec<Plan> {
        let mut found = Vec::new();
        let mut rank = |(mut plan, place): Key, words: Words, high: bool, rows: std::ops::Range<u32>| {
            let Entry { column, words: own, .. } = &mut plan.entries[place];
            column.order = Some(if high { Order::Descending } else { Order::Ascending });
            column.aside = place > 0 || own.is_empty();
            found.push(Plan { offset: rows.start, limit: Some(rows.end - rows.start), ..plan.taking(words) });
        };
        for (cue, sort) in
            self.typed.cues(&[Cue::Commonest, Cue::Rarest]).filter(|cue| !cue.0.meets(plan.words))
        {
            let (words, rows) = self.operators.slice(self.typed, cue, None);
            for (plan, place) in self.counts(state, &plan) {
                let charges = plan.charges.iter().filter(|charge| charge.0 != Part::CountUnnamed).collect();
                rank((Plan { charges, ..plan }, place), words, sort == Cue::Commonest, rows.clone());
            }
        }
        for operator in self.open_operators(&plan) {
            let Operation::Superlative { high, n } = operator.kind else { continue };
            let (words, rows) = self.operators.slice(self.typed, operator.words, Some(n));
            for key in self.ranked_by(state, &plan, operator) {
                rank(key, words, high, rows.clone());
            }
        }
        found.push(plan);
        found
    }

    /// "sorted by age", "in descending order of price", "alphabetically"
    pub(super) fn with_order(&self, state: &State, plan: Plan) -> Vec<Plan> {
        let cues = Vec::from_iter(
            self.typed
                .cues(&[Cue::Sort, Cue::Ascending, Cue::Descending])
                .filter(|cue| !cue.0.meets(plan.words.without(plan.cues))),
        );
        let Some(&(first, _)) = cues.first() else { return vec![plan] };
        let taken = plan.clone().taking(cues.iter().map(|cue| cue.0).collect());
        if plan.limit.is_some() {
            return vec![taken];
        }
        let is_key = |place: &usize| {
            plan.entries[*place].column.figure.is_some() || plan.entries[*place].sort == Sort::Value
        };
        // "Sort the names and prices in descending order of price"
        let first =
            cues.iter().rev().map(|cue| cue.0).find(|&cue| plan.after(cue).is_some()).unwrap_or(first);
        let named = plan.after(first).and_then(|start| (start..plan.entries.len()).find(is_key));
        let before = (0..plan.after(first).unwrap_or(plan.entries.len())).filter(is_key);
        let mut keys = Vec::from_iter(named.map(|place| (taken.clone(), place)));
        // With no column after the cue, the nearest one before it is likeliest.
        let doubt = |step: usize| (step + usize::from(named.is_some())) as f32;
        keys.extend(
            before
                .rev()
                .enumerate()
                .map(|(step, place)| (taken.clone().charged(Part::OrderDoubt, doubt(step)), place)),
        );
        if let Some((cue, _)) = self
            .typed
            .cues(&[Cue::Frequency])
            .find(|(cue, _)| cue.start() > first.start() && !cue.meets(plan.words))
        {
            keys.iter_mut().for_each(|key| key.0.charges.add(Part::OrderDoubt, UNCOUNTED_NOUN));
            keys.extend(self.counts(state, &taken.clone().taking(cue)));
        }
        // "By length" says what the order is, wherever it stands.
        let by = self.typed.cued(&[Cue::By, Cue::Sort]);
        let is_stated = |plan: &Plan, place: usize| by.precedes(plan.entries[place].words.start());
        if !keys.iter().any(|key| is_stated(&key.0, key.1)) {
            keys.extend(self.by_name(state, taken.charged(Part::OrderDoubt, f32::from(!keys.is_empty()))));
        }
        let order = if cues.iter().any(|cue| cue.1 == Cue::Descending) {
            Order::Descending
        } else {
            Order::Ascending
        };
        let sorted = |(mut plan, place): Key| {
            let is_only_key = named == Some(place) || is_stated(&plan, place);
            // "by year, and then by class"
            let is_key = |&(other, ref entry): &(usize, &mut Entry)| {
                other == place || named == Some(place) && other > place && entry.sort == Sort::Value
            };
            for (other, entry) in plan.entries.iter_mut().enumerate().filter(is_key) {
                entry.column.order = Some(order);
                entry.column.aside |= other > 0 && (is_only_key || entry.words.is_empty());
            }
            plan
        };
        keys.into_iter().map(sorted).chain([plan]).collect()
    }

    /// Things are sorted by their names.
    fn by_name(&self, state: &State, plan: Plan) -> Option<Key> {
        let route = &plan.entries.first().filter(|first| first.sort == Sort::Things)?.column.route;
        let example = || {
            self.graph.starts(&route.last()?.path.reversed()).first().map(|&thing| self.summary.bit(thing))
        };
        let kinds: Kinds = example().unwrap_or(state.kinds);
        let mut links = self
            .summary
            .links()
            .map(|link| link.1)
            .filter(|link| link.from.meets(kinds) && link.to == Kinds::LITERAL);
        let name = links.find(|link| self.summary.property(link.step().predicate).role == Role::Name)?;
        let column = Column::new(self.longer(route, &name.path), None);
        Some(plan.adding(column, Sort::Value))
    }
}
