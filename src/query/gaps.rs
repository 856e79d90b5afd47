//! Before an endpoint, keeps down the edges that a run lacks, since each must then be fetched.
//!
//! - The papers of some authors are found by fetching the authors' edges. Which of those authors wrote one of the papers
//!   then takes no request for the paper's own edges.
//! - A run that wants a few members of a large set, and has none of their edges, would go through the whole set. It stops
//!   once the edges that it lacks are likely to be enough.
//!
//! Neither changes what a run finds if it lacks nothing.

use super::{Edge, Evaluator};
use crate::graph::{Path, Repeat, Set, TermId};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::cell::{Cell, RefCell};

/// If the edges that a sample has were too few, it asks for this many times as many.
const FURTHER: usize = 3;

/// Sorted pairs of a term and a member that a path leads to from it. None if some member's edges were not fetched.
type Pairs = Option<Vec<(TermId, TermId)>>;

/// A path, and where the members that it leads to lie in memory.
type Key = (Path, *const [TermId]);

#[derive(Default)]
pub(super) struct Gaps {
    /// Each set is kept beside its pairs, so that its place in memory is not used again.
    reversed: RefCell<FxHashMap<Key, (Set, Pairs)>>,
    /// While a sample is drawn: the view's reads when it began, and the edges that it may lack at first.
    sampling: Cell<Option<([usize; 2], usize)>>,
}

impl Evaluator<'_> {
    /// Runs `draw`, whose steps fail once it lacks about this many edges.
    pub(super) fn lacking_at_most<T>(&self, edges: usize, draw: impl FnOnce() -> T) -> T {
        let outer = self.gaps.sampling.replace(self.graph.remote.reads().map(|reads| (reads, edges)));
        let drawn = draw();
        self.gaps.sampling.set(outer);
        drawn
    }

    #[inline]
    pub(super) fn lacks_enough(&self) -> bool {
        self.gaps.sampling.get().is_some_and(|([had_before, lacked_before], edges)| {
            let [had, lacked] = self.graph.remote.reads().unwrap_or_default();
            lacked - lacked_before > edges.max(FURTHER * (had - had_before))
        })
    }

    /// The members of an edge's node that it leads to from a term, if their edges are at hand and the term's are not.
    pub(super) fn reach_from_ends(
        &self,
        term: TermId,
        Edge { path, node }: &Edge,
    ) -> Option<Cow<'_, [TermId]>> {
        let has = |term, path: &Path| path.steps.iter().all(|&step| !self.graph.remote.lacks(term, step));
        if !self.graph.remote.is_view() || path.repeat != Repeat::Once || has(term, path) {
            return None;
        }
        let (members, mut known) = (node.all()?, self.gaps.reversed.borrow_mut());
        let (_, pairs) = known.entry((path.clone(), &raw const members[..])).or_insert_with(|| {
            let back = path.reversed();
            let pairs = members.iter().all(|&member| has(member, &back)).then(|| {
                let mut pairs = Vec::new();
                for &member in members.iter() {
                    pairs.extend(self.graph.reach(member, &back).iter().map(|&start| (start, member)));
                }
                pairs.sort_unstable();
                pairs
            });
            (members.clone(), pairs)
        });
        let own = pairs.as_ref().map(|pairs| &pairs[pairs.partition_point(|pair| pair.0 < term)..])?;
        Some(own.iter().take_while(|pair| pair.0 == term).map(|pair| pair.1).collect())
    }
}
