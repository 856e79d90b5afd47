//! Runs one search and presents what it finds.

use super::{
    Budget, Candidate, CostPart, Count, Note, SearchReply, SearchRequest, Space, Subject, Suggestion,
    WordMatch,
};
use crate::cost::{Part, Weights};
use crate::dataset::{Dataset, milliseconds};
use crate::error::Error;
use crate::graph::TermId;
use crate::language::{Typed, Words};
use crate::limits::check;
use crate::query::{Cell, Evaluator, Namer, Output, Query};
use crate::sparql::Answers;
use crate::summary::literals;
use std::collections::HashSet;
use std::time::{Duration, Instant};

impl Dataset {
    pub fn search(&self, request: &SearchRequest, weights: &Weights) -> Result<SearchReply, Error> {
        let started = Instant::now();
        let limits = &self.limits;
        check("k", request.k, limits.k)?;
        check("rows", request.rows, limits.rows)?;
        let typed = self.read(&request.query)?;
        // The last part of the time is kept for presenting what a search cut short has found.
        let after =
            |share: f64| started.checked_add(Duration::from_millis(limits.deadline_ms).mul_f64(share));
        let evaluator = Evaluator::new(&self.graph, &self.summary, after(0.7));
        let space = Space::new(&evaluator, &self.index, &self.synonyms, &typed, request.scoring, weights);
        let namer = self.namer_for(request.lang.as_deref(), &typed);
        let content = typed.all().without(typed.optional);

        let (mut suggestions, mut connected) = (Vec::new(), Words::NONE);
        let mut patterns = HashSet::new();
        let mut accept = |candidate: Candidate| {
            if !patterns.insert(candidate.query.pattern()) || evaluator.explodes(&candidate.query.node) {
                return true;
            }
            let presented = present(&evaluator, namer, &candidate.query, request.rows);
            if let Some(mut suggestion) =
                presented.and_then(|found| told_apart(found, &suggestions, namer, &candidate.query))
            {
                connected |= candidate.words;
                suggestion.rank = suggestions.len() + 1;
                suggestion.cost = rounded(candidate.cost);
                suggestion.matches =
                    candidate.notes().iter().flat_map(|note| word_matches(namer, &typed, note)).collect();
                suggestion.ignored = runs(&typed, content.without(candidate.words));
                suggestion.explain =
                    request.explain.then(|| explain(&candidate, &request.scoring.weights(weights)));
                suggestions.push(suggestion);
            }
            suggestions.len() < request.k
        };
        let complete = request.k == 0
            || space.search(
                Budget { states: limits.states, patience: limits.patience, last_call: after(0.95) },
                &mut accept,
            );
        Ok(SearchReply {
            query: request.query.clone(),
            complete,
            suggestions,
            unmatched: runs(&typed, space.unmatched()),
            unconnected: runs(&typed, content.without(connected | space.unmatched())),
            endpoint_requests: None,
            took_ms: milliseconds(started.elapsed()),
        })
    }
}

fn rounded(cost: f32) -> f64 {
    (f64::from(cost) * 1e4).round() / 1e4
}

/// A query with its text and first answers, and nothing yet on the words that led to it. None if it has no
/// answers, or the deadline passed while they were found.
pub(crate) fn present(evaluator: &Evaluator, namer: Namer, query: &Query, rows: usize) -> Option<Suggestion> {
    let (graph, found) = (namer.graph, evaluator.rows(query, rows));
    if evaluator.expired() || found.count == 0 {
        return None;
    }
    let written = namer.write(query);
    let label = |&term: &TermId| (graph.terms.public_id(term), namer.label(term));
    let entities = found.rows.iter().flatten().filter_map(|cell| match *cell {
        Cell::Term(term) if !graph.terms.is_literal(term) => Some(term),
        _ => None,
    });
    let terms = |row: &Vec<Cell>| row.iter().map(|cell| Some(cell.term(graph))).collect();
    Some(Suggestion {
        rank: 1,
        cost: 0.0,
        description: namer.sentence(query),
        sparql: written.sparql,
        listed: written.listed,
        focus: written.variables.first().cloned().unwrap_or_default(),
        graph: written.drawing,
        matches: Vec::new(),
        ignored: Vec::new(),
        count: Count { value: found.count, exact: found.exact },
        labels: crate::graph::Set::of(entities).iter().map(label).collect(),
        answers: match query.output {
            Output::Ask => Answers::Boolean(!query.node.is_empty()),
            _ => Answers::Rows { variables: written.variables, rows: found.rows.iter().map(terms).collect() },
        },
        explain: None,
    })
}

/// A suggestion with a sentence that no earlier one has. None if nothing that a reader could see tells it apart.
fn told_apart(
    suggestion: Suggestion,
    earlier: &[Suggestion],
    namer: Namer,
    query: &Query,
) -> Option<Suggestion> {
    let is_new = |sentence: &String| earlier.iter().all(|other| other.description != *sentence);
    let remarked = namer.remarks(query).map(|remark| format!("{} ({remark})", suggestion.description));
    let description = [suggestion.description.clone()].into_iter().chain(remarked).find(is_new)?;
    Some(Suggestion { description, ..suggestion })
}

/// A set of words in runs of neighbours.
fn split(words: Words, joins: impl Fn(usize) -> bool) -> Vec<Words> {
    let places: Vec<usize> = words.places().collect();
    places
        .chunk_by(|&a, &b| a + 1 == b && joins(b))
        .map(|run| run.iter().copied().map(Words::one).collect())
        .collect()
}

/// Some words as they were typed, with those that touch kept together.
fn runs(typed: &Typed, words: Words) -> Vec<String> {
    split(words, |place| typed.words[place].glued)
        .into_iter()
        .map(|run| typed.slice(run).to_owned())
        .collect()
}

fn word_matches(namer: Namer, typed: &Typed, note: &Note) -> Vec<WordMatch> {
    let (kind, label) = match note.subject {
        Subject::Class(class) => ("class", namer.summary.class(class).label.clone()),
        Subject::Property(predicate) => {
            let kind = if literals(namer.graph, predicate).is_empty() { "relation" } else { "attribute" };
            (kind, namer.summary.property(predicate).label.clone())
        }
        Subject::Term(term) => {
            (if namer.graph.terms.is_literal(term) { "value" } else { "entity" }, namer.label(term))
        }
        Subject::Text => ("value", format!("text with “{}”", typed.slice(note.words))),
        Subject::Operator(name) => ("operator", name.to_owned()),
    };
    let characters = |byte: usize| typed.text[..byte].chars().count();
    let found = |run: Words| {
        let (text, bytes) = (typed.slice(run).to_owned(), typed.bytes(run));
        WordMatch {
            text,
            start: characters(bytes.start),
            end: characters(bytes.end),
            kind,
            label: label.clone(),
        }
    };
    split(note.words, |_| true).into_iter().map(found).collect()
}

fn explain(candidate: &Candidate, weights: &Weights) -> Vec<CostPart> {
    let used = |part: Part| weights.get(part) > 0.0 || part < Part::Elements && weights.get(Part::Hop) > 0.0;
    let parts =
        Part::ALL.iter().zip(candidate.amounts()).filter(|&(&part, amount)| amount > 0.0 && used(part));
    let describe = |(&part, amount): (&Part, f32)| CostPart {
        name: part.name(),
        meaning: part.meaning(),
        amount: rounded(amount),
        cost: rounded(amount * weights.get(part)),
    };
    parts.map(describe).collect()
}
