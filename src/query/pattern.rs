//! A query as plain data that names things by IRI, so that it can leave the server and come back.
//!
//! It mirrors [`Node`] and [`Constraint`], less all that can be worked out from the graph, and adds what
//! only changes the table of answers: extra columns, hidden ones, and an order.

use super::{Comparison, Constraint, Edge, Measure, Node, Output, Reading};
use crate::graph::{Graph, Path, Repeat};
use crate::summary::Summary;
use crate::text::Amount;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A variable, with all that constrains it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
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

/// One constraint on a variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(tag = "type", rename_all = "snake_case", deny_unknown_fields)]
#[schema(no_recursion)]
pub(crate) enum Condition {
    /// An instance of a class or its subclasses.
    Class { iri: String },
    /// One of some IRIs or literals, in N-Triples syntax.
    OneOf { terms: Vec<String> },
    /// A text with some words, each in any of its spellings.
    Text { words: Vec<Vec<String>>, phrase: bool },
    /// A text in one language.
    Language { tag: String },
    /// A number or date on one side of a limit.
    Compare { comparison: Comparison, limit: Limit },
    /// An IRI, and no blank node or literal.
    Iri,
    /// A path leads to a member of another node.
    Edge(Hop),
    /// Not a member of this node.
    Not { node: Pattern },
    /// A member of one of two nodes.
    Either { left: Pattern, right: Pattern },
    /// The route and the path lead to the same thing.
    Cycle { route: Vec<Hop>, path: Way },
    /// A figure is on one side of a limit.
    Measure { figure: Figure, comparison: Comparison, limit: Limit },
    /// A figure is on one side of the n-th best among another node's members.
    Rank { figure: Figure, comparison: Comparison, among: Pattern, n: usize },
    /// A column for where a path leads, which removes no answer.
    Column { path: Way, order: Option<Order> },
}

/// A path, and the node at its end.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(no_recursion)]
pub(crate) struct Hop {
    pub path: Way,
    #[serde(default)]
    pub node: Pattern,
}

/// A property path.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Way {
    /// Alternative properties. A `^` before an IRI reverses it.
    pub steps: Vec<String>,
    /// The least number of steps, 0 or 1, if they may repeat.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub repeat: Option<u8>,
}

/// What is made of the things at the end of a route.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Figure {
    pub of: Aggregate,
    #[serde(default)]
    pub route: Vec<Hop>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Aggregate {
    Value,
    Count,
    Sum,
    Average,
}

/// A number, or the beginning of an ISO date.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(untagged, expecting = "a limit must be a number, or a date as text")]
pub(crate) enum Limit {
    #[schema(value_type = f64)]
    Number(serde_json::Number),
    Date(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Order {
    Ascending,
    Descending,
}

/// What a query returns.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Form {
    /// A column for each node that is not hidden.
    #[default]
    Select,
    /// The focus alone.
    Focus,
    Ask,
    /// One figure for all members of the focus.
    Total(Figure),
    /// A figure for each of them.
    Table(Figure),
}

impl From<Vec<Condition>> for Pattern {
    fn from(constraints: Vec<Condition>) -> Self {
        Self { constraints, ..Self::default() }
    }
}

impl From<&Amount> for Limit {
    fn from(amount: &Amount) -> Self {
        match amount {
            Amount::Date(date) => Self::Date(date.clone()),
            // A browser writes 5.0 back as 5, and the two must be equal.
            Amount::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
                Self::Number((*number as i64).into())
            }
            Amount::Number(number) => Self::Number(
                serde_json::Number::from_f64(number.clamp(f64::MIN, f64::MAX)).unwrap_or(0.into()),
            ),
        }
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

impl Way {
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
            Some(crate::graph::Step {
                predicate: graph.predicate(iri.unwrap_or(text))?,
                inverse: iri.is_some(),
            })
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

/// Turns queries into plain data.
#[derive(Clone, Copy)]
pub(super) struct Encoder<'a>(pub &'a Graph, pub &'a Summary);

impl Encoder<'_> {
    pub fn form(self, output: &Output) -> Form {
        match output {
            Output::Select => Form::Select,
            Output::Ask => Form::Ask,
            Output::Total(measure) => Form::Total(self.figure(measure)),
            Output::Table(measure) => Form::Table(self.figure(measure)),
        }
    }

    pub fn node(self, node: &Node) -> Pattern {
        node.constraints.iter().map(|constraint| self.condition(constraint)).collect::<Vec<_>>().into()
    }

    fn condition(self, constraint: &Constraint) -> Condition {
        let Self(graph, summary) = self;
        match constraint {
            Constraint::Class(class) => Condition::Class {
                iri: summary.class(*class).term.map_or("", |term| graph.terms.text(term)).to_owned(),
            },
            Constraint::OneOf(terms) => Condition::OneOf {
                terms: terms.iter().map(|&term| graph.terms.term(term).to_string()).collect(),
            },
            Constraint::Text(wording, _) => {
                Condition::Text { words: wording.words.clone(), phrase: wording.phrase }
            }
            Constraint::Language(tag) => Condition::Language { tag: tag.clone() },
            Constraint::Compare(_, test) => {
                Condition::Compare { comparison: test.comparison, limit: (&test.limit).into() }
            }
            Constraint::Iri => Condition::Iri,
            Constraint::Edge(edge) => Condition::Edge(self.hop(edge)),
            Constraint::Not(node) => Condition::Not { node: self.node(node) },
            Constraint::Either(a, b) => Condition::Either { left: self.node(a), right: self.node(b) },
            Constraint::Cycle(route, path) => {
                Condition::Cycle { route: self.route(route), path: Way::of(graph, path) }
            }
            Constraint::Measured { measure, test, among } => {
                let (figure, comparison) = (self.figure(measure), test.comparison);
                match among {
                    None => Condition::Measure { figure, comparison, limit: (&test.limit).into() },
                    Some((among, n)) => {
                        Condition::Rank { figure, comparison, among: self.node(among), n: *n }
                    }
                }
            }
        }
    }

    fn hop(self, edge: &Edge) -> Hop {
        Hop { path: Way::of(self.0, &edge.path), node: self.node(&edge.node) }
    }

    fn route(self, route: &[Edge]) -> Vec<Hop> {
        route.iter().map(|edge| self.hop(edge)).collect()
    }

    fn figure(self, measure: &Measure) -> Figure {
        let of = match measure.reading {
            Reading::Value(_) => Aggregate::Value,
            Reading::Count => Aggregate::Count,
            Reading::Sum(_) => Aggregate::Sum,
            Reading::Average(_) => Aggregate::Average,
        };
        Figure { of, route: self.route(&measure.route) }
    }
}
