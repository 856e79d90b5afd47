//! What a [`Pattern`] says about the table: its columns and order.

use super::Writer;
use super::tree::{Element, Expr, Select, Term, call};
use crate::query::{Condition, Form, Order, PathNames, Pattern};
use crate::summary::Unit;

impl Writer<'_> {
    /// Changes a `SELECT` as its drawing asks.
    pub(super) fn arrange(&mut self, select: &mut Select) {
        let root = self.drawing.pattern.clone();
        for node in self.drawing.nodes.clone() {
            let variable = Term::Variable(node.id.clone());
            let is_shown = select.columns.iter().any(|column| column.0 == variable);
            let Some(pattern) = root.get(&node.at).filter(|_| is_shown) else { continue };
            select.order.extend(
                pattern.order.map(|order| self.key(&variable, way_in(&root, &node.at).as_ref(), order)),
            );
            for (place, condition) in pattern.constraints.iter().enumerate() {
                let Condition::Column { path: names, order } = condition else { continue };
                let Some(path) = names.path(self.namer.graph) else { continue };
                let noun = self.namer.reached_noun(&path);
                let end = self.syntax.variable(&noun);
                select.body.push(Element::Optional(self.syntax.patterns(&variable, &path, &end, false)));
                self.drawing.add_column(self.namer, &node, place, &path, end.name(), noun);
                if let Some(order) = order {
                    select.order.extend([
                        (call!("BOUND", &end), Order::Descending),
                        self.key(&end, Some(names), *order),
                    ]);
                }
                select.columns.push((end, None));
            }
            select.columns.retain(|column| column.0 != variable || !pattern.hidden || node.at.is_empty());
        }
        if self.drawing.output == Form::Focus {
            select.columns.truncate(1);
        }
    }

    /// Numbers that are stored as text are sorted as numbers.
    fn key(&mut self, variable: &Term, names: Option<&PathNames>, order: Order) -> (Expr, Order) {
        let step = names
            .and_then(|names| names.path(self.namer.graph))
            .map(|path| path.steps[0])
            .filter(|step| !step.inverse);
        let value = match step.and_then(|step| self.namer.summary.property(step.predicate).scale) {
            Some(scale) if scale.unit == Unit::Date || !scale.typed => self.syntax.value(variable, scale),
            _ => variable.into(),
        };
        (value, order)
    }
}

/// A path that leads to the node at some places.
fn way_in(root: &Pattern, at: &[usize]) -> Option<PathNames> {
    let hop = |condition: &Condition| {
        if let Condition::Edge(hop) = condition { Some(hop.path.clone()) } else { None }
    };
    match at.split_last() {
        Some((&place, above)) => hop(&root.get(above)?.constraints[place]),
        None => root.constraints.iter().find_map(hop).map(|names| names.reversed()),
    }
}
