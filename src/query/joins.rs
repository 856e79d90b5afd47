//! The variables that a [`Layout`] needs, for the evaluator and the SPARQL writer alike.

use super::{Aggregate, Column, Edge, Layout, Node};
use crate::graph::Graph;
use crate::summary::{Scale, Summary};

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

/// A column, or one side of a calculation, with its variable.
pub(super) struct Source {
    pub column: Column,
    pub end: usize,
    /// The variable before that.
    pub holder: usize,
    pub scale: Option<Scale>,
}

pub(super) struct Joins {
    pub all: Vec<Join>,
    /// For each column, its own source and that of its operand.
    pub sources: Vec<Vec<Source>>,
    /// Several variables have figures, so a solution may lack the value for one.
    pub is_sparse: bool,
}

impl Joins {
    pub fn new(graph: &Graph, summary: &Summary, node: &Node, layout: &Layout) -> Self {
        let mut joins = Self { all: Vec::new(), sources: Vec::new(), is_sparse: false };
        for column in &layout.columns {
            let sides = [column.clone()].into_iter().chain(column.operand().map(|operand| operand.1));
            let source = |column: Column| {
                let end = joins.follow(graph, node, &column.route);
                Source {
                    holder: end.checked_sub(1).map_or(0, |place| joins.all[place].from),
                    end,
                    scale: column.scale(summary),
                    column,
                }
            };
            let sources = sides.map(source).collect();
            joins.sources.push(sources);
        }
        let first = joins.measured().next().map(|source| source.end);
        let is_sparse = joins.measured().any(|source| Some(source.end) != first);
        joins.is_sparse = is_sparse;
        for (column, sources) in layout.columns.iter().zip(&joins.sources) {
            let is_ranked = column.order.is_some() && layout.limit.is_some();
            for Source { column, end, scale, .. } in sources.iter().filter(|source| source.end > 0) {
                let (is_needed, is_read) = match column.figure {
                    None => (is_ranked, is_ranked || column.part.is_some()),
                    Some(Aggregate::Minimum | Aggregate::Maximum) => (true, true),
                    Some(figure) => (!joins.is_sparse, matches!(figure, Aggregate::Sum | Aggregate::Average)),
                };
                let join = &mut joins.all[end - 1];
                join.is_optional &= !is_needed;
                join.scale = join.scale.or(scale.filter(|_| is_read));
            }
        }
        joins
    }

    /// The variable at the end of a route, which follows the pattern's edges and earlier joins as far as it can.
    fn follow(&mut self, graph: &Graph, root: &Node, route: &[Edge]) -> usize {
        route.iter().fold(0, |from, edge| {
            if let Some(known) =
                self.all.iter().position(|join| join.from == from && join.edge.path == edge.path)
            {
                return known + 1;
            }
            let above = from.checked_sub(1).map(|place| &mut self.all[place]);
            let node = above.map_or(Some(root), |above| {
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
            self.all.len()
        })
    }

    /// The sources that have figures.
    pub fn measured(&self) -> impl Iterator<Item = &Source> {
        self.sources.iter().flatten().filter(|source| source.column.figure.is_some())
    }
}

impl Source {
    pub fn is_added(&self) -> bool {
        matches!(self.column.figure, Some(Aggregate::Sum | Aggregate::Average))
    }

    /// The variables that its figure depends on. A value is added once for each thing that has it.
    pub fn telling(&self) -> Vec<usize> {
        if self.is_added() { vec![self.holder, self.end] } else { vec![self.end] }
    }
}
