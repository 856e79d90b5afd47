//! The form of a query that an endpoint is sent: with the values that have some words in place of a filter for those
//! words, which would make an engine read every value of a property.

use super::sparql::can_list;
use super::{Constraint, Edge, Evaluator, Namer, Node, Output, Query, QueryGraph};
use crate::graph::Set;
use crate::limits::{COUNTED_ROWS, FILTERED_VALUES, LISTED_VALUES};
use std::rc::Rc;

#[derive(Clone, Debug)]
pub(crate) struct Listed {
    pub sparql: String,
    /// It has only some of the query's answers.
    pub is_part: bool,
}

/// A node's values, if it is a text that has many.
fn long_text(node: &Node) -> Option<&Set> {
    node.constraints.iter().find_map(|constraint| match constraint {
        Constraint::Text { values, .. } if values.len() > LISTED_VALUES => Some(values),
        _ => None,
    })
}

/// The edges at any depth below a node that lead to such a text, each with its values.
fn long_texts<'n>(node: &'n Node) -> Vec<(&'n Edge, &'n Set)> {
    let below = |edge: &'n Edge| {
        long_text(&edge.node).map_or_else(|| long_texts(&edge.node), |values| vec![(edge, values)])
    };
    node.edges().flat_map(below).collect()
}

impl Evaluator<'_> {
    /// None if there is no endpoint. Where the values are too many, the form for only `enough` of the
    /// focus may have to do.
    pub fn listed(
        &self,
        namer: Namer,
        query: &Query,
        drawing: Option<&QueryGraph>,
        enough: Option<Set>,
    ) -> Option<Listed> {
        if self.graph.origin.is_none() || !self.graph.remote.is_view() {
            return None;
        }
        let (node, texts) = (&query.node, long_texts(&query.node));
        let may_narrow = !texts.is_empty() && !node.is_ranked();
        let fits = |node: &Rc<Node>| long_texts(node).iter().all(|text| can_list(&self.graph.terms, text.1));
        let whole = node.all().filter(|members| may_narrow && (1..=COUNTED_ROWS).contains(&members.len()));
        let whole = whole
            .map(|members| self.narrowed(node, members))
            .filter(|_| self.graph.remote.has_sufficed() && !self.expired());
        let whole = whole.or_else(|| Some(node.clone())).filter(fits);
        let is_slow = |(edge, _): &(&Edge, &Set)| {
            edge.path.steps.iter().map(|step| self.graph.size(step.predicate)).sum::<usize>()
                > FILTERED_VALUES
        };
        let may_cut = whole.is_none()
            && may_narrow
            && matches!(query.output, Output::Select)
            && texts.iter().any(is_slow);
        let part = enough.filter(|_| may_cut).map(|members| self.narrowed(node, &members)).filter(fits);
        let is_part = part.is_some();
        let drawing = drawing.cloned().unwrap_or_else(|| QueryGraph::of(namer, query));
        let query = Query { node: part.or(whole).unwrap_or_else(|| node.clone()), ..query.clone() };
        Some(Listed { sparql: namer.write_listed(&query, drawing), is_part })
    }

    /// A node whose long texts have only the values that some of its members lead to. It is written as the node is.
    fn narrowed(&self, node: &Node, members: &Set) -> Rc<Node> {
        let narrow = |constraint: &Constraint| match constraint {
            Constraint::Text { wording, .. } => {
                Constraint::Text { wording: wording.clone(), values: members.clone() }
            }
            Constraint::Edge(edge)
                if long_text(&edge.node).is_some() || !long_texts(&edge.node).is_empty() =>
            {
                let ends = Set::of(members.iter().flat_map(|&member| self.targets(member, edge)));
                Constraint::Edge(Edge { path: edge.path.clone(), node: self.narrowed(&edge.node, &ends) })
            }
            other => other.clone(),
        };
        Rc::new(Node {
            constraints: node.constraints.iter().map(narrow).collect(),
            members: node.members.clone(),
            read: node.read.clone(),
            fingerprint: Default::default(),
            membership: Default::default(),
            verdicts: Default::default(),
            ..*node
        })
    }
}
