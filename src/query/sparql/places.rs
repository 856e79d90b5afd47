//! Latitudes, longitudes and distances, as [`Gauge::distance`] works them out.

use super::syntax::Syntax;
use super::tree::{Element, Expr, Term, call};
use crate::graph::Step;
use crate::query::distance::{DEGREE, GUESS, ROUNDING};
use crate::query::{Gauge, Reading};

impl Syntax<'_> {
    /// Binds what a reading makes of a value and its holder, under a heading.
    pub fn gauged(
        &mut self,
        reading: Reading,
        gauge: Gauge,
        [holder, value]: [&Term; 2],
        heading: &str,
        body: &mut Vec<Element>,
    ) -> Term {
        let result = self.variable(heading);
        let other = gauge.point.longitude.filter(|_| !matches!(reading, Reading::Latitude(_))).map_or_else(
            || value.clone(),
            |longitude| {
                let other = self.variable("longitude");
                body.extend(self.patterns(holder, &Step::forward(longitude).into(), &other, false));
                other
            },
        );
        let [latitude, longitude] = [(value, 0), (&other, 1)].map(|(variable, axis)| {
            let (scale, degrees) =
                (gauge.point.scales[axis], self.guarded(variable, gauge.point.scales[axis]));
            if scale.typed { self.double(degrees) } else { degrees }
        });
        let value = match reading {
            Reading::Distance(_) => self.distance(gauge, latitude, longitude, body),
            Reading::Latitude(_) => latitude,
            _ => longitude,
        };
        body.push(Element::Bind(value, result.clone()));
        result
    }

    fn bind(&mut self, name: &str, value: Expr, body: &mut Vec<Element>) -> Expr {
        let variable = self.variable(name);
        body.push(Element::Bind(value, variable.clone()));
        Expr::from(&variable)
    }

    fn distance(&mut self, gauge: Gauge, latitude: Expr, longitude: Expr, body: &mut Vec<Element>) -> Expr {
        let ([from_latitude, from_longitude], [width, narrowing]) = (gauge.origin(), gauge.widths());
        let (n, abs) = (|number: f64| Expr::from(number), |value: Expr| call!("ABS", value));
        let less = |value: Expr, number: f64| if number < 0.0 { value + -number } else { value - number };
        let north = self.bind("north", n(DEGREE) * less(latitude, from_latitude), body);
        let apart = n(180.0) - abs(n(180.0) - abs(less(longitude, from_longitude)));
        let east = self.bind("east", apart * (n(width) - n(narrowing) * north.clone()), body);
        let square = self.bind("square", north.clone() * north.clone() + east.clone() * east.clone(), body);
        let closer = |guess: Expr| (guess.clone() + square.clone() / guess) / 2;
        let guess = self.bind("guess", n(GUESS.0) * (abs(north) + abs(east)) + GUESS.1, body);
        let root = self.bind("root", closer(guess), body);
        call!("ROUND", n(ROUNDING) * closer(root)) / ROUNDING
    }
}
