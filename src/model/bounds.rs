//! Finds the fields that say where a thing lies, and those that say from when until when it lasts.

use crate::geometry::Shape;
use crate::graph::{Graph, Step, TermId, common};
use crate::language::{LABEL_WORDS, ends_in};
use crate::summary::{Encoding, Magnitude, Point, Property, Purpose, Scale, Summary, Unit, literals};
use itertools::Itertools;

/// The values or subjects of a property by which it is judged.
const SAMPLE: usize = 64;

fn is_fact(property: &&Property) -> bool {
    !property.hidden && !property.schema && property.purpose != Purpose::Claim
}

/// A written model's role gives a field all the words for that role.
fn has_role(property: &Property, role: &str) -> bool {
    LABEL_WORDS.field_roles[role].iter().all(|word| property.words.contains(word))
}

fn shared_subjects(graph: &Graph, a: TermId, b: TermId) -> usize {
    common(&graph.sources(Step::forward(a)), &graph.sources(Step::forward(b))).count()
}

pub(super) fn mark_points(graph: &Graph, summary: &mut Summary) {
    let properties = || summary.schema.properties.iter().filter(is_fact);
    let degrees = |property: &Property, labels: &[String], most: f64| {
        let is_axis = ends_in(&property.label.to_lowercase(), labels) || has_role(property, &labels[0]);
        let scale = property.scale.filter(|_| is_axis)?;
        let fits = |value| !matches!(scale.read(&graph.terms, value), Some(Magnitude::Number(degrees)) if degrees.abs() > most);
        (scale.unit == Unit::Number && literals(graph, property.term).sample(SAMPLE).all(fits))
            .then_some(scale)
    };
    let paired = |latitude: &Property| {
        let own = degrees(latitude, &LABEL_WORDS.latitudes, 90.0)?;
        let others =
            properties().filter_map(|other| Some((other, degrees(other, &LABEL_WORDS.longitudes, 180.0)?)));
        // "Start latitude" goes with "start longitude".
        let opening = |property: &Property| property.label.rsplit_once(' ').map(|words| words.0.to_owned());
        let fit = |other: &Property| {
            (shared_subjects(graph, latitude.term, other.term), opening(other) == opening(latitude))
        };
        let (other, scale) = others.max_by_key(|other| fit(other.0)).filter(|other| fit(other.0).0 > 0)?;
        Some(Point { longitude: Some(other.term), scales: [own, scale], has_areas: false })
    };
    let shaped = |property: &Property| {
        let values = literals(graph, property.term);
        let axes =
            Encoding::of_shapes(&Vec::from_iter(values.sample(SAMPLE).map(|value| graph.terms.text(value))))?;
        let scales = axes.map(|axis| Scale::encoded(&graph.terms, &values, axis));
        let is_on_earth = |value| !matches!(scales[0].read(&graph.terms, value), Some(Magnitude::Number(degrees)) if degrees.abs() > 90.0);
        let shapes = Vec::from_iter(values.sample(SAMPLE).map(|value| Shape::read(&graph.terms.term(value))));
        let has_areas = shapes.iter().flatten().any(Shape::is_area) && shapes.iter().all(Option::is_some);
        values.sample(SAMPLE).all(is_on_earth).then_some(Point { longitude: None, scales, has_areas })
    };
    let points = Vec::from_iter(
        properties()
            .filter_map(|property| Some((property.term, paired(property).or_else(|| shaped(property))?))),
    );
    points.into_iter().for_each(|(term, point)| summary.property_mut(term).point = Some(point));
}

/// A start and an end are called alike but for one word, or have those roles in a written model.
pub(super) fn mark_spans(graph: &Graph, summary: &mut Summary) {
    let side = |words: &'static [String], role: &'static str| {
        summary.schema.properties.iter().filter(is_fact).filter_map(move |property| {
            property.scale.filter(|scale| matches!(scale.unit, Unit::Year | Unit::Date))?;
            // Of several starts and ends that a shortcut gathers, nothing tells which go together.
            let subjects = graph.sources(Step::forward(property.term)).len();
            (graph.size(property.term) * 20 <= subjects * 21).then_some(())?;
            let label = property.label.to_lowercase();
            let (own, rest): (Vec<_>, Vec<_>) =
                label.split(' ').partition(|word| words.iter().any(|known| known == word));
            let has_role = has_role(property, role);
            (has_role || !own.is_empty())
                .then(|| (property.term, if has_role { String::new() } else { rest.join(" ") }))
        })
    };
    let pairs =
        side(&LABEL_WORDS.starts, "start").cartesian_product(side(&LABEL_WORDS.ends, "end").collect_vec());
    let spans = pairs.filter(|(start, end)| {
        start.0 != end.0 && start.1 == end.1 && shared_subjects(graph, start.0, end.0) > 0
    });
    summary.schema.spans = spans.map(|(start, end)| [start.0, end.0]).collect();
}
