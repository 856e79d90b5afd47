//! The variables that a plan's routes need, for the evaluator and the SPARQL writer alike.

use super::{Aggregate, Edge, Expression, Node, Plan, Stage, leaves};
use crate::graph::Graph;
use crate::summary::{Scale, Summary};
use itertools::Itertools;

/// A variable, one edge away from another. The focus is variable 0, and join `n` gives variable `n + 1`.
pub(super) struct Join {
    pub from: usize,
    pub edge: Edge,
    /// The pattern has this edge already.
    pub is_stated: bool,
    /// A missing value leaves a blank, unless the table is about that value or goes on from it.
    pub is_optional: bool,
    /// Only values that can be read on this scale will do.
    pub scale: Option<Scale>,
}

#[derive(Default)]
pub(super) struct Joins {
    pub all: Vec<Join>,
    /// For each route, the variable before its last, and its last.
    pub ends: Vec<[usize; 2]>,
    pub scales: Vec<Option<Scale>>,
    /// Several variables have figures, so a solution may lack the value for one.
    pub is_sparse: bool,
}

impl Joins {
    pub fn new(graph: &Graph, summary: &Summary, node: &Node, plan: &Plan) -> Self {
        let mut joins = Self { scales: plan.scales(summary), ..Self::default() };
        for route in &plan.routes {
            let ends = joins.follow(graph, (!plan.apart).then_some(node), route);
            joins.ends.push(ends);
        }
        let measured = leaves(plan.columns()).filter(|leaf| leaf.figure().is_some());
        joins.is_sparse = !measured.map(|leaf| joins.ends[leaf.input()][1]).all_equal();
        let is_cut = plan.stages.iter().any(|stage| matches!(stage, Stage::Slice { limit: Some(_), .. }));
        for (place, column) in plan.columns().iter().enumerate() {
            let is_ranked = is_cut && plan.reads(place);
            for leaf in leaves(std::slice::from_ref(column)) {
                let (is_needed, is_read) = match leaf.figure() {
                    None => (is_ranked, is_ranked || matches!(leaf, Expression::Part(..))),
                    Some(figure) => {
                        (!joins.is_sparse || !figure.counts() && !figure.adds(), !figure.counts())
                    }
                };
                if let Some(place) = joins.ends[leaf.input()][1].checked_sub(1) {
                    let join = &mut joins.all[place];
                    join.is_optional &= !is_needed;
                    join.scale = join.scale.or(joins.scales[leaf.input()].filter(|_| is_read));
                }
            }
        }
        joins
    }

    /// The last two variables of a route, which follows the edges of `root` and earlier joins as far as it can.
    fn follow(&mut self, graph: &Graph, root: Option<&Node>, route: &[Edge]) -> [usize; 2] {
        route.iter().fold([0, 0], |[_, from], edge| {
            if let Some(known) =
                self.all.iter().position(|join| join.from == from && join.edge.path == edge.path)
            {
                return [from, known + 1];
            }
            let above = from.checked_sub(1).map(|place| &mut self.all[place]);
            let node = above.map_or(root, |above| {
                above.is_optional = false;
                above.is_stated.then_some(&*above.edge.node)
            });
            let is_same = |own: &&Edge| own.path == edge.path && own.node.inlined(&graph.terms).is_none();
            let own = node.and_then(|node| node.edges().find(is_same)).cloned();
            let is_stated = own.is_some();
            self.all.push(Join {
                from,
                edge: own.unwrap_or_else(|| edge.clone()),
                is_stated,
                is_optional: !is_stated,
                scale: None,
            });
            [from, self.all.len()]
        })
    }

    /// The variables that the figures of some columns depend on. A value is added once for each thing that has it.
    pub fn telling(&self, columns: &[Expression]) -> Vec<usize> {
        let own = |leaf: &Expression| Some(&self.ends[leaf.input()][usize::from(!leaf.figure()?.adds())..]);
        leaves(columns).filter_map(own).flatten().copied().collect()
    }

    /// For each sum or average among some columns, the variables of its holder and its value.
    pub fn added(&self, columns: &[Expression]) -> Vec<[usize; 2]> {
        let added = leaves(columns).filter(|leaf| leaf.figure().is_some_and(Aggregate::adds));
        added.map(|leaf| self.ends[leaf.input()]).collect()
    }
}
