//! Moves that filter a state by a measure, or close a cycle in it.

use super::Space;
use super::attributes::{Attribute, Operation};
use super::operators::Operator;
use super::state::{Coverage, Derivation, Draft, Propose, State, Subject};
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::language::{Amount, Function, Meaning, Words};
use crate::query::{Comparison, Constraint, Edge, Evaluator, Measure, Node, Reading, Test};
use crate::summary::{Kinds, Standing, Unit};
use std::rc::Rc;

fn extreme(high: bool) -> Comparison {
    if high { Comparison::AtLeast } else { Comparison::AtMost }
}

impl Space<'_> {
    pub(super) fn measure<'s>(&'s self, state: &Rc<State>, propose: Propose<'_, 's>) {
        let old = &state.coverage;
        if old.ranked
            || old.hops > 0 && !self.observes(state)
            || state.node.is_empty()
            || state.kinds == Kinds::LITERAL
        {
            return;
        }
        for phrase in &self.operators.measuring {
            // "Zweitlängste" is no superlative without its ordinal.
            if self
                .typed
                .meanings
                .iter()
                .any(|(words, meaning)| matches!(meaning, Meaning::Ordinal(_)) && words.meets(phrase.words))
            {
                continue;
            }
            // A label may hold the superlative, as "latest version" does.
            let reused = phrase.words.without(old.head).is_empty() && !old.named;
            if phrase.words.meets(old.words) && !reused {
                continue;
            }
            if let Operation::Superlative { high, n } = phrase.kind
                && (!old.head.is_empty() || self.observes(state))
            {
                for attribute in phrase.attributes.iter().filter(|attribute| {
                    attribute.from.meets(state.kinds) && !attribute.words.meets(old.words)
                }) {
                    let (coverage, mut derivation) =
                        self.measured_by(&[state], phrase, attribute, "superlative");
                    derivation.charges.add(
                        Part::RankOfOne,
                        f32::from(state.node.size == 1) + NOTHING_TO_RANK * f32::from(old.named),
                    );
                    derivation.charges.add(Part::PartialLink, f32::from(self.lacks_totals(state)));
                    let node = state.node.clone();
                    propose(Draft::new(
                        Coverage { ranked: true, ..coverage },
                        state.kinds,
                        derivation,
                        move |evaluator, _| {
                            let measure = self.correlated(self.route(attribute), &node);
                            Some(
                                evaluator.narrow(&node, evaluator.against(measure, extreme(high), &node, n)?),
                            )
                        },
                    ));
                }
            }
            if let Operation::Average(comparison) = phrase.kind {
                self.against_average(state, phrase, comparison, propose);
            }
            if let Operation::Than(comparison) = phrase.kind {
                self.versus(state, phrase, comparison, propose);
            }
            if phrase.counts && !reused && !old.head.is_empty() {
                self.by_count(state, phrase, propose);
            }
        }
        if !old.head.is_empty() {
            self.cycle(state, propose);
        }
    }

    /// "with a salary above the average salary"
    fn against_average<'s>(
        &'s self,
        state: &Rc<State>,
        phrase: &'s Operator,
        comparison: Comparison,
        propose: Propose<'_, 's>,
    ) {
        let usable = |found: &&Attribute| {
            found.from.meets(state.kinds)
                && !found.words.meets(state.coverage.words)
                && found.scale.unit != Unit::Date
        };
        for attribute in phrase.attributes.iter().filter(usable) {
            let (coverage, derivation) = self.measured_by(&[state], phrase, attribute, "comparison");
            let node = state.node.clone();
            propose(Draft::new(coverage, state.kinds, derivation, move |evaluator, _| {
                let measure = self.route(attribute);
                let all = evaluator.node(vec![Constraint::Edge(measure.route[0].clone())], Words::NONE);
                Some(evaluator.narrow(&node, evaluator.against(measure, comparison, &all, 0)?))
            }));
        }
    }

    /// "projects whose cost is higher than their budget"
    fn versus<'s>(
        &'s self,
        state: &Rc<State>,
        phrase: &'s Operator,
        comparison: Comparison,
        propose: Propose<'_, 's>,
    ) {
        let is_open = |found: &&Attribute| {
            found.from.meets(state.kinds)
                && !found.words.is_empty()
                && !found.words.meets(state.coverage.words)
        };
        let open = || phrase.attributes.iter().filter(is_open);
        let is_date = |attribute: &Attribute| attribute.scale.unit == Unit::Date;
        for (own, other) in open().flat_map(|own| open().map(move |other| (own, other))) {
            if own.words.end() > other.words.start()
                || other.words.start() < phrase.words.end()
                || own.links == other.links
                || is_date(own) != is_date(other)
            {
                continue;
            }
            let (mut coverage, mut derivation) = self.measured_by(&[state], phrase, own, "comparison");
            coverage.words |= other.words;
            derivation.charges = derivation.charges.and(&other.charges);
            let (node, derivation) =
                (state.node.clone(), derivation.noting(other.words, Subject::Property(other.property)));
            propose(Draft::new(coverage, state.kinds, derivation, move |evaluator, _| {
                Some(evaluator.narrow(
                    &node,
                    Constraint::Versus { figure: self.route(own), comparison, other: self.route(other) },
                ))
            }));
        }
    }

    fn route(&self, attribute: &Attribute) -> Measure {
        let edge = |&link| Edge {
            path: self.summary.link(link).path.clone(),
            node: self.evaluator.any(Words::NONE),
        };
        Measure {
            route: attribute.links.iter().map(edge).collect(),
            reading: Reading::Value(attribute.scale),
        }
    }

    /// A measure that passes middle nodes passes those that the node already picks out: the observations of 2011.
    fn correlated(&self, mut measure: Measure, node: &Node) -> Measure {
        if let [first, _] = &mut measure.route[..]
            && let Some(own) = node.edges().find(|edge| edge.path == first.path && self.is_middle(&edge.node))
        {
            first.node = own.node.clone();
        }
        measure
    }

    /// How far an operator stands from the head that it would apply to.
    fn reach(&self, operator: Words, head: Words, has_object: bool) -> f32 {
        let distance = self.grammar.distance(operator, head);
        if head.end() > operator.start() {
            let phrase = |place: usize| self.grammar.compounds[place];
            return distance + f32::from(phrase(head.start()) > phrase(operator.end() - 1) + 1);
        }
        // An operator with a noun after it belongs to that noun. Otherwise it reaches back, and furthest
        // through a main verb: "which state that borders X has the largest area".
        let claimed = !has_object && self.grammar.content.has(operator.end());
        let before =
            (head.end()..operator.start()).rev().take_while(|&place| !self.grammar.content.has(place));
        let main = before.into_iter().any(|place| {
            self.typed.serves(place, Function::MainVerb)
                && !self.typed.serves(place - 1, Function::Restrictive)
        });
        let leads = head.start() <= self.grammar.content.start();
        CLAIMED * f32::from(claimed)
            + if main { INNER_SUBJECT * f32::from(!leads) } else { REACH_BACK * distance.sqrt() }
    }

    fn measured_by(
        &self,
        parents: &[&Rc<State>],
        phrase: &Operator,
        attribute: &Attribute,
        name: &'static str,
    ) -> (Coverage, Derivation) {
        let old = parents[0].coverage;
        let words = parents.iter().map(|parent| parent.coverage.words).collect::<Words>()
            | phrase.words
            | attribute.words;
        let far = self.reach(phrase.words, old.anchor(), !attribute.words.is_empty() || parents.len() > 1);
        let far = if attribute.words.is_empty() {
            far
        } else {
            far.min(self.reach(phrase.words | attribute.words, old.anchor(), true))
        };
        let charges = self
            .keyword_element(&attribute.charges, self.share_of_triples(attribute.property))
            .with(Part::OperatorFar, far);
        let derivation = Derivation::new(parents, charges)
            .noting(phrase.words.without(old.words), Subject::Operator(name))
            .noting(attribute.words.without(phrase.words), Subject::Property(attribute.property));
        (Coverage { words, link: None, ..old }, derivation)
    }

    /// "with most papers", "with more than ten authors": the branch to the next word becomes a count.
    fn by_count<'s>(&'s self, state: &Rc<State>, phrase: &'s Operator, propose: Propose<'_, 's>) {
        let Some(counted) = self.grammar.next(phrase.words) else { return };
        let Some(way) = state.node.way_to(counted) else { return };
        let far = self.reach(phrase.words | Words::one(counted), state.coverage.head, true);
        let apart = phrase.words.between(Words::one(counted)).len() as f32;
        let charges = Charges::of(Part::RankByCount, 1.0).with(Part::OperatorFar, far + apart);
        let derivation =
            Derivation::new(&[state], charges).noting(phrase.words, Subject::Operator("by number"));
        let ranked = matches!(phrase.kind, Operation::Superlative { .. });
        let coverage =
            Coverage { words: state.coverage.words | phrase.words, link: None, ranked, ..state.coverage };
        let node = state.node.clone();
        propose(Draft::new(coverage, state.kinds, derivation, move |evaluator, charges| {
            let (rest, route) = self.split(&node, &way)?;
            let end = route.last()?;
            if self.summary.property(end.path.steps[0].predicate).scale.is_some() {
                return None;
            }
            let measure = Measure { route, reading: Reading::Count };
            match &phrase.kind {
                Operation::Superlative { high, n } => {
                    let best =
                        evaluator.narrow(&rest, evaluator.against(measure, extreme(*high), &rest, *n)?);
                    // If most things tie, the count was not what the words meant.
                    charges.add(
                        Part::RankOfOne,
                        NOTHING_TO_RANK * f32::from(best.size * 2 > rest.size && *n == 1),
                    );
                    Some(best)
                }
                Operation::Limits(limits) => limits.iter().try_fold(rest, |node, (comparison, limit)| {
                    let test = Test { comparison: *comparison, limit: limit.clone() };
                    let constraint = Constraint::Measure { figure: measure.clone(), test };
                    matches!(limit, Amount::Number(_)).then(|| evaluator.narrow(&node, constraint))
                }),
                Operation::Than(_) | Operation::Average(_) => None,
            }
        }));
    }

    /// A node without the branch at `way`, and that branch. A node that had nothing else keeps the branch's
    /// first edge, so that it still has members.
    pub(super) fn split(&self, node: &Node, way: &[usize]) -> Option<(Rc<Node>, Vec<Edge>)> {
        let (rest, route) = self.evaluator.split(node, way);
        if rest.size != Node::UNBOUNDED {
            return Some((rest, route));
        }
        let first = Edge { path: route.first()?.path.clone(), node: self.evaluator.any(Words::NONE) };
        Some((
            self.evaluator.node([&rest.constraints[..], &[Constraint::Edge(first)]].concat(), node.mark),
            route,
        ))
    }

    /// "rivers longer than the Rhine": `a` stands before the comparison, and `b` after it.
    pub(super) fn than<'s>(&'s self, a: &Rc<State>, b: &Rc<State>, free: Words, propose: Propose<'_, 's>) {
        for phrase in self.operators.measuring.iter().filter(|phrase| phrase.words.without(free).is_empty()) {
            let Operation::Than(comparison) = phrase.kind else { continue };
            if a.coverage.head.is_empty()
                || b.coverage.head.is_empty()
                || a.coverage.ranked
                || b.coverage.words.start() < phrase.words.end()
            {
                continue;
            }
            let usable = |attribute: &&Attribute| {
                attribute.from.meets(a.kinds)
                    && attribute.from.meets(b.kinds)
                    && attribute.words.without(free | phrase.words).is_empty()
            };
            for attribute in phrase.attributes.iter().filter(usable) {
                let (coverage, mut derivation) = self.measured_by(&[a, b], phrase, attribute, "comparison");
                derivation.charges = derivation
                    .charges
                    .and(&self.grammar.gap(phrase.words | attribute.words, b.coverage.words));
                let (x, y) = (a.node.clone(), b.node.clone());
                propose(Draft::new(
                    coverage,
                    a.kinds,
                    derivation,
                    move |evaluator: &Evaluator, _: &mut Charges| {
                        Some(
                            evaluator
                                .narrow(&x, evaluator.against(self.route(attribute), comparison, &y, 1)?),
                        )
                    },
                ));
            }
        }
    }

    /// A relation word may lead from the root to a node that the pattern already has.
    fn cycle<'s>(&'s self, state: &Rc<State>, propose: Propose<'_, 's>) {
        let old = state.coverage;
        let mut ways = Vec::new();
        let branches = |node: &Node| -> Vec<(usize, Rc<Node>)> {
            let edge = |(place, constraint): (usize, &Constraint)| match constraint {
                Constraint::Edge(edge) if edge.node.size > 1 => Some((place, edge.node.clone())),
                _ => None,
            };
            node.constraints.iter().enumerate().filter_map(edge).collect()
        };
        for (place, child) in branches(&state.node) {
            ways.push((vec![place], child.clone()));
            ways.extend(
                branches(&child).into_iter().map(|(next, grandchild)| (vec![place, next], grandchild)),
            );
        }
        for (found, predicate) in
            self.properties(old.words).filter(|(found, _)| found.words.meets(self.grammar.schema))
        {
            let links = self
                .summary
                .links_of(predicate)
                .filter(|(_, link)| link.standing != Standing::Partial)
                .take(1);
            for link in links.flat_map(|(id, _)| [id, id.reversed()]).map(|id| self.summary.link(id)) {
                let reaches = |end: &Node| {
                    end.members.first().is_none_or(|&member| self.summary.bit(member).meets(link.to))
                };
                for (way, _) in ways.iter().filter(|(_, end)| {
                    link.from.meets(state.kinds) && link.to != Kinds::LITERAL && reaches(end)
                }) {
                    let charges = self
                        .keyword_element(&found.charges, self.share_of_triples(predicate))
                        .with(Part::Cycle, f32::from(self.grammar.again.is_empty()));
                    let derivation =
                        Derivation::new(&[state], charges).noting(found.words, Subject::Property(predicate));
                    let coverage =
                        Coverage { words: old.words | found.words | self.grammar.again, link: None, ..old };
                    let (node, way) = (state.node.clone(), way.clone());
                    propose(Draft::new(coverage, state.kinds, derivation, move |evaluator, _| {
                        let (rest, route) = self.split(&node, &way)?;
                        let repeats = route.len() == 1 && route[0].path.steps.contains(&link.step());
                        let closed = (!repeats).then(|| {
                            evaluator.narrow(&rest, Constraint::Cycle { route, path: link.path.clone() })
                        })?;
                        Some(closed).filter(|node| !node.is_empty())
                    }));
                }
            }
        }
    }
}
