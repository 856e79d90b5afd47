//! Counts, sums and averages, and comparisons with the best of them.

use super::Writer;
use super::group::{Group, block, subquery};
use crate::limits::RANKED_IN_PLACE;
use crate::query::syntax::readable;
use crate::query::{Constraint, Measure, Node, Reading, Test};
use crate::summary::{Magnitude, Scale};
use std::rc::Rc;

impl Writer<'_> {
    /// Writes a [`Constraint::Measured`] of a node.
    pub(super) fn measured(
        &mut self,
        node: &Node,
        variable: &str,
        measure: &Measure,
        test: &Test,
        among: Option<&(Rc<Node>, usize)>,
        group: &mut Group,
    ) {
        let is_dear = matches!(measure.reading, Reading::Value(_))
            && among.is_some_and(|(among, _)| among.size > RANKED_IN_PLACE || among.is_ranked());
        let limit = among.map(|(among, n)| {
            let lines = if is_dear { &mut group.ranks } else { &mut group.patterns };
            self.undrawn(|writer| writer.limit(measure, test, among, *n, lines))
        });
        let (figure, scale) = match measure.reading {
            Reading::Value(scale) => (self.route(variable, &measure.route, group).1, scale),
            _ => {
                // The subquery needs the node's own patterns to know the members that count nothing.
                let optional = measure.reading == Reading::Count && test.passes(Magnitude::Number(0.0));
                let inner = self.undrawn(|writer| {
                    writer.group_without(node, variable, |other| {
                        matches!(other, Constraint::Measured { .. }) || !optional && measure.implies(other)
                    })
                });
                let (figure, projection, lines) = self.aggregate(variable, measure, inner, true, optional);
                group.patterns.extend(subquery(
                    &format!("{variable} {projection}"),
                    lines,
                    &format!(" GROUP BY {variable}"),
                ));
                (figure, Scale::COUNT)
            }
        };
        let filters = if is_dear { &mut group.ranks } else { &mut group.filters };
        filters.push(self.syntax.compared(&figure, scale, test, limit.as_deref()));
        group.columns.push(figure);
    }

    /// Writes the route of a measure, keeping only the values that can be read.
    fn values(&mut self, from: &str, measure: &Measure, group: &mut Group) -> (String, String) {
        let (holder, end) = self.route(from, &measure.route, group);
        group.filters.extend(readable(&end, measure.reading.scale()).map(|test| format!("FILTER({test})")));
        (holder, end)
    }

    /// The variable for a count, sum or average over `group`, its projection, and the lines below it.
    pub(super) fn aggregate(
        &mut self,
        from: &str,
        measure: &Measure,
        mut group: Group,
        each: bool,
        optional: bool,
    ) -> (String, String, Vec<String>) {
        let mut way = Group::default();
        let (holder, end) = self.values(from, measure, if optional { &mut way } else { &mut group });
        if optional {
            group.patterns.extend(block("OPTIONAL ", way.lines(), ""));
        }
        let (word, function) = match measure.reading {
            Reading::Sum(_) => ("total", "SUM"),
            Reading::Average(_) => ("average", "AVG"),
            _ => {
                let figure = self.syntax.variable("count");
                return (figure.clone(), format!("(COUNT(DISTINCT {end}) AS {figure})"), group.lines());
            }
        };
        let figure = self.syntax.variable(word);
        let projection =
            format!("({function}({}) AS {figure})", self.syntax.value(&end, measure.reading.scale()));
        let key = if each && holder != from { format!("{from} ") } else { String::new() };
        (figure, projection, subquery(&format!("DISTINCT {key}{holder} {end}"), group.lines(), ""))
    }

    /// Writes the subquery for the n-th best measure among a node's members, and returns its variable.
    fn limit(
        &mut self,
        measure: &Measure,
        test: &Test,
        among: &Rc<Node>,
        n: usize,
        outer: &mut Vec<String>,
    ) -> String {
        let up = test.comparison.is_upward();
        let (best, worst, order) = if up { ("MAX", "MIN", "DESC") } else { ("MIN", "MAX", "ASC") };
        let member = self.variable(among, None);
        let optional = measure.reading == Reading::Count
            && (!up || test.passes(Magnitude::Number(0.0)) || test.comparison.is_strict());
        let mut group = self.group_without(among, &member, |other| !optional && measure.implies(other));
        let limit = self.syntax.variable(if n > 1 { "limit" } else { best });
        let (figure, projection, lines) = match measure.reading {
            Reading::Value(scale) => {
                let end = self.values(&member, measure, &mut group).1;
                let figure = if n > 1 { self.syntax.variable(best) } else { limit.clone() };
                let projection = format!("({best}({}) AS {figure})", self.syntax.value(&end, scale));
                if n == 1 {
                    // No `LIMIT 1`: Virtuoso would apply it to the values, and not to their best.
                    outer.extend(subquery(&projection, group.lines(), ""));
                    return limit;
                }
                (figure, projection, group.lines())
            }
            _ => self.aggregate(&member, measure, group, true, optional),
        };
        let cut = if n > 1 { format!(" ORDER BY {order}({figure}) LIMIT {n}") } else { String::new() };
        let each = subquery(&format!("{member} {projection}"), lines, &format!(" GROUP BY {member}{cut}"));
        outer.extend(subquery(
            &format!("({}({figure}) AS {limit})", if n > 1 { worst } else { best }),
            each,
            "",
        ));
        limit
    }
}
