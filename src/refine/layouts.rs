//! The edits that make or change a table: its columns, groups, order and slice.

use super::Change;
use super::edit::Proposal;
use crate::query::{
    Aggregate, Column, ColumnNames, DatePart, Form, Hop, Layout, LayoutNames, Namer, Order, QueryGraph,
};
use crate::rebuild::Builder;
use crate::summary::Unit;

fn proposal(group: &'static str, label: impl Into<String>, layout: LayoutNames) -> Proposal {
    (group, label.into(), Change::Output { output: Form::Layout(layout) })
}

/// For the columns that a table has.
pub(super) fn changes(
    builder: &Builder,
    namer: Namer,
    graph: &QueryGraph,
    layout: &LayoutNames,
) -> Vec<Proposal> {
    let Ok(query) = builder.query(graph) else { return Vec::new() };
    let headings = query.output.plan().map_or(Vec::new(), |plan| namer.headings(&query.node, plan));
    let mut found = Vec::new();
    if layout.limit.is_some() || layout.offset > 0 {
        found.push(proposal("count", "Show all rows", Layout { offset: 0, limit: None, ..layout.clone() }));
    }
    for (place, (column, heading)) in layout.columns.iter().zip(headings).enumerate() {
        let say = |phrase| namer.phrases.say(phrase, &[&heading]);
        for (order, way) in
            [(Order::Ascending, "Sort by {0}, ascending"), (Order::Descending, "Sort by {0}, descending")]
        {
            let mut sorted = layout.clone();
            sorted.columns.iter_mut().for_each(|other| other.order = None);
            sorted.columns[place].order = Some(order);
            let is_new = column.order != Some(order) && !(column.route.is_empty() && column.figure.is_none());
            found.extend(is_new.then(|| proposal("sort", say(way), sorted)));
        }
        let mut changed = layout.clone();
        changed.columns[place].tests.clear();
        found.extend(
            (!column.tests.is_empty())
                .then(|| proposal("remove", say("the test of the {0}"), changed.clone())),
        );
        changed.columns.remove(place);
        found.push(proposal("column", say("Drop the column {0}"), changed));
    }
    found
}

/// For one property of the focus.
pub(super) fn additions(output: &Form, hop: &Hop, unit: Option<Unit>) -> Vec<Proposal> {
    let column = |figure| ColumnNames::new(vec![hop.clone()], figure);
    let with = |more: Vec<ColumnNames>| match output {
        Form::Layout(layout) => Layout { columns: [layout.columns.clone(), more].concat(), ..layout.clone() },
        _ => Layout { columns: more, offset: 0, limit: None },
    };
    let counted = |group| {
        let count =
            Column { order: Some(Order::Descending), ..Column::new(Vec::new(), Some(Aggregate::Count)) };
        Layout { columns: vec![group, count], offset: 0, limit: None }
    };
    let mut found = vec![proposal("count", "Count by its values", counted(column(None)))];
    let is_date = unit == Some(Unit::Date);
    found.extend(is_date.then(|| {
        proposal("count", "Count by year", counted(Column { part: Some(DatePart::Year), ..column(None) }))
    }));
    let extremes = [Aggregate::Minimum, Aggregate::Maximum].map(|figure| column(Some(figure)));
    found.extend(unit.map(|_| proposal("count", "Minimum and maximum", with(extremes.into()))));
    found.extend(
        matches!(output, Form::Layout(_))
            .then(|| proposal("column", "Add as a column", with(vec![column(None)]))),
    );
    found
}
