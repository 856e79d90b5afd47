//! When a query may pass through a node that no word names: a middle node, or a hub.

use super::Space;
use super::state::{Coverage, State};
use crate::cost::amounts::*;
use crate::graph::{Path, Route, Shortcut, Step, TermId};
use crate::keywords::SchemaMatch;
use crate::language::Words;
use crate::limits::HUB_EDGES;
use crate::query::{Constraint, Edge, Node};
use crate::summary::Purpose;

impl Space<'_> {
    pub(super) fn is_middle(&self, node: &Node) -> bool {
        node.members.sample(8).any(|member| self.summary.middles.has(member))
    }

    /// Whether going on from a node by a path would only spell out a shortcut, or say again what a statement's
    /// own fact says.
    pub(super) fn is_shortened(&self, node: &Node, path: &Path) -> bool {
        let mut walks: Vec<Vec<Step>> = path.steps.iter().map(|step| vec![step.reversed()]).collect();
        let mut node = node;
        while let Some(edge) = self.only_edge(node).filter(|_| self.is_middle(node)) {
            walks = walks
                .iter()
                .flat_map(|walk| edge.path.steps.iter().map(move |&step| [&walk[..], &[step]].concat()))
                .collect();
            let is_statement = |walk: &Vec<Step>| {
                let purpose = |step: &Step| self.summary.property(step.predicate).purpose;
                matches!(
                    (purpose(&walk[0]), purpose(&walk[1])),
                    (Purpose::Claim, Purpose::Value) | (Purpose::Value, Purpose::Claim)
                )
            };
            if walks.iter().any(|walk| self.summary.schema.shortened.contains(walk) || is_statement(walk)) {
                return true;
            }
            node = &edge.node;
        }
        false
    }

    fn only_edge<'n>(&self, node: &'n Node) -> Option<&'n Edge> {
        let mut telling = node.constraints.iter().filter(|constraint| !constraint.is_formal(self.summary));
        match (telling.next(), telling.next()) {
            (Some(Constraint::Edge(edge)), None) => Some(edge),
            _ => None,
        }
    }

    /// The stated step by which a shortcut leaves a node, if a node may have several such.
    fn opening(&self, step: Step) -> Option<Step> {
        let Route::Walk { legs, .. } = &self.graph.shortcut(step.predicate)?.routes[0] else { return None };
        let first = if step.inverse { legs[legs.len() - 1].steps[0].reversed() } else { legs[0].steps[0] };
        Some(first).filter(|&first| {
            legs.len() > 1 && self.graph.size(first.predicate) * 20 > self.graph.sources(first).len() * 21
        })
    }

    /// Whether a step is a shortcut through rows that point to both its ends.
    pub(super) fn passes_row(&self, step: Step) -> bool {
        let is_row = |shortcut: &Shortcut| matches!(&shortcut.routes[0], Route::Walk { legs, .. } if legs.len() == 2 && legs[0].steps[0].inverse);
        self.graph.shortcut(step.predicate).is_some_and(is_row)
            && [step, step.reversed()].iter().all(|&step| self.opening(step).is_some())
    }

    /// Whether a root is a middle node that the words do not ask for. They do if they name its class, or a
    /// property that has nothing better to give, or nothing but the two things that it joins.
    pub(super) fn is_idle_middle(&self, state: &State) -> bool {
        let Coverage { head, named, .. } = state.coverage;
        let is_better = |(found, predicate): (&SchemaMatch, TermId)| {
            found.words == head && found.charges.prior() <= CLEAR && self.graph.shortcut(predicate).is_some()
        };
        let is_entry = |edge: &Edge| {
            let step = edge.path.steps[0];
            step.inverse && self.summary.property(step.predicate).purpose != Purpose::Fact
        };
        let joins_names = || {
            state.node.edges().filter(|edge| !edge.node.mark.is_empty() && edge.node.size == 1).count() > 1
                && !self.is_plural(state.coverage.words)
        };
        let is_observed = state.kinds.meets(self.summary.schema.observations);
        self.is_middle(&state.node)
            && match head.is_empty() {
                true => is_observed || !joins_names() || !self.grammar.wanted.is_empty(),
                false => {
                    named
                        || state.node.class().is_none()
                            && (state.node.edges().any(is_entry)
                                || self.properties(Words::NONE).any(is_better))
                }
            }
    }

    /// Whether two shortcuts from one node pass middle nodes that the words mean to be the same one, though they
    /// need not be: the ship that someone served on, and the year in which they joined.
    pub(super) fn are_uncorrelated(&self, a: &Path, b: &Path) -> bool {
        let (a, b) = (a.steps[0], b.steps[0]);
        let sorts = [a, b].map(|step| self.summary.property(step.predicate).sort);
        let differ_in_sort = matches!(sorts, [Some(a), Some(b)] if a != b);
        a != b && !differ_in_sort && self.opening(a).is_some_and(|first| self.opening(b) == Some(first))
    }

    /// Whether an edge on a named thing picks out a fact of which the graph says more. It is then more likely there
    /// to ask about that fact.
    pub(super) fn has_more_to_it(&self, edge: &Edge) -> bool {
        let (step, properties) = (edge.path.steps[0], &self.summary.schema.properties);
        let named_by = self.summary.property(step.predicate).named_by;
        self.opening(step).is_some()
            || properties.iter().any(|other| other.purpose == Purpose::Claim && other.named_by == named_by)
    }

    /// Whether a root is a role that one person holds, so that its name may mean that person.
    pub(super) fn is_role(&self, state: &State) -> bool {
        let (people, Some(&member)) = (self.grammar.people, state.node.members.first()) else { return false };
        if state.coverage.head.is_empty() || self.summary.bit(member).meets(people) && !state.coverage.named {
            return false;
        }
        let names_role = |predicate| self.summary.property(predicate).is_role();
        let by_category = state.node.edges().any(|edge| {
            !edge.path.steps[0].inverse
                && edge.node.mark.meets(state.coverage.head)
                && names_role(edge.path.steps[0].predicate)
        });
        let edges = || [false, true].into_iter().flat_map(|inverse| self.graph.edges(member, inverse));
        (by_category || self.graph.fan(member, true).any(|edge| names_role(edge.0)))
            && edges().any(|(_, ends)| self.summary.bit(ends[0]).meets(people))
    }

    /// Whether an unnamed hop has led to something that holds everything, as a catalogue holds its data sets.
    pub(super) fn is_hub(&self, state: &State) -> bool {
        let Coverage { head, hops: 1.., link: Some(link), .. } = state.coverage else { return false };
        let back = self.summary.link(link).step().reversed();
        let (all, members) = (self.graph.sources(back.reversed()).len(), &state.node.members);
        let is_listed = |member| {
            self.summary.kind_id(member).is_some_and(|kind| self.summary.schema.hubs.contains(&kind))
        };
        let holds_all =
            || members.len() == 1 && all >= HUB_EDGES && self.graph.count(members[0], back) * 10 >= all * 9;
        head.is_empty() && !members.is_empty() && (members.sample(4).all(is_listed) || holds_all())
    }
}
