//! The seeds for words that are sought in several texts at once: a topic, or any name.

use super::Space;
use super::seeds::Seed;
use super::state::{Coverage, Derivation, Subject};
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::{Path, Set, Step};
use crate::keywords::{Element, MatchKind, SchemaMatch, ValueMatch};
use crate::language::{Cue, Words};
use crate::query::Constraint;
use crate::summary::{ClassId, Kinds, Property, Role};
use itertools::Itertools;

/// Whether all the names that contain some words are just those words, so that a filter for them adds nothing.
pub(super) fn is_all_whole(found: &ValueMatch, run: &[ValueMatch]) -> bool {
    let whole =
        run.iter().filter(|other| other.kind == MatchKind::Whole && other.predicate == found.predicate);
    found.kind == MatchKind::Contains
        && found.terms.iter().all(|&term| whole.clone().any(|other| other.terms.has(term)))
}

impl Space<'_> {
    /// Whether a match is one of several fields that say what things with keywords are about.
    pub(super) fn is_in_topic(&self, found: &ValueMatch, run: &[ValueMatch]) -> bool {
        let Some(property) = found.predicate.map(|p| self.summary.property(p)) else { return false };
        let is_text = found.wording.is_some()
            || property.keywords
                && found.kind == MatchKind::Whole
                && run.iter().any(|other| other.predicate == found.predicate && other.wording.is_some());
        is_text && property.topic
    }

    pub(super) fn owners(&self, property: &Property) -> Kinds {
        self.summary.links_of(property.term).map(|link| link.1.from).collect()
    }

    /// Whether a name is that of a subject which things are about.
    pub(super) fn names_subject(&self, found: &ValueMatch) -> bool {
        let bearer =
            found.predicate.and_then(|p| self.graph.neighbours(found.terms[0], Step::backward(p)).first());
        bearer.is_some_and(|&bearer| {
            self.graph.fan(bearer, true).any(|(p, _)| self.summary.property(p).keywords)
        })
    }

    /// Whether some words are neither part of a longer phrase, nor in the name of a thing outside the catalogue,
    /// such as a publisher.
    pub(super) fn may_be_topic(&self, words: Words) -> bool {
        let catalogued = self.summary.schema.topical;
        let names = self.matches.values.iter().filter(|found| {
            words.without(found.words).is_empty()
                && found.kind != MatchKind::Contains
                && found.charges.prior() < PLAUSIBLE
        });
        let is_longer = |other: &ValueMatch| {
            other.words != words && words.without(other.words).is_empty() && other.charges.prior() < EXACT
        };
        !self.matches.values.iter().any(is_longer)
            && !names.into_iter().any(|found| {
                let naming = found.predicate.filter(|&p| self.summary.property(p).role <= Role::Alias);
                let bearer =
                    naming.and_then(|p| self.graph.neighbours(found.terms[0], Step::backward(p)).first());
                bearer.is_some_and(|&bearer| !self.summary.bit(bearer).meets(catalogued))
                    && !self.names_subject(found)
            })
    }

    /// Text with the words under any of several properties: those that name, those that name or describe,
    /// or those that one word of the query names.
    pub(super) fn any_text(&self, run: &[ValueMatch], seeds: &mut Vec<Seed>) {
        let texts = run.iter().filter_map(|found| Some((found, self.summary.property(found.predicate?))));
        let texts: Vec<_> = texts.filter(|(found, _)| found.wording.is_some()).collect();
        let names_kind = self.matches.schema.iter().any(|found| {
            matches!(found.element, Element::Class(_))
                && !found.words.meets(run[0].words)
                && found.charges.prior() <= CLEAR
        });
        let mut add = |keep: &dyn Fn(&Property) -> bool, word: Option<&SchemaMatch>, more: Charges| {
            let mut alike: Vec<_> = texts.iter().filter(|(_, property)| keep(property)).collect();
            let Some(&&(first, _)) = alike.first() else { return };
            alike.retain(|(found, _)| found.wording == first.wording);
            alike.sort_by_key(|(_, property)| property.role);
            let roles = alike.iter().map(|(_, property)| property.role);
            let is_topic = word.is_none() && alike.iter().all(|(_, property)| property.topic);
            let role = if is_topic && self.may_be_topic(first.words) {
                roles.min().map(|role| role.min(Role::Description))
            } else {
                roles.max()
            };
            let Some(role) = role.filter(|_| alike.len() > 1 || is_topic && !is_all_whole(alike[0].0, run))
            else {
                return;
            };
            let found = ValueMatch {
                terms: Set::of(alike.iter().flat_map(|(found, _)| found.terms.to_vec())),
                ..first.clone()
            };
            let path = Path::any_of(alike.iter().map(|(_, property)| Step::forward(property.term)));
            let charges = self.keyword_element(&self.value_charges(&found, role), 0.0).and(&more);
            let mut seed = Seed {
                coverage: Coverage { words: found.words, below: found.words, ..Coverage::default() },
                kinds: path
                    .steps
                    .iter()
                    .flat_map(|step| self.summary.links_of(step.predicate))
                    .map(|link| link.1.from)
                    .collect(),
                derivation: Derivation::new(&[], self.elements(charges, 1, &[0.0, 0.0]))
                    .noting(found.words, Subject::Text),
                constraints: vec![self.leaf(path.clone(), self.literal_node(&found), Words::NONE)],
            };
            if let Some(word) = word {
                seed = self.with_property(seed, word, path.steps[0].predicate);
            }
            let is_mostly = |&main: &ClassId| {
                let owners = Vec::from_iter(
                    path.steps.iter().flat_map(|&step| self.graph.sources(step).sample(32).collect_vec()),
                );
                owners.iter().filter(|&&owner| self.summary.is_instance(owner, main)).count() * 3
                    >= owners.len() * 2
            };
            if let Some(main) = self.summary.schema.main.filter(|_| is_topic && !names_kind).filter(is_mostly)
            {
                let kinds = self.summary.class(main).kinds;
                let constraints = [&seed.constraints[..], &[Constraint::Class(main)]].concat();
                seeds.push(Seed { kinds, constraints, ..seed.clone() });
                seed.derivation.charges.add(Part::OneField, ANY_KIND);
            }
            seeds.push(seed);
        };
        let describes = texts.iter().any(|(_, property)| property.role == Role::Description);
        let narrow = describes && !self.typed.cued(&[Cue::Containing]).is_empty();
        add(&|property| property.topic, None, Charges::default());
        add(
            &|property| property.role == Role::Name && !property.topic,
            None,
            Charges::of(Part::OneField, NAMES_ONLY * f32::from(narrow)),
        );
        if describes {
            add(
                &|property| matches!(property.role, Role::Name | Role::Description) && !property.topic,
                None,
                Charges::default(),
            );
        }
        let words: Vec<_> = self.properties(run[0].words).collect();
        for namesakes in words.chunk_by(|a, b| a.0.words == b.0.words && a.0.charges == b.0.charges) {
            add(
                &|property| namesakes.iter().any(|word| word.1 == property.term),
                Some(namesakes[0].0),
                Charges::default(),
            );
        }
    }
}
