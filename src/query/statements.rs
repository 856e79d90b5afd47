//! Sentences about statements: the nodes that let a graph say more about one of its facts.

use super::sentence::Number;
use super::{Constraint, Edge, Namer, Node};
use crate::graph::Step;
use crate::language::Grammar;
use crate::summary::Purpose;

/// What a query says of a statement.
pub(super) struct Statement<'a> {
    owner: Option<&'a Edge>,
    pub value: Option<&'a Edge>,
    qualifiers: Vec<&'a Constraint>,
}

impl Namer<'_> {
    /// Whether a step leads from a thing to a statement, or from a statement to its value.
    pub(super) fn is_half(&self, step: Step, purpose: Purpose) -> bool {
        !step.inverse && self.summary.property(step.predicate).purpose == purpose
    }

    pub(super) fn statement<'n>(&self, node: &'n Node) -> Statement<'n> {
        let owner = node.edges().find(|edge| self.is_half(edge.path.steps[0].reversed(), Purpose::Claim));
        let value = node.edges().find(|edge| self.is_half(edge.path.steps[0], Purpose::Value));
        let is_qualifier = |constraint: &&Constraint| match constraint {
            Constraint::Edge(edge) => {
                ![owner, value].into_iter().flatten().any(|half| std::ptr::eq(half, edge))
            }
            other => !matches!(other, Constraint::Class(_)) && self.is_spoken(other),
        };
        Statement { owner, value, qualifiers: node.constraints.iter().filter(is_qualifier).collect() }
    }

    /// The qualifiers, in brackets after a space.
    pub(super) fn qualified(&self, statement: &Statement) -> String {
        let clauses: Vec<_> = statement.qualifiers.iter().map(|qualifier| self.describe(qualifier)).collect();
        if clauses.is_empty() {
            String::new()
        } else {
            format!(" ({})", clauses.join(" and ").replace("whose ", "where the "))
        }
    }

    /// Some observations of a cube, by what picks them out: "where the year is 2020".
    pub(super) fn observed(&self, node: &Node) -> Option<String> {
        self.summary.bit(*node.members.first()?).meets(self.summary.schema.observations).then_some(())?;
        let (columns, mut picking): (Vec<_>, Vec<_>) = node
            .constraints
            .iter()
            .filter(|c| !matches!(c, Constraint::Class(_)))
            .partition(|c| self.column(c).is_some());
        picking.sort_by_key(|constraint| !matches!(constraint, Constraint::Edge(_)));
        let condition = |constraint| {
            let clause = self.describe(constraint);
            let (opening, rest) = clause.split_once(' ')?;
            Some(match (opening, rest.split_once(' ')?) {
                ("whose", _) => format!("the {rest}"),
                ("with", ("a" | "an", thing)) => format!("the {}", thing.replacen(" whose ", "'s ", 1)),
                ("with", ("the", best)) => {
                    best.split_once(' ').map(|(best, what)| format!("the {what} is {best}"))?
                }
                ("among", _) => format!("it is {clause}"),
                _ => return None,
            })
        };
        let conditions: Vec<_> = picking.into_iter().map(condition).collect::<Option<_>>()?;
        let by: String =
            columns.into_iter().filter_map(|c| self.column(c)).map(|noun| format!(", by {noun}")).collect();
        (!conditions.is_empty()).then(|| format!("where {}{by}", conditions.join(" and ")))
    }

    /// A noun phrase for a node that is a statement, or the value of one.
    pub(super) fn about_statement(&self, node: &Node, number: Number) -> Option<String> {
        let end = |edge: Option<&Edge>| {
            let edge = edge.filter(|edge| !edge.node.constraints.is_empty());
            edge.map(|edge| self.phrase(&edge.node, None, Number::One))
        };
        if let [Constraint::Edge(edge)] = &node.constraints[..]
            && self.is_half(edge.path.steps[0].reversed(), Purpose::Value)
        {
            let statement = self.statement(&edge.node);
            let owner = end(statement.owner).unwrap_or_else(|| "something".into());
            let fact = match self.property(edge.path.steps[0]) {
                Grammar::Noun(noun) => format!("the {noun} of {owner}"),
                Grammar::Verb(words) => format!("what {owner} {words}"),
                Grammar::Complement(words) => format!("what {owner} is {words}"),
            };
            return Some(fact + &self.qualified(&statement));
        }
        let statement = self.statement(node);
        let grammar = self.property(statement.owner.or(statement.value)?.path.steps[0]);
        let owner = end(statement.owner).unwrap_or_else(|| "something".into());
        let is_named = statement.owner.is_some_and(|edge| self.name(&edge.node).is_some());
        let facts = if node.size == 1 || number == Number::One { "the fact" } else { "the facts" };
        let fact = match (grammar, end(statement.value)) {
            (Grammar::Noun(noun), Some(value)) if is_named => format!("{owner}'s {noun} ({value})"),
            (Grammar::Noun(noun), Some(value)) => format!("{facts} that the {noun} of {owner} is {value}"),
            (Grammar::Noun(noun), None) => format!("{facts} about the {noun} of {owner}"),
            (Grammar::Verb(words), value) => {
                format!("{facts} that {owner} {words} {}", value.as_deref().unwrap_or("something"))
            }
            (Grammar::Complement(words), value) => {
                format!("{facts} that {owner} is {words} {}", value.as_deref().unwrap_or("something"))
            }
        };
        Some(fact + &self.qualified(&statement))
    }
}
