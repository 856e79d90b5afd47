//! Moves from a named category to what it stands for: its members, or all that lies below it.

use super::Space;
use super::state::{Coverage, Derivation, Propose, State, Subject};
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::{Path, Repeat};
use crate::language::Words;
use crate::query::{Constraint, Edge};
use crate::summary::{Link, LinkId, Standing};
use std::rc::Rc;

impl Space<'_> {
    /// The links from a named root to its members or kinds, that some of the root's things have.
    fn downward<'s>(&'s self, state: &'s State) -> impl Iterator<Item = (LinkId, &'s Link)> {
        self.operators.downward.iter().map(|&id| (id, self.summary.link(id))).filter(move |(_, link)| {
            let has = |member| link.path.steps.iter().any(|&step| self.graph.count(member, step) > 0);
            state.coverage.named && link.from.meets(state.kinds) && state.node.members.sample(8).any(has)
        })
    }

    pub(super) fn members<'s>(&'s self, state: &Rc<State>, propose: Propose<'_, 's>) {
        let old = &state.coverage;
        let cue = self.grammar.category_cue(old.head).filter(|cue| !cue.meets(old.words));
        let taken = cue.unwrap_or_default();
        let coverage = |id| Coverage {
            words: old.words | taken,
            head: old.head | taken,
            link: Some(id),
            load: old.load,
            ..Coverage::default()
        };
        let derived =
            |charges| Derivation::new(&[state], charges).noting(taken, Subject::Operator("all below"));
        let links: Vec<_> = self.downward(state).collect();
        let deep = links.iter().map(|found| found.1).find(|link| {
            link.standing == Standing::Transitive && link.hierarchy.is_some_and(|way| way.of_kinds)
        });
        for &(id, link) in &links {
            let Some(hierarchy) = link.hierarchy else {
                let charges = Charges::of(Part::Classify, 1.0).when(deep.is_some(), Part::PartialLink);
                propose(self.step(state, state.node.clone(), id, coverage(id), derived(charges)));
                continue;
            };
            let of_classes = hierarchy.of_kinds && self.summary.schema.classes_are_data;
            let is_described = of_classes && !self.grammar.content.without(old.words).is_empty();
            if cue.is_some() || self.is_plural(old.head) || is_described {
                let is_shallow =
                    link.standing != Standing::Transitive && deep.is_some() && (cue.is_some() || of_classes);
                let amount = if cue.is_some() && hierarchy.of_kinds { 1.0 } else { UNCUED_DESCENT };
                let charges = Charges::of(Part::Classify, amount)
                    .with(Part::Transitive, ONE_LEVEL * f32::from(is_shallow));
                propose(self.step(state, state.node.clone(), id, coverage(id), derived(charges)));
            }
        }
        // A vessel is whatever is classed as one, or as a bowl or a jug.
        if let Some(deep) = deep {
            let path = Path { repeat: Repeat::Any, ..deep.path.reversed() };
            let wider = self
                .evaluator
                .node(vec![Constraint::Edge(Edge { path, node: state.node.clone() })], Words::NONE);
            let classing = self.operators.downward.iter().filter(|&&id| {
                let link = self.summary.link(id);
                link.hierarchy.is_none() && link.from.meets(deep.to)
            });
            classing.for_each(|&id| {
                propose(self.step(
                    state,
                    wider.clone(),
                    id,
                    coverage(id),
                    derived(Charges::of(Part::Classify, 1.0)),
                ))
            });
        }
    }

    /// Whether the words ask for what a named root stands for, and not for the root itself.
    pub(super) fn means_members(&self, state: &State) -> bool {
        let head = state.coverage.head;
        let mut is_inflected = false;
        state
            .derivation
            .walk(&mut |step| is_inflected |= step.charges.iter().any(|(part, _)| part == Part::Inflected));
        let fits = |(_, link): (LinkId, &Link)| {
            let is_plural =
                self.is_plural(head) && link.hierarchy.is_none_or(|way| way.of_kinds && is_inflected);
            is_plural || self.grammar.category_cue(head).is_some()
        };
        self.downward(state).any(fits)
    }
}
