//! Runs one search for entities, and presents each with the reason why it was found.

use super::reply::{EntitiesReply, EntityLink, EntityName, EntityReason, RankedEntity};
use super::{Authority, Combine, EntityMethod, Question, Ranked, Trail};
use crate::dataset::{Dataset, milliseconds};
use crate::error::Error;
use crate::keywords::Keyword;
use crate::limits::{ENTITY_KEYWORDS, NEARBY_PAIRS, check};
use crate::query::Namer;
use std::time::{Duration, Instant};

/// A search for the things that matter most for some words.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EntitiesRequest {
    /// Keywords. The first that names a class or a property chooses the sort of the results.
    pub query: String,
    /// The most entities to return.
    pub k: usize,
    /// How to rank them.
    pub method: EntityMethod,
    /// By default AND, and then OR if that finds nothing.
    pub combine: Option<Combine>,
    /// For `nearby`, the most matches that count for one entity. By default, 1.5 for each keyword.
    pub pairs: Option<usize>,
    /// The language tag in which labels are wanted.
    pub lang: Option<String>,
    /// For the benchmark: power iteration, or the basic scan of the lists.
    #[doc(hidden)]
    pub basic: bool,
}

impl EntitiesRequest {
    /// The ten entities with the most authority.
    pub fn new(query: impl Into<String>) -> Self {
        let (query, method) = (query.into(), EntityMethod::default());
        Self { query, k: 10, method, combine: None, pairs: None, lang: None, basic: false }
    }

    fn pairs(&self, keywords: usize) -> Result<usize, Error> {
        let Some(pairs) = self.pairs else { return Ok((3 * keywords).div_ceil(2)) };
        check("pairs", pairs, NEARBY_PAIRS)?;
        let least = if self.combine == Some(Combine::Or) { 1 } else { keywords.max(1) };
        if self.method != EntityMethod::Nearby {
            Err(Error::Request("pairs needs the method nearby".into()))
        } else if pairs < least {
            Err(Error::Request(format!("pairs is {pairs}, and this search needs at least {least}")))
        } else {
            Ok(pairs)
        }
    }
}

impl Dataset {
    pub fn entities(&self, authority: &Authority, request: &EntitiesRequest) -> Result<EntitiesReply, Error> {
        let (started, limits) = (Instant::now(), &self.limits);
        check("k", request.k, limits.k)?;
        let typed = self.read(&request.query)?;
        let mut words = self.index.keywords(&self.graph, &self.summary, &self.synonyms, &typed);
        // A sort alone is ranked by global authority. Nearness always needs something to be near to.
        let may_sort = words.found.len() > 1 || request.method == EntityMethod::Authority;
        let sort = words.found.iter().position(|keyword| may_sort && keyword.names_sort());
        let sort = sort.map(|place| words.found.remove(place));
        check("the number of keywords", words.found.len(), ENTITY_KEYWORDS)?;

        // The last part of the time is kept for ranking what a search cut short has found.
        // It counts from here, since a process's first reading of words also unpacks the lexicons.
        let end = Instant::now().checked_add(Duration::from_millis(limits.deadline_ms).mul_f64(0.7));
        let mut question = Question {
            graph: &self.graph,
            authority,
            keywords: &Vec::from_iter(words.found.iter().map(Keyword::base)),
            wanted: &|entity| sort.as_ref().is_none_or(|sort| sort.has_as_sort(entity)),
            k: if words.found.is_empty() && sort.is_none() { 0 } else { request.k },
            combine: request.combine.unwrap_or(Combine::And),
            pairs: request.pairs(words.found.len())?,
            basic: request.basic,
            in_time: &|| !crate::deadline::has_passed(end),
        };
        let mut ranking = question.rank(request.method);
        if ranking.entities.is_empty() && request.combine.is_none() && question.k > 0 && words.found.len() > 1
        {
            question.combine = Combine::Or;
            let complete = ranking.complete;
            ranking = question.rank(request.method);
            ranking.complete &= complete;
        }

        let text = |keyword: &Keyword| typed.slice(keyword.words).to_owned();
        let keywords: Vec<_> = words.found.iter().map(text).collect();
        let namer = self.namer_for(request.lang.as_deref(), &typed);
        Ok(EntitiesReply {
            query: request.query.clone(),
            method: request.method,
            combine: question.combine,
            complete: ranking.complete,
            entities: ranking
                .entities
                .iter()
                .map(|ranked| self.ranked_entity(namer, &keywords, ranked))
                .collect(),
            keywords,
            sort: sort.as_ref().map(text),
            unmatched: words.unmatched,
            effort: ranking.effort,
            took_ms: milliseconds(started.elapsed()),
        })
    }

    fn ranked_entity(&self, namer: Namer, keywords: &[String], ranked: &Ranked) -> RankedEntity {
        let named =
            |entity| EntityName { id: self.graph.terms.public_id(entity), label: namer.label(entity) };
        let reason = |trail: &Trail| {
            let link = |&(step, entity): &(crate::graph::Step, _)| EntityLink {
                property: self.graph.terms.text(step.predicate).into(),
                label: self.summary.property(step.predicate).label.clone(),
                inverse: step.inverse,
                to: named(entity),
            };
            EntityReason {
                keyword: keywords[trail.keyword].clone(),
                score: trail.score,
                from: named(trail.start),
                path: trail.steps.iter().map(link).collect(),
                others: trail.others,
            }
        };
        let reasons: Vec<_> = ranked.trails.iter().map(reason).collect();
        let why = match &reasons[..] {
            [] => "Its authority in the whole graph".into(),
            _ => reasons.iter().map(ToString::to_string).collect::<Vec<_>>().join("; "),
        };
        RankedEntity {
            id: self.graph.terms.public_id(ranked.entity),
            label: namer.label(ranked.entity),
            class: self.summary.kind(ranked.entity).map(|class| class.label.clone()),
            score: ranked.score,
            why,
            reasons,
        }
    }
}
