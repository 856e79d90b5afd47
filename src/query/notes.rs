//! What a query's answers leave out or assume, as sentences.

use super::distance::ACCURATE;
use super::{Constraint, Edge, Evaluator, Expression, Measure, Namer, Node, Plan, Query, Reading, leaves};
use crate::graph::{Path, Set, Step, TermId};
use crate::language::{Amount, Words};
use crate::summary::{Magnitude, Unit, known_term};
use itertools::Itertools;

/// The number by which a Wikibase says that a date is known to the day.
const DAY_PRECISION: u8 = 11;

/// One step on the way from a query's root to values that it compares, sorts or adds up.
#[derive(Clone)]
struct Leg {
    /// What the query asks of the things at its start, apart from this way.
    among: Vec<Constraint>,
    path: Path,
}

type Way = Vec<Leg>;

fn along(above: &[Leg], among: Vec<Constraint>, route: &[Edge]) -> Way {
    let starts = [among].into_iter().chain(route.iter().map(|edge| edge.node.constraints.clone()));
    let legs = starts.zip(route).map(|(among, edge)| Leg { among, path: edge.path.clone() });
    above.iter().cloned().chain(legs).collect()
}

/// The route of a measure that reads values, and so of no count.
fn read_by(measure: &Measure) -> Option<&[Edge]> {
    (measure.reading != Reading::Count && measure.reading.gauge().is_none()).then_some(&measure.route)
}

/// The routes whose values a constraint reads itself.
fn routes(constraint: &Constraint) -> Vec<&[Edge]> {
    let compares = |own: &Constraint| matches!(own, Constraint::Compare { .. });
    match constraint {
        Constraint::Edge(edge) if edge.node.constraints.iter().any(compares) => {
            vec![std::slice::from_ref(edge)]
        }
        Constraint::Measure { figure, .. } | Constraint::Rank { figure, .. } => {
            Vec::from_iter(read_by(figure))
        }
        Constraint::Versus { figure, other, .. } => vec![&figure.route, &other.route],
        _ => Vec::new(),
    }
}

/// Adds the ways below a node, whose members must also pass `outer`.
fn ways_below(node: &Node, outer: &[Constraint], above: &[Leg], ways: &mut Vec<Way>) {
    for (place, constraint) in node.constraints.iter().enumerate() {
        let own = routes(constraint);
        // A value that fails one end of a range for being unreadable fails the other too.
        let is_apart = |other: &Constraint| {
            !routes(other).iter().any(|a| own.iter().any(|b| a[0].path == b[0].path))
                && !matches!(other, Constraint::Rank { .. })
        };
        let others =
            node.constraints.iter().enumerate().filter(|&(at, other)| at != place && is_apart(other));
        let among = Vec::from_iter(others.map(|(_, other)| other).chain(outer).cloned());
        match constraint {
            Constraint::Rank { among, .. } => {
                ways.extend(own.iter().map(|route| along(&[], among.constraints.clone(), route)));
                ways_below(among, &[], &[], ways);
            }
            _ if !own.is_empty() => ways.extend(own.iter().map(|route| along(above, among.clone(), route))),
            Constraint::Edge(edge) => {
                ways_below(&edge.node, &[], &along(above, among, std::slice::from_ref(edge)), ways)
            }
            Constraint::Not { .. } | Constraint::Either { .. } => {
                constraint.nodes().into_iter().for_each(|side| ways_below(side, &among, above, ways))
            }
            Constraint::Column { path, order: Some(_) } => {
                ways.push([above, &[Leg { among, path: path.clone() }]].concat())
            }
            _ => {}
        }
    }
}

/// The routes whose values a plan reads.
fn routes_of(plan: &Plan) -> impl Iterator<Item = &Vec<Edge>> {
    let is_read = |(place, column): &(usize, &Expression)| match column {
        Expression::Value(_) => plan.reads(*place),
        other => !other.counts(),
    };
    let read = plan.columns().iter().enumerate().filter(is_read);
    read.flat_map(|(_, column)| leaves(std::slice::from_ref(column))).map(|leaf| &plan.routes[leaf.input()])
}

impl Query {
    fn ways(&self) -> Vec<Way> {
        let routes = self.output.plan().into_iter().flat_map(routes_of);
        let mut ways = Vec::new();
        ways_below(&self.node, &[], &[], &mut ways);
        ways.extend(routes.map(|route| along(&[], self.node.constraints.clone(), route)));
        ways.retain(|way| way.last().is_some_and(|leg| !leg.path.steps[0].inverse));
        ways
    }

    /// Whether it compares, sorts or adds up the values of a property.
    pub fn reads(&self, property: TermId) -> bool {
        let mut ends = self.ways().into_iter().filter_map(|mut way| way.pop());
        ends.any(|leg| leg.path.steps.iter().any(|step| step.predicate == property))
    }
}

fn is_spatial(node: &Node) -> bool {
    let has = |own: &Constraint| {
        matches!(own, Constraint::Spatial { .. }) || own.nodes().into_iter().any(|node| is_spatial(node))
    };
    node.constraints.iter().any(has)
}

impl Evaluator<'_> {
    pub fn notes(&self, namer: Namer, query: &Query) -> Vec<String> {
        let by_path = query.ways().into_iter().into_group_map_by(|way| way[way.len() - 1].path.steps[0]);
        let by_path = by_path.into_iter().sorted_by_key(|(step, _)| *step);
        let far = "Distances of over {0} km are only estimates.";
        let far = self.is_far(&query.node).then(|| namer.phrases.say(far, &[&ACCURATE.to_string()]));
        let spatial = "The query uses functions of GeoSPARQL, which not every store has.";
        let spatial = is_spatial(&query.node).then(|| namer.phrases.say(spatial, &[]));
        by_path
            .flat_map(|(step, ways)| self.notes_on(namer, step.predicate, &ways))
            .chain(far)
            .chain(spatial)
            .collect()
    }

    /// Whether a node's first members, or the limit that it sets, lie further off than distances are accurate.
    fn is_far(&self, node: &Node) -> bool {
        node.constraints.iter().any(|constraint| match constraint {
            Constraint::Measure { figure, test } | Constraint::Rank { figure, test, .. }
                if figure.from.is_some() =>
            {
                let some = Vec::from_iter(node.members.sample(8));
                matches!(test.limit, Amount::Number(limit) if limit > ACCURATE)
                    || self.figures(&some, figure).iter().any(|found| found.0 > Magnitude::Number(ACCURATE))
            }
            other => other.nodes().into_iter().any(|below| self.is_far(below)),
        })
    }

    fn notes_on(&self, namer: Namer, predicate: TermId, ways: &[Way]) -> Vec<String> {
        let (property, terms) = (self.summary.property(predicate), &self.graph.terms);
        let say = |phrase, parts: &[&str]| {
            namer.phrases.say(phrase, &[&[&*namer.field_name(predicate)], parts].concat())
        };
        let Some(scale) = property.scale else {
            let example = property.unread_figure(self.graph).map(|value| namer.quoted(value));
            let phrase =
                "The values of {0} are sorted as text, since {1} cannot be read as a number or a date.";
            return Vec::from_iter(example.map(|example| say(phrase, &[&example])));
        };
        let unread = |step: Step| self.summary.property(step.predicate).doubts(self.graph).unread.clone();
        let unread = Vec::from_iter(ways.iter().flat_map(|way| self.met(way, unread)).sorted().dedup());
        let left_out = unread.first().map(|&(value, _)| {
            let phrase = match (scale.unit, unread.len()) {
                (Unit::Date, 1) => "1 value of {0} cannot be read as a date, and does not count: {1}.",
                (Unit::Date, _) => {
                    "{2} values of {0} cannot be read as dates, and do not count, such as {1}."
                }
                (_, 1) => "1 value of {0} cannot be read as a number, and does not count: {1}.",
                _ => "{2} values of {0} cannot be read as numbers, and do not count, such as {1}.",
            };
            say(phrase, &[&namer.quoted(value), &unread.len().to_string()])
        });
        let assumed = property.doubts(self.graph).ambiguous.and_then(|value| {
            let (notation, text) = (scale.notation, terms.text(value));
            let day = notation.day(text).map(|day| String::from_utf8_lossy(&day).into_owned());
            let read = day.or(notation.number(text).map(|number| number.to_string()))?;
            let phrase = "The values of {0} can be read in two ways. {1} is taken for {2}.";
            Some(say(phrase, &[&namer.quoted(value), &read]))
        });
        let vague = ways
            .iter()
            .filter(|_| scale.unit == Unit::Date)
            .flat_map(|way| self.met(way, |step| self.vague_dates(step)))
            .map(|found| found.0)
            .min();
        let phrase = "Some values of {0} are written as a day, but are only known to the month, the year or less, such as {1}.";
        left_out
            .into_iter()
            .chain(assumed)
            .chain(vague.map(|value| say(phrase, &[&namer.quoted(value)])))
            .collect()
    }

    /// Those values of a step to which a Wikibase gives a precision of less than a day, wherever it states them.
    fn vague_dates(&self, step: Step) -> Set {
        let term = |name| known_term(self.graph, name).map(Step::forward);
        let Some((value, precision)) = term("wikibase:timeValue").zip(term("wikibase:timePrecision")) else {
            return Set::of([]);
        };
        let is_coarse =
            |level: TermId| self.graph.terms.text(level).parse().is_ok_and(|level: u8| level < DAY_PRECISION);
        let coarse = self.graph.sources(precision.reversed()).filter(is_coarse);
        let nodes = self.graph.follow(&coarse, &precision.reversed().into());
        let dates =
            self.graph.follow(&nodes, &value.into()).intersection(&self.graph.sources(step.reversed()));
        dates.filter(|date| self.graph.neighbours(date, value.reversed()).iter().all(|&node| nodes.has(node)))
    }

    /// Those of some values that are at the end of a way, each with the thing that holds it.
    fn met(&self, way: &[Leg], some: impl Fn(Step) -> Set) -> Vec<(TermId, TermId)> {
        let Some((last, before)) = way.split_last() else { return Vec::new() };
        let values = Set::of(last.path.steps.iter().flat_map(|&step| some(step).to_vec()));
        if values.is_empty() {
            return Vec::new();
        }
        let node = |constraints: Vec<Constraint>| self.node(constraints, Words::NONE);
        let reached = before.iter().fold(Vec::new(), |reached, Leg { among, path }| {
            vec![Constraint::Edge(Edge {
                path: path.reversed(),
                node: node([&among[..], &reached].concat()),
            })]
        });
        let edge = Edge { path: last.path.clone(), node: node(vec![Constraint::OneOf(values)]) };
        let holders = node([&last.among[..], &reached, &[Constraint::Edge(edge.clone())]].concat());
        self.ends(&self.list(&holders), &[edge]).into_vec()
    }
}
