//! From a tree back to the triples that it stands for, and to the query that finds trees like it.

use super::links::{Links, Node};
use super::tree::Tree;
use crate::graph::{Graph, Step, TermId};
use crate::keywords::{Keyword, MatchKind, Reading};
use crate::language::Words;
use crate::query::{self, Constraint, Edge, Evaluator, Output, Query};
use crate::summary::Summary;
use std::rc::Rc;

/// A subject, a predicate and an object.
pub(crate) type Fact = [TermId; 3];

/// A tree in terms of the graph, read from the entity of its first keyword outwards.
pub(crate) struct Piece {
    pub entities: Vec<TermId>,
    /// For each entity after the first, the place of its parent and the triples between the two, the
    /// most telling first.
    pub links: Vec<(usize, Vec<Fact>)>,
}

impl Piece {
    pub fn new(graph: &Graph, summary: &Summary, links: &Links, keywords: &[Keyword], tree: &Tree) -> Self {
        let terms: Vec<_> = tree.nodes.iter().map(|&node| links.term(node)).collect();
        let root = tree.nodes[keywords.iter().find_map(|keyword| best_match(keyword, &terms)).unwrap_or(0)];
        let mut piece = Self { entities: Vec::new(), links: Vec::new() };
        let mut open: Vec<(Node, Option<(Node, usize)>)> = vec![(root, None)];
        while let Some((node, parent)) = open.pop() {
            let (term, place) = (links.term(node), piece.entities.len());
            if let Some((_, above)) = parent {
                piece.links.push((above, facts(graph, summary, keywords, piece.entities[above], term)));
            }
            piece.entities.push(term);
            let below = tree.neighbours(node).filter(|&next| parent.is_none_or(|parent| parent.0 != next));
            open.extend(below.map(|next| (next, Some((node, place)))));
        }
        piece
    }

    /// The tree with each entity replaced by its class and by how it matches the keywords.
    pub fn query(&self, evaluator: &Evaluator<'_>, keywords: &[Keyword]) -> Query {
        Query { node: self.node(evaluator, keywords, 0), output: Output::Select }
    }

    fn node(&self, evaluator: &Evaluator<'_>, keywords: &[Keyword], place: usize) -> Rc<query::Node> {
        let (entity, summary) = (self.entities[place], evaluator.summary);
        let children = (1..).zip(&self.links).filter(|(_, link)| link.0 == place);
        let mut constraints: Vec<_> = (children
            .filter_map(|(child, (_, facts))| Some((child, facts.first()?))))
        .map(|(child, &[subject, predicate, _])| {
            let path = Step { predicate, inverse: subject != entity }.into();
            Constraint::Edge(Edge { path, node: self.node(evaluator, keywords, child) })
        })
        .collect();
        let is_leaf = constraints.is_empty();
        for keyword in keywords.iter().filter(|k| is_leaf || best_match(k, &self.entities) == Some(place)) {
            if let Some(found) = keyword.get(entity) {
                constraints.extend(constraints_of(evaluator, widest(keyword, found.reading), entity));
            }
        }
        let kind = summary.kind_id(entity).filter(|&kind| summary.class(kind).term.is_some());
        constraints.extend(kind.map(Constraint::Class));
        with_example(evaluator, constraints, entity)
    }
}

/// The place of the first entity that matches a keyword as well as any.
fn best_match(keyword: &Keyword, entities: &[TermId]) -> Option<usize> {
    let matches =
        entities.iter().enumerate().filter_map(|(place, &entity)| Some((place, keyword.get(entity)?)));
    matches.min_by(|a, b| b.1.relevance.total_cmp(&a.1.relevance)).map(|found| found.0)
}

/// The triples between two entities: those that a keyword names, and then the rarest.
fn facts(graph: &Graph, summary: &Summary, keywords: &[Keyword], a: TermId, b: TermId) -> Vec<Fact> {
    let (near, far) = if graph.degree(a) <= graph.degree(b) { (a, b) } else { (b, a) };
    let mut facts = Vec::new();
    for inverse in [false, true] {
        let edges = graph.edges(near, inverse).filter(|(_, others)| others.binary_search(&far).is_ok());
        let relations = edges.map(|edge| edge.0).filter(|&predicate| super::is_relation(summary, predicate));
        facts.extend(relations.map(|p| if inverse { [far, p, near] } else { [near, p, far] }));
    }
    let is_named = |predicate| {
        let mut readings = keywords.iter().flat_map(|keyword| &keyword.readings);
        readings.any(
            |r| matches!(r, Reading::Edge(step) | Reading::Through(step, _) if step.predicate == predicate),
        )
    };
    facts.sort_by_key(|&[subject, p, _]| (!is_named(p), graph.size(p), p, subject != a));
    facts
}

/// In place of one name that has the words, all that have them, so that like trees share a shape.
fn widest(keyword: &Keyword, reading: u32) -> &Reading {
    let own = &keyword.readings[reading as usize];
    let Reading::Value(narrow) = own else { return own };
    let is_wider = |other: &&Reading| {
        matches!(other, Reading::Value(wide) if wide.kind == MatchKind::Contains
            && wide.predicate == narrow.predicate
            && narrow.terms.iter().all(|&term| wide.terms.has(term)))
    };
    keyword.readings.iter().find(is_wider).filter(|_| narrow.kind == MatchKind::Partial).unwrap_or(own)
}

fn constraints_of(evaluator: &Evaluator<'_>, reading: &Reading, entity: TermId) -> Vec<Constraint> {
    let edge = |step: Step, constraints: &dyn Fn(TermId) -> Vec<Constraint>| {
        let end = evaluator.graph.neighbours(entity, step).first().copied().unwrap_or(entity);
        vec![Constraint::Edge(Edge {
            path: step.into(),
            node: with_example(evaluator, constraints(end), end),
        })]
    };
    match reading {
        Reading::Class(class) => vec![Constraint::Class(*class)],
        Reading::Within(_, inner) => constraints_of(evaluator, inner, entity),
        Reading::Edge(step) => edge(*step, &|_| Vec::new()),
        Reading::Through(step, inner) => edge(*step, &|end| constraints_of(evaluator, inner, end)),
        Reading::Value(value) => {
            let own = match &value.wording {
                Some(wording) => Constraint::Text {
                    wording: std::sync::Arc::new(wording.clone()),
                    values: value.terms.clone(),
                },
                None => Constraint::OneOf(value.terms.clone()),
            };
            value
                .predicate
                .map_or_else(|| vec![own.clone()], |p| edge(Step::forward(p), &|_| vec![own.clone()]))
        }
    }
}

/// A node that is only to be written out. One member is enough to name it, so the rest are not sought.
fn with_example(evaluator: &Evaluator<'_>, constraints: Vec<Constraint>, example: TermId) -> Rc<query::Node> {
    let mut node = evaluator.unevaluated(constraints, Words::NONE);
    node.members = vec![example].into();
    Rc::new(node)
}
