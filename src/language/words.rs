//! Sets of a query's words, as bits.

use std::ops::{BitAnd, BitOr, BitOrAssign, Range};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Words(u64);

impl Words {
    pub const NONE: Self = Self(0);

    pub fn one(place: usize) -> Self {
        Self::run(place..place + 1)
    }

    pub fn run(places: Range<usize>) -> Self {
        let below = |place: usize| if place >= 64 { u64::MAX } else { (1 << place) - 1 };
        Self(below(places.end) & !below(places.start))
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn has(self, place: usize) -> bool {
        self.meets(Self::one(place))
    }

    /// Whether it has the word before a place.
    pub fn precedes(self, place: usize) -> bool {
        place > 0 && self.has(place - 1)
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The first place, or 64.
    pub fn start(self) -> usize {
        self.0.trailing_zeros() as usize
    }

    /// The place after the last, or 0.
    pub fn end(self) -> usize {
        64 - self.0.leading_zeros() as usize
    }

    /// All places from the first to the last.
    pub fn hull(self) -> Self {
        Self::run(self.start()..self.end())
    }

    /// The places between two sets, if one ends before the other begins.
    pub fn between(self, other: Self) -> Self {
        Self::run(self.end().min(other.end())..self.start().max(other.start()))
    }

    pub fn places(mut self) -> impl Iterator<Item = usize> + Clone {
        std::iter::from_fn(move || {
            let place = (self.0 != 0).then(|| self.start())?;
            self.0 &= self.0 - 1;
            Some(place)
        })
    }
}

impl BitOr for Words {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Words {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for Words {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl FromIterator<Words> for Words {
    fn from_iter<I: IntoIterator<Item = Self>>(sets: I) -> Self {
        sets.into_iter().fold(Self::NONE, Self::bitor)
    }
}
