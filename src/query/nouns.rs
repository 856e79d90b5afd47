//! What the nodes of a query are called, in variable names, drawings and sentences.

use super::{Constraint, Edge, Located, Measure, Node, Origin, Reading, Relation};
use crate::graph::{Graph, Path, Repeat, Step, TermId};
use crate::language::{Grammar, LABEL_WORDS, Phrasebook, ends_in, last_word, singular, wordnet};
use crate::limits::LISTED_VALUES;
use crate::summary::{Hierarchy, Purpose, Role, Summary};
use itertools::Itertools;

#[derive(Clone, Copy)]
pub(crate) struct Namer<'a> {
    pub graph: &'a Graph,
    pub summary: &'a Summary,
    /// The language in which entities are named.
    pub language: &'a str,
    /// For the sentences, which are English unless another language was asked for.
    pub phrases: Phrasebook,
}

impl<'a> Namer<'a> {
    pub fn label(&self, term: TermId) -> String {
        self.summary.label(self.graph, term, self.language)
    }

    /// A value in quotation marks.
    pub fn quoted(&self, value: TermId) -> String {
        self.phrases.say("“{0}”", &[&shortened(self.graph.terms.text(value))])
    }

    pub(super) fn property(&self, step: Step) -> Grammar<'a> {
        self.summary.grammar(self.graph, step.predicate)
    }

    /// A property's label without "has".
    pub(super) fn plain_label(&self, step: Step) -> String {
        match self.property(step) {
            Grammar::Noun(noun) => noun.to_owned(),
            _ => self.summary.property(step.predicate).label.clone(),
        }
    }

    pub(super) fn hierarchy(&self, path: &Path) -> Option<Hierarchy> {
        let step = path.steps[0];
        let way = self.summary.links_of(step.predicate).next()?.1.hierarchy?;
        Some(Hierarchy { downward: way.downward != step.inverse, ..way })
    }

    /// A noun for the middle nodes that one leg of a shortcut leads to.
    pub(super) fn middle_noun(&self, leg: &Path) -> String {
        let nodes = self.graph.sources(leg.steps[0].reversed());
        let blank = nodes.slice(nodes.partition_point(|&node| self.graph.terms.is_iri(node))..nodes.len());
        let class = self.summary.common_class(if blank.is_empty() { &nodes } else { &blank });
        class.map_or_else(|| "node".into(), |class| singular(&self.summary.class(class).label))
    }

    /// The noun for what a path leads to, if its label has one.
    fn end_noun(&self, path: &Path) -> Option<&'a str> {
        match self.property(path.steps[0]) {
            _ if self.is_half(path.steps[0], Purpose::Claim) => Some("statement"),
            Grammar::Noun(noun) if !path.steps[0].inverse && path.repeat == Repeat::Once => Some(noun),
            _ => None,
        }
    }

    /// What to call the things that one step leads to from "it".
    pub fn step_label(&self, step: Step) -> String {
        let label = self.plain_label(step);
        let (phrase, words) = match self.property(step) {
            _ if self.is_half(step, Purpose::Claim) => ("statements of {0}", &*label),
            _ if !step.inverse => return self.summary.property(step.predicate).label.clone(),
            Grammar::Noun(noun) => ("{0} of", noun),
            Grammar::Verb(words) => ("what {0} it", words),
            Grammar::Complement(words) => ("what is {0} it", words),
        };
        self.phrases.say(phrase, &[words])
    }

    /// A singular noun for whatever a path leads to.
    pub fn reached_noun(&self, path: &Path) -> String {
        let example = || self.graph.sources(path.steps[0].reversed()).first().copied();
        let by_kind = || Some(self.summary.kind(example()?)?.label.as_str());
        self.end_noun(path).or_else(by_kind).unwrap_or("value").to_owned()
    }

    /// The edge that says what a node's members are, as a class would, and the noun that it gives them.
    pub(super) fn category(&self, node: &Node) -> Option<(usize, String)> {
        node.constraints.iter().enumerate().filter(|_| node.class().is_none()).find_map(
            |(place, constraint)| {
                let Constraint::Edge(Edge { path, node: category }) = constraint else { return None };
                let (step, is_alone) = (path.steps[0], node.constraints.len() == 1);
                let is_identity = !step.inverse
                    && ends_in(&self.summary.property(step.predicate).label, &LABEL_WORDS.identities);
                let is_kind = !step.inverse
                    && self.summary.schema.subclass.contains(&step.predicate)
                    && path.repeat == Repeat::OnceOrMore
                    && !is_alone;
                let is_plain =
                    category.constraints.iter().filter(|c| !matches!(c, Constraint::Class(_))).count() == 1
                        && category.size == 1;
                let name = (is_plain && (is_identity || is_kind)).then(|| self.name(category))??.1;
                let noun = singular(&if name.chars().skip(1).any(char::is_uppercase) {
                    name
                } else {
                    name.to_lowercase()
                });
                let head = last_word(noun.split([',', '(', ':']).next().unwrap_or_default().trim_end());
                wordnet::parts_of_speech(head).noun.then_some((place, noun.clone()))
            },
        )
    }

    /// A singular noun for a node that is reached by `path`, or is the root.
    pub(super) fn noun(&self, node: &Node, path: Option<&Path>) -> String {
        let class = |id| self.summary.class(id).label.as_str();
        let by_edge = path.and_then(|path| self.end_noun(path));
        let is_plain = || node.constraints.iter().all(|constraint| self.kinship(constraint).is_none());
        let by_own_edge =
            || node.edges().filter(|_| is_plain()).find_map(|edge| self.end_noun(&edge.path.reversed()));
        let reached =
            path.filter(|_| node.members.is_empty()).map(|path| self.graph.sources(path.steps[0].reversed()));
        let examples = reached.as_ref().unwrap_or(&node.members);
        let by_kind = || self.summary.common_class(examples).map(class);
        let is_literal = examples.first().is_some_and(|&term| self.graph.terms.is_literal(term));
        let category = self.category(node).map(|found| found.1);
        let noun =
            node.class().map(class).or(category.as_deref()).or(by_edge).or_else(by_own_edge).or_else(by_kind);
        let noun = noun.unwrap_or(if is_literal { "value" } else { "thing" });
        // "Pages" and "sales" name one figure.
        if is_literal { noun.to_owned() } else { singular(noun) }
    }

    /// The constraint that gives a node by name, and that name.
    pub(super) fn name(&self, node: &Node) -> Option<(usize, String)> {
        node.constraints.iter().enumerate().find_map(|(place, constraint)| match constraint {
            Constraint::OneOf(terms) => Some((place, self.alternatives(terms))),
            Constraint::Edge(Edge { path, node }) if !path.steps[0].inverse => {
                let names = self.summary.property(path.steps[0].predicate).role == Role::Name;
                Some((place, self.alternatives(node.constants().filter(|_| names)?)))
            }
            _ => None,
        })
    }

    fn alternatives(&self, terms: &[TermId]) -> String {
        let labels = terms.iter().take(LISTED_VALUES).map(|&term| shortened(&self.label(term)));
        let labels = Vec::from_iter(labels.unique_by(|label| label.to_lowercase().replace('_', " ")));
        match labels.len() {
            ..=3 => labels.join(&self.phrases.say("{0} or {1}", &["", ""])),
            _ => self.phrases.say("{0} or one of {1} others", &[&labels[0], &(labels.len() - 1).to_string()]),
        }
    }

    /// Whether a step leads from a thing to a statement, or from a statement to its value.
    pub(super) fn is_half(&self, step: Step, purpose: Purpose) -> bool {
        !step.inverse && self.summary.property(step.predicate).purpose == purpose
    }

    /// What a measure of a position is called.
    pub(super) fn gauge_title(&self, measure: &Measure) -> Option<String> {
        let origin = measure.from.as_ref().map(|origin| match origin {
            Origin::Thing(thing) => self.place(thing),
            Origin::Position(text) => text.clone(),
        });
        let phrase = match measure.reading {
            Reading::Latitude(_) => "latitude",
            Reading::Longitude(_) => "longitude",
            Reading::Distance(_) => "distance from {0} in km",
            _ => return None,
        };
        Some(self.phrases.say(phrase, &[&origin.unwrap_or_default()]))
    }

    fn place(&self, Located { node, .. }: &Located) -> String {
        self.name(node).map_or_else(|| self.noun(node, None), |name| name.1)
    }

    /// "inside Norway"
    pub(super) fn spatial(&self, relation: Relation, other: &Located) -> String {
        self.phrases.say(["inside {0}", "around {0}"][relation as usize], &[&self.place(other)])
    }
}

/// A text on one line, cut where it would swamp a sentence.
pub(super) fn shortened(text: &str) -> String {
    let line = text.split_whitespace().take(100).join(" ");
    match line.char_indices().nth(100) {
        Some((cut, _)) => format!("{}…", &line[..cut]),
        None => line,
    }
}
