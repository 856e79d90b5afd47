//! Shortcuts: edges that are worked out from the stated triples, and kept beside them.
//!
//! A shortcut has a predicate of its own, whose id lies past those of all terms. A [`Step`] over it reads
//! like any other. Whatever lists a term's triples leaves shortcuts out, so SPARQL and exports never see them.

use super::build::adjacency;
use super::{Adjacency, Graph, Route, Set, Step, TermId};
use itertools::Either;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Shortcut {
    /// What replies call it. It follows from the routes, so it is the same in every build.
    pub iri: String,
    /// It joins what any of them joins.
    pub routes: Vec<Route>,
}

/// The edges of all shortcuts.
#[derive(Clone)]
pub(super) struct Overlay {
    pub shortcuts: Arc<[Shortcut]>,
    pub sizes: super::Array<u32>,
    pub sides: [Adjacency; 2],
}

impl Graph {
    /// Gives the graph these shortcuts, each with the pairs that it joins, in place of any that it had.
    pub fn set_shortcuts(&mut self, found: Vec<(Shortcut, Vec<[TermId; 2]>)>) {
        let ids: Vec<_> = (self.terms.len() as u32..).take(found.len()).map(TermId).collect();
        let (shortcuts, pairs): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        let edges =
            pairs.iter().zip(&ids).flat_map(|(pairs, id)| pairs.iter().map(|[s, o]| [s.0, id.0, o.0]));
        let mut edges: Vec<_> = edges.collect();
        let mut side = || {
            edges.par_sort_unstable();
            let side = adjacency(&edges, std::iter::empty(), self.terms.len(), &ids);
            edges.iter_mut().for_each(|edge| edge.reverse());
            side
        };
        let sizes = pairs.iter().map(|pairs| pairs.len() as u32).collect();
        let overlay = (!ids.is_empty()).then(|| Overlay {
            shortcuts: shortcuts.into(),
            sizes,
            sides: [side(), side()],
        });
        self.set_overlay(overlay);
    }

    /// The graph without what a semantic model has added. It shares the arrays.
    pub fn stated(&self) -> Self {
        let mut stated = self.clone();
        stated.terms.computed = None;
        stated.set_overlay(None);
        stated
    }

    pub(super) fn set_overlay(&mut self, overlay: Option<Overlay>) {
        let shortcuts = overlay.iter().flat_map(|overlay| &*overlay.shortcuts);
        self.terms.shortcuts = shortcuts.map(|shortcut| shortcut.iri.clone()).collect();
        let ids = (self.terms.len() as u32..).take(self.terms.shortcuts.len()).map(TermId);
        self.properties = Set::of(self.predicates.iter().copied().chain(ids));
        self.overlay = overlay;
    }

    /// The overlay and a shortcut's place in it, if the predicate is that of a shortcut.
    pub(super) fn overlaid(&self, predicate: TermId) -> Option<(&Overlay, usize)> {
        Some((self.overlay.as_ref()?, predicate.index().checked_sub(self.terms.len())?))
    }

    pub fn shortcut(&self, predicate: TermId) -> Option<&Shortcut> {
        self.overlaid(predicate).map(|(overlay, place)| &overlay.shortcuts[place])
    }

    /// A term's shortcuts in one direction: each predicate with its targets.
    pub fn shortcut_edges(&self, term: TermId, inverse: bool) -> impl Iterator<Item = (TermId, &[TermId])> {
        self.overlay.iter().flat_map(move |overlay| overlay.sides[usize::from(inverse)].runs(term))
    }

    /// Each step that leaves a term, stated or a shortcut, with the number of its ends.
    pub fn steps(&self, term: TermId) -> impl Iterator<Item = (Step, usize)> {
        [false, true].into_iter().flat_map(move |inverse| {
            let counted = |(predicate, ends): (TermId, &[TermId])| (predicate, ends.len());
            let stated = match self.remote.tallies(term, inverse).0 {
                [] => Either::Left(self.held_edges(term, inverse).map(counted)),
                _ => Either::Right(self.fan(term, inverse)),
            };
            let all = stated.chain(self.shortcut_edges(term, inverse).map(counted));
            all.map(move |(predicate, count)| (Step { predicate, inverse }, count))
        })
    }
}
