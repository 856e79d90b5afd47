//! The cost model: the parts that a query can be charged for, and their weights.
//!
//! A cost is a sum of amounts times weights. Neither is ever negative, which keeps cheapest-first search
//! exact. The default weights are in `ontologies/weights.toml`, which `ontologies/ranking/weigh.py` writes.

pub(crate) mod amounts;
mod parts;

pub(crate) use parts::Part;

use crate::error::Error;
use smallvec::SmallVec;
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// Amounts of some parts.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Charges(SmallVec<[(Part, f32); 4]>);

impl Charges {
    pub fn of(part: Part, amount: f32) -> Self {
        Self::default().with(part, amount)
    }

    pub fn add(&mut self, part: Part, amount: f32) {
        if amount > 0.0 {
            self.0.push((part, amount));
        }
    }

    pub fn with(mut self, part: Part, amount: f32) -> Self {
        self.add(part, amount);
        self
    }

    /// Adds one of `part` if it applies.
    pub fn when(self, applies: bool, part: Part) -> Self {
        self.with(part, f32::from(applies))
    }

    pub fn and(mut self, other: &Self) -> Self {
        self.0.extend_from_slice(&other.0);
        self
    }

    pub fn iter(&self) -> impl Iterator<Item = (Part, f32)> {
        self.0.iter().copied()
    }

    pub fn has(&self, part: Part) -> bool {
        self.iter().any(|charge| charge.0 == part)
    }

    /// How much more they cost by the prior weights than one of a part does.
    pub fn beyond(&self, part: Part) -> f32 {
        self.prior() - part.prior()
    }

    /// The cost by the prior weights. It chooses which matches to keep, whatever the scoring.
    pub fn prior(&self) -> f32 {
        self.iter().map(|(part, amount)| part.prior() * amount).sum()
    }
}

impl FromIterator<(Part, f32)> for Charges {
    fn from_iter<I: IntoIterator<Item = (Part, f32)>>(amounts: I) -> Self {
        Self(amounts.into_iter().collect())
    }
}

/// Names that a config may still give a weight. The learned ranking does the work of their parts.
pub(crate) const RETIRED: [&str; 6] =
    ["fan_out", "few_have", "focus_hub", "join", "same_link", "singular_many"];

/// A weight for each [`Part`].
#[derive(Clone, Debug)]
pub(crate) struct Weights(pub Vec<f32>);

impl Weights {
    pub fn by(weight: impl Fn(Part) -> f32) -> Self {
        Self(Part::ALL.iter().copied().map(weight).collect())
    }

    /// The default weights, with some replaced.
    pub fn new(overrides: &BTreeMap<String, f32>) -> Result<Self, Error> {
        static FITTED: LazyLock<BTreeMap<String, f32>> = LazyLock::new(|| {
            let mut tables: BTreeMap<String, _> =
                toml::from_str(include_str!("../../ontologies/weights.toml")).expect("valid");
            tables.remove("weights").unwrap_or_default()
        });
        for (name, weight) in overrides.iter().filter(|(name, _)| !RETIRED.contains(&name.as_str())) {
            if Part::ALL.iter().all(|part| part.name() != name) {
                return Err(Error::Config(format!("there is no weight called `{name}`")));
            } else if !(0.0..=1000.0).contains(weight) {
                return Err(Error::Config(format!("the weight `{name}` must be between 0 and 1000")));
            }
        }
        let fitted = |part: Part| FITTED.get(part.name()).copied();
        let usual = |family: Part| fitted(family).unwrap_or(family.prior());
        // A part follows the weight of its family, unless it is given its own.
        Ok(Self::by(|part| {
            let (family, times) = part.family();
            let change = overrides.get(family.name()).map_or(1.0, |weight| weight / usual(family));
            overrides
                .get(part.name())
                .copied()
                .unwrap_or(change * fitted(part).unwrap_or(times * usual(family)))
        }))
    }

    pub fn get(&self, part: Part) -> f32 {
        self.0[part as usize]
    }

    pub fn cost(&self, charges: &Charges) -> f32 {
        charges.iter().map(|(part, amount)| self.get(part) * amount).sum()
    }
}
