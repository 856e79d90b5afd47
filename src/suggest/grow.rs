//! Moves that give a state a new root, one link away.

use super::Space;
use super::state::{Derivation, Draft, Outline, Propose, State, Subject};
use crate::cost::{Charges, Part};
use crate::graph::{Step, TermId};
use crate::limits::{LINK_SAMPLE, TWINS, UNNAMED_HOPS};
use crate::query::{Constraint, Edge, Evaluator, Node};
use crate::summary::{Kinds, Link, LinkId, Role, Standing, Unit};
use crate::text::{Cue, Meaning, Words};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The edges of some of a node's members.
struct Sample {
    /// For each step, its edges and the members that have one.
    edges: FxHashMap<Step, (usize, usize)>,
    members: usize,
    total: usize,
    /// No member was left out.
    complete: bool,
}

impl Sample {
    fn of(&self, link: &Link) -> (usize, usize) {
        link.path.steps.iter().filter_map(|step| self.edges.get(step)).copied().max().unwrap_or_default()
    }
}

impl Space<'_> {
    /// Grows along each link that a word names.
    pub(super) fn grow<'s>(&'s self, state: &Rc<State>, propose: Propose<'_, 's>) {
        if state.kinds == Kinds::LITERAL || state.node.is_empty() {
            return self.in_language(state, propose);
        }
        let few = state.node.listed && state.node.size <= 4 && !self.grammar.allows_empty;
        let leaves = |link: &Link| {
            state
                .node
                .members
                .iter()
                .any(|&member| link.path.steps.iter().any(|&step| self.graph.count(member, step) > 0))
        };
        let possible = |link: &Link| link.from.meets(state.kinds) && (!few || leaves(link));
        let old = &state.outline;
        for (found, predicate) in self.properties(old.words) {
            for id in self.summary.links_of(predicate).flat_map(|(id, _)| [id, id.reversed()]) {
                let link = self.summary.link(id);
                if !possible(link)
                    || link.symmetric && link.step().inverse && link.standing != Standing::Partial
                {
                    continue;
                }
                let (charges, names_root) = self.relation(found, old, link);
                let names_root = names_root || link.to == Kinds::LITERAL;
                let (head, below) =
                    if names_root { (found.words, Words::NONE) } else { (Words::NONE, found.words) };
                let load = old.load + u8::from(old.load > 0);
                let outline = Outline {
                    words: old.words | found.words,
                    head,
                    below,
                    link: Some(id),
                    load,
                    ..Outline::default()
                };
                let charges =
                    charges.and(&self.keyword_element(&found.charges, self.share_of_triples(predicate)));
                let derivation = Derivation::new(&[state], self.elements(charges, 1, &[0.0]));
                propose(self.step(
                    state,
                    id,
                    outline,
                    derivation.noting(found.words, Subject::Property(predicate)),
                ));
            }
        }
    }

    /// Grows along each link, with no word for it.
    pub(super) fn hop<'s>(&'s self, state: &Rc<State>, propose: Propose<'_, 's>) {
        let old = &state.outline;
        // Once the words are used up, only a question word can ask for something further off.
        let used_up = self.grammar.required.without(old.words).is_empty();
        let most = if used_up { 1 + u8::from(self.grammar.question.is_some()) } else { UNNAMED_HOPS };
        if state.kinds == Kinds::LITERAL || state.node.is_empty() || old.hops >= most {
            return;
        }
        let sample = self.sample(&state.node);
        let possible = |link: &Link| {
            link.from.meets(state.kinds)
                && (!sample.complete || self.grammar.allows_empty || sample.of(link).0 > 0)
        };
        let is_role = self.is_role(state);
        let unnamed = |link: &Link| {
            matches!(link.standing, Standing::Whole | Standing::Transitive)
                && !(link.symmetric && link.step().inverse)
        };
        for (id, link) in self.summary.links().filter(|(_, link)| possible(link) && unnamed(link)) {
            let property = self.summary.property(link.step().predicate);
            let outline = Outline { words: old.words, link: Some(id), load: old.load, ..Outline::default() };
            let mut add =
                |outline, charges| propose(self.step(state, id, outline, Derivation::new(&[state], charges)));
            if link.to.meets(Kinds::LITERAL) {
                let asks_when = matches!(self.grammar.question, Some((Cue::When, _)));
                if property.scale.is_some() && !old.head.is_empty() && self.holds_figure(old) {
                    // "price" may mean the amount that a price node holds.
                    add(Outline { head: old.head, ..outline }, Charges::of(Part::MeasureHop, 0.3));
                } else if asks_when && property.scale.is_some_and(|scale| scale.unit != Unit::Number)
                    || property.role == Role::Name && self.languages(old.words).next().is_some()
                {
                    add(Outline { below: old.anchor(), hops: 1, ..outline }, Charges::of(Part::Hop, 0.5));
                }
            }
            if link.to == Kinds::LITERAL {
                continue;
            }
            let (sources, targets) =
                (self.graph.sources(link.step()).len(), self.graph.sources(link.step().reversed()).len());
            let (upward, downward) =
                (link.hierarchy && sources > targets, link.hierarchy && sources <= targets);
            if old.named
                && (property.classifies && link.step().inverse || downward && self.is_plural(old.head))
            {
                add(
                    Outline { head: old.head, ..outline },
                    Charges::of(Part::Classify, if downward { 2.0 } else { 1.0 }),
                );
            }
            if is_role && link.to.meets(self.grammar.people) {
                add(Outline { head: old.head, ..outline }, Charges::of(Part::Classify, 1.0));
            }
            let rarity = ((sample.total + 1) as f32 / (sample.of(link).0 as f32).max(0.5)).ln();
            let lacking = (sample.members as f32 / (sample.of(link).1 as f32).max(0.5)).ln();

            let charges = Charges::of(Part::Hop, 1.0)
                .with(Part::RareHop, rarity)
                .with(Part::FewHave, if old.named { 0.0 } else { lacking })
                .with(Part::LongWay, old.hops.into());
            let charges = charges.when(upward, Part::Upward);
            add(Outline { below: old.anchor(), hops: old.hops + 1, ..outline }, charges.clone());
            // "countries in Asia", where countries are no class but the narrower terms of Asia
            for noun in self.grammar.loose.without(old.words).places().map(Words::one).filter(|_| old.named) {
                let charges = (charges
                    .clone()
                    .with(Part::LooseHead, if downward && self.is_plural(noun) { 0.5 } else { 1.0 }))
                .and(&self.grammar.gap(noun, old.words))
                .and(&self.dependency(noun, false, old.head));
                let derivation =
                    Derivation::new(&[state], charges).noting(noun, Subject::Property(property.term));
                propose(self.step(
                    state,
                    id,
                    Outline { words: old.words | noun, head: noun, ..outline },
                    derivation,
                ));
            }
        }
    }

    /// Whether a root was reached over a property whose objects only hold a number.
    pub(super) fn holds_figure(&self, outline: &Outline) -> bool {
        let step = outline.link.map(|link| self.summary.link(link).step());
        step.is_some_and(|step| !step.inverse && self.summary.property(step.predicate).holds_figure)
    }

    /// Whether a root is a role that one person holds, so that its name may mean that person.
    pub(super) fn is_role(&self, state: &State) -> bool {
        let (people, Some(&member)) = (self.grammar.people, state.node.members.first()) else { return false };
        if state.outline.head.is_empty() || self.summary.bit(member).meets(people) && !state.outline.named {
            return false;
        }
        let names_role = |predicate| self.summary.property(predicate).label.ends_with("role");
        let by_category = state.node.edges().any(|edge| {
            !edge.path.steps[0].inverse
                && edge.node.mark.meets(state.outline.head)
                && names_role(edge.path.steps[0].predicate)
        });
        let edges = || [false, true].into_iter().flat_map(|inverse| self.graph.edges(member, inverse));
        (by_category || self.graph.fan(member, true).any(|edge| names_role(edge.0)))
            && edges().any(|(_, ends)| self.summary.bit(ends[0]).meets(people))
    }

    fn sample(&self, node: &Node) -> Sample {
        let mut edges = FxHashMap::<Step, (usize, usize)>::default();
        for member in node.members.sample(LINK_SAMPLE) {
            for inverse in [false, true] {
                for (predicate, ends) in self.graph.fan(member, inverse) {
                    let counts = edges.entry(Step { predicate, inverse }).or_default();
                    *counts = (counts.0 + ends, counts.1 + 1);
                }
            }
        }
        Sample {
            total: edges.values().map(|counts| counts.0).sum(),
            edges,
            members: node.members.sample(LINK_SAMPLE).count(),
            complete: node.listed && node.size <= LINK_SAMPLE,
        }
    }

    fn step<'s>(
        &'s self,
        state: &Rc<State>,
        id: LinkId,
        outline: Outline,
        mut derivation: Derivation,
    ) -> Draft<'s> {
        let (link, old) = (self.summary.link(id), state.outline);
        let unnamed = outline.hops > 0;
        let returns =
            old.link.is_some_and(|last| self.summary.link(last).path.steps.contains(&link.step().reversed()))
                && !link.symmetric;
        let shares = [
            self.share_of_triples(link.step().predicate),
            self.share_of_entities(self.graph.sources(link.step().reversed()).len()),
        ];
        derivation.charges = (self.elements(derivation.charges, old.load, &shares))
            .and(&self.idle_superlative(&old, state.node.size))
            .when(link.standing == Standing::Partial, Part::PartialLink)
            .when(link.standing == Standing::Transitive, Part::Transitive)
            .when(returns, Part::Backtrack);
        let child = state.node.clone();
        let build = move |evaluator: &Evaluator, charges: &mut Charges| {
            // "Has a population" adds nothing to a query that then reads it.
            if child.constraints.len() > 1
                && child.edges().any(|edge| edge.path == link.path && edge.node.constraints.is_empty())
            {
                return None;
            }
            let mut constraints =
                vec![Constraint::Edge(Edge { path: link.path.reversed(), node: child.clone() })];
            // Going out and back means the others: twins must differ.
            let comes_back = |origin: &&Edge| {
                let back = |&term: &TermId| {
                    evaluator
                        .graph
                        .reach(term, &link.path.reversed())
                        .iter()
                        .any(|&end| child.members.has(end))
                };
                returns || old.hops == 1 && origin.node.size == 1 && origin.node.members.iter().all(back)
            };
            if let Some(origin) = child.edges().next().filter(|_| unnamed || old.hops > 0).filter(comes_back)
            {
                charges.add(Part::Backtrack, f32::from(!returns));
                let members = &origin.node.members;
                let nameable = origin.node.listed
                    && members.len() <= 3
                    && members.iter().all(|&term| evaluator.graph.terms.is_iri(term));
                let origin = if nameable {
                    evaluator.node(vec![Constraint::OneOf(members.clone())], Words::NONE)
                } else {
                    origin.node.clone()
                };
                constraints.push(Constraint::Not(
                    Some(origin).filter(|origin| origin.listed && origin.size <= TWINS)?,
                ));
            }
            let node = evaluator.node(constraints, outline.head);
            // Through a hub that everything hangs on, the words below have narrowed nothing.
            let reaches_all = node.listed
                && node.size > 1
                && node.size == evaluator.graph.sources(link.step().reversed()).len();
            charges.add(Part::HubHop, 4.0 * f32::from(reaches_all && old.hops > 0 && child.size == 1));
            if unnamed {
                let fan_out = (node.size as f32 / child.size as f32).ln();
                charges.add(Part::FanOut, fan_out);
                charges
                    .add(Part::HubHop, if old.head.is_empty() && old.link.is_some() { fan_out } else { 0.0 });
            }
            Some(node).filter(|node| !node.is_empty() || !returns && old.hops == 0)
        };
        Draft::new(outline, link.to, derivation, build)
    }

    /// The names of languages among the words not yet taken.
    pub(super) fn languages(&self, taken: Words) -> impl Iterator<Item = (Words, &'static str)> {
        self.typed.meanings.iter().filter_map(move |&(words, meaning)| match meaning {
            Meaning::Language(tag) if !words.meets(taken) => Some((words, tag.as_str())),
            _ => None,
        })
    }

    /// Keeps the literals in a language that the query names.
    fn in_language<'s>(&'s self, state: &Rc<State>, propose: Propose<'_, 's>) {
        let old = state.outline;
        for (words, tag) in self.languages(old.words) {
            let outline = Outline { words: old.words | words, head: old.head | words, hops: 0, ..old };
            // "X in French" asks for a name, and "French painters" does not.
            let introduced = words.start().checked_sub(1).is_some_and(|before| self.typed.stop.has(before));
            let charges = Charges::of(Part::LooseHead, f32::from(!introduced && old.head.is_empty()) * 1.5);
            let derivation = Derivation::new(&[state], charges).noting(words, Subject::Operator("language"));
            let node = state.node.clone();
            propose(Draft::new(outline, state.kinds, derivation, move |evaluator, _| {
                Some(evaluator.narrow(&node, Constraint::Language(tag.to_owned())))
                    .filter(|node| !node.is_empty())
            }));
        }
    }
}
