//! Has the endpoint count what a summary needs to know of the relations that stay there.

use super::client::{Fault, Session, halving, number};
use super::edges::written;
use crate::graph::{Graph, Relation, Step, TermId};
use crate::limits::FETCHED_TERMS;
use crate::summary::{ClassId, Summary};
use itertools::Itertools;
use std::collections::BTreeMap;
use std::sync::Arc;

pub(super) const BETWEEN_IRIS: &str = "isIRI(?s) && isIRI(?o)";
/// The subjects of a large relation from which its inverses and twins are told.
const SAMPLED_SUBJECTS: usize = 300;

pub(super) fn malformed() -> Fault {
    Fault::Fatal("sent a row that does not fit the query".into())
}

/// Counts the edges that each relation shares with other steps, from which inverses and twins are told.
pub(super) fn count_shared(session: &Session, graph: &mut Graph) -> Result<(), Fault> {
    let shared = session.each(&graph.remote.totals.relations, |relation| shared(session, graph, relation))?;
    let relations = &mut Arc::make_mut(&mut graph.remote.totals).relations;
    relations.iter_mut().zip(shared).for_each(|(relation, shared)| relation.shared = shared);
    Ok(())
}

/// Joining a large relation with every other would pass an endpoint's time limit. So some of its subjects show which
/// steps to count, as they do on local data.
fn shared(session: &Session, graph: &Graph, relation: &Relation) -> Result<Vec<(Step, usize)>, Fault> {
    let (own, iri) = (Step::forward(relation.predicate), |term| written(graph.terms.text(term)));
    let name = iri(own.predicate).ok_or_else(malformed)?;
    let other = |predicate: &str, inverse| {
        if inverse { format!("?o {predicate} ?s") } else { format!("?s {predicate} ?o") }
    };
    let among = |subjects: &str| {
        let mut shared = Vec::new();
        for inverse in [false, true] {
            let pairs = format!(
                "SELECT DISTINCT ?s ?q ?o WHERE {{ {subjects}?s {name} ?o . {} }}",
                other("?q", inverse)
            );
            let query = format!("SELECT ?q (COUNT(*) AS ?n) WHERE {{ {{ {pairs} }} }} GROUP BY ?q");
            for row in session.rows(&query, &["q", "n"])? {
                let predicate = row[0].as_ref().and_then(|term| graph.terms.find(term.as_ref()));
                let step = predicate
                    .filter(|&id| graph.predicates.has(id))
                    .map(|predicate| Step { predicate, inverse });
                shared.extend(step.zip(Some(number(&row[1]).ok_or_else(malformed)?)));
            }
        }
        shared.sort();
        Ok(shared)
    };
    if relation.size <= session.client.settings.page_rows {
        return among("");
    }
    let subjects = graph.sources(own).filter(|term| graph.terms.is_iri(term));
    let sample = Vec::from_iter(subjects.sample(SAMPLED_SUBJECTS).filter_map(iri));
    let found = halving(&sample, &|names| among(&format!("VALUES ?s {{ {} }} ", names.join(" "))))?;
    let mut shared = BTreeMap::from([(own, graph.size(own.predicate))]);
    for step in found.into_iter().map(|found| found.0).unique().filter(|&step| step != own) {
        let Some(predicate) = iri(step.predicate) else { continue };
        let both =
            format!("SELECT DISTINCT ?s ?o WHERE {{ ?s {name} ?o . {} }}", other(&predicate, step.inverse));
        shared.insert(step, session.count(&both)?);
    }
    Ok(shared.into_iter().collect())
}

/// Counts each relation's edges between each pair of most specific classes.
pub(super) fn count_between(session: &Session, graph: &mut Graph, summary: &Summary) -> Result<(), Fault> {
    let counts = session
        .each(&graph.remote.totals.relations, |relation| between(session, graph, summary, relation))?;
    let relations = &mut Arc::make_mut(&mut graph.remote.totals).relations;
    relations.iter_mut().zip(counts).for_each(|(relation, between)| relation.between = between);
    Ok(())
}

/// The terms that have a step at the endpoint, by class, the largest class last.
fn by_kind(graph: &Graph, summary: &Summary, step: Step) -> Vec<Vec<TermId>> {
    let mut groups = BTreeMap::<Option<ClassId>, Vec<TermId>>::new();
    for &term in graph.sources(step).iter().filter(|&&term| graph.remote.count(term, step) > 0) {
        groups.entry(summary.kind_id(term)).or_default().push(term);
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_by_key(Vec::len);
    groups
}

/// The tallies give the edges of each class at either end. So only the smaller classes of one end are asked
/// about, and the largest has the rest. A relation with one class at an end takes no request.
fn between(
    session: &Session,
    graph: &Graph,
    summary: &Summary,
    relation: &Relation,
) -> Result<Vec<(TermId, TermId, usize)>, Fault> {
    let forward = Step::forward(relation.predicate);
    let mut sides = [forward, forward.reversed()].map(|step| (step, by_kind(graph, summary, step)));
    sides.sort_by_key(|(_, groups)| groups.iter().rev().skip(1).map(Vec::len).sum::<usize>());
    let [(step, near), (back, far)] = sides;
    let Some((largest, smaller)) = near.split_last() else { return Ok(Vec::new()) };
    let edges = |terms: &[TermId]| terms.iter().map(|&term| graph.remote.count(term, back)).sum();
    let mut rest: Vec<usize> = far.iter().map(|group| edges(group)).collect();
    let mut counts = BTreeMap::<(TermId, TermId), usize>::new();
    let iri = |term| written(graph.terms.text(term));
    let (name, (here, there)) =
        (iri(step.predicate).ok_or_else(malformed)?, if step.inverse { ("o", "s") } else { ("s", "o") });
    let ask = |terms: &[TermId]| {
        // An IRI that no query can name is found by its text.
        let choice = match terms.iter().map(|&term| iri(term)).collect::<Option<Vec<_>>>() {
            Some(names) => format!("VALUES ?{here} {{ {} }}", names.join(" ")),
            None if terms.len() > 1 => return Err(Fault::Refused(String::new())),
            None => format!("FILTER(STR(?{here}) = {})", oxrdf::Literal::from(graph.terms.text(terms[0]))),
        };
        let pattern = format!("{choice} ?s {name} ?o FILTER({BETWEEN_IRIS})");
        let query = format!(
            "SELECT ?{there} (COUNT(DISTINCT ?{here}) AS ?_n) WHERE {{ {pattern} }} GROUP BY ?{there}"
        );
        session.without_text().rows(&query, &[there, "_n"])
    };
    let changed = || {
        Fault::Fatal(format!(
            "gives counts of {name} that disagree: it cuts results short, or its data is changing"
        ))
    };
    for group in smaller {
        let mut expected: usize = group.iter().map(|&term| graph.remote.count(term, step)).sum();
        for terms in group.chunks(FETCHED_TERMS) {
            for row in halving(terms, &ask)? {
                let end =
                    row[0].as_ref().and_then(|term| graph.terms.find(term.as_ref())).ok_or_else(changed)?;
                let place = far.iter().position(|ends| summary.kind_id(ends[0]) == summary.kind_id(end));
                let (place, count) = place.zip(number(&row[1])).ok_or_else(changed)?;
                rest[place] = rest[place].checked_sub(count).ok_or_else(changed)?;
                expected = expected.checked_sub(count).ok_or_else(changed)?;
                *counts.entry((group[0], far[place][0])).or_default() += count;
            }
        }
        if expected > 0 {
            return Err(changed());
        }
    }
    counts.extend(
        far.iter()
            .zip(rest)
            .filter(|&(_, count)| count > 0)
            .map(|(ends, count)| ((largest[0], ends[0]), count)),
    );
    Ok(counts
        .into_iter()
        .map(|((a, b), count)| if step.inverse { (b, a, count) } else { (a, b, count) })
        .collect())
}
