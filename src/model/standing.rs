//! What visitors look for, and what only keeps the data together: the main kind, and all that goes behind.

use crate::graph::{Graph, Step, TermId};
use crate::language::{Grammar, LABEL_WORDS, ends_in, is_person, last_word};
use crate::summary::{Class, ClassId, Property, Purpose, Role, Summary, is_opaque, literals};

const SAMPLE: usize = 64;
/// A property that gives so many things the same value says nothing about any of them.
const CONSTANT: usize = 20;
/// The values of a property that sorts things.
const MOST_SORTS: usize = 32;
/// How far behind it is what visitors do ask for, but by name and seldom.
const SELDOM: f32 = 0.5;
/// Further facts make a thing no more of a record.
const FACTS: usize = 12;
/// The words in a title, on average, from which it tells what its bearer is about.
const TITLE_WORDS: usize = 4;

fn mostly(terms: impl Iterator<Item = TermId> + Clone, test: impl Fn(TermId) -> bool) -> bool {
    terms.clone().filter(|&term| test(term)).count() * 10 >= terms.count().max(1) * 9
}

/// Once the summary has the shortcuts and the middle nodes.
pub(super) fn put_behind(graph: &Graph, summary: &mut Summary) {
    let behind = Vec::from_iter(
        summary.schema.properties.iter().map(|property| of_property(graph, summary, property)),
    );
    summary
        .schema
        .properties
        .iter_mut()
        .zip(behind)
        .for_each(|(property, behind)| property.behind = property.behind.max(behind));
    let behind = Vec::from_iter(summary.classes().map(|(id, class)| of_class(graph, summary, id, class)));
    summary.schema.classes.iter_mut().zip(behind).for_each(|(class, behind)| class.behind = behind);
}

/// A property with a few values that are nouns for people sorts its subjects, whatever it is called: "goalkeeper".
pub(super) fn mark_sorts(graph: &Graph, summary: &mut Summary) {
    let sorts = |property: &&Property| {
        let values = graph.sources(Step::backward(property.term));
        let is_noun = |value| is_person(last_word(&summary.label(graph, value, "en").to_lowercase()));
        property.role == Role::Plain
            && property.purpose == Purpose::Fact
            && !property.schema
            && !summary.schema.typing.contains(&property.term)
            && (2..=MOST_SORTS.min(graph.size(property.term) / CONSTANT)).contains(&values.len())
            && values.iter().filter(|&&value| is_noun(value)).count() * 4 >= values.len() * 3
    };
    for term in Vec::from_iter(summary.schema.properties.iter().filter(sorts).map(|property| property.term)) {
        let property = summary.property_mut(term);
        (property.tells_sort, property.classifies) = (true, true);
    }
}

fn is_bare(graph: &Graph, term: TermId) -> bool {
    graph.terms.is_iri(term) && graph.fan(term, false).next().is_none()
}

fn of_property(graph: &Graph, summary: &Summary, property: &Property) -> f32 {
    let (term, size) = (property.term, graph.size(property.term));
    let ends = graph.sources(Step::backward(term));
    let noun = if let Grammar::Noun(noun) = summary.grammar(graph, term) { noun } else { &property.label };
    let is_shortened = |other: &Property| {
        graph.shortcut(other.term).is_some() && other.label == noun && other.purpose == Purpose::Fact
    };
    let is_entry = || {
        graph.shortcut(term).is_none()
            && mostly(ends.sample(SAMPLE), |end| summary.middles.has(end))
            && summary.schema.properties.iter().any(is_shortened)
    };
    // Each thing has its own address elsewhere, of which the graph says nothing.
    let leads_out = || {
        4 * size < 5 * ends.len()
            && size >= CONSTANT
            && mostly(ends.sample(SAMPLE), |end| is_bare(graph, end))
    };
    match () {
        _ if property.schema
            || property.purpose != Purpose::Fact
            || summary.schema.typing.contains(&term) =>
        {
            0.0
        }
        _ if mostly(ends.sample(SAMPLE), |end| {
            graph.terms.is_literal(end) && is_opaque(graph.terms.text(end))
        }) =>
        {
            1.0
        }
        _ if is_entry() => 1.0,
        _ if ends.len() == 1
            && size >= CONSTANT
            && summary.classes().any(|(_, class)| class.term.is_some() && class.label == noun) =>
        {
            1.0
        }
        _ if ends.len() == 1 && size >= CONSTANT && !property.tells_sort && property.flag.is_none() => SELDOM,
        _ if leads_out() => SELDOM,
        _ => 0.0,
    }
}

fn of_class(graph: &Graph, summary: &Summary, id: ClassId, class: &Class) -> f32 {
    let is_link = |member| {
        is_bare(graph, member)
            && graph
                .fan(member, true)
                .all(|(p, _)| summary.property(p).behind > 0.0 || summary.schema.same.contains(&p))
    };
    let is_links = class.term.is_none() && mostly(summary.extent(id).sample(SAMPLE), is_link);
    f32::from(is_links || class.term.is_some() && ends_in(&class.label, &LABEL_WORDS.upkeep_kinds))
}

/// Gives each kind its prominence, and the summary its main kind unless it has one. A kind is the more prominent the
/// more named members it has, and the more the graph says of each.
pub(super) fn rank(graph: &Graph, summary: &mut Summary) {
    let weight = |(id, class): (ClassId, &Class)| {
        let extent = summary.extent(id);
        let facts = |member| {
            let steps = graph.steps(member).map(|(step, _)| (step, summary.property(step.predicate)));
            let facts =
                Vec::from_iter(steps.filter(|(_, property)| !property.schema && property.behind < SELDOM));
            let is_named =
                facts.iter().any(|(step, property)| !step.inverse && property.role <= Role::NamePart);
            let count = if summary.middles.has(member) { 0 } else { facts.len().min(FACTS) };
            (count * count) as f32 * if is_named { 1.0 } else { 0.3 }
        };
        let mean =
            extent.sample(SAMPLE).map(facts).sum::<f32>() / extent.sample(SAMPLE).count().max(1) as f32;
        if class.schema || class.hidden {
            0.0
        } else {
            mean * (extent.len() as f32).sqrt() * (1.0 - class.behind)
        }
    };
    let weights = Vec::from_iter(summary.classes().map(weight));
    // Of classes with the same members, the one that the members go by.
    let key = |&(id, class): &(ClassId, &Class)| {
        (weights[id.0 as usize].to_bits(), class.own != Default::default())
    };
    let named = summary.classes().filter(|&(id, class)| class.term.is_some() && weights[id.0 as usize] > 0.0);
    let is_apt = |&(id, class): &(ClassId, &Class)| {
        // A wide class with no members of its own is only a heading, unless the members are all much alike.
        class.own != Default::default() || !class.includes.is_empty() || summary.extent(id).len() < CONSTANT
    };
    summary.schema.main = summary.schema.main.or(named.filter(is_apt).max_by_key(key).map(|(id, _)| id));
    let most = summary.schema.main.map_or(1.0, |main| weights[main.0 as usize]).max(f32::EPSILON);
    summary
        .schema
        .classes
        .iter_mut()
        .zip(weights)
        .for_each(|(class, weight)| class.prominence = (weight / most).min(1.0));
}

/// Marks the text in which a topic is sought: the names, descriptions and subjects of the things that have subjects, and
/// of the main kind if it has text to speak of.
pub(super) fn mark_topics(graph: &Graph, summary: &mut Summary) {
    let owners = |property: &Property| summary.links_of(property.term).map(|(_, link)| link.from).collect();
    let text = Vec::from_iter(summary.schema.properties.iter().filter(|property| {
        let is_own =
            graph.shortcut(property.term).is_none() || !property.label.contains(' ') || property.is_written;
        (property.keywords || is_own && matches!(property.role, Role::Name | Role::Description))
            && (property.behind < SELDOM || property.role == Role::Name)
            && !literals(graph, property.term).is_empty()
    }));
    let main = summary.schema.main.filter(|&main| {
        let members = summary.extent(main);
        let words = |member| {
            let values = text
                .iter()
                .flat_map(|property| graph.neighbours(member, Step::forward(property.term)).first());
            values.map(|&value| graph.terms.text(value).split_whitespace().take(TITLE_WORDS).count()).max()
        };
        members.sample(SAMPLE).filter(|&member| words(member) == Some(TITLE_WORDS)).count() * 2
            > members.sample(SAMPLE).count()
    });
    let subjected = text.iter().copied().filter(|property| property.keywords).map(owners);
    let kinds = subjected.chain(main.map(|main| summary.class(main).kinds)).collect();
    let topics = Vec::from_iter(
        text.iter().filter(|property| owners(property).meets(kinds)).map(|property| property.term),
    );
    summary.schema.topical = kinds;
    topics.into_iter().for_each(|term| summary.property_mut(term).topic = true);
}
