//! Classes with their instances, and groups for the entities that have no class.

use super::vocabulary::{self, is_plumbing, is_schema_term, is_universal};
use super::{Kinds, Role, Summary};
use crate::graph::{Graph, Lists, Path, Repeat, Set, Step, TermId};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// A place in [`Schema::classes`](super::Schema).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct ClassId(pub u32);

#[derive(Serialize, Deserialize)]
pub(crate) struct Class {
    /// None for a group of untyped entities.
    pub term: Option<TermId>,
    pub label: String,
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
            true => property.strip_prefix("has ").unwrap_or(property).to_owned(),
            false => format!("thing with {property}"),
        };
        let is_data = summary.schema.classes_are_data && summary.schema.subclass.contains(&step.predicate);
        let schema = is_schema_term(graph.terms.text(step.predicate)) && !is_data;
        classes.push(Class::new(None, label, schema));
        extents.push(members.into());
    }
    let mut sizes = vec![0usize; classes.len()];
    kinds.iter().filter(|&&kind| kind != NO_KIND).for_each(|&kind| sizes[kind as usize] += 1);
    let mut by_size: Vec<usize> = (0..classes.len()).filter(|&id| sizes[id] > 0).collect();
    by_size.sort_by_key(|&id| std::cmp::Reverse(sizes[id]));
    by_size.iter().enumerate().for_each(|(rank, &id)| classes[id].own = Kinds::ranked(rank));
    let bits: Vec<Kinds> = classes.iter().map(|class| class.own).collect();
    classes.par_iter_mut().zip(&extents).for_each(|(class, extent)| {
        class.kinds = extent.iter().map(|entity| bits[kinds[entity.index()] as usize]).collect();
    });
    summary.schema.classes = classes;
    summary.extents = Lists::new(extents.iter().map(|extent| extent.to_vec()));
    summary.kinds = kinds.into();
}

impl Class {
    fn new(term: Option<TermId>, label: String, schema: bool) -> Self {
        let (own, kinds) = (Kinds::NONE, Kinds::NONE);
        Self { term, label, parents: Vec::new(), typing: Vec::new(), inherited: false, schema, own, kinds }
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
    let mut groups = std::collections::BTreeMap::<Step, Vec<TermId>>::new();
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
