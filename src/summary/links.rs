//! The edges along which a search walks: properties, with those that say the same thing folded together.

use super::properties::plain_name;
use super::vocabulary::{self, OWL, is_schema_term};
use super::{Kinds, Property, Purpose, Summary};
use crate::graph::{Graph, Path, Repeat, Step, TermId};
use crate::language::{LABEL_WORDS, ends_in, singular};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// A place in [`Schema::links`](super::Schema). A link and its reverse are neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct LinkId(pub u32);

impl LinkId {
    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Standing {
    /// One property, or several that state the same facts.
    Whole,
    /// One of several such properties, on its own.
    Partial,
    /// Walked only when a word names it: a second name for another link, or part of the schema.
    Secondary,
    /// A hierarchy, followed any number of steps.
    Transitive,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Link {
    /// Its first step is the property that names it.
    pub path: Path,
    pub from: Kinds,
    pub to: Kinds,
    pub standing: Standing,
    /// It is its own reverse.
    pub symmetric: bool,
    pub hierarchy: Option<Hierarchy>,
}

/// How a link runs in a hierarchy.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Hierarchy {
    pub downward: bool,
    /// What lies below a thing are kinds of it, and not its parts or what is in it.
    pub of_kinds: bool,
}

/// Things that descend from one another, or follow one another.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Lineage {
    /// From a thing to its parents, or to the one before it.
    pub up: Path,
    pub kinds: Kinds,
    /// The data itself speaks of parents or children.
    pub is_family: bool,
}

impl Link {
    pub fn step(&self) -> Step {
        self.path.steps[0]
    }
}

/// Places in RDF containers beyond the commonest this many are reached only by name.
const CONTAINER_PLACES: usize = 32;

const NARROWER: usize = 32;

/// The share of one step's edges that other steps also have.
type Overlaps = FxHashMap<Step, f32>;

pub(super) fn derive(graph: &Graph, summary: &Summary) -> Vec<Link> {
    let ends = |step| graph.sources(step).iter().map(|&term| summary.bit(term)).collect::<Kinds>();
    let measured: FxHashMap<TermId, (Kinds, Kinds, Overlaps)> = (graph.properties.par_iter())
        .map(|&p| (p, (ends(Step::forward(p)), ends(Step::backward(p)), overlaps(graph, p))))
        .collect();
    let from =
        |step: Step| if step.inverse { measured[&step.predicate].1 } else { measured[&step.predicate].0 };
    let share = |a: Step, b: Step| {
        let b = if a.inverse { b.reversed() } else { b };
        measured[&a.predicate].2.get(&b).copied().unwrap_or(0.0)
    };
    let listed = |list| vocabulary::predicates(graph, &[], list).into_iter().map(Step::forward);
    let to_broader =
        summary.schema.subclass.iter().copied().map(Step::forward).chain(listed(|known| &known.broader));
    let to_broader: Vec<_> = to_broader.chain(listed(|known| &known.narrower).map(Step::reversed)).collect();
    let to_whole: Vec<_> = listed(|known| &known.hierarchies).collect();
    // A shortcut, or a part of a statement, has no twins: its facts are offered once already.
    let stands_alone = |predicate| {
        graph.shortcut(predicate).is_some() || summary.property(predicate).purpose != Purpose::Fact
    };
    let mut by_name = FxHashMap::<String, Vec<TermId>>::default();
    graph
        .predicates
        .iter()
        .for_each(|&p| by_name.entry(singular(&plain_name(graph, p))).or_default().push(p));
    let mut positions = graph.predicates.filter(|p| vocabulary::is_position(graph.terms.text(p))).to_vec();
    positions.sort_by_key(|&position| std::cmp::Reverse(graph.size(position)));
    let mut links = Vec::new();
    for property in summary.schema.properties.iter().filter(|property| property.purpose != Purpose::Plumbing)
    {
        let (predicate, step) = (property.term, Step::forward(property.term));
        let schema = property.schema && is_schema_term(graph.terms.text(predicate))
            || summary.schema.typing.contains(&predicate);
        let mut twins = declared_twins(graph, predicate);
        let overlapping = measured[&predicate].2.keys().copied();
        twins.extend(overlapping.filter(|&other| {
            let (there, back) = (share(step, other), share(other, step));

            let enough = graph.size(predicate).min(graph.size(other.predicate)) >= 8;
            enough && there.min(back) >= 0.6
        }));
        let is_attribute = |predicate| from(Step::backward(predicate)) == Kinds::LITERAL;
        let address = |term| graph.terms.text(term).split_once(':').map(|(_, rest)| rest);
        let namesakes =
            by_name.get(&singular(&plain_name(graph, predicate))).into_iter().flatten().copied().filter(
                |&other| {
                    let described = summary.property(other);
                    is_attribute(other) == is_attribute(predicate)
                        && (from(Step::forward(other)).meets(from(step))
                            || address(other) == address(predicate))
                        && !described.schema
                },
            );
        twins.extend(namesakes.map(Step::forward));
        if positions.contains(&predicate) {
            // The places of a container are one link, which the commonest of them names.
            twins = positions.iter().take(CONTAINER_PLACES).copied().map(Step::forward).collect();
        }
        twins.sort();
        twins.dedup();
        let same_scale =
            |other: Step| summary.property(other.predicate).scale == summary.property(predicate).scale;
        twins.retain(|&other| other != step && !schema && same_scale(other));
        // A shortcut for what a stated property says too is walked only by name.
        let is_repeated = graph.shortcut(predicate).is_some()
            && !property.is_written
            && measured[&predicate].2.iter().any(|(other, &share)| {
                share >= 0.6
                    && summary.property(other.predicate).purpose == Purpose::Fact
                    && !summary.property(other.predicate).schema
            });
        twins.retain(|other| !stands_alone(predicate) && !stands_alone(other.predicate));
        twins.retain(|other| {
            !property.is_written && !summary.property(other.predicate).is_written
                || other.predicate == predicate
        });
        let is_same_field = |other: &&Property| {
            other.is_written
                && other.term != predicate
                && (&other.label, other.scale, is_attribute(other.term))
                    == (&property.label, property.scale, is_attribute(predicate))
        };
        let field = summary.schema.properties.iter().filter(|_| property.is_written).filter(is_same_field);
        twins.extend(field.map(|other| Step::forward(other.term)));
        let symmetric = twins.contains(&step.reversed());
        let narrower = narrower(graph, predicate)
            .into_iter()
            .filter(|&other| !schema && !stands_alone(other.predicate) && same_scale(other));
        let narrower = Vec::from_iter(narrower.filter(|other| {
            !twins.contains(other) && is_attribute(other.predicate) == is_attribute(predicate)
        }));
        // The largest of a family stands for it where no word chooses.
        let rank = |step: &Step| (graph.size(step.predicate), std::cmp::Reverse(step.predicate));
        let leads = twins.iter().all(|other| rank(other) <= rank(&step));
        let runs = |upward: &[Step], of_kinds| {
            let way = |step: &Step| {
                [false, true]
                    .into_iter()
                    .find(|&down| upward.contains(&if down { step.reversed() } else { *step }))
            };
            [step].iter().chain(&twins).find_map(way).map(|downward| Hierarchy { downward, of_kinds })
        };
        let by_name = names_hierarchy(&plain_name(graph, predicate))
            .then_some(Hierarchy { downward: false, of_kinds: false });
        let hierarchy = runs(&to_broader, true).or(runs(&to_whole, false)).or(by_name);
        let mut add = |path: Path, standing| {
            let (from, to) = (
                path.steps.iter().map(|&s| from(s)).collect(),
                path.steps.iter().map(|s| from(s.reversed())),
            );
            let link = Link { from, to: to.collect(), path, standing, symmetric, hierarchy };
            let back = hierarchy.map(|way| Hierarchy { downward: !way.downward, ..way });
            links.extend([
                link.clone(),
                Link { path: link.path.reversed(), from: link.to, to: link.from, hierarchy: back, ..link },
            ]);
        };
        let adding = twins.iter().chain(&narrower).copied().filter(|&other| !is_within(graph, other, step));
        let whole = Path::any_of([step].into_iter().chain(adding));
        let chains = || graph.sources(step.reversed()).iter().any(|&end| graph.count(end, step) > 0);
        let is_stated = whole.steps.iter().all(|step| graph.shortcut(step.predicate).is_none());
        let may_repeat = is_stated && !symmetric && !schema && leads;
        let is_transitive = may_repeat && is_declared(graph, predicate, "TransitiveProperty") && chains();
        let repeated = Path { repeat: Repeat::OnceOrMore, ..whole.clone() };
        if whole.steps.len() > 1 || is_transitive {
            add(step.into(), Standing::Partial);
        }
        let is_second = schema || !leads || is_repeated || property.sort.is_some() || property.is_wider;
        let standing = if is_second { Standing::Secondary } else { Standing::Whole };
        add(if is_transitive { repeated.clone() } else { whole }, standing);
        if hierarchy.is_some() && may_repeat && chains() {
            add(repeated, Standing::Transitive);
        }
    }
    links
}

fn names_hierarchy(name: &str) -> bool {
    let words: Vec<&str> = name.split(' ').collect();
    ends_in(name, &LABEL_WORDS.hierarchies)
        || ends_in(words[0], &LABEL_WORDS.parents)
        || matches!(words[..], [.., sub, _, of] if LABEL_WORDS.sub_of == [sub, of])
}

/// Whether every edge of one step is an edge of another.
fn is_within(graph: &Graph, part: Step, whole: Step) -> bool {
    let shared = |a: Step, b: Step| {
        let b = if a.inverse { b.reversed() } else { b };
        let shared = &graph.remote.relation(a.predicate)?.shared;
        Some(shared.iter().find(|other| other.0 == b).map_or(0, |other| other.1))
    };
    if let Some(shared) = shared(part, whole).or_else(|| shared(whole, part)) {
        return shared == graph.size(part.predicate);
    }
    graph.sources(part).iter().all(|&term| {
        let all = graph.neighbours(term, whole);
        graph.neighbours(term, part).iter().all(|end| all.binary_search(end).is_ok())
    })
}

/// The steps that the ontology declares to mean the same as a predicate.
fn declared_twins(graph: &Graph, predicate: TermId) -> Vec<Step> {
    let mut twins = Vec::new();
    for (name, inverse) in [("inverseOf", true), ("equivalentProperty", false)] {
        let Some(axiom) = graph.predicate(&format!("{OWL}{name}")) else { continue };
        let others = graph.reach(predicate, &Path::any_of([Step::forward(axiom), Step::backward(axiom)]));
        twins.extend(
            others.iter().filter(|&&p| graph.predicates.has(p)).map(|&predicate| Step { predicate, inverse }),
        );
    }
    if is_declared(graph, predicate, "SymmetricProperty")
        || graph.terms.text(predicate).strip_prefix(OWL) == Some("sameAs")
    {
        twins.push(Step::backward(predicate));
    }
    twins
}

/// Whether the ontology puts a predicate in one of OWL's classes.
fn is_declared(graph: &Graph, predicate: TermId, class: &str) -> bool {
    let class = graph.terms.iri(&format!("{OWL}{class}"));
    graph.held_edges(predicate, false).any(|(_, values)| class.is_some_and(|id| values.contains(&id)))
}

/// The declared sub-properties of a predicate, unless they are so many that it says next to nothing.
fn narrower(graph: &Graph, predicate: TermId) -> Vec<Step> {
    let Some(up) = vocabulary::known_term(graph, "rdfs:subPropertyOf") else { return Vec::new() };
    let below = graph.follow(&[predicate], &Path { repeat: Repeat::OnceOrMore, ..Step::backward(up).into() });
    let used = below.filter(|other| other != predicate && graph.predicates.has(other));
    used.iter().copied().filter(|_| used.len() <= NARROWER).map(Step::forward).collect()
}

fn overlaps(graph: &Graph, predicate: TermId) -> Overlaps {
    if let Some(relation) = graph.remote.relation(predicate) {
        let share = |&(step, count): &(Step, usize)| (step, count as f32 / graph.size(predicate) as f32);
        return relation.shared.iter().map(share).collect();
    }
    let step = Step::forward(predicate);
    let (mut shared, mut total) = (Overlaps::default(), 0.0);
    for subject in graph.sources(step).sample(300) {
        let objects = graph.neighbours(subject, step);
        let stride = objects.len().div_ceil(4);
        for object in objects.iter().step_by(stride) {
            total += stride as f32;
            for inverse in [false, true] {
                for (predicate, _) in
                    graph.edges(subject, inverse).filter(|(_, ends)| ends.binary_search(object).is_ok())
                {
                    *shared.entry(Step { predicate, inverse }).or_default() += stride as f32;
                }
                // Of edges at an endpoint only the numbers are known. Several, and just as many, are taken for the same.
                let (predicates, counts) = graph.remote.tallies(subject, inverse);
                for (&other, &count) in
                    predicates.iter().zip(counts).filter(|_| graph.shortcut(predicate).is_some())
                {
                    let other = Step { predicate: other, inverse };
                    if count > 1
                        && count as usize == objects.len()
                        && graph.count(*object, other.reversed()) > 0
                    {
                        *shared.entry(other).or_default() += stride as f32;
                    }
                }
            }
        }
    }
    shared.values_mut().for_each(|count| *count /= total);
    // The edges that this predicate shares with a relation at an endpoint were counted there.
    for relation in &graph.remote.totals.relations {
        for &(own, count) in relation.shared.iter().filter(|(own, _)| own.predicate == predicate) {
            shared.insert(
                Step { predicate: relation.predicate, ..own },
                count as f32 / graph.size(predicate) as f32,
            );
        }
    }
    shared
}
