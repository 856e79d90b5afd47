//! The seeds that matched values make: named things, plain values, and text that contains words.

use super::Space;
use super::seeds::Seed;
use super::state::{Coverage, Derivation, Subject};
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::{Path, Repeat, Set, Step, TermId};
use crate::keywords::{Element, MatchKind, SchemaMatch, ValueMatch};
use crate::language::{Cue, Function, Words, wordnet};
use crate::limits::{LISTED_VALUES, NAMESAKE_KINDS};
use crate::query::{Constraint, Edge, Node};
use crate::summary::{ClassId, Kinds, Property, Role};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The fewest names that must share a word for its plural to mean them all.
const SHARING_NAMES: usize = 3;

/// From 1 for a thing with no facts to 0 for one with thousands.
fn obscurity(facts: usize) -> f32 {
    1.0 - (facts as f32).ln_1p() / FAMOUS
}

/// Whether all the names that contain some words are just those words, so that a filter for them adds nothing.
fn is_all_whole(found: &ValueMatch, run: &[ValueMatch]) -> bool {
    let whole =
        run.iter().filter(|other| other.kind == MatchKind::Whole && other.predicate == found.predicate);
    found.kind == MatchKind::Contains
        && found.terms.iter().all(|&term| whole.clone().any(|other| other.terms.has(term)))
}

impl Space<'_> {
    /// What a value's match costs, wherever the value hangs.
    fn value_charges(&self, found: &ValueMatch, role: Role) -> Charges {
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

    fn literal_node(&self, found: &ValueMatch) -> Vec<Constraint> {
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
            self.graph.terms.language(value).is_some_and(|tag| tag != self.typed.language.code)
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

    /// Whether a match is one of several fields that say what things with keywords are about.
    fn is_in_topic(&self, found: &ValueMatch, run: &[ValueMatch]) -> bool {
        let Some(property) = found.predicate.map(|p| self.summary.property(p)) else { return false };
        let is_text = found.wording.is_some()
            || property.keywords
                && found.kind == MatchKind::Whole
                && run.iter().any(|other| other.predicate == found.predicate && other.wording.is_some());
        is_text && property.topic
    }

    fn owners(&self, property: &Property) -> Kinds {
        self.summary.links_of(property.term).map(|link| link.1.from).collect()
    }

    /// Whether a name is that of a subject which things are about.
    fn names_subject(&self, found: &ValueMatch) -> bool {
        let bearer =
            found.predicate.and_then(|p| self.graph.neighbours(found.terms[0], Step::backward(p)).first());
        bearer.is_some_and(|&bearer| {
            self.graph.fan(bearer, true).any(|(p, _)| self.summary.property(p).keywords)
        })
    }

    /// Whether some words are neither part of a longer phrase, nor in the name of a thing outside the catalogue,
    /// such as a publisher.
    fn may_be_topic(&self, words: Words) -> bool {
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

    /// A value with a word for its property: "title X", "X in the title".
    fn with_property(&self, mut seed: Seed, word: &SchemaMatch, predicate: TermId) -> Seed {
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

    /// The bearers of a name, class by class. With `lift`, a label node stands for what it labels.
    fn named(&self, seed: Seed, bearers: &Rc<Node>, seeds: &mut Vec<Seed>, lift: bool) {
        let (graph, summary) = (self.graph, self.summary);
        let labelling = bearers
            .members
            .sample(4)
            .filter(|&bearer| !summary.middles.has(bearer))
            .flat_map(|bearer| graph.fan(bearer, true))
            .map(|edge| edge.0);
        let labelling =
            Set::of(labelling.filter(|&predicate| lift && summary.property(predicate).role <= Role::Alias));
        for &predicate in labelling.iter() {
            let constraints =
                vec![Constraint::Edge(Edge { path: Step::forward(predicate).into(), node: bearers.clone() })];
            let owners = self.evaluator.node(constraints.clone(), Words::NONE);
            self.named(Seed { constraints, ..seed.clone() }, &owners, seeds, false);
        }
        let mut by_kind = BTreeMap::<_, Vec<TermId>>::new();
        for &bearer in bearers.members.iter() {
            by_kind.entry(summary.kind_id(bearer)).or_default().push(bearer);
        }
        let groups = by_kind.into_iter().filter_map(|(kind, members)| Some((kind?, members)));
        let is_hidden = |kind: ClassId, first: TermId| {
            summary.class(kind).hidden
                || summary.class_of(first).is_some_and(|class| summary.class(class).hidden)
        };
        let mut groups = Vec::from_iter(groups.filter(|(kind, members)| !is_hidden(*kind, members[0])));
        let prominence =
            |members: &[TermId]| members.iter().map(|&member| graph.degree(member)).max().unwrap_or(0);
        groups.sort_by_key(|(_, members)| std::cmp::Reverse(prominence(members)));
        let mut add = |members: &[TermId], constraints, kinds, more: Charges| {
            let obscure = obscurity(prominence(members));
            let charges = (seed.derivation.charges.clone().and(&more).with(Part::Obscure, obscure))
                .with(
                    Part::Behind,
                    members
                        .iter()
                        .filter_map(|&member| Some(summary.kind(member)?.behind))
                        .fold(1.0, f32::min),
                )
                .when(members.iter().all(|&member| summary.is_deprecated(graph, member)), Part::Deprecated)
                .when(
                    members.iter().all(|&member| summary.kind(member).is_some_and(|kind| kind.schema)),
                    Part::SchemaTerm,
                )
                .when(!labelling.is_empty(), Part::Hop);
            seeds.push(Seed {
                kinds,
                constraints,
                derivation: Derivation { charges, ..seed.derivation.clone() },
                ..seed
            });
        };
        if groups.len() > 1 {
            let kinds = bearers.members.iter().map(|&bearer| summary.bit(bearer)).collect();
            add(
                &bearers.members,
                seed.constraints.clone(),
                if bearers.listed { kinds } else { Kinds::ALL },
                Charges::of(Part::Namesakes, 1.0),
            );
        }
        let mut names = bearers.edges().filter_map(|edge| edge.node.constants());
        let is_computed = names.any(|names| names.iter().any(|name| name.index() >= graph.terms.stated()));
        for (kind, members) in groups.iter().take(NAMESAKE_KINDS) {
            let class = summary.class(*kind);
            let mut constraints = seed.constraints.clone();
            constraints.extend(class.term.map(|_| Constraint::Class(*kind)));
            let kinds = if class.term.is_some() { class.kinds } else { Kinds::ALL };
            let current: Vec<_> =
                members.iter().copied().filter(|&member| !summary.is_deprecated(graph, member)).collect();
            let same = self.same_things(&current);
            // Constants stand in where the name alone would be too little or too much.
            let listable = (1..=LISTED_VALUES).contains(&same.len())
                && same.iter().all(|&term| graph.terms.is_iri(term));
            let differs = listable && bearers.listed && *same != members[..];
            if differs {
                let kinds = same.iter().map(|&term| summary.bit(term)).collect();
                add(&same, vec![Constraint::OneOf(same.clone())], kinds, Charges::default());
            }
            // A name that a pattern works out is no constant of the publisher's.
            if is_computed
                && bearers.listed
                && members.len() <= LISTED_VALUES
                && members.iter().all(|&term| graph.terms.is_iri(term))
            {
                constraints = vec![Constraint::OneOf(Set::of(members.iter().copied()))];
            }
            add(members, constraints, kinds, Charges::default().when(differs, Part::PartialLink));
        }
    }

    /// Some entities, and their other identifiers that the graph has facts about.
    fn same_things(&self, entities: &[TermId]) -> Set {
        let same = &self.summary.schema.same;
        let steps = same.iter().flat_map(|&predicate| [Step::forward(predicate), Step::backward(predicate)]);
        let all = self.graph.follow(entities, &Path { repeat: Repeat::Any, ..Path::any_of(steps) });
        let kinds: Kinds = entities.iter().map(|&entity| self.summary.bit(entity)).collect();
        let leads_to_such =
            |predicate| self.summary.links_of(predicate).any(|(_, link)| link.to.meets(kinds));
        let has_facts = |term| {
            let facts =
                |inverse| self.graph.fan(term, inverse).map(|edge| edge.0).filter(|p| !same.contains(p));
            let is_fact = |&p: &TermId| self.summary.property(p).behind == 0.0;
            facts(false).any(|p| is_fact(&p)) || facts(true).filter(is_fact).any(leads_to_such)
        };
        Some(all.filter(has_facts))
            .filter(|kept| !kept.is_empty())
            .unwrap_or_else(|| Set::of(entities.iter().copied()))
    }
}
