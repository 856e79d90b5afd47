//! Routes: the patterns over stated triples that a shortcut stands for.

use super::{Graph, GroupPattern, Path, Repeat, Set, Step, TermId};
use itertools::Itertools;
use oxrdf::Term;
use serde::{Deserialize, Serialize};

/// A pattern with two ends.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Route {
    /// One path after another. The first does not start with zero steps.
    Walk { legs: Vec<Path>, checks: Vec<Check> },
    /// For RDF 1.2 triple terms with this predicate: from the subject to the reifier or, with `to_object`,
    /// from the reifier to the object.
    Annotation { reifies: TermId, predicate: TermId, to_object: bool },
    /// What a written pattern joins, from the members of some classes or, with none, from anything.
    Written { pattern: GroupPattern, within: Vec<TermId> },
}

/// A condition on the node that a walk has reached after `at` legs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Check {
    pub at: usize,
    pub steps: Vec<Step>,
    /// The steps lead to this term or, if there is none, to nothing at all.
    pub leads_to: Option<TermId>,
}

impl Route {
    pub fn over(steps: &[Step], checks: Vec<Check>) -> Self {
        Self::Walk { legs: steps.iter().map(|&step| step.into()).collect(), checks }
    }

    /// The stated properties that it reads.
    pub fn predicates(&self, graph: &Graph) -> Vec<TermId> {
        match self {
            Self::Walk { legs, checks } => {
                let steps = legs.iter().flat_map(|leg| &leg.steps[..]);
                steps.chain(checks.iter().flat_map(|check| &check.steps)).map(|step| step.predicate).collect()
            }
            Self::Annotation { reifies, .. } => vec![*reifies],
            Self::Written { pattern, .. } => pattern.iris().filter_map(|iri| graph.predicate(iri)).collect(),
        }
    }
}

impl Graph {
    /// The pairs of ends that a route joins, unless there are more than `most` or it takes a SPARQL engine.
    pub fn pairs(&self, route: &Route, most: usize) -> Option<Vec<[TermId; 2]>> {
        match *route {
            Route::Walk { ref legs, ref checks } => self.walked(legs, checks, most),
            Route::Annotation { reifies, predicate, to_object } => {
                let ends = |(reifier, [subject, _, object]): (TermId, [TermId; 3])| match to_object {
                    true => [reifier, object],
                    false => [subject, reifier],
                };
                Some(self.annotations(reifies).filter(|found| found.1[1] == predicate).map(ends).collect())
            }
            Route::Written { .. } => None,
        }
    }

    /// Each reifier, with the triple that it is about, if the graph has the terms of that triple.
    pub fn annotations(&self, reifies: TermId) -> impl Iterator<Item = (TermId, [TermId; 3])> {
        let quoted = self.sources(Step::backward(reifies)).to_vec();
        let parts = quoted.into_iter().filter_map(|id| {
            let Term::Triple(triple) = self.terms.term(id) else { return None };
            let find = |term: Term| self.terms.find(term.as_ref());
            Some((id, [find(triple.subject.into())?, find(triple.predicate.into())?, find(triple.object)?]))
        });
        parts.flat_map(move |(id, triple)| {
            self.neighbours(id, Step::backward(reifies)).iter().map(move |&reifier| (reifier, triple))
        })
    }

    /// Walks both ways from the nodes that a check picks out, which are far fewer than all starts.
    fn walked(&self, legs: &[Path], checks: &[Check], most: usize) -> Option<Vec<[TermId; 2]>> {
        if let ([Path { steps, repeat: Repeat::Once }], []) = (legs, checks) {
            let pairs = Vec::from_iter(steps.iter().flat_map(|&step| self.all_pairs(step)).sorted().dedup());
            return (pairs.len() <= most).then_some(pairs);
        }
        let along = |from: TermId, steps: &mut dyn Iterator<Item = Step>| {
            steps.fold(Set::of([from]), |nodes, step| self.follow(&nodes, &step.into()))
        };
        let passing = |nodes: Set, at: usize| {
            checks.iter().filter(|check| check.at == at).fold(nodes, |nodes, check| {
                nodes.filter(|node| {
                    let ends = along(node, &mut check.steps.iter().copied());
                    check.leads_to.map_or(ends.is_empty(), |term| ends.has(term))
                })
            })
        };
        let picked = checks.iter().find_map(|check| {
            Some((
                check.at,
                along(check.leads_to?, &mut check.steps.iter().rev().map(|step| step.reversed())),
            ))
        });
        let (at, anchors) = picked.unwrap_or_else(|| (0, self.starts(&legs[0])));
        let mut pairs = Vec::new();
        for &anchor in passing(anchors, at).iter() {
            let back = |nodes: Set, leg: usize| passing(self.follow(&nodes, &legs[leg].reversed()), leg);
            let on = |nodes: Set, leg: usize| passing(self.follow(&nodes, &legs[leg]), leg + 1);
            let starts = (0..at).rev().fold(Set::of([anchor]), back);
            let ends = (at..legs.len()).fold(Set::of([anchor]), on);
            if pairs.len() + starts.len() * ends.len() > most {
                return None;
            }
            pairs.extend(starts.iter().flat_map(|&start| ends.iter().map(move |&end| [start, end])));
        }
        Some(pairs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Repeat;
    use std::collections::BTreeSet;

    /// Every walk from every term, one edge at a time.
    fn naive(graph: &Graph, legs: &[Path], checks: &[Check]) -> BTreeSet<[TermId; 2]> {
        let passes = |node: TermId, check: &Check| {
            let onward = |nodes: Vec<TermId>, &step: &Step| {
                nodes.iter().flat_map(|&node| graph.neighbours(node, step).to_vec()).collect()
            };
            let ends = check.steps.iter().fold(vec![node], onward);
            check.leads_to.map_or(ends.is_empty(), |term| ends.contains(&term))
        };
        let mut pairs: BTreeSet<_> = (0..graph.terms.len() as u32).map(|id| [TermId(id); 2]).collect();
        for at in 0..=legs.len() {
            pairs.retain(|pair| checks.iter().all(|check| check.at != at || passes(pair[1], check)));
            if let Some(leg) = legs.get(at) {
                let onward = |&[start, here]: &[TermId; 2]| {
                    Vec::from_iter(graph.reach(here, leg).iter().map(|&end| [start, end]))
                };
                pairs = pairs.iter().flat_map(onward).collect();
            }
        }
        pairs
    }

    #[test]
    fn a_route_joins_the_ends_of_all_its_walks() {
        let mut joined = 0;
        for seed in 0..300 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let triple = |n| format!(":e{} :p{} :e{} . ", rng.u8(..7), n % 3, rng.u8(..7));
            let graph = Graph::from_turtle(&(0..15).map(triple).collect::<String>());
            let step = |rng: &mut fastrand::Rng| Step {
                predicate: graph.predicates[rng.usize(..3)],
                inverse: rng.bool(),
            };
            let repeats = [Repeat::Once, Repeat::Once, Repeat::OnceOrMore, Repeat::Any];
            let leg =
                |at| Path { repeat: repeats[rng.usize(..if at == 0 { 3 } else { 4 })], ..step(rng).into() };
            let legs: Vec<_> = (0..1 + seed % 3).map(leg).collect();
            let check = |_| Check {
                at: rng.usize(..=legs.len()),
                steps: (0..rng.u8(1..3)).map(|_| step(rng)).collect(),
                leads_to: Some(TermId(rng.u32(..5))).filter(|_| rng.u8(..4) > 0),
            };
            let checks: Vec<_> = (0..seed / 3 % 3).map(check).collect();
            let expected = naive(&graph, &legs, &checks);
            let route = Route::Walk { legs, checks };
            assert_eq!(
                BTreeSet::from_iter(graph.pairs(&route, usize::MAX).unwrap()),
                expected,
                "seed {seed}"
            );
            assert!(expected.is_empty() || graph.pairs(&route, expected.len() - 1).is_none());
            joined += usize::from(!expected.is_empty());
        }
        assert!(joined > 100, "{joined}");
    }
}
