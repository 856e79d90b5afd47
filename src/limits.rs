//! The caps on a search for queries that a config can set, and the fixed ones that several modules share.

use crate::deadline::Allowance;
use crate::error::Error;
use serde::Deserialize;
use std::time::Duration;

/// Caps on one search. A request past a size is refused; a search past its time, memory or work returns its
/// best so far with `complete: false`.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Limits {
    /// Characters in a query.
    pub query_length: usize,
    /// Words in a query, at most 64.
    pub words: usize,
    /// Suggestions in a reply.
    pub k: usize,
    /// Answer rows with each suggestion.
    pub rows: usize,
    /// Milliseconds for one search.
    pub deadline_ms: u64,
    /// Megabytes that one search may allocate. All of them are counted if the program's allocator is
    /// [`Metered`](crate::Metered), and otherwise those of its queue and of its plans for tables.
    pub memory_mb: usize,
    /// Partial queries that one search may take up.
    pub states: usize,
    /// Steps of work, each about one edge read, that the later suggestions get once there is a first. A search
    /// with a beam gets four times as many.
    pub patience: u64,
    /// Partial queries that are taken up for one set of a short query's words, once it has a suggestion. With 0 there
    /// is no such cap, and a complete search has its cheapest queries.
    pub beam: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            query_length: 1000,
            words: 64,
            k: 100,
            rows: 1000,
            deadline_ms: 2000,
            memory_mb: 100,
            states: 20_000,
            patience: 300_000,
            // A beam of 4 is faster, but loses a ninth of the first three suggestions on the benchmark's generated data.
            beam: 16,
        }
    }
}

impl Limits {
    /// The time and memory of a search that begins now.
    pub(crate) fn allowance(&self) -> Allowance {
        Allowance::new(Duration::from_millis(self.deadline_ms), self.memory_mb.saturating_mul(1 << 20))
    }
}

/// The most confidence that a guess has.
pub(crate) const GUESS_CONFIDENCE: f64 = 0.49;
/// The rows of one answer that are sorted, filtered or paged through.
pub(crate) const WHOLE_ROWS: usize = 250_000;
/// The conditions, columns and inner nodes of an earlier query that a follow-up may be about, of each.
pub(crate) const EARLIER_PARTS: usize = 5;
/// Sets of words are bits of a `u64`.
pub(crate) const MOST_WORDS: usize = 64;
/// A set that takes more edges than this to list stays symbolic until a small set narrows it. A lower value saves
/// a tenth of the median search, but doubles the 95th percentile at 100 million triples.
pub(crate) const EAGER_EDGES: usize = 4096;
/// A symbolic set that was read to its end is kept, up to this many times that size.
pub(crate) const KEPT_SETS: usize = 16;
/// Members of a symbolic set that are counted for a suggestion. Past it, the count is a lower bound.
pub(crate) const COUNTED_ANSWERS: usize = 1000;
/// Members of a set whose edges are read to see which links lead on from it.
pub(crate) const LINK_SAMPLE: usize = 48;
/// Edges in a row that no word accounts for.
pub(crate) const UNNAMED_HOPS: u8 = 4;
/// A query with more words to cover than this is a long one.
pub(crate) const EXACT_WORDS: usize = 5;
/// The states that its beam keeps for one set of covered words, and for all sets of one size.
pub(crate) const LONG_BEAM: (usize, usize) = (6, 48);
/// For a short query, how many sets' worth of states the beam keeps for all sets of one size.
pub(crate) const BEAM_SETS: usize = 4;
/// The steps of work that such a query gets before its beam applies, for each state of the narrow width.
pub(crate) const FREE_WORK: u64 = 1250;
/// How many times as wide it is until there is a suggestion, and for the states that cover every word.
pub(crate) const WIDE_BEAM: usize = 3;
/// The cheapest queries that the learned ranking orders: as a rule, and for a follow-up or five words or more.
pub(crate) const RANKED_QUERIES: (usize, usize) = (10, 30);
/// How many times the usual patience a search with a beam gets.
pub(crate) const BEAM_PATIENCE: u64 = 4;
/// Edges from a table's rows to one of its columns.
pub(crate) const COLUMN_HOPS: usize = 4;
/// The readings of the words for columns that are kept, for one state.
pub(crate) const COLUMN_READINGS: usize = 8;
/// The routes that are tried for one column.
pub(crate) const COLUMN_ROUTES: usize = 4;
/// Classes and properties kept for one run of words.
pub(crate) const SCHEMA_MATCHES: usize = 16;

/// The variables of one pattern that may each be the focus of a suggestion.
pub(crate) const PATTERN_ROOTS: usize = 2;

/// The kinds that are tried for a noun that names none, and the fields for a word that names none.
pub(crate) const GUESSED_KINDS: usize = 3;
pub(crate) const GUESSED_FIELDS: usize = 4;
/// With more such words than this, no field is guessed.
pub(crate) const GUESSED_WORDS: usize = 4;
/// Values kept, for one run of words and one property, that hold further words.
pub(crate) const PARTIAL_MATCHES: usize = 4;
/// The shortest values among which those are chosen.
pub(crate) const SHORTEST_VALUES: usize = 128;
/// Values read to see whether words stand next to each other. Past it, they may stand anywhere.
pub(crate) const PHRASE_CHECKS: usize = 1000;
/// Indexed words that one typed word may stand for as a typo or a prefix.
pub(crate) const GUESSED_FORMS: usize = 8;
/// Constants listed in one `VALUES` block.
pub(crate) const LISTED_VALUES: usize = 100;
/// A superlative among more things than this, or among the winners of another, is written so that an engine
/// finds the best value only once.
pub(crate) const RANKED_IN_PLACE: usize = 200;
/// Indexed words read when looking for those with some beginning.
pub(crate) const SCANNED_WORDS: usize = 1000;
/// Queries that cost more than the best by this share of a name left out are dropped: as a rule, and for a follow-up or five words or more.
pub(crate) const COST_WINDOW: (f32, f32) = (0.42, 0.7);
/// The steps of work after its first suggestion from which a search with a beam narrows that margin, in the same two cases.
pub(crate) const WINDOW_WORK: (f32, f32) = (100_000.0, 200_000.0);
/// The states for which such a search plans tables once it has a suggestion.
pub(crate) const PLANNED_STATES: usize = 24;
/// A query whose left-out words cost this share of a name is poor, and widens the beam.
pub(crate) const POOR_QUERY: f32 = 0.25;
/// Moves that may wait in the queue, for each state that a search may take up.
pub(crate) const DRAFTS_PER_STATE: usize = 20;
/// Classes into which the bearers of one name are split.
pub(crate) const NAMESAKE_KINDS: usize = 6;
/// Keywords in one search for entities. Each takes memory for every entity of the graph.
pub(crate) const ENTITY_KEYWORDS: usize = 16;
/// Matches in one answer tree.
pub(crate) const NEARBY_PAIRS: usize = 32;
/// Entries in all keywords' lists of the entities near their matches. Each takes about 50 bytes.
pub(crate) const NEARBY_ENTRIES: usize = 3_000_000;
/// Attributes tried for an operator that names none.
pub(crate) const GUESSED_MEASURES: usize = 32;
/// Times that one request fetches edges from an endpoint and runs again.
pub(crate) const FETCH_ROUNDS: usize = 16;
/// Edges fetched in one such round: one reply's worth, since the later ones often turn out not to be needed.
pub(crate) const ROUND_EDGES: usize = 10_000;
/// Ends fetched of one term over one step. More than these are sampled.
pub(crate) const FETCHED_ENDS: usize = 5000;
/// Terms whose edges over one step are fetched in one round.
pub(crate) const FETCHED_TERMS: usize = 2000;
/// Branches of one query for edges.
pub(crate) const FETCHED_BRANCHES: usize = 40;
/// Suggestions that an endpoint answers in one request.
pub(crate) const BATCHED_QUERIES: usize = 10;
/// Bytes of the values that are listed for it in place of one filter on text.
pub(crate) const LISTED_TEXT: usize = 40_000;
/// Values of a property that it is asked to test against such a filter, where fewer answers will do.
pub(crate) const FILTERED_VALUES: usize = 20_000;
/// Rows that it counts for each. Past them, the count is a lower bound.
pub(crate) const COUNTED_ROWS: usize = 10_000;
/// Rows that it sends for each, of which the best known are shown.
pub(crate) const RANKED_ROWS: usize = 50;
/// Constraints in a query that is sent back for refinement.
pub(crate) const PATTERN_CONSTRAINTS: usize = 200;
/// Figures among them. Each can double the length of the SPARQL.
pub(crate) const PATTERN_FIGURES: usize = 7;
/// Spellings in all its text constraints. Each is looked up in the index.
pub(crate) const PATTERN_SPELLINGS: usize = 500;
/// Values of a node from which the options for refining it are drawn.
pub(crate) const FACET_SAMPLE: usize = 5000;
/// Options of one sort: values, relations or classes.
pub(crate) const FACET_OPTIONS: usize = 40;
/// Meanings of one word that are tried, each with a search.
pub(crate) const WORD_MEANINGS: usize = 12;
/// Values read to complete some words, shortest first.
pub(crate) const COMPLETED_NAMES: usize = 3000;
/// Names compared with one text to reconcile.
pub(crate) const RECONCILED_NAMES: usize = 2000;
/// Types and property values that may come with that text.
pub(crate) const RECONCILED_HINTS: usize = 100;
/// Values in one reply of the data extension service.
pub(crate) const EXTENDED_CELLS: usize = 100_000;
/// Members of a class from which its properties are proposed.
pub(crate) const PROPOSING_MEMBERS: usize = 200;
/// Going out and back leads to "the others" only from this many things or fewer.
pub(crate) const TWINS: usize = 64;
/// A query with more solutions than this, and than the graph has triples, is not suggested.
pub(crate) const MOST_SOLUTIONS: f64 = 100_000.0;
/// Terms that are looked at to see whether a test of their class can be left out of the SPARQL.
pub(crate) const IDLE_CLASS_CHECKS: usize = 20_000;
/// Something that all things with a property share is a hub if they are at least this many.
pub(crate) const HUB_EDGES: usize = 4;

/// Refuses a request that asks for more of something than it may.
pub(crate) fn check(what: &str, asked: usize, most: usize) -> Result<(), Error> {
    if asked > most {
        Err(Error::Request(format!("{what} is {asked}, and the limit is {most}")))
    } else {
        Ok(())
    }
}
