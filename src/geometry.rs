//! Shapes in well-known text, and whether one lies within another, as GeoSPARQL has it.

use geo::{BoundingRect, Contains, CoordsIter, Geometry, HasDimensions, Intersects, Point, Rect};
use oxrdf::Term;
use std::panic::{AssertUnwindSafe, catch_unwind};
use wkt::TryFromWkt;

pub(crate) const WKT: &str = "http://www.opengis.net/ont/geosparql#wktLiteral";
pub(crate) const WITHIN: &str = "http://www.opengis.net/def/function/geosparql/sfWithin";
pub(crate) const CONTAINS: &str = "http://www.opengis.net/def/function/geosparql/sfContains";
const LONGITUDE_FIRST: &str = "<http://www.opengis.net/def/crs/OGC/1.3/CRS84>";
/// The most brackets around a point. The parser follows them by recursion.
const DEPTH: i32 = 8;

pub(crate) struct Shape {
    geometry: Geometry,
    bounds: Rect,
}

impl Shape {
    /// A literal of the datatype [`WKT`], with the longitude first.
    pub fn read(term: &Term) -> Option<Self> {
        let Term::Literal(literal) = term else { return None };
        let text = literal.value().trim().trim_start_matches(LONGITUDE_FIRST);
        let deeper = |depth: i32, byte| {
            Some(depth + i32::from(byte == b'(') - i32::from(byte == b')')).filter(|&depth| depth <= DEPTH)
        };
        text.bytes().try_fold(0, deeper).filter(|_| literal.datatype().as_str() == WKT)?;
        Self::new(Geometry::try_from_wkt_str(text.trim_start()).ok()?)
    }

    pub fn point([latitude, longitude]: [f64; 2]) -> Option<Self> {
        Self::new(Point::new(longitude, latitude).into())
    }

    fn new(geometry: Geometry) -> Option<Self> {
        let is_finite = geometry.coords_iter().all(|point| point.x.is_finite() && point.y.is_finite());
        Some(Self { bounds: geometry.bounding_rect().filter(|_| is_finite)?, geometry })
    }

    pub fn is_area(&self) -> bool {
        self.geometry.dimensions() == geo::dimensions::Dimensions::TwoDimensional
    }

    /// Its least and greatest latitude, and the same of its longitude.
    pub fn bounds(&self) -> [[f64; 2]; 2] {
        let (least, most) = (self.bounds.min(), self.bounds.max());
        [[least.y, most.y], [least.x, most.x]]
    }

    /// The library may panic on a polygon that crosses itself, which then contains nothing.
    pub fn contains(&self, other: &Self) -> bool {
        self.bounds.intersects(&other.bounds)
            && catch_unwind(AssertUnwindSafe(|| self.geometry.contains(&other.geometry))).unwrap_or(false)
    }
}
