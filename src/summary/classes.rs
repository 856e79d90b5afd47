//! Classes with their instances, and groups for the entities that have no class.

use super::vocabulary::{self, is_plumbing, is_schema_term, is_universal};
use super::{Kinds, Role, Summary};
use crate::graph::{Graph, GroupPattern, Path, Repeat, Set, Step, TermId};
use crate::language::{LABEL_WORDS, without_first};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A place in [`Schema::classes`](super::Schema).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct ClassId(pub u32);

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Class {
    /// None for a group of untyped entities.
    pub term: Option<TermId>,
    pub label: String,
    /// Its label in other languages, by their tags.
    pub names: BTreeMap<String, String>,
    /// What else people call it.
    pub words: Vec<String>,
    /// What its members are, if it is a kind that no class of the data has.
    pub pattern: Option<GroupPattern>,
    /// Narrower kinds whose members are its own too, though its class or pattern lacks some.
    pub includes: Vec<ClassId>,
    /// The fields that a written model gives it, in order.
    pub fields: Vec<TermId>,
    /// From 0 for what visitors look for, to 1 for what is only there to be reached by its name.
    pub behind: f32,
    /// How much of the graph is about it, from 0 to 1 for the main kind.
    pub prominence: f32,
    /// A written model hides it, or another class stands for it.
    pub hidden: bool,
    pub parents: Vec<ClassId>,
    /// The properties by which instances are typed.
    pub typing: Vec<TermId>,
    /// Some instances are typed with a subclass only.
    pub inherited: bool,
    /// Its instances are part of the schema or of an idiom, and nothing that people look for.
    pub schema: bool,
    /// The bit of the entities whose most specific class this is.
    pub own: Kinds,
    /// The bits of all its instances.
    pub kinds: Kinds,
}

pub(super) const NO_KIND: u32 = u32::MAX;

/// Classes are the content of a graph if this share of its named things, or more, are classes with no instances.
const CLASSES_AS_DATA: f32 = 0.4;

pub(super) fn are_data(graph: &Graph, summary: &Summary) -> bool {
    let Some(up) = vocabulary::known_term(graph, "rdfs:subClassOf").map(Step::forward) else { return false };
    let forward = |predicates: &[TermId]| Path::any_of(predicates.iter().copied().map(Step::forward));
    let named = graph.starts(&forward(&summary.schema.naming)).filter(|term| !graph.predicates.has(term));
    let types = graph.starts(&forward(&summary.schema.typing).reversed());
    let inhabited = graph.follow(&types, &Path { repeat: Repeat::Any, ..up.into() });
    let classes = graph.sources(up).union(&graph.sources(up.reversed())).intersection(&named);
    let empty = classes.filter(|class| !inhabited.has(class)).len();
    let declared = vocabulary::known_term(graph, "owl:Class")
        .map_or(Set::of([]), |class| graph.follow(&[class], &forward(&summary.schema.typing).reversed()));
    let apart =
        declared.intersection(&named).filter(|class| !inhabited.has(class) && !classes.has(class)).len();
    empty > 0 && (empty + apart) as f32 >= CLASSES_AS_DATA * named.len() as f32
}

/// Fills in the classes, their instances, and each entity's kind: the smallest class that holds it.
pub(super) fn derive(graph: &Graph, summary: &mut Summary, plumbing: &[TermId]) {
    let (mut classes, mut extents) = declared(graph, summary, plumbing);
    let mut kinds = vec![NO_KIND; graph.terms.first_literal().index()];
    // Among classes with the same instances, the one that types them directly comes last and wins.
    for (id, extent) in extents.iter().enumerate() {
        extent.iter().for_each(|entity| kinds[entity.index()] = id as u32);
    }
    for (step, members) in untyped(graph, summary, &kinds) {
        members.iter().for_each(|entity| kinds[entity.index()] = classes.len() as u32);
        let property = &summary.property(step.predicate).label;
        let label = match step.inverse {
            true => without_first(property, &LABEL_WORDS.has).to_owned(),
            false => format!("{} {property}", LABEL_WORDS.coined.thing_with),
        };
        let is_data = summary.schema.classes_are_data && summary.schema.subclass.contains(&step.predicate);
        let schema = is_schema_term(graph.terms.text(step.predicate)) && !is_data;
        classes.push(Class::new(None, label, schema));
        extents.push(members.into());
    }
    (summary.schema.classes, summary.extents, summary.kinds) = (classes, extents, kinds.into());
    summary.deal_bits();
}

impl Summary {
    /// With no members yet.
    pub fn add_class(&mut self, class: Class) -> ClassId {
        self.schema.classes.push(class);
        self.extents.push(Set::default());
        ClassId(self.extents.len() as u32 - 1)
    }

    pub fn set_extent(&mut self, id: ClassId, members: Set) {
        self.extents[id.0 as usize] = members;
    }

    /// Makes each of some classes the kind of its members, but for those that have a narrower one which visitors know.
    pub fn settle_kinds(&mut self, classes: &[ClassId]) {
        let mut kinds = self.kinds.to_vec();
        for &id in classes {
            let extent = self.extent(id);
            for kind in extent.iter().map(|member| member.index()) {
                let stays = self.schema.classes.get(kinds[kind] as usize).is_some_and(|own| {
                    let is_known = own.term.is_some() && !own.schema && !own.hidden && own.behind < 0.5;
                    let is_new = classes.contains(&ClassId(kinds[kind]));
                    is_new && self.extents[kinds[kind] as usize].len() <= extent.len()
                        || is_known && self.extents[kinds[kind] as usize].len() < extent.len()
                });
                kinds[kind] = if stays { kinds[kind] } else { id.0 };
            }
        }
        self.kinds = kinds.into();
        self.deal_bits();
    }

    fn deal_bits(&mut self) {
        let Self { schema, extents, kinds, .. } = self;
        let mut sizes = vec![0usize; extents.len()];
        kinds.iter().filter(|&&kind| kind != NO_KIND).for_each(|&kind| sizes[kind as usize] += 1);
        let mut by_size: Vec<usize> = (0..extents.len()).filter(|&id| sizes[id] > 0).collect();
        by_size.sort_by_key(|&id| std::cmp::Reverse(sizes[id]));
        let mut bits = vec![Kinds::NONE; extents.len()];
        by_size.iter().enumerate().for_each(|(rank, &id)| bits[id] = Kinds::ranked(rank));
        schema.classes.par_iter_mut().zip(extents).zip(&bits).for_each(|((class, extent), &own)| {
            class.own = own;
            class.kinds = extent.iter().map(|entity| bits[kinds[entity.index()] as usize]).collect();
        });
    }
}

impl Class {
    fn new(term: Option<TermId>, label: String, schema: bool) -> Self {
        Self { term, label, schema, ..Self::default() }
    }

    /// A kind that the semantic model adds.
    pub fn defined(term: TermId, label: String, pattern: Option<GroupPattern>) -> Self {
        Self { pattern, ..Self::new(Some(term), label, false) }
    }
}

/// The classes that have instances, largest first.
fn declared(graph: &Graph, summary: &Summary, plumbing: &[TermId]) -> (Vec<Class>, Vec<Set>) {
    let typing = Path::any_of(summary.schema.typing.iter().copied().map(Step::backward));
    let up = Path::any_of(summary.schema.subclass.iter().copied().map(Step::forward));
    let above = Path { repeat: Repeat::Any, ..up.clone() };
    let named = |term| graph.terms.is_iri(term) && !is_universal(graph.terms.text(term));
    let terms = graph.follow(&graph.starts(&typing), &above).filter(named);
    let contents = ["owl:Class", "rdfs:Class"].map(|name| vocabulary::known_term(graph, name));
    let is_of_schema = |term| {
        let (iri, is_data) =
            (graph.terms.text(term), summary.schema.classes_are_data && contents.contains(&Some(term)));
        is_schema_term(iri) && !is_data || is_plumbing(iri) || plumbing.contains(&term)
    };
    let describe = |&term: &TermId| {
        let below = graph.reach(term, &above.reversed());
        let extent = graph.follow(&below, &typing);
        let types = |step: Step| below.iter().any(|&class| !graph.neighbours(class, step).is_empty());
        let class = Class {
            typing: typing.steps.iter().filter(|&&step| types(step)).map(|step| step.predicate).collect(),
            inherited: graph.reach(term, &typing).len() < extent.len(),
            ..Class::new(Some(term), summary.schema_label(graph, term), is_of_schema(term))
        };
        (class, extent, below.len())
    };
    let mut classes: Vec<_> = terms.par_iter().map(describe).collect();
    classes.sort_by_key(|(class, extent, below)| std::cmp::Reverse((class.schema, extent.len(), *below)));
    let ids: FxHashMap<_, _> =
        classes.iter().zip(0..).map(|(entry, id)| (entry.0.term, ClassId(id))).collect();
    for (class, ..) in &mut classes {
        let parents = class.term.iter().flat_map(|&term| graph.reach(term, &up).into_owned());
        class.parents =
            parents.filter(|&p| Some(p) != class.term).filter_map(|p| ids.get(&Some(p)).copied()).collect();
    }
    classes.into_iter().map(|(class, extent, _)| (class, extent)).unzip()
}

/// Untyped entities by their most telling edge: the commonest property that they have beside a name or,
/// failing that, the commonest that points to them.
fn untyped(graph: &Graph, summary: &Summary, kinds: &[u32]) -> Vec<(Step, Vec<TermId>)> {
    let mut groups = BTreeMap::<Step, Vec<TermId>>::new();
    for entity in (0..kinds.len() as u32).map(TermId).filter(|entity| kinds[entity.index()] == NO_KIND) {
        let steps = [false, true].into_iter().flat_map(|inverse| {
            graph.fan(entity, inverse).map(move |(predicate, _)| Step { predicate, inverse })
        });
        let rank = |step: &Step| {
            let typing = summary.schema.typing.contains(&step.predicate);
            let telling = summary.property(step.predicate).role == Role::Plain;
            (!typing || step.inverse, telling, !step.inverse, graph.size(step.predicate))
        };
        if let Some(step) = steps.max_by_key(rank) {
            groups.entry(step).or_default().push(entity);
        }
    }
    groups.into_iter().collect()
}
