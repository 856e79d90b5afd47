//! Parts of dates, and the time between two.

use super::syntax::Syntax;
use super::tree::{Element, Expr, Term, call};
use crate::query::DatePart;
use crate::summary::{Scale, Unit};
use oxrdf::vocab::xsd;

impl Syntax<'_> {
    pub fn part(&mut self, part: DatePart, variable: &Term, scale: Scale) -> Expr {
        let (date, length) = (self.date(variable, scale), Expr::from(i32::from(part.length())));
        let sign = call!("IF", call!("STRSTARTS", date.clone(), "-"), 1, 0);
        let head = call!("SUBSTR", date.clone(), 1, if scale.is_instant() { length + sign } else { length });
        let Some(years) = part.years() else { return head };
        let year = if scale.unit == Unit::Date { self.integer(head) } else { date };
        call!("FLOOR", year / Expr::decimal(years as u32)) * years
    }

    /// The whole years between two dates. Where one is only a year, so is the other.
    pub fn years(&mut self, later: Expr, earlier: Expr) -> Expr {
        let [last, first] = [&later, &earlier].map(|date| self.integer(call!("SUBSTR", date.clone(), 1, 4)));
        let [are_days, are_ad] = ["^.{10}", "^[0-9]"].map(|pattern| {
            call!("REGEX", later.clone(), pattern).and(call!("REGEX", earlier.clone(), pattern))
        });
        let is_early = are_days.and(call!("SUBSTR", later, 6, 5).is("<", call!("SUBSTR", earlier, 6, 5)));
        call!("IF", are_ad, last - first - call!("IF", is_early, 1, 0), &self.variable("unbound"))
    }

    /// The number of a date's day. SPARQL 1.1 cannot subtract dates, so days are counted in years that begin in March.
    pub fn day(&mut self, date: Expr, body: &mut Vec<Element>) -> Term {
        let [months, year, day] = ["months", "year", "day"].map(|name| self.variable(name));
        let (integer, unbound) = (self.iri(xsd::INTEGER.as_str()), self.variable("unbound"));
        let field = |from: i32, length: i32| {
            Expr::Named(integer.clone(), vec![call!("SUBSTR", date.clone(), from, length)])
        };
        let whole = |value: Expr| {
            call!("IF", call!("REGEX", date.clone(), "^[0-9]{4}-[0-9]{2}-[0-9]{2}"), value, &unbound)
        };
        let (n, floor) =
            (|n: i32| Expr::from(n), |value: Expr, by| call!("FLOOR", value / Expr::decimal(by)));
        let leaps = |every| floor(Expr::from(&year), every);
        let years = n(365) * &year + leaps(4) - leaps(100) + leaps(400);
        let days = years + floor(n(153) * (Expr::from(&months) - n(12) * &year) + 2, 5) + whole(field(9, 2));
        body.extend([
            Element::Bind(whole(n(12) * field(1, 4) + field(6, 2) - 3), months.clone()),
            Element::Bind(floor(Expr::from(&months), 12), year.clone()),
            Element::Bind(days, day.clone()),
        ]);
        day
    }
}
