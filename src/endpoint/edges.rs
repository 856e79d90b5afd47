//! Fills the gaps that a run met, in a few requests.

use super::client::{Fault, Row, Session, halving, number};
use crate::graph::{Fetched, Gap, Graph, Step, TermId};
use crate::limits::{FETCHED_BRANCHES, FETCHED_ENDS, FETCHED_TERMS};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A term in a query costs an endpoint as much as this many rows in a reply.
const TERM_ROWS: usize = 8;
/// Terms in one `VALUES` block. Virtuoso's time for a block grows faster than its length.
const BLOCK_TERMS: usize = 250;
/// Of more gaps than this over one step, only so many are filled in the first round, and twice as many in each later one.
const SCANNED_GAPS: usize = 20_000;
const FIRST_SCANNED: usize = 128;

/// One branch of a query for edges.
enum Part {
    /// A whole relation, of which much is wanted.
    Relation(TermId),
    /// All edges of a term over a step.
    Term(Gap),
    /// Some edges of a term that has too many.
    Sample(Gap),
}

/// An IRI as SPARQL, unless it has characters that no query can hold.
pub(crate) fn written(iri: &str) -> Option<String> {
    crate::graph::is_writable(iri).then(|| format!("<{iri}>"))
}

/// Fetches the first gaps, up to about `most` edges, and gives the number fetched.
pub(crate) fn fill(
    session: &Session,
    graph: &Graph,
    fetched: &Fetched,
    gaps: &[Gap],
    most: usize,
    round: usize,
) -> Result<usize, Fault> {
    let parts = choose(graph, gaps, most, round);
    let (mut batches, mut start, mut rows) = (Vec::new(), 0, 0);
    for (place, part) in parts.iter().enumerate() {
        if rows + part.rows(graph) > session.client.settings.page_rows && place > start {
            batches.push(&parts[start..place]);
            (start, rows) = (place, 0);
        }
        rows += part.rows(graph);
    }
    batches.push(&parts[start..]);
    let batches = Vec::from_iter(batches.into_iter().flat_map(|mut rest| {
        std::iter::from_fn(move || {
            let length = branches(rest).take(FETCHED_BRANCHES).map(<[_]>::len).sum();
            rest.split_off(..length).filter(|_| length > 0)
        })
    }));
    let ask = |parts: &[Part]| fetch(session, graph, fetched, parts).map(|()| Vec::<()>::new());
    session.each(&batches, |batch| halving(batch, &ask))?;
    Ok(parts.iter().map(|part| part.rows(graph)).sum())
}

/// A search meets its cheapest states first, so the first gaps matter most.
fn choose(graph: &Graph, gaps: &[Gap], most: usize, round: usize) -> Vec<Part> {
    // A run that wants some member of a large set, and has none of their edges, may go through all of it.
    let quota = |open: usize| {
        if open > SCANNED_GAPS { FETCHED_TERMS.min(FIRST_SCANNED << round) } else { FETCHED_TERMS }
    };
    let mut quotas = gaps.iter().counts_by(|gap| gap.step);
    quotas.values_mut().for_each(|open| *open = quota(*open));
    let (mut by_predicate, mut edges) = (BTreeMap::<TermId, Vec<Gap>>::new(), 0);
    for gap in gaps {
        let Some(left @ 1..) = quotas.get_mut(&gap.step) else { continue };
        (*left, edges) = (*left - 1, edges + gap.count.min(FETCHED_ENDS));
        if edges > most && !by_predicate.is_empty() {
            break;
        }
        by_predicate.entry(gap.step.predicate).or_default().push(*gap);
    }
    let (mut parts, mut spare) = (Vec::new(), most);
    for (predicate, mut gaps) in by_predicate {
        let size = Part::Relation(predicate).rows(graph);
        let effort: usize = gaps.iter().map(|gap| TERM_ROWS + 2 * gap.count).sum();
        if size <= effort && size <= spare {
            spare -= size;
            parts.push(Part::Relation(predicate));
            continue;
        }
        gaps.sort_by_key(|gap| (gap.count > FETCHED_ENDS, gap.step, gap.term));
        let part = |gap: Gap| if gap.count > FETCHED_ENDS { Part::Sample(gap) } else { Part::Term(gap) };
        parts.extend(gaps.into_iter().map(part));
    }
    parts
}

impl Part {
    fn rows(&self, graph: &Graph) -> usize {
        match self {
            Self::Relation(predicate) => {
                graph.remote.relation(*predicate).map_or(0, |relation| relation.size)
            }
            Self::Term(gap) => gap.count,
            Self::Sample(_) => FETCHED_ENDS,
        }
    }

    fn step(&self) -> Step {
        match self {
            Self::Relation(predicate) => Step::forward(*predicate),
            Self::Term(gap) | Self::Sample(gap) => gap.step,
        }
    }

    fn term(&self) -> Option<TermId> {
        if let Self::Term(gap) | Self::Sample(gap) = self { Some(gap.term) } else { None }
    }
}

/// The parts of each branch of a query. A branch has one property: for a variable in its place, Virtuoso may read
/// every triple in the store.
fn branches(parts: &[Part]) -> impl Iterator<Item = &[Part]> {
    let is_shared = |a: &Part, b: &Part| matches!((a, b), (Part::Term(a), Part::Term(b)) if a.step == b.step);
    parts.chunk_by(is_shared).flat_map(|alike| alike.chunks(BLOCK_TERMS))
}

/// The pattern of a branch. None if nothing in it can be named.
fn branch(graph: &Graph, parts: &[Part], number: usize) -> Option<String> {
    let (iri, step) = (|term| written(graph.terms.text(term)), parts[0].step());
    let predicate = iri(step.predicate)?;
    let edge = if step.inverse { format!("?to {predicate} ?from") } else { format!("?from {predicate} ?to") };
    let terms: Vec<_> = parts.iter().filter_map(|part| iri(part.term()?)).collect();
    let listed = || format!("VALUES ?from {{ {} }} {edge}", terms.join(" "));
    let pattern = match parts[0] {
        Part::Relation(_) => edge.clone(),
        _ if terms.is_empty() => return None,
        Part::Term(_) => listed(),
        Part::Sample(_) => {
            format!("{{ SELECT DISTINCT ?from ?to WHERE {{ {} }} LIMIT {FETCHED_ENDS} }}", listed())
        }
    };
    Some(format!("{{ {pattern} BIND({number} AS ?_part) }}"))
}

fn fetch(session: &Session, graph: &Graph, fetched: &Fetched, parts: &[Part]) -> Result<(), Fault> {
    let groups: Vec<_> = branches(parts).collect();
    let patterns: Vec<_> = groups.iter().zip(0..).filter_map(|(parts, n)| branch(graph, parts, n)).collect();
    // Virtuoso fails to compile the filter if it stands inside the branches.
    let (union, filter) = (patterns.join("\nUNION "), "FILTER(isIRI(?from) && isIRI(?to))");
    let query = format!("SELECT DISTINCT ?_part ?from ?to WHERE {{\n{union}\n{filter}\n}}");
    let expected: usize = parts.iter().map(|part| part.rows(graph)).sum();
    let rows = if patterns.is_empty() { Vec::new() } else { read(session, &query, expected)? };
    let mut ends = FxHashMap::<(TermId, Step), Vec<TermId>>::default();
    let mut ids = FxHashMap::default();
    for row in &rows {
        let mut id = |place: usize| {
            let term = row[place].as_ref()?;
            *ids.entry(term).or_insert_with(|| graph.terms.find(term.as_ref()))
        };
        let part = number(&row[0]).and_then(|place| Some(&groups.get(place)?[0]));
        // Things that are newer than the index are not explored. Answers still have them.
        let (Some(part), Some(from), Some(to)) = (part, id(1), id(2)) else { continue };
        ends.entry((from, part.step())).or_default().push(to);
        if let Part::Relation(_) = part {
            ends.entry((to, part.step().reversed())).or_default().push(from);
        }
    }
    let fill = |term, step, whole| {
        fetched.fill(graph, term, step, ends.get(&(term, step)).map_or(&[], |ends| &ends[..]), whole);
    };
    let nameable = |term| written(graph.terms.text(term)).is_some();
    for part in parts {
        let step = part.step();
        let whole = nameable(step.predicate) && !matches!(part, Part::Sample(_));
        match part.term() {
            Some(term) => fill(term, step, whole && nameable(term)),
            None => [step, step.reversed()]
                .into_iter()
                .for_each(|step| graph.sources(step).iter().for_each(|&term| fill(term, step, whole))),
        }
    }
    Ok(())
}

/// The tallies say how long a reply should be. If it is not, it was cut or the data has changed.
fn read(session: &Session, query: &str, expected: usize) -> Result<Vec<Row>, Fault> {
    let (session, columns) = (session.without_text(), &["_part", "from", "to"]);
    if expected <= session.client.settings.page_rows {
        let rows: Vec<_> = session.reply(query)?.project(columns).collect();
        if rows.len() == expected || rows.len() == session.count(query)? {
            return Ok(rows);
        }
    }
    session.rows(query, columns)
}
