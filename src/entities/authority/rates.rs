//! Authority transfer rates: how much of its authority an entity passes on over each relation, in
//! each direction (ObjectRank, section VI.B.1 of Hristidis's dissertation).
//!
//! Invariant: no entity passes on more than it has, so that every damped flow converges.

use crate::entities::AuthoritySettings;
use crate::graph::{Graph, Step, TermId, common};
use crate::language::{LABEL_WORDS, without_first};
use crate::summary::{Purpose, Standing, Summary};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// The most that flows over an ordinary relation. The dissertation sets 0.1 to 0.3 by hand.
const ORDINARY: f32 = 0.3;
/// The most that flows over an endorsement, as over the dissertation's `cites`.
const ENDORSEMENT: f32 = 0.7;
/// A relation chains when one in this many of the entities on its smaller side is on both sides.
const CHAINING: usize = 10;
/// A chaining relation endorses the side on which its edges crowd this many times more.
const CROWDING: f64 = 1.5;

/// The edges that leave one entity by one step.
pub(super) struct Outlet<'a> {
    pub targets: &'a [TermId],
    /// The part of the entity's authority that each target gets (equation VI.4).
    pub share: f32,
}

/// The forward and backward rate of each relation.
#[derive(Default, Serialize, Deserialize)]
pub(in crate::entities) struct Rates(FxHashMap<TermId, [f32; 2]>);

impl Rates {
    /// Rates for the relations along which a search walks, and those that the settings give.
    pub fn derive(graph: &Graph, summary: &Summary, settings: &AuthoritySettings) -> Self {
        let mut rates = Self::default();
        let links = summary.links().step_by(2).filter(|(_, link)| link.standing == Standing::Whole);
        let walked = links.flat_map(|(_, link)| {
            link.path.steps.iter().map(|step| (step.predicate, link.hierarchy.is_some()))
        });
        // Authority flows over stated triples, and so through what a search skips by a shortcut.
        let plumbing =
            summary.schema.properties.iter().filter(|property| property.purpose == Purpose::Plumbing);
        for (relation, hierarchy) in walked.chain(plumbing.map(|property| (property.term, false))) {
            if graph.predicates.has(relation)
                && !entities(graph, &graph.sources(Step::backward(relation))).is_empty()
            {
                let label = &summary.property(relation).label;
                rates.0.insert(relation, default_rates(graph, relation, label, hierarchy));
            }
        }
        for (iri, given) in &settings.rates {
            let Some(relation) = graph.predicate(iri) else { continue };
            let [forward, backward] = rates.0.entry(relation).or_default();
            (*forward, *backward) = (given.forward.unwrap_or(*forward), given.backward.unwrap_or(*backward));
        }
        rates
    }

    /// Whether authority flows over a relation in either direction.
    pub fn joins(&self, relation: TermId) -> bool {
        self.0.get(&relation).is_some_and(|&rates| rates != [0.0; 2])
    }

    pub fn get(&self, step: Step) -> f32 {
        self.0.get(&step.predicate).map_or(0.0, |rates| rates[usize::from(step.inverse)])
    }

    /// A bound on the number of edges over which authority flows.
    pub fn most_edges(&self, graph: &Graph) -> usize {
        let ways = |rates: &[f32; 2]| rates.iter().filter(|&&rate| rate > 0.0).count();
        self.0.iter().map(|(&relation, rates)| graph.size(relation) * ways(rates)).sum()
    }

    /// Where an entity's authority goes.
    pub(super) fn outlets<'a>(&self, graph: &'a Graph, entity: TermId) -> SmallVec<[Outlet<'a>; 8]> {
        let mut outlets = SmallVec::<[Outlet<'a>; 8]>::new();
        let mut total = 0.0;
        for (step, targets) in links(graph, entity, |step| self.get(step) > 0.0) {
            let rate = self.get(step);
            total += rate;
            outlets.push(Outlet { targets, share: rate / targets.len() as f32 });
        }
        // The dissertation caps the sum for each class; an RDF entity can have any mix of relations.
        if total > 1.0 {
            outlets.iter_mut().for_each(|outlet| outlet.share /= total);
        }
        outlets
    }
}

/// The entities next to `entity`, for each wanted step that leads to any.
pub(in crate::entities) fn links(
    graph: &Graph,
    entity: TermId,
    wanted: impl Fn(Step) -> bool,
) -> impl Iterator<Item = (Step, &[TermId])> {
    let side = move |inverse| {
        graph.edges(entity, inverse).map(move |(predicate, targets)| (Step { predicate, inverse }, targets))
    };
    let wanted = side(false).chain(side(true)).filter(move |(step, _)| wanted(*step));
    wanted.map(|(step, targets)| (step, entities(graph, targets))).filter(|(_, targets)| !targets.is_empty())
}

/// Sorted terms without their literals: untidy data gives one property both kinds of object.
fn entities<'a>(graph: &Graph, terms: &'a [TermId]) -> &'a [TermId] {
    match terms.last() {
        Some(&last) if graph.terms.is_literal(last) => {
            &terms[..terms.partition_point(|&term| !graph.terms.is_literal(term))]
        }
        _ => terms,
    }
}

fn default_rates(graph: &Graph, relation: TermId, label: &str, hierarchy: bool) -> [f32; 2] {
    // A step with few targets (a gender, a language) says little about them, and they would
    // otherwise collect the authority of every keyword.
    let telling = |step: Step| {
        let targets = graph.sources(step.reversed()).len();
        ((targets as f32).ln_1p() / (graph.size(relation).max(1) as f32).ln_1p()).powi(2)
    };
    let endorsement = if hierarchy { None } else { endorsement(graph, relation, label) };
    [Step::forward(relation), Step::backward(relation)].map(|step| match endorsement {
        None => ORDINARY * telling(step),
        Some(endorsing) if endorsing == step => ENDORSEMENT * telling(step),
        Some(_) => 0.0,
    })
}

/// The step that leads to what is endorsed, if the relation's name or shape says that it endorses.
fn endorsement(graph: &Graph, relation: TermId, label: &str) -> Option<Step> {
    let (forward, backward) = (Step::forward(relation), Step::backward(relation));
    let name = without_first(label, &LABEL_WORDS.is);
    for (names, step) in [(&LABEL_WORDS.endorsing, forward), (&LABEL_WORDS.endorsed, backward)] {
        if names.iter().any(|known| known == name) {
            return Some(step);
        }
    }
    let (subjects, objects) = (graph.sources(forward), graph.sources(backward));
    if common(&subjects, &objects).count() * CHAINING < subjects.len().min(objects.len()) {
        return None;
    }
    let crowding = |step: Step| -> f64 {
        graph.sources(step).iter().map(|&end| (graph.neighbours(end, step).len() as f64).powi(2)).sum()
    };
    let (at_subjects, at_objects) = (crowding(forward), crowding(backward));
    let to_objects = (at_objects > CROWDING * at_subjects).then_some(forward);
    to_objects.or((at_subjects > CROWDING * at_objects).then_some(backward))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rates_of(turtle: &str) -> [f32; 2] {
        let graph = Graph::from_turtle(turtle);
        default_rates(&graph, graph.predicates[0], "", false)
    }

    #[test]
    fn an_endorsement_flows_to_the_endorsed_however_it_is_written() {
        let [forward, backward] = rates_of(":b :cites :a . :c :cites :a . :d :cites :a, :b . :e :cites :a .");
        assert!(forward > 0.0 && backward == 0.0);
        assert_eq!(rates_of(":a :citedBy :b, :c, :d, :e . :b :citedBy :d ."), [backward, forward]);
    }

    #[test]
    fn a_symmetric_relation_flows_both_ways_alike() {
        let [forward, backward] = rates_of(":a :borders :b, :c . :b :borders :a . :c :borders :a .");
        assert!(forward > 0.0 && forward == backward);
    }

    #[test]
    fn little_flows_to_a_handful_of_shared_values() {
        let turtle: String = (0..500).map(|n| format!(":person{n} :gender :gender{} .", n % 2)).collect();
        let [forward, backward] = rates_of(&turtle);
        assert!(forward < 0.01 && backward == ORDINARY);
    }

    #[test]
    fn an_entity_passes_on_at_most_what_it_has_and_nothing_to_literals() {
        let graph =
            Graph::from_turtle(":a :p :b, 'text' ; :q :b ; :r :c ; :s :d, :e ; :t :f ; :u 'only text' .");
        let rates = Rates(graph.predicates.iter().map(|&relation| (relation, [0.3; 2])).collect());
        let outlets = rates.outlets(&graph, graph.terms.iri("http://example.org/a").unwrap());
        assert_eq!(outlets.iter().map(|outlet| outlet.targets.len()).sum::<usize>(), 6);
        let total: f32 = outlets.iter().map(|outlet| outlet.share * outlet.targets.len() as f32).sum();
        assert!((total - 1.0).abs() < 1e-6);
    }
}
