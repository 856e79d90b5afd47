//! What a reader is shown of a query, in the reader's language.

use super::nouns::shortened;
use super::sentence::Number;
use super::{Constraint, Namer, Node, Output, Query};
use crate::graph::Path;
use crate::language::{singular, with_article};

impl<'a> Namer<'a> {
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

    pub(super) fn node_title(self, node: &Node, path: Option<&Path>) -> String {
        self.phrased().map_or_else(|| self.noun(node, path), |other| other.noun(node, path))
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

    fn in_english(&self, query: &Query) -> String {
        let things = || self.phrase(&query.node, None, Number::Many);
        match &query.output {
            Output::Select | Output::Focus => match self.name(&query.node) {
                Some(_) if query.node.class().is_some() => {
                    format!("the {} {}", self.noun(&query.node, None), things())
                }
                _ => things(),
            },
            Output::Plan(plan) => self.planned(&query.node, plan),
            Output::Ask => {
                let (one, noun) = (
                    self.phrase(&query.node, None, Number::One),
                    with_article(&self.noun(&query.node, None)),
                );
                match self.name(&query.node).and_then(|(_, name)| Some((one.strip_prefix(&name)?, name))) {
                    Some((clauses, name)) => format!("is {name} {noun}{}?", clauses.trim_start_matches(',')),
                    None => format!("is there {one}?"),
                }
            }
        }
    }
}
