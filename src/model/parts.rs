//! Finds what each part of a written model stands for.
//!
//! A part that finds just what a property or an inferred shortcut holds takes that over, and only renames it. Any other
//! becomes a shortcut of its own.

use super::file::{FieldEntry, FieldRole};
use super::shortcuts::{Draft, Pairs, subjects};
use super::written::{Kind, Solved, Written};
use crate::graph::{Graph, GroupPattern, Route, Set, Step, TermId};
use crate::language::{LABEL_WORDS, ends_in};
use crate::summary::{Purpose, Role, Summary};
use std::sync::Arc;

/// A stated property, or a shortcut by its place among the drafts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    Stated(TermId),
    Shortcut(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Job<'a> {
    Label,
    Alias,
    Same,
    Field(&'a str),
    /// A field that is not to be offered.
    Hidden(&'a str),
}

/// One pattern with one job, and the kinds that have it.
pub(super) struct Part<'a> {
    pub job: Job<'a>,
    pub solved: Option<&'a Arc<Solved>>,
    pub kinds: Vec<usize>,
    pub entries: Vec<&'a FieldEntry>,
    pub targets: Vec<Target>,
    /// Its target is a shortcut of its own.
    pub is_new: bool,
}

pub(super) struct Mending<'a> {
    pub written: &'a Written,
    pub parts: Vec<Part<'a>>,
    /// The shortcuts to the names of the subjects that its fields lead to.
    pub subjects: Vec<usize>,
}

fn uses(kind: &Kind) -> impl Iterator<Item = (Job<'_>, Option<&Arc<Solved>>, Option<&FieldEntry>)> {
    let own = [(Job::Label, &kind.label), (Job::Alias, &kind.alias), (Job::Same, &kind.same)];
    let fields = kind.fields.iter().map(|(entry, solved)| {
        let job = if entry.hide { Job::Hidden } else { Job::Field };
        (job(entry.name.get_ref().trim()), solved.as_ref(), Some(entry))
    });
    own.into_iter()
        .filter(|part| part.1.is_some())
        .map(|(job, solved)| (job, solved.as_ref(), None))
        .chain(fields)
}

impl<'a> Mending<'a> {
    /// Finds what each part takes over, or else adds a shortcut for it to `drafts`. `id` gives a term its final id.
    pub fn new(
        graph: &Graph,
        summary: &Summary,
        written: &'a Written,
        drafts: &mut Vec<(Draft, Pairs)>,
        id: impl Fn(TermId) -> TermId,
    ) -> Self {
        let mut parts = Vec::<Part>::new();
        for (place, kind) in written.kinds.iter().enumerate() {
            for (job, solved, entry) in uses(kind) {
                let is_it =
                    |part: &Part| part.job == job && part.solved.map(Arc::as_ptr) == solved.map(Arc::as_ptr);
                let found = parts.iter().position(is_it).unwrap_or_else(|| {
                    parts.push(Part {
                        job,
                        solved,
                        kinds: Vec::new(),
                        entries: Vec::new(),
                        targets: Vec::new(),
                        is_new: false,
                    });
                    parts.len() - 1
                });
                parts[found].kinds.push(place);
                parts[found].entries.extend(entry);
            }
        }
        let stated = graph.predicates.iter().copied().map(Target::Stated);
        let mut free = Vec::from_iter(stated.chain((0..drafts.len()).map(Target::Shortcut)));
        let mut named_subjects = Vec::new();
        // What one kind hides, another can then have only as a shortcut of its own.
        let (hidden, shown): (Vec<_>, _) =
            parts.iter_mut().partition(|part| matches!(part.job, Job::Hidden(_)));
        for part in hidden.into_iter().chain(shown) {
            let label = |target: Target| match target {
                Target::Stated(term) => &summary.property(term).label,
                Target::Shortcut(place) => &drafts[place].0.label,
            };
            let has_name = |target| matches!(part.job, Job::Field(name) | Job::Hidden(name) if label(target).trim().eq_ignore_ascii_case(name));
            let Some(solved) = part.solved else {
                part.targets = free.iter().copied().filter(|&target| has_name(target)).collect();
                continue;
            };
            let members = Set::of(part.kinds.iter().flat_map(|&kind| written.kinds[kind].members.to_vec()));
            let own = solved.pairs.iter().filter(|pair| members.has(pair[0]));
            let mut pairs = Vec::from_iter(own.map(|pair| pair.map(&id)));
            let (is_whole, read) = (pairs.len() == solved.pairs.len(), read(graph, &solved.pattern));
            let is_same = |&target: &Target| match target {
                Target::Stated(term) => {
                    let property = summary.property(term);
                    let may_take = match part.job {
                        Job::Field(_) => has_name(target) || is_whole && property.role != Role::Name,
                        Job::Label => is_whole || property.role == Role::Name,
                        Job::Alias => is_whole || property.role <= Role::Alias,
                        Job::Same => is_whole,
                        Job::Hidden(_) => property.role != Role::Name,
                    };
                    may_take
                        && (!property.schema || has_name(target))
                        && read.has(term)
                        && !summary.schema.typing.contains(&term)
                        && graph.all_pairs(Step::forward(term)).eq(solved.pairs.iter().copied())
                }
                Target::Shortcut(place) => {
                    let (draft, theirs) = &drafts[place];
                    let may_take = match part.job {
                        Job::Label if ends_in(&draft.label.to_lowercase(), &LABEL_WORDS.names) => true,
                        Job::Hidden(_) => true,
                        _ => has_name(target) || is_whole && draft.purpose == Purpose::Fact,
                    };
                    may_take
                        && *theirs == solved.pairs
                        && draft.routes[0].predicates(graph).iter().all(|&predicate| read.has(predicate))
                }
            };
            let namesake = free.iter().position(|target| has_name(*target) && is_same(target));
            let taken = namesake.or_else(|| free.iter().position(is_same));
            let within = part.kinds.iter().filter(|_| !is_whole).map(|&kind| id(written.kinds[kind].term));
            let within = Vec::from_iter(within);
            if let Job::Field(name) = part.job
                && (ends_in(name, &LABEL_WORDS.keywords)
                    || part.entries.iter().any(|entry| entry.role == Some(FieldRole::Topic)))
            {
                let is_inferred = |(draft, _): &(Draft, Pairs)| {
                    let first = draft.routes[0].predicates(graph).first().copied().map(Target::Stated);
                    draft.keywords && taken.is_some_and(|place| first == Some(free[place]))
                };
                named_subjects.extend(drafts.iter().position(is_inferred).or_else(|| {
                    drafts.push(subjects::written(
                        graph,
                        summary,
                        name,
                        (&solved.pattern, within.clone()),
                        &pairs,
                    )?);
                    Some(drafts.len() - 1)
                }));
            }
            if let Some(place) = taken {
                part.targets.push(if matches!(part.job, Job::Field(_) | Job::Hidden(_)) {
                    free.remove(place)
                } else {
                    free[place]
                });
            } else if !pairs.is_empty() {
                pairs.sort_unstable();
                let route = Route::Written { pattern: solved.pattern.clone(), within };
                let label = match part.job {
                    Job::Label => &LABEL_WORDS.coined.name[..],
                    Job::Alias => &LABEL_WORDS.coined.alias,
                    Job::Same => &LABEL_WORDS.coined.same,
                    Job::Field(name) => name,
                    Job::Hidden(_) => continue,
                };
                part.is_new = true;
                let last = solved.pattern.iris().filter_map(|iri| graph.predicate(iri)).last();
                let role_from = last.filter(|&last| summary.property(last).role == Role::Description);
                part.targets.push(Target::Shortcut(drafts.len()));
                drafts.push((Draft { role_from, ..Draft::new(label, vec![route]) }, pairs));
            }
        }
        Self { written, parts, subjects: named_subjects }
    }
}

/// The stated properties that a pattern reads.
pub(super) fn read(graph: &Graph, pattern: &GroupPattern) -> Set {
    let typing = [oxrdf::vocab::rdf::TYPE.as_str()];
    Set::of(pattern.iris().chain(typing).filter_map(|iri| graph.predicate(iri)))
}
