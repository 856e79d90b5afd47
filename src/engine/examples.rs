//! Example searches, made from the data's largest classes and kept only if they are understood.

use super::{Engine, SearchRequest};
use crate::graph::{Step, TermId};
use crate::query::plural;
use crate::summary::{Class, ClassId, Property, Role, Unit};
use std::cmp::Reverse;

/// The classes from which examples are drawn.
const CLASSES: usize = 8;

impl Engine {
    /// A few searches of different sorts that work on this data. Each call tries them again.
    pub fn examples(&self) -> Vec<String> {
        if let Some(mut visit) = self.visit() {
            // An endpoint that is down can answer none.
            return visit.settle(|view| Ok(view.examples())).unwrap_or_default();
        }
        let (graph, summary) = (&*self.graph, &self.summary);
        let prominence = |(class, id): (&Class, u32)| {
            let (members, degree) = (summary.extent(ClassId(id)), |&member: &TermId| graph.degree(member));
            let links = members.sample(100).map(|member| degree(&member)).sum::<usize>()
                / members.sample(100).count().max(1);
            // A class that is mostly one of its subclasses is the vaguer name for the same things.
            let mut children = summary
                .schema
                .classes
                .iter()
                .zip(0..)
                .filter(|(other, _)| other.parents.contains(&ClassId(id)));
            let is_vague =
                children.any(|(_, child)| 2 * summary.extent(ClassId(child)).len() > members.len());
            let is_fit = class.term.is_some() && !class.schema && class.label.len() < 24 && !is_vague;
            is_fit.then_some((Reverse(links * members.len().isqrt()), ClassId(id)))
        };
        let mut classes: Vec<_> =
            summary.schema.classes.iter().zip(0..).take(100 * CLASSES).filter_map(prominence).collect();
        classes.sort();
        let best_known = |&(_, class): &(_, ClassId)| {
            let rank = |&member: &TermId| (self.short_name(member).is_some(), graph.degree(member));
            Some((class, summary.extent(class).sample(500).max_by_key(rank)?))
        };
        let subjects: Vec<_> = classes.iter().filter_map(best_known).take(CLASSES).collect();

        let mut examples = Vec::<String>::new();
        for sort in 0..7 {
            let turn = subjects.iter().cycle().skip(sort % 3).take(subjects.len());
            let drafts = turn.filter_map(|&(class, thing)| self.example(sort, class, thing));
            let found =
                drafts.filter(|text| !examples.contains(text)).take(3).find(|text| self.understands(text));
            examples.extend(found);
        }
        examples.truncate(6);
        examples
    }

    fn example(&self, sort: usize, class: ClassId, thing: TermId) -> Option<String> {
        let (graph, summary) = (&*self.graph, &self.summary);
        let (noun, name) = (&summary.class(class).label, self.short_name(thing));
        let facts =
            graph.edges(thing, false).map(|(predicate, values)| (summary.property(predicate), values[0]));
        let mut facts = facts.filter(|(property, _)| {
            property.role == Role::Plain
                && !property.schema
                && !summary.schema.typing.contains(&property.term)
        });
        let mut others: Vec<_> = facts.clone().filter(|(_, other)| !graph.terms.is_literal(*other)).collect();
        others.retain(|(_, other)| !summary.extent(class).has(*other));
        others.sort_by_key(|&(_, other)| Reverse(graph.degree(other)));
        let mut names = others.iter().filter_map(|&(_, other)| self.short_name(other));
        let is_noun = |property: &&Property| {
            self.namer(None).reached_noun(&Step::forward(property.term).into()) == property.label
        };
        let mut nouns = others.iter().rev().map(|other| other.0).filter(is_noun).map(|noun| &noun.label);
        let mut measure = |unit: fn(Unit) -> bool| {
            facts.find(|(property, _)| property.scale.is_some_and(|scale| unit(scale.unit)))
        };
        Some(match sort {
            0 => format!("{} {}", plural(noun), names.next()?),
            1 => format!("{} of {}", nouns.next()?, name?),
            2 => format!("{noun} with the highest {}", measure(|unit| unit == Unit::Number)?.0.label),
            3 => {
                let (property, value) = measure(|unit| unit != Unit::Number)?;
                format!(
                    "{} with {} before {}",
                    plural(noun),
                    property.label,
                    graph.terms.text(value).get(..4)?
                )
            }
            4 => format!("how many {}", plural(noun)),
            5 => format!("{} without {}", plural(noun), nouns.next()?),
            _ => format!("{} {}", name?, names.next()?),
        })
    }

    fn short_name(&self, thing: TermId) -> Option<String> {
        self.summary.names(&self.graph, thing).next().filter(|_| !self.graph.terms.is_literal(thing))?;
        let is_plain = |letter: char| letter.is_alphanumeric() || " .-'".contains(letter);
        Some(self.namer(None).label(thing))
            .filter(|name| (3..=28).contains(&name.len()) && name.chars().all(is_plain))
    }

    fn understands(&self, text: &str) -> bool {
        let reply = self.search(&SearchRequest { k: 1, rows: 0, ..SearchRequest::new(text) });
        reply.is_ok_and(|reply| {
            reply.complete && reply.suggestions.first().is_some_and(|best| best.ignored.is_empty())
        })
    }
}
