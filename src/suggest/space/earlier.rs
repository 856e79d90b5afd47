//! A query in the terms in which a follow-up speaks of it: some things, and what it shows of them.

use crate::graph::TermId;
use crate::language::Words;
use crate::query::{
    Aggregate, Column, Constraint, Edge, Evaluator, Layout, Node, Output, Plan, Query, Shape,
};
use crate::summary::literals;
use std::rc::Rc;

pub struct Outline {
    /// For "the names of painters", the painters.
    pub things: Rc<Node>,
    pub layout: Layout,
    pub shape: Shape,
}

impl Outline {
    pub fn of(evaluator: &Evaluator, Query { node, output }: &Query) -> Self {
        let (things, route) = owners(evaluator, node).unwrap_or((node.clone(), Vec::new()));
        let plain = |columns| Layout { columns, offset: 0, limit: None };
        let layout = match (output.shape(), output.plan().and_then(Plan::measure)) {
            (Shape::Count, _) => plain(vec![Column::new(route, Some(Aggregate::Count))]),
            (shape, Some((figure, route))) => {
                let each = (shape == Shape::PerThing).then(|| Column::new(Vec::new(), None));
                plain(each.into_iter().chain([Column::new(route.to_vec(), Some(figure))]).collect())
            }
            _ => table(output).unwrap_or_else(|| {
                // A list also shows the values that its things need only have.
                let is_free = |edge: &&Edge| {
                    edge.node.constraints.is_empty()
                        && route.first().is_none_or(|first| first.path != edge.path)
                };
                let free = things.edges().filter(is_free).filter(|edge| leads_to_values(evaluator, edge));
                let columns = Vec::from_iter(free.map(|edge| Column::new(vec![edge.clone()], None)));
                plain([vec![Column::new(route, None)], columns].concat())
            }),
        };
        Self { things, layout, shape: output.shape() }
    }

    /// Whether it only lists its things.
    pub fn is_list(&self) -> bool {
        matches!(&self.layout.columns[..], [only] if only.route.is_empty() && only.figure.is_none())
    }
}

pub fn leads_to_values(evaluator: &Evaluator, edge: &Edge) -> bool {
    !edge.path.steps[0].inverse && !literals(evaluator.graph, edge.path.steps[0].predicate).is_empty()
}

/// The things whose values a node's members are, and the way from them to those.
fn owners(evaluator: &Evaluator, values: &Rc<Node>) -> Option<(Rc<Node>, Vec<Edge>)> {
    let is_literal = |&&member: &&TermId| evaluator.graph.terms.is_literal(member);
    let edge = values.members.first().filter(is_literal).and(values.edges().next())?;
    let along = |path| vec![Edge { path, node: evaluator.any(Words::NONE) }];
    let owners = match values.constraints.len() == 1 && edge.node.size != Node::UNBOUNDED {
        true => edge.node.clone(),
        false => evaluator.refocused(values, &along(edge.path.clone())),
    };
    // Things that are known only by having the value are all of their class.
    let class = evaluator.summary.common_class(&owners.members).filter(|_| edge.node.constraints.is_empty());
    let owners = class.map_or(owners.clone(), |class| evaluator.narrow(&owners, Constraint::Class(class)));
    Some((owners, along(edge.path.reversed())))
}

/// The first level of a table, without the column that only tells its rows apart.
fn table(output: &Output) -> Option<Layout> {
    let plan = output.plan()?;
    let mut layout =
        plan.layout().or_else(|| Plan { stages: plan.stages[..1].to_vec(), ..plan.clone() }.layout())?;
    if layout.columns.iter().all(|column| column.figure.is_none()) {
        layout.columns.retain(|column| !column.aside || !column.route.is_empty());
    }
    Some(layout).filter(|layout| !layout.columns.is_empty())
}
