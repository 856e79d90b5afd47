//! Tells whether a term is in a set: by searching it or, once that has been asked often, by one bit for each id.

use crate::graph::{Set, TermId};
use std::cell::{Cell, OnceCell};

/// A smaller set stays in the processor's cache.
const LARGE: usize = 1024;
/// The bits are set once there has been a search for this many members, and for this many bits. So they take less time
/// than the searches so far, and little memory for each.
const MEMBERS: usize = 16;
const BITS: usize = 512;

/// For one set.
#[derive(Default)]
pub(super) struct Membership {
    searches: Cell<usize>,
    /// From the id of the first member on.
    bits: OnceCell<Vec<u64>>,
}

impl Membership {
    pub fn has(&self, set: &Set, term: TermId) -> bool {
        if set.len() < LARGE {
            return set.has(term);
        }
        let (first, span) = (set[0].index(), set[set.len() - 1].index() - set[0].index());
        if self.searches.replace(self.searches.get() + 1) < (set.len() / MEMBERS).max(span / BITS) {
            return set.has(term);
        }
        let bits = self.bits.get_or_init(|| {
            let mut bits = vec![0; span / 64 + 1];
            set.iter().map(|member| member.index() - first).for_each(|at| bits[at / 64] |= 1 << (at % 64));
            bits
        });
        let at = term.index().wrapping_sub(first);
        bits.get(at / 64).is_some_and(|word| word >> (at % 64) & 1 == 1)
    }
}

#[test]
fn bits_tell_what_a_search_does() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let (set, membership) =
            (Set::of((0..2 * LARGE).map(|_| TermId(rng.u32(100..9000)))), Membership::default());
        assert!(
            (0..9200).rev().chain(0..200).map(TermId).all(|term| membership.has(&set, term) == set.has(term))
        );
        assert!(membership.bits.get().is_some());
    }
}
