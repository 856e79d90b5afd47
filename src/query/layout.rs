//! A table as a flat list of columns: a short way to write the plans that have one level.

use super::plan::scale_at;
use super::{Aggregate, Arithmetic, DatePart, Edge, Expression, Node, Order, Output, Plan, Stage, Test};
use crate::graph::Path;
use crate::language::Amount;
use crate::summary::{Scale, Summary, Unit};
use serde::{Deserialize, Serialize};
use std::rc::Rc;
use utoipa::ToSchema;

/// If any column has a figure, the others are the groups.
#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields, bound(deserialize = "Edge<N, P>: Deserialize<'de>"))]
#[schema(as = Layout)]
pub(crate) struct Layout<N = Rc<Node>, P = Path> {
    #[schema(value_type = Vec<ColumnNames>)]
    pub columns: Vec<Column<N, P>>,
    /// The rows that are passed over.
    #[serde(default)]
    pub offset: u32,
    /// The most rows.
    pub limit: Option<u32>,
}

pub(crate) type ColumnNames = Column<super::Pattern, super::PathNames>;
pub(crate) type OperandNames = Operand<super::Pattern, super::PathNames>;
pub(crate) type LayoutNames = Layout<super::Pattern, super::PathNames>;

#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields, bound(deserialize = "Edge<N, P>: Deserialize<'de>"))]
#[schema(as = Column)]
pub(crate) struct Column<N = Rc<Node>, P = Path> {
    /// From the focus. It follows the edges of the pattern and of earlier columns as far as they go its way.
    #[serde(default)]
    #[schema(value_type = Vec<super::Hop>)]
    pub route: Vec<Edge<N, P>>,
    pub figure: Option<Aggregate>,
    /// Only this much of a date.
    pub part: Option<DatePart>,
    /// What it is calculated with.
    #[schema(value_type = Option<OperandNames>)]
    pub with: Option<Operand<N, P>>,
    /// What a figure must pass for its group to be shown.
    #[serde(default)]
    pub tests: Vec<Test>,
    pub order: Option<Order>,
    /// Nobody asked to see it: it only sorts or explains.
    #[serde(default)]
    pub aside: bool,
}

/// The right-hand side of a calculation.
#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields, bound(deserialize = "Edge<N, P>: Deserialize<'de>"))]
#[schema(as = Operand)]
pub(crate) struct Operand<N = Rc<Node>, P = Path> {
    pub operation: Arithmetic,
    #[schema(value_type = Vec<super::Hop>)]
    pub route: Vec<Edge<N, P>>,
    pub figure: Option<Aggregate>,
}

impl<N, P> Column<N, P> {
    pub fn new(route: Vec<Edge<N, P>>, figure: Option<Aggregate>) -> Self {
        Self { route, figure, part: None, with: None, tests: Vec::new(), order: None, aside: false }
    }

    /// Whether a part stands alone, and a test has a figure or a calculation, and a number.
    pub fn is_well_formed(&self) -> bool {
        (self.part.is_none() || self.figure.is_none() && self.with.is_none())
            && self.tests.iter().all(|test| {
                (self.figure.is_some() || self.with.is_some()) && matches!(test.limit, Amount::Number(_))
            })
    }
}

impl Column {
    /// That of the values at the end of its route.
    pub fn scale(&self, summary: &Summary) -> Option<Scale> {
        scale_at(&self.route, summary)
    }

    /// That of its value or figure, before any calculation.
    pub fn unit(&self, summary: &Summary) -> Option<Unit> {
        let counts = self.figure.is_some_and(Aggregate::counts);
        if counts { Some(Unit::Number) } else { self.scale(summary).map(|scale| scale.unit) }
    }

    /// Whether its figure, part and calculation can be made of its values, and its tests put to the result.
    pub fn is_sound(&self, summary: &Summary) -> bool {
        let alone = Layout { columns: vec![self.clone()], offset: 0, limit: None };
        self.is_well_formed() && Plan::from(alone).is_sound(summary)
    }
}

impl Output {
    pub fn table(layout: Layout) -> Self {
        Self::Plan(layout.into())
    }

    /// Its columns and slice, if it is a table that a flat list can describe.
    pub fn layout(&self) -> Option<Layout> {
        self.plan()?.layout()
    }
}

impl<N, P> From<Layout<N, P>> for Plan<N, P> {
    fn from(Layout { columns, offset, limit }: Layout<N, P>) -> Self {
        let (mut routes, mut values, mut keys) = (Vec::new(), Vec::new(), Vec::new());
        let (mut stages, mut aside) = (Vec::new(), Vec::new());
        let mut leaf = |route, figure, part| {
            routes.push(route);
            match (figure, part, routes.len() - 1) {
                (Some(figure), _, input) => Expression::Figure(figure, input),
                (_, Some(part), input) => Expression::Part(part, input),
                (.., input) => Expression::Value(input),
            }
        };
        for (place, column) in columns.into_iter().enumerate() {
            let own = leaf(column.route, column.figure, column.part);
            values.push(match column.with {
                Some(Operand { operation, route, figure }) => {
                    Expression::Calculation(operation, own.into(), leaf(route, figure, None).into())
                }
                None => own,
            });
            stages.extend(column.tests.into_iter().map(|test| Stage::Filter { column: place, test }));
            keys.extend(column.order.map(|order| (place, order)));
            aside.extend(column.aside.then_some(place));
        }
        stages.insert(0, Stage::Columns(values));
        stages.extend((!keys.is_empty()).then_some(Stage::Sort(keys)));
        stages.extend((offset > 0 || limit.is_some()).then_some(Stage::Slice { offset, limit }));
        Self { routes, apart: false, stages, aside }
    }
}

impl<N: Clone, P: Clone> Plan<N, P> {
    /// The flat list that gives this plan, if there is one.
    pub fn layout(&self) -> Option<Layout<N, P>> {
        let route = |leaf: &Expression| self.routes[leaf.input()].clone();
        let column = |(place, value): (usize, &Expression)| {
            let mut column =
                Column { aside: self.aside.contains(&place), ..Column::new(route(value), value.figure()) };
            match *value {
                Expression::Part(part, _) => column.part = Some(part),
                Expression::Calculation(operation, _, ref right) => {
                    column.with = Some(Operand { operation, route: route(right), figure: right.figure() })
                }
                _ => {}
            }
            column
        };
        let columns = self.columns().iter().enumerate().filter(|_| !self.apart).map(column).collect();
        let mut layout = Layout { columns, offset: 0, limit: None };
        for stage in &self.stages {
            match stage {
                Stage::Filter { column, test } => layout.columns.get_mut(*column)?.tests.push(test.clone()),
                Stage::Sort(keys) => {
                    for &(column, order) in keys {
                        layout.columns.get_mut(column)?.order = Some(order);
                    }
                }
                Stage::Slice { offset, limit } => (layout.offset, layout.limit) = (*offset, *limit),
                Stage::Columns(_) | Stage::Against { .. } => {}
            }
        }
        let is_whole = Self::from(layout.clone()).stages == self.stages;
        (is_whole && layout.columns.iter().all(Column::is_well_formed)).then_some(layout)
    }
}
