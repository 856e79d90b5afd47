//! What a reader is shown of a query, in the reader's language.

use super::nouns::shortened;
use super::phrased::Phrased;
use super::sentence::{Number, comparison};
use super::{Column, Constraint, Measure, Namer, Node, Query, Test};
use crate::graph::Path;
use crate::language::singular;
use crate::summary::Unit;

impl<'a> Namer<'a> {
    fn phrased(self) -> Option<Phrased<'a>> {
        (!self.phrases.is_english()).then_some(Phrased(self))
    }

    pub fn sentence(self, query: &Query) -> String {
        let sentence = self.phrased().map_or_else(|| self.in_english(query), |other| other.sentence(query));
        let (marks, words) = sentence.split_at(sentence.len() - sentence.trim_start_matches('¿').len());
        let mut letters = words.chars();
        marks.chars().chain(letters.next().into_iter().flat_map(char::to_uppercase)).chain(letters).collect()
    }

    /// One constraint as a relative clause.
    pub fn describe(self, constraint: &Constraint) -> String {
        let english = || self.clause(constraint, Number::One, false);
        self.phrased().map_or_else(english, |other| other.clause(constraint))
    }

    pub fn test(self, test: &Test, unit: Unit) -> String {
        self.phrased().map_or_else(|| comparison(test, unit), |other| other.test(test, unit))
    }

    pub(super) fn node_title(self, node: &Node, path: Option<&Path>) -> String {
        self.phrased().map_or_else(|| self.noun(node, path), |other| other.noun(node, path))
    }

    pub(super) fn measure_title(self, measure: &Measure) -> String {
        self.phrased().map_or_else(|| self.measure(measure), |other| other.measure(measure))
    }

    pub fn column_title(self, node: &Node, column: &Column) -> String {
        self.phrased().map_or_else(|| self.heading(node, column), |other| other.heading(node, column))
    }

    /// What may tell a query from another with the same sentence, most helpful first: the class of a thing that it
    /// names, and its answers.
    pub fn remarks(self, query: &Query) -> impl Iterator<Item = String> {
        let (mut remarks, mut open) = (Vec::new(), Vec::from_iter(query.node.edges()));
        while let Some(edge) = open.pop() {
            if let Some((_, name)) = self.name(&edge.node) {
                remarks.push(match self.summary.common_class(&edge.node.members) {
                    Some(class) => {
                        self.phrases.say("the {0} {1}", &[&singular(&self.summary.class(class).label), &name])
                    }
                    None => self.phrases.say("anything called {0}", &[&name]),
                });
            }
            open.extend(edge.node.edges());
        }
        let size = query.node.size;
        let examples =
            query.node.members.iter().take(3).map(move |&member| match shortened(&self.label(member)) {
                name if size == 1 => name,
                name => self.phrases.say("{0} in all, such as {1}", &[&size.to_string(), &name]),
            });
        remarks.into_iter().chain(examples)
    }
}
