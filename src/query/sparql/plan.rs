//! Writes a [`Plan`] around the pattern of its rows. A stage adds to the query before it, or else makes that a subquery.

use super::Writer;
use super::aggregates::{Rows, Source, plain};
use super::group::{APART, Group};
use super::syntax::readable;
use super::tree::{Element, Expr, Select, Term, call};
use crate::language::Phrasebook;
use crate::query::joins::Joins;
use crate::query::{Aggregate, Arithmetic, Constraint, Expression, Namer, Node, Plan, Shape, Stage, leaves};
use crate::summary::{Scale, Unit};
use itertools::Itertools;

/// The query so far.
#[derive(Clone)]
struct Table {
    select: Select,
    sources: Vec<Source>,
}

impl Table {
    fn is_sliced(&self) -> bool {
        self.select.limit.is_some() || self.select.offset > 0
    }

    /// Makes it a subquery, if a filter or a limit would not apply to its rows as they are. A limit stands outside
    /// figures, or Virtuoso would apply it to what goes into them.
    fn enclose(&mut self) {
        if self.is_sliced() || self.select.columns.iter().any(|column| column.1.is_some()) {
            let (order, body) = (self.select.order.clone(), self.subquery());
            self.select = Select { order, ..Select::distinct(self.variables(), body) };
        }
    }

    fn subquery(&mut self) -> Vec<Element> {
        if !self.is_sliced() {
            self.select.order.clear();
            self.select.limit = self.select.distinct.then_some(APART);
        }
        vec![Element::Select(std::mem::take(&mut self.select))]
    }

    fn variables(&self) -> Vec<Term> {
        self.sources.iter().map(|source| source.variable.clone()).collect()
    }
}

/// A filter for the rows that have a value, or one that can be read, unless all do.
fn given(source: &Source, is_read: bool) -> Option<Element> {
    let test = source.scale.filter(|_| is_read).and_then(|scale| readable(&source.variable, scale));
    test.or(source.may_lack.then(|| call!("BOUND", &source.variable))).map(Element::Filter)
}

impl Writer<'_> {
    pub(super) fn plan(&mut self, node: &Node, root: &Term, plan: &Plan, group: Group) -> Select {
        let headed = Namer { phrases: Phrasebook::default(), ..self.namer }.headed(node, plan);
        let mut table = self.first_stage(node, root, plan, group, &headed[0].0);
        if plan.shape() == Shape::Table && !matches!(plan.stages.get(1), Some(Stage::Columns(_))) {
            table.enclose();
        }
        for (stage, (names, _)) in plan.stages.iter().zip(&headed).skip(1) {
            self.stage(&mut table, stage, names);
        }
        if self.drawing.only_asked {
            if !table.is_sliced() {
                table.enclose();
            }
            let mut places = 0..;
            table.select.columns.retain(|_| places.next().is_some_and(|place| !plan.aside.contains(&place)));
        }
        table.select
    }

    fn first_stage(
        &mut self,
        node: &Node,
        root: &Term,
        plan: &Plan,
        mut group: Group,
        names: &[String],
    ) -> Table {
        if plan.shape() == Shape::Count {
            self.count_once(node, root, &mut group);
        }
        let (joins, mut optional) =
            (Joins::new(self.namer.graph, self.namer.summary, node, plan), Vec::new());
        let variables = self.joined(root, &joins, &mut group, &mut optional);
        let source = |(&[holder, end], scale): (&[usize; 2], &Option<Scale>)| {
            let join = end.checked_sub(1).map(|place| &joins.all[place]);
            // Dates take no cast, so a filter is guard enough.
            let is_safe = join.and_then(|join| join.scale).is_some_and(|scale| scale.unit == Unit::Date);
            Source {
                variable: variables[end].clone(),
                holders: vec![variables[holder].clone()],
                may_lack: join.is_some_and(|join| join.is_optional),
                scale: scale.map(|scale| Scale { clean: scale.clean || is_safe, ..scale }),
            }
        };
        let (columns, mut body) = (plan.columns(), group.body());
        body.append(&mut optional);
        let mut rows = Rows::new(body, joins.ends.iter().zip(&joins.scales).map(source).collect());
        (rows.is_sparse, rows.may_repeat) = (joins.is_sparse, !joins.added(columns).is_empty());
        for share in leaves(columns).filter(|leaf| leaf.figure() == Some(Aggregate::Share)) {
            rows.wholes.push(self.undrawn(|writer| writer.whole(node, plan, share.input())));
        }
        let word = plan.measure().map(|(figure, _)| [figure.words().0.to_owned(), String::new()]);
        self.columns(rows, columns, word.as_ref().map_or(names, |word| word))
    }

    /// Writes the joins that the pattern lacks, and returns the variables of all.
    fn joined(
        &mut self,
        root: &Term,
        joins: &Joins,
        group: &mut Group,
        optional: &mut Vec<Element>,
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
                optional.push(Element::Optional(own.body()));
            } else {
                group.append(&mut own);
            }
            variables.push(end);
        }
        variables
    }

    /// The query for the count that a share is part of.
    fn whole(&mut self, node: &Node, plan: &Plan, route: usize) -> Select {
        let is_grouped = plan.columns().iter().any(|column| column.figure().is_none());
        let is_filter =
            |constraint: &_| node.class().is_some() && !matches!(constraint, &Constraint::Class(_));
        let member = self.variable(node, None);
        let mut group = self.group_without(node, &member, |constraint| !is_grouped && is_filter(constraint));
        let counted = self.route(&member, &plan.routes[route], &mut group).1;
        Select::grouped(&[], [(self.syntax.variable("all"), Expr::CountDistinct(counted))], group.body())
    }

    fn stage(&mut self, table: &mut Table, stage: &Stage, names: &[String]) {
        if !matches!(stage, Stage::Columns(_)) && (table.is_sliced() || !matches!(stage, Stage::Sort(_))) {
            table.enclose();
        }
        match *stage {
            Stage::Columns(ref columns) => *table = self.over(table, columns, names),
            Stage::Filter { column, ref test } => {
                let Source { variable, scale, .. } = &table.sources[column];
                table
                    .select
                    .body
                    .extend(scale.map(|scale| self.syntax.compared(variable, scale, test, None)));
            }
            Stage::Against { column, comparison, figure, ref within } => {
                let keys = Vec::from_iter(within.iter().copied().unique());
                // A blank would join with any group.
                table.select.body.extend(keys.iter().filter_map(|&key| given(&table.sources[key], false)));
                keys.iter().for_each(|&key| table.sources[key].may_lack = false);
                let columns =
                    keys.into_iter().map(Expression::Value).chain([Expression::Figure(figure, column)]);
                let (columns, word) = (Vec::from_iter(columns), figure.words().0.to_owned());
                let limits = self.over(&mut table.clone(), &columns, &vec![word; columns.len()]);
                let Source { variable, scale, .. } = table.sources[column].clone();
                let limit = &limits.sources[columns.len() - 1].variable;
                let test =
                    self.syntax.guarded(&variable, scale.unwrap_or_default()).is(comparison.sign(), limit);
                let (order, mut body) = (table.select.order.clone(), table.subquery());
                body.extend([Element::Select(limits.select), Element::Filter(test)]);
                table.select = Select { order, ..Select::distinct(table.variables(), body) };
            }
            Stage::Sort(ref keys) => {
                let key = |&(column, order): &(usize, _)| match &table.sources[column] {
                    Source { variable, scale: Some(scale), .. } => {
                        (self.syntax.guarded(variable, *scale), order)
                    }
                    Source { variable, .. } => (variable.into(), order),
                };
                table.select.order = keys.iter().map(key).collect();
            }
            Stage::Slice { offset, limit } => {
                (table.select.offset, table.select.limit) =
                    (offset as usize, limit.map(|limit| limit as usize))
            }
        }
    }

    /// New columns over the rows of a table, less those that lack a value for a figure.
    fn over(&mut self, table: &mut Table, columns: &[Expression], names: &[String]) -> Table {
        let (mut body, holders) = (table.subquery(), table.variables());
        let read = leaves(columns).filter(|leaf| leaf.figure().is_some() && !leaf.counts());
        body.extend(
            read.map(Expression::input).unique().filter_map(|input| given(&table.sources[input], true)),
        );
        let sources =
            table.sources.iter().map(|source| Source { holders: holders.clone(), ..source.clone() });
        self.columns(Rows::new(body, sources.collect()), columns, names)
    }

    fn columns(&mut self, mut rows: Rows, columns: &[Expression], names: &[String]) -> Table {
        let scales = Vec::from_iter(rows.sources.iter().map(|source| source.scale));
        let (patterns, mut made) = (rows.body.len(), Vec::new());
        // A figure's subquery may need the keys.
        for (place, column) in columns.iter().enumerate().sorted_by_key(|(_, own)| own.figure().is_some()) {
            let (input, value) = (rows.sources[column.input()].clone(), self.expression(column, &mut rows));
            let is_stored = matches!(column, Expression::Value(_));
            let is_plain = is_stored && rows.keys.iter().all(|key| key.variable != input.variable);
            let may_lack = match column {
                Expression::Value(_) => input.may_lack,
                Expression::Figure(figure, _) => rows.is_sparse || *figure == Aggregate::Share,
                _ => true,
            };
            let variable = if is_plain { input.variable } else { self.syntax.variable(&names[place]) };
            let source = Source { variable, scale: column.scale(&scales), may_lack, holders: Vec::new() };
            if column.figure().is_none() {
                rows.body.extend((!is_plain).then(|| Element::Bind(value.clone(), source.variable.clone())));
                rows.keys.push(source.clone());
            }
            made.push((place, (source.variable.clone(), column.figure().map(|_| value)), source));
        }
        made.sort_by_key(|column| column.0);
        let distinct = rows.keys.len() == columns.len();
        let group = rows.keys.iter().filter(|_| !distinct).map(|key| key.variable.clone()).collect();
        let (columns, sources) = made.into_iter().map(|(_, column, source)| (column, source)).unzip();
        let select = Select { distinct, columns, group, body: rows.finished(patterns), ..Select::default() };
        Table { select, sources }
    }

    fn expression(&mut self, column: &Expression, rows: &mut Rows) -> Expr {
        let Source { variable, scale, .. } = rows.sources[column.input()].clone();
        match (column, scale) {
            (Expression::Figure(own, input), _) => self.syntax.figure(*own, *input, rows),
            (Expression::Part(part, _), Some(scale)) => self.syntax.part(*part, &variable, scale),
            (Expression::Calculation(Arithmetic::Years, _, right), Some(scale)) => {
                let other = &rows.sources[right.input()];
                let dates = [(&variable, scale), (&other.variable, other.scale.unwrap_or(scale))];
                let [later, earlier] = dates.map(|(variable, scale)| self.syntax.date(variable, scale));
                self.syntax.years(later, earlier)
            }
            (Expression::Calculation(operation, left, right), _) => {
                let (left, right) = (self.side(left, rows), self.side(right, rows));
                if *operation == Arithmetic::Difference {
                    return left - right;
                }
                // A division by zero would fail the whole query on Virtuoso.
                let unbound = Expr::from(&self.syntax.variable("unbound"));
                let nothing = if column.figure().is_some() { call!("MIN", unbound) } else { unbound };
                Expr::decimal(1) * left / call!("IF", right.clone().is("=", 0), nothing, right)
            }
            _ => Expr::from(&variable),
        }
    }

    /// One side of a calculation, as a number.
    fn side(&mut self, side: &Expression, rows: &mut Rows) -> Expr {
        let Source { variable, scale, .. } = rows.sources[side.input()].clone();
        match (scale.filter(|_| !side.counts()), side.figure()) {
            (Some(scale), own) if scale.unit == Unit::Date => {
                let date = if scale.is_instant() {
                    call!("STR", &variable)
                } else {
                    self.syntax.value(&variable, scale)
                };
                let day = self.syntax.day(date, &mut rows.body);
                own.map_or(Expr::from(&day), |own| plain(own, &day, Expr::from(&day), false))
            }
            (Some(scale), None) => self.syntax.guarded(&variable, scale),
            _ => self.expression(side, rows),
        }
    }
}
