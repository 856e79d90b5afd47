//! Fills the gaps that a run met, in a few requests.

use super::client::{Fault, Row, Session, halving, number};
use crate::graph::{Fetched, Gap, Graph, Step, TermId};
use crate::limits::{FETCHED_ENDS, FETCHED_STEPS, FETCHED_TERMS};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// One branch of a query for edges.
enum Part {
    /// A whole relation, of which much is wanted.
    Relation(TermId),
    Term(Gap),
    /// Some edges of a term that has too many.
    Sample(Gap),
}

/// An IRI as SPARQL, unless it has characters that no query can hold.
pub(crate) fn written(iri: &str) -> Option<String> {
    (!iri.contains(|letter: char| letter <= ' ' || "<>\"{}|^`\\".contains(letter)))
        .then(|| format!("<{iri}>"))
}

/// Fetches the first gaps, up to about `most` edges, and gives the number fetched.
pub(crate) fn fill(
    session: &Session,
    graph: &Graph,
    fetched: &Fetched,
    gaps: &[Gap],
    most: usize,
) -> Result<usize, Fault> {
    let parts = choose(graph, gaps, most);
    let (mut batches, mut start, mut rows, mut steps) = (Vec::new(), 0, 0, 0);
    for (place, part) in parts.iter().enumerate() {
        let is_full = rows + part.rows(graph) > session.client.settings.page_rows
            || place - start == FETCHED_TERMS
            || steps == FETCHED_STEPS;
        if is_full && place > start {
            batches.push(&parts[start..place]);
            (start, rows, steps) = (place, 0, 0);
        }
        rows += part.rows(graph);
        steps += usize::from(place == start || !parts[place - 1].shares_branch(part));
    }
    batches.push(&parts[start..]);
    let ask = |parts: &[Part]| fetch(session, graph, fetched, parts).map(|()| Vec::<()>::new());
    session.each(&batches, |batch| halving(batch, &ask))?;
    Ok(parts.iter().map(|part| part.rows(graph)).sum())
}

/// A search meets its cheapest states first, so the first gaps matter most.
fn choose(graph: &Graph, gaps: &[Gap], most: usize) -> Vec<Part> {
    let (mut by_predicate, mut edges) = (BTreeMap::<TermId, Vec<Gap>>::new(), 0);
    for gap in gaps {
        let chosen = by_predicate.entry(gap.step.predicate).or_default();
        if chosen.len() < 2 * FETCHED_TERMS {
            chosen.push(*gap);
            edges += gap.count.min(FETCHED_ENDS);
        }
        if edges >= most {
            break;
        }
    }
    let (mut parts, mut spare) = (Vec::new(), most);
    for (predicate, mut gaps) in by_predicate {
        let size = Part::Relation(predicate).rows(graph);
        // A term in a query costs an endpoint more than a row in a reply.
        let effort: usize = gaps.iter().map(|gap| 8 + 2 * gap.count).sum();
        if size <= effort && size <= spare {
            spare -= size;
            parts.push(Part::Relation(predicate));
            continue;
        }
        gaps.sort_by_key(|gap| (gap.count > FETCHED_ENDS, gap.step, gap.term));
        parts.extend(
            gaps.into_iter()
                .map(|gap| if gap.count > FETCHED_ENDS { Part::Sample(gap) } else { Part::Term(gap) }),
        );
    }
    parts
}

impl Part {
    fn rows(&self, graph: &Graph) -> usize {
        match self {
            Self::Relation(predicate) => {
                graph.remote.relation(*predicate).map_or(0, |relation| relation.size)
            }
            Self::Term(gap) | Self::Sample(gap) => gap.count.min(FETCHED_ENDS),
        }
    }

    fn step(&self) -> Step {
        match self {
            Self::Relation(predicate) => Step::forward(*predicate),
            Self::Term(gap) | Self::Sample(gap) => gap.step,
        }
    }

    fn shares_branch(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Term(a), Self::Term(b)) if a.step == b.step)
    }

    fn gap(&self) -> Option<Gap> {
        if let Self::Term(gap) | Self::Sample(gap) = self { Some(*gap) } else { None }
    }
}

/// The pattern for some parts that share a branch. None if nothing in them can be named.
fn branch(graph: &Graph, parts: &[Part], number: usize) -> Option<String> {
    let iri = |term| written(graph.terms.text(term));
    let (step, predicate) = (parts[0].step(), iri(parts[0].step().predicate)?);
    let edge = if step.inverse { format!("?to {predicate} ?from") } else { format!("?from {predicate} ?to") };
    let terms: Vec<_> = parts.iter().filter_map(|part| iri(part.gap()?.term)).collect();
    let listed = || format!("VALUES ?from {{ {} }} {edge}", terms.join(" "));
    let pattern = match parts[0] {
        Part::Relation(_) => edge.clone(),
        _ if terms.is_empty() => return None,
        Part::Term(_) => listed(),
        Part::Sample(_) => {
            format!("{{ SELECT DISTINCT ?from ?to WHERE {{ {} }} LIMIT {FETCHED_ENDS} }}", listed())
        }
    };
    Some(format!("{{ {pattern} BIND({number} AS ?part) }}"))
}

fn fetch(session: &Session, graph: &Graph, fetched: &Fetched, parts: &[Part]) -> Result<(), Fault> {
    let groups: Vec<_> = parts.chunk_by(Part::shares_branch).collect();
    let branches: Vec<_> = groups.iter().zip(0..).filter_map(|(parts, n)| branch(graph, parts, n)).collect();
    // Virtuoso fails to compile the filter if it stands inside the branches.
    let (union, filter) = (branches.join("\nUNION "), "FILTER(isIRI(?from) && isIRI(?to))");
    let query = format!("SELECT DISTINCT ?part ?from ?to WHERE {{\n{union}\n{filter}\n}}");
    let expected: usize = parts.iter().map(|part| part.rows(graph)).sum();
    let rows = if branches.is_empty() { Vec::new() } else { read(session, &query, expected)? };
    let mut ends = FxHashMap::<(TermId, Step), Vec<TermId>>::default();
    for row in &rows {
        let id = |place: usize| graph.terms.find(row[place].as_ref()?.as_ref());
        let part = number(&row[0]).and_then(|place| groups.get(place)).map(|parts| &parts[0]);
        // Things that are newer than the index are not explored. Answers still have them.
        let (Some(part), Some(from), Some(to)) = (part, id(1), id(2)) else { continue };
        ends.entry((from, part.step())).or_default().push(to);
        if let Part::Relation(predicate) = part {
            ends.entry((to, Step::backward(*predicate))).or_default().push(from);
        }
    }
    let fill = |term, step, whole| {
        fetched.fill(graph, term, step, ends.get(&(term, step)).map_or(&[], |ends| &ends[..]), whole);
    };
    for part in parts {
        let nameable = |term| written(graph.terms.text(term)).is_some();
        let whole = nameable(part.step().predicate) && !matches!(part, Part::Sample(_));
        match part.gap() {
            Some(gap) => fill(gap.term, gap.step, whole && nameable(gap.term)),
            None => [part.step(), part.step().reversed()]
                .into_iter()
                .for_each(|step| graph.sources(step).iter().for_each(|&term| fill(term, step, whole))),
        }
    }
    Ok(())
}

/// The tallies say how long a reply should be. If it is not, it was cut or the data has changed.
fn read(session: &Session, query: &str, expected: usize) -> Result<Vec<Row>, Fault> {
    let (session, columns) = (session.without_text(), ["part", "from", "to"]);
    if expected <= session.client.settings.page_rows {
        let rows: Vec<_> = session.reply(query)?.project(&columns).collect();
        if rows.len() == expected || rows.len() == session.count(query)? {
            return Ok(rows);
        }
    }
    session.rows(query, &columns)
}
