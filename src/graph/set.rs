//! Sets of terms as sorted arrays.

use super::{Array, TermId};
use std::hash::{Hash, Hasher};

/// Terms in ascending order, each once.
pub(crate) type Set = Array<TermId>;

impl Default for Set {
    fn default() -> Self {
        Vec::new().into()
    }
}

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
            terms.sort_unstable();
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
        common(self, other).collect()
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
        self.sample(1024).for_each(|term| term.hash(&mut hasher));
        hasher.finish()
    }
}

/// The terms in both sorted slices, in time that follows the shorter one.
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
    fn intersection_equals_filtering() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let mut random = |most| Set::of((0..rng.usize(..most)).map(|_| TermId(rng.u32(..200))));
            let (a, b) = (random(20), random(300));
            assert_eq!(*a.intersection(&b), *a.filter(|term| b.contains(&term)));
        }
    }
}
