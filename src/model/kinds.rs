//! Kinds that no class of the data has: those within a class that says too little, and those across several classes.

use super::nouns;
use crate::graph::{Graph, GroupPattern, Path, Set, Step, TermId};
use crate::ingest::DEFAULT_BASE;
use crate::language::{LABEL_WORDS, ends_in, last_word, singular, wordnet};
use crate::summary::{Class, ClassId, Summary, columns, known_term, vocabulary};
use itertools::Itertools;
use std::collections::BTreeMap;

/// The values into which one property may split a class.
const MOST_SORTS: usize = 16;
/// The fewest members of a class that is split, and of a kind that comes of it.
const SPLIT: (usize, usize) = (20, 2);
/// The classes that one noun may gather.
const MOST_GATHERED: usize = 24;

/// A kind with its members, before it has an IRI.
struct Draft {
    class: Class,
    members: Set,
    /// Its label is a noun by which its members can go.
    is_noun: bool,
}

/// Adds the kinds to the summary, and their IRIs to the graph.
pub(super) fn infer(graph: &mut Graph, summary: &mut Summary) {
    let merged = merge_equivalents(graph, summary);
    let drafts = Vec::from_iter(within(graph, summary).into_iter().chain(across(graph, summary)));
    let iri = |Draft { class, .. }: &Draft| {
        let pattern = class.pattern.as_ref().map(GroupPattern::standalone).unwrap_or_default();
        oxrdf::NamedNode::new_unchecked(super::coined("kind", &format!("{}\n{pattern}", class.label))).into()
    };
    let drafts = Vec::from_iter(drafts.into_iter().unique_by(iri));
    let terms = graph.terms.add_computed(&Vec::from_iter(drafts.iter().map(iri)));
    let (changes, mut added) = (merged.len() + drafts.len(), merged);
    for (Draft { class, members, is_noun }, term) in drafts.into_iter().zip(terms) {
        let (parts, id) = (class.includes.clone(), summary.add_class(Class { term: Some(term), ..class }));
        parts.into_iter().for_each(|part| summary.class_mut(part).parents.push(id));
        summary.set_extent(id, members);
        added.extend(is_noun.then_some(id));
    }
    if changes > 0 {
        summary.settle_kinds(&added);
    }
}

fn declared(summary: &Summary) -> impl Iterator<Item = (ClassId, &Class, TermId)> {
    let classes = summary.classes().filter(|(_, class)| !class.schema && !class.hidden);
    classes.filter_map(|(id, class)| Some((id, class, class.term?)))
}

/// Makes one kind of the classes that are one term under two addresses, as schema.org's are under http and https.
fn merge_equivalents(graph: &Graph, summary: &mut Summary) -> Vec<ClassId> {
    let address = |term| graph.terms.text(term).trim_start_matches("https:").trim_start_matches("http:");
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    declared(summary).for_each(|(id, _, term)| groups.entry(address(term)).or_default().push(id));
    let merge = |(kept, other): (ClassId, ClassId)| {
        summary.set_extent(kept, summary.extent(kept).union(&summary.extent(other)));
        summary.class_mut(kept).includes.push(other);
        summary.class_mut(other).parents.push(kept);
        summary.class_mut(other).hidden = true;
        kept
    };
    groups.into_values().filter_map(|alike| alike.into_iter().collect_tuple()).map(merge).collect()
}

/// A class such as Concept or Feature has a kind for each of the few values that sort it: ranks, types, schemes and
/// collections.
fn within(graph: &Graph, summary: &Summary) -> Vec<Draft> {
    let scheme = known_term(graph, "skos:inScheme");
    let sorting = summary.schema.properties.iter().filter_map(|property| {
        let gathers = property.label == LABEL_WORDS.member;
        let step = Step { predicate: property.term, inverse: gathers };
        let sorts = property.tells_sort && !summary.schema.typing.contains(&property.term);
        Some(step).filter(|step| {
            (sorts || gathers || Some(step.predicate) == scheme)
                && (2..=MOST_SORTS).contains(&graph.sources(step.reversed()).len())
        })
    });
    let mut drafts = Vec::<Draft>::new();
    for ((id, class, term), step) in
        declared(summary).cartesian_product(sorting.sorted_by_key(|step| step.inverse))
    {
        let extent = summary.extent(id);
        let is_plain = !class.inherited && class.includes.is_empty() && class.typing.len() == 1;
        if !is_plain
            || !nouns::is_vague(&class.label)
            || extent.len() < SPLIT.0
            || 2 * graph.sources(step).intersection(&extent).len() <= extent.len()
        {
            continue;
        }
        for &value in graph.sources(step.reversed()).iter().filter(|&&value| graph.terms.is_iri(value)) {
            let all = graph.neighbour_set(value, step.reversed());
            let (members, name) = (all.intersection(&extent), summary.schema_label(graph, value));
            let is_named = summary.names(graph, value).next().is_some()
                || !name.contains(char::is_numeric) && Some(step.predicate) != scheme;
            if !is_named
                || !(SPLIT.1..extent.len()).contains(&members.len())
                || drafts.iter().any(|draft| draft.members == members)
            {
                continue;
            }
            let [predicate, typing, value_iri, class_iri] =
                [step.predicate, class.typing[0], value, term].map(|own| graph.terms.term(own));
            let sorted = if step.inverse {
                format!("{value_iri} {predicate} ?x .")
            } else {
                format!("?x {predicate} {value_iri} .")
            };
            let typed =
                if all.len() > members.len() { format!("?x {typing} {class_iri} .") } else { String::new() };
            let Ok(pattern) = GroupPattern::read(&(sorted + &typed), &["x"], &BTreeMap::new(), DEFAULT_BASE)
            else {
                continue;
            };
            // A collection called "Protected areas" says what its members are, and one called "Codes 2025" does not.
            let is_noun = summary.property(step.predicate).tells_sort
                || singular(&name) != name && name.split(' ').count() <= 3;
            let label = if is_noun {
                singular(&name)
            } else {
                format!("{} {} {}", class.label, LABEL_WORDS.coined.within, summary.label(graph, value, "en"))
            };
            let words = summary.names(graph, value).map(|name| graph.terms.text(name).to_owned()).collect();
            let class = Class { label, words, pattern: Some(pattern), parents: vec![id], ..Class::default() };
            drafts.push(Draft { class, members, is_noun });
        }
    }
    drafts
}

/// A kind for the classes that one noun covers, where no class has that name: the noun that ends their labels
/// ("light sensor", "door sensor"), or that opens those of their properties ("event title", "event website").
fn across(graph: &Graph, summary: &Summary) -> Vec<Draft> {
    let classes = Vec::from_iter(
        declared(summary)
            .filter(|&(_, class, term)| class.includes.is_empty() && !columns::is_table(graph, term)),
    );
    let mut groups = BTreeMap::<String, Vec<ClassId>>::new();
    for (id, class, _) in classes.iter().filter(|(_, class, _)| class.label.contains(' ')) {
        groups.entry(last_word(&class.label).to_owned()).or_default().push(*id);
    }
    let facts = summary.schema.properties.iter().filter(|property| !property.schema);
    let opened = facts.filter_map(|property| Some((property.label.split_once(' ')?.0, property)));
    for (noun, properties) in opened.into_group_map() {
        if properties.len() > 1 && properties.iter().any(|own| ends_in(&own.label, &LABEL_WORDS.own_names)) {
            let owners = graph.starts(&Path::any_of(properties.iter().map(|own| Step::forward(own.term))));
            let kinds = owners.sample(200).filter_map(|owner| summary.kind_id(owner)).unique();
            groups
                .entry(noun.to_owned())
                .or_default()
                .extend(kinds.filter(|id| classes.iter().any(|own| own.0 == *id)));
        }
    }
    let draft = |(label, parts): (String, Vec<ClassId>)| {
        let includes = Vec::from_iter(parts.into_iter().sorted().dedup());
        let is_free = declared(summary).all(|(_, class, _)| singular(&class.label) != label);
        let is_modifier = |word: &String| word.starts_with(&format!("{label} "));
        let is_noun = wordnet::parts_of_speech(&label).noun
            && label.len() > 3
            && ![&LABEL_WORDS.prepositions, &LABEL_WORDS.main].iter().any(|words| words.contains(&label))
            && !LABEL_WORDS.given_names.iter().chain(&LABEL_WORDS.family_names).any(is_modifier);
        let is_fit = is_free
            && is_noun
            && !ends_in(&label, &LABEL_WORDS.vague_nouns)
            && (2..=MOST_GATHERED).contains(&includes.len());
        let members = Set::of(includes.iter().filter(|_| is_fit).flat_map(|&id| summary.extent(id).to_vec()));
        let is_new = includes.iter().all(|&id| summary.extent(id).len() < members.len())
            && members.iter().all(|&member| !vocabulary::is_schema_term(graph.terms.text(member)));
        is_new
            .then(|| Draft { class: Class { label, includes, ..Class::default() }, members, is_noun })
            .filter(|_| is_fit)
    };
    groups.into_iter().filter_map(draft).collect()
}
