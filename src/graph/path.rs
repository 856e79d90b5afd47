//! Ways from one term to others: the property paths that queries are made of.

use super::{Graph, Set, TermId, common};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use std::borrow::Cow;

/// Past this many terms, it pays to find those that have a step before reading their edges,
const FEW: usize = 32;
/// unless all that have it are this many times as many.
const RARE: usize = 8;

/// A predicate, followed from subject to object or, if `inverse`, the other way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Step {
    pub predicate: TermId,
    pub inverse: bool,
}

impl Step {
    pub fn forward(predicate: TermId) -> Self {
        Self { predicate, inverse: false }
    }

    pub fn backward(predicate: TermId) -> Self {
        Self { predicate, inverse: true }
    }

    pub fn reversed(self) -> Self {
        Self { inverse: !self.inverse, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Repeat {
    Once,
    OnceOrMore,
    Any,
}

/// Any one of some steps, perhaps repeated. The first step names the path.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "(Vec<Step>, Repeat)", into = "(Vec<Step>, Repeat)")]
pub(crate) struct Path {
    pub steps: SmallVec<[Step; 2]>,
    pub repeat: Repeat,
}

impl From<Step> for Path {
    fn from(step: Step) -> Self {
        Self::any_of([step])
    }
}

impl From<(Vec<Step>, Repeat)> for Path {
    fn from((steps, repeat): (Vec<Step>, Repeat)) -> Self {
        Self { steps: steps.into(), repeat }
    }
}

impl From<Path> for (Vec<Step>, Repeat) {
    fn from(path: Path) -> Self {
        (path.steps.into_vec(), path.repeat)
    }
}

impl Path {
    pub fn any_of(steps: impl IntoIterator<Item = Step>) -> Self {
        Self { steps: steps.into_iter().collect(), repeat: Repeat::Once }
    }

    pub fn reversed(&self) -> Self {
        Self { steps: self.steps.iter().map(|step| step.reversed()).collect(), repeat: self.repeat }
    }
}

impl Graph {
    /// Where `path` leads from one term, in ascending order.
    pub fn reach(&self, from: TermId, path: &Path) -> Cow<'_, [TermId]> {
        if path.repeat != Repeat::Once {
            return self.follow(&[from], path).to_vec().into();
        }
        // Steps that state the same facts mostly lead to the same ends, or only one of them leads anywhere.
        let all = path.steps.iter().map(|&step| self.neighbours(from, step));
        all.fold(Cow::default(), |known: Cow<[TermId]>, ends| match () {
            _ if ends.is_empty() || *known == *ends => known,
            _ if known.is_empty() => ends.into(),
            _ => Vec::from_iter(known.iter().merge(ends).dedup().copied()).into(),
        })
    }

    /// Where `path` leads from any of some terms.
    pub fn follow(&self, from: &[TermId], path: &Path) -> Set {
        let next = |term| path.steps.iter().flat_map(move |&step| self.neighbours(term, step)).copied();
        if path.repeat == Repeat::Once {
            let (mut reached, sorted) =
                (Vec::new(), (!from.is_sorted()).then(|| Set::of(from.iter().copied())));
            for &step in &path.steps {
                self.each_with(sorted.as_deref().unwrap_or(from), step, |term| {
                    reached.extend_from_slice(self.neighbours(term, step));
                    true
                });
            }
            return Set::of(reached);
        }
        let mut reached = FxHashSet::default();
        if path.repeat == Repeat::Any {
            reached.extend(from);
        }
        let mut open = from.to_vec();
        while let Some(term) = open.pop() {
            open.extend(next(term).filter(|&other| reached.insert(other)));
        }
        Set::of(reached)
    }

    /// Visits those of some ascending terms that may have a step, for as long as `visit` says, and tells whether it came
    /// to the end.
    pub fn each_with(&self, terms: &[TermId], step: Step, mut visit: impl FnMut(TermId) -> bool) -> bool {
        let sources = (terms.len() > FEW).then(|| self.sources(step));
        let mut visit_all = |some: &[TermId]| {
            self.read_ahead(some.iter().copied(), step.inverse);
            some.iter().copied().all(&mut visit)
        };
        let Some(sources) = sources.filter(|sources| sources.len() < RARE * terms.len()) else {
            return terms.chunks(FEW).all(visit_all);
        };
        let mut having = common(terms, &sources);
        let batch = || {
            Some(SmallVec::<[_; FEW]>::from_iter(having.by_ref().take(FEW))).filter(|some| !some.is_empty())
        };
        std::iter::from_fn(batch).all(|some| visit_all(&some))
    }

    /// The terms that have one of the path's steps.
    pub fn starts(&self, path: &Path) -> Set {
        match path.steps[..] {
            [step] => self.sources(step),
            _ => Set::of(path.steps.iter().flat_map(|&step| self.sources(step).to_vec())),
        }
    }
}
