//! The `[authority]` section; `docs/entities.md` is the reference.

use crate::error::Error;
use crate::graph::Graph;
use crate::summary::resolve::resolve;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// How authority flows between entities.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AuthoritySettings {
    /// The share of authority that survives each edge, from 0 to 0.99. Less favours the matches themselves.
    pub damping: f32,
    /// The exponent of global authority in a keyword's ranks, from 0 to 1.
    pub global_weight: f32,
    /// Transfer rates by the IRI or prefixed name of a relation, in place of those derived from the data.
    pub rates: BTreeMap<String, TransferRates>,
}

/// The shares of an entity's authority that flow over one relation, each from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TransferRates {
    /// From a subject to its objects.
    pub forward: Option<f32>,
    /// From an object to its subjects.
    pub backward: Option<f32>,
}

impl Default for AuthoritySettings {
    fn default() -> Self {
        Self { damping: 0.85, global_weight: 0.1, rates: BTreeMap::new() }
    }
}

impl AuthoritySettings {
    /// With rates for the IRIs that the names stand for, too. Rates under such an IRI itself go first.
    pub(crate) fn resolved(&self, graph: &Graph) -> Self {
        let meant = self
            .rates
            .iter()
            .flat_map(|(name, &rates)| resolve(name, graph).into_iter().map(move |iri| (iri, rates)));
        Self { rates: meant.chain(self.rates.clone()).collect(), ..*self }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let within = |name: &str, value: f32, most: f32| match (0.0..=most).contains(&value) {
            true => Ok(()),
            false => Err(Error::Config(format!("authority.{name} is {value}, and must be from 0 to {most}"))),
        };
        within("damping", self.damping, 0.99)?;
        within("global_weight", self.global_weight, 1.0)?;
        for (iri, rates) in &self.rates {
            for rate in [rates.forward, rates.backward].into_iter().flatten() {
                within(&format!("rates.{iri:?}"), rate, 1.0)?;
            }
        }
        Ok(())
    }
}
