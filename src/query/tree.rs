//! The one query type: a tree of constraints.
//!
//! It is generic in how it refers to nodes (`N`), paths (`P`), classes (`C`) and terms (`T`). By default those are
//! the ids of one graph, and each node knows its members. `pattern` fills them with IRIs, which is the JSON that
//! leaves the server and comes back. Fields that follow from the graph are not serialised.

use super::{Comparison, Node, PathNames, Pattern, Plan, Reading, Test};
use crate::graph::{Path, Set};
use crate::keywords::Wording;
use crate::language::Amount;
use crate::summary::{ClassId, Scale};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::rc::Rc;
use std::sync::Arc;
use utoipa::ToSchema;

/// One constraint on a variable.
#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(tag = "type", rename_all = "snake_case", deny_unknown_fields)]
#[serde(bound(
    deserialize = "N: Deserialize<'de> + Default, P: Deserialize<'de>, C: Deserialize<'de>, T: Deserialize<'de>"
))]
#[schema(as = Condition, no_recursion)]
pub(crate) enum Constraint<N = Rc<Node>, P = Path, C = ClassId, T = Set> {
    /// An instance of a class or its subclasses.
    Class(C),
    /// One of some IRIs or literals.
    OneOf(T),
    /// A text with some words, each in any of its spellings.
    Text {
        #[serde(flatten)]
        #[schema(value_type = Wording)]
        wording: Arc<Wording>,
        /// The texts that have them, among the values of the edge above.
        #[serde(skip)]
        values: Set,
    },
    /// A text with some letters in it, in either case.
    Letters { letters: String, place: Place },
    /// A text in one language.
    Language { tag: String },
    /// A number or date on one side of a limit.
    Compare {
        #[serde(skip)]
        scale: Scale,
        #[serde(flatten)]
        test: Test,
    },
    /// An IRI, and so no blank node such as an OWL restriction.
    Iri,
    /// A path leads to a member of another node.
    #[schema(value_type = super::Hop)]
    Edge(Edge<N, P>),
    /// Not a member of this node.
    Not {
        #[schema(value_type = Pattern)]
        node: N,
    },
    /// A member of one of two nodes.
    Either {
        #[schema(value_type = Pattern)]
        left: N,
        #[schema(value_type = Pattern)]
        right: N,
    },
    /// The route and the path lead to the same thing.
    Cycle {
        #[schema(value_type = Vec<super::Hop>)]
        route: Vec<Edge<N, P>>,
        #[schema(value_type = PathNames)]
        path: P,
    },
    /// A figure is on one side of a limit.
    Measure {
        #[schema(value_type = super::Figure)]
        figure: Measure<N, P>,
        #[serde(flatten)]
        test: Test,
    },
    /// The limit is the n-th best figure among a node's members, as in "the three largest" and "larger than X".
    Rank {
        #[schema(value_type = super::Figure)]
        figure: Measure<N, P>,
        #[serde(rename = "comparison", serialize_with = "without_limit", deserialize_with = "unranked")]
        #[schema(value_type = Comparison)]
        test: Test,
        #[schema(value_type = Pattern)]
        among: N,
        /// With 0, the limit is the average of all.
        n: usize,
    },
    /// One of a thing's values is on one side of another.
    Versus {
        #[schema(value_type = super::Figure)]
        figure: Measure<N, P>,
        comparison: Comparison,
        #[schema(value_type = super::Figure)]
        other: Measure<N, P>,
    },
    /// The position or shape at the end of the route lies within that of another thing, or contains it.
    Spatial {
        #[schema(value_type = Vec<super::Hop>)]
        route: Vec<Edge<N, P>>,
        relation: Relation,
        #[schema(value_type = super::LocatedNames)]
        other: Located<N, P>,
    },
    /// A column for where a path leads, which removes no answer.
    Column {
        #[schema(value_type = PathNames)]
        path: P,
        order: Option<Order>,
    },
}

/// A path, and the node at its end.
#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Hop, no_recursion)]
pub(crate) struct Edge<N = Rc<Node>, P = Path> {
    #[schema(value_type = PathNames)]
    pub path: P,
    #[serde(default)]
    #[schema(value_type = Pattern)]
    pub node: N,
}

/// What is made of the things at the end of a route.
#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields, bound(deserialize = "N: Deserialize<'de>, Edge<N, P>: Deserialize<'de>"))]
#[schema(as = Figure)]
pub(crate) struct Measure<N = Rc<Node>, P = Path> {
    #[serde(default)]
    #[schema(value_type = Vec<super::Hop>)]
    pub route: Vec<Edge<N, P>>,
    #[serde(rename = "of")]
    #[schema(value_type = String, pattern = "^(value|count|sum|average|latitude|longitude|distance)$")]
    pub reading: Reading,
    /// For a distance, the place from which it is measured.
    #[serde(default = "Option::default", skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<super::OriginNames>)]
    pub from: Option<Origin<N, P>>,
}

#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(untagged, bound(deserialize = "Located<N, P>: Deserialize<'de>"))]
#[serde(expecting = "`from` must be a node with a route, or a latitude and a longitude as text")]
#[schema(as = Origin)]
pub(crate) enum Origin<N = Rc<Node>, P = Path> {
    #[schema(value_type = super::LocatedNames)]
    Thing(Located<N, P>),
    /// "52.52, 13.4"
    Position(String),
}

/// A thing, and the route to its position.
#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields, bound(deserialize = "N: Deserialize<'de>, Edge<N, P>: Deserialize<'de>"))]
#[schema(as = Located, no_recursion)]
pub(crate) struct Located<N = Rc<Node>, P = Path> {
    #[schema(value_type = Pattern)]
    pub node: N,
    #[schema(value_type = Vec<super::Hop>)]
    pub route: Vec<Edge<N, P>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Relation {
    Within,
    Contains,
}

impl<N, P> Located<N, P> {
    fn nodes(&self) -> impl Iterator<Item = &N> {
        self.route.iter().map(|edge| &edge.node).chain([&self.node])
    }
}

impl<N, P> Measure<N, P> {
    pub fn new(route: Vec<Edge<N, P>>, reading: Reading) -> Self {
        Self { route, reading, from: None }
    }

    fn nodes(&self) -> impl Iterator<Item = &N> {
        let origin = if let Some(Origin::Thing(thing)) = &self.from { Some(thing) } else { None };
        self.route.iter().map(|edge| &edge.node).chain(origin.into_iter().flat_map(Located::nodes))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Order {
    Ascending,
    Descending,
}

/// Where some letters stand in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Place {
    Start,
    End,
    Anywhere,
}

impl Place {
    pub fn has(self, text: &str, letters: &str) -> bool {
        let (text, letters) = (text.to_lowercase(), letters.to_lowercase());
        match self {
            Self::Start => text.starts_with(&letters),
            Self::End => text.ends_with(&letters),
            Self::Anywhere => text.contains(&letters),
        }
    }
}

impl Test {
    /// The test of a rank whose limit is yet to be found.
    pub fn unranked(comparison: Comparison) -> Self {
        Self { comparison, limit: Amount::Number(0.0) }
    }
}

fn without_limit<S: Serializer>(test: &Test, out: S) -> Result<S::Ok, S::Error> {
    test.comparison.serialize(out)
}

fn unranked<'de, D: Deserializer<'de>>(input: D) -> Result<Test, D::Error> {
    Comparison::deserialize(input).map(Test::unranked)
}

impl<N, P, C, T> Constraint<N, P, C, T> {
    /// The nodes directly within it.
    pub fn nodes(&self) -> Vec<&N> {
        match self {
            Self::Edge(Edge { node, .. }) | Self::Not { node } => vec![node],
            Self::Either { left, right } => vec![left, right],
            Self::Cycle { route, .. } => route.iter().map(|edge| &edge.node).collect(),
            Self::Measure { figure, .. } => figure.nodes().collect(),
            Self::Rank { figure, among, .. } => figure.nodes().chain([among]).collect(),
            Self::Versus { figure, other, .. } => figure.nodes().chain(other.nodes()).collect(),
            Self::Spatial { route, other, .. } => {
                route.iter().map(|edge| &edge.node).chain(other.nodes()).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// Turns one way of referring to things into another. What follows from the graph is left blank.
pub(crate) trait Translate<N, P, C, T> {
    type Node;
    type Path;
    type Class;
    type Terms;
    type Error;

    /// `by` is the path that leads to the node, unless it speaks of the same things as its parent.
    fn node(&self, node: &N, by: Option<&Self::Path>) -> Result<Self::Node, Self::Error>;
    fn path(&self, path: &P) -> Result<Self::Path, Self::Error>;
    fn class(&self, class: &C) -> Result<Self::Class, Self::Error>;
    fn terms(&self, terms: &T) -> Result<Self::Terms, Self::Error>;

    fn edge(&self, edge: &Edge<N, P>) -> Result<Edge<Self::Node, Self::Path>, Self::Error> {
        let path = self.path(&edge.path)?;
        Ok(Edge { node: self.node(&edge.node, Some(&path))?, path })
    }

    #[expect(clippy::type_complexity)]
    fn route(&self, route: &[Edge<N, P>]) -> Result<Vec<Edge<Self::Node, Self::Path>>, Self::Error> {
        route.iter().map(|edge| self.edge(edge)).collect()
    }

    fn located(&self, thing: &Located<N, P>) -> Result<Located<Self::Node, Self::Path>, Self::Error> {
        Ok(Located { node: self.node(&thing.node, None)?, route: self.route(&thing.route)? })
    }

    fn figure(&self, figure: &Measure<N, P>) -> Result<Measure<Self::Node, Self::Path>, Self::Error> {
        let origin = |from: &Origin<N, P>| match from {
            Origin::Thing(thing) => self.located(thing).map(Origin::Thing),
            Origin::Position(text) => Ok(Origin::Position(text.clone())),
        };
        let from = figure.from.as_ref().map(origin).transpose()?;
        Ok(Measure { route: self.route(&figure.route)?, reading: figure.reading.on(Scale::default()), from })
    }

    fn plan(&self, plan: &Plan<N, P>) -> Result<Plan<Self::Node, Self::Path>, Self::Error> {
        let routes = plan.routes.iter().map(|route| self.route(route)).collect::<Result<_, _>>()?;
        Ok(Plan { routes, apart: plan.apart, stages: plan.stages.clone(), aside: plan.aside.clone() })
    }

    #[expect(clippy::type_complexity)]
    fn constraint(
        &self,
        from: &Constraint<N, P, C, T>,
    ) -> Result<Constraint<Self::Node, Self::Path, Self::Class, Self::Terms>, Self::Error> {
        use Constraint::*;
        let node = |node| self.node(node, None);
        Ok(match from {
            Class(class) => Class(self.class(class)?),
            OneOf(terms) => OneOf(self.terms(terms)?),
            Text { wording, .. } => Text { wording: wording.clone(), values: Set::default() },
            Letters { letters, place } => Letters { letters: letters.clone(), place: *place },
            Versus { figure, comparison, other } => {
                Versus { figure: self.figure(figure)?, comparison: *comparison, other: self.figure(other)? }
            }
            Language { tag } => Language { tag: tag.clone() },
            Compare { test, .. } => Compare { scale: Scale::default(), test: test.clone() },
            Iri => Iri,
            Edge(edge) => Edge(self.edge(edge)?),
            Not { node: other } => Not { node: node(other)? },
            Either { left, right } => Either { left: node(left)?, right: node(right)? },
            Cycle { route, path } => Cycle { route: self.route(route)?, path: self.path(path)? },
            Measure { figure, test } => Measure { figure: self.figure(figure)?, test: test.clone() },
            Rank { figure, test, among, n } => Rank {
                figure: self.figure(figure)?,
                test: Test::unranked(test.comparison),
                among: node(among)?,
                n: *n,
            },
            Spatial { route, relation, other } => {
                Spatial { route: self.route(route)?, relation: *relation, other: self.located(other)? }
            }
            Column { path, order } => Column { path: self.path(path)?, order: *order },
        })
    }
}
