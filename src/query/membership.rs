//! Tells whether a term is in a set: by searching it or, once that has been asked often, by one bit for each id.

use crate::graph::{Bits, Set, TermId};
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
    bits: OnceCell<Bits>,
}

impl Membership {
    pub fn has(&self, set: &Set, term: TermId) -> bool {
        if set.len() < LARGE {
            return set.has(term);
        }
        let ends = [set[0], set[set.len() - 1]];
        let span = ends[1].index() - ends[0].index();
        if self.searches.replace(self.searches.get() + 1) < (set.len() / MEMBERS).max(span / BITS) {
            return set.has(term);
        }
        self.bits.get_or_init(|| Bits::new(set, ends)).has(term)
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
