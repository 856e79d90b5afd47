//! What a query returns: its pattern's members, or a table that a plan makes of them.
//!
//! A plan starts from the pattern's solutions, with a column for the end of each of its routes. Each stage makes a new
//! table of the one before, and refers to its columns by place. So stages nest in any order, and figures with them.
//!
//! | Question | Routes | Stages |
//! |---|---|---|
//! | Largest city of each country | focus, country, population | Columns `[0, 1, 2]`; against: 2 at least its maximum within `[1]` |
//! | Average density | focus, population, area | Columns `[0, 1 / 2]`; columns `[average of 1]` |
//! | How many countries have over 3 cities | country, focus | Columns `[0, count of 1]`; filter: 1 above 3; columns `[count of 0]` |

use super::{Aggregate, Comparison, Edge, Node, Order, Test};
use crate::graph::Path;
use crate::language::Amount;
use crate::summary::{Scale, Summary, Unit};
use serde::{Deserialize, Serialize};
use std::rc::Rc;
use utoipa::ToSchema;

#[derive(Clone, Hash)]
pub(crate) enum Output {
    /// A column for each node that is not hidden.
    Select,
    /// The focus alone.
    Focus,
    /// Whether it has members.
    Ask,
    Plan(Plan),
}

/// What an output looks like to a reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    List,
    Verdict,
    /// The number of the focus's members.
    Count,
    /// One figure along a route, for all members together.
    Total,
    /// The same for each of them.
    PerThing,
    /// Any other plan.
    Table,
}

#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields, bound(deserialize = "Edge<N, P>: Deserialize<'de>"))]
#[schema(as = Plan)]
pub(crate) struct Plan<N = Rc<Node>, P = Path> {
    /// From the focus. Each follows the edges of the pattern and of earlier routes as far as they go its way.
    #[schema(value_type = Vec<Vec<super::Hop>>)]
    pub routes: Vec<Vec<Edge<N, P>>>,
    /// The routes do not follow the pattern's edges, and so are free of what it asks there.
    #[serde(default)]
    pub apart: bool,
    /// The first is `columns`.
    pub stages: Vec<Stage>,
    /// The places of the last columns that nobody asked to see: they only sort or explain.
    #[serde(default)]
    pub aside: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Stage {
    /// Computes a new table of distinct rows. If any column is a figure, the others are the groups. A column is
    /// `{"value": 0}`, `{"figure": ["sum", 0]}`, `{"part": ["year", 0]}` or `{"calculation": ["ratio", …, …]}`.
    #[schema(value_type = Vec<Object>)]
    Columns(Vec<Expression>),
    /// Keeps the rows that pass a test.
    Filter {
        column: usize,
        test: Test,
    },
    /// Keeps the rows that compare so with a figure of the same column, over the rows that agree with them in the
    /// columns `within`. At least the maximum is the best of each group. Rows with a blank in any of these go.
    Against {
        column: usize,
        comparison: Comparison,
        figure: Aggregate,
        within: Vec<usize>,
    },
    Sort(Vec<(usize, Order)>),
    Slice {
        offset: u32,
        limit: Option<u32>,
    },
}

/// What is made of columns of the table before.
#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Expression {
    Value(usize),
    /// A value of the pattern is taken once for each thing that has it, and one of a stage once for each row.
    Figure(Aggregate, usize),
    Part(DatePart, usize),
    /// Of two values, or of two figures.
    Calculation(Arithmetic, Box<Expression>, Box<Expression>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum DatePart {
    Year,
    /// With its year: `2020-03`.
    Month,
    /// Its first year, as a number. It can also be made of a year.
    Decade,
    Century,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Arithmetic {
    /// Between dates, in days.
    Difference,
    Ratio,
    /// The whole years from the right date to the left one, as an age is counted.
    Years,
}

/// How each column of a table is read, if it has numbers or dates.
pub(super) type Scales = [Option<Scale>];

/// The scale of values that were worked out, and so are compared as they are.
pub(super) fn made(unit: Unit) -> Scale {
    Scale { unit, ..Scale::COUNT }
}

/// That of the values at the end of a route.
pub(super) fn scale_at(route: &[Edge], summary: &Summary) -> Option<Scale> {
    let step = route.last()?.path.steps[0];
    summary.property(step.predicate).scale.filter(|_| !step.inverse)
}

impl Output {
    /// The number of the focus's members.
    pub fn count() -> Self {
        Self::Plan(Plan::measuring(Aggregate::Count, Vec::new(), false))
    }

    pub fn plan(&self) -> Option<&Plan> {
        if let Self::Plan(plan) = self { Some(plan) } else { None }
    }

    pub fn shape(&self) -> Shape {
        match self {
            Self::Select | Self::Focus => Shape::List,
            Self::Ask => Shape::Verdict,
            Self::Plan(plan) => plan.shape(),
        }
    }
}

impl<N, P> Plan<N, P> {
    /// A figure along a route: one in all or, highest first, one for `each` member of the focus.
    pub fn measuring(figure: Aggregate, route: Vec<Edge<N, P>>, each: bool) -> Self {
        let (mut routes, mut columns) = (vec![route], vec![Expression::Figure(figure, 0)]);
        routes.extend(each.then(Vec::new));
        columns.extend(each.then_some(Expression::Value(1)));
        let sort = each.then(|| Stage::Sort(vec![(0, Order::Descending)]));
        let stages = [Stage::Columns(columns)].into_iter().chain(sort).collect();
        Self { routes, apart: true, stages, aside: Vec::new() }
    }

    pub fn shape(&self) -> Shape {
        use Expression::{Figure, Value};
        match (self.columns(), self.stages.get(1..), &self.routes[..]) {
            _ if !self.apart || !self.aside.is_empty() => Shape::Table,
            ([Figure(Aggregate::Count, 0)], Some([]), [route]) if route.is_empty() => Shape::Count,
            ([Figure(_, 0)], Some([]), [_]) => Shape::Total,
            ([Figure(_, 0), Value(1)], Some([Stage::Sort(keys)]), [_, focus])
                if focus.is_empty() && keys[..] == [(0, Order::Descending)] =>
            {
                Shape::PerThing
            }
            _ => Shape::Table,
        }
    }

    /// The figure and its route, if that is all that it gives.
    pub fn measure(&self) -> Option<(Aggregate, &[Edge<N, P>])> {
        (self.shape() != Shape::Table).then(|| Some((self.columns()[0].figure()?, &self.routes[0][..])))?
    }

    /// Those of its first stage.
    pub fn columns(&self) -> &[Expression] {
        if let Some(Stage::Columns(columns)) = self.stages.first() { columns } else { &[] }
    }

    /// Whether a column of the first stage is sorted, tested or read by later ones.
    pub(super) fn reads(&self, place: usize) -> bool {
        let reads = |stage: &Stage| match stage {
            Stage::Columns(columns) => leaves(columns).any(|leaf| leaf.input() == place && !leaf.counts()),
            Stage::Filter { column, .. } | Stage::Against { column, .. } => *column == place,
            Stage::Sort(keys) => keys.iter().any(|key| key.0 == place),
            Stage::Slice { .. } => false,
        };
        let mut levels = self.stages[1..].split_inclusive(|stage| matches!(stage, Stage::Columns(_)));
        levels.next().is_some_and(|stages| stages.iter().any(reads))
    }
}

impl Plan {
    pub(super) fn scales(&self, summary: &Summary) -> Vec<Option<Scale>> {
        self.routes.iter().map(|route| scale_at(route, summary)).collect()
    }

    /// Whether each stage can be made of the columns before it. Only such a plan may be run or written.
    pub fn is_sound(&self, summary: &Summary) -> bool {
        let next = |scales: Vec<Option<Scale>>, (place, stage): (usize, &Stage)| {
            let unit = |column: usize| Some(scales.get(column).copied().flatten()?.unit);
            let is_sound = match stage {
                Stage::Columns(columns) => {
                    let has_share = leaves(columns).any(|leaf| leaf.figure() == Some(Aggregate::Share));
                    let is_sound = columns.iter().all(|column| column.is_sound(&scales));
                    return (is_sound && !columns.is_empty() && (place == 0 || !has_share))
                        .then(|| columns.iter().map(|column| column.scale(&scales)).collect());
                }
                Stage::Filter { column, test } => unit(*column)
                    .is_some_and(|unit| (unit == Unit::Date) == matches!(test.limit, Amount::Date(_))),
                Stage::Against { column, figure, within, .. } => {
                    Expression::Figure(*figure, *column).is_sound(&scales)
                        && !figure.counts()
                        && within.iter().all(|&key| key < scales.len())
                }
                Stage::Sort(keys) => keys.iter().all(|key| key.0 < scales.len()),
                Stage::Slice { .. } => true,
            };
            is_sound.then_some(scales)
        };
        let scales = self.scales(summary);
        !self.columns().is_empty() && self.stages.iter().enumerate().try_fold(scales, next).is_some()
    }
}

/// The values, figures and parts in some columns.
pub(crate) fn leaves(columns: &[Expression]) -> impl Iterator<Item = &Expression> + Clone {
    let sides = columns.iter().flat_map(|column| match column {
        Expression::Calculation(_, left, right) => [Some(&**left), Some(&**right)],
        leaf => [Some(leaf), None],
    });
    sides.flatten()
}

impl Expression {
    /// The column that it reads first.
    pub fn input(&self) -> usize {
        match self {
            Self::Value(input) | Self::Figure(_, input) | Self::Part(_, input) => *input,
            Self::Calculation(_, left, _) => left.input(),
        }
    }

    pub fn figure(&self) -> Option<Aggregate> {
        match self {
            Self::Figure(figure, _) => Some(*figure),
            Self::Calculation(_, left, _) => left.figure(),
            _ => None,
        }
    }

    pub(super) fn counts(&self) -> bool {
        self.figure().is_some_and(Aggregate::counts)
    }

    pub(super) fn scale(&self, inputs: &Scales) -> Option<Scale> {
        match self {
            Self::Value(input) => inputs[*input],
            Self::Part(part, _) if part.years().is_some() => Some(made(Unit::Year)),
            Self::Figure(figure, input)
                if figure.picks() && inputs[*input].is_some_and(Scale::is_instant) =>
            {
                inputs[*input].map(|scale| Scale { clean: true, ..scale })
            }
            Self::Figure(_, input) | Self::Part(_, input) if !self.counts() => {
                inputs[*input].map(|scale| made(scale.unit))
            }
            _ => Some(Scale::COUNT),
        }
    }

    pub(super) fn is_date(&self, inputs: &Scales) -> bool {
        self.scale(inputs).is_some_and(|scale| scale.unit == Unit::Date)
    }

    fn is_sound(&self, inputs: &Scales) -> bool {
        match self {
            Self::Calculation(operation, left, right) => {
                let is_side = |side: &Self| {
                    matches!(side, Self::Value(_) | Self::Figure(..))
                        && side.is_sound(inputs)
                        && side.scale(inputs).is_some()
                };
                is_side(left)
                    && is_side(right)
                    && left.figure().is_some() == right.figure().is_some()
                    && left.is_date(inputs) == right.is_date(inputs)
                    && match operation {
                        Arithmetic::Difference => true,
                        Arithmetic::Ratio => !left.is_date(inputs),
                        Arithmetic::Years => left.is_date(inputs) && left.figure().is_none(),
                    }
            }
            _ if self.input() >= inputs.len() => false,
            Self::Value(_) => true,
            Self::Figure(figure, _) => {
                self.scale(inputs).is_some() && (figure.picks() || !self.is_date(inputs))
            }
            Self::Part(part, input) => inputs[*input].is_some_and(|scale| part.takes(scale.unit)),
        }
    }
}

impl DatePart {
    pub fn takes(self, unit: Unit) -> bool {
        unit == Unit::Date || unit == Unit::Year && self.years().is_some()
    }

    /// The characters of a date that it reads.
    pub(super) fn length(self) -> u8 {
        if self == Self::Month { 7 } else { 4 }
    }

    /// How many it spans, if several.
    pub(super) fn years(self) -> Option<f64> {
        [None, None, Some(10.0), Some(100.0)][self as usize]
    }
}
