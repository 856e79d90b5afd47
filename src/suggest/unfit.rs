//! Operators that their field cannot take. No query applies one to anything else, and a note says why.

use super::attributes::Operation;
use super::operators::Operator;
use super::{Candidate, Space};
use crate::cost::Part;
use crate::cost::amounts::{CLEAR, YEARS};
use crate::graph::TermId;
use crate::keywords::{Element, SchemaMatch};
use crate::language::{Amount, Cue, Function, Words, conversion, is_convertible};
use crate::query::{Comparison, Namer};
use crate::summary::literals;

/// The words of an operator, and the field beside them, whose values are no numbers or dates.
pub(super) struct Unfit {
    words: Words,
    field: TermId,
}

impl Space<'_> {
    pub(super) fn find_unfit(&self) -> Vec<Unfit> {
        let totals = self.typed.cues(&[Cue::Sum, Cue::Average]);
        let totals = totals.filter_map(|(words, _)| Some(Unfit { words, field: self.figure_after(words)? }));
        let measuring = self.operators.measuring.iter().filter(|operator| !has_own_field(operator));
        let measuring = measuring.filter_map(|operator| {
            let field = self.subject(operator).or_else(|| self.figure_after(operator.words))?;
            Some(Unfit { words: operator.words, field })
        });
        totals.chain(measuring).collect()
    }

    /// Whether a query spends such an operator on another field, or on a count.
    pub(super) fn misapplies(&self, candidate: &Candidate) -> bool {
        let misapplies =
            |unfit: &Unfit| candidate.words.meets(unfit.words) && !candidate.query.reads(unfit.field);
        self.unfit.iter().any(misapplies)
    }

    /// What a query could not do with the words, and what it assumes of them.
    pub(super) fn word_notes(&self, namer: Namer, candidate: &Candidate) -> Vec<String> {
        let quoted = |words| namer.phrases.say("“{0}”", &[self.typed.slice(words)]);
        let unapplied = self.unfit.iter().find(|unfit| !candidate.words.meets(unfit.words)).map(|unfit| {
            let figure = self.summary.property(unfit.field).unread_figure(self.graph);
            let example = namer.quoted(figure.unwrap_or_else(|| literals(self.graph, unfit.field)[0]));
            namer.phrases.say(
                "{1} is not applied, since the values of {0} cannot be read as numbers or dates, such as {2}.",
                &[&namer.field_name(unfit.field), &quoted(unfit.words.hull()), &example],
            )
        });
        let assumed = self.operators.measuring.iter().filter_map(|operator| {
            let unit = operator.unit.filter(|&unit| candidate.words.has(unit))?;
            let typed = Some(&self.typed.words[unit].folded).filter(|typed| is_convertible(typed))?;
            let field = operator.attributes.iter().find(|field| candidate.query.reads(field.property))?.property;
            let label = self.summary.property(field).label_with_unit();
            conversion(typed, &label).is_none().then(|| {
                namer.phrases.say(
                    "The data states no unit for {0} that {1} converts to, so the number is compared as typed.",
                    &[&namer.field_name(field), &quoted(Words::one(unit))],
                )
            })
        });
        unapplied.into_iter().chain(assumed).collect()
    }

    /// The field that a comparison follows: "with fill over 50".
    fn subject(&self, operator: &Operator) -> Option<TermId> {
        let Operation::Limits(limits) = &operator.kind else { return None };
        let place = (0..operator.words.start()).rfind(|&place| !self.typed.optional.has(place))?;
        let (words, field) = self.unscaled_at(place)?;
        let mut before = (0..words.start()).rev().take_while(|&place| self.typed.optional.has(place));
        let is_introduced = before.any(|place| self.typed.serves(place, Function::Having))
            || self.typed.serves(words.end(), Function::Copula);
        let is_singular = !self.is_plural(words);
        // "With a logo after 2010" and "with a logo over 5 km" speak of two fields.
        let fits_any = operator.generic
            && operator.unit.is_none()
            && matches!(limits[0].1, Amount::Number(number) if !YEARS.contains(&number));
        let is_figure = self.summary.property(field).unread_figure(self.graph).is_some();
        (if is_figure { is_singular || is_introduced } else { is_singular && is_introduced && fits_any })
            .then_some(field)
    }

    /// The field of unreadable figures that an operator stands before: "highest fill".
    fn figure_after(&self, operator: Words) -> Option<TermId> {
        let place =
            (operator.end()..self.typed.words.len()).find(|&place| !self.typed.optional.has(place))?;
        let (words, field) = self.unscaled_at(place)?;
        let is_figure = self.summary.property(field).unread_figure(self.graph).is_some();
        (is_figure && !self.is_plural(words)).then_some(field)
    }

    /// The attribute that a word names, if nothing that it clearly names can be measured.
    fn unscaled_at(&self, place: usize) -> Option<(Words, TermId)> {
        let clear = self.matches.schema.iter();
        let clear = clear.filter(|found| found.words.has(place) && found.charges.prior() <= CLEAR);
        let unscaled = |found: &SchemaMatch| match found.element {
            Element::Property(field) => (self.summary.property(field).scale.is_none()
                && !literals(self.graph, field).is_empty())
            .then_some((found.words, field)),
            Element::Class(_) => None,
        };
        let all = clear.map(unscaled).collect::<Option<Vec<_>>>()?;
        all.into_iter().min_by_key(|(words, _)| std::cmp::Reverse(words.len()))
    }
}

/// Whether it is a bare number, or the word beside it names a field that can be measured.
fn has_own_field(operator: &Operator) -> bool {
    let is_far = |(part, amount): (Part, f32)| part == Part::OperatorFar && amount > 0.0;
    matches!(&operator.kind, Operation::Limits(limits) if limits[0].0 == Comparison::Equal)
        || operator
            .attributes
            .iter()
            .any(|field| !field.words.is_empty() && !field.charges.iter().any(is_far))
}
