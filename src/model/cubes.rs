//! The observations of RDF Data Cubes and of sensors, what they measure, and the totals of their dimensions.

use crate::graph::{Graph, Set, Step, TermId};
use crate::language::{LABEL_WORDS, ends_in};
use crate::summary::vocabulary::{self, IDIOMS};
use crate::summary::{Class, Purpose, Summary, Unit, known};

/// The values of a dimension among which a total is sought.
const MOST_CODES: usize = 1000;
const OBSERVATION: &str = "http://purl.org/linked-data/cube#Observation";
const MEASURE: &str = "http://purl.org/linked-data/sdmx/2009/measure#obsValue";

/// Gives the summary the measures and totals, and them and the observations their usual words.
pub(super) fn describe(graph: &Graph, summary: &mut Summary, observations: &Set) {
    summary.schema.totals = totals(graph, summary, observations);
    for measure in measures(graph, summary, observations) {
        let (property, usual) = (summary.property_mut(measure), known(MEASURE));
        property.measure = true;
        property.words.extend(usual.label.map(str::to_owned).into_iter().chain(usual.words.iter().cloned()));
    }
    let kinds = observations.iter().map(|&node| summary.bit(node)).collect();
    let are_observations = |class: &&mut Class| class.kinds.without(kinds) == Default::default();
    summary
        .schema
        .classes
        .iter_mut()
        .filter(are_observations)
        .for_each(|class| class.words.extend_from_slice(known(OBSERVATION).words));
}

fn having(graph: &Graph, predicate: &str, object: Option<&str>) -> Set {
    let step = vocabulary::known_term(graph, predicate).map(Step::forward);
    let subjects = step.and_then(|step| match object {
        Some(object) => Some(graph.neighbour_set(vocabulary::known_term(graph, object)?, step.reversed())),
        None => Some(graph.sources(step)),
    });
    subjects.unwrap_or_else(|| Set::of([]))
}

/// Those with the class, and those in a data set that have a number, since publishers have classes of their own.
pub(super) fn observations(graph: &Graph, summary: &Summary) -> Set {
    let has_number = |node| graph.fan(node, false).any(|(p, _)| summary.property(p).scale.is_some());
    having(graph, "rdf:type", Some("qb:Observation"))
        .union(&having(graph, "rdf:type", Some("sosa:Observation")))
        .union(&having(graph, "qb:dataSet", None).filter(has_number))
}

/// The numbers of observations that are declared as measures or, failing that, are the likeliest to be.
fn measures(graph: &Graph, summary: &Summary, observations: &Set) -> Vec<TermId> {
    let objects = |name| {
        vocabulary::known_term(graph, name).map_or_else(|| Set::of([]), |p| graph.sources(Step::backward(p)))
    };
    let numbers = properties(graph, observations).filter(|p| {
        let property = summary.property(p);
        property.purpose == Purpose::Fact && property.scale.is_some_and(|scale| scale.unit == Unit::Number)
    });
    let declared = having(graph, "rdf:type", Some("qb:MeasureProperty")).union(&objects("qb:measure"));
    let others = objects("qb:dimension").union(&objects("qb:attribute"));
    let tests: [&dyn Fn(TermId) -> bool; 3] =
        [&|p| declared.has(p), &|p| ends_in(&summary.property(p).label, &LABEL_WORDS.values), &|p| {
            !others.has(p)
        }];
    tests.iter().map(|test| numbers.filter(test).to_vec()).find(|found| !found.is_empty()).unwrap_or_default()
}

/// The dimensions that have one value for all the others together, each with that value.
fn totals(graph: &Graph, summary: &Summary, observations: &Set) -> Vec<(TermId, TermId)> {
    let is_total = |value: TermId| {
        let (label, code) = (summary.label(graph, value, "en").to_lowercase(), graph.terms.text(value));
        LABEL_WORDS.totals.iter().any(|word| label.split([' ', ',']).next() == Some(word))
            || graph.terms.is_iri(value) && IDIOMS.total_codes.iter().any(|end| code.ends_with(end))
    };
    let total = |dimension: TermId| {
        let values = graph.sources(Step::backward(dimension));
        let is_coded = summary.property(dimension).purpose == Purpose::Fact
            && (2..=MOST_CODES).contains(&values.len())
            && values.len() * 2 <= graph.size(dimension);
        let totals = is_coded.then(|| values.filter(is_total)).filter(|totals| totals.len() == 1)?;
        // "Total rainfall" may be one indicator among others.
        let is_indicator = ends_in(&summary.property(dimension).label, &LABEL_WORDS.indicators);
        Some((dimension, totals[0])).filter(|_| !is_indicator && !summary.schema.typing.contains(&dimension))
    };
    properties(graph, observations).iter().copied().filter_map(total).collect()
}

fn properties(graph: &Graph, observations: &Set) -> Set {
    Set::of(
        observations
            .iter()
            .flat_map(|&node| graph.steps(node))
            .filter(|(step, _)| !step.inverse)
            .map(|(step, _)| step.predicate),
    )
}
