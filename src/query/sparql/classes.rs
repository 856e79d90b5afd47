//! Tests of a node's class, and which of them can be left out.

use super::Writer;
use super::group::{Group, apart};
use super::tree::{Element, Term, joined};
use crate::graph::{Path, Repeat, Step, TermId, common};
use crate::limits::{IDLE_CLASS_CHECKS, LISTED_VALUES};
use crate::query::{Constraint, Node};
use crate::summary::ClassId;

impl Writer<'_> {
    /// Whether all that the node's other constraints, or the path to it, let through is of a class anyway.
    pub(super) fn is_idle(&self, class: ClassId, node: &Node, arrival: Option<&Path>) -> bool {
        let (graph, extent) = (self.namer.graph, self.namer.summary.extent(class));
        let within = |terms: &[TermId]| {
            terms.len() <= IDLE_CLASS_CHECKS
                && terms.chunks(32).all(|some| common(some, &extent).count() == some.len())
        };
        let all_have = |path: &Path| {
            path.repeat != Repeat::Any && path.steps.iter().all(|&step| within(&graph.sources(step)))
        };
        let is_held =
            |path: &Path| path.steps.iter().all(|step| graph.remote.relation(step.predicate).is_none());
        let implies = |constraint: &Constraint| match constraint {
            Constraint::OneOf(terms) => within(terms),
            Constraint::Edge(edge) => {
                let is_few = edge.node.listed && edge.node.size <= LISTED_VALUES && is_held(&edge.path);
                let (members, back) = (&edge.node.members, edge.path.reversed());
                // The ends of one member mostly show that it is not so.
                all_have(&edge.path)
                    || is_few
                        && !edge.node.is_empty()
                        && within(&graph.reach(members[0], &back))
                        && within(&graph.follow(members, &back))
            }
            _ => false,
        };
        arrival.is_some_and(|path| all_have(&path.reversed())) || node.constraints.iter().any(implies)
    }

    /// Subclasses are listed where they can be, which engines answer faster than a path.
    pub(super) fn class(&mut self, id: ClassId, variable: &Term, group: &mut Group) {
        let (graph, summary, class) = (self.namer.graph, self.namer.summary, self.namer.summary.class(id));
        let path = |predicates: &[_], repeat| Path {
            repeat,
            ..Path::any_of(predicates.iter().copied().map(Step::forward))
        };
        let (typing, above) =
            (path(&class.typing, Repeat::Once), path(&summary.schema.subclass, Repeat::Any));
        let Some(term) = class.term else { return };
        if !class.inherited {
            let class = self.syntax.term(term);
            return group.patterns.push(self.syntax.pattern(variable, &typing, &class));
        }
        let is_used = |term| typing.steps.iter().any(|step| graph.count(term, step.reversed()) > 0);
        let below = graph.follow(class.term.as_slice(), &above.reversed()).filter(is_used);
        let kind = self.syntax.variable(&format!("{} type", class.label));
        if below.len() > LISTED_VALUES || !below.iter().all(|&term| graph.terms.is_iri(term)) {
            let class = self.syntax.term(term);
            group.patterns.push(apart([kind.clone()], vec![self.syntax.pattern(&kind, &above, &class)]));
        } else if self.at.len() == 1 && group.patterns.is_empty() {
            // The classes lead only if nothing more selective does.
            group.patterns.push(self.syntax.values(&kind, &below));
        } else {
            group
                .filters
                .push(Element::Filter(format!("{kind} IN ({})", joined(&self.syntax.terms(&below), ", "))));
        }
        group.patterns.push(self.syntax.pattern(variable, &typing, &kind));
    }
}
