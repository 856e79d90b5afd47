//! Counts, sums and averages, and comparisons with the best of them.

use super::Writer;
use super::aggregates::plain;
use super::group::Group;
use super::syntax::readable;
use super::tree::{Element, Expr, Select, Term, call};
use crate::limits::RANKED_IN_PLACE;
use crate::query::{Aggregate, Comparison, Constraint, Measure, Node, Order, Reading, Test};
use crate::summary::{Magnitude, Scale};

impl Writer<'_> {
    /// Writes a [`Constraint::Measure`] or [`Constraint::Rank`] of a node.
    pub(super) fn measured(
        &mut self,
        node: &Node,
        variable: &Term,
        measure: &Measure,
        test: &Test,
        among: Option<(&Node, usize)>,
        group: &mut Group,
    ) {
        let is_dear = measure.reading.aggregate().is_none()
            && among.is_some_and(|(among, _)| among.size > RANKED_IN_PLACE || among.is_ranked());
        // The column is named first, so that it gets the plain name.
        let mut own = Group::default();
        let value =
            measure.reading.aggregate().is_none().then(|| self.each_value(variable, measure, &mut own).1);
        let limit = among.map(|(among, n)| {
            let lines = if is_dear { &mut group.ranks } else { &mut group.patterns };
            self.undrawn(|writer| writer.limit(measure, test, among, n, lines))
        });
        group.append(&mut own);
        let (figure, scale) = match value {
            Some(value) => (value, measure.reading.scale()),
            None => {
                // The subquery needs the node's own patterns to know the members that count nothing.
                let optional = measure.reading == Reading::Count && test.passes(Magnitude::Number(0.0));
                let inner = self.undrawn(|writer| {
                    writer.group_without(node, variable, |other| {
                        matches!(other, Constraint::Measure { .. } | Constraint::Rank { .. })
                            || !optional && measure.implies(other)
                    })
                });
                let (figure, select) = self.aggregate(variable, measure, inner, true, optional);
                group.patterns.push(Element::Select(select));
                (figure, Scale::COUNT)
            }
        };
        let filters = if is_dear { &mut group.ranks } else { &mut group.filters };
        filters.push(self.syntax.compared(&figure, scale, test, limit.as_ref()));
        group.columns.push(figure);
    }

    /// Writes a [`Constraint::Versus`].
    pub(super) fn versus(
        &mut self,
        from: &Term,
        sides: [&Measure; 2],
        comparison: Comparison,
        group: &mut Group,
    ) {
        let [own, other] = sides.map(|side| {
            let end = self.route(from, &side.route, group).1;
            group.columns.push(end.clone());
            let (scale, are_instants) =
                (side.reading.scale(), sides.iter().all(|side| side.reading.scale().is_instant()));
            if are_instants { self.syntax.guarded(&end, scale) } else { self.syntax.date(&end, scale) }
        });
        group.filters.push(Element::Filter(own.is(comparison.sign(), other)));
    }

    /// Writes the route of a measure, keeping only the values that can be read.
    fn values(&mut self, from: &Term, measure: &Measure, group: &mut Group) -> (Term, Term) {
        let (holder, end) = self.each_value(from, measure, group);
        let is_given = measure.reading.gauge().map(|_| call!("BOUND", &end));
        group.filters.extend(is_given.or(readable(&end, measure.reading.scale())).map(Element::Filter));
        (holder, end)
    }

    /// Writes the route of a measure, and returns the variables for each value's holder and for the value.
    fn each_value(&mut self, from: &Term, measure: &Measure, group: &mut Group) -> (Term, Term) {
        let (holder, end) = self.route(from, &measure.route, group);
        let Some((gauge, heading)) = measure.reading.gauge().zip(self.namer.gauge_title(measure)) else {
            return (holder, end);
        };
        let value =
            self.syntax.gauged(measure.reading, gauge, [&holder, &end], &heading, &mut group.patterns);
        (holder, value)
    }

    /// The variable for a count, sum or average over `group`, and the query that gives it: with `each`, for each `from`.
    fn aggregate(
        &mut self,
        from: &Term,
        measure: &Measure,
        mut group: Group,
        each: bool,
        optional: bool,
    ) -> (Term, Select) {
        let mut way = Group::default();
        let (holder, end) = self.values(from, measure, if optional { &mut way } else { &mut group });
        if optional {
            group.patterns.push(Element::Optional(way.body()));
        }
        let (key, own) = (each.then_some(from), measure.reading.aggregate().unwrap_or(Aggregate::Count));
        let (value, mut body) = (self.syntax.value(&end, measure.reading.scale()), group.body());
        if !own.counts() {
            let variables =
                key.filter(|&key| *key != holder).cloned().into_iter().chain([holder.clone(), end.clone()]);
            body = vec![Element::Select(Select::distinct(variables, body))];
        }
        grouped(self.syntax.variable(own.words().0), plain(own, &end, value, false), key, body)
    }

    /// Writes the subquery for the n-th best measure among a node's members, and returns its variable.
    fn limit(
        &mut self,
        measure: &Measure,
        test: &Test,
        among: &Node,
        n: usize,
        outer: &mut Vec<Element>,
    ) -> Term {
        let up = test.comparison.is_upward();
        let (best, worst, order) =
            if up { ("MAX", "MIN", Order::Descending) } else { ("MIN", "MAX", Order::Ascending) };
        let member = self.variable(among, None);
        let optional = measure.reading == Reading::Count
            && (!up || test.passes(Magnitude::Number(0.0)) || test.comparison.is_strict());
        let mut group = self.group_without(among, &member, |other| !optional && measure.implies(other));
        if n == 0 {
            let average = Measure::new(measure.route.clone(), Reading::Average(measure.reading.scale()));
            let (limit, select) = self.aggregate(&member, &average, group, false, false);
            outer.push(Element::Select(select));
            return limit;
        }
        let limit = self.syntax.variable(if n > 1 { "limit" } else { best });
        let (figure, mut each) = match measure.reading.aggregate() {
            None => {
                let end = self.values(&member, measure, &mut group).1;
                let expression = call!(best, self.syntax.value(&end, measure.reading.scale()));
                if n == 1 {
                    // No `LIMIT 1`: Virtuoso would apply it to the values, and not to their best.
                    outer.push(Element::Select(grouped(limit.clone(), expression, None, group.body()).1));
                    return limit;
                }
                grouped(self.syntax.variable(best), expression, Some(&member), group.body())
            }
            _ => self.aggregate(&member, measure, group, true, optional),
        };
        if n > 1 {
            (each.order, each.limit) = (vec![(Expr::from(&figure), order)], Some(n));
        }
        let expression = call!(if n > 1 { worst } else { best }, &figure);
        outer.push(Element::Select(grouped(limit.clone(), expression, None, vec![Element::Select(each)]).1));
        limit
    }
}

/// A query for one aggregate, or for one beside each value of a key.
fn grouped(figure: Term, expression: Expr, key: Option<&Term>, body: Vec<Element>) -> (Term, Select) {
    (figure.clone(), Select::grouped(key.cloned().as_slice(), [(figure, expression)], body))
}
