//! Runs the patterns of a model on the stated triples, each within a limit on time, memory and rows.

use crate::deadline;
use crate::graph::{BadPattern, Graph, GroupPattern, Step, TermId, Token};
use crate::sparql::{self, Refusal, SparqlLimits};
use oxrdf::Term;
use oxrdf::vocab::rdf;
use rustc_hash::FxHashMap;

/// The solutions that a pattern may have for each triple of the graph, and in any graph.
const ROWS_PER_TRIPLE: usize = 3;
const ROWS: usize = 500_000;
/// The limits on a SPARQL query hold once for so many triples, since a pattern reads all that it matches.
const TRIPLES: usize = 1_000_000;

/// Why a pattern has no solutions to give.
#[derive(Debug, thiserror::Error)]
pub(super) enum Unsolved {
    #[error(transparent)]
    Text(#[from] BadPattern),
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error("the parts before it take more than {0} MB (setting sparql.memory_mb)")]
    NoMemory(usize),
    #[error("this index leaves <{0}> at its endpoint; build it again with the model")]
    Remote(String),
}

/// What a pattern binds.
#[derive(Default)]
pub(super) struct Solutions {
    /// Each thing with its value, or with itself if the pattern has one end. They are sorted.
    pub pairs: Vec<[TermId; 2]>,
    /// Some solutions leave an end unbound.
    pub has_gaps: bool,
    /// Solutions whose first end is a literal, or is not in the data.
    pub strays: usize,
}

pub(super) struct Evaluator<'a> {
    pub graph: &'a Graph,
    limits: SparqlLimits,
    /// The values that patterns worked out and no triple has. Their ids follow the graph's own.
    pub computed: Vec<Term>,
    ids: FxHashMap<Term, TermId>,
    /// About how many bytes those and the solutions of all patterns so far take.
    held: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(graph: &'a Graph, limits: &SparqlLimits) -> Self {
        let times = graph.len().div_ceil(TRIPLES).max(1);
        let time_ms = limits.time_ms.saturating_mul(times as u64);
        let limits = SparqlLimits { time_ms, memory_mb: limits.memory_mb.saturating_mul(times), ..*limits };
        Self { graph, limits, computed: Vec::new(), ids: FxHashMap::default(), held: 0 }
    }

    /// The id of a term, which the graph need not have.
    pub fn id(&mut self, term: Term) -> TermId {
        self.graph.terms.find(term.as_ref()).unwrap_or_else(|| {
            *self.ids.entry(term).or_insert_with_key(|term| {
                self.held += 2 * (size_of::<Term>() + term.to_string().len());
                self.computed.push(term.clone());
                TermId((self.graph.terms.len() + self.computed.len() - 1) as u32)
            })
        })
    }

    /// `ends` is 1 for a kind's pattern, and 2 for the others.
    pub fn run(&mut self, pattern: &GroupPattern, ends: usize) -> Result<Solutions, Unsolved> {
        if deadline::has_passed(None) {
            return Err(Refusal::Cancelled.into());
        } else if self.held >> 20 >= self.limits.memory_mb {
            return Err(Unsolved::NoMemory(self.limits.memory_mb));
        }
        self.solutions(pattern, ends).inspect(|found| self.held += size_of_val(&found.pairs[..]))
    }

    fn solutions(&mut self, pattern: &GroupPattern, ends: usize) -> Result<Solutions, Unsolved> {
        let graph = self.graph;
        let is_remote = |iri: &&str| graph.predicate(iri).is_some_and(|p| graph.remote.relation(p).is_some());
        if let Some(iri) = pattern.iris().find(is_remote).filter(|_| !graph.remote.is_view()) {
            return Err(Unsolved::Remote(iri.into()));
        }
        if let Some(pairs) = self.of_triple(pattern) {
            return Ok(Solutions { pairs, ..Solutions::default() });
        }
        let (most, limits) = (ROWS.max(ROWS_PER_TRIPLE * graph.len()), self.limits.clone());
        let query = format!("SELECT {} WHERE {}", ["?end0", "?end0 ?end1"][ends - 1], pattern.standalone());
        let (mut found, mut rows) = (Solutions::default(), 0);
        let note = |row: &[Option<Term>]| {
            match (&row[0], &row[ends - 1]) {
                (Some(thing), Some(value)) => match graph.terms.find(thing.as_ref()) {
                    Some(thing) if !graph.terms.is_literal(thing) => {
                        found.pairs.push([thing, self.id(value.clone())])
                    }
                    _ => found.strays += 1,
                },
                _ => found.has_gaps = true,
            }
            rows += 1;
            let explodes =
                || Refusal::Invalid(format!("it has more than {most} solutions; is a join missing?"));
            if rows > most { Err(explodes()) } else { Ok(()) }
        };
        sparql::each_row(graph, &query, &limits, note)?;
        found.pairs.sort_unstable();
        found.pairs.dedup();
        Ok(found)
    }

    /// Most patterns are one triple, whose solutions the graph has at hand.
    fn of_triple(&self, pattern: &GroupPattern) -> Option<Vec<[TermId; 2]>> {
        let graph = self.graph;
        let [Token::End(0), verb, object] = pattern.triple()? else { return None };
        let step = Step::forward(match verb {
            Token::Iri(iri) => graph.predicate(iri)?,
            Token::Text(word) if word == "a" => graph.predicate(rdf::TYPE.as_str())?,
            _ => return None,
        });
        match object {
            Token::End(1) => Some(graph.all_pairs(step).collect()),
            Token::Iri(iri) => Some(
                graph.neighbours(graph.terms.iri(iri)?, step.reversed()).iter().map(|&x| [x, x]).collect(),
            ),
            _ => None,
        }
    }
}
