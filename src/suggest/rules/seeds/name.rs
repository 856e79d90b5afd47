//! The things that bear a name, or part of one: *Berlin*, *Lovelace*.

use super::matched::{bearers, each_value, obscurity, role};
use crate::graph::Repeat;
use crate::limits::{LISTED_VALUES, NAMESAKE_KINDS};
use crate::suggest::rules::prelude::*;
use crate::summary::ClassId;
use std::collections::BTreeMap;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    each_value(space, |found, _| {
        let mut seeds = Vec::new();
        if found.kind != MatchKind::Contains && role(space, found) <= Role::NamePart {
            let coverage =
                Coverage { words: found.words, head: found.words, named: true, ..Coverage::default() };
            let seed = Seed { coverage, ..bearers(space, found) };
            let node = space.evaluator.node(seed.constraints.clone(), Words::NONE);
            named(space, seed, &node, &mut seeds, true);
        }
        seeds
    })
}

/// The bearers of a name, class by class. With `lift`, a label node stands for what it labels.
fn named(space: &Space, seed: Seed, bearers: &Rc<Node>, seeds: &mut Vec<Seed>, lift: bool) {
    let (graph, summary) = (space.graph, space.summary);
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
        let owners = space.evaluator.node(constraints.clone(), Words::NONE);
        named(space, Seed { constraints, ..seed.clone() }, &owners, seeds, false);
    }
    let mut by_kind = BTreeMap::<_, Vec<TermId>>::new();
    for &bearer in bearers.members.iter() {
        by_kind.entry(summary.kind_id(bearer)).or_default().push(bearer);
    }
    let groups = by_kind.into_iter().filter_map(|(kind, members)| Some((kind?, members)));
    let is_hidden = |kind: ClassId, first: TermId| {
        summary.class(kind).hidden || summary.class_of(first).is_some_and(|class| summary.class(class).hidden)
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
                members.iter().filter_map(|&member| Some(summary.kind(member)?.behind)).fold(1.0, f32::min),
            )
            .when(members.iter().all(|&member| summary.is_deprecated(graph, member)), Part::Deprecated)
            .when(
                members.iter().all(|&member| summary.kind(member).is_some_and(|kind| kind.schema)),
                Part::SchemaTerm,
            )
            .when(!labelling.is_empty(), Part::LabelNode);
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
        let same = same_things(space, &current);
        // Constants stand in where the name alone would be too little or too much.
        let listable =
            (1..=LISTED_VALUES).contains(&same.len()) && same.iter().all(|&term| graph.terms.is_iri(term));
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
        add(members, constraints, kinds, Charges::default().when(differs, Part::OneIdentifier));
    }
}

/// Some entities, and their other identifiers that the graph has facts about.
fn same_things(space: &Space, entities: &[TermId]) -> Set {
    let same = &space.summary.schema.same;
    let steps = same.iter().flat_map(|&predicate| [Step::forward(predicate), Step::backward(predicate)]);
    let all = space.graph.follow(entities, &Path { repeat: Repeat::Any, ..Path::any_of(steps) });
    let kinds: Kinds = entities.iter().map(|&entity| space.summary.bit(entity)).collect();
    let leads_to_such = |predicate| space.summary.links_of(predicate).any(|(_, link)| link.to.meets(kinds));
    let has_facts = |term| {
        let facts = |inverse| space.graph.fan(term, inverse).map(|edge| edge.0).filter(|p| !same.contains(p));
        let is_fact = |&p: &TermId| space.summary.property(p).behind == 0.0;
        facts(false).any(|p| is_fact(&p)) || facts(true).filter(is_fact).any(leads_to_such)
    };
    Some(all.filter(has_facts))
        .filter(|kept| !kept.is_empty())
        .unwrap_or_else(|| Set::of(entities.iter().copied()))
}
