//! Fills the gaps that a run met, in a few requests.

use super::client::{Fault, Row, Session, halving, number};
use crate::graph::{Fetched, Gap, Graph, Set, Step, TermId};
use crate::limits::{FETCHED_ENDS, FETCHED_STEPS, FETCHED_TERMS};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A term in a query costs an endpoint as much as this many rows in a reply.
const TERM_ROWS: usize = 8;
/// Of more gaps than this over one step, only so many are filled in the first round, and twice as many in each later one.
const SCANNED_GAPS: usize = 20_000;
const FIRST_SCANNED: usize = 128;

/// One branch of a query for edges.
enum Part {
    /// A whole relation, of which much is wanted.
    Relation(TermId),
    /// A term's edges over some steps. If those are several, they all lead out.
    Term(TermId, Arc<[Step]>),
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
    round: usize,
) -> Result<usize, Fault> {
    let parts = choose(graph, gaps, most, round);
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
fn choose(graph: &Graph, gaps: &[Gap], most: usize, round: usize) -> Vec<Part> {
    // A run that wants a few members of a large set, and has none of their edges, goes through all of it.
    let quota = |open: usize| {
        if open > SCANNED_GAPS { FETCHED_TERMS.min(FIRST_SCANNED << round) } else { FETCHED_TERMS }
    };
    let mut quotas = gaps.iter().counts_by(|gap| gap.step);
    quotas.values_mut().for_each(|open| *open = quota(*open));
    let (mut by_predicate, mut edges) = (BTreeMap::<TermId, Vec<Gap>>::new(), 0);
    for gap in gaps {
        if let Some(left @ 1..) = quotas.get_mut(&gap.step) {
            by_predicate.entry(gap.step.predicate).or_default().push(*gap);
            (*left, edges) = (*left - 1, edges + gap.count.min(FETCHED_ENDS));
        }
        if edges >= most {
            break;
        }
    }
    let (mut parts, mut blocks, mut spare) = (Vec::new(), Vec::<Block>::new(), most);
    for (predicate, gaps) in by_predicate {
        let size = Part::Relation(predicate).rows(graph);
        let effort: usize = gaps.iter().map(|gap| TERM_ROWS + 2 * gap.count).sum();
        if size <= effort && size <= spare {
            spare -= size;
            parts.push(Part::Relation(predicate));
            continue;
        }
        let (hubs, gaps): (Vec<_>, Vec<_>) = gaps.into_iter().partition(|gap| gap.count > FETCHED_ENDS);
        parts.extend(hubs.into_iter().map(Part::Sample));
        for step in [Step::forward(predicate), Step::backward(predicate)] {
            let terms = Set::of(gaps.iter().filter(|gap| gap.step == step).map(|gap| gap.term));
            let block = Block { terms, steps: vec![step] };
            match blocks
                .iter()
                .enumerate()
                .find_map(|(place, other)| Some((place, other.joined(&block, graph)?)))
            {
                Some((place, both)) => blocks[place] = both,
                None => blocks.push(block),
            }
        }
    }
    for Block { terms, steps } in blocks {
        let steps: Arc<[Step]> = steps.into();
        parts.extend(terms.iter().map(|&term| Part::Term(term, steps.clone())));
    }
    parts
}

/// The edges of each of some terms over each of some steps.
struct Block {
    terms: Set,
    steps: Vec<Step>,
}

impl Block {
    fn counts(&self, graph: &Graph) -> impl Iterator<Item = usize> {
        self.terms.iter().cartesian_product(&self.steps).map(|(&term, &step)| graph.remote.count(term, step))
    }

    fn effort(&self, graph: &Graph) -> usize {
        TERM_ROWS * self.terms.len() + self.counts(graph).sum::<usize>()
    }

    /// One block for two, if naming their terms once is worth the further edges. An engine may read all of a term's
    /// edges for it, and those that come in can be very many.
    fn joined(&self, other: &Self, graph: &Graph) -> Option<Self> {
        let steps = [&self.steps[..], &other.steps].concat();
        let can_join = |step: &Step| !step.inverse && written(graph.terms.text(step.predicate)).is_some();
        if steps.len() > FETCHED_STEPS || !steps.iter().all(can_join) {
            return None;
        }
        let both = Self { terms: self.terms.union(&other.terms), steps };
        let is_cheaper = both.effort(graph) < self.effort(graph) + other.effort(graph);
        (is_cheaper && both.counts(graph).all(|count| count <= FETCHED_ENDS)).then_some(both)
    }
}

impl Part {
    fn rows(&self, graph: &Graph) -> usize {
        match self {
            Self::Relation(predicate) => {
                graph.remote.relation(*predicate).map_or(0, |relation| relation.size)
            }
            Self::Term(term, steps) => steps.iter().map(|&step| graph.remote.count(*term, step)).sum(),
            Self::Sample(_) => FETCHED_ENDS,
        }
    }

    fn steps(&self) -> Vec<Step> {
        match self {
            Self::Relation(predicate) => vec![Step::forward(*predicate)],
            Self::Term(_, steps) => steps.to_vec(),
            Self::Sample(gap) => vec![gap.step],
        }
    }

    fn shares_branch(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Term(_, a), Self::Term(_, b)) if a == b)
    }

    fn term(&self) -> Option<TermId> {
        if let Self::Term(term, _) | Self::Sample(Gap { term, .. }) = self { Some(*term) } else { None }
    }
}

/// The pattern for some parts that share a branch. None if nothing in them can be named.
fn branch(graph: &Graph, parts: &[Part], number: usize) -> Option<String> {
    let (iri, steps) = (|term| written(graph.terms.text(term)), parts[0].steps());
    let predicates = steps.iter().map(|step| iri(step.predicate)).collect::<Option<Vec<_>>>()?;
    let edge = match &predicates[..] {
        [predicate] if steps[0].inverse => format!("?to {predicate} ?from"),
        [predicate] => format!("?from {predicate} ?to"),
        all => format!("?from ?by ?to FILTER(?by IN ({}))", all.join(", ")),
    };
    let terms: Vec<_> = parts.iter().filter_map(|part| iri(part.term()?)).collect();
    let listed = || format!("VALUES ?from {{ {} }} {edge}", terms.join(" "));
    let pattern = match parts[0] {
        Part::Relation(_) => edge.clone(),
        _ if terms.is_empty() => return None,
        Part::Term(..) => listed(),
        Part::Sample(_) => {
            format!("{{ SELECT DISTINCT ?from ?to WHERE {{ {} }} LIMIT {FETCHED_ENDS} }}", listed())
        }
    };
    Some(format!("{{ {pattern} BIND({number} AS ?_part) }}"))
}

fn fetch(session: &Session, graph: &Graph, fetched: &Fetched, parts: &[Part]) -> Result<(), Fault> {
    let groups: Vec<_> = parts.chunk_by(Part::shares_branch).collect();
    let branches: Vec<_> = groups.iter().zip(0..).filter_map(|(parts, n)| branch(graph, parts, n)).collect();
    // Virtuoso fails to compile the filter if it stands inside the branches.
    let (union, filter) = (branches.join("\nUNION "), "FILTER(isIRI(?from) && isIRI(?to))");
    let steps = Vec::from_iter(groups.iter().map(|parts| parts[0].steps()));
    let columns =
        &["_part", "from", "to", "by"][..3 + usize::from(steps.iter().any(|steps| steps.len() > 1))];
    let query = format!("SELECT DISTINCT ?{} WHERE {{\n{union}\n{filter}\n}}", columns.join(" ?"));
    let expected: usize = parts.iter().map(|part| part.rows(graph)).sum();
    let rows = if branches.is_empty() { Vec::new() } else { read(session, &query, columns, expected)? };
    let mut ends = FxHashMap::<(TermId, Step), Vec<TermId>>::default();
    let mut ids = FxHashMap::default();
    for row in &rows {
        let mut id = |place: usize| {
            let term = row[place].as_ref()?;
            *ids.entry(term).or_insert_with(|| graph.terms.find(term.as_ref()))
        };
        let place = number(&row[0]).filter(|&place| place < groups.len());
        let step = place.and_then(|place| match steps[place][..] {
            [step] => Some(step),
            _ => id(3).map(Step::forward),
        });
        // Things that are newer than the index are not explored. Answers still have them.
        let (Some((place, step)), Some(from), Some(to)) = (place.zip(step), id(1), id(2)) else { continue };
        ends.entry((from, step)).or_default().push(to);
        if let Part::Relation(_) = groups[place][0] {
            ends.entry((to, step.reversed())).or_default().push(from);
        }
    }
    let fill = |term, step, whole| {
        fetched.fill(graph, term, step, ends.get(&(term, step)).map_or(&[], |ends| &ends[..]), whole);
    };
    let nameable = |term| written(graph.terms.text(term)).is_some();
    for (part, step) in parts.iter().flat_map(|part| part.steps().into_iter().map(move |step| (part, step))) {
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
fn read(session: &Session, query: &str, columns: &[&str], expected: usize) -> Result<Vec<Row>, Fault> {
    let session = session.without_text();
    if expected <= session.client.settings.page_rows {
        let rows: Vec<_> = session.reply(query)?.project(columns).collect();
        if rows.len() == expected || rows.len() == session.count(query)? {
            return Ok(rows);
        }
    }
    session.rows(query, columns)
}
