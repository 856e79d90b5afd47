//! Lays a written model over the inferred one.
//!
//! What the file does not mention goes behind what it does, the further the more of the data it covers: a file of one
//! line leaves the rest as it was.

use super::file::{FieldRole, Rest};
use super::parts::{Job, Mending, Part, Target, read};
use super::written::{Kind, Written};
use crate::graph::{Graph, Set, TermId};
use crate::language::{LABEL_WORDS, ends_in};
use crate::summary::{Class, ClassId, Purpose, Role, Summary, literals};
use itertools::Itertools;

/// A file that reads this share of the facts is taken for a whole model.
const WHOLE: f32 = 0.5;
/// What is this far behind is plumbing.
const BEHIND: f32 = 0.5;

impl Mending<'_> {
    /// Once the graph has the shortcuts, and the summary their properties.
    pub fn apply(&self, graph: &Graph, summary: &mut Summary, id: impl Fn(TermId) -> TermId) {
        let is_kept = |kind: &Kind| {
            let class = kind.class.filter(|_| self.written.file.rest() == Rest::Kept);
            class.is_some_and(|class| summary.class(class).label == *kind.entry.name.get_ref())
        };
        let is_changed =
            Vec::from_iter(self.written.kinds.iter().map(|kind| !is_kept(kind) || kind.entry.hide));
        let classes = self.add_kinds(summary, id);
        let changed =
            Vec::from_iter(classes.iter().zip(is_changed).filter_map(|(class, is)| class.filter(|_| is)));
        let shortcut = |place: usize| graph.properties[graph.predicates.len() + place];
        let mut mentioned = Vec::from_iter(self.subjects.iter().copied().map(shortcut));
        for part in &self.parts {
            for &target in &part.targets {
                let term = match target {
                    Target::Stated(term) => term,
                    Target::Shortcut(place) => shortcut(place),
                };
                mentioned.extend(part.entries.iter().all(|entry| !entry.hide).then_some(term));
                describe(graph, summary, part, term);
                for class in part.kinds.iter().filter_map(|&kind| classes[kind]) {
                    match part.job {
                        Job::Label => summary.schema.shown.push((class, term)),
                        Job::Field(_) => summary.class_mut(class).fields.push(term),
                        _ => {}
                    }
                }
            }
        }
        let mut shown = std::mem::take(&mut summary.schema.shown);
        shown.sort_by_key(|&(class, _)| summary.extent(class).len());
        summary.schema.shown = shown;
        let Written { file, kinds, main, .. } = self.written;
        let values = kinds.iter().flat_map(|kind| &kind.fields).flat_map(|field| &field.0.values);
        let values = values.map(|(value, words)| [std::slice::from_ref(value), words].concat());
        summary.schema.synonyms.extend(file.synonyms.iter().cloned().chain(values));
        summary.schema.prefixes.extend(file.prefixes.clone());
        let own = Vec::from_iter(classes.iter().copied().flatten());
        self.put_behind(graph, summary, &own, &Set::of(mentioned));
        summary.middles =
            summary.middles.filter(|node| changed.iter().all(|&class| !summary.extent(class).has(node)));
        summary.settle_kinds(&changed);
        let inferred = summary.schema.main.filter(|&class| summary.class(class).behind < BEHIND);
        summary.schema.main = main.and_then(|main| classes[main]).or(inferred);
    }

    /// The class of each kind that has members.
    fn add_kinds(&self, summary: &mut Summary, id: impl Fn(TermId) -> TermId) -> Vec<Option<ClassId>> {
        let (kinds, mut classes) = (&self.written.kinds, Vec::new());
        for kind in kinds {
            let label = kind.entry.name.get_ref().trim().to_owned();
            let class = match kind.class {
                _ if kind.members.is_empty() => None,
                Some(class) if classes.contains(&kind.class) => {
                    summary.class_mut(class).words.push(label);
                    Some(class)
                }
                Some(class) => {
                    summary.class_mut(class).label = label;
                    Some(class)
                }
                None => Some(summary.add_class(Class::defined(id(kind.term), label, kind.pattern.clone()))),
            };
            classes.push(class);
        }
        let term = id;
        for (place, (kind, id)) in kinds.iter().zip(&classes).enumerate() {
            let Some(id) = *id else { continue };
            let others = |places: &[usize]| {
                Vec::from_iter(places.iter().filter_map(|&place| classes[place]).filter(|&other| other != id))
            };
            summary.set_extent(id, kind.members.clone());
            let class = summary.class_mut(id);
            let words = class.words.len();
            class.schema = false;
            (class.hidden, class.behind) =
                (kind.entry.hide, if kind.entry.hide { 1.0 } else { class.behind });
            class.names.extend(kind.entry.names.clone());
            class.words = class.words.iter().chain(&kind.entry.also).unique().cloned().collect();
            class.parents =
                others(kind.wider.as_slice()).iter().chain(&class.parents).copied().unique().collect();
            class.includes.extend(others(&kind.includes));
            // A group of untyped things becomes a kind once a word or a query has to name it.
            let is_named = class.words.len() > words
                || !class.names.is_empty()
                || kind.wider.is_some()
                || kinds.iter().any(|other| other.wider == Some(place))
                || self.parts.iter().any(|part| part.is_new && part.kinds.contains(&place))
                || self.written.file.rest() != Rest::Kept;
            if class.term.is_none() && is_named {
                (class.term, class.pattern) = (Some(term(kind.term)), kind.pattern.clone());
            }
        }
        classes
    }

    fn put_behind(&self, graph: &Graph, summary: &mut Summary, kinds: &[ClassId], fields: &Set) {
        let patterns =
            self.parts.iter().filter(|part| matches!(part.job, Job::Field(_))).filter_map(|part| part.solved);
        let read = Set::of(patterns.flat_map(|solved| read(graph, &solved.pattern).to_vec()));
        let facts = graph.predicates.filter(|p| {
            let property = summary.property(p);
            !property.schema && property.role != Role::Name && !summary.schema.typing.contains(&p)
        });
        let size = |predicates: &Set| predicates.iter().map(|&p| graph.size(p)).sum::<usize>() as f32;
        let share = size(&read.intersection(&facts)) / size(&facts).max(1.0);
        let rest = self.written.file.rest();
        let (behind, hides) = match rest {
            Rest::Kept => (0.0, false),
            Rest::Behind => ((share / WHOLE).min(1.0).powi(2), false),
            Rest::Hidden => (1.0, true),
        };
        let forward = |behind: f32| if rest == Rest::Kept && behind < BEHIND { behind } else { 0.0 };
        let is_value = |term| graph.steps(term).any(|(step, _)| step.inverse && fields.has(step.predicate));
        for id in (0..summary.schema.classes.len() as u32).map(ClassId) {
            let extent = summary.extent(id);
            let is_member = |term| kinds.iter().any(|&kind| summary.extent(kind).has(term));
            let values = extent.sample(32).filter(|&term| is_value(term) && !is_member(term)).count();
            let class = summary.class_mut(id);
            match kinds.contains(&id) || rest != Rest::Kept && values * 4 >= extent.sample(32).count() {
                _ if class.hidden => {}
                true => class.behind = forward(class.behind),
                false => (class.behind, class.hidden) = (class.behind.max(behind), hides),
            }
        }
        for property in &mut summary.schema.properties {
            if fields.has(property.term) {
                property.behind = forward(property.behind);
            } else if property.role != Role::Name && !property.hidden {
                (property.behind, property.hidden) = (property.behind.max(behind), hides);
                property.purpose = if hides { Purpose::Plumbing } else { property.purpose };
            }
        }
    }
}

fn describe(graph: &Graph, summary: &mut Summary, part: &Part, term: TermId) {
    let has_text = !literals(graph, term).is_empty();
    let property = summary.property_mut(term);
    let name = match part.job {
        Job::Field(name) => name,
        Job::Same => return summary.schema.same.push(term),
        Job::Hidden(_) => {
            return (property.hidden, property.behind, property.purpose) = (true, 1.0, Purpose::Plumbing);
        }
        _ if !has_text || property.role == Role::Name => return,
        Job::Alias => return (property.role, property.scale) = (Role::Alias, None),
        Job::Label => {
            (property.role, property.scale) = (Role::Name, None);
            if !property.is_written && !ends_in(&property.label, &LABEL_WORDS.names) {
                property.words.push(std::mem::replace(&mut property.label, LABEL_WORDS.coined.name.clone()));
            }
            return summary.schema.naming.push(term);
        }
    };
    let (is_renamed, before) =
        (property.label.trim() != name || part.is_new, (property.tells_sort, property.role));
    if is_renamed {
        property.is_written = true;
        (property.label, property.schema, property.sort) = (name.to_owned(), false, None);
        property.purpose = if matches!(property.purpose, Purpose::Plumbing | Purpose::Entry) {
            Purpose::Fact
        } else {
            property.purpose
        };
    }
    for entry in &part.entries {
        property.words.extend(
            entry.also.iter().filter(|word| !property.words.contains(word)).cloned().collect::<Vec<_>>(),
        );
        property.backwards = property.backwards.iter().chain(&entry.backwards).unique().cloned().collect();
        property.names.extend(entry.names.clone());
        property.unit = entry.unit.clone().or(property.unit.take());
        let mut is_called = |role: &str| property.words.extend(LABEL_WORDS.field_roles[role].iter().cloned());
        match entry.role {
            Some(FieldRole::Start) => is_called("start"),
            Some(FieldRole::End) => is_called("end"),
            Some(FieldRole::Age) => is_called("age"),
            Some(FieldRole::Latitude) => is_called("latitude"),
            Some(FieldRole::Longitude) => is_called("longitude"),
            Some(FieldRole::Topic) => property.keywords = true,
            Some(FieldRole::Category) => property.tells_sort = true,
            Some(FieldRole::Code) if has_text => property.role = Role::Alias,
            Some(FieldRole::Code) | None => {}
        }
    }
    if is_renamed || before != (property.tells_sort, property.role) {
        property.judge(graph, &name.to_lowercase());
    }
}
