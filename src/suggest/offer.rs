//! Runs one search, ranks what it finds, and says how each suggestion came from the words.

use super::{
    Answered, Budget, Candidate, CostPart, Note, Scoring, SearchReply, SearchRequest, Space, Subject,
    Suggestion, Taken, WordMatch,
};
use crate::cost::amounts::EXACT;
use crate::cost::{Part, Weights};
use crate::dataset::{Dataset, milliseconds};
use crate::error::Error;
use crate::keywords::{Element, MatchKind};
use crate::language::{Typed, Words};
use crate::limits::{PATTERN_ROOTS, RANKED_QUERIES, check};
use crate::query::{Evaluator, Namer, Query};
use crate::ranking::{self, Evidence};
use crate::summary::literals;
use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

/// The shares of the deadline by which exploring ends, and presenting what a search cut short had found.
const EXPLORED: f64 = 0.7;
const PRESENTED: f64 = 0.95;

/// A query that the search found, with what the ranking makes of it.
struct Offer {
    candidate: Candidate,
    answered: Answered,
    evidence: Evidence,
    cost: f64,
    confidence: f64,
}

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

        let (mut offers, mut roots, mut tables) = (Vec::new(), HashMap::new(), HashSet::new());
        let mut accept = |mut candidate: Candidate| {
            let ties;
            (candidate.query, ties) = evaluator.untied(candidate.query);
            let query = &candidate.query;
            let seen = roots.entry(query.pattern()).or_insert(0);
            *seen += 1;
            if *seen > if request.scoring == Scoring::Default { PATTERN_ROOTS } else { 1 }
                || evaluator.explodes(&query.node)
            {
                return Taken::No;
            }
            let is_new = |found: &Answered| found.digest.is_none_or(|digest| tables.insert(digest));
            let answered = Answered::new(&evaluator, namer, query, request.rows).filter(is_new);
            let Some(answered) = answered.and_then(|found| told_apart(found, &offers, namer, query)) else {
                return Taken::No;
            };
            let evidence = space.evidence(&candidate, answered.count.value, ties, weights);
            offers.push(Offer {
                cost: rounded(candidate.cost),
                confidence: 0.0,
                candidate,
                answered,
                evidence,
            });
            if offers.len() < wanted { Taken::Yes } else { Taken::Last }
        };
        let budget = Budget {
            states: limits.states,
            patience: limits.patience,
            beam: limits.beam,
            last_call: after(PRESENTED),
        };
        let ran_its_course = request.k == 0 || space.search(budget, &mut accept);
        // Past the usual number, further queries are only there for the ranking to choose from.
        let has_enough = offers.len() >= request.k.max(RANKED_QUERIES.0)
            && after(EXPLORED).is_none_or(|end| Instant::now() < end);
        self.rank(&mut offers, ranked, request.scoring);
        offers.truncate(request.k);
        let connected: Words = offers.iter().map(|offer| offer.candidate.words).collect();
        // Listing values for an endpoint takes a little more work, however long the search took.
        evaluator.set_deadline(None);
        let suggestion = |(offer, rank): (Offer, usize)| {
            let Offer { candidate, answered, evidence, cost, confidence } = offer;
            let query = &candidate.query;
            let listed = evaluator.listed(namer, query, None, Some(answered.shown(query)));
            Suggestion {
                rank,
                cost,
                confidence,
                matches: candidate
                    .notes()
                    .iter()
                    .flat_map(|note| word_matches(namer, &typed, note))
                    .collect(),
                ignored: runs(&typed, content.without(candidate.words)),
                notes: [space.word_notes(namer, &candidate), evaluator.notes(namer, query)].concat(),
                doubtful: runs(&typed, space.doubtful(&candidate)),
                explain: request.explain.then(|| explain(&candidate, &space.weights, cost)),
                evidence,
                ..answered.presented(namer, query, namer.write(query), listed)
            }
        };
        Ok(SearchReply {
            query: request.query.clone(),
            complete: ran_its_course || has_enough,
            suggestions: offers.into_iter().zip(1..).map(suggestion).collect(),
            unmatched: runs(&typed, space.unmatched()),
            unconnected: runs(&typed, content.without(connected | space.unmatched())),
            endpoint_requests: None,
            takes_picks: false,
            took_ms: milliseconds(started.elapsed()),
        })
    }

    /// Gives the first `most` offers their confidences and, under the default scoring, their order. Each is
    /// charged for what the ranking holds against it, so that costs still rise with rank.
    fn rank(&self, offers: &mut [Offer], most: usize, scoring: Scoring) {
        let (ranked, rest) = offers.split_at_mut(most.min(offers.len()));
        ranking::score(
            &mut Vec::from_iter(ranked.iter_mut().map(|offer| &mut offer.evidence)),
            &self.adjustment,
        );
        let confidences = ranking::confidences(&Vec::from_iter(ranked.iter().map(|offer| &offer.evidence)));
        for (offer, confidence) in ranked.iter_mut().zip(confidences) {
            offer.confidence = (f64::from(confidence) * 1e4).floor() / 1e4;
        }
        if scoring == Scoring::Default {
            let own = |offer: &Offer| f64::from(ranking::as_cost(offer.evidence.score));
            let base = ranked.iter().map(|offer| offer.cost - own(offer)).fold(f64::MIN, f64::max);
            ranked.iter_mut().for_each(|offer| offer.cost = rounded((base + own(offer)) as f32));
            ranked.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            let last = ranked.last().map_or(0.0, |offer| offer.cost);
            rest.iter_mut().for_each(|offer| offer.cost = offer.cost.max(last));
        }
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

/// The query with a sentence that no earlier one has. None if nothing that a reader could see tells it apart.
fn told_apart(found: Answered, earlier: &[Offer], namer: Namer, query: &Query) -> Option<Answered> {
    let earlier = || earlier.iter().map(|offer| &offer.answered);
    // A table and a pattern with the same sentence have the same columns.
    let is_twin = |other: &Answered| {
        other.description == found.description && other.digest.is_some() != found.digest.is_some()
    };
    if earlier().any(is_twin) {
        return None;
    }
    let is_new = |sentence: &String| earlier().all(|other| other.description != *sentence);
    if is_new(&found.description) {
        return Some(found);
    }
    let description =
        namer.remarks(query).map(|remark| format!("{} ({remark})", found.description)).find(is_new)?;
    Some(Answered { description, ..found })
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

/// The parts of `cost`, which is the candidate's own and what the ranking added.
fn explain(candidate: &Candidate, weights: &Weights, cost: f64) -> Vec<CostPart> {
    let used = |part: Part| weights.get(part) > 0.0 || part < Part::Elements && weights.get(Part::Hop) > 0.0;
    let parts =
        Part::ALL.iter().zip(candidate.amounts()).filter(|&(&part, amount)| amount > 0.0 && used(part));
    let describe = |(&part, amount): (&Part, f32)| CostPart {
        name: part.name(),
        meaning: part.meaning(),
        amount: rounded(amount),
        cost: rounded(amount * weights.get(part)),
    };
    let more = rounded((cost - rounded(candidate.cost)) as f32);
    let ranking = CostPart {
        name: "ranking",
        meaning: "what the learned ranking holds against it, beside the others",
        amount: more,
        cost: more,
    };
    parts.map(describe).chain((more > 0.0).then_some(ranking)).collect()
}
