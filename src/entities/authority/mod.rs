//! ObjectRank (chapter VI of Hristidis's dissertation): authority starts at the entities that match a
//! keyword, and flows along relations at their transfer rates.
//!
//! Only global ranks are precomputed. A keyword's ranks are worked out on demand, at ever finer
//! thresholds, until the best entities stop changing.

mod components;
mod global;
mod power;
mod rates;
mod spread;
#[cfg(test)]
mod tests;
mod threshold;
mod trail;

pub(crate) use global::Authority;
pub(super) use rates::links;

use super::{Base, Effort, Question, Ranked, Ranking};
use crate::graph::{Set, TermId};
use power::Matrix;
use spread::Spread;
use std::time::Instant;
use threshold::Scorer;

/// The first threshold, for each edge, as a share of what an average match starts with.
const COARSEST: f32 = 1.0 / 16.0;
/// Each threshold is this share of the one before.
const FINER: f32 = 0.25;
const THRESHOLDS: i32 = 12;
/// So little work is done even if the best entities have stopped changing.
const CHEAP_EDGES: usize = 20_000;

pub(super) fn rank(question: &Question) -> Ranking {
    let Question { graph, authority, keywords, .. } = *question;
    let damping = authority.settings.damping;
    let bases: Vec<_> = keywords.iter().map(|base| shares(base, 1.0 - damping)).collect();
    if keywords.is_empty() || question.basic {
        return over_all_entities(question, &bases);
    }
    let started = Instant::now();
    let spread = |base: &Base| Spread::new(graph, &authority.rates, damping, base.iter().copied());
    let mut spreads: Vec<_> = bases.iter().map(spread).collect();
    let followed = |spreads: &[Spread]| spreads.iter().map(|spread| spread.followed).sum::<usize>();
    let (scorer, mut best, mut complete) = (Scorer::new(question), Vec::new(), true);
    for level in 0..THRESHOLDS {
        let least =
            |base: &Base| COARSEST * FINER.powi(level) * (1.0 - damping) / (base.len() as f32).max(64.0);
        for (spread, base) in spreads.iter_mut().zip(&bases) {
            complete &= spread.refine(least(base), question.in_time);
        }
        let lists = spreads
            .iter()
            .zip(&bases)
            .map(|(spread, base)| spread.reached().filter(move |&entity| spread.rank(entity) >= least(base)));
        let finer = scorer.top(lists, |keyword, entity| spreads[keyword].rank(entity));
        let members = |best: &[(TermId, f64)]| Set::of(best.iter().map(|entry| entry.0));
        let steady = finer.len() == question.k && *members(&finer) == *members(&best);
        best = finer;
        if !complete || steady && followed(&spreads) >= CHEAP_EDGES {
            break;
        }
    }
    let effort = Effort { steps: followed(&spreads), time: started.elapsed() };
    let explained = |(entity, score)| {
        let trails =
            (0..bases.len()).filter_map(|place| trail::find(&spreads[place], &bases[place], place, entity));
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
    let Question { graph, authority, .. } = *question;
    let matrix =
        (!bases.is_empty()).then(|| Matrix::new(graph, &authority.rates, authority.settings.damping));
    let started = Instant::now();
    let (ranks, followed): (Vec<_>, Vec<_>) =
        matrix.iter().flat_map(|matrix| bases.iter().map(|base| matrix.iterate(base))).unzip();
    let wanted = (0..graph.terms.first_literal().0).map(TermId).filter(|&entity| (question.wanted)(entity));
    let scorer = Scorer::new(question);
    let best = question.best(wanted.map(|entity| match bases {
        [] => (entity, authority.global[entity.index()].into()),
        _ => (entity, scorer.score(entity, |keyword, entity| ranks[keyword][entity.index()])),
    }));
    let effort = Effort { steps: followed.iter().sum(), time: started.elapsed() };
    let entities = best.into_iter().map(|(entity, score)| Ranked { entity, score, trails: Vec::new() });
    Ranking { entities: entities.collect(), complete: true, effort }
}
