//! Figures about a thing: a value some edges away, or a number of related things.

use super::distance::ACCURATE;
use super::plan::scale_at;
use super::{Aggregate, Constraint, Edge, Evaluator, Gauge, Located, Measure, Node, Origin, Output, Plan};
use crate::graph::{Check, Graph, Path, Repeat, Route, Set, Step, TermId};
use crate::language::{Amount, Comparison, Words, position};
use crate::summary::{Magnitude, Point, Scale};
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::rc::Rc;
use utoipa::ToSchema;

/// The kilometres within which the nearest things are first sought. They are then multiplied by four.
const FIRST_RADIUS: f64 = 0.25;

/// What is made of the things at the end of a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Reading {
    /// Each value on its own.
    Value(#[serde(skip)] Scale),
    Count,
    Sum(#[serde(skip)] Scale),
    Average(#[serde(skip)] Scale),
    /// Of each position, in degrees.
    Latitude(#[serde(skip)] Gauge),
    Longitude(#[serde(skip)] Gauge),
    /// In kilometres.
    Distance(#[serde(skip)] Gauge),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct Test {
    pub comparison: Comparison,
    pub limit: Amount,
}

impl Hash for Test {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.comparison.hash(state);
        match &self.limit {
            Amount::Number(number) => number.to_bits().hash(state),
            Amount::Date(date) => date.hash(state),
        }
    }
}

impl Test {
    /// A date is compared as far as the limit goes, so that 2020-03 is neither before nor after 2020.
    pub fn passes(&self, value: Magnitude) -> bool {
        let order = match (value, &self.limit) {
            (Magnitude::Number(value) | Magnitude::Instant(value, _), Amount::Number(limit)) => {
                value.partial_cmp(limit)
            }
            (Magnitude::Instant(..), _) if let Some(limit) = self.limit.year_bc() => {
                value.year().partial_cmp(&Some(limit))
            }
            (_, Amount::Date(limit)) => {
                value.date().map(|date| date.chars().take(limit.chars().count()).cmp(limit.chars()))
            }
            _ => None,
        };
        self.comparison.holds(order)
    }
}

impl Measure {
    /// Whether all that has a route also passes a constraint. Writing both would multiply their solutions.
    pub(super) fn implies(&self, constraint: &Constraint) -> bool {
        let (Constraint::Edge(edge), Some(first)) = (constraint, self.route.first()) else { return false };
        edge.path == first.path && (edge.node.constraints.is_empty() || edge.node.shape == first.node.shape)
    }

    /// Whether it is a distance with a test that any passes.
    pub(super) fn only_shows(&self, test: &Test) -> bool {
        self.from.is_some() && *test == Test::unranked(Comparison::AtLeast)
    }
}

impl Reading {
    pub fn on(self, scale: Scale) -> Self {
        match self {
            Self::Value(_) => Self::Value(scale),
            Self::Count => Self::Count,
            Self::Sum(_) => Self::Sum(scale),
            Self::Average(_) => Self::Average(scale),
            _ => self.with(Gauge::default()),
        }
    }

    pub fn with(self, gauge: Gauge) -> Self {
        match self {
            Self::Latitude(_) => Self::Latitude(gauge),
            Self::Longitude(_) => Self::Longitude(gauge),
            Self::Distance(_) => Self::Distance(gauge),
            _ => self,
        }
    }

    pub fn gauge(self) -> Option<Gauge> {
        if let Self::Latitude(gauge) | Self::Longitude(gauge) | Self::Distance(gauge) = self {
            Some(gauge)
        } else {
            None
        }
    }

    /// What it makes of a value that gives a position, and of its holder.
    pub(super) fn at(self, graph: &Graph, value: TermId, holder: TermId) -> Vec<f64> {
        match self {
            Self::Latitude(gauge) => Vec::from_iter(gauge.point.degrees(graph, 0, value)),
            Self::Longitude(gauge) => gauge.point.longitudes(graph, value, holder),
            Self::Distance(gauge) => {
                gauge.point.positions(graph, value, holder).into_iter().map(|to| gauge.distance(to)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// None for each value on its own.
    pub fn aggregate(self) -> Option<Aggregate> {
        match self {
            Self::Count => Some(Aggregate::Count),
            Self::Sum(_) => Some(Aggregate::Sum),
            Self::Average(_) => Some(Aggregate::Average),
            _ => None,
        }
    }

    pub(super) fn figure(self) -> Option<(Aggregate, Scale)> {
        Some((self.aggregate()?, self.scale()))
    }

    pub fn scale(self) -> Scale {
        match self {
            Self::Value(scale) | Self::Sum(scale) | Self::Average(scale) => scale,
            _ => Scale::COUNT,
        }
    }
}

impl<'a> Evaluator<'a> {
    /// One figure along a route, for all members of the focus together.
    pub fn total(&self, figure: Aggregate, route: Vec<Edge>) -> Output {
        Output::Plan(Plan::measuring(figure, self.opened(route, Some(figure)), false))
    }

    /// The same for each of them, highest first.
    pub fn per_thing(&self, figure: Aggregate, route: Vec<Edge>) -> Output {
        Output::Plan(Plan::measuring(figure, self.opened(route, Some(figure)), true))
    }

    /// A figure of numbers takes a value once for each node that holds it. So a shortcut at the end of its route
    /// is opened if several middle nodes could hold equal values for one thing, as two payments of 50 do.
    pub fn opened(&self, mut route: Vec<Edge>, figure: Option<Aggregate>) -> Vec<Edge> {
        let takes_numbers = figure.is_some_and(|figure| !figure.counts() && !figure.picks());
        let last = route.last().filter(|edge| takes_numbers && edge.path.steps.len() == 1);
        let routes = last
            .and_then(|edge| self.graph.shortcut(edge.path.steps[0].predicate))
            .map(|shortcut| &shortcut.routes[..]);
        let branches = |leg: &Path| {
            leg.repeat == Repeat::Once
                && self.graph.size(leg.steps[0].predicate) > self.graph.sources(leg.steps[0]).len()
        };
        if let Some([Route::Walk { legs, checks }]) = routes
            && let Some((end, before)) = legs.split_last()
            && before.iter().any(branches)
            && legs.iter().all(|leg| leg.repeat == Repeat::Once)
            && self.summary.property(end.steps[0].predicate).scale.is_some()
            && checks.iter().all(|check| check.leads_to.is_some() && (1..legs.len()).contains(&check.at))
            && let Some(Edge { node, .. }) = route.pop()
        {
            let wrapped = |below, &step: &Step| {
                vec![Constraint::Edge(Edge { path: step.into(), node: self.node(below, Words::NONE) })]
            };
            let tested = |check: &Check| {
                check.steps.iter().rev().fold(vec![Constraint::OneOf(Set::of(check.leads_to))], wrapped)
            };
            let middle = |at| {
                self.node(
                    checks.iter().filter(|check| check.at == at).flat_map(tested).collect(),
                    Words::NONE,
                )
            };
            route
                .extend(before.iter().zip(1..).map(|(leg, at)| Edge { path: leg.clone(), node: middle(at) }));
            route.push(Edge { path: end.clone(), node });
        }
        route
    }

    /// The highest number at the end of a route from a node's first members.
    pub fn highest(&self, node: &Node, route: &[Edge]) -> Option<f64> {
        let measure = Measure::new(route.to_vec(), Reading::Value(scale_at(route, self.summary)?));
        let number = |(value, _)| if let Magnitude::Number(number) = value { Some(number) } else { None };
        self.figures(&node.members, &measure).into_iter().filter_map(number).reduce(f64::max)
    }

    /// The constraint that a measure stands in some relation to the n-th best among a node's members.
    pub fn against(
        &self,
        measure: Measure,
        comparison: Comparison,
        among: &Rc<Node>,
        n: usize,
    ) -> Option<Constraint> {
        let better = |a: &Magnitude, b: &Magnitude| {
            let order = a.partial_cmp(b).unwrap_or(Ordering::Equal);
            if comparison.is_upward() { order.reverse() } else { order }
        };
        let best = |&member: &TermId| {
            self.figures(&[member], &measure).into_iter().map(|figure| figure.0).min_by(better)
        };
        if n == 0 {
            let Reading::Value(scale) = measure.reading else { return None };
            let average = Measure::new(measure.route.clone(), Reading::Average(scale));
            let (Magnitude::Number(limit), _) = self.figures(&self.list(among), &average).pop()? else {
                return None;
            };
            let test = Test { comparison, limit: Amount::Number(limit) };
            return Some(Constraint::Rank { figure: measure, test, among: among.clone(), n });
        }
        let mut bests: Vec<_> =
            self.contenders(&measure, comparison, among, n).iter().filter_map(best).collect();
        let place = n.min(bests.len()).checked_sub(1)?;
        let limit = match *bests.select_nth_unstable_by(place, better).1 {
            Magnitude::Number(number) | Magnitude::Instant(number, _) => Amount::Number(number),
            date => Amount::Date(date.date()?.to_owned()),
        };
        Some(Constraint::Rank { figure: measure, test: Test { comparison, limit }, among: among.clone(), n })
    }

    /// How the values at the end of a route give a position, if they do.
    pub fn point(&self, route: &[Edge]) -> Option<Point> {
        self.atlas().point(route)
    }

    /// For a thing, that of the first member which has one.
    pub fn position(&self, origin: &Origin) -> Option<[f64; 2]> {
        match origin {
            Origin::Position(text) => position(text),
            Origin::Thing(Located { node, route }) => {
                let (point, ends) =
                    (self.point(route)?, node.members.iter().flat_map(|&member| self.ends(&[member], route)));
                ends.flat_map(|(value, holder)| point.positions(self.graph, value, holder)).next()
            }
        }
    }

    /// Some of a node's members, among which the `n` best by a measure are.
    fn contenders(&self, measure: &Measure, comparison: Comparison, among: &Node, n: usize) -> Set {
        let radii = std::iter::successors(Some(FIRST_RADIUS), |radius| Some(4.0 * radius));
        let radii = radii
            .take_while(|&radius| radius < ACCURATE && !comparison.is_upward() && self.is_indexed(among));
        let near = radii.map_while(|radius| self.atlas().within(measure, radius));
        let is_member = |thing| self.step() && self.admits(among, thing);
        near.map(|things| things.filter(is_member))
            .find(|members| members.len() >= n)
            .unwrap_or_else(|| self.list(among))
    }

    /// Takes the edges at `way` out of a tree: the node without them, and the route that they make.
    pub fn split(&self, node: &Node, way: &[usize]) -> (Rc<Node>, Vec<Edge>) {
        let mut constraints = node.constraints.clone();
        let mut route = Vec::new();
        if let Some((&place, rest)) = way.split_first()
            && let Constraint::Edge(edge) = constraints.remove(place)
        {
            let (below, further) =
                if rest.is_empty() { (edge.node, Vec::new()) } else { self.split(&edge.node, rest) };
            route.push(Edge { path: edge.path, node: below });
            route.extend(further);
        }
        (self.node(constraints, node.mark), route)
    }
}
