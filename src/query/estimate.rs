//! Judges the sizes of constraints without evaluating them, so that the most selective one leads.

use super::{Constraint, Edge, Evaluator, Node};
use crate::graph::{Path, Repeat, Set, Step};
use crate::language::Words;
use smallvec::SmallVec;

impl Evaluator<'_> {
    pub fn unevaluated(&self, constraints: Vec<Constraint>, mark: Words) -> Node {
        // An era is a period of time anyway.
        let class =
            |constraint: &Constraint| if let Constraint::Class(id) = constraint { Some(*id) } else { None };
        let classes = SmallVec::<[_; 2]>::from_iter(constraints.iter().filter_map(class));
        let is_implied = |wide| {
            classes.iter().any(|&own| self.summary.is_below(own, wide) && !self.summary.is_below(wide, own))
        };
        let mut ranked: Vec<_> = constraints
            .into_iter()
            .filter(|c| classes.len() < 2 || !class(c).is_some_and(is_implied))
            .map(|c| ((self.estimate(&c), c.shape()), c))
            .collect();
        ranked.sort_by_key(|entry| entry.0);
        ranked.dedup_by_key(|entry| entry.0);
        Node {
            size: ranked.first().map_or(Node::UNBOUNDED, |entry| entry.0.0),
            shape: ranked.iter().map(|entry| entry.0.1).fold(0, u64::wrapping_add),
            constraints: ranked.into_iter().map(|entry| entry.1).collect(),
            mark,
            members: Set::of([]),
            listed: false,
            read: Default::default(),
            fingerprint: Default::default(),
            membership: Default::default(),
            verdicts: Default::default(),
        }
    }

    /// About how many terms a constraint lets through, if it can list them.
    pub(super) fn estimate(&self, constraint: &Constraint) -> usize {
        match constraint {
            Constraint::Class(class) => self.summary.extent(*class).len(),
            Constraint::OneOf(terms) | Constraint::Text { values: terms, .. } => terms.len(),
            Constraint::Either { left: a, right: b } => a.size.saturating_add(b.size),
            Constraint::Edge(Edge { path, node }) => self.edges_to(node, path),
            _ => Node::UNBOUNDED,
        }
    }

    /// About how many edges lead over a path to a node.
    pub(super) fn edges_to(&self, node: &Node, path: &Path) -> usize {
        let sample = node.members.sample(16);
        let by_step = |&step: &Step| match node.size {
            Node::UNBOUNDED => self.graph.sources(step).len(),
            size => {
                self.graph.read_ahead(sample.clone(), !step.inverse);
                let edges: usize = sample.clone().map(|end| self.graph.count(end, step.reversed())).sum();
                let (edges, sampled) = (edges + usize::from(size > 16), sample.clone().count().max(1));
                (edges * size / sampled).min(self.graph.size(step.predicate))
            }
        };
        path.steps.iter().map(by_step).sum::<usize>() * if path.repeat == Repeat::Once { 1 } else { 4 }
    }
}
