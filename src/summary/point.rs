//! Where a thing lies.

use super::scale::{Magnitude, Scale};
use crate::graph::{Graph, Step, TermId};
use serde::{Deserialize, Serialize};

/// How a property's values give a position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Point {
    /// The property beside it that has the longitude, unless its own values have both.
    pub longitude: Option<TermId>,
    /// For the latitude and the longitude.
    pub scales: [Scale; 2],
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
