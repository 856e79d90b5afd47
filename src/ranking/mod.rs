//! Orders the queries that a search has found, and says how likely each is to be the one that was meant.
//!
//! A query's score is its cost, negated and scaled, plus what one set of trees makes of its features, plus the
//! portal's adjustment. A second set of trees judges the best query beside its rivals. `docs/ranking.md` has the method.

mod adjustment;
pub(crate) mod features;
mod model;
mod names;
mod trees;

pub(crate) use adjustment::{Adjustment, Offer, Picked};

use crate::error::Error;
use features::{Feature, Features};
use model::Model;
use rustc_hash::FxHashMap;
use std::path::Path;

/// The lead of a query that has no rival.
const UNRIVALLED: f32 = 10.0;
/// The fall in score that is shown as one unit of cost.
const SCORE_PER_COST: f32 = 0.7;
/// The fall in the logarithm of a query's say in the support of others, for each unit of cost.
const SUPPORT_PER_COST: f32 = 0.25;

/// A model, with one portal's adjustment.
pub(crate) struct Ranker {
    /// In place of the built-in one.
    model: Option<Model>,
    adjustment: Adjustment,
}

impl Ranker {
    pub fn read(model: Option<&Path>, adjustment: Option<&Path>) -> Result<Self, Error> {
        Ok(Self {
            model: model.map(Model::read).transpose()?,
            adjustment: adjustment.map(Adjustment::read).transpose()?.unwrap_or_default(),
        })
    }
}

/// What the ranking knows of one query.
#[derive(Clone, Debug, Default)]
pub(crate) struct Evidence {
    pub features: Features,
    /// What it has that is particular to this graph, as an [`Adjustment`] names it.
    traits: Vec<String>,
    pub score: f32,
    confidence: f32,
}

impl Evidence {
    pub fn new(features: Features, traits: Vec<String>) -> Self {
        Self { features, traits, ..Self::default() }
    }

    /// Its place by cost among the queries that were ranked, unless it came after them.
    pub fn place(&self) -> Option<usize> {
        self.features.0.get(&Feature::CheaperRivals).map(|&place| place as usize)
    }
}

/// Gives the queries of one search, cheapest first, their scores and confidences.
pub(crate) fn score(all: &mut [&mut Evidence], ranker: &Ranker) {
    let model = ranker.model.as_ref().unwrap_or_else(|| Model::built_in());
    for (feature, extra) in [(Feature::Cost, Feature::ExtraCost), (Feature::Unused, Feature::ExtraUnused)] {
        let least = all.iter().map(|evidence| evidence.features.get(feature)).fold(f32::INFINITY, f32::min);
        for Evidence { features, .. } in all.iter_mut() {
            features.0.insert(extra, features.get(feature) - least);
        }
    }
    add_support(all);
    for (place, evidence) in all.iter_mut().enumerate() {
        evidence.features.0.insert(Feature::CheaperRivals, place as f32);
        let learned = model.order.sum(&evidence.features) + ranker.adjustment.of(&evidence.traits);
        evidence.score = learned - model.slope * evidence.features.get(Feature::ExtraCost);
    }
    share_confidence(Vec::from_iter(all.iter_mut().map(|evidence| &mut **evidence)), model);
}

/// Says of each query how far the others, the cheap ones most, agree with it on what the words mean and what it gives.
fn add_support(all: &mut [&mut Evidence]) {
    let odds = |evidence: &Evidence| (-SUPPORT_PER_COST * evidence.features.get(Feature::ExtraCost)).exp();
    let (whole, mut shares) =
        (all.iter().map(|evidence| odds(evidence)).sum::<f32>(), FxHashMap::<String, f32>::default());
    for evidence in all.iter() {
        evidence
            .traits
            .iter()
            .for_each(|own| *shares.entry(own.clone()).or_default() += odds(evidence) / whole);
    }
    for Evidence { features, traits, .. } in all.iter_mut() {
        features.add_extremes(Feature::Support, traits.iter().map(|own| shares[own]));
    }
}

/// A score in units of cost.
pub(crate) fn as_cost(score: f32) -> f32 {
    -score / SCORE_PER_COST
}

/// The chance that each scored query is the one that was meant. What they leave of 1 is the chance that none is.
pub(crate) fn confidences(all: &[&Evidence]) -> Vec<f32> {
    all.iter().map(|evidence| evidence.confidence).collect()
}

/// The model judges the best query. The others share the rest by their scores, and none gets more than the best.
fn share_confidence(mut all: Vec<&mut Evidence>, model: &Model) {
    all.sort_by(|a, b| b.score.total_cmp(&a.score));
    let [best, rivals @ ..] = &mut all[..] else { return };
    let top = best.score;
    let odds = |rival: &Evidence| (rival.score - top).exp();
    let others: f32 = rivals.iter().map(|rival| odds(rival)).sum();
    let mut features = best.features.clone();
    features.0.extend([
        (Feature::ShareOfOdds, 1.0 / (1.0 + others)),
        (Feature::Lead, rivals.first().map_or(UNRIVALLED, |second| top - second.score)),
        (Feature::Queries, 1.0 + rivals.len() as f32),
    ]);
    best.confidence = 1.0 / (1.0 + (-model.confidence.sum(&features)).exp());
    let scale = best.confidence.min((1.0 - best.confidence) / others);
    rivals.iter_mut().for_each(|rival| rival.confidence = scale * odds(rival));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn confidences_fall_with_the_score_and_leave_room_for_none() {
        for seed in 0..200 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let evidence = |place| Evidence {
                score: -(place as f32) * rng.f32().powi(3) - place as f32 * 1e-3,
                ..Evidence::default()
            };
            let mut all = Vec::from_iter((0..1 + seed % 12).map(evidence));
            all.sort_by(|a, b| b.score.total_cmp(&a.score));
            share_confidence(Vec::from_iter(&mut all), Model::built_in());
            let found = confidences(&Vec::from_iter(&all));
            assert!(
                found.is_sorted_by(|a, b| a >= b) && found.iter().sum::<f32>() <= 1.0 + 1e-5,
                "{found:?}"
            );
        }
    }
}
