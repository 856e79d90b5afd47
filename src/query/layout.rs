//! The SPARQL for what a [`Pattern`](super::Pattern) says about the table: columns and order.

use super::syntax::Syntax;
use super::{Condition, Form, Namer, Order, Pattern, QueryGraph, Way};
use crate::summary::Unit;

/// Changes the columns and lines of a `SELECT` as its drawing asks, and returns the `ORDER BY` clause.
pub(super) fn arrange(
    namer: Namer,
    syntax: &mut Syntax,
    drawing: &mut QueryGraph,
    columns: &mut Vec<String>,
    lines: &mut Vec<String>,
) -> String {
    let (root, mut keys) = (drawing.pattern.clone(), Vec::new());
    for node in drawing.nodes.clone() {
        let variable = format!("?{}", node.id);
        let Some(pattern) = root.get(&node.at).filter(|_| columns.contains(&variable)) else { continue };
        if let Some(order) = pattern.order {
            keys.push(key(namer, syntax, &variable, way_in(&root, &node.at).as_ref(), order));
        }
        for (place, condition) in pattern.constraints.iter().enumerate() {
            let Condition::Column { path: way, order } = condition else { continue };
            let Some(path) = way.path(namer.graph) else { continue };
            let noun = namer.reached_noun(&path);
            let end = syntax.variable(&noun);
            lines
                .push(format!("OPTIONAL {{ {} }}", syntax.patterns(&variable, &path, &end, false).join(" ")));
            drawing.add_column(namer, &node, place, &path, &end[1..], noun);
            if let Some(order) = order {
                keys.extend([format!("DESC(BOUND({end}))"), key(namer, syntax, &end, Some(way), *order)]);
            }
            columns.push(end);
        }
        if pattern.hidden && !node.at.is_empty() {
            columns.retain(|column| *column != variable);
        }
    }
    if drawing.output == Form::Focus {
        columns.truncate(1);
    }
    if keys.is_empty() { String::new() } else { format!("\nORDER BY {}", keys.join(" ")) }
}

/// A path that leads to the node at some places.
fn way_in(root: &Pattern, at: &[usize]) -> Option<Way> {
    let hop = |condition: &Condition| {
        if let Condition::Edge(hop) = condition { Some(hop.path.clone()) } else { None }
    };
    match at.split_last() {
        Some((&place, above)) => hop(&root.get(above)?.constraints[place]),
        None => root.constraints.iter().find_map(hop).map(|way| way.reversed()),
    }
}

/// Numbers that are stored as text are sorted as numbers.
fn key(namer: Namer, syntax: &mut Syntax, variable: &str, way: Option<&Way>, order: Order) -> String {
    let step =
        way.and_then(|way| way.path(namer.graph)).map(|path| path.steps[0]).filter(|step| !step.inverse);
    let value = match step.and_then(|step| namer.summary.property(step.predicate).scale) {
        Some(scale) if scale.unit == Unit::Date || !scale.typed => syntax.value(variable, scale),
        _ => variable.to_owned(),
    };
    format!("{}({value})", if order == Order::Ascending { "ASC" } else { "DESC" })
}
