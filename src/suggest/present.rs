//! One query as a suggestion: first its answers and sentence, and then, if it is shown, its SPARQL and drawing.

use super::id::id;
use super::{Count, Suggestion};
use crate::graph::{Set, TermId};
use crate::query::{Cell, Evaluator, Listed, Namer, Output, Query, Shape, Written, hash};
use crate::sparql::Answers;
use itertools::Itertools;

/// A query that has answers.
pub(crate) struct Answered {
    pub(super) rows: Vec<Vec<Cell>>,
    pub(super) count: Count,
    pub(super) total: Count,
    /// Equal for tables with the same rows.
    pub(super) digest: Option<u64>,
    pub(super) description: String,
}

impl Answered {
    /// With up to `most` rows. None if it has no answers, or the deadline passed while they were found.
    pub fn new(evaluator: &Evaluator, namer: Namer, query: &Query, most: usize) -> Option<Self> {
        let found = evaluator.rows(query, most);
        let (mut rows, count) = (found.rows, Count { value: found.count, exact: found.exact });
        if evaluator.expired() || count.value == 0 {
            return None;
        }
        let digest = match query.output.layout() {
            Some(layout) => {
                let asked = layout.columns.iter().filter(|column| !column.aside).count();
                let mut rows = Vec::from_iter(rows.iter().map(|row| hash(&row[..asked.min(row.len())])));
                if layout.limit.is_some() || layout.columns.iter().all(|column| column.order.is_none()) {
                    rows.sort_unstable();
                }
                rows.dedup();
                Some(hash(rows))
            }
            _ => None,
        };
        // A table comes with all its rows.
        let is_whole = !matches!(query.output.shape(), Shape::List | Shape::PerThing);
        let total = count.of_rows(rows.len(), if is_whole { usize::MAX } else { most });
        rows.truncate(most);
        Some(Self { rows, count, total, digest, description: namer.sentence(query) })
    }

    /// The values of the focus that its rows show or, with no rows, some one.
    pub(super) fn shown(&self, query: &Query) -> Set {
        let focus = |row: &Vec<Cell>| if let Cell::Term(term) = row[0] { Some(term) } else { None };
        let any = query.node.members.first().filter(|_| self.rows.is_empty());
        Set::of(self.rows.iter().filter_map(focus).chain(any.copied()))
    }

    /// With nothing yet on the words that led to it.
    pub fn presented(
        self,
        namer: Namer,
        query: &Query,
        written: Written,
        listed: Option<Listed>,
    ) -> Suggestion {
        let graph = namer.graph;
        let terms = |row: &Vec<Cell>| Vec::from_iter(row.iter().map(|cell| cell.term(graph)));
        let entity = |cell: &Cell| match *cell {
            Cell::Term(term) => Some(term).filter(|&term| !graph.terms.is_literal(term)),
            _ => None,
        };
        let label = |term: TermId| (graph.terms.public_id(term), namer.label(term));
        Suggestion {
            id: id(&written.drawing),
            rank: 1,
            cost: 0.0,
            confidence: 1.0,
            doubtful: Vec::new(),
            evidence: Default::default(),
            description: self.description,
            listed: listed.filter(|listed| listed.sparql != written.sparql),
            sparql: written.sparql,
            focus: written.variables.first().cloned().unwrap_or_default(),
            graph: written.drawing,
            matches: Vec::new(),
            ignored: Vec::new(),
            notes: Vec::new(),
            count: self.count,
            total: self.total,
            follows: false,
            headings: written.headings,
            labels: self.rows.iter().flatten().filter_map(entity).unique().map(label).collect(),
            answers: match query.output {
                Output::Ask => Answers::Boolean(!query.node.is_empty()),
                _ => Answers::Rows {
                    variables: written.variables,
                    rows: self.rows.iter().map(terms).collect(),
                },
            },
            explain: None,
            rules: None,
        }
    }
}
