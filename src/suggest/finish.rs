//! Turns a state into whole queries: charges for the words left out and for its root as the focus.

use super::Space;
use super::state::{Coverage, Derivation, Note, Pair, State, Subject};
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::language::{Cue, Function, Words, wordnet};
use crate::query::{Edge, Measure, Node, Output, Query, Reading};
use crate::summary::{Kinds, Scale, Unit};
use std::rc::Rc;

/// A whole query, and how it came about.
pub(crate) struct Candidate {
    pub query: Query,
    pub words: Words,
    /// Those among them that name what it asks for.
    pub focus: Words,
    pub cost: f32,
    pub(super) derivation: Derivation,
}

impl Candidate {
    pub fn notes(&self) -> Vec<Note> {
        let mut notes = Vec::new();
        self.derivation.walk(&mut |step| notes.extend(&step.notes));
        notes.sort_by_key(|note: &Note| note.words.start());
        notes
    }

    /// The amount of each part of its cost.
    pub fn amounts(&self) -> Vec<f32> {
        let mut amounts = vec![0.0; Part::ALL.len()];
        self.derivation.walk(&mut |step| {
            step.charges.iter().for_each(|(part, amount)| amounts[part as usize] += amount)
        });
        amounts
    }
}

impl Space<'_> {
    /// The queries that a state can end as, if they cost no more than `most`.
    pub(super) fn finish(&self, state: &Rc<State>, most: f32) -> Vec<Candidate> {
        let (node, coverage) = (&state.node, &state.coverage);
        let mut candidates = Vec::new();
        let mut end = |cues: &[(Words, &'static str)],
                       charges: Charges,
                       query: &dyn Fn() -> Option<Query>| {
            let words = coverage.words | cues.iter().map(|cue| cue.0).collect();
            let charges = charges.and(&self.unfinished(state, words));
            let cost = state.cost + self.weights.cost(&charges);
            if let Some(query) = (cost <= most).then(query).flatten() {
                let derivation = cues.iter().fold(Derivation::new(&[state], charges), |d, &(words, name)| {
                    d.noting(words, Subject::Operator(name))
                });
                candidates.push(Candidate { query, words, focus: coverage.head, cost, derivation });
            }
        };
        let whole = |output: Output| move || Some(Query { node: node.clone(), output: output.clone() });
        let cues = |wanted: &'static [Cue]| {
            self.typed.cues(wanted).filter(|(words, _)| !words.meets(coverage.words))
        };
        let scale = self.scale(state);
        let focus = self.focus(state, scale);
        let lone = !coverage.named && node.size == 1 && scale.is_none() && self.is_plural(coverage.head);
        // "Yes" would be a false answer to a question about something that the graph does not know.
        let unknown = self
            .unmatched()
            .places()
            .any(|place| !self.typed.words[place].parts.verb && !self.typed.words[place].parts.adjective);
        // Who asks whether there are any wants to see them.
        let wants_list = self.typed.serves(1, Function::Existential);
        let has_verdict = self.grammar.asks && !coverage.head.is_empty() && !unknown;
        if has_verdict {
            let inverted = Charges::default()
                .when(coverage.head.start() > self.grammar.content.start(), Part::FocusMissed);
            let idle = LIST_FOR_VERDICT * f32::from(wants_list && !node.is_empty());
            end(&[], inverted.with(Part::SkipOperator, idle), &whole(Output::Ask));
        }
        let focus =
            focus.with(Part::SkipOperator, LIST_FOR_VERDICT * f32::from(self.grammar.asks && !wants_list));
        // Who asks whether something holds of a named thing is not answered by that name.
        let is_asked = has_verdict && !wants_list && cues(&[Cue::Ask]).next().is_some();
        let claim = (coverage.words & self.grammar.content).without(coverage.head);
        let is_echo = is_asked && coverage.named && !claim.is_empty();
        if !node.is_empty() && !is_echo {
            end(&[], focus.clone().when(lone, Part::PluralOne), &whole(Output::Select));
        }
        let count = || Output::Total(Measure { route: Vec::new(), reading: Reading::Count });
        for (cue, sort) in cues(&[Cue::Count, Cue::Sum, Cue::Average]) {
            let misplaced = self.grammar.next(cue).is_some_and(|place| !coverage.head.has(place));
            let is_ungrouped = cues(&[Cue::Per])
                .any(|(per, _)| !per.meets(self.grammar.required) && self.grammar.next(per).is_some());
            let charges = focus
                .clone()
                .when(misplaced, Part::OperatorFar)
                .with(Part::SkipOperator, FILLER_OPERATOR * f32::from(is_ungrouped));
            let is_key = coverage
                .link
                .is_some_and(|link| self.summary.property(self.summary.link(link).step().predicate).is_key());
            match (sort, scale.filter(|scale| scale.unit == Unit::Number && !is_key)) {
                (Cue::Count, Some(_)) if !node.is_empty() => {
                    end(&[(cue, "count")], charges.clone().with(Part::CountOfValues, 1.0), &whole(count()));
                    end(&[(cue, "amount")], charges.with(Part::CountAsValue, 1.0), &whole(Output::Select));
                }
                (Cue::Count, _) => {
                    // "How many are there in total"
                    let total =
                        cues(&[Cue::Sum]).map(|cue| cue.0).find(|total| self.grammar.next(*total).is_none());
                    end(
                        &[(cue | total.unwrap_or_default(), "count")],
                        charges.when(lone, Part::PluralOne).when(
                            state.kinds == Kinds::LITERAL || coverage.named && node.size == 1,
                            Part::CountOfValues,
                        ),
                        &whole(count()),
                    );
                }
                (_, Some(scale)) if !node.is_empty() => {
                    end(&[(cue, name(sort))], charges, &|| self.total(node, reading(sort, scale)))
                }
                _ => {}
            }
        }
        for (per, _) in cues(&[Cue::Per])
            .filter(|(per, _)| self.grammar.next(*per).is_some_and(|place| coverage.head.has(place)))
        {
            let measured = self.grammar.content.places().filter(|&place| !coverage.head.has(place));
            let Some(way) =
                measured.into_iter().find_map(|place| node.way_to(place)).filter(|_| !node.is_empty())
            else {
                continue;
            };
            for (cue, sort) in cues(&[Cue::Count, Cue::Sum, Cue::Average]).chain([(Words::NONE, Cue::Count)])
            {
                end(&[(per, "per"), (cue, name(sort))], Charges::of(Part::RankByCount, 1.0), &|| {
                    self.table(node, &way, sort)
                });
            }
        }
        candidates
    }

    /// The charges for what a query leaves undone: words that it does not use, and an "and" that it reads as "or".
    pub(super) fn unfinished(&self, state: &State, used: Words) -> Charges {
        let is_stressed = !self.typed.cued(&[Cue::Both]).is_empty();
        let rest = f32::from(state.coverage.pair == Pair::Either) * (1.0 - POOLED + f32::from(is_stressed));
        self.grammar.left_out(used).with(Part::AndAsOr, rest)
    }

    /// The scale of a root that is a number or a date.
    fn scale(&self, state: &State) -> Option<Scale> {
        let link = self.summary.link(state.coverage.link.filter(|_| state.kinds.meets(Kinds::LITERAL))?);
        self.summary.property(link.step().predicate).scale.filter(|_| !link.step().inverse)
    }

    /// Whether the property that led to a root says that it is one of these: "place of burial", "replaced by".
    fn label_fits(&self, coverage: &Coverage, sorts: &[&str]) -> bool {
        let Some(step) =
            coverage.link.map(|link| self.summary.link(link).step()).filter(|step| !step.inverse)
        else {
            return false;
        };
        let label = &self.summary.property(step.predicate).label;
        let is_sort = |sort: &&str| label.split(' ').any(|word| word == *sort || wordnet::is_a(word, sort));
        sorts.iter().any(is_sort) || sorts.contains(&"person") && label.ends_with(" by")
    }

    fn focus(&self, state: &State, scale: Option<Scale>) -> Charges {
        let (coverage, grammar, members) = (&state.coverage, &self.grammar, &state.node.members);
        let is_measure = |link| self.summary.property(self.summary.link(link).step().predicate).measure;
        let unnamed = coverage.head.is_empty()
            && !(state.kinds == Kinds::LITERAL && coverage.link.is_some_and(is_measure));
        let is_figure = scale.is_some()
            || state.kinds == Kinds::LITERAL
                && !self.label_fits(coverage, &["location", "person", "organization"]);
        let answers = grammar.question.map(|(cue, kinds)| match cue {
            Cue::When => scale.is_some_and(|scale| scale.unit != Unit::Number),
            Cue::Where if is_figure => false,
            Cue::Where => {
                coverage.link.is_some()
                    && (!unnamed || kinds.meets(state.kinds) || self.label_fits(coverage, &["location"]))
            }
            _ if coverage.named => self.typed.all().without(self.typed.optional | coverage.head).is_empty(),
            _ if is_figure => false,
            // In "who wrote letters", the letters are no answer.
            _ => {
                !unnamed
                    && (kinds == Kinds::NONE
                        || coverage.head.start() <= grammar.content.start()
                        || state.node.class().is_none())
                    || kinds.meets(state.kinds)
                    || self.label_fits(coverage, &["person"])
            }
        });
        let is_nameless = |member| {
            self.holds_figure(coverage)
                || !self.graph.terms.is_literal(member)
                    && self.summary.names(self.graph, member).next().is_none()
        };
        let others = (coverage.words & grammar.content).without(coverage.head);
        let mut charges = (self.idle_superlative(coverage, state.node.size))
            .when(answers == Some(false), Part::HintMissed)
            .when(self.is_role(state), Part::FocusRole)
            .when(self.is_idle_middle(state), Part::FocusMiddle)
            .with(Part::FocusMissed, BREAKDOWN * f32::from(coverage.head.meets(grammar.breakdown)))
            .when(self.means_members(state), Part::FocusCategory)
            .when(unnamed && answers != Some(true), Part::FocusUnnamed)
            .when(coverage.hops > 0 && answers != Some(true), Part::FocusEcho)
            .when(coverage.named && !others.is_empty(), Part::FocusEntity)
            .when(
                !grammar.wanted.is_empty()
                    && !grammar.wanted.meets(coverage.head)
                    && !matches!(grammar.question, Some((Cue::Where | Cue::When, _))),
                Part::FocusMissed,
            )
            .when(!coverage.named && members.first().copied().is_some_and(is_nameless), Part::FocusNameless);
        charges.add(Part::Cycle, NO_CYCLE * f32::from(!grammar.again.without(coverage.words).is_empty()));
        // A company can be where something happened, but a place is likelier.
        let is_agent = unnamed && answers == Some(true) && state.kinds.meets(grammar.agents);
        charges.add(
            Part::HintMissed,
            AGENT_AS_PLACE * f32::from(is_agent && matches!(grammar.question, Some((Cue::Where, _)))),
        );
        if unnamed {
            let least = members.sample(8).map(|member| self.graph.degree(member)).min();
            charges.add(Part::FocusHub, (least.unwrap_or(1) as f32).ln());
        }
        charges
    }

    /// A sum or an average over a root of numbers, each counted once for each thing that has it.
    fn total(&self, node: &Node, reading: Reading) -> Option<Query> {
        let edge = node.edges().next().filter(|_| node.constraints.len() == 1)?;
        let route = vec![Edge { path: edge.path.reversed(), node: self.evaluator.any(Words::NONE) }];
        let owner = match edge.node.size {
            Node::UNBOUNDED => {
                self.evaluator.node(vec![crate::query::Constraint::Edge(route[0].clone())], Words::NONE)
            }
            _ => edge.node.clone(),
        };
        Some(Query { node: owner, output: Output::Total(self.evaluator.measure(route, reading)) })
    }

    fn table(&self, node: &Node, way: &[usize], sort: Cue) -> Option<Query> {
        let (node, route) = self.split(node, way)?;
        let step = route.last()?.path.steps[0];
        let property = self.summary.property(step.predicate);
        let scale =
            property.scale.filter(|scale| scale.unit == Unit::Number && !step.inverse && !property.is_key());
        let reading = match (sort, scale) {
            (Cue::Count, None) => Reading::Count,
            (_, scale) => reading(sort, scale?),
        };
        Some(Query { node, output: Output::Table(self.evaluator.measure(route, reading)) })
    }
}

fn reading(sort: Cue, scale: Scale) -> Reading {
    if sort == Cue::Average { Reading::Average(scale) } else { Reading::Sum(scale) }
}

fn name(sort: Cue) -> &'static str {
    match sort {
        Cue::Sum => "sum",
        Cue::Average => "average",
        _ => "count",
    }
}
