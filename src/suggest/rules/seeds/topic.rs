//! Words that are sought in several texts at once: books about *gardens*.

use super::matched::{literal_node, value_charges, with_property};
use super::subjects::{is_all_whole, may_be_topic, owners};
use crate::suggest::rules::prelude::*;
use crate::summary::ClassId;
use itertools::Itertools;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let mut seeds = Vec::new();
    space
        .matches
        .runs()
        .take_while(|_| space.evaluator.goes_on())
        .for_each(|run| any_text(space, run, &mut seeds));
    seeds.into_iter().map(Move::Seed).collect()
}

/// Text with the words under any of several properties: those that name, those that name or describe,
/// or those that one word of the query names.
fn any_text(space: &Space, run: &[ValueMatch], seeds: &mut Vec<Seed>) {
    let texts = run.iter().filter_map(|found| Some((found, space.summary.property(found.predicate?))));
    let texts: Vec<_> = texts.filter(|(found, _)| found.wording.is_some()).collect();
    let names_kind = space
        .matches
        .schema(Closeness::Clear)
        .any(|found| matches!(found.element, Element::Class(_)) && !found.words.meets(run[0].words));
    let mut add = |keep: &dyn Fn(&Property) -> bool, word: Option<&SchemaMatch>, more: Charges| {
        let mut alike: Vec<_> = texts.iter().filter(|(_, property)| keep(property)).collect();
        let Some(&&(first, _)) = alike.first() else { return };
        alike.retain(|(found, _)| found.wording == first.wording);
        alike.sort_by_key(|(_, property)| property.role);
        let roles = alike.iter().map(|(_, property)| property.role);
        let is_topic = word.is_none() && alike.iter().all(|(_, property)| property.topic);
        let role = if is_topic && may_be_topic(space, first.words) {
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
        let charges = space.keyword_element(&value_charges(space, &found, role), 0.0).and(&more);
        let mut seed = Seed::describing(
            found.words,
            path.steps.iter().map(|step| owners(space, step.predicate)).collect(),
            vec![space.leaf(path.clone(), literal_node(space, &found), Words::NONE)],
            Derivation::of(space.elements(charges, 1, &[0.0, 0.0])).noting(found.words, Subject::Text),
        );
        if let Some(word) = word {
            seed = with_property(space, seed, word, path.steps[0].predicate);
        }
        let is_mostly = |&main: &ClassId| {
            let owners = Vec::from_iter(
                path.steps.iter().flat_map(|&step| space.graph.sources(step).sample(32).collect_vec()),
            );
            owners.iter().filter(|&&owner| space.summary.is_instance(owner, main)).count() * 3
                >= owners.len() * 2
        };
        if let Some(main) = space.summary.schema.main.filter(|_| is_topic && !names_kind).filter(is_mostly) {
            let kinds = space.summary.class(main).kinds;
            let constraints = [&seed.constraints[..], &[Constraint::Class(main)]].concat();
            seeds.push(Seed { kinds, constraints, ..seed.clone() });
            seed.derivation.charges.add(Part::AnyKind, 1.0);
        }
        seeds.push(seed);
    };
    let describes = texts.iter().any(|(_, property)| property.role == Role::Description);
    let narrow = describes && !space.typed.cued(&[Cue::Containing]).is_empty();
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
    let words: Vec<_> = space.properties(run[0].words).collect();
    for namesakes in words.chunk_by(|a, b| a.0.words == b.0.words && a.0.charges == b.0.charges) {
        add(
            &|property| namesakes.iter().any(|word| word.1 == property.term),
            Some(namesakes[0].0),
            Charges::default(),
        );
    }
}
