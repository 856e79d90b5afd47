//! Writes a [`Layout`] around the pattern of its rows.

use super::Writer;
use super::group::Group;
use super::syntax::readable;
use super::tree::{Element, Select, Term};
use crate::query::joins::{Joins, Source};
use crate::query::{Aggregate, Arithmetic, Column, Constraint, Layout, Node, Order};
use crate::summary::{Scale, Unit};
use oxrdf::vocab::xsd;
use std::collections::BTreeSet;

impl Writer<'_> {
    pub(super) fn table(&mut self, node: &Node, root: &Term, layout: &Layout, mut group: Group) -> Select {
        let joins = Joins::new(self.namer.graph, self.namer.summary, node, layout);
        // These follow the required patterns: optional ones, and values that are worked out.
        let mut extras = Vec::new();
        let variables = self.joined(root, &joins, &mut group, &mut extras);
        let (mut select, mut tests, mut totals) = (Select::default(), Vec::new(), Vec::new());
        for (column, sources) in layout.columns.iter().zip(&joins.sources) {
            let mut expression = self.expression(sources, &variables, joins.is_sparse, &mut extras);
            if column.figure == Some(Aggregate::Share) {
                let all = self.undrawn(|writer| writer.total(node, layout, column));
                expression = expression.map(|count| format!("100.0 * {count} / MAX({})", all.columns[0].0));
                totals.push(Element::Select(all));
            }
            let (mut variable, is_stored) = (variables[sources[0].end].clone(), expression.is_none());
            if !is_stored || select.columns.iter().any(|known| known.0 == variable) {
                expression.get_or_insert_with(|| variable.to_string());
                variable = self.syntax.variable(&self.namer.heading(node, column));
            }
            extras.extend(
                expression
                    .take_if(|_| column.figure.is_none())
                    .map(|value| Element::Bind(value, variable.clone())),
            );
            if let Some(order) = column.order {
                let scale = column.scale(self.namer.summary).filter(|_| is_stored);
                let key =
                    scale.map_or_else(|| variable.to_string(), |scale| self.syntax.guarded(&variable, scale));
                select
                    .order
                    .push(format!("{}({key})", if order == Order::Ascending { "ASC" } else { "DESC" }));
            }
            tests.extend(
                column.tests.iter().map(|test| self.syntax.compared(&variable, Scale::COUNT, test, None)),
            );
            select.columns.push((variable, expression));
        }
        select.body = group.body().into_iter().chain(extras).collect();
        if joins.measured().next().is_some() {
            select.group = select
                .columns
                .iter()
                .filter(|column| column.1.is_none())
                .map(|column| column.0.clone())
                .collect();
            if joins.measured().any(Source::is_added) {
                let days = select
                    .body
                    .iter()
                    .filter_map(|element| if let Element::Bind(_, day) = element { Some(day) } else { None });
                let telling = joins.measured().flat_map(Source::telling).map(|place| &variables[place]);
                let kept = BTreeSet::from_iter(
                    telling.chain(&select.group).chain(days).map(|variable| variable.name().to_owned()),
                );
                select.body = vec![Element::Select(Select::distinct(
                    kept.into_iter().map(Term::Variable),
                    select.body,
                ))];
            }
            select.body.extend(totals);
            // A limit stands outside the figures, or Virtuoso would apply it to what goes into them.
            let shown = Vec::from_iter(select.columns.iter().map(|column| column.0.clone()));
            let order = std::mem::take(&mut select.order);
            select = Select {
                order,
                ..Select::distinct(shown, [Element::Select(select)].into_iter().chain(tests).collect())
            };
        }
        Select {
            distinct: true,
            limit: layout.limit.map(|limit| limit as usize),
            offset: layout.offset as usize,
            ..select
        }
    }

    /// Writes the joins that the pattern lacks, and returns the variables of all.
    fn joined(
        &mut self,
        root: &Term,
        joins: &Joins,
        group: &mut Group,
        extras: &mut Vec<Element>,
    ) -> Vec<Term> {
        let mut variables = vec![root.clone()];
        for join in &joins.all {
            let (from, mut own) = (&variables[join.from], Group { bound: true, ..Group::default() });
            let stated = group
                .ends
                .iter()
                .find(|(start, path, _)| join.is_stated && start == from && *path == join.edge.path);
            let end = stated
                .map(|known| known.2.clone())
                .unwrap_or_else(|| self.edge(from, &join.edge, &mut own, false));
            own.filters.extend(join.scale.and_then(|scale| readable(&end, scale)).map(Element::Filter));
            if join.is_optional {
                self.drawing.edges.last_mut().into_iter().for_each(|edge| edge.optional = true);
                extras.push(Element::Optional(own.body()));
            } else {
                group.append(&mut own);
            }
            variables.push(end);
        }
        variables
    }

    /// What a column shows, unless that is a variable as it stands.
    fn expression(
        &mut self,
        sources: &[Source],
        variables: &[Term],
        is_sparse: bool,
        extras: &mut Vec<Element>,
    ) -> Option<String> {
        let column = &sources[0].column;
        let sides = sources.iter().map(|Source { column: side, end, .. }| {
            let (end, summary) = (&variables[*end], self.namer.summary);
            let value = match side.scale(summary) {
                Some(scale) if column.with.is_some() && side.unit(summary) == Some(Unit::Date) => {
                    let date = self.syntax.value(end, scale);
                    self.day(&date, extras).to_string()
                }
                Some(scale) if column.with.is_some() && side.figure.is_none() => {
                    self.syntax.guarded(end, scale)
                }
                Some(scale)
                    if side.part.is_some()
                        || side.figure.is_some_and(|figure| figure != Aggregate::Count) =>
                {
                    self.syntax.value(end, scale)
                }
                _ => String::new(),
            };
            figure(side.figure, end, &value, is_sparse)
        });
        match (&Vec::from_iter(sides)[..], column.with.as_ref().map(|with| with.operation), column.part) {
            ([left, right], Some(Arithmetic::Difference), _) => Some(format!("{left} - ({right})")),
            // A division by zero would fail the whole query on Virtuoso.
            ([left, right], ..) => {
                let nothing = figure(
                    column.figure.map(|_| Aggregate::Minimum),
                    &variables[0],
                    &self.syntax.variable("unbound").to_string(),
                    false,
                );
                Some(format!("1.0 * {left} / IF({right} = 0, {nothing}, {right})"))
            }
            ([date], _, Some(part)) => Some(format!("SUBSTR({date}, 1, {})", [4, 7][part as usize])),
            (sides, ..) => column.figure.and(sides.first().cloned()),
        }
    }

    /// The number of a date's day. SPARQL 1.1 cannot subtract dates, so days are counted in years that begin in March.
    fn day(&mut self, date: &str, extras: &mut Vec<Element>) -> Term {
        let [months, year, day] = ["months", "year", "day"].map(|name| self.syntax.variable(name));
        let (integer, unbound) = (self.syntax.iri(xsd::INTEGER.as_str()), self.syntax.variable("unbound"));
        let field = |from: u8, length: u8| format!("{integer}(SUBSTR({date}, {from}, {length}))");
        let whole =
            |value| format!("IF(REGEX({date}, \"^[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}\"), {value}, {unbound})");
        let years =
            format!("365 * {year} + FLOOR({year} / 4.0) - FLOOR({year} / 100.0) + FLOOR({year} / 400.0)");
        extras.extend([
            Element::Bind(whole(format!("12 * {} + {} - 3", field(1, 4), field(6, 2))), months.clone()),
            Element::Bind(format!("FLOOR({months} / 12.0)"), year.clone()),
            Element::Bind(
                format!(
                    "{years} + FLOOR((153 * ({months} - 12 * {year}) + 2) / 5.0) + {}",
                    whole(field(9, 2))
                ),
                day.clone(),
            ),
        ]);
        day
    }

    /// The query for the count that a share is part of.
    fn total(&mut self, node: &Node, layout: &Layout, column: &Column) -> Select {
        let is_grouped = layout.columns.iter().any(|column| column.figure.is_none());
        let is_filter =
            |constraint: &_| node.class().is_some() && !matches!(constraint, &Constraint::Class(_));
        let member = self.variable(node, None);
        let mut group = self.group_without(node, &member, |constraint| !is_grouped && is_filter(constraint));
        let counted = self.route(&member, &column.route, &mut group).1;
        let columns = vec![(self.syntax.variable("all"), Some(format!("COUNT(DISTINCT {counted})")))];
        Select { columns, body: group.body(), ..Select::default() }
    }
}

/// With `is_sparse`, some solutions may lack the value, which would make a sum an error.
fn figure(figure: Option<Aggregate>, end: &Term, value: &str, is_sparse: bool) -> String {
    match figure {
        None => value.to_owned(),
        Some(Aggregate::Count | Aggregate::Share) => format!("COUNT(DISTINCT {end})"),
        Some(Aggregate::Sum) if is_sparse => format!("SUM(COALESCE({value}, 0))"),
        Some(Aggregate::Average) if is_sparse => format!("1.0 * SUM(COALESCE({value}, 0)) / COUNT({end})"),
        Some(Aggregate::Sum) => format!("SUM({value})"),
        Some(Aggregate::Average) => format!("AVG({value})"),
        Some(Aggregate::Minimum) => format!("MIN({value})"),
        Some(Aggregate::Maximum) => format!("MAX({value})"),
    }
}
