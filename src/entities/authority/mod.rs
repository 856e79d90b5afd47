//! ObjectRank (chapter VI of Hristidis's dissertation): authority starts at the entities that match a
//! keyword, and flows along relations at their transfer rates.
//!
//! Only global ranks are precomputed. A keyword's ranks are worked out on demand, at ever finer
//! thresholds, until the best entities stop changing.

mod components;
mod global;
mod matrix;
mod rates;
mod spread;
#[cfg(test)]
mod tests;
mod threshold;
mod trail;

pub(crate) use global::Authority;
pub(super) use rates::links;

use super::{Base, Effort, Question, Ranked, Ranking};
use crate::graph::TermId;
use spread::Spread;
use std::time::Instant;
use threshold::Scorer;

/// The first threshold for each edge, as a share of all that the matches start with.
const COARSEST: f32 = 1e-4;
/// It is at most this share of what an average match starts with, so that the matches pass theirs on.
const OF_A_MATCH: f32 = 0.25;
/// Each threshold is this share of the one before.
const FINER: f32 = 0.25;
const THRESHOLDS: i32 = 12;
/// An entity is in a keyword's list if its rank is this many times the threshold.
const LISTED: f32 = 32.0;
/// So little work is done even if the best entities have stopped changing.
const CHEAP_EDGES: usize = 20_000;

pub(super) fn rank(question: &Question) -> Ranking {
    let Question { authority, keywords, .. } = *question;
    let total = 1.0 - authority.settings.damping;
    let bases: Vec<_> = keywords.iter().map(|base| shares(base, total)).collect();
    if keywords.is_empty() || question.basic {
        return over_all_entities(question, &bases);
    }
    let started = Instant::now();
    let mut spreads: Vec<_> =
        bases.iter().map(|base| Spread::new(&authority.matrix, base.iter().copied())).collect();
    let followed = |spreads: &[Spread]| spreads.iter().map(|spread| spread.followed).sum::<usize>();
    let (scorer, mut best, mut complete) = (Scorer::new(question), Vec::<(TermId, f64)>::new(), true);
    for level in 0..THRESHOLDS {
        let least = |base: &Base| total * (COARSEST * FINER.powi(level)).min(OF_A_MATCH / base.len() as f32);
        for (spread, base) in spreads.iter_mut().zip(&bases) {
            complete &= spread.refine(least(base), question.in_time);
        }
        let lists = spreads.iter().zip(&bases).map(|(spread, base)| {
            let least = LISTED * least(base);
            spread.reached.iter().copied().filter(move |&entity| spread.rank(entity) >= least)
        });
        // What is still pending is taken to lie evenly on all entities, so that it brings each a share of
        // its global rank.
        let mean_pending = |spread: &Spread| {
            spread.reached.iter().map(|&entity| spread.pending(entity)).sum::<f32>()
                / authority.global.len() as f32
        };
        let pending: Vec<_> = spreads.iter().map(mean_pending).collect();
        let finer = scorer.top(lists, |keyword, entity| match spreads[keyword].rank(entity) {
            0.0 => 0.0,
            rank => rank + pending[keyword] * (authority.global[entity.index()] - 1.0),
        });
        let kept = finer.iter().filter(|new| best.iter().any(|old| old.0 == new.0)).count();
        best = finer;
        if !complete || kept == question.k && followed(&spreads) >= CHEAP_EDGES {
            break;
        }
    }
    let effort = Effort { steps: followed(&spreads), time: started.elapsed() };
    let explained = |(entity, score)| {
        let trails = spreads
            .iter()
            .enumerate()
            .filter_map(|(keyword, spread)| trail::find(question, keyword, spread, entity));
        Ranked { entity, score, trails: trails.collect() }
    };
    Ranking { entities: best.into_iter().map(explained).collect(), complete, effort }
}

/// Shares out `total` among the matches. Where the dissertation shares equally, a whole name gets much
/// more here than a word in a long text.
fn shares(base: &Base, total: f32) -> Base {
    let weight = |relevance: f32| f64::from(relevance).powi(4);
    let sum: f64 = base.iter().map(|found| weight(found.1)).sum();
    base.iter().map(|&(entity, relevance)| (entity, total * (weight(relevance) / sum) as f32)).collect()
}

/// Scores every entity: by power iteration or, without keywords, by its global rank.
fn over_all_entities(question: &Question, bases: &[Base]) -> Ranking {
    let (authority, started) = (question.authority, Instant::now());
    let (ranks, followed): (Vec<_>, Vec<_>) = bases.iter().map(|base| authority.matrix.iterate(base)).unzip();
    let wanted = authority.matrix.entities().filter(|&entity| (question.wanted)(entity));
    let scorer = Scorer::new(question);
    let best = question.best(wanted.map(|entity| match bases {
        [] => (entity, authority.global[entity.index()].into()),
        _ => (entity, scorer.score(entity, |keyword, entity| ranks[keyword][entity.index()])),
    }));
    let effort = Effort { steps: followed.iter().sum(), time: started.elapsed() };
    let entities = best.into_iter().map(|(entity, score)| Ranked { entity, score, trails: Vec::new() });
    Ranking { entities: entities.collect(), complete: true, effort }
}
