//! Runs a [`Plan`], stage by stage.

use super::joins::Joins;
use super::plan::scale_at;
use super::rows::{Cell, Declined, Rows};
use super::solutions::Groups;
use super::values::{Cells, Table, Value, ordered};
use super::{
    Aggregate, Constraint, Evaluator, Expression, Node, Order, Output, Plan, Query, Shape, Stage, hash,
    leaves,
};
use crate::graph::TermId;
use crate::language::Words;
use crate::limits::COUNTED_ANSWERS;
use crate::summary::{Magnitude, Summary};
use itertools::Itertools;
use rustc_hash::FxHashSet;

impl<'a> Evaluator<'a> {
    /// Up to `most` rows or, for a table, as many as it had to work out.
    pub fn tabulate(&self, node: &Node, plan: &Plan, most: usize) -> Result<Rows, Declined> {
        if plan.shape() == Shape::Count {
            let count = Magnitude::Number((self.list(node).len() - self.repeats(node).0) as f64);
            let rows = vec![vec![Cell::of((count, None), None)]];
            return Ok(Rows { rows, count: 1, exact: true });
        }
        if let Some((_, rows)) = self.last_slice.take().filter(|last| last.0 == hash((node, plan))) {
            return rows;
        }
        let is_plain = plan.stages.len() == 1 && plan.columns().iter().all(|own| own.figure().is_none());
        let (members, exact) =
            if is_plain { self.first(node, most.max(COUNTED_ANSWERS)) } else { (self.list(node), true) };
        let first = self.first_stage(node, &members, plan)?;
        let table = plan.stages[1..].iter().try_fold(first, |table, stage| self.stage(table, stage))?;
        Ok(Rows { exact, ..rows(self.summary, &table, plan, most)? })
    }

    /// A query whose slices are widened to take in the rows that tie with their ends, which engines would choose among at
    /// will, and the number of rows that this adds.
    pub fn untied(&self, mut query: Query) -> (Query, u32) {
        let (node, mut added) = (&query.node, 0);
        if let Output::Plan(plan) = &mut query.output
            && plan.stages.iter().any(|stage| matches!(stage, Stage::Slice { .. }))
        {
            let (first, mut keys) = (self.first_stage(node, &self.list(node), plan), Vec::new());
            let table = plan.stages[1..].iter_mut().fold(first, |table, stage| {
                let table = table?;
                match stage {
                    Stage::Columns(_) => keys.clear(),
                    Stage::Sort(own) => keys.clone_from(own),
                    Stage::Slice { offset, limit } => added += widen(&table, &keys, offset, limit),
                    _ => {}
                }
                self.stage(table, stage)
            });
            let kept =
                (hash((node, &*plan)), table.and_then(|table| rows(self.summary, &table, plan, usize::MAX)));
            self.last_slice.set(Some(kept).filter(|_| !self.expired()));
        }
        (query, added)
    }

    fn first_stage(&self, node: &Node, members: &[TermId], plan: &Plan) -> Result<Table<'a>, Declined> {
        let joins = Joins::new(self.graph, self.summary, node, plan);
        let solutions = self.solutions(members, &joins).ok_or(Declined::TooLarge)?;
        let (rows, scales) = (Vec::from_iter(0..solutions.iter().len()), joins.scales.clone());
        let table = Table { terms: &self.graph.terms, cells: Cells::Pattern(solutions, joins), scales, rows };
        if table.rows.is_empty() && !plan.apart {
            return Err(Declined::Nothing);
        }
        let mut wholes = vec![0.0; plan.routes.len()];
        for share in leaves(plan.columns()).filter(|leaf| leaf.figure() == Some(Aggregate::Share)) {
            wholes[share.input()] = self.whole(node, plan, share.input());
        }
        self.columns(table, plan.columns(), &wholes)
    }

    /// The count that a share is part of.
    fn whole(&self, node: &Node, plan: &Plan, route: usize) -> f64 {
        let classes = node.constraints.iter().filter(|own| matches!(own, Constraint::Class(_)));
        let members = match plan.columns().iter().any(|column| column.figure().is_none()) {
            false if node.class().is_some() => self.list(&self.node(classes.cloned().collect(), Words::NONE)),
            _ => self.list(node),
        };
        self.ends(&members, &plan.routes[route]).iter().map(|end| end.0).dedup().count() as f64
    }

    fn stage(&self, mut table: Table<'a>, stage: &Stage) -> Result<Table<'a>, Declined> {
        let mut rows = std::mem::take(&mut table.rows);
        match *stage {
            Stage::Columns(ref columns) => {
                let read = || leaves(columns).filter(|leaf| leaf.figure().is_some() && !leaf.counts());
                rows.retain(|&row| read().all(|leaf| table.magnitude(row, leaf.input()).is_some()));
                return self.columns(Table { rows, ..table }, columns, &[]);
            }
            Stage::Filter { column, ref test } => {
                rows.retain(|&row| table.magnitude(row, column).is_some_and(|value| test.passes(value)))
            }
            Stage::Against { column, comparison, figure, ref within } => {
                let is_whole = |row| within.iter().all(|&key| table.get(row, key) != Value::Blank);
                rows.retain(|&row| is_whole(row) && table.magnitude(row, column).is_some());
                let (mut groups, mut passing) = (Groups::of(&rows), FxHashSet::default());
                within.iter().for_each(|&key| groups.part(|row| table.get(row, key).key()));
                for group in groups.list(&mut Vec::new()) {
                    let limit = table.compared(table.figure(figure, column, group), column);
                    let passes =
                        |&row: &usize| comparison.holds(table.magnitude(row, column).partial_cmp(&limit));
                    passing.extend(group.iter().copied().filter(passes));
                }
                rows.retain(|row| passing.contains(row));
            }
            Stage::Sort(ref keys) => {
                for &(column, order) in keys.iter().rev() {
                    let mut keyed =
                        Vec::from_iter(rows.iter().map(|&row| (table.sort_key(row, column), row)));
                    match order {
                        Order::Ascending => keyed.sort_by(|a, b| ordered(&a.0, &b.0)),
                        Order::Descending => keyed.sort_by(|a, b| ordered(&b.0, &a.0)),
                    }
                    rows = keyed.into_iter().map(|entry| entry.1).collect();
                }
            }
            Stage::Slice { offset, limit } => {
                rows.drain(..rows.len().min(offset as usize));
                rows.truncate(limit.map_or(usize::MAX, |limit| limit as usize));
            }
        }
        Ok(Table { rows, ..table })
    }

    fn columns(
        &self,
        table: Table<'a>,
        columns: &[Expression],
        wholes: &[f64],
    ) -> Result<Table<'a>, Declined> {
        self.spend(table.rows.len() * columns.len());
        let (mut groups, mut room) = (Groups::of(&table.rows), Vec::new());
        for key in columns.iter().filter(|column| column.figure().is_none()) {
            groups.part(|row| table.value(key, &[row], wholes).key());
        }
        let mut groups = groups.list(&mut room);
        if groups.is_empty() && columns.iter().all(|column| column.figure().is_some()) {
            // A count of nothing is zero, and any other figure of it says nothing.
            let counts = leaves(columns).all(|leaf| leaf.figure() == Some(Aggregate::Count));
            groups.push(counts.then_some(&[][..]).ok_or(Declined::Nothing)?);
        }
        if !self.may_keep(groups.len() * columns.len() * size_of::<Value>()) {
            return Err(Declined::TooLarge);
        } else if repeats_a_value(&table, columns, &groups) {
            return Err(Declined::Repeats);
        }
        let values = |column| {
            let values = groups.iter().map(|group| table.value(column, group, wholes));
            self.goes_on().then(|| values.collect()).ok_or(Declined::TooLarge)
        };
        Ok(Table {
            cells: Cells::Columns(columns.iter().map(values).collect::<Result<_, _>>()?),
            scales: columns.iter().map(|column| column.scale(&table.scales)).collect(),
            rows: Vec::from_iter(0..groups.len()),
            terms: table.terms,
        })
    }
}

fn rows(summary: &Summary, table: &Table, plan: &Plan, most: usize) -> Result<Rows, Declined> {
    let values = |column| table.rows.iter().map(move |&row| table.get(row, column));
    let given = |column| values(column).filter(|&value| value != Value::Blank);
    if (0..table.scales.len()).any(|column| given(column).next().is_none()) {
        return Err(Declined::Blanks);
    }
    let figure = plan.measure().and_then(|(figure, route)| Some((figure, scale_at(route, summary)?)));
    let cell = |row, column| match table.get(row, column) {
        Value::Blank => Cell::Blank,
        Value::Term(term) => Cell::Term(term),
        Value::Made(magnitude) => Cell::of((magnitude, None), figure),
    };
    let shown = table.rows.iter().take(if plan.shape() == Shape::Table { usize::MAX } else { most });
    let rows = shown.map(|&row| (0..table.scales.len()).map(|column| cell(row, column)).collect()).collect();
    Ok(Rows { rows, count: FxHashSet::from_iter(given(0).map(Value::key)).len(), exact: true })
}

/// Widens a slice by the rows that tie with its ends, and returns their number.
fn widen(table: &Table, keys: &[(usize, Order)], offset: &mut u32, limit: &mut Option<u32>) -> u32 {
    let (rows, start) = (&table.rows, *offset as usize);
    let end = limit.map_or(rows.len(), |limit| start + limit as usize);
    if start >= end.min(rows.len()) {
        return 0;
    }
    let key = |row: usize| keys.iter().map(move |key| table.sort_key(row, key.0));
    let ties = |edge: usize, others: &mut dyn Iterator<Item = &usize>| {
        others.take_while(|&&other| key(other).eq(key(rows[edge]))).count() as u32
    };
    let (before, after) =
        (ties(start, &mut rows[..start].iter().rev()), ties(end - 1, &mut rows.iter().skip(end)));
    (*offset, *limit) = (*offset - before, limit.map(|limit| limit.saturating_add(before + after)));
    before + after
}

/// Whether the values of other figures would multiply those of a sum or an average.
fn repeats_a_value(table: &Table, columns: &[Expression], groups: &[&[usize]]) -> bool {
    let Cells::Pattern(solutions, joins @ Joins { is_sparse: true, .. }) = &table.cells else { return false };
    let distinct = |group: &[usize], variables: &[usize]| {
        let terms = |&row: &usize| Vec::from_iter(variables.iter().map(|&place| solutions.get(row)[place]));
        FxHashSet::from_iter(group.iter().map(terms)).len()
    };
    let all = joins.telling(columns);
    joins
        .added(columns)
        .iter()
        .any(|own| groups.iter().any(|group| distinct(group, own) < distinct(group, &all)))
}
