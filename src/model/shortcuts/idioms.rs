//! The shortcuts that RDF, OWL and Wikibase call for: lists, restrictions and statements.

use super::Draft;
use super::paths::known_legs;
use crate::graph::{Check, Graph, Path, Repeat, Route, Set, Step, TermId, common};
use crate::language::{LABEL_WORDS, singular};
use crate::summary::vocabulary::{self, IDIOMS, is_position};
use crate::summary::wikibase::Wikibase;
use crate::summary::{Purpose, Summary};

fn named_after(
    graph: &Graph,
    summary: &Summary,
    property: TermId,
    purpose: Purpose,
    routes: Vec<Route>,
) -> Draft {
    let label = match graph.predicates.has(property) {
        true => summary.property(property).label.clone(),
        false => summary.schema_label(graph, property),
    };
    Draft { named_by: Some(property), purpose, ..Draft::new(&label, routes) }
}

/// A property whose value is a list or a container has the members as its values. Gives the cells too.
pub(super) fn collections(graph: &Graph, summary: &Summary) -> (Vec<Draft>, Set) {
    let forward = |name| vocabulary::known_term(graph, name).map(Step::forward);
    let mut positions = graph.predicates.filter(|p| is_position(graph.terms.text(p))).to_vec();
    positions.sort_by_key(|&position| std::cmp::Reverse(graph.size(position)));
    let rest = forward("rdf:rest").map(|rest| Path { repeat: Repeat::Any, ..rest.into() });
    let list =
        forward("rdf:first").map(|first| (first, Vec::from_iter(rest.into_iter().chain([first.into()]))));
    let members = Path::any_of(positions.iter().copied().map(Step::forward));
    let container = members.steps.first().map(|&first| (first, vec![members.clone()]));
    let ways: Vec<_> = list.into_iter().chain(container).collect();
    let cells = Set::of(ways.iter().flat_map(|(_, legs)| graph.starts(&legs[legs.len() - 1]).to_vec()));
    let mut drafts = Vec::new();
    for property in summary.schema.properties.iter().filter(|property| !property.schema) {
        let (step, ends) = (Step::forward(property.term), graph.sources(Step::backward(property.term)));
        if common(&ends, &cells).next().is_none() || positions.contains(&property.term) {
            continue;
        }
        let through = |(_, legs): &(Step, Vec<Path>)| Route::Walk {
            legs: [&[step.into()], &legs[..]].concat(),
            checks: Vec::new(),
        };
        let mut routes: Vec<_> = ways.iter().map(through).collect();
        let nil = vocabulary::known_term(graph, "rdf:nil");
        if ends.iter().any(|&end| !cells.has(end) && Some(end) != nil) {
            let plain = ways.iter().map(|&(first, _)| Check { at: 1, steps: vec![first], leads_to: None });
            routes.push(Route::over(&[step], plain.collect()));
        }
        let draft = named_after(graph, summary, property.term, Purpose::Fact, routes);
        let label =
            singular(draft.label.strip_suffix(&format!(" {}", LABEL_WORDS.list)).unwrap_or(&draft.label));
        drafts.push(Draft {
            label,
            role_from: Some(property.term),
            replaces: vec![(property.term, Purpose::Plumbing)],
            ..draft
        });
    }
    (drafts, cells)
}

/// Restrictions and reified statements, with a shortcut for each property that they speak of.
pub(super) fn keyed(graph: &Graph, summary: &Summary) -> Vec<Draft> {
    let mut drafts = Vec::new();
    for idiom in &IDIOMS.keyed {
        let Some(key) = vocabulary::known_term(graph, &idiom.key).map(Step::forward) else { continue };
        let is_of_schema = summary.property(key.predicate).schema;
        if is_of_schema && !summary.schema.classes_are_data || !graph.predicates.has(key.predicate) {
            continue;
        }
        let (to_node, to_value) = (known_legs(graph, &idiom.to_node), known_legs(graph, &idiom.to_value));
        for &property in graph.sources(key.reversed()).iter().filter(|&&term| graph.terms.is_iri(term)) {
            let joined = |firsts: &[Vec<Path>], seconds: &[Vec<Path>]| {
                let route = |first: &Vec<Path>, second: &Vec<Path>| Route::Walk {
                    legs: [&first[..], second].concat(),
                    checks: vec![Check { at: first.len(), steps: vec![key], leads_to: Some(property) }],
                };
                firsts
                    .iter()
                    .flat_map(|first| seconds.iter().map(move |second| route(first, second)))
                    .collect()
            };
            let mut add =
                |purpose, routes| drafts.push(named_after(graph, summary, property, purpose, routes));
            if idiom.statement {
                add(Purpose::Claim, joined(&to_node, &[Vec::new()]));
                add(Purpose::Value, joined(&[Vec::new()], &to_value));
            }
            if !idiom.statement || !graph.predicates.has(property) {
                add(Purpose::Fact, joined(&to_node, &to_value));
            }
        }
    }
    drafts
}

/// RDF 1.2 annotations, as statements.
pub(super) fn annotations(graph: &Graph, summary: &Summary) -> Vec<Draft> {
    let Some(reifies) = vocabulary::known_term(graph, "rdf:reifies") else { return Vec::new() };
    let annotated = Set::of(graph.annotations(reifies).map(|(_, triple)| triple[1]));
    let halves = |&predicate: &TermId| {
        [(Purpose::Claim, false), (Purpose::Value, true)].map(|(purpose, to_object)| {
            named_after(
                graph,
                summary,
                predicate,
                purpose,
                vec![Route::Annotation { reifies, predicate, to_object }],
            )
        })
    };
    annotated.iter().flat_map(halves).collect()
}

/// The best statements of a property that has no direct predicate, and the unit of each quantity.
pub(super) fn wikibase(graph: &Graph, summary: &Summary, wikibase: &Wikibase) -> Vec<Draft> {
    let term = |name| vocabulary::known_term(graph, name);
    let best = term("rdf:type").zip(term("wikibase:BestRank"));
    let best = Vec::from_iter(best.map(|(typing, rank)| Check {
        at: 1,
        steps: vec![Step::forward(typing)],
        leads_to: Some(rank),
    }));
    let mut drafts = Vec::new();
    for (&claim, found) in wikibase.0.iter().filter(|(_, found)| found.form.purpose == Purpose::Claim) {
        let described = summary.property(claim);
        let route = |steps: &[TermId]| {
            let steps: Vec<_> = [claim].iter().chain(steps).copied().map(Step::forward).collect();
            vec![Route::over(&steps, best.clone())]
        };
        if let (None, Some(value)) =
            (wikibase.sibling(found, "directClaim"), wikibase.sibling(found, "statementProperty"))
        {
            let (named_by, words) = (Some(described.named_by), described.words.clone());
            drafts.push(Draft { named_by, words, ..Draft::new(&described.label, route(&[value])) });
        }
        let quantity = wikibase.sibling(found, "statementValue").zip(term("wikibase:quantityUnit"));
        let is_quantity = |&(node, unit): &(TermId, TermId)| {
            common(&graph.sources(Step::backward(node)), &graph.sources(Step::forward(unit))).next().is_some()
        };
        let Some((node, unit)) = quantity.filter(is_quantity) else { continue };
        // The direct values are bare amounts, which can be compared only if all have one unit.
        let units = graph.follow(&graph.sources(Step::backward(node)), &Step::forward(unit).into());
        let amount = term("wikibase:quantityAmount").filter(|_| units.len() > 1);
        let normalised = wikibase
            .sibling(found, "statementValueNormalized")
            .filter(|&own| graph.size(own) >= graph.size(node));
        let node = amount.and(normalised).unwrap_or(node);
        drafts.push(Draft::new(&format!("{} unit", described.label), route(&[node, unit])));
        drafts.extend(amount.zip(wikibase.sibling(found, "directClaim")).map(|(amount, direct)| Draft {
            named_by: Some(described.named_by),
            words: described.words.clone(),
            replaces: vec![(direct, Purpose::Plumbing)],
            ..Draft::new(&described.label, route(&[node, amount]))
        }));
    }
    drafts
}
