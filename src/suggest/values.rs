//! The seeds that matched values make: named things, plain values, and text that contains words.

use super::Space;
use super::named::obscurity;
use super::seeds::Seed;
use super::state::{Coverage, Derivation, Subject};
use super::topics::is_all_whole;
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::{Path, Set, Step, TermId};
use crate::keywords::{MatchKind, SchemaMatch, ValueMatch};
use crate::language::{Cue, Function, Words, wordnet};
use crate::limits::LISTED_VALUES;
use crate::query::Constraint;
use crate::summary::{Kinds, Role};
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// The fewest names that must share a word for its plural to mean them all.
const SHARING_NAMES: usize = 3;

impl Space<'_> {
    /// What a value's match costs, wherever the value hangs.
    pub(super) fn value_charges(&self, found: &ValueMatch, role: Role) -> Charges {
        let (typed, words) = (self.typed, found.words);
        let follows = |cue| {
            typed
                .cues(&[cue])
                .any(|(cue, _)| cue.end() <= words.start() && self.grammar.distance(cue, words) == 0.0)
        };
        let (cue, is_topic) = (follows(Cue::Containing), follows(Cue::About));
        let is_common = |place: usize| {
            let word = &typed.words[place];
            typed.optional.has(place)
                || self.operators.words.has(place)
                || !word.parts.noun && wordnet::is_word(&word.folded)
        };
        let property = found.predicate.map(|predicate| self.summary.property(predicate));
        let is_catalogued =
            property.is_some_and(|property| self.owners(property).meets(self.summary.schema.topical));
        let is_topical = property.is_some_and(|property| property.topic) && self.may_be_topic(words);
        let is_alone =
            self.grammar.required.without(words).is_empty() && words.without(typed.stop).len() <= 3;
        let whole = match role {
            Role::Name => Part::Name,
            Role::Alias | Role::NamePart => Part::Alias,
            Role::Plain if property.is_some_and(|property| property.classifies) => Part::Alias,
            Role::Description | Role::Plain => Part::Value,
        };
        let [is_whole, is_part, is_text] =
            [MatchKind::Whole, MatchKind::Partial, MatchKind::Contains].map(|kind| found.kind == kind);
        let likelihood = if is_topic || is_topical { TOPIC_TEXT } else { 1.0 };
        let charges = match is_text {
            true => (found.charges.clone().with(Part::Contains, if cue { CUED_TEXT } else { likelihood }))
                .when(follows(Cue::Named), Part::Uncued),
            false => (found.charges.clone().with(whole, 1.0).when(is_part, Part::Partial))
                .when(cue || is_topic && is_part, Part::Uncued),
        };
        let is_one = is_part && is_catalogued || !is_text && role <= Role::Alias && self.names_subject(found);
        let is_one_title =
            is_one && (is_alone || is_part && self.is_plural(words)) && self.may_be_topic(words);
        let quoted = typed.quoted.contains(&words);
        let shadowed = words.without(typed.stop).without(self.grammar.schema).is_empty() && !quoted && !cue;
        // A longer run is no clearer for taking in a word that names a class, unless it is the whole name.
        let takes_in_class = !is_whole && words.meets(self.grammar.schema) && !quoted;
        let hides_category = !is_whole && !cue && !is_topic && self.names_category(words);
        let is_shortcut = found.predicate.is_some_and(|p| self.graph.shortcut(p).is_some());
        let in_address = found.predicate.is_none();
        charges
            .with(Part::Behind, property.map_or(0.0, |property| property.behind))
            .with(
                Part::Uncued,
                ONE_TITLE * f32::from(is_one_title) * if self.is_plural(words) { 2.0 } else { 1.0 },
            )
            .with(Part::Shadowed, f32::from(shadowed) + PARTLY_SCHEMA * f32::from(takes_in_class))
            .when(!is_whole && words.places().all(is_common) && !quoted && !cue, Part::CommonWord)
            .when(is_text && (role == Role::Description && !cue || in_address), Part::InDescription)
            .when(is_text && (role == Role::Plain || in_address), Part::InAttribute)
            .when(is_text && role == Role::Plain && is_shortcut, Part::InAttribute)
            .when(is_whole && role == Role::Plain && self.grammar.names.contains(&words), Part::NameElsewhere)
            .with(Part::NameElsewhere, BARE_LINK * f32::from(self.is_bare_link(found)))
            .with(
                Part::SchemaTerm,
                MIDDLE_NAME * f32::from(role <= Role::NamePart && self.names_middles(found)),
            )
            .with(Part::Shadowed, BESIDE_CATEGORY * f32::from(hides_category))
    }

    /// Whether some words are all of the name of a category that has members.
    fn names_category(&self, words: Words) -> bool {
        self.matches
            .values
            .iter()
            .any(|found| found.words == words && found.is_category(self.graph, self.summary))
    }

    /// Whether the words only spell an address of which the graph says nothing, and are the name of something else.
    fn is_bare_link(&self, found: &ValueMatch) -> bool {
        let is_name = |other: &ValueMatch| {
            other.words == found.words
                && other.kind == MatchKind::Whole
                && other.predicate.is_some_and(|p| self.summary.property(p).role <= Role::Alias)
        };
        found.predicate.is_none()
            && found.terms.iter().all(|&term| self.graph.fan(term, false).next().is_none())
            && self.matches.values.iter().any(is_name)
    }

    /// Whether the words are in the name or address of a middle node, which only repeats those of its neighbours.
    fn names_middles(&self, found: &ValueMatch) -> bool {
        let bearer = |term| {
            found
                .predicate
                .map_or(Some(term), |p| self.graph.neighbours(term, Step::backward(p)).first().copied())
        };
        found.terms.sample(4).all(|term| bearer(term).is_some_and(|bearer| self.summary.middles.has(bearer)))
    }

    pub(super) fn literal_node(&self, found: &ValueMatch) -> Vec<Constraint> {
        vec![match &found.wording {
            Some(wording) => Constraint::Text {
                wording: std::sync::Arc::new(wording.clone()),
                values: found.terms.clone(),
            },
            None => Constraint::OneOf(self.telling(found)),
        }]
    }

    /// The matched values, less the translations and spellings that add no bearer.
    fn telling(&self, found: &ValueMatch) -> Set {
        let Some(step) = found.predicate.map(Step::backward).filter(|_| found.terms.len() > 1) else {
            return found.terms.clone();
        };
        let mut values = found.terms.to_vec();
        values.sort_by_key(|&value| {
            let is_foreign =
                self.graph.terms.language(value).is_some_and(|tag| tag != self.typed.language.code);
            (!self.graph.is_nameable(value), is_foreign)
        });
        let mut bearers = FxHashSet::default();
        Set::of(values.into_iter().filter(|&value| {
            let own = self.graph.neighbours(value, step);
            own.len() > LISTED_VALUES || own.iter().filter(|&&bearer| bearers.insert(bearer)).count() > 0
        }))
    }

    /// A property, with those that state the same facts and give further things one of some whole values.
    fn holding(&self, found: &ValueMatch, predicate: TermId) -> Path {
        let own = Step::forward(predicate);
        let adds = |step: &Step| {
            let bearers = |value| self.graph.neighbours(value, step.reversed()).iter().take(LISTED_VALUES);
            found.terms.iter().any(|&value| {
                bearers(value).any(|&bearer| !self.graph.neighbours(bearer, own).contains(&value))
            })
        };
        let is_whole = found.kind == MatchKind::Whole && self.summary.property(predicate).role == Role::Plain;
        let steps = self
            .summary
            .links_of(predicate)
            .filter(|_| is_whole)
            .flat_map(|(_, link)| link.path.steps.clone());
        Path::any_of([own].into_iter().chain(steps.unique().filter(adds)))
    }

    pub(super) fn value(&self, found: &ValueMatch, run: &[ValueMatch], seeds: &mut Vec<Seed>) {
        let role = found.predicate.map_or(Role::Name, |predicate| self.summary.property(predicate).role);
        if is_all_whole(found, run) {
            return;
        }
        let words = found.words;
        let subject =
            if found.kind == MatchKind::Contains { Subject::Text } else { Subject::Term(found.terms[0]) };
        let charges = self.keyword_element(&self.value_charges(found, role), 0.0);
        let shares = found.predicate.map(|predicate| [self.share_of_triples(predicate), 0.0]);
        let charges = self.elements(charges, 1, shares.as_ref().map_or(&[], |shares| shares));
        let mut seed = Seed {
            coverage: Coverage { words, below: words, ..Coverage::default() },
            kinds: Kinds::ALL,
            derivation: Derivation::new(&[], charges).noting(words, subject),
            constraints: self.literal_node(found),
        };
        if let Some(predicate) = found.predicate {
            seed.constraints = vec![self.leaf(self.holding(found, predicate), seed.constraints, Words::NONE)];
            seed.kinds = self.summary.links_of(predicate).map(|(_, link)| link.from).collect();
        }
        // "Universities" are all the things that have "university" in their names.
        let is_shared = words.len() == 1
            && self.is_plural(words)
            && found.terms.len() >= SHARING_NAMES
            && found.charges.iter().any(|(part, _)| part == Part::Inflected);
        if found.kind == MatchKind::Contains
            && role == Role::Name
            && is_shared
            && !words.meets(self.grammar.schema)
        {
            let charges = self.keyword_element(&found.charges.clone().with(Part::SharedWord, 1.0), 0.0);
            let coverage = Coverage { words, head: words, ..Coverage::default() };
            seeds.push(Seed {
                coverage,
                derivation: Derivation::new(&[], charges).noting(words, subject),
                ..seed.clone()
            });
        }
        let first = seeds.len();
        if found.kind != MatchKind::Contains && role <= Role::NamePart {
            seed.coverage = Coverage { words, head: words, named: true, ..Coverage::default() };
            let bearers = self.evaluator.node(seed.constraints.clone(), Words::NONE);
            self.named(seed, &bearers, seeds, true);
        } else {
            let uses = |&term: &TermId| {
                found.predicate.map_or(1, |p| self.graph.neighbours(term, Step::backward(p)).len())
            };
            if found.kind == MatchKind::Whole {
                seed.derivation
                    .charges
                    .add(Part::Obscure, RARE_VALUE * obscurity(found.terms.iter().map(uses).sum()));
            }
            seeds.push(seed);
        }
        let is_rival =
            |other: &ValueMatch| other.kind == MatchKind::Contains && other.predicate != found.predicate;
        for place in first..seeds.len() {
            seeds[place].derivation.charges.add(
                Part::OneField,
                f32::from(found.kind == MatchKind::Contains && run.iter().any(is_rival)),
            );
            for (word, predicate) in self.properties(words).filter(|word| Some(word.1) == found.predicate) {
                seeds.push(self.with_property(seeds[place].clone(), word, predicate));
            }
        }
        if self.is_in_topic(found, run) {
            // Unless a word names this one field, the suggestion over all of them comes first.
            let is_subject =
                |other: &ValueMatch| other.predicate.is_some_and(|p| self.summary.property(p).keywords);
            match (run.iter().any(is_subject), is_subject(found)) {
                (true, false) => _ = seeds.remove(first),
                (true, true) => seeds[first].derivation.charges.add(Part::OneField, ONLY_SUBJECT),
                (false, _) => seeds[first].derivation.charges.add(Part::OneField, ONE_OF_TOPIC),
            }
        }
    }

    /// A value with a word for its property: "title X", "X in the title".
    pub(super) fn with_property(&self, mut seed: Seed, word: &SchemaMatch, predicate: TermId) -> Seed {
        let value = seed.coverage.words;
        let of = word.words.end() < value.start() && self.typed.cued(&[Cue::Of]).has(word.words.end());
        seed.coverage.words |= word.words;
        seed.derivation.charges = (seed.derivation.charges)
            .and(&self.keyword_element(&word.charges, 1.0))
            .and(&self.grammar.gap(value, word.words))
            .when(of && seed.coverage.named, Part::Against)
            // "With X in the name" asks for names that have more to them.
            .when(
                seed.coverage.named
                    && value.end() < word.words.start()
                    && self.typed.serves(value.end(), Function::Within),
                Part::Uncued,
            )
            // A query that opens with a property more likely asks for it.
            .when(word.words.meets(self.grammar.wanted), Part::AgainstOrder);
        seed.derivation = seed.derivation.noting(word.words, Subject::Property(predicate));
        seed
    }
}
