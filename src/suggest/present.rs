//! One query as a suggestion: its sentence, SPARQL, drawing and first answers.

use super::{Count, Suggestion};
use crate::dataset::Dataset;
use crate::graph::TermId;
use crate::query::{Cell, Evaluator, Namer, Output, Query, hash};
use crate::sparql::Answers;

impl Dataset {
    /// A query with its text and first answers, and nothing yet on the words that led to it. None if it has no
    /// answers, or the deadline passed while they were found.
    pub fn present(
        &self,
        evaluator: &Evaluator,
        namer: Namer,
        query: &Query,
        most: usize,
    ) -> Option<Suggestion> {
        let (graph, written) = (namer.graph, namer.write(query));
        let found = evaluator.rows(query, most);
        let (rows, count) = (found.rows, Count { value: found.count, exact: found.exact });
        if evaluator.expired() || count.value == 0 {
            return None;
        }
        let digest = match &query.output {
            Output::Layout(layout) => {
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
        let terms = |row: &Vec<Cell>| Vec::from_iter(row.iter().map(|cell| cell.term(graph)));
        let rows = Vec::from_iter(rows.iter().take(most).map(terms));
        let entities = rows.iter().flatten().flatten().filter(|term| !term.is_literal());
        let label = |term: TermId| (graph.terms.public_id(term), namer.label(term));
        Some(Suggestion {
            rank: 1,
            cost: 0.0,
            confidence: 1.0,
            doubtful: Vec::new(),
            evidence: Default::default(),
            words: Default::default(),
            description: namer.sentence(query),
            sparql: written.sparql,
            listed: written.listed,
            digest,
            focus: written.variables.first().cloned().unwrap_or_default(),
            graph: written.drawing,
            matches: Vec::new(),
            ignored: Vec::new(),
            count,
            headings: written.headings,
            labels: entities.filter_map(|term| graph.terms.find(term.as_ref())).map(label).collect(),
            answers: match query.output {
                Output::Ask => Answers::Boolean(!query.node.is_empty()),
                _ => Answers::Rows { variables: written.variables, rows },
            },
            explain: None,
        })
    }
}
