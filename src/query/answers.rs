//! The first rows of a query, with the columns in the order in which the SPARQL writer projects them.

use super::rows::{Cell, Rows};
use super::{Constraint, Edge, Evaluator, Node, Output, Query};
use crate::graph::{Step, TermId, common};
use crate::limits::{COUNTED_ANSWERS, MOST_SOLUTIONS};
use crate::summary::Role;

/// What a topic counts for in a name, beside other text of that length.
const NAME_WEIGHT: f32 = 3.0;

impl Evaluator<'_> {
    /// Up to `most` rows: one for each value of the focus, best known first, and then the others. A
    /// table gives as many as it had to work out.
    pub fn rows(&self, query: &Query, most: usize) -> Rows {
        let node = &query.node;
        match &query.output {
            Output::Ask => Rows { rows: Vec::new(), count: 1, exact: true },
            Output::Plan(plan) => self.tabulate(node, plan, most).unwrap_or_default(),
            Output::Select | Output::Focus => {
                let (members, exact) = match node.listed {
                    true => (node.members.clone(), true),
                    false => match self.sample(node, most.max(COUNTED_ANSWERS), 8 * COUNTED_ANSWERS as u64) {
                        (members, false) if members.len() < most => self.uncounted(|| self.first(node, most)),
                        counted => counted,
                    },
                };
                let mut shown: Vec<_> = members.iter().copied().take(most.max(COUNTED_ANSWERS)).collect();
                self.uncounted(|| self.order(node, &mut shown));
                shown.truncate(most);
                let spare = most - shown.len();
                let each: Vec<_> = self.uncounted(|| {
                    shown.iter().map(|&member| self.rows_of(node, member, spare + 1)).collect()
                });
                let firsts = each.iter().filter_map(|rows| rows.first());
                let rows = firsts
                    .chain(each.iter().flat_map(|rows| rows.iter().skip(1)))
                    .take(most)
                    .cloned()
                    .collect();
                Rows { rows, count: members.len(), exact }
            }
        }
    }

    /// How well a thing matches the words that a node's texts must have: the more such texts it has the better, short
    /// ones more than long ones, and its name most.
    fn relevance(&self, node: &Node, member: TermId) -> f32 {
        let of_text = |step: Step, text: TermId| {
            let weight =
                if self.summary.property(step.predicate).role == Role::Name { NAME_WEIGHT } else { 1.0 };
            weight / (self.graph.terms.size(text) as f32).sqrt()
        };
        let of_edge = |edge: &Edge| match &edge.node.constraints[..] {
            [Constraint::Text { values, .. }] => {
                let texts = |&step: &Step| {
                    common(self.graph.neighbours(member, step), values).map(move |text| of_text(step, text))
                };
                edge.path.steps.iter().flat_map(texts).sum()
            }
            _ => 0.0,
        };
        node.edges().map(of_edge).sum()
    }

    /// By the measure of a "top n", or else by how well they match a topic, and then by global authority.
    fn order(&self, node: &Node, members: &mut [TermId]) {
        let key =
            |member| (self.relevance(node, member).abs().to_bits(), self.summary.renown(self.graph, member));
        members.sort_by_cached_key(|&member| std::cmp::Reverse(key(member)));
        for constraint in &node.constraints {
            if let Constraint::Rank { figure: measure, test, n: 2.., .. } = constraint {
                let figure = |member| {
                    self.figures(&[member], measure).into_iter().map(|f| f.0).find(|&f| test.passes(f))
                };
                members.sort_by(|&a, &b| {
                    let order = figure(a).partial_cmp(&figure(b)).unwrap_or(std::cmp::Ordering::Equal);
                    if test.comparison.is_upward() { order.reverse() } else { order }
                });
            }
        }
    }

    /// Whether a node's branches multiply into far more solutions than the graph has triples. Its members are
    /// quick to find here, but a SPARQL engine would list them all.
    pub fn explodes(&self, node: &Node) -> bool {
        self.fan(node, &node.members) * node.size as f64 > (self.graph.len() as f64).max(MOST_SOLUTIONS)
    }

    /// About how many solutions each of some members has.
    fn fan(&self, node: &Node, members: &[TermId]) -> f64 {
        let sample: Vec<_> = members.iter().copied().step_by(members.len().div_ceil(3).max(1)).collect();
        let branch = |edge| {
            let ends: Vec<_> =
                sample.iter().flat_map(|&member| self.targets(member, edge).take(1000)).collect();
            (ends.len() as f64 / sample.len() as f64).max(1.0) * self.fan(&edge.node, &ends)
        };
        if sample.is_empty() { 1.0 } else { node.edges().map(branch).product() }
    }

    /// Up to `most` rows for one member: the member, and then the columns of each constraint.
    fn rows_of(&self, node: &Node, member: TermId, most: usize) -> Vec<Vec<Cell>> {
        let mut rows = vec![vec![Cell::Term(member)]];
        for constraint in &node.constraints {
            let parts: Vec<Vec<Cell>> = match constraint {
                Constraint::Edge(edge) if edge.node.inlined(&self.graph.terms).is_none() => self
                    .targets(member, edge)
                    .flat_map(|end| self.rows_of(&edge.node, end, most))
                    .take(most)
                    .collect(),
                Constraint::Measure { figure: measure, test }
                | Constraint::Rank { figure: measure, test, .. } => {
                    let passing =
                        self.figures(&[member], measure).into_iter().filter(|figure| test.passes(figure.0));
                    passing.map(|figure| vec![Cell::of(figure, measure.reading.figure())]).collect()
                }
                Constraint::Versus { figure, comparison, other } => {
                    let (own, others) = (self.figures(&[member], figure), self.figures(&[member], other));
                    let pairs = own.iter().flat_map(|&own| others.iter().map(move |&other| [own, other]));
                    let passing = pairs.filter(|[own, other]| comparison.holds(own.0.partial_cmp(&other.0)));
                    passing.map(|pair| pair.map(|value| Cell::of(value, None)).to_vec()).collect()
                }
                _ => continue,
            };
            rows = rows
                .iter()
                .flat_map(|row| parts.iter().map(|part| [&row[..], part].concat()))
                .take(most)
                .collect();
        }
        rows
    }
}

impl Node {
    /// The one literal that it is, which is written in place and has no column.
    pub(super) fn inlined(&self, terms: &crate::graph::Terms) -> Option<TermId> {
        self.constants()
            .filter(|constants| constants.len() == 1)
            .map(|one| one[0])
            .filter(|&term| terms.is_literal(term))
    }
}
