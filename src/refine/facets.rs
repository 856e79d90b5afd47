//! What the values of a node have in common: relations, classes, frequent values and ranges.

use crate::graph::{Path, Step, TermId};
use crate::language::{Amount, folded_words};
use crate::limits::FACET_OPTIONS;
use crate::query::{ClassName, Comparison, Condition, Namer, TermNames, Test};
use crate::summary::{ClassId, Magnitude, Property, Purpose, Scale, Standing, Unit};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::hash::Hash;

/// Some constraints, and what to call them.
pub(super) type Facet = (String, Vec<Condition>);

/// The distinct items, commonest first.
fn commonest<T: Ord + Hash + Clone>(items: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
    let mut counts = FxHashMap::<T, usize>::default();
    items.into_iter().for_each(|item| *counts.entry(item).or_default() += 1);
    let mut counts = Vec::from_iter(counts);
    counts.sort_by(|a, b| (Reverse(a.1), &a.0).cmp(&(Reverse(b.1), &b.0)));
    counts.into_iter().map(|entry| entry.0)
}

pub(super) struct Facets<'a> {
    pub namer: Namer<'a>,
    /// Folded beginnings of words that a label must have.
    pub filter: Vec<String>,
}

impl Facets<'_> {
    fn admits(&self, label: &str) -> bool {
        let words = folded_words(label);
        self.filter.iter().all(|start| words.iter().any(|word| word.starts_with(start)))
    }

    /// The paths that lead on from some terms. A property and its inverse count as one.
    pub fn relations(&self, terms: &[TermId]) -> Vec<(String, Path)> {
        let Namer { graph, summary, .. } = self.namer;
        let steps = |&term: &TermId| {
            let is_walked = move |step: &Step| {
                summary.property(step.predicate).purpose != Purpose::Plumbing
                    && !(step.inverse && graph.terms.is_literal(term))
            };
            graph.steps(term).map(|(step, _)| step).filter(is_walked)
        };
        let is_behind = |step: &Step| summary.property(step.predicate).behind >= 0.5;
        let mut relations = Vec::<(String, Path)>::new();
        for step in commonest(terms.iter().flat_map(steps)).sorted_by_key(is_behind) {
            let mut links = summary.links_of(step.predicate).map(|(_, link)| link);
            let link = links.find(|link| matches!(link.standing, Standing::Whole | Standing::Secondary));
            let path = link.map_or(Step::forward(step.predicate).into(), |link| link.path.clone());
            let path = if step.inverse { path.reversed() } else { path };
            let label = self.namer.step_label(step);
            // The middle node is there too, for what else it says.
            let is_shortened =
                |other: &Property| graph.shortcut(other.term).is_some() && other.label == label;
            let is_entry = !step.inverse
                && graph.shortcut(step.predicate).is_none()
                && summary.schema.properties.iter().any(is_shortened);
            let label = if is_entry { format!("{label} (details)") } else { label };
            let is_new = relations.iter().all(|(_, known)| !known.steps.contains(&step));
            if is_new && !summary.schema.typing.contains(&step.predicate) && self.admits(&label) {
                relations.push((label, path));
            }
            if relations.len() == FACET_OPTIONS {
                break;
            }
        }
        relations
    }

    pub fn classes(&self, terms: &[TermId]) -> Vec<Facet> {
        let Namer { graph, summary, .. } = self.namer;
        let with_parents = |kind: ClassId| summary.class(kind).parents.iter().copied().chain([kind]);
        let kinds = terms.iter().filter_map(|&term| summary.kind_id(term)).flat_map(with_parents);
        let narrows = |class: &ClassId| !terms.iter().all(|&term| summary.is_instance(term, *class));
        let facets = commonest(kinds.filter(|&kind| !summary.class(kind).hidden)).filter(narrows).filter_map(
            |class| {
                let class = summary.class(class);
                Some((
                    class.label.clone(),
                    vec![Condition::Class(ClassName { iri: graph.terms.text(class.term?).to_owned() })],
                ))
            },
        );
        facets.filter(|facet| self.admits(&facet.0)).take(FACET_OPTIONS).collect()
    }

    /// The commonest of some terms. Blank nodes are left out, since SPARQL cannot name them.
    pub fn values(&self, terms: &[TermId]) -> Vec<Facet> {
        let all = &self.namer.graph.terms;
        let named = terms.iter().copied().filter(|&term| all.is_iri(term) || all.is_literal(term));
        let labelled = commonest(named).map(|term| (self.namer.label(term), term));
        let facet = |(label, term)| {
            (label, vec![Condition::OneOf(TermNames { terms: vec![all.term(term).to_string()] })])
        };
        labelled.filter(|(label, _)| self.admits(label)).take(FACET_OPTIONS).map(facet).collect()
    }

    /// Up to four ranges with round limits and about as many of the terms in each.
    pub fn ranges(&self, terms: &[TermId], scale: Scale) -> Vec<Facet> {
        let number = |&term: &TermId| match scale.read(&self.namer.graph.terms, term)? {
            Magnitude::Number(number) => number.is_finite().then_some(number),
            date => date.date().unwrap_or_default()[..4].parse().ok(),
        };
        let mut numbers: Vec<f64> = terms.iter().filter_map(number).collect();
        numbers.sort_by(f64::total_cmp);
        let round = |number: f64| match scale.unit {
            Unit::Number => format!("{number:.1e}").parse().unwrap_or(number),
            _ => number,
        };
        let quartiles =
            (1..4).filter_map(|quarter| numbers.get(numbers.len() * quarter / 4).copied().map(round));
        let mut cuts: Vec<_> = quartiles
            .filter(|&cut| numbers[0] < cut && cut <= numbers[numbers.len() - 1])
            .map(Some)
            .collect();
        cuts.dedup();
        let bound = |comparison, cut: Option<f64>| {
            let limit = if scale.unit == Unit::Date { Amount::of_year(cut?) } else { Amount::Number(cut?) };
            Some(Test { comparison, limit })
        };
        let range = |ends: &[Option<f64>]| {
            let tests = Vec::from_iter(
                bound(Comparison::AtLeast, ends[0]).into_iter().chain(bound(Comparison::Below, ends[1])),
            );
            let label =
                tests.iter().map(|test| self.namer.test(test, scale.unit)).collect::<Vec<_>>().join(", ");
            let condition = |test: &Test| Condition::Compare { scale: Scale::default(), test: test.clone() };
            (!tests.is_empty()).then(|| (label, tests.iter().map(condition).collect()))
        };
        [&[None], &cuts[..], &[None]].concat().windows(2).filter_map(range).collect()
    }
}
