//! Distances on the Earth, by a formula that SPARQL 1.1 can follow, though it has neither cosine nor square root.
//!
//! The Earth is taken to be flat around the origin, whose sine and cosine are constants. The root is found by two steps of
//! Newton's method. Between 70° south and 70° north, that is within 1% of the great circle up to [`ACCURATE`].

use crate::summary::Point;

/// In kilometres.
pub(super) const ACCURATE: f64 = 1000.0;
/// The kilometres in a degree of latitude.
pub(super) const DEGREE: f64 = 111.195;
/// The first guess at the root is this much of the two sides together, and a little more, so that it is never zero.
pub(super) const GUESS: (f64, f64) = (0.85, 0.000001);
/// Distances are rounded to one part in this many of a kilometre.
pub(super) const ROUNDING: f64 = 100.0;

/// What is read of the position at the end of a route.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Gauge {
    pub point: Point,
    /// For a distance, the latitude and longitude from which it is measured, in millionths of a degree.
    pub(super) origin: [i32; 2],
}

impl Gauge {
    pub fn new(point: Point, origin: [f64; 2]) -> Self {
        Self { point, origin: origin.map(|degrees| (degrees * 1e6).round() as i32) }
    }

    pub(super) fn origin(self) -> [f64; 2] {
        self.origin.map(|millionths| f64::from(millionths) / 1e6)
    }

    /// The kilometres in a degree of longitude at the origin, and how many fewer there are halfway to a place that lies
    /// one kilometre further north.
    pub(super) fn widths(self) -> [f64; 2] {
        let (sine, cosine) = self.origin()[0].to_radians().sin_cos();
        [DEGREE * cosine, sine * 0.5f64.to_radians()].map(|width| (width * 1e6).round() / 1e6)
    }

    pub(super) fn distance(self, [latitude, longitude]: [f64; 2]) -> f64 {
        let ([from_latitude, from_longitude], [width, narrowing]) = (self.origin(), self.widths());
        let north = DEGREE * (latitude - from_latitude);
        let east = (180.0 - (180.0 - (longitude - from_longitude).abs()).abs()) * (width - narrowing * north);
        let square = north * north + east * east;
        let closer = |guess: f64| (guess + square / guess) / 2.0;
        (ROUNDING * closer(closer(GUESS.0 * (north.abs() + east.abs()) + GUESS.1))).round() / ROUNDING
    }
}

#[test]
fn a_distance_is_nearly_that_along_the_great_circle() {
    let (mut rng, mut compared) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..20_000 {
        let from = [140.0 * rng.f64() - 70.0, 360.0 * rng.f64() - 180.0];
        let reach = 20.0 * rng.f64().powi(3);
        let to = [
            from[0] + reach * (rng.f64() - 0.5),
            (from[1] + 2.0 * reach * (rng.f64() - 0.5) + 180.0).rem_euclid(360.0) - 180.0,
        ];
        let ([a, x], [b, y]) = (from.map(f64::to_radians), to.map(f64::to_radians));
        let haversine = ((b - a) / 2.0).sin().powi(2) + a.cos() * b.cos() * ((y - x) / 2.0).sin().powi(2);
        let (exact, ours) =
            (2.0 * 6371.0 * haversine.sqrt().asin(), Gauge::new(Point::default(), from).distance(to));
        if exact <= ACCURATE && to[0].abs() <= 70.0 {
            assert!((ours - exact).abs() <= 0.01 * exact + 0.006, "{from:?} to {to:?}: {ours} for {exact}");
            compared += 1;
        }
    }
    assert!(compared > 15_000);
}
