//! Where a thing lies.

use super::scale::{Magnitude, Scale};
use crate::graph::{Graph, Step, TermId};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// How a property's values give a position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Point {
    /// The property beside it that has the longitude, unless its own values have both.
    pub longitude: Option<TermId>,
    /// For the latitude and the longitude.
    pub scales: [Scale; 2],
    /// GeoSPARQL can read its values as they are, and some of them are areas.
    pub has_areas: bool,
}

/// The positions that a property gives, each with its holder, from south to north.
pub(crate) struct Positions(Vec<([f64; 2], TermId)>);

impl Positions {
    pub fn of(graph: &Graph, property: TermId, point: Point) -> Self {
        let step = Step::forward(property);
        let own = |&holder: &TermId| {
            let values = graph.neighbours(holder, step).iter();
            values
                .flat_map(move |&value| point.positions(graph, value, holder))
                .map(move |position| (position, holder))
        };
        let mut all: Vec<_> = graph.sources(step).par_iter().flat_map_iter(own).collect();
        all.par_sort_unstable_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        Self(all)
    }

    /// Those between two latitudes.
    pub fn band(&self, [south, north]: [f64; 2]) -> &[([f64; 2], TermId)] {
        let rest = &self.0[self.0.partition_point(|own| own.0[0] < south)..];
        &rest[..rest.partition_point(|own| own.0[0] <= north)]
    }
}

impl Point {
    /// A value as a latitude (axis 0) or a longitude (axis 1).
    pub fn degrees(self, graph: &Graph, axis: usize, value: TermId) -> Option<f64> {
        if let Magnitude::Number(degrees) = self.scales[axis].read(&graph.terms, value)? {
            Some(degrees)
        } else {
            None
        }
    }

    /// The longitudes of a holder, beside a value of the property.
    pub fn longitudes(self, graph: &Graph, value: TermId, holder: TermId) -> Vec<f64> {
        let own = [value];
        let values =
            self.longitude.map_or(&own[..], |longitude| graph.neighbours(holder, Step::forward(longitude)));
        values.iter().filter_map(|&value| self.degrees(graph, 1, value)).collect()
    }

    /// The latitudes and longitudes that a value of the property gives its holder.
    pub fn positions(self, graph: &Graph, value: TermId, holder: TermId) -> Vec<[f64; 2]> {
        let latitude = self.degrees(graph, 0, value);
        self.longitudes(graph, value, holder)
            .into_iter()
            .filter_map(|longitude| Some([latitude?, longitude]))
            .collect()
    }
}
