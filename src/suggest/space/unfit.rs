//! Operators that their field cannot take. No query applies one to anything else.

use super::attributes::Attribute;
use super::operators::{Operator, Operators};
use crate::cost::Part;
use crate::cost::amounts::*;
use crate::graph::{Graph, TermId};
use crate::keywords::{Closeness, Element, Matches, SchemaMatch};
use crate::language::{Amount, Cue, Function, Operation, Typed, Words};
use crate::query::Query;
use crate::summary::{Summary, literals};

/// The words of each such operator, and the field beside them, whose values are no numbers or dates.
pub struct Unfit(pub Vec<(Words, TermId)>);

struct Finder<'a> {
    graph: &'a Graph,
    summary: &'a Summary,
    typed: &'a Typed,
    matches: &'a Matches,
}

impl Unfit {
    pub fn find(
        graph: &Graph,
        summary: &Summary,
        typed: &Typed,
        matches: &Matches,
        operators: &Operators,
    ) -> Self {
        let finder = Finder { graph, summary, typed, matches };
        let totals = typed
            .cues(&[Cue::Sum, Cue::Average])
            .filter_map(|(words, _)| Some((words, finder.figure_after(words)?)));
        let measuring =
            operators.measuring.iter().filter(|operator| !has_own_field(operator)).filter_map(|operator| {
                Some((
                    operator.words,
                    finder.subject(operator).or_else(|| finder.figure_after(operator.words))?,
                ))
            });
        Self(totals.chain(measuring).collect())
    }

    /// Whether a query that uses some words spends such an operator on another field, or on a count.
    pub fn is_misapplied(&self, query: &Query, used: Words) -> bool {
        self.0.iter().any(|&(words, field)| used.meets(words) && !query.reads(field))
    }
}

impl Finder<'_> {
    /// The field that a comparison follows: "with fill over 50".
    fn subject(&self, operator: &Operator) -> Option<TermId> {
        let Operation::Limits(limits) = &operator.kind else { return None };
        let place = self.typed.word_before(operator.words.start())?;
        let (words, field) = self.unscaled_at(place)?;
        let mut before = (0..words.start()).rev().take_while(|&place| self.typed.optional.has(place));
        let is_introduced = before.any(|place| self.typed.serves(place, Function::Having))
            || self.typed.serves(words.end(), Function::Copula);
        let is_singular = !self.typed.is_plural(words);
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
        let place = self.typed.word_from(operator.end())?;
        let (words, field) = self.unscaled_at(place)?;
        let is_figure = self.summary.property(field).unread_figure(self.graph).is_some();
        (is_figure && !self.typed.is_plural(words)).then_some(field)
    }

    /// The attribute that a word names, if nothing that it clearly names can be measured.
    fn unscaled_at(&self, place: usize) -> Option<(Words, TermId)> {
        let clear = self.matches.schema(Closeness::Clear).filter(|found| found.words.has(place));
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
    let is_beside = |field: &Attribute| !field.words.is_empty() && !field.charges.has(Part::OperatorFar);
    operator.is_bare() || operator.attributes.iter().any(is_beside)
}
