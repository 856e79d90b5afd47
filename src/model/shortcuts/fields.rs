//! The shortcuts that declarations and the parts of properties call for: subjects by name, and wider properties.

use super::Draft;
use crate::graph::{Graph, Path, Repeat, Route, Set, Step, TermId};
use crate::summary::{Summary, known_term, vocabulary};

/// The narrower properties that one wider one may stand for.
const MOST_NARROWER: usize = 12;

/// The names of a thing's subjects, as text in which to look for a topic.
pub(super) fn subjects(graph: &Graph, summary: &Summary, middles: &Set) -> Vec<Draft> {
    let draft = |subject: TermId| {
        let named = graph
            .sources(Step::backward(subject))
            .filter(|end| !graph.terms.is_literal(end) && !middles.has(end));
        let names = summary.schema.naming.iter().copied().map(Step::forward);
        let names = names.filter(|&name| named.sample(32).any(|end| graph.count(end, name) > 0));
        let routes = Vec::from_iter(
            names.take(2).map(|name| Route::over(&[Step::forward(subject), name], Vec::new())),
        );
        let label = format!("{} name", super::naming::Names::new(graph, summary).noun(subject));
        (!routes.is_empty()).then(|| Draft { keywords: true, ..Draft::new(&label, routes) })
    };
    let subjects = summary.schema.properties.iter().filter(|property| property.keywords);
    subjects.filter_map(|property| draft(property.term)).collect()
}

/// A property that no triple has stands for its declared sub-properties. One that some have takes them in as a link.
pub(super) fn wider(graph: &Graph, summary: &Summary) -> Vec<Draft> {
    let Some(up) = known_term(graph, "rdfs:subPropertyOf").map(Step::forward) else { return Vec::new() };
    let is_unused = |term| {
        graph.terms.is_iri(term)
            && !graph.predicates.has(term)
            && !vocabulary::is_schema_term(graph.terms.text(term))
    };
    let draft = |&wide: &TermId| {
        let below = graph.follow(&[wide], &Path { repeat: Repeat::OnceOrMore, ..up.reversed().into() });
        let steps = Path::any_of(below.intersection(&graph.predicates).iter().copied().map(Step::forward));
        let is_fit = (1..=MOST_NARROWER).contains(&steps.steps.len());
        let routes = vec![Route::Walk { legs: vec![steps], checks: Vec::new() }];
        is_fit.then(|| Draft {
            named_by: Some(wide),
            is_wider: true,
            ..Draft::new(&summary.schema_label(graph, wide), routes)
        })
    };
    graph.sources(up.reversed()).filter(is_unused).iter().filter_map(draft).collect()
}
