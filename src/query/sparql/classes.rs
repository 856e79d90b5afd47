//! Tests of a node's class, and which of them can be left out.

use super::Writer;
use super::group::{Group, apart};
use super::syntax::Syntax;
use super::tree::{Element, Select, Term};
use crate::graph::{GroupPattern, Path, Repeat, Step, TermId, Token, common};
use crate::limits::{IDLE_CLASS_CHECKS, LISTED_VALUES};
use crate::query::{Constraint, Node};
use crate::summary::{ClassId, spell_out};

pub(super) fn forward(predicates: &[TermId], repeat: Repeat) -> Path {
    Path { repeat, ..Path::any_of(predicates.iter().copied().map(Step::forward)) }
}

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
}

impl Syntax<'_> {
    /// Some classes, and the narrower kinds whose members their own patterns lack.
    pub(super) fn with_included(&self, ids: &[ClassId]) -> Vec<ClassId> {
        let (mut ids, mut next) = (ids.to_vec(), 0);
        while let Some(&id) = ids.get(next) {
            let more = self.namer.summary.class(id).includes.iter().filter(|more| !ids.contains(more));
            ids.extend(Vec::from_iter(more));
            next += 1;
        }
        // A kind that only gathers others has no test of its own.
        ids.retain(|&id| {
            self.namer.summary.class(id).pattern.is_some() || !self.namer.summary.class(id).typing.is_empty()
        });
        ids
    }

    /// The test for a member of any of some classes. With `leads`, nothing more selective stands before it.
    pub(super) fn classes(&mut self, ids: &[ClassId], variable: &Term, leads: bool, group: &mut Group) {
        let ids = self.with_included(ids);
        if let [id] = ids[..] {
            return self.class(id, variable, leads, group);
        }
        let branch = |id| {
            let mut branch = Group::default();
            self.class(id, variable, false, &mut branch);
            branch.body()
        };
        let union = vec![Element::Union(ids.into_iter().map(branch).collect())];
        group.patterns.push(Element::Select(Select::distinct([variable.clone()], union)));
    }

    /// Subclasses are listed where they can be, which engines answer faster than a path.
    fn class(&mut self, id: ClassId, variable: &Term, leads: bool, group: &mut Group) {
        let (graph, summary, class) = (self.namer.graph, self.namer.summary, self.namer.summary.class(id));
        if let Some(pattern) = &class.pattern {
            return group.patterns.extend(self.spliced(pattern, &[variable]));
        }
        let (typing, above) =
            (forward(&class.typing, Repeat::Once), forward(&summary.schema.subclass, Repeat::Any));
        let Some(term) = class.term else { return };
        if !class.inherited {
            return group.patterns.extend(self.leading_to(variable, &typing, term));
        }
        let is_used = |term| typing.steps.iter().any(|step| graph.count(term, step.reversed()) > 0);
        let below = graph.follow(class.term.as_slice(), &above.reversed()).filter(is_used);
        let kind = self.variable(&format!("{} type", class.label));
        if below.len() > LISTED_VALUES || !below.iter().all(|&term| graph.terms.is_iri(term)) {
            group.patterns.push(apart([kind.clone()], self.leading_to(&kind, &above, term)));
        } else if leads {
            group.patterns.push(self.values(&kind, &below));
        } else {
            group.filters.push(Element::Filter(self.among(&kind, &below)));
        }
        group.patterns.push(self.pattern(variable, &typing, &kind));
    }

    fn leading_to(&mut self, variable: &Term, path: &Path, class: TermId) -> Vec<Element> {
        let (class, binding) = self.named(class, "class");
        binding.into_iter().chain([self.pattern(variable, path, &class)]).collect()
    }

    /// A written pattern with these ends, and fresh names for its other variables. Unless it has only triples, it goes
    /// into a subquery, where its filters and its `BIND`s see nothing of the rest.
    pub(super) fn spliced(&mut self, pattern: &GroupPattern, ends: &[&Term]) -> Vec<Element> {
        let mut elements = Vec::new();
        let mut end = |&end: &&Term| match end {
            _ if !pattern.is_plain && !matches!(end, Term::Variable(_)) => {
                let variable = self.variable("value");
                elements.push(Element::Values(variable.clone(), vec![end.clone()]));
                variable
            }
            _ => end.clone(),
        };
        let ends = Vec::from_iter(ends.iter().map(&mut end));
        let lines = self.written(pattern, &ends);
        elements.push(if pattern.is_plain {
            lines
        } else {
            Element::Select(Select::distinct(ends, vec![lines]))
        });
        elements
    }

    pub(super) fn written(&mut self, pattern: &GroupPattern, ends: &[Term]) -> Element {
        let name = |token: &Token| match token {
            Token::Iri(iri) => self.iri(iri).to_string(),
            Token::Variable(name) => self.variable(&spell_out(name)).to_string(),
            _ => String::new(),
        };
        Element::Written(pattern.write(&Vec::from_iter(ends.iter().map(Term::to_string)), name))
    }
}
