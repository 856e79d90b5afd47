//! A query that names things by IRI, so that it can leave the server and come back.

use super::tree::Translate;
use super::{
    Constraint, Edge, LayoutNames, Located, Measure, Namer, Node, Order, Origin, Plan, Reading, Shape,
};
use crate::graph::{Graph, Path, Repeat, Set, Step};
use crate::summary::{ClassId, Scale};
use serde::{Deserialize, Serialize};
use std::convert::Infallible;
use std::rc::Rc;
use utoipa::ToSchema;

pub(crate) type Condition = Constraint<Pattern, PathNames, ClassName, TermNames>;
pub(crate) type Hop = Edge<Pattern, PathNames>;
pub(crate) type Figure = Measure<Pattern, PathNames>;
pub(crate) type LocatedNames = Located<Pattern, PathNames>;
pub(crate) type OriginNames = Origin<Pattern, PathNames>;
pub(crate) type PlanNames = Plan<Pattern, PathNames>;

/// What a query returns. A plan is given in the shortest form that says it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Form {
    /// A column for each node that is not hidden.
    #[default]
    Select,
    /// The focus alone.
    Focus,
    /// Whether it has members.
    Ask,
    /// One figure for all members of the focus.
    Total(Figure),
    /// A figure for each of them.
    Table(Figure),
    /// Columns, groups, figures, an order and a slice.
    Layout(LayoutNames),
    /// Any stages, one after another.
    Plan(PlanNames),
}

impl From<PlanNames> for Form {
    fn from(plan: PlanNames) -> Self {
        let readings = [Reading::Count, Reading::Sum(Scale::default()), Reading::Average(Scale::default())];
        let figure = plan.measure().and_then(|(figure, route)| {
            let reading = readings.into_iter().find(|reading| reading.aggregate() == Some(figure))?;
            Some(Figure::new(route.to_vec(), reading))
        });
        match figure {
            Some(figure) if plan.shape() == Shape::PerThing => Self::Table(figure),
            Some(figure) => Self::Total(figure),
            None => plan.layout().map_or(Self::Plan(plan), Self::Layout),
        }
    }
}

impl Form {
    /// The plan that it stands for, if any.
    pub fn plan(&self) -> Option<PlanNames> {
        match self {
            Self::Select | Self::Focus | Self::Ask => None,
            Self::Total(Figure { route, reading, .. }) | Self::Table(Figure { route, reading, .. }) => {
                Some(Plan::measuring(reading.aggregate()?, route.clone(), matches!(self, Self::Table(_))))
            }
            Self::Layout(layout) => Some(layout.clone().into()),
            Self::Plan(plan) => Some(plan.clone()),
        }
    }
}

/// A variable, with all that constrains it.
#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
#[schema(no_recursion)]
pub(crate) struct Pattern {
    pub constraints: Vec<Condition>,
    /// It has no column.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub hidden: bool,
    /// The answers are sorted by it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order: Option<Order>,
}

#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ClassName {
    pub iri: String,
}

#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct TermNames {
    /// In N-Triples syntax.
    pub terms: Vec<String>,
}

/// A property path.
#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Way)]
pub(crate) struct PathNames {
    /// Alternative properties. A `^` before an IRI reverses it.
    pub steps: Vec<String>,
    /// The least number of steps, 0 or 1, if they may repeat.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub repeat: Option<u8>,
}

impl From<Vec<Condition>> for Pattern {
    fn from(constraints: Vec<Condition>) -> Self {
        Self { constraints, ..Self::default() }
    }
}

impl Pattern {
    /// The node to which the edges at these places lead.
    pub fn get(&self, at: &[usize]) -> Option<&Self> {
        at.iter().try_fold(self, |pattern, &place| match pattern.constraints.get(place)? {
            Condition::Edge(hop) => Some(&hop.node),
            _ => None,
        })
    }

    /// Whether it asks for other columns or another order than its constraints give.
    pub fn is_arranged(&self) -> bool {
        let arranges = |condition: &Condition| match condition {
            Condition::Edge(hop) => hop.node.is_arranged(),
            other => matches!(other, Condition::Column { .. }),
        };
        self.hidden || self.order.is_some() || self.constraints.iter().any(arranges)
    }
}

impl PathNames {
    pub fn of(graph: &Graph, path: &Path) -> Self {
        let steps = path.steps.iter().map(|step| (if step.inverse { "^" } else { "" }, step.predicate));
        let repeat = match path.repeat {
            Repeat::Once => None,
            Repeat::OnceOrMore => Some(1),
            Repeat::Any => Some(0),
        };
        Self { steps: steps.map(|(mark, iri)| format!("{mark}{}", graph.terms.text(iri))).collect(), repeat }
    }

    /// None unless it has a step, and the graph has all its properties.
    pub fn path(&self, graph: &Graph) -> Option<Path> {
        let step = |text: &String| {
            let iri = text.strip_prefix('^');
            Some(Step { predicate: graph.predicate(iri.unwrap_or(text))?, inverse: iri.is_some() })
        };
        let repeat = match self.repeat {
            None => Repeat::Once,
            Some(least) => *[Repeat::Any, Repeat::OnceOrMore].get(usize::from(least))?,
        };
        let mut seen = std::collections::HashSet::new();
        let path = Path {
            steps: self.steps.iter().filter(|&text| seen.insert(text)).map(step).collect::<Option<_>>()?,
            repeat,
        };
        (!path.steps.is_empty()).then_some(path)
    }

    pub fn reversed(&self) -> Self {
        let turn = |step: &String| step.strip_prefix('^').map_or_else(|| format!("^{step}"), str::to_owned);
        Self { steps: self.steps.iter().map(turn).collect(), repeat: self.repeat }
    }
}

impl Translate<Rc<Node>, Path, ClassId, Set> for Namer<'_> {
    type Node = Pattern;
    type Path = PathNames;
    type Class = ClassName;
    type Terms = TermNames;
    type Error = Infallible;

    fn node(&self, node: &Rc<Node>, _: Option<&PathNames>) -> Result<Pattern, Infallible> {
        node.constraints
            .iter()
            .map(|constraint| self.constraint(constraint))
            .collect::<Result<Vec<_>, _>>()
            .map(Into::into)
    }

    fn path(&self, path: &Path) -> Result<PathNames, Infallible> {
        Ok(PathNames::of(self.graph, path))
    }

    fn class(&self, class: &ClassId) -> Result<ClassName, Infallible> {
        Ok(ClassName {
            iri: self.summary.class(*class).term.map_or("", |term| self.graph.terms.text(term)).into(),
        })
    }

    fn terms(&self, terms: &Set) -> Result<TermNames, Infallible> {
        Ok(TermNames { terms: terms.iter().map(|&term| self.graph.terms.term(term).to_string()).collect() })
    }
}
