//! What shapes a table once its rows are picked: columns, groups, figures, order and a slice.

use super::{Edge, Node, Order, Test};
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Function)]
pub(crate) enum Aggregate {
    /// Of distinct things or values.
    Count,
    Sum,
    Average,
    Minimum,
    Maximum,
    /// The count, as a percentage of that for all groups or, with no groups, for the focus's whole class.
    Share,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum DatePart {
    Year,
    /// With its year: `2020-03`.
    Month,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Arithmetic {
    /// Between dates, in days.
    Difference,
    Ratio,
}

impl<N, P> Column<N, P> {
    pub fn new(route: Vec<Edge<N, P>>, figure: Option<Aggregate>) -> Self {
        Self { route, figure, part: None, with: None, tests: Vec::new(), order: None, aside: false }
    }
}

impl Column {
    /// The right-hand side of its calculation, as a column of its own.
    pub fn operand(&self) -> Option<(Arithmetic, Self)> {
        self.with.as_ref().map(|with| (with.operation, Self::new(with.route.clone(), with.figure)))
    }

    /// That of the values at the end of its route.
    pub fn scale(&self, summary: &Summary) -> Option<Scale> {
        let step = self.route.last()?.path.steps[0];
        summary.property(step.predicate).scale.filter(|_| !step.inverse)
    }

    /// That of its value or figure, before any calculation.
    pub fn unit(&self, summary: &Summary) -> Option<Unit> {
        match self.figure {
            Some(Aggregate::Count | Aggregate::Share) => Some(Unit::Number),
            _ => self.scale(summary).map(|scale| scale.unit),
        }
    }

    /// Whether its figure, part and calculation can be made of its values, and its tests put to the result.
    pub fn is_sound(&self, summary: &Summary) -> bool {
        let unit = self.unit(summary);
        let is_date = unit == Some(Unit::Date);
        let has_figure = match self.figure {
            Some(Aggregate::Sum | Aggregate::Average) => unit.is_some() && !is_date,
            figure => figure.is_none() || unit.is_some(),
        };
        let calculates = |(operation, other): (Arithmetic, Self)| {
            let units = unit.zip(other.unit(summary));
            other.is_sound(summary)
                && other.figure.is_some() == self.figure.is_some()
                && units.is_some_and(|units| (units.1 == Unit::Date) == is_date)
                && (!is_date || operation == Arithmetic::Difference)
        };
        let is_tested = self.figure.is_some() && (!is_date || self.with.is_some());
        has_figure
            && self.operand().is_none_or(calculates)
            && (self.part.is_none() || is_date && self.figure.is_none() && self.with.is_none())
            && self.tests.iter().all(|test| is_tested && matches!(test.limit, Amount::Number(_)))
    }
}
