//! The shortcuts for properties that an ontology declares, and that only their sub-properties state.

use super::Draft;
use crate::graph::{Graph, Path, Repeat, Route, Step, TermId};
use crate::summary::{Summary, known_term, vocabulary};

/// The narrower properties that one wider one may stand for.
const MOST_NARROWER: usize = 12;

/// A property that no triple has stands for its declared sub-properties. One that some have takes them in as a link.
pub(super) fn find(graph: &Graph, summary: &Summary) -> Vec<Draft> {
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
