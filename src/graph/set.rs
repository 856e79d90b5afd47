//! Sets of terms as sorted arrays.

use super::{Array, Bits, TermId};
use std::hash::{Hash, Hasher};

/// Two sets are merged if one is at most this many times as large. Otherwise the larger one is searched.
const MERGED: usize = 6;
/// Terms are sorted or met by way of [`Bits`] if there are this many, and one for so many ids between their ends.
const MANY: usize = 64;
const DENSE: usize = 256;
/// Searches that run side by side.
const ABREAST: usize = 16;
/// The members that go into a fingerprint.
const HASHED: usize = 1024;

/// Terms in ascending order, each once.
pub(crate) type Set = Array<TermId>;

impl PartialEq for Set {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Hash for Set {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.fingerprint().hash(state);
    }
}

impl std::fmt::Debug for Set {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        (**self).fmt(out)
    }
}

impl Set {
    pub fn of(terms: impl IntoIterator<Item = TermId>) -> Self {
        let mut terms = Vec::from_iter(terms);
        if !terms.is_sorted() {
            let ids = || terms.iter().map(|term| term.0);
            let ends = [ids().min(), ids().max()].map(|id| id.map(TermId));
            match bits(&terms, ends) {
                Some(bits) => {
                    terms.clear();
                    bits.list(&mut terms);
                    return terms.into();
                }
                None => terms.sort_unstable(),
            }
        }
        terms.dedup();
        terms.into()
    }

    pub fn has(&self, term: TermId) -> bool {
        self.binary_search(&term).is_ok()
    }

    pub fn filter(&self, mut keep: impl FnMut(TermId) -> bool) -> Self {
        self.iter().copied().filter(|&term| keep(term)).collect()
    }

    pub fn intersection(&self, other: &Self) -> Self {
        intersection(self, other).into()
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::of(self.iter().chain(other.iter()).copied())
    }

    /// At most about `size` members, evenly spread.
    pub fn sample(&self, size: usize) -> impl Iterator<Item = TermId> + Clone {
        self.iter().copied().step_by(self.len().div_ceil(size).max(1))
    }

    /// Equal for equal sets. A large set is told by its size and a sample.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = std::hash::DefaultHasher::new();
        self.len().hash(&mut hasher);
        match self.len() {
            ..=HASHED => hasher.write(bytemuck::cast_slice(self)),
            _ => hasher.write(bytemuck::cast_slice(&Vec::from_iter(self.sample(HASHED)))),
        }
        hasher.finish()
    }
}

/// The terms in both sorted slices.
pub(crate) fn intersection(a: &[TermId], b: &[TermId]) -> Vec<TermId> {
    let (few, many) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if many.len() > MERGED * few.len() {
        return found_in(few, many);
    }
    // Neither loop has a branch that the processor could guess wrong.
    let (mut both, mut length) = (vec![TermId(0); few.len() + 1], 0);
    if let Some(bits) = bits(few, [few.first().copied(), few.last().copied()]) {
        for &term in many {
            both[length] = term;
            length += usize::from(bits.has(term));
        }
    } else {
        let (mut i, mut j) = (0, 0);
        while let (Some(&x), Some(&y)) = (few.get(i), many.get(j)) {
            both[length] = x;
            (length, i, j) = (length + usize::from(x == y), i + usize::from(x <= y), j + usize::from(y <= x));
        }
    }
    both[..length].to_vec()
}

/// Some terms as bits, given their least and greatest, if that pays.
fn bits(terms: &[TermId], [least, greatest]: [Option<TermId>; 2]) -> Option<Bits> {
    let ends = [least?, greatest?];
    (terms.len() >= MANY && ends[1].index() - ends[0].index() < DENSE * terms.len())
        .then(|| Bits::new(terms, ends))
}

/// Those of a few terms that are among many. Some binary searches run side by side, so that they wait for memory together.
fn found_in(few: &[TermId], mut many: &[TermId]) -> Vec<TermId> {
    let mut found = Vec::new();
    for terms in few.chunks(ABREAST) {
        // For each term, the last member that is not past it lies within `size` of its place.
        let (mut places, mut size) = ([0; ABREAST], many.len());
        while size > 1 {
            let half = size / 2;
            for (place, &term) in places.iter_mut().zip(terms) {
                *place += half * usize::from(many[*place + half] <= term);
            }
            size -= half;
        }
        found.extend(terms.iter().zip(places).filter(|&(&term, place)| many[place] == term).map(|hit| hit.0));
        many = &many[places[terms.len() - 1]..];
    }
    found
}

/// The terms in both sorted slices, one at a time, in time that follows the shorter one.
pub(crate) fn common<'a>(a: &'a [TermId], b: &'a [TermId]) -> impl Iterator<Item = TermId> + 'a {
    let (short, mut long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    short.iter().copied().filter(move |&term| {
        let mut reach = 1;
        while reach < long.len() && long[reach] < term {
            reach *= 2;
        }
        long = &long[long[..long.len().min(reach)].partition_point(|&other| other < term)..];
        long.first() == Some(&term)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_set_has_each_term_once_and_in_order() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..300 {
            let (first, span) = ([0, 77, u32::MAX - 90_000][rng.usize(..3)], rng.u32(..=90_000));
            let terms = Vec::from_iter((0..rng.usize(..400)).map(|_| TermId(first + rng.u32(..=span))));
            assert!(Set::of(terms.clone()).iter().eq(&std::collections::BTreeSet::from_iter(terms)));
        }
    }

    #[test]
    fn intersection_equals_filtering() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let apart = [1, 1000][rng.usize(..2)];
            let mut random = |most| Set::of((0..rng.usize(..most)).map(|_| TermId(apart * rng.u32(..600))));
            let (a, b) = (random(200), random(900));
            assert!(common(&a, &b).eq(b.intersection(&a).iter().copied()));
            assert_eq!(*a.intersection(&b), *a.filter(|term| b.contains(&term)));
        }
    }
}
