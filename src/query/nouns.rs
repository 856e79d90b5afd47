//! What the nodes of a query are called, in variable names, drawings and sentences.

use super::{Constraint, Edge, Node};
use crate::graph::{Graph, Path, Step, TermId};
use crate::limits::LISTED_VALUES;
use crate::summary::{Role, Summary};
use crate::text::wordnet;

#[derive(Clone, Copy)]
pub(crate) struct Namer<'a> {
    pub graph: &'a Graph,
    pub summary: &'a Summary,
    /// The language in which entities are named.
    pub language: &'a str,
}

/// A property's label, by its grammar.
pub(super) enum Label<'a> {
    /// It names the object: "author".
    Noun(&'a str),
    /// It follows the subject: "cites", "works at".
    Verb(&'a str),
    /// It follows the subject and "is": "part of", "financed by".
    Complement(&'a str),
}

impl<'a> Namer<'a> {
    pub fn label(&self, term: TermId) -> String {
        self.summary.label(self.graph, term, self.language)
    }

    pub(super) fn property(&self, step: Step) -> Label<'a> {
        let property = self.summary.property(step.predicate);
        let label = property.label.as_str();
        let (first, last) = (label.split(' ').next().unwrap_or(""), label.rsplit(' ').next().unwrap_or(""));
        let is_verb = wordnet::is_inflected_verb;
        let is_relation = crate::summary::literals(self.graph, step.predicate).is_empty();
        let prepositions =
            ["of", "by", "in", "at", "to", "for", "with", "from", "on", "as", "about", "through", "near"];
        match first {
            "has" if label.len() > 4 => Label::Noun(&label[4..]),
            "is" if label.len() > 3 => Label::Complement(&label[3..]),
            _ if is_relation && first.ends_with('s') && is_verb(first) => Label::Verb(label),
            _ if is_relation && (prepositions.contains(&last) || is_verb(label) && label.ends_with("ed")) => {
                Label::Complement(label)
            }
            _ => Label::Noun(label),
        }
    }

    /// The noun for what a path leads to, if its label has one.
    fn end_noun(&self, path: &Path) -> Option<&'a str> {
        match self.property(path.steps[0]) {
            Label::Noun(noun) if !path.steps[0].inverse => Some(noun),
            _ => None,
        }
    }

    /// What to call the things that one step leads to from "it".
    pub fn step_label(&self, step: Step) -> String {
        match self.property(step) {
            _ if !step.inverse => self.summary.property(step.predicate).label.clone(),
            Label::Noun(noun) => format!("{noun} of"),
            Label::Verb(words) => format!("what {words} it"),
            Label::Complement(words) => format!("what is {words} it"),
        }
    }

    /// A singular noun for whatever a path leads to.
    pub fn reached_noun(&self, path: &Path) -> String {
        let example = || self.graph.sources(path.steps[0].reversed()).first().copied();
        let by_kind = || Some(self.summary.kind(example()?)?.label.as_str());
        self.end_noun(path).or_else(by_kind).unwrap_or("value").to_owned()
    }

    /// A singular noun for a node that is reached by `path`, or is the root.
    pub(super) fn noun(&self, node: &Node, path: Option<&Path>) -> String {
        let class = |id| self.summary.class(id).label.clone();
        let by_edge = path.and_then(|path| self.end_noun(path));
        let by_own_edge = || node.edges().find_map(|edge| self.end_noun(&edge.path.reversed()));
        let reached =
            path.filter(|_| node.members.is_empty()).map(|path| self.graph.sources(path.steps[0].reversed()));
        let examples = reached.as_ref().unwrap_or(&node.members);
        let example = examples.first().copied();
        let by_kind = || {
            let typed =
                self.summary.kind_id(example?).filter(|&kind| self.summary.class(kind).term.is_some());
            // Of the first member's classes, the narrowest that holds the others too.
            let mut classes = Vec::from_iter(typed);
            for next in 0..8 {
                let &id = classes.get(next)?;
                if examples.sample(16).all(|member| self.summary.extent(id).has(member)) {
                    return Some(class(id));
                }
                classes.extend(&self.summary.class(id).parents);
            }
            None
        };
        let fallback =
            if example.is_some_and(|term| self.graph.terms.is_literal(term)) { "value" } else { "thing" };
        let declared = node.class().map(class).or_else(|| by_edge.or_else(by_own_edge).map(str::to_owned));
        declared.or_else(by_kind).unwrap_or_else(|| fallback.to_owned())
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
        let mut labels: Vec<String> = Vec::new();
        for label in terms.iter().take(LISTED_VALUES).map(|&term| shortened(&self.label(term))) {
            if !labels.iter().any(|known| known.to_lowercase() == label.to_lowercase()) {
                labels.push(label);
            }
        }
        match labels.len() {
            ..=3 => labels.join(" or "),
            _ => format!("{} or one of {} others", labels[0], labels.len() - 1),
        }
    }
}

/// A text on one line, cut where it would swamp a sentence.
pub(super) fn shortened(text: &str) -> String {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(100) {
        Some((cut, _)) => format!("{}…", &line[..cut]),
        None => line,
    }
}

pub(crate) fn plural(noun: &str) -> String {
    if let Some((head, rest)) =
        [" of ", " with ", " in "].iter().find_map(|word| Some(noun.split_at(noun.find(word)?)))
    {
        return format!("{}{rest}", plural(head));
    }
    let before_y = noun.strip_suffix('y').filter(|root| !root.ends_with(['a', 'e', 'o', 'u']));
    match (noun.strip_suffix("person"), before_y) {
        (Some(root), _) => format!("{root}people"),
        _ if noun.ends_with("child") => format!("{noun}ren"),
        _ if noun.ends_with(" by") || noun.ends_with("ed") => noun.to_owned(),
        (_, Some(root)) => format!("{root}ies"),
        _ if ["ss", "x", "ch", "sh", "us"].iter().any(|end| noun.ends_with(end)) => format!("{noun}es"),
        _ if noun.ends_with("sis") => format!("{}es", &noun[..noun.len() - 2]),
        _ if ["s", "ware", "equipment"].iter().any(|end| noun.ends_with(end)) => noun.to_owned(),
        _ => format!("{noun}s"),
    }
}
