//! Where things lie, and what lies near a place without a look at every thing.

use super::distance::DEGREE;
use super::{Edge, Measure, Reading};
use crate::geometry::Shape;
use crate::graph::{Graph, Set, TermId};
use crate::summary::{Point, Positions, Summary};
use std::rc::Rc;

/// The positions, or the bytes of a shape, that count as one step of work.
const PER_STEP: usize = 64;

pub(super) struct Atlas<'a, S> {
    pub graph: &'a Graph,
    pub summary: &'a Summary,
    /// Takes note of some steps of work.
    pub spend: S,
}

impl<S: Fn(usize) -> bool> Atlas<'_, S> {
    /// How the values at the end of a route give a position, if they do.
    pub fn point(&self, route: &[Edge]) -> Option<Point> {
        let step = route.last()?.path.steps[0];
        self.summary.property(step.predicate).point.filter(|_| !step.inverse)
    }

    /// Those of the values, each with its holder, at the end of a route.
    pub fn shapes(&self, ends: &[(TermId, TermId)], route: &[Edge]) -> Vec<Rc<Shape>> {
        let (ends, terms) = (ends.iter().copied(), &self.graph.terms);
        let read = |value| {
            (self.spend)(terms.text(value).len() / PER_STEP);
            Shape::read(&terms.term(value)).map(Rc::new)
        };
        match self.point(route) {
            Some(Point { has_areas: true, .. }) => ends.filter_map(|(value, _)| read(value)).collect(),
            Some(point) => {
                let positions = ends.flat_map(|(value, holder)| point.positions(self.graph, value, holder));
                positions.filter_map(Shape::point).map(Rc::new).collect()
            }
            None => Vec::new(),
        }
    }

    /// The things from which a route leads to a position that lies between two latitudes and passes a test.
    pub fn holders(&self, route: &[Edge], band: [f64; 2], passes: impl Fn([f64; 2]) -> bool) -> Option<Set> {
        let ((last, before), point) = (route.split_last()?, self.point(route)?);
        let [step] = last.path.steps[..] else { return None };
        let sort = || crate::memory::shared(|| Positions::of(self.graph, step.predicate, point));
        let band = self.summary.property(step.predicate).positions.get_or_init(sort).band(band);
        (self.spend)(band.len() / PER_STEP);
        let holders = Set::of(band.iter().filter(|own| passes(own.0)).map(|own| own.1));
        Some(before.iter().rev().fold(holders, |ends, edge| self.graph.follow(&ends, &edge.path.reversed())))
    }

    /// The same for a distance.
    pub fn within(&self, measure: &Measure, radius: f64) -> Option<Set> {
        let Reading::Distance(gauge) = measure.reading else { return None };
        // A distance is rounded, and so may be a little less than its northward part.
        let band = [-1.0, 1.0].map(|side| gauge.origin()[0] + side * (radius + 0.01) / DEGREE);
        self.holders(&measure.route, band, |position| gauge.distance(position) <= radius)
    }
}
