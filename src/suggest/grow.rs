//! Moves that give a state a new root, one link away.

use super::Space;
use super::state::{Coverage, Derivation, Draft, Propose, State, Subject};
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::{Repeat, Set, Step, TermId};
use crate::keywords::SchemaMatch;
use crate::language::{Cue, Meaning, Words};
use crate::limits::{LINK_SAMPLE, TWINS, UNNAMED_HOPS};
use crate::query::{Constraint, Edge, Evaluator, Node};
use crate::summary::{Kinds, Link, LinkId, Purpose, Role, Standing, Unit};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What an unnamed shortcut through a link table costs: a little more than the two hops that show its row.
const LINK_TABLE_HOPS: f32 = 2.1;
/// The same if a word names it, for one of several names: "the clubs of Ann and Bob".
const REPEATED_HOPS: f32 = 0.4;

/// The edges of some of a node's members.
pub(super) struct Sample {
    edges: FxHashMap<Step, usize>,
    total: usize,
    /// No member was left out.
    complete: bool,
}

impl Sample {
    fn of(&self, link: &Link) -> usize {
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
        let old = &state.coverage;
        for (found, predicate) in self.properties(old.words) {
            for id in self.summary.links_of(predicate).flat_map(|(id, _)| [id, id.reversed()]) {
                let link = self.summary.link(id);
                if !possible(link)
                    || link.symmetric && link.step().inverse && link.standing != Standing::Partial
                {
                    continue;
                }
                let (charges, names_root) = self.relation(found, old, link);
                // "Staffed stations" are stations, and not a column of yes and no.
                let is_flag = self.summary.property(predicate).flag.is_some() && !old.named;
                let charges = charges.with(Part::Dangling, FLAG_COLUMN * f32::from(is_flag));
                // "The successor" is one step away, though succession is transitive.
                let is_far =
                    names_root && link.path.repeat != Repeat::Once && link.standing != Standing::Transitive;
                let charges = charges
                    .with(Part::Transitive, ONE_LEVEL * f32::from(is_far && !self.is_plural(found.words)));
                let names_root = names_root || link.to == Kinds::LITERAL;
                let (head, below) =
                    if names_root { (found.words, Words::NONE) } else { (Words::NONE, found.words) };
                let load = old.load + u8::from(old.load > 0);
                let coverage = Coverage {
                    words: old.words | found.words,
                    head,
                    below,
                    link: Some(id),
                    load,
                    ..Coverage::default()
                };
                let charges =
                    charges.and(&self.keyword_element(&found.charges, self.share_of_triples(predicate)));
                let derivation = Derivation::new(&[state], self.elements(charges, 1, &[0.0]));
                propose(self.step(
                    state,
                    state.node.clone(),
                    id,
                    coverage,
                    derivation.noting(found.words, Subject::Property(predicate)),
                ));
            }
        }
    }

    /// Grows along each link, with no word for it.
    pub(super) fn hop<'s>(&'s self, state: &Rc<State>, propose: Propose<'_, 's>) {
        let old = &state.coverage;
        // Once the words are used up, only a question word can ask for something further off.
        let used_up = self.grammar.required.without(old.words).is_empty();
        let most = if used_up {
            1 + u8::from(
                self.grammar.question.is_some() || state.kinds.meets(self.summary.schema.observations),
            )
        } else {
            UNNAMED_HOPS
        };
        if state.kinds == Kinds::LITERAL || state.node.is_empty() || old.hops >= most {
            return;
        }
        let sample = self
            .samples
            .borrow_mut()
            .entry(state.node.identity())
            .or_insert_with(|| Rc::new(self.sample(&state.node)))
            .clone();
        let possible = |link: &Link| {
            link.from.meets(state.kinds)
                && (!sample.complete || self.grammar.allows_empty || sample.of(link) > 0)
        };
        let is_role = self.is_role(state);
        let unnamed = |link: &Link| {
            matches!(link.standing, Standing::Whole | Standing::Transitive)
                && !(link.symmetric && link.step().inverse)
        };
        for (id, link) in self.summary.links().filter(|(_, link)| possible(link) && unnamed(link)) {
            let property = self.summary.property(link.step().predicate);
            let coverage =
                Coverage { words: old.words, link: Some(id), load: old.load, ..Coverage::default() };
            let mut add = |coverage, charges| {
                propose(self.step(
                    state,
                    state.node.clone(),
                    id,
                    coverage,
                    Derivation::new(&[state], charges),
                ))
            };
            let is_value = property.purpose == Purpose::Value;
            if is_value && (!link.step().inverse || !old.head.is_empty()) {
                // A statement and its value are one fact, and the word for the statement is that for the value.
                let (head, below) = if !link.step().inverse && !old.head.is_empty() {
                    (old.head, Words::NONE)
                } else {
                    (Words::NONE, old.anchor())
                };
                add(Coverage { head, below, ..coverage }, Charges::of(Part::Classify, 1.0));
                continue;
            }
            if property.measure && !link.step().inverse {
                add(Coverage { below: old.anchor(), ..coverage }, Charges::of(Part::Classify, 1.0));
            }
            if link.to.meets(Kinds::LITERAL) {
                let asks_when = matches!(self.grammar.question, Some((Cue::When, _)));
                if property.scale.is_some() && !old.head.is_empty() && self.holds_figure(old) {
                    // "price" may mean the amount that a price node holds.
                    add(Coverage { head: old.head, ..coverage }, Charges::of(Part::MeasureHop, HELD_FIGURE));
                } else if asks_when && property.scale.is_some_and(|scale| scale.unit != Unit::Number)
                    || property.role == Role::Description && old.named && used_up && self.may_ask_meaning()
                    || property.role == Role::Name && self.languages(old.words).next().is_some()
                {
                    add(
                        Coverage { below: old.anchor(), hops: 1, ..coverage },
                        Charges::of(Part::Hop, ASKED_VALUE),
                    );
                }
            }
            if link.to == Kinds::LITERAL {
                continue;
            }
            let [upward, downward] =
                [false, true].map(|down| link.hierarchy.is_some_and(|way| way.downward == down));
            if is_role && link.to.meets(self.grammar.people) {
                add(Coverage { head: old.head, ..coverage }, Charges::of(Part::Classify, 1.0));
            }
            let rarity = ((sample.total + 1) as f32 / (sample.of(link) as f32).max(UNSEEN_EDGES)).ln();

            // A link table ties each thing to many, so that a way through it says less than a property does.
            let is_repeated = |(found, predicate): (&SchemaMatch, TermId)| {
                old.named && predicate == property.term && found.charges.prior() <= CLEAR
            };
            let hops = match self.passes_row(link.step()) {
                true if self.properties(old.words).any(is_repeated) => REPEATED_HOPS,
                true => LINK_TABLE_HOPS,
                false => 1.0,
            };
            let charges =
                Charges::of(Part::Hop, hops).with(Part::RareHop, rarity).with(Part::LongWay, old.hops.into());
            let charges = charges.when(upward, Part::Upward).with(Part::Behind, property.behind);
            add(Coverage { below: old.anchor(), hops: old.hops + 1, ..coverage }, charges.clone());
            // "countries in Asia", where countries are no class but the narrower terms of Asia
            for noun in self.grammar.loose.without(old.words).places().map(Words::one).filter(|_| old.named) {
                let charges = (charges.clone().with(
                    Part::LooseHead,
                    if downward && self.is_plural(noun) || self.leads_to(link, noun) {
                        FITTING_NOUN
                    } else {
                        1.0
                    },
                ))
                .and(&self.grammar.gap(noun, old.words))
                .and(&self.dependency(noun, false, old.head));
                let derivation =
                    Derivation::new(&[state], charges).noting(noun, Subject::Property(property.term));
                propose(self.step(
                    state,
                    state.node.clone(),
                    id,
                    Coverage { words: old.words | noun, head: noun, ..coverage },
                    derivation,
                ));
            }
        }
    }

    /// Whether the words may ask what a thing is, with a word that names no field: "what does X stand for".
    pub(super) fn may_ask_meaning(&self) -> bool {
        !self.unmatched().is_empty() || self.typed.cued(&[Cue::Which]).has(0) && self.typed.stop.has(1)
    }

    /// Whether many of the things that a link leads to have a noun in their names, as universities do.
    fn leads_to(&self, link: &Link, noun: Words) -> bool {
        let (ends, stem) = (self.graph.sources(link.step().reversed()), &self.typed.words[noun.start()].stem);
        let bears = |&end: &TermId| self.summary.label(self.graph, end, "en").to_lowercase().contains(stem);
        ends.sample(12).filter(bears).count() * 4 > ends.sample(12).count()
    }

    /// Whether a root was reached over a property whose objects only hold a number.
    pub(super) fn holds_figure(&self, coverage: &Coverage) -> bool {
        let step = coverage.link.map(|link| self.summary.link(link).step());
        step.is_some_and(|step| !step.inverse && self.summary.property(step.predicate).holds_figure)
    }

    fn sample(&self, node: &Node) -> Sample {
        let mut edges = FxHashMap::<Step, usize>::with_capacity_and_hasher(LINK_SAMPLE, Default::default());
        self.graph.read_steps_ahead(node.members.sample(LINK_SAMPLE));
        let steps = node.members.sample(LINK_SAMPLE).flat_map(|member| self.graph.steps(member));
        steps.for_each(|(step, ends)| *edges.entry(step).or_default() += ends);
        let is_stated = |step: &Step| self.graph.shortcut(step.predicate).is_none();
        Sample {
            total: edges.iter().filter(|(step, _)| is_stated(step)).map(|(_, count)| count).sum(),
            edges,
            complete: node.listed && node.size <= LINK_SAMPLE,
        }
    }

    /// The move along a link from `child`, which is the state's node or one made of it.
    pub(super) fn step<'s>(
        &'s self,
        state: &Rc<State>,
        child: Rc<Node>,
        id: LinkId,
        coverage: Coverage,
        mut derivation: Derivation,
    ) -> Draft<'s> {
        let (link, old) = (self.summary.link(id), state.coverage);
        let (unnamed, purpose) = (coverage.hops > 0, self.summary.property(link.step().predicate).purpose);
        let returns =
            old.link.is_some_and(|last| self.summary.link(last).path.steps.contains(&link.step().reversed()))
                && !link.symmetric;
        let shares = [
            self.share_of_triples(link.step().predicate),
            self.share_of_entities(self.graph.sources(link.step().reversed()).len()),
        ];
        derivation.charges = (self.elements(derivation.charges, old.load, &shares))
            .and(&self.idle_superlative(&old, state.node.size))
            .when(link.standing == Standing::Partial || purpose == Purpose::Entry, Part::PartialLink)
            .when(child.edges().any(|edge| self.are_uncorrelated(&edge.path, &link.path)), Part::Uncorrelated)
            .when(
                self.summary.property(link.step().predicate).measure && self.lacks_totals(state),
                Part::PartialLink,
            )
            .with(Part::Backtrack, ECHO * f32::from(self.echoes(&child, link)))
            .when(link.standing == Standing::Transitive, Part::Transitive)
            .with(
                Part::Backtrack,
                f32::from(returns) * if unnamed && old.hops > 0 { ROUND_TRIP } else { 1.0 },
            );
        let is_hub = self.is_hub(state);
        let build = move |evaluator: &Evaluator, charges: &mut Charges| {
            if is_hub || self.is_shortened(&child, &link.path) {
                return None;
            }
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
                constraints.push(Constraint::Not {
                    node: Some(origin).filter(|origin| origin.listed && origin.size <= TWINS)?,
                });
            }
            let node = self.tidied(evaluator.node(constraints, coverage.head), link);
            // Through a hub that everything hangs on, the words below have narrowed nothing.
            let reaches_all = node.listed
                && node.size > 1
                && node.size == evaluator.graph.sources(link.step().reversed()).len();
            charges.add(Part::HubHop, IDLE_HUB * f32::from(reaches_all && old.hops > 0 && child.size == 1));
            if unnamed {
                let fan_out = (node.size as f32 / child.size as f32).ln();
                charges.add(Part::FanOut, fan_out);
                let through = if returns { ROUND_TRIP } else { 1.0 };
                charges.add(
                    Part::HubHop,
                    through * fan_out * f32::from(old.head.is_empty() && old.link.is_some()),
                );
            }
            Some(node).filter(|node| !node.is_empty() || !returns && old.hops == 0)
        };
        Draft::new(coverage, link.to, derivation, build)
    }

    /// Whether a link would only read back the values by which a node was found.
    fn echoes(&self, node: &Node, link: &Link) -> bool {
        let is_given = |edge: &Edge| {
            matches!(edge.node.constraints[..], [Constraint::OneOf(_) | Constraint::Text { .. }])
        };
        link.to == Kinds::LITERAL
            && self.summary.property(link.step().predicate).role > Role::NamePart
            && node.edges().any(|edge| edge.path == link.path && is_given(edge))
    }

    /// Without the anonymous classes and the withdrawn statements that a link has led to.
    fn tidied(&self, node: Rc<Node>, link: &Link) -> Rc<Node> {
        let (graph, schema, step) = (self.graph, &self.summary.schema, link.step());
        let has =
            |test: &dyn Fn(TermId) -> bool| !node.listed || node.members.iter().any(|&member| test(member));
        if schema.subclass.contains(&step.predicate)
            && !step.inverse
            && has(&|class| !graph.terms.is_iri(class))
        {
            return self.evaluator.narrow(&node, Constraint::Iri);
        }
        let Some((by, value)) = schema.withdrawn.filter(|_| self.is_middle(&node)) else { return node };
        if !has(&|statement| graph.neighbours(statement, Step::forward(by)).contains(&value)) {
            return node;
        }
        let marked = self.leaf(Step::forward(by), vec![Constraint::OneOf(Set::of([value]))], Words::NONE);
        self.evaluator.narrow(&node, Constraint::Not { node: self.evaluator.node(vec![marked], Words::NONE) })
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
        let old = state.coverage;
        for (words, tag) in self.languages(old.words) {
            let coverage = Coverage { words: old.words | words, head: old.head | words, hops: 0, ..old };
            // "X in French" asks for a name, and "French painters" does not.
            let introduced = words.start().checked_sub(1).is_some_and(|before| self.typed.stop.has(before));
            let charges = Charges::of(
                Part::LooseHead,
                f32::from(!introduced && old.head.is_empty()) * LANGUAGE_ADJECTIVE,
            );
            let derivation = Derivation::new(&[state], charges).noting(words, Subject::Operator("language"));
            let node = state.node.clone();
            propose(Draft::new(coverage, state.kinds, derivation, move |evaluator, _| {
                Some(evaluator.narrow(&node, Constraint::Language { tag: tag.to_owned() }))
                    .filter(|node| !node.is_empty())
            }));
        }
    }
}
