//! Fits the weights of the cost model to cases.
//!
//! A suggestion's probability falls exponentially with its cost. The fit raises the probability of the
//! right suggestions by gradient descent, keeps each weight within a factor of its prior, and searches
//! again with the new weights, because they bring other suggestions up.

use super::case::{Case, Verdict};
use crate::cost::{Part, Weights};
use crate::engine::Engine;
use crate::error::Error;
use crate::suggest::SearchRequest;
use std::collections::BTreeMap;

const ROUNDS: usize = 2;
const STEPS: usize = 300;
/// How strongly the logarithm of a weight is drawn to that of its prior.
const PULL: f32 = 1.0;
/// How sharply a difference in cost decides.
const SHARPNESS: f32 = 2.0;
/// A large suite counts as this many cases, so that one graph cannot set the weights.
const SUITE_WEIGHT: f32 = 90.0;

pub(crate) struct Suite<'a> {
    pub engine: &'a Engine,
    pub cases: &'a [Case],
}

/// The suggestions seen for one case, as amounts of parts in ten-thousandths, each with whether it is right.
type Seen = BTreeMap<Vec<(usize, u32)>, bool>;

pub(crate) fn fit(suites: &[Suite]) -> Result<Weights, Error> {
    let mut weights = Weights::by(Part::prior);
    let cases = || suites.iter().flat_map(|suite| suite.cases.iter().map(move |case| (suite, case)));
    let share = |suite: &Suite| (SUITE_WEIGHT / suite.cases.len() as f32).min(1.0);
    let mut pools: Vec<(f32, Seen)> = cases().map(|(suite, _)| (share(suite), Seen::new())).collect();
    for _ in 0..ROUNDS {
        for ((suite, case), (_, seen)) in cases().zip(&mut pools) {
            let request =
                SearchRequest { k: 20, rows: 300, explain: true, ..SearchRequest::new(&case.query) };
            for suggestion in suite.engine.search_with(&request, &weights)?.suggestions {
                let amounts = suggestion.explain.iter().flatten().filter_map(|found| {
                    Some((
                        Part::ALL.iter().position(|part| part.name() == found.name)?,
                        (found.amount * 1e4) as u32,
                    ))
                });
                let verdict = case.quick_verdict(suite.engine, &suggestion, request.rows)?;
                *seen.entry(amounts.collect()).or_default() |= verdict == Verdict::Right;
            }
        }
        weights = descend(&pools);
    }
    Ok(weights)
}

/// Adam, on the logarithm of each weight over its prior.
fn descend(pools: &[(f32, Seen)]) -> Weights {
    let mut logs = vec![0.0f32; Part::ALL.len()];
    let (mut speed, mut spread) = (logs.clone(), logs.clone());
    let weights = |logs: &[f32]| Weights::by(|part| part.prior() * logs[part as usize].exp());
    for _ in 0..STEPS {
        let current = weights(&logs);
        let term = |&(part, amount): &(usize, u32)| SHARPNESS * current.0[part] * amount as f32 / 1e4;
        let mut gradient: Vec<f32> = logs.iter().map(|log| 2.0 * PULL * log).collect();
        for (share, seen) in pools {
            let odds: Vec<f64> =
                seen.keys().map(|amounts| f64::from(-amounts.iter().map(term).sum::<f32>()).exp()).collect();
            let all: f64 = odds.iter().sum();
            let good: f64 = odds.iter().zip(seen.values()).filter(|pair| *pair.1).map(|pair| pair.0).sum();
            for ((amounts, &right), odds) in seen.iter().zip(&odds).filter(|_| good > 0.0) {
                let pull = (if right { odds / good } else { 0.0 } - odds / all) as f32;
                amounts.iter().for_each(|amount| gradient[amount.0] += share * pull * term(amount));
            }
        }
        for (part, slope) in gradient.into_iter().enumerate() {
            speed[part] = 0.9 * speed[part] + 0.1 * slope;
            spread[part] = 0.99 * spread[part] + 0.01 * slope * slope;
            logs[part] = (logs[part] - 0.01 * speed[part] / (spread[part].sqrt() + 1e-3)).clamp(-1.2, 1.2);
        }
    }
    Weights(weights(&logs).0.iter().map(|weight| (weight * 100.0).round() / 100.0).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn makes_dearer_what_wrong_suggestions_have() {
        let only = |part: Part| vec![(part as usize, 10_000)];
        let seen = Seen::from([(only(Part::Hop), false), (only(Part::Typo), true)]);
        let weights = descend(&vec![(1.0, seen); 5]);
        assert!(Part::Hop.prior() < Part::Typo.prior() && weights.get(Part::Hop) > weights.get(Part::Typo));
        assert_eq!(weights.get(Part::Gap), Part::Gap.prior());
    }
}
