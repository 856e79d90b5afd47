//! The states that words make on their own: classes, properties, comparisons and values.

use super::Space;
use super::attributes::Operation;
use super::grammar::{is_noun, particle};
use super::state::{Coverage, Derivation, Draft, Propose, Subject};
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::{Path, Set, Step, TermId};
use crate::keywords::{Element, SchemaMatch};
use crate::language::{Amount, Cue, Words, conversion};
use crate::query::{Constraint, Edge, Test};
use crate::summary::{Kinds, Link, Standing, Unit};

/// A seed before it is proposed, with and without a word for its property.
#[derive(Clone)]
pub(super) struct Seed {
    pub coverage: Coverage,
    pub kinds: Kinds,
    pub derivation: Derivation,
    pub constraints: Vec<Constraint>,
}

impl Space<'_> {
    pub(super) fn seeds<'s>(&'s self, propose: Propose<'_, 's>) {
        let mut seeds = Vec::new();
        self.classes_and_properties(&mut seeds);
        if self.scoring == super::Scoring::Default {
            self.guessed_kinds(&mut seeds);
        }
        self.comparisons(&mut seeds);
        self.letters(&mut seeds);
        for run in self.matches.values.chunk_by(|a, b| a.words == b.words) {
            run.iter().for_each(|found| self.value(found, run, &mut seeds));
            self.any_text(run, &mut seeds);
        }
        for Seed { mut coverage, kinds, derivation, constraints } in seeds {
            coverage.load = u8::from(self.scoring != super::Scoring::Default);
            let build = move |evaluator: &crate::query::Evaluator, _: &mut Charges| {
                Some(evaluator.node(constraints, coverage.head))
            };
            propose(Draft::new(coverage, kinds, derivation, build));
        }
    }

    pub(super) fn leaf(
        &self,
        path: impl Into<Path>,
        constraints: Vec<Constraint>,
        mark: Words,
    ) -> Constraint {
        Constraint::Edge(Edge { path: path.into(), node: self.evaluator.node(constraints, mark) })
    }

    fn classes_and_properties(&self, seeds: &mut Vec<Seed>) {
        for found in &self.matches.schema {
            let words = found.words;
            match found.element {
                Element::Class(class) => {
                    let charges = self.keyword_element(
                        &found.charges,
                        self.share_of_entities(self.summary.extent(class).len()),
                    );
                    seeds.push(Seed {
                        coverage: Coverage { words, head: words, ..Coverage::default() },
                        kinds: self.summary.class(class).kinds,
                        derivation: Derivation::new(&[], charges).noting(words, Subject::Class(class)),
                        constraints: vec![Constraint::Class(class)],
                    });
                }
                Element::Property(predicate) => {
                    let charges = self.keyword_element(&found.charges, self.share_of_triples(predicate));
                    seeds.extend(self.flagged(found, predicate, &charges));
                    if found.is_opposite() {
                        continue;
                    }
                    let links = self
                        .summary
                        .links_of(predicate)
                        .filter(|(_, link)| link.standing != Standing::Transitive);
                    for (id, link) in
                        links.flat_map(|(id, _)| [id, id.reversed()]).map(|id| (id, self.summary.link(id)))
                    {
                        let names_root = is_noun(self.typed, found)
                            && self.names_end(found, self.summary.link(id.reversed()));
                        let (head, below) =
                            if names_root { (words, Words::NONE) } else { (Words::NONE, words) };
                        let charges = self
                            .elements(charges.clone(), 1, &[0.0])
                            .and(&self.dangling(found, link, names_root));
                        seeds.push(Seed {
                            coverage: Coverage {
                                words,
                                head,
                                below,
                                link: Some(id.reversed()),
                                ..Coverage::default()
                            },
                            kinds: link.from,
                            derivation: Derivation::new(
                                &[],
                                charges.when(link.standing == Standing::Partial, Part::PartialLink),
                            )
                            .noting(words, Subject::Property(predicate)),
                            constraints: vec![self.leaf(link.path.clone(), Vec::new(), below)],
                        });
                    }
                }
            }
        }
    }

    /// The word for a yes-or-no property, as an adjective.
    fn flagged(&self, found: &SchemaMatch, predicate: TermId, charges: &Charges) -> Option<Seed> {
        let values = &self.summary.property(predicate).flag.as_ref()?[usize::from(!found.is_opposite())];
        let (words, link) = (found.words, self.summary.links_of(predicate).next()?.1);
        let constants = vec![Constraint::OneOf(Set::of(values.iter().copied()))];
        (!values.is_empty()).then(|| Seed {
            coverage: Coverage { words, below: words, ..Coverage::default() },
            kinds: link.from,
            derivation: Derivation::new(&[], self.elements(charges.clone(), 1, &[0.0]))
                .noting(words, Subject::Property(predicate)),
            constraints: vec![self.leaf(Step::forward(predicate), constants, Words::NONE)],
        })
    }

    /// What a property word costs whose other end is free.
    fn dangling(&self, found: &SchemaMatch, link: &Link, names_root: bool) -> Charges {
        // Nearly everything has a title, so a query seldom asks for that alone.
        let is_column = found.words.meets(self.grammar.columns);
        let charges = Charges::of(
            Part::Dangling,
            if link.to == Kinds::LITERAL && !is_column { FREE_ATTRIBUTE } else { 1.0 },
        );
        let coverage = Coverage { head: found.words, ..Coverage::default() };
        let passive = self.typed.words[found.words.end() - 1].past;
        let acts = link.step().inverse != found.of_subject;
        let against =
            !is_noun(self.typed, found) && !link.symmetric && link.to != Kinds::LITERAL && acts == passive;
        let idle = if names_root { Charges::default() } else { self.idle_superlative(&coverage, usize::MAX) };
        // In "published by X", the other end is not free.
        let agent = particle(self.typed, found.words) & self.typed.cued(&[Cue::By]);
        let has_agent = !agent.is_empty() && !is_column && self.grammar.next(agent).is_some();
        charges.when(against, Part::AgainstOrder).when(has_agent && !names_root, Part::Against).and(&idle)
    }

    fn comparisons(&self, seeds: &mut Vec<Seed>) {
        for phrase in &self.operators.measuring {
            let Operation::Limits(limits) = &phrase.kind else { continue };
            for attribute in &phrase.attributes {
                let label = &self.summary.property(attribute.property).label_with_unit();
                let factor = phrase
                    .unit
                    .and_then(|unit| conversion(&self.typed.words[unit].folded, label))
                    .unwrap_or(1.0);
                let test = |(comparison, amount): &(_, Amount)| {
                    let limit = match (amount, attribute.scale.unit) {
                        (Amount::Number(year), Unit::Date)
                            if (0.0..1e4).contains(year) && year.fract() == 0.0 =>
                        {
                            Amount::Date(format!("{year:04}"))
                        }
                        (Amount::Number(number), Unit::Number) if factor != 1.0 => {
                            Amount::Number(format!("{:.11e}", number * factor).parse().ok()?)
                        }
                        (Amount::Date(_), Unit::Date) | (Amount::Number(_), Unit::Number | Unit::Year) => {
                            amount.clone()
                        }
                        _ => return None,
                    };
                    Some(Constraint::Compare {
                        scale: attribute.scale,
                        test: Test { comparison: *comparison, limit },
                    })
                };
                let Some(tests) = limits.iter().map(test).collect::<Option<Vec<_>>>() else { continue };
                let paths = attribute.links.iter().rev().map(|&link| self.summary.link(link).path.clone());
                let (words, constraints) = (
                    phrase.words | attribute.words,
                    paths.fold(tests, |below, path| vec![self.leaf(path, below, Words::NONE)]),
                );
                let charges = self.keyword_element(&attribute.charges.clone().with(Part::Value, 1.0), 0.0);
                let derivation = Derivation::new(
                    &[],
                    self.elements(charges, 1, &[self.share_of_triples(attribute.property), 0.0]),
                )
                .noting(phrase.words, Subject::Operator("comparison"))
                .noting(attribute.words.without(phrase.words), Subject::Property(attribute.property));
                seeds.push(Seed {
                    coverage: Coverage { words, below: words, ..Coverage::default() },
                    kinds: attribute.from,
                    derivation,
                    constraints,
                });
            }
        }
    }
}
