//! Latitudes, longitudes and distances, as [`Gauge::distance`] works them out, and shapes within one another.

use super::Writer;
use super::group::Group;
use super::syntax::Syntax;
use super::tree::{Element, Expr, Term, call};
use crate::geometry::{CONTAINS, WITHIN, WKT};
use crate::graph::Step;
use crate::query::distance::{DEGREE, GUESS, ROUNDING};
use crate::query::{Edge, Gauge, Located, Reading, Relation};
use crate::summary::Point;

impl Writer<'_> {
    /// Writes a [`Constraint::Spatial`](crate::query::Constraint::Spatial), for which plain SPARQL is not enough.
    pub(super) fn spatial(
        &mut self,
        from: &Term,
        route: &[Edge],
        relation: Relation,
        other: &Located,
        group: &mut Group,
    ) {
        let thing = self.variable(&other.node, None);
        let mut theirs = self.group(&other.node, &thing);
        let shapes = [(from, route), (&thing, &other.route[..])]
            .map(|(from, route)| self.shape(from, route, &mut theirs));
        group.append(&mut theirs);
        let function = self.syntax.iri([WITHIN, CONTAINS][relation as usize]);
        group.filters.push(Element::Filter(Expr::Named(function, shapes.into())));
    }

    fn shape(&mut self, from: &Term, route: &[Edge], group: &mut Group) -> Expr {
        let (holder, value) = self.route(from, route, group);
        let point =
            route.last().and_then(|last| self.namer.summary.property(last.path.steps[0].predicate).point);
        let Some(point) = point.filter(|point| !point.has_areas) else { return Expr::from(&value) };
        let [latitude, longitude] = self.syntax.degrees(point, [&holder, &value], &mut group.patterns);
        let text = call!("CONCAT", "POINT(", call!("STR", longitude), " ", call!("STR", latitude), ")");
        call!("STRDT", text, &self.syntax.iri(WKT))
    }
}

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
        let point = Point {
            longitude: gauge.point.longitude.filter(|_| !matches!(reading, Reading::Latitude(_))),
            ..gauge.point
        };
        let [latitude, longitude] = self.degrees(point, [holder, value], body);
        let value = match reading {
            Reading::Distance(_) => self.distance(gauge, latitude, longitude, body),
            Reading::Latitude(_) => latitude,
            _ => longitude,
        };
        body.push(Element::Bind(value, result.clone()));
        result
    }

    /// The latitude and the longitude that a value gives its holder.
    fn degrees(&mut self, point: Point, [holder, value]: [&Term; 2], body: &mut Vec<Element>) -> [Expr; 2] {
        let other = point.longitude.map_or_else(
            || value.clone(),
            |longitude| {
                let other = self.variable("longitude");
                body.extend(self.patterns(holder, &Step::forward(longitude).into(), &other, false));
                other
            },
        );
        [(value, 0), (&other, 1)].map(|(variable, axis)| {
            let degrees = self.guarded(variable, point.scales[axis]);
            let degrees = if point.scales[axis].typed { self.double(degrees) } else { degrees };
            // Without an IF, Virtuoso takes the arithmetic on these for that on something other than numbers.
            let test = call!(if point.scales[axis].typed { "isNumeric" } else { "isLiteral" }, variable);
            if point.longitude.is_some() {
                call!("IF", test, degrees, &self.variable("unbound"))
            } else {
                degrees
            }
        })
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
