//! Sets of most specific classes, as bits.

use serde::{Deserialize, Serialize};
use std::ops::{BitAnd, BitOr};

/// Bit 0 stands for literals. The largest kinds have a bit each and the others share the rest, so two
/// sets of terms with no bit in common have no term in common.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Kinds(u128);

impl Kinds {
    pub const NONE: Self = Self(0);
    pub const LITERAL: Self = Self(1);
    pub const ALL: Self = Self(u128::MAX);

    /// The bit of the kind with this rank by size.
    pub(super) fn ranked(rank: usize) -> Self {
        Self(1 << if rank < 80 { rank + 1 } else { 81 + rank % 47 })
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOr for Kinds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Kinds {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl FromIterator<Kinds> for Kinds {
    fn from_iter<I: IntoIterator<Item = Self>>(kinds: I) -> Self {
        kinds.into_iter().fold(Self::NONE, Self::bitor)
    }
}
