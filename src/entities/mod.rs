//! Keywords to ranked entities: the things that matter most for some words, even when they do not
//! contain them. `docs/entities.md` has the formulas.

mod authority;
mod nearby;
mod reply;
mod request;
mod settings;
#[cfg(test)]
mod tests;

pub(crate) use authority::Authority;
pub use reply::{EntitiesReply, EntityLink, EntityName, EntityReason, RankedEntity};
pub use request::EntitiesRequest;
pub use settings::{AuthoritySettings, TransferRates};

use crate::graph::{Graph, Step, TermId};
use crate::keywords::{Keyword, Reading};
use serde::Serialize;
use std::time::Duration;

/// How entities are ranked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, utoipa::ToSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum EntityMethod {
    /// By the authority that flows to them from the matches (ObjectRank).
    #[default]
    Authority,
    /// By the best matches near them (extended answer trees).
    Nearby,
}

/// How many of the keywords must lead to an entity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, utoipa::ToSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Combine {
    /// Every keyword.
    And,
    /// Any keyword.
    Or,
}

/// The entities that one keyword matches, in the order of their ids, and how well: above 0, up to 1.
pub(crate) type Base = Vec<(TermId, f32)>;

pub(crate) struct Question<'a> {
    pub graph: &'a Graph,
    pub authority: &'a Authority,
    pub keywords: &'a [Base],
    /// Whether an entity may be a result.
    pub wanted: &'a dyn Fn(TermId) -> bool,
    pub k: usize,
    pub combine: Combine,
    /// The most matches in one tree, for `nearby`.
    pub pairs: usize,
    /// Use the papers' basic algorithms, against which the others are tested and measured.
    pub basic: bool,
    pub in_time: &'a dyn Fn() -> bool,
}

pub(crate) struct Ranking {
    /// Best first.
    pub entities: Vec<Ranked>,
    pub complete: bool,
    pub effort: Effort,
}

/// The part of a search in which the basic algorithms differ from the others.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    /// Edges followed for `authority`, and list entries read for `nearby`.
    pub steps: usize,
    pub time: Duration,
}

pub(crate) struct Ranked {
    pub entity: TermId,
    pub score: f64,
    pub trails: Vec<Trail>,
}

/// How one keyword leads to a result.
pub(crate) struct Trail {
    pub keyword: usize,
    pub score: f32,
    /// The entity that matches the keyword.
    pub start: TermId,
    /// Each step from there, and where it arrives. The last arrives at the result.
    pub steps: Vec<(Step, TermId)>,
    /// The other matches that link straight to the result as the last step does.
    pub others: usize,
}

impl Question<'_> {
    pub fn rank(&self, method: EntityMethod) -> Ranking {
        match method {
            _ if self.k == 0 => Ranking { entities: Vec::new(), complete: true, effort: Effort::default() },
            EntityMethod::Authority => authority::rank(self),
            EntityMethod::Nearby => nearby::rank(self),
        }
    }

    /// The best `k` of some scored entities, in order. Global authority breaks ties.
    fn best(&self, scored: impl IntoIterator<Item = (TermId, f64)>) -> Vec<(TermId, f64)> {
        let global = |entity: TermId| self.authority.global[entity.index()];
        let order = |a: &(TermId, f64), b: &(TermId, f64)| {
            b.1.total_cmp(&a.1).then_with(|| global(b.0).total_cmp(&global(a.0))).then(a.0.cmp(&b.0))
        };
        let mut best: Vec<_> = scored.into_iter().filter(|entry| entry.1 > 0.0).collect();
        if best.len() > self.k {
            best.select_nth_unstable_by(self.k, order);
            best.truncate(self.k);
        }
        best.sort_unstable_by(order);
        best
    }
}

impl Keyword {
    pub fn base(&self) -> Base {
        let entities = self.entities.iter();
        entities.map(|found| (found.entity, found.relevance.max(f32::MIN_POSITIVE))).collect()
    }

    /// Whether it is best read as a sort of thing: a class, or one end of a property.
    pub fn names_sort(&self) -> bool {
        let best = self.entities.iter().max_by(|a, b| a.relevance.total_cmp(&b.relevance));
        best.is_some_and(|best| self.has_as_sort(best.entity))
    }

    /// Whether an entity is of the sort that it names.
    pub fn has_as_sort(&self, entity: TermId) -> bool {
        let reading = self.get(entity).map(|found| &self.readings[found.reading as usize]);
        matches!(reading, Some(Reading::Class(_) | Reading::Edge(_)))
    }
}
