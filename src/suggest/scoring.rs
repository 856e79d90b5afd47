//! The choice of cost model.

use crate::cost::amounts::*;
use crate::cost::{Part, Weights};
use serde::{Deserialize, Serialize};

/// How queries are ranked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Scoring {
    /// Match quality, structure, word order and prominence, with fitted weights.
    #[default]
    Default,
    /// The length of the paths from the keywords (C1 of Tran et al.).
    Path,
    /// Path length, where common classes and relations count less (C2).
    Popularity,
    /// Popularity, divided by how well each keyword matches (C3).
    Matching,
}

impl Scoring {
    /// The paper's costs say nothing of words left out, which here cost more than any sensible query.
    pub(crate) fn weights(self, default: &Weights) -> Weights {
        let counted: &[Part] = match self {
            Self::Default => return default.clone(),
            Self::Path => &[Part::Elements],
            Self::Popularity => &[Part::Rarity],
            Self::Matching => &[Part::Rarity, Part::Mismatch],
        };
        Weights::by(|part| match part.family() {
            (Part::SkipName | Part::SkipSchema | Part::SkipNoun | Part::SkipOperator, times) => {
                times * PAPER_SKIP
            }
            (Part::SkipOther | Part::Empty, _) => PAPER_SKIP / 2.0,
            _ => f32::from(counted.contains(&part)),
        })
    }
}
