//! Middle nodes: those that nobody would name, and that only stand between things, or a thing and a value.
//!
//! The tests read names and numbers of edges before they follow any edge, so that an index of an endpoint
//! copies few relations for them.

use crate::graph::{Graph, Set, Step, TermId, local_name};
use crate::language::{LABEL_WORDS, ends_in, last_word};
use crate::summary::{Purpose, Role, Summary, vocabulary};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// The middle nodes in a row that one shortcut may pass.
pub(super) const MOST_MIDDLES: usize = 3;
/// The members of a class that are looked at.
const SAMPLE: usize = 100;
/// A node with more properties than this is a record in its own right.
const MOST_PROPERTIES: usize = 12;
/// The same for the values of a row that nothing points to.
const MOST_ROW_VALUES: usize = 5;
/// A name that this many members of a class bear, on average, tells none of them apart.
const NAMESAKES: usize = 10;
/// A shorter name with a number in it, such as "Invoice 10023", is one that people use.
const FORMULA_WORDS: usize = 4;

/// Whether nine in ten pass a test. Real data has exceptions.
pub(super) fn mostly<T: Copy>(items: &[T], test: impl Fn(T) -> bool) -> bool {
    !items.is_empty() && items.iter().filter(|&&item| test(item)).count() * 10 >= items.len() * 9
}

/// The text that nine in ten share.
pub(super) fn shared<'a>(texts: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let (mut counts, mut total) = (FxHashMap::<&str, usize>::default(), 0);
    for text in texts {
        *counts.entry(text).or_default() += 1;
        total += 1;
    }
    counts.into_iter().find(|&(_, count)| total > 1 && count * 10 >= total * 9).map(|(text, _)| text)
}

struct Judge<'a> {
    graph: &'a Graph,
    summary: &'a Summary,
}

/// The instances of the classes that the profiles list, and the nodes whose shape gives them away.
pub(super) fn find(graph: &Graph, summary: &Summary) -> Set {
    let judge = Judge { graph, summary };
    let listed = Set::of(vocabulary::listed(|known| &known.middles).filter_map(|iri| graph.terms.iri(&iri)));
    let mut by_kind = vec![Vec::new(); summary.schema.classes.len()];
    for entity in (0..graph.terms.first_literal().0).map(TermId) {
        summary.kind_id(entity).into_iter().for_each(|kind| by_kind[kind.0 as usize].push(entity));
    }
    let (mut found, mut doubtful) = (Vec::new(), Vec::new());
    for ((id, class), members) in summary.classes().zip(by_kind).filter(|((_, class), _)| !class.schema) {
        if class.term.is_some_and(|term| listed.has(term)) {
            found.extend_from_slice(&summary.extent(id));
            continue;
        }
        let members = Set::from(members).filter(|member| judge.relations(member, false).next().is_some());
        let is_blank = |node| {
            !graph.terms.is_iri(node) && (graph.fan(node, true).next().is_some() || judge.is_row(node))
        };
        found.extend(members.iter().filter(|&&node| is_blank(node) && !judge.is_named(node)));
        let sample: Vec<_> = members.sample(SAMPLE).collect();
        // A membership is a link whatever else it holds, if its name only says so.
        let noun = last_word(&class.label);
        let is_link = |node| {
            let mut names =
                summary.names(graph, node).map(|name| graph.terms.text(name).to_lowercase()).peekable();
            judge.relations(node, true).map(|edge| edge.1).sum::<usize>() <= 1
                && names.peek().is_some()
                && names.any(|name| name.contains(noun))
        };
        let are_links = ends_in(&class.label, &LABEL_WORDS.link_kinds) && mostly(&sample, is_link);
        if are_links || mostly(&sample, |node| is_annex(graph, summary, node)) {
            found.extend_from_slice(&members);
            continue;
        }
        if !mostly(&sample, |node| judge.is_owned(node)) && !mostly(&sample, |node| judge.is_row(node)) {
            continue;
        }
        if !mostly(&sample, |node| !judge.is_named(node)) {
            doubtful.extend(judge.names_say_nothing(&sample).then_some(members));
        } else if !judge.go_by_address(&sample) {
            doubtful.push(members.filter(|node| !judge.is_named(node)));
        }
    }
    // In a graph where nothing has a name, the lack of one says nothing.
    let mut found = Set::of(found);
    for _ in 0..MOST_MIDDLES {
        let (hanging, rest) =
            doubtful.into_iter().partition::<Vec<Set>, _>(|members| judge.hang_on_names(members, &found));
        (found, doubtful) = (hanging.iter().fold(found, |found, members| found.union(members)), rest);
    }
    found
}

/// Whether a blank node holds the name and the facts of the one thing that points to it, which has no name itself.
pub(in crate::model) fn is_annex(graph: &Graph, summary: &Summary, node: TermId) -> bool {
    let judge = Judge { graph, summary };
    let is_blank = !graph.terms.is_iri(node) && !graph.terms.is_literal(node);
    let Ok((predicate, 1)) = judge.relations(node, true).take_while(|_| is_blank).exactly_one() else {
        return false;
    };
    let is_nameless = |owner| {
        graph.terms.is_iri(owner)
            && !judge.is_named(owner)
            && graph.count(owner, Step::forward(predicate)) == 1
    };
    judge.is_named(node)
        && ends_in(&summary.property(predicate).label, &LABEL_WORDS.annexes)
        && judge.owner(node).is_some_and(is_nameless)
}

impl Judge<'_> {
    /// A node's properties in one direction that say something of it, each with its number of edges.
    fn relations(&self, node: TermId, inverse: bool) -> impl Iterator<Item = (TermId, usize)> {
        self.graph.fan(node, inverse).filter(|(predicate, _)| {
            let property = self.summary.property(*predicate);
            !property.schema
                && property.purpose == Purpose::Fact
                && !self.summary.schema.typing.contains(predicate)
        })
    }

    fn is_named(&self, node: TermId) -> bool {
        self.relations(node, false).map(|(predicate, _)| self.summary.property(predicate)).any(|property| {
            property.role <= Role::NamePart
                && !ends_in(&property.label.to_lowercase(), &LABEL_WORDS.codes)
                && !ends_in(&property.label, &LABEL_WORDS.sorts)
        })
    }

    /// One thing has it, or two share it, as they do a marriage.
    fn is_owned(&self, node: TermId) -> bool {
        let owners: usize = self.relations(node, true).map(|edge| edge.1).sum();
        (1..=2).contains(&owners) && self.relations(node, false).count() <= MOST_PROPERTIES
    }

    /// It joins things as the row of a link table does.
    fn is_row(&self, node: TermId) -> bool {
        let is_value =
            |&(p, _): &(TermId, usize)| self.graph.terms.is_literal(self.graph.sources(Step::backward(p))[0]);
        let (values, links): (Vec<_>, Vec<_>) = self.relations(node, false).partition(is_value);
        self.graph.fan(node, true).next().is_none()
            && (2..=4).contains(&links.len())
            && links.iter().all(|link| link.1 == 1)
            && values.len() <= MOST_ROW_VALUES
    }

    /// Whether the things that point to some nodes, or else those that they point to, have names or are middle nodes.
    fn hang_on_names(&self, nodes: &Set, middles: &Set) -> bool {
        let is_wordy = |node| {
            self.graph.terms.is_iri(node)
                && !local_name(self.graph.terms.text(node)).contains(char::is_numeric)
        };
        let is_called = |node| self.is_named(node) || middles.has(node) && !nodes.has(node) || is_wordy(node);
        let lead_to_names = |node, inverse| {
            self.relations(node, inverse).any(|(predicate, _)| {
                let ends = self.graph.sources(Step { predicate, inverse: !inverse });
                !self.graph.terms.is_literal(ends[0])
                    && 2 * ends.sample(8).filter(|&end| is_called(end)).count() > ends.sample(8).count()
            })
        };
        mostly(&nodes.sample(8).collect::<Vec<_>>(), |node| lead_to_names(node, self.is_owned(node)))
    }

    fn owner(&self, node: TermId) -> Option<TermId> {
        let (predicate, _) = self.relations(node, true).next()?;
        self.graph.neighbours(node, Step::backward(predicate)).first().copied()
    }

    /// All bear the same few names, or only their own values, or names that a program made by a formula: "Birth of Ada",
    /// "Measurement of object 0713".
    fn names_say_nothing(&self, sample: &[TermId]) -> bool {
        let Self { graph, summary } = *self;
        let is_english = |name: &TermId| graph.terms.language(*name).is_some_and(|tag| tag.starts_with("en"));
        let literal =
            |node| summary.names(graph, node).find(is_english).or_else(|| summary.names(graph, node).next());
        let name = |node| literal(node).map_or("", |name| graph.terms.text(name));
        let names = || sample.iter().map(|&node| name(node));
        let distinct = rustc_hash::FxHashSet::from_iter(names());
        let openings = names().map(|name| name.split(' ').next().unwrap_or_default()).unique().count();
        let is_formula = openings * NAMESAKES <= sample.len()
            || shared(names().map(|name| name.split(' ').next().unwrap_or_default())).is_some()
            || shared(names().map(last_word)).is_some();
        let is_long = |node| name(node).split(' ').count() >= FORMULA_WORDS;
        let repeats = |node, other| {
            !name(other).is_empty()
                && name(node).len() > name(other).len()
                && name(node).contains(name(other))
        };
        let repeats_key = |node| {
            let is_key = |word: &&str| word.len() > 4 && word.contains(char::is_numeric);
            let mut keys = name(node).split([' ', ':', ',']).filter(is_key);
            name(node).contains("<http") || keys.any(|key| local_name(graph.terms.text(node)).contains(key))
        };
        let has_namesake =
            |node| literal(node).is_some_and(|name| graph.fan(name, true).any(|edge| edge.1 > 1));
        let repeats_end = |node| graph.edges(node, false).any(|(_, ends)| repeats(node, ends[0]));
        let is_made = |node| {
            is_long(node)
                && (repeats_key(node) || has_namesake(node) || self.is_row(node) && repeats_end(node))
                || self.owner(node).is_some_and(|owner| repeats(node, owner))
        };
        let is_value = |node| {
            let mut values = graph
                .held_edges(node, false)
                .filter(|&(p, _)| ends_in(&summary.property(p).label, &LABEL_WORDS.values));
            values.any(|(_, values)| {
                graph.terms.text(values[0]) == name(node) && !name(node).contains(char::is_alphabetic)
            })
        };
        mostly(sample, is_value)
            || !distinct.contains("")
                && (distinct.len() * NAMESAKES <= sample.len() || is_formula && mostly(sample, is_made))
    }

    /// Their addresses end in words of their own, as in a graph that has no labels.
    fn go_by_address(&self, sample: &[TermId]) -> bool {
        let terms = &self.graph.terms;
        let name = |node| local_name(terms.text(node));
        let wordy =
            sample.iter().filter(|&&node| terms.is_iri(node) && !name(node).contains(char::is_numeric));
        let distinct = rustc_hash::FxHashSet::from_iter(wordy.map(|&node| name(node)));
        let is_derived = |node| self.owner(node).is_some_and(|owner| terms.text(node).contains(name(owner)));
        let joins_keys = |node| self.is_row(node) && name(node).contains(['=', ';', ',', '_', '-']);
        distinct.len() * 2 > sample.len() && !mostly(sample, joins_keys) && !mostly(sample, is_derived)
    }
}
