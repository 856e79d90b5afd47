//! Orders the queries that a search has found, and says how likely each is to be the one that was meant.
//!
//! A query's score is its cost, negated and scaled, plus what one set of trees makes of its features, plus the
//! portal's adjustment. A second set of trees judges the best query beside its rivals. `docs/ranking.md` has the method.

mod adjustment;
mod trees;

pub(crate) use adjustment::{Adjustment, Offer, Picked};
pub(crate) use trees::Features;

use serde::Deserialize;
use std::sync::LazyLock;
use trees::Trees;

/// The lead of a query that has no rival.
const UNRIVALLED: f32 = 10.0;

#[derive(Deserialize)]
struct Model {
    /// What one unit of cost takes off a score.
    slope: f32,
    order: Trees,
    confidence: Trees,
}

static MODEL: LazyLock<Model> = LazyLock::new(|| {
    serde_json::from_str(include_str!("../../ontologies/ranking/model.json"))
        .expect("the embedded model is valid")
});

/// What the ranking knows of one query.
#[derive(Clone, Debug, Default)]
pub(crate) struct Evidence {
    pub features: Features,
    /// What it has that is particular to this graph, as an [`Adjustment`] names it.
    pub traits: Vec<String>,
    pub score: f32,
}

impl Evidence {
    /// Its place by cost among the queries that were ranked, unless it came after them.
    pub fn place(&self) -> Option<usize> {
        self.features.get("rivals.cheaper").map(|&place| place as usize)
    }
}

/// Scores each query, from features that have its `cost` and the words that it leaves `unused`.
pub(crate) fn score(all: &mut [&mut Evidence], adjustment: &Adjustment) {
    for name in ["cost", "unused"] {
        let own = |evidence: &Evidence| evidence.features.get(name).copied().unwrap_or(0.0);
        let least = all.iter().map(|evidence| own(evidence)).fold(f32::INFINITY, f32::min);
        for evidence in all.iter_mut() {
            evidence.features.insert(format!("rivals.{name}"), own(evidence) - least);
        }
    }
    for (place, evidence) in all.iter_mut().enumerate() {
        evidence.features.insert("rivals.cheaper".into(), place as f32);
        let learned = MODEL.order.sum(&evidence.features) + adjustment.of(&evidence.traits);
        evidence.score = learned - MODEL.slope * evidence.features["rivals.cost"];
    }
}

/// A score in units of cost.
pub(crate) fn as_cost(score: f32) -> f32 {
    -score / MODEL.slope
}

/// The chance that each query is the one that was meant. What they leave of 1 is the chance that none is.
pub(crate) fn confidences(all: &[&Evidence]) -> Vec<f32> {
    let mut by_score = all.to_vec();
    by_score.sort_by(|a, b| b.score.total_cmp(&a.score));
    let Some(&best) = by_score.first() else { return Vec::new() };
    let odds = |evidence: &Evidence| (evidence.score - best.score).exp();
    let others: f32 = by_score[1..].iter().map(|evidence| odds(evidence)).sum();
    let lead = by_score.get(1).map_or(UNRIVALLED, |second| best.score - second.score);
    let mut features = best.features.clone();
    features.extend(
        [("share", 1.0 / (1.0 + others)), ("lead", lead), ("count", all.len() as f32)]
            .map(|(name, value)| (format!("rivals.{name}"), value)),
    );
    let first = 1.0 / (1.0 + (-MODEL.confidence.sum(&features)).exp());
    let scale = first.min((1.0 - first) / others);
    all.iter()
        .map(|&evidence| if std::ptr::eq(evidence, best) { first } else { scale * odds(evidence) })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cost::Part;

    #[test]
    fn the_model_gives_what_its_trainer_gave() {
        #[derive(Deserialize)]
        struct Checks {
            checks: Vec<(Features, f32, f32)>,
        }
        let Checks { checks } =
            serde_json::from_str(include_str!("../../ontologies/ranking/model.json")).unwrap();
        assert!(checks.len() >= 10);
        for (features, order, confidence) in checks {
            assert!((MODEL.order.sum(&features) - order).abs() < 1e-2, "{features:?}");
            assert!((MODEL.confidence.sum(&features) - confidence).abs() < 1e-2, "{features:?}");
        }
    }

    #[test]
    fn the_model_knows_no_part_that_is_gone() {
        let parts = [&MODEL.order, &MODEL.confidence].into_iter().flat_map(|trees| trees.features.keys());
        for name in parts.filter_map(|feature| feature.strip_prefix("part.")) {
            assert!(Part::ALL.iter().any(|part| part.name() == name), "{name}");
        }
    }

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
            let found = confidences(&Vec::from_iter(&all));
            assert!(
                found.is_sorted_by(|a, b| a >= b) && found.iter().sum::<f32>() <= 1.0 + 1e-5,
                "{found:?}"
            );
        }
    }
}
