//! Runs one search, ranks what it finds, and says how each suggestion came from the words.

use super::{
    Budget, Candidate, CostPart, Note, Scoring, SearchReply, SearchRequest, Space, Subject, Suggestion,
    Taken, WordMatch,
};
use crate::cost::amounts::EXACT;
use crate::cost::{Part, Weights};
use crate::dataset::{Dataset, milliseconds};
use crate::error::Error;
use crate::keywords::{Element, MatchKind};
use crate::language::{Typed, Words};
use crate::limits::{RANKED_QUERIES, check};
use crate::query::{Evaluator, Namer, Query};
use crate::ranking;
use crate::summary::literals;
use std::collections::HashSet;
use std::time::{Duration, Instant};

/// The shares of the deadline by which exploring ends, and presenting what a search cut short had found.
const EXPLORED: f64 = 0.7;
const PRESENTED: f64 = 0.95;

impl Dataset {
    pub fn search(&self, request: &SearchRequest, weights: &Weights) -> Result<SearchReply, Error> {
        let (started, limits) = (Instant::now(), &self.limits);
        check("k", request.k, limits.k)?;
        check("rows", request.rows, limits.rows)?;
        let typed = self.read(&request.query)?;
        let after =
            |share: f64| started.checked_add(Duration::from_millis(limits.deadline_ms).mul_f64(share));
        let evaluator = Evaluator::new(&self.graph, &self.summary, after(EXPLORED));
        let space = Space::new(&evaluator, &self.index, &self.synonyms, &typed, request.scoring, weights);
        let namer = self.namer_for(request.lang.as_deref(), &typed);
        let content = typed.all().without(typed.optional);
        // The ranking sees the same queries whatever `k` is, so that a shorter list is the start of a longer one.
        let ranked = if space.is_wordy() { RANKED_QUERIES.1 } else { RANKED_QUERIES.0 };
        let wanted = if request.scoring == Scoring::Default { request.k.max(ranked) } else { request.k };

        let (mut suggestions, mut patterns) = (Vec::new(), HashSet::new());
        let mut accept = |mut candidate: Candidate| {
            let ties;
            (candidate.query, ties) = evaluator.untied(candidate.query);
            if !patterns.insert(candidate.query.pattern()) || evaluator.explodes(&candidate.query.node) {
                return Taken::No;
            }
            let is_new = |found: &Suggestion| found.digest.is_none_or(|digest| patterns.insert(digest));
            let presented = self.present(&evaluator, namer, &candidate.query, request.rows).filter(is_new);
            let Some(found) =
                presented.and_then(|found| told_apart(found, &suggestions, namer, &candidate.query))
            else {
                return Taken::No;
            };
            suggestions.push(Suggestion {
                cost: rounded(candidate.cost),
                matches: candidate
                    .notes()
                    .iter()
                    .flat_map(|note| word_matches(namer, &typed, note))
                    .collect(),
                ignored: runs(&typed, content.without(candidate.words)),
                doubtful: runs(&typed, space.doubtful(&candidate)),
                explain: request.explain.then(|| explain(&candidate, &space.weights)),
                evidence: space.evidence(&candidate, &found, ties, weights),
                words: candidate.words,
                ..found
            });
            if suggestions.len() < wanted { Taken::Yes } else { Taken::Last }
        };
        let budget = Budget { states: limits.states, patience: limits.patience, last_call: after(PRESENTED) };
        let ran_its_course = request.k == 0 || space.search(budget, &mut accept);
        // Past the usual number, further queries are only there for the ranking to choose from.
        let has_enough = suggestions.len() >= request.k.max(RANKED_QUERIES.0)
            && after(EXPLORED).is_none_or(|end| Instant::now() < end);
        self.rank(&mut suggestions, ranked, request.scoring);
        suggestions.truncate(request.k);
        let connected: Words = suggestions.iter().map(|found| found.words).collect();
        Ok(SearchReply {
            query: request.query.clone(),
            complete: ran_its_course || has_enough,
            suggestions,
            unmatched: runs(&typed, space.unmatched()),
            unconnected: runs(&typed, content.without(connected | space.unmatched())),
            endpoint_requests: None,
            takes_picks: false,
            took_ms: milliseconds(started.elapsed()),
        })
    }

    /// Gives the first `most` suggestions their confidences and, under the default scoring, their order. Each is
    /// charged for what the ranking holds against it, so that costs still rise with rank.
    fn rank(&self, suggestions: &mut [Suggestion], most: usize, scoring: Scoring) {
        let (ranked, rest) = suggestions.split_at_mut(most.min(suggestions.len()));
        ranking::score(
            &mut Vec::from_iter(ranked.iter_mut().map(|found| &mut found.evidence)),
            &self.adjustment,
        );
        let confidences = ranking::confidences(&Vec::from_iter(ranked.iter().map(|found| &found.evidence)));
        ranked
            .iter_mut()
            .zip(confidences)
            .for_each(|(found, confidence)| found.confidence = (f64::from(confidence) * 1e4).floor() / 1e4);
        rest.iter_mut().for_each(|found| found.confidence = 0.0);
        if scoring == Scoring::Default {
            let own = |found: &Suggestion| f64::from(ranking::as_cost(found.evidence.score));
            let base = ranked.iter().map(|found| found.cost - own(found)).fold(f64::MIN, f64::max);
            ranked.iter_mut().for_each(|found| found.charge(base + own(found)));
            ranked.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            let last = ranked.last().map_or(0.0, |found| found.cost);
            rest.iter_mut().for_each(|found| found.charge(found.cost.max(last)));
        }
        suggestions.iter_mut().zip(1..).for_each(|(found, rank)| found.rank = rank);
    }
}

impl Suggestion {
    /// Raises its cost, and says why.
    fn charge(&mut self, cost: f64) {
        let more = rounded((cost - self.cost) as f32);
        let part = CostPart {
            name: "ranking",
            meaning: "what the learned ranking holds against it, beside the others",
            amount: more,
            cost: more,
        };
        self.explain.iter_mut().filter(|_| more > 0.0).for_each(|parts| parts.push(part.clone()));
        self.cost = rounded(cost as f32);
    }
}

impl Space<'_> {
    /// The words that a query leaves out or, with none, those that it matches only loosely.
    fn doubtful(&self, candidate: &Candidate) -> Words {
        let unused = self.typed.all().without(self.typed.optional | candidate.words);
        let is_clear = |note: &Note| match note.subject {
            Subject::Class(_) | Subject::Property(_) => self.matches.schema.iter().any(|found| {
                let is_meant = match (found.element, note.subject) {
                    (Element::Class(a), Subject::Class(b)) => a == b,
                    (Element::Property(a), Subject::Property(b)) => a == b,
                    _ => false,
                };
                is_meant && found.words == note.words && found.charges.prior() < EXACT
            }),
            Subject::Term(term) => self.matches.values.iter().any(|found| {
                found.words == note.words
                    && found.terms.has(term)
                    && found.kind == MatchKind::Whole
                    && found.charges.prior() < EXACT
            }),
            Subject::Text => false,
            Subject::Operator(_) => true,
        };
        let loose = || {
            candidate.notes().iter().filter(|note| !is_clear(note)).map(|note| note.words).collect::<Words>()
        };
        if unused.is_empty() { loose().without(self.typed.stop) } else { unused }
    }
}

fn rounded(cost: f32) -> f64 {
    (f64::from(cost) * 1e4).round() / 1e4
}

/// A suggestion with a sentence that no earlier one has. None if nothing that a reader could see tells it apart.
fn told_apart(
    suggestion: Suggestion,
    earlier: &[Suggestion],
    namer: Namer,
    query: &Query,
) -> Option<Suggestion> {
    // A table and a pattern with the same sentence have the same columns.
    let is_twin = |other: &Suggestion| {
        other.description == suggestion.description && other.digest.is_some() != suggestion.digest.is_some()
    };
    if earlier.iter().any(is_twin) {
        return None;
    }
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
