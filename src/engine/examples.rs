//! Example searches, made from the data's largest classes and kept only if they are understood.

use super::{Engine, SearchRequest};
use crate::graph::TermId;
use crate::query::plural;
use crate::summary::{ClassId, Role, Unit};
use std::cmp::Reverse;

/// The classes from which examples are drawn.
const CLASSES: usize = 8;

impl Engine {
    /// A few searches of different sorts that work on this data. Each call tries them again.
    pub fn examples(&self) -> Vec<String> {
        let summary = &self.summary;
        let mut classes: Vec<_> = (0..summary.schema.classes.len() as u32).map(ClassId).collect();
        classes.retain(|&id| {
            summary.class(id).term.is_some()
                && !summary.class(id).schema
                && summary.class(id).label.len() < 24
        });
        classes.sort_by_key(|&id| Reverse(summary.extent(id).len()));
        let best_known = |&id: &ClassId| {
            let members = summary.extent(id);
            let named = members.sample(500).filter(|&member| self.short_name(member).is_some());
            Some((id, named.max_by_key(|&member| self.graph.degree(member))?))
        };
        let mut subjects: Vec<_> = classes.iter().filter_map(best_known).take(2 * CLASSES).collect();
        subjects.dedup_by_key(|subject| subject.1);
        subjects.truncate(CLASSES);

        let mut examples = Vec::<String>::new();
        for sort in 0..6 {
            let turn = subjects.iter().cycle().skip(sort).take(subjects.len());
            let drafts = turn.filter_map(|&(class, thing)| self.example(sort, class, thing));
            let found =
                drafts.filter(|text| !examples.contains(text)).take(3).find(|text| self.understands(text));
            examples.extend(found);
        }
        examples
    }

    fn example(&self, sort: usize, class: ClassId, thing: TermId) -> Option<String> {
        let (graph, summary) = (&*self.graph, &self.summary);
        let (noun, name) = (&summary.class(class).label, self.short_name(thing)?);
        let facts =
            graph.edges(thing, false).map(|(predicate, values)| (summary.property(predicate), values[0]));
        let mut facts = facts.filter(|(property, _)| {
            property.role == Role::Plain
                && !property.schema
                && !summary.schema.typing.contains(&property.term)
        });
        let others = facts.clone().filter(|(_, other)| {
            summary.kind(*other).is_some_and(|kind| !kind.schema) && !summary.extent(class).has(*other)
        });
        let mut others = others.filter_map(|(property, other)| Some((property, self.short_name(other)?)));
        let mut measure = |unit: fn(Unit) -> bool| {
            facts.find(|(property, _)| property.scale.is_some_and(|scale| unit(scale.unit)))
        };
        Some(match sort {
            0 => format!("{} {}", plural(noun), others.next()?.1),
            1 => format!("{name} {}", others.next()?.0.label),
            2 => format!("{noun} with the highest {}", measure(|unit| unit == Unit::Number)?.0.label),
            3 => format!("{name} {}", others.last()?.1),
            4 => {
                let (property, value) = measure(|unit| unit != Unit::Number)?;
                format!(
                    "{} with {} before {}",
                    plural(noun),
                    property.label,
                    graph.terms.text(value).get(..4)?
                )
            }
            _ => format!("how many {}", plural(noun)),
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
