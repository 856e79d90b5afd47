//! The names of a thing's subjects, as a field of their own: text in which a topic is sought.

use super::{Draft, Pairs};
use crate::graph::{Graph, GroupPattern, Route, Set, Step, TermId};
use crate::language::Grammar;
use crate::summary::Summary;

/// The properties by which most of some things are named.
fn naming(graph: &Graph, summary: &Summary, things: &Set) -> Vec<Step> {
    let steps = summary.schema.naming.iter().copied().map(Step::forward);
    steps.filter(|&name| things.sample(32).any(|thing| graph.count(thing, name) > 0)).take(2).collect()
}

fn draft(noun: &str, routes: Vec<Route>) -> Draft {
    Draft { keywords: true, ..Draft::new(&format!("{noun} name"), routes) }
}

/// For each stated property that leads to subjects. Middle nodes have their shortcuts already.
pub(super) fn stated(graph: &Graph, summary: &Summary, middles: &Set) -> Vec<Draft> {
    let of_property = |term: TermId| {
        let ends = graph
            .sources(Step::backward(term))
            .filter(|end| !graph.terms.is_literal(end) && !middles.has(end));
        let route = |name| Route::over(&[Step::forward(term), name], Vec::new());
        let routes = Vec::from_iter(naming(graph, summary, &ends).into_iter().map(route));
        let (Grammar::Noun(noun) | Grammar::Verb(noun) | Grammar::Complement(noun)) =
            summary.grammar(graph, term);
        (!routes.is_empty()).then(|| draft(noun, routes))
    };
    let subjects = summary.schema.properties.iter().filter(|property| property.keywords);
    subjects.filter_map(|property| of_property(property.term)).collect()
}

/// For a written field, if its values are things with names.
pub(in crate::model) fn written(
    graph: &Graph,
    summary: &Summary,
    name: &str,
    (pattern, within): (&GroupPattern, Vec<TermId>),
    pairs: &[[TermId; 2]],
) -> Option<(Draft, Pairs)> {
    let step = *naming(graph, summary, &Set::of(pairs.iter().map(|pair| pair[1]))).first()?;
    let named = |&[thing, subject]: &[TermId; 2]| {
        graph.neighbours(subject, step).iter().map(move |&name| [thing, name])
    };
    let mut pairs = Vec::from_iter(pairs.iter().flat_map(named));
    pairs.sort_unstable();
    pairs.dedup();
    let pattern = pattern.followed_by(graph.terms.text(step.predicate));
    Some((draft(name, vec![Route::Written { pattern, within }]), pairs))
}
