//! What one portal's visitors prefer: a small addition to the score of each query that has some trait.

use super::Evidence;
use crate::error::Error;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;

const ROUNDS: usize = 200;
const STEP: f32 = 0.3;
/// How strongly a preference is drawn to zero, beside one pick.
const PULL: f32 = 0.1;
/// A preference smaller than this changes no order, and is dropped.
const NEGLIGIBLE: f32 = 0.05;
const LARGEST: f32 = 100.0;

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Adjustment {
    pub preferences: BTreeMap<String, f32>,
}

/// What a visitor typed, and the SPARQL of the suggestion that they picked.
#[derive(Serialize, Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Picked {
    pub query: String,
    pub sparql: String,
}

/// The queries that were offered for some words, each with whether it was the one that was wanted.
pub(crate) type Offer = Vec<(Evidence, bool)>;

impl Adjustment {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let fault = |cause: &dyn std::fmt::Display| Error::Config(format!("{}: {cause}", path.display()));
        let text = std::fs::read_to_string(path).map_err(|error| fault(&error))?;
        let read: Self = toml::from_str(&text).map_err(|error| fault(&error))?;
        match read.preferences.iter().find(|(_, size)| !(-LARGEST..=LARGEST).contains(*size)) {
            Some((name, _)) => Err(fault(&format!("{name:?} must be between -{LARGEST} and {LARGEST}"))),
            None => Ok(read),
        }
    }

    pub(super) fn of(&self, traits: &[String]) -> f32 {
        traits.iter().filter_map(|name| self.preferences.get(name)).sum()
    }

    /// Raises the chance of the picked queries among those offered, by gradient descent.
    pub fn fit(picks: &[Offer]) -> Self {
        let picks = Vec::from_iter(picks.iter().filter(|pick| pick.iter().any(|offered| offered.1)));
        let mut fitted = Self::default();
        for _ in 0..ROUNDS {
            // Each trait's slope, and the picks that have a say in it.
            let mut slopes = BTreeMap::<&String, (f32, f32)>::new();
            for pick in &picks {
                let scores = Vec::from_iter(
                    pick.iter()
                        .map(|(evidence, _)| f64::from(evidence.score + fitted.of(&evidence.traits)).exp()),
                );
                let (all, right): (f64, f64) = (
                    scores.iter().sum(),
                    scores.iter().zip(*pick).filter(|pair| pair.1.1).map(|pair| pair.0).sum(),
                );
                for ((evidence, is_right), odds) in pick.iter().zip(&scores) {
                    let pull = (if *is_right { odds / right } else { 0.0 } - odds / all) as f32;
                    for name in &evidence.traits {
                        let slope = slopes.entry(name).or_insert((0.0, 1.0));
                        *slope = (slope.0 + pull, slope.1 + pull.abs());
                    }
                }
            }
            for (name, (slope, say)) in slopes {
                let size = fitted.preferences.entry(name.clone()).or_default();
                *size += STEP * (slope - PULL * *size) / say;
            }
        }
        fitted.preferences.retain(|_, size| size.abs() >= NEGLIGIBLE);
        fitted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_picks_turn_an_order_and_leave_the_rest() {
        let offered = |traits: [&str; 2], score, is_right| {
            (Evidence { traits: traits.map(String::from).into(), score, ..Evidence::default() }, is_right)
        };
        let fitted = Adjustment::fit(&vec![
            vec![
                offered(["a", "both"], 0.0, false),
                offered(["b", "both"], -2.0, true)
            ];
            3
        ]);
        assert!(fitted.of(&["b".into()]) - 2.0 > fitted.of(&["a".into()]));
        assert!(!fitted.preferences.contains_key("both"));
    }
}
