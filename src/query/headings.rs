//! A [`Layout`] in words: the heading of each column, and the sentence for the whole.

use super::sentence::{Number, comparison};
use super::{Aggregate, Arithmetic, Column, DatePart, Edge, Layout, Namer, Node};
use crate::language::plural;
use crate::summary::Unit;

impl Namer<'_> {
    /// "age", "department name", "number of students".
    pub fn heading(&self, node: &Node, column: &Column) -> String {
        let nouns = Vec::from_iter(column.route.iter().map(|edge| self.noun(&edge.node, Some(&edge.path))));
        let is_value = |edge: &Edge| {
            let ends = self.graph.sources(edge.path.steps[0].reversed());
            ends.first().is_some_and(|&end| self.graph.terms.is_literal(end))
        };
        let noun = match &nouns[..] {
            [] => self.noun(node, None),
            [.., owner, own] if column.route.last().is_some_and(is_value) && !own.contains(owner) => {
                format!("{owner} {own}")
            }
            [.., own] => own.clone(),
        };
        let own = match (column.figure, column.part) {
            (Some(Aggregate::Count), _) => format!("number of {}", plural(&noun)),
            (Some(Aggregate::Share), _) => format!("percentage of {}", plural(&noun)),
            (Some(Aggregate::Sum), _) if !noun.starts_with("total") => format!("total {noun}"),
            (Some(Aggregate::Sum), _) => format!("sum of the {noun}"),
            (Some(Aggregate::Average), _) => format!("average {noun}"),
            (Some(Aggregate::Minimum), _) => format!("minimum {noun}"),
            (Some(Aggregate::Maximum), _) => format!("maximum {noun}"),
            (_, Some(DatePart::Year)) => format!("year of the {noun}"),
            (_, Some(DatePart::Month)) => format!("month of the {noun}"),
            (None, None) => noun,
        };
        match column.operand().map(|(operation, other)| (operation, self.heading(node, &other))) {
            Some((_, other)) if column.unit(self.summary) == Some(Unit::Date) => {
                format!("days from the {other} to the {own}")
            }
            Some((Arithmetic::Difference, other)) => format!("{own} minus {other}"),
            Some((Arithmetic::Ratio, other)) => format!("{own} divided by {other}"),
            None => own,
        }
    }

    pub(super) fn table(&self, node: &Node, layout: &Layout) -> String {
        let headings = |keep: &dyn Fn(&Column) -> bool| {
            let kept = layout.columns.iter().filter(|column| keep(column));
            let mut all = Vec::from_iter(kept.map(|column| self.heading(node, column)));
            let last = all.pop()?;
            Some(if all.is_empty() { last } else { format!("{} and {last}", all.join(", ")) })
        };
        let things = self.phrase(node, None, Number::Many);
        let is_plain = |column: &Column| column.figure.is_none();
        let mut sentence = match (headings(&|column| !is_plain(column)), headings(&is_plain)) {
            (Some(_), None)
                if layout.columns[0].figure == Some(Aggregate::Share) && layout.columns.len() == 1 =>
            {
                format!("{things}, as a percentage of all {}", plural(&self.noun(node, None)))
            }
            (Some(figures), None) => format!("the {figures} of {things}"),
            (Some(figures), Some(groups))
                if figures.contains(&things)
                    || groups == self.noun(node, None) && node.constraints.len() == 1 =>
            {
                format!("the {figures} for each {groups}")
            }
            (Some(figures), Some(groups)) => format!("the {figures} for each {groups}, among {things}"),
            _ => match headings(&|column| !column.aside && !column.route.is_empty()) {
                Some(values) if layout.columns[0].route.is_empty() => {
                    format!("{things}, with their {values}")
                }
                Some(values) => format!("the {values} of {things}"),
                None => things,
            },
        };
        for column in &layout.columns {
            let heading = self.heading(node, column);
            let tested = |test| format!(", where the {heading} is {}", comparison(test, Unit::Number));
            sentence.extend(column.tests.iter().map(tested));
            let ways = match column.with.as_ref().map_or(column.unit(self.summary), |_| Some(Unit::Number)) {
                Some(Unit::Number) => ["lowest first", "highest first"],
                Some(_) => ["earliest first", "latest first"],
                None => ["A to Z", "Z to A"],
            };
            sentence.extend(column.order.map(|order| format!(", by {heading}, {}", ways[order as usize])));
        }
        match (u64::from(layout.offset), layout.limit.map(u64::from)) {
            (0, None) => sentence,
            (0, Some(1)) => format!("{sentence}: the first"),
            (0, Some(limit)) => format!("{sentence}: the first {limit}"),
            (offset, Some(1)) => format!("{sentence}: number {}", offset + 1),
            (offset, Some(limit)) => format!("{sentence}: numbers {} to {}", offset + 1, offset + limit),
            (offset, None) => format!("{sentence}: from number {}", offset + 1),
        }
    }
}
