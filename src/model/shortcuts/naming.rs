//! Names for the shortcuts that the data's shape gives: what the middle node is, and then the last step.
//!
//! | Steps | Name |
//! |---|---|
//! | has birth event, took place at | birth place |
//! | has dimension, of the type height, value | height |
//! | crew, in the role "captain", person | captain |

use super::Draft;
use crate::graph::{Check, Graph, Set, Step, TermId};
use crate::language::{Grammar, LABEL_WORDS, ends_in, is_person, is_place, last_word, singular, wordnet};
use crate::summary::vocabulary::{self, known};
use crate::summary::{Role, Summary, Unit};

/// Other words that one shortcut gets, at most.
const MOST_WORDS: usize = 24;

/// What some of a set of middle nodes are: a role, a type of dimension, a class of event.
#[derive(Clone)]
pub(super) struct Sort {
    pub check: Check,
    pub label: String,
}

/// Steps from things into middle nodes.
#[derive(Clone)]
pub(super) struct PathIn {
    pub steps: Vec<Step>,
    /// The middle nodes that each step reaches.
    pub nodes: Vec<Set>,
    pub sort: Option<Sort>,
    /// The first nodes belong to the things, and are not rows of which each thing has many.
    pub is_owned: bool,
    /// The one step also leads straight to things or values.
    pub is_mixed: bool,
    /// The first nodes only hold their owners' facts, and add nothing to a name.
    pub is_annex: bool,
}

impl PathIn {
    pub fn last_nodes(&self) -> &Set {
        &self.nodes[self.nodes.len() - 1]
    }
}

pub(super) struct Names<'a> {
    graph: &'a Graph,
    summary: &'a Summary,
    holding: Vec<TermId>,
}

/// Two phrases as one, with no word twice: "birth" and "birth place" give "birth place".
fn joined(head: &str, tail: &str) -> String {
    let is_alike =
        |a: &str, b: &str| a == b || a.chars().zip(b.chars()).take_while(|(a, b)| a == b).count() >= 6;
    let own = head.split_whitespace().filter(|word| !tail.split(' ').any(|other| is_alike(word, other)));
    own.chain(tail.split_whitespace()).collect::<Vec<_>>().join(" ")
}

/// A phrase without words such as "event" or "record", unless it has no others.
fn telling(phrase: &str) -> Option<String> {
    let words: Vec<_> = phrase.split(' ').filter(|word| !ends_in(word, &LABEL_WORDS.vague)).collect();
    Some(words.join(" ")).filter(|phrase| !phrase.is_empty())
}

fn is_noun(phrase: &str) -> bool {
    matches!(Grammar::of(phrase, true), Grammar::Noun(_))
}

impl<'a> Names<'a> {
    pub fn new(graph: &'a Graph, summary: &'a Summary) -> Self {
        Self { graph, summary, holding: vocabulary::predicates(graph, &[], |known| &known.values) }
    }

    /// A property's label without "has".
    pub fn noun(&self, predicate: TermId) -> &'a str {
        match self.summary.grammar(self.graph, predicate) {
            Grammar::Noun(noun) => noun,
            _ => &self.summary.property(predicate).label,
        }
    }

    pub fn holds_value(&self, step: Step) -> bool {
        !step.inverse
            && (self.holding.contains(&step.predicate)
                || ends_in(self.noun(step.predicate), &LABEL_WORDS.values))
    }

    pub fn is_unit(&self, step: Step) -> bool {
        ends_in(&self.summary.property(step.predicate).label, &LABEL_WORDS.units)
    }

    fn class(&self, nodes: &Set) -> Option<(&'a str, TermId)> {
        let class = self.summary.class(self.summary.common_class(nodes)?);
        Some((&class.label, class.term?))
    }

    /// Where the class of a link row names the way's own end: "film" stands first in "film actor".
    pub fn place_in_class(&self, way: &PathIn) -> usize {
        let place = |(class, _): (&str, _)| class.find(self.noun(way.steps[0].predicate));
        self.class(&way.nodes[0]).and_then(place).unwrap_or(usize::MAX)
    }

    /// The step to what the middle nodes stand for, if there is one: their value, or the one thing that they lead to.
    pub fn main_exit(&self, way: &PathIn, exits: &[(Step, Set)]) -> Option<Step> {
        let (graph, summary, nodes) = (self.graph, self.summary, way.last_nodes());
        let property = |step: Step| summary.property(step.predicate);
        let coverage = |step: &Step| nodes.sample(200).filter(|&node| graph.count(node, *step) > 0).count();
        let those = |test: &dyn Fn(Step, &Set) -> bool| -> Vec<Step> {
            exits.iter().filter(|(step, ends)| test(*step, ends)).map(|exit| exit.0).collect()
        };
        let only = |steps: Vec<Step>| steps.first().copied().filter(|_| steps.len() == 1);
        let is_unit = |step| self.is_unit(step);
        let things = those(&|step, ends| {
            !is_unit(step) && summary.names(graph, ends[0]).next().is_some() && !property(step).classifies
        });
        let held = those(&|step, _| self.holds_value(step) || step == way.steps[way.steps.len() - 1]);
        let parties =
            things.iter().copied().filter(|step| ends_in(self.noun(step.predicate), &LABEL_WORDS.parties));
        let numbers = those(&|step, _| property(step).scale.is_some_and(|scale| scale.unit == Unit::Number));
        let has_unit = exits.iter().any(|exit| is_unit(exit.0));
        let names = those(&|step, _| property(step).role == Role::Name);
        let leads_to_place =
            |step: &Step| is_place(last_word(&self.tail(*step, &graph.sources(step.reversed()))));
        // One number that all have, beside a margin or a note that only some have
        let all = nodes.sample(200).count();
        let has_extras =
            way.is_owned && exits.iter().filter(|exit| coverage(&exit.0) * 10 > all * 9).count() == 1;
        held.into_iter()
            .rev()
            .max_by_key(coverage)
            .or_else(|| only(numbers.clone()).filter(|_| has_unit || exits.len() == 1))
            .or_else(|| {
                only(those(&|step, _| numbers.contains(&step) && coverage(&step) == all))
                    .filter(|_| things.is_empty() && has_extras)
            })
            .or_else(|| only(parties.collect()))
            .or_else(|| only(things.clone()).filter(|step| !way.is_owned || !leads_to_place(step)))
            .or_else(|| names.first().copied().filter(|_| things.is_empty()))
            .or_else(|| {
                only(those(&|step, _| ends_in(&property(step).label, &LABEL_WORDS.names)))
                    .filter(|_| things.is_empty())
            })
    }

    /// What the nodes after one step of a way are, and then other words for that.
    fn heads(&self, way: &PathIn, at: usize) -> Vec<String> {
        let (step, class) = (way.steps[at], self.class(&way.nodes[at]));
        let own = (!step.inverse).then(|| self.noun(step.predicate));
        let sort = way.sort.as_ref().filter(|sort| sort.check.at == at + 1);
        // The class of a link row names the thing that the way comes from too.
        let without_owner = |label: &str| match step.inverse && is_noun(label) {
            true => label
                .split(' ')
                .filter(|word| *word != self.noun(step.predicate))
                .collect::<Vec<_>>()
                .join(" "),
            false => label.to_owned(),
        };
        let best = own.filter(|noun| is_noun(noun)).and_then(telling);
        let mut heads =
            Vec::from_iter(sort.map(|sort| telling(&sort.label).unwrap_or_else(|| sort.label.clone())));
        heads.extend(
            best.into_iter()
                .chain(class.and_then(|class| telling(&without_owner(class.0))))
                .chain(own.map(str::to_owned)),
        );
        if sort.is_some() {
            heads.truncate(2);
            heads[1..].iter_mut().for_each(|head| *head = joined(sort.map_or("", |sort| &sort.label), head));
            // "Preferred" needs its noun.
            let parts = wordnet::parts_of_speech(last_word(&heads[0]));
            if parts.adjective && !parts.noun {
                heads.reverse();
            }
        }
        let terms = match sort {
            Some(sort) => vec![sort.check.leads_to],
            None => vec![own.map(|_| step.predicate), class.map(|class| class.1)],
        };
        heads.extend(
            terms.into_iter().flatten().flat_map(|term| known(self.graph.terms.text(term)).words).cloned(),
        );
        heads
    }

    /// A noun for where the last step leads.
    fn tail(&self, step: Step, ends: &Set) -> String {
        let (noun, property) = (self.noun(step.predicate), self.summary.property(step.predicate));
        let is_time = property.scale.is_some_and(|scale| scale.unit != Unit::Number);
        let time =
            LABEL_WORDS.times.iter().find(|(_, labels)| is_time && labels.iter().any(|label| label == noun));
        match (time, self.class(ends)) {
            (Some((time, _)), _) => time.clone(),
            (_, Some((class, _))) if step.inverse || !is_noun(noun) => class.to_owned(),
            _ if noun.split(' ').count() == 1 && !self.graph.terms.is_literal(ends[0]) && is_noun(noun) => {
                singular(noun)
            }
            _ => noun.to_owned(),
        }
    }

    /// The name, words and role of the shortcut that leaves a way by one step. It has no routes yet.
    pub fn of(&self, way: &PathIn, step: Step, ends: &Set, is_main: bool) -> Draft {
        let (first, last) = (way.steps[0], way.steps.len() - 1);
        // In "person, membership as treasurer, club", the role is the owner's and does not name the club.
        let are_people = |nodes: &Set| self.class(nodes).is_some_and(|class| is_person(last_word(class.0)));
        let is_owners = way.sort.as_ref().is_some_and(|sort| is_person(last_word(&sort.label)))
            && are_people(&self.graph.follow(&way.nodes[0], &first.reversed().into()))
            && !are_people(ends);
        let is_main = is_main && !is_owners;
        let is_value = is_main
            && (self.graph.terms.is_literal(ends[0]) || self.holds_value(step) || step == way.steps[last]);
        let named_at = way.sort.as_ref().map_or(usize::from(way.is_annex), |sort| sort.check.at - 1);
        let mut heads = self.heads(way, named_at);
        let mut tails = match is_value {
            true if last > named_at => self.heads(way, last),
            true => Vec::new(),
            false => vec![self.tail(step, ends), self.noun(step.predicate).to_owned()],
        };
        tails.extend(self.summary.property(step.predicate).words.iter().filter(|_| !is_value).cloned());
        let (head, tail) =
            (heads.first().map_or("", String::as_str), tails.first().map_or("", String::as_str));
        let is_party = is_person(last_word(head)) || ends_in(tail, &LABEL_WORDS.parties) && way.is_owned;
        let entry = self.summary.property(first.predicate);
        let is_naming = is_value && !first.inverse && last == 0 && entry.role <= Role::Alias;
        let label = match () {
            _ if head.is_empty() => tail.to_owned(),
            _ if is_naming
                && way.sort.is_some()
                && is_noun(&entry.label)
                && !ends_in(head, &LABEL_WORDS.names) =>
            {
                joined(head, self.noun(first.predicate))
            }
            _ if tail.is_empty() || is_main && (is_party || !is_noun(head)) && !is_value => head.to_owned(),
            _ if !is_noun(head) => tail.to_owned(),
            _ => joined(head, tail),
        };
        let label = if label.is_empty() { self.noun(step.predicate).to_owned() } else { label };
        let mut words = Vec::new();
        words.extend(heads.iter().filter(|_| is_main && (last == named_at || tails.is_empty())).cloned());
        words.extend(tails.iter().filter(|_| way.sort.is_none()).cloned());
        heads.extend(
            self.heads(way, 0)
                .first()
                .filter(|_| named_at > 0 && !way.is_annex)
                .map(|owner| joined(owner, &label)),
        );
        words.extend(heads.iter().flat_map(|head| tails.iter().map(move |tail| joined(head, tail))));
        let mut seen = rustc_hash::FxHashSet::from_iter([label.clone()]);
        words.retain(|word| seen.insert(word.clone()));
        words.truncate(MOST_WORDS);
        let sort = way.sort.as_ref().and_then(|sort| sort.check.leads_to);
        let role_from = (is_value && !first.inverse && last == 0).then_some(first.predicate);
        Draft { words, sort, role_from, is_found: true, ..Draft::new(&label, Vec::new()) }
    }
}
