//! Figures about a thing: a value some edges away, or a number of related things.

use super::{Constraint, Edge, Evaluator, Measure, Node};
use crate::graph::{Check, Path, Repeat, Route, Set, Step, TermId};
use crate::language::{Amount, Words};
use crate::summary::{Magnitude, Scale};
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::rc::Rc;
use utoipa::ToSchema;

/// What is made of the things at the end of a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Reading {
    /// Each value on its own.
    Value(#[serde(skip)] Scale),
    Count,
    Sum(#[serde(skip)] Scale),
    Average(#[serde(skip)] Scale),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Comparison {
    Above,
    AtLeast,
    Equal,
    AtMost,
    Below,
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

impl Comparison {
    pub fn is_upward(self) -> bool {
        matches!(self, Self::Above | Self::AtLeast)
    }

    pub fn is_strict(self) -> bool {
        matches!(self, Self::Above | Self::Below)
    }

    pub fn holds(self, order: Option<Ordering>) -> bool {
        order.is_some_and(|order| match self {
            Self::Above => order.is_gt(),
            Self::AtLeast => order.is_ge(),
            Self::Equal => order.is_eq(),
            Self::AtMost => order.is_le(),
            Self::Below => order.is_lt(),
        })
    }

    pub fn sign(self) -> &'static str {
        [">", ">=", "=", "<=", "<"][self as usize]
    }
}

impl Test {
    /// A date is compared as far as the limit goes, so that 2020-03 is neither before nor after 2020.
    pub fn passes(&self, value: Magnitude) -> bool {
        let order = match (value, &self.limit) {
            (Magnitude::Number(value), Amount::Number(limit)) => value.partial_cmp(limit),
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
}

impl Reading {
    pub fn on(self, scale: Scale) -> Self {
        match self {
            Self::Value(_) => Self::Value(scale),
            Self::Count => Self::Count,
            Self::Sum(_) => Self::Sum(scale),
            Self::Average(_) => Self::Average(scale),
        }
    }

    pub fn scale(self) -> Scale {
        match self {
            Self::Value(scale) | Self::Sum(scale) | Self::Average(scale) => scale,
            Self::Count => Scale::COUNT,
        }
    }
}

impl<'a> Evaluator<'a> {
    /// A sum or an average counts a value once for each node that holds it. So a shortcut at the end of its route
    /// is opened if several middle nodes could hold equal values for one thing, as two payments of 50 do.
    pub fn measure(&self, mut route: Vec<Edge>, reading: Reading) -> Measure {
        let last = route.last().filter(|edge| {
            matches!(reading, Reading::Sum(_) | Reading::Average(_)) && edge.path.steps.len() == 1
        });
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
        Measure { route, reading }
    }

    /// The distinct ends of a route from some terms, each with the term before it.
    pub(super) fn ends(&self, from: &[TermId], route: &[Edge]) -> Vec<(TermId, TermId)> {
        let mut pairs: Vec<_> = from.iter().map(|&term| (term, term)).collect();
        for edge in route {
            pairs.dedup_by_key(|pair| pair.0);
            let mut next = Vec::new();
            for (term, _) in pairs {
                next.extend(self.targets(term, edge).map(|end| (end, term)));
            }
            next.sort_unstable();
            pairs = next;
        }
        pairs
    }

    /// What a measure gives for some terms together: each value with its literal, or one figure.
    pub(super) fn figures(&self, from: &[TermId], measure: &Measure) -> Vec<(Magnitude<'a>, Option<TermId>)> {
        let mut ends = self.ends(from, &measure.route);
        if matches!(measure.reading, Reading::Value(_) | Reading::Count) {
            ends.dedup_by_key(|pair| pair.0);
        }
        let read = |&(end, _): &(TermId, TermId)| {
            Some((measure.reading.scale().read(&self.graph.terms, end)?, Some(end)))
        };
        let numbers = || {
            let values = ends.iter().filter_map(read);
            values.filter_map(
                |(value, _)| if let Magnitude::Number(number) = value { Some(number) } else { None },
            )
        };
        let figure = match measure.reading {
            Reading::Value(_) => return ends.iter().filter_map(read).collect(),
            Reading::Count => ends.len() as f64,
            _ if numbers().next().is_none() => return Vec::new(),
            Reading::Sum(_) => numbers().sum(),
            Reading::Average(_) => numbers().sum::<f64>() / numbers().count() as f64,
        };
        vec![(Magnitude::Number(figure), None)]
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
            let average = Measure { route: measure.route.clone(), reading: Reading::Average(scale) };
            let (Magnitude::Number(limit), _) = self.figures(&self.list(among), &average).pop()? else {
                return None;
            };
            let test = Test { comparison, limit: Amount::Number(limit) };
            return Some(Constraint::Rank { figure: measure, test, among: among.clone(), n });
        }
        let mut bests: Vec<_> = self.list(among).iter().filter_map(best).collect();
        let place = n.min(bests.len()).checked_sub(1)?;
        let limit = match *bests.select_nth_unstable_by(place, better).1 {
            Magnitude::Number(number) => Amount::Number(number),
            date => Amount::Date(date.date()?.to_owned()),
        };
        Some(Constraint::Rank { figure: measure, test: Test { comparison, limit }, among: among.clone(), n })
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
