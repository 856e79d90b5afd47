//! Runs one search, and ranks what it finds.

use super::account::{doubtful, explain, rounded, runs, word_matches, word_notes};
use super::evidence::evidence;
use super::present::Answered;
use super::question::question;
use super::reply::{SearchReply, Suggestion};
use super::request::SearchRequest;
use super::rules;
use super::scoring::Scoring;
use super::space::{Outline, Space};
use crate::cost::Weights;
use crate::dataset::{Dataset, milliseconds};
use crate::error::Error;
use crate::graph::Set;
use crate::language::{Lattice, Words};
use crate::limits::{LINK_SAMPLE, MOST_WORDS, PATTERN_ROOTS, RANKED_QUERIES, check};
use crate::query::{Column, Condition, Evaluator, Hop, Namer, Query, QueryGraph};
use crate::ranking::features::Feature;
use crate::ranking::{self, Evidence};
use crate::rebuild::Builder;
use crate::suggest::explore::{Budget, Candidate, Loss, Lost, Moves, Search, Taken};
use rustc_hash::{FxHashMap, FxHashSet};
use std::time::Instant;

/// The shares of the time and memory at which exploring ends, and presenting what a search cut short had found.
const EXPLORED: f64 = 0.7;
const PRESENTED: f64 = 0.95;

/// A query that the search found, with what the ranking makes of it.
pub struct Offer {
    pub candidate: Candidate,
    pub answered: Answered,
    evidence: Evidence,
    pub cost: f64,
    confidence: f64,
}

/// The queries that a search has found, best first.
pub struct Found {
    pub offers: Vec<Offer>,
    /// No cap cut it short.
    pub complete: bool,
    /// What it gave up, if it was to keep that.
    pub lost: Vec<Lost>,
}

/// How far a search looks.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    Usual,
    /// The same, and it keeps what it gives up.
    Traced,
    /// With no beam and no window, for as many queries as there is time for.
    Wide,
}

impl Dataset {
    pub fn search(&self, request: &SearchRequest, weights: &Weights) -> Result<SearchReply, Error> {
        let started = Instant::now();
        self.explored(
            request,
            weights,
            Reach::Usual,
            |space, namer, unmatched, Found { mut offers, complete, .. }| {
                let (typed, evaluator) = (space.typed, space.evaluator);
                let content = typed.all().without(typed.optional);
                offers.truncate(request.k);
                let connected: Words = offers.iter().map(|offer| offer.candidate.words).collect();
                let unconnected = if complete || !offers.is_empty() {
                    content.without(connected | unmatched)
                } else {
                    Words::NONE
                };
                let ranked = Vec::from_iter(offers.iter().map(|offer| (&offer.candidate, offer.confidence)));
                let question = question(space, namer, &ranked);
                let suggestion = |(Offer { candidate, answered, evidence, cost, confidence }, rank)| {
                    let query = &candidate.query;
                    let listed = evaluator.listed(namer, query, None, Some(answered.shown(query)));
                    Suggestion {
                        rank,
                        cost,
                        confidence,
                        follows: candidate.words.meets(typed.earlier),
                        matches: candidate
                            .notes()
                            .iter()
                            .flat_map(|note| word_matches(namer, typed, note))
                            .collect(),
                        ignored: runs(typed, content.without(candidate.words)),
                        notes: [word_notes(space, namer, &candidate), evaluator.notes(namer, query)].concat(),
                        doubtful: runs(typed, doubtful(space, &candidate)),
                        explain: request.explain.then(|| explain(&candidate, &space.weights, cost)),
                        rules: request.explain.then(|| candidate.derivation.rules()),
                        evidence,
                        ..answered.presented(namer, query, namer.write(query), listed)
                    }
                };
                let reply = SearchReply {
                    query: request.query.clone(),
                    complete: true,
                    suggestions: offers.into_iter().zip(1..).map(suggestion).collect(),
                    unmatched: runs(typed, unmatched),
                    unconnected: runs(typed, unconnected),
                    question,
                    endpoint_requests: None,
                    takes_picks: false,
                    took_ms: milliseconds(started.elapsed()),
                };
                let knows_nothing =
                    !unmatched.is_empty() && (space.grammar.content | typed.earlier).is_empty();
                let reply = if knows_nothing { reply.guessed() } else { reply };
                if complete { reply } else { reply.cut_short() }
            },
        )
    }

    /// Some of the things that the cheapest query finds, with a tenth of the usual time, memory and work.
    pub fn first_things(&self, words: &str) -> Result<Set, Error> {
        let (lattice, limits) = (Lattice::new(self.read(words)?), &self.limits);
        let last_call = limits.allowance().share(0.1);
        let evaluator = Evaluator::new(&self.graph, &self.summary, last_call);
        let space =
            Space::new(&evaluator, &self.index, &self.synonyms, &lattice, Scoring::Default, &self.weights);
        let (moves, mut things) = (Moves::new(&space, rules::all()), Set::of([]));
        let budget = Budget { states: limits.states / 10, patience: 0, beam: limits.beam, last_call };
        Search::new(&space, &moves, budget).run(&mut |best| {
            things = Set::of(best.query.node.members.sample(LINK_SAMPLE));
            Taken::Last
        });
        Ok(things)
    }

    /// Reads, links, explores and ranks. `render` also gets the words that match nothing.
    pub(super) fn explored<T>(
        &self,
        request: &SearchRequest,
        weights: &Weights,
        reach: Reach,
        render: impl FnOnce(&Space, Namer, Words, Found) -> T,
    ) -> Result<T, Error> {
        let limits = &self.limits;
        check("k", request.k, limits.k)?;
        check("rows", request.rows, limits.rows)?;
        let (typed, allowance) = (self.read(&request.query)?, limits.allowance());
        let evaluator = Evaluator::new(&self.graph, &self.summary, allowance.share(EXPLORED));
        let earlier = request.context.as_ref().map(|graph| self.outline(&evaluator, graph)).transpose()?;
        check("the number of words", typed.words.len(), MOST_WORDS - usize::from(earlier.is_some()))?;
        let lattice = if earlier.is_some() { Lattice::following(typed) } else { Lattice::new(typed) };
        let mut space =
            Space::new(&evaluator, &self.index, &self.synonyms, &lattice, request.scoring, weights);
        space.earlier = earlier;
        // Words that there was no time to look up are not known to be missing.
        let unmatched = if evaluator.expired() { Words::NONE } else { space.unmatched() };
        let namer = self.namer_for(request.lang.as_deref(), &lattice.typed);
        // The ranking sees the same queries whatever `k` is, so that a shorter list is the start of a longer one.
        let ranked = if space.has_many_readings() { RANKED_QUERIES.1 } else { RANKED_QUERIES.0 };
        let (wanted, most_roots) = if request.scoring == Scoring::Default {
            (request.k.max(ranked), PATTERN_ROOTS)
        } else {
            (request.k, 1)
        };
        let (mut offers, mut roots, mut tables) = (Vec::new(), FxHashMap::default(), FxHashSet::default());
        let mut accept = |found: &Candidate| {
            let (query, ties) = evaluator.untied(found.query.clone());
            let seen = roots.entry(query.pattern()).or_insert(0);
            *seen += 1;
            if *seen > most_roots {
                return Err(Loss::SamePattern);
            } else if evaluator.explodes(&query.node) {
                return Err(Loss::Explodes);
            }
            let answered = Answered::new(&evaluator, namer, &query, request.rows).ok_or(Loss::NoAnswers)?;
            if answered.digest.is_some_and(|digest| !tables.insert(digest)) {
                return Err(Loss::SameAnswers);
            }
            let answered = told_apart(answered, &offers, namer, &query).ok_or(Loss::SameSentence)?;
            let candidate = Candidate { query, ..found.clone() };
            let evidence = evidence(&space, &candidate, answered.count.value, ties, weights);
            offers.push(Offer {
                cost: rounded(candidate.cost),
                confidence: 0.0,
                candidate,
                answered,
                evidence,
            });
            Ok(if offers.len() < wanted { Taken::Yes } else { Taken::Last })
        };
        let beam = if reach == Reach::Wide { 0 } else { limits.beam };
        let budget = Budget {
            states: limits.states,
            patience: limits.patience,
            beam,
            last_call: allowance.share(PRESENTED),
        };
        let moves = Moves::new(&space, rules::all());
        let mut search = Search::new(&space, &moves, budget);
        search.lost = (reach != Reach::Usual).then(Vec::new);
        search.window *= if reach == Reach::Wide { f32::INFINITY } else { 1.0 };
        let complete = if request.k == 0 {
            !evaluator.expired()
        } else {
            search.run(&mut |found| accept(found).unwrap_or_else(Taken::No))
        };
        let lost = search.lost.take().unwrap_or_default();
        count_twins(&mut offers, ranked, &search.twins);
        drop(search);
        self.rank(&mut offers, ranked, request.scoring);
        plainest_first(&mut offers, namer);
        // Listing values for an endpoint takes a little more work, however long the search took.
        evaluator.allow(None);
        Ok(render(&space, namer, unmatched, Found { offers, complete, lost }))
    }

    /// The query that some words follow on from, with the columns that were added to its focus.
    fn outline(&self, evaluator: &Evaluator, graph: &QueryGraph) -> Result<Outline, Error> {
        let builder = Builder::new(evaluator, &self.index);
        let query = builder.query(graph);
        self.in_time(evaluator)?;
        let mut outline = Outline::of(evaluator, &query?);
        for condition in &graph.pattern.constraints {
            if let Condition::Column { path, order } = condition {
                let route = vec![builder.edge(&Hop { path: path.clone(), node: Default::default() })?];
                outline.layout.columns.push(Column { order: *order, ..Column::new(route, None) });
            }
        }
        Ok(outline)
    }

    /// Gives the first `most` offers their confidences and, under the default scoring, their order. Each is
    /// charged for what the ranking holds against it, so that costs still rise with rank.
    fn rank(&self, offers: &mut [Offer], most: usize, scoring: Scoring) {
        let (ranked, rest) = offers.split_at_mut(most.min(offers.len()));
        ranking::score(&mut Vec::from_iter(ranked.iter_mut().map(|offer| &mut offer.evidence)), &self.ranker);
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

/// Answers that many readings lead to are the likelier. Readings beyond the ranked ones do not count, so that `k` does not.
fn count_twins(offers: &mut [Offer], ranked: usize, twins: &[(u64, f32)]) {
    let last = offers.get(ranked - 1).map_or(f32::INFINITY, |offer| offer.candidate.cost);
    for Offer { candidate, evidence, .. } in offers {
        let answers = candidate.query.answers();
        let own = twins.iter().filter(|twin| twin.0 == answers && twin.1 < last);
        evidence
            .features
            .add(Feature::Twins, own.map(|twin| 1.0 / (1.0 + twin.1 - candidate.cost).max(1.0)).sum::<f32>());
    }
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
    let description = remarked(&found.description, namer, query).find(is_new)?;
    Some(Answered { description, ..found })
}

fn remarked<'q>(sentence: &'q str, namer: Namer<'q>, query: &'q Query) -> impl Iterator<Item = String> + 'q {
    namer.remarks(query).map(move |remark| format!("{sentence} ({remark})"))
}

/// Of two queries with one sentence, the dearer has the remark. If the ranking has put it first, the remark changes sides.
fn plainest_first(offers: &mut [Offer], namer: Namer) {
    for later in 1..offers.len() {
        let Offer { answered: Answered { description: plain, .. }, candidate, .. } = &offers[later];
        let sentences = || offers.iter().map(|offer| &offer.answered.description);
        let has_remark = |own: &String| own.strip_prefix(plain).is_some_and(|rest| rest.starts_with(" ("));
        if let Some(first) = sentences().take(later).position(has_remark)
            && let Some(new) =
                { remarked(plain, namer, &candidate.query).find(|new| sentences().all(|own| own != new)) }
        {
            offers[first].answered.description =
                std::mem::replace(&mut offers[later].answered.description, new);
        }
    }
}
