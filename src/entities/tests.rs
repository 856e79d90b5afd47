//! Random questions for the property tests of both methods.

use super::{Authority, Base, Combine, Question};
use crate::entities::{AuthoritySettings, TransferRates};
use crate::graph::{Graph, Set, TermId};
use crate::summary::Summary;
use fastrand::Rng;

pub(super) struct Case {
    pub graph: Graph,
    pub authority: Authority,
    pub keywords: Vec<Base>,
}

impl Case {
    /// `rates` are the forward and backward rates of `:p`, `:q` and so on.
    pub fn new(turtle: &str, damping: f32, rates: &[[f32; 2]]) -> Self {
        let mut graph = Graph::from_turtle(turtle);
        let rates = ('p'..).zip(rates).map(|(name, &[forward, backward])| {
            (
                format!("http://example.org/{name}"),
                TransferRates { forward: Some(forward), backward: Some(backward) },
            )
        });
        let settings = AuthoritySettings { damping, rates: rates.collect(), ..Default::default() };
        let summary = Summary::of(&mut graph);
        let authority = Authority::derive(&graph, &summary, &settings, None).unwrap();
        Self { graph, authority, keywords: Vec::new() }
    }

    /// A graph with loops, cycles and parts on their own, and up to three keywords.
    pub fn random(rng: &mut Rng) -> Self {
        let size = rng.usize(2..30);
        let edge = |_| format!(":n{} :{} :n{} .", rng.usize(..size), rng.char('p'..='r'), rng.usize(..size));
        let turtle: String = (0..size + size / 2).map(edge).collect();
        let rates = [[rng.f32(), 0.0], [rng.f32(), rng.f32()], [0.0, 0.0]];
        let mut case = Self::new(&turtle, 0.1 + 0.8 * rng.f32(), &rates);
        for _ in 0..rng.usize(1..4) {
            let matches = Set::of((0..rng.usize(1..6)).filter_map(|_| rng.choice(case.entities())));
            case.keywords.push(matches.iter().map(|&entity| (entity, 0.2 + 0.8 * rng.f32())).collect());
        }
        case
    }

    pub fn entities(&self) -> Vec<TermId> {
        (0..self.graph.terms.first_literal().0).map(TermId).collect()
    }

    pub fn id(&self, name: &str) -> TermId {
        self.graph.terms.iri(&format!("http://example.org/{name}")).unwrap()
    }

    pub fn question(&self, rng: &mut Rng) -> Question<'_> {
        Question {
            graph: &self.graph,
            authority: &self.authority,
            keywords: &self.keywords,
            wanted: if rng.bool() { &|_| true } else { &|entity| entity.0 % 3 > 0 },
            k: rng.usize(1..8),
            combine: if rng.bool() { Combine::And } else { Combine::Or },
            pairs: self.keywords.len() + rng.usize(..3),
            basic: false,
            in_time: &|| true,
        }
    }

    /// Checks that each trail starts at a match, follows edges of the graph, and ends at its result.
    pub fn check_trails(&self, ranked: &super::Ranked) {
        assert!(!ranked.trails.is_empty());
        for trail in &ranked.trails {
            assert!(self.keywords[trail.keyword].iter().any(|found| found.0 == trail.start));
            let end = trail.steps.iter().fold(trail.start, |from, &(step, to)| {
                assert!(self.graph.neighbours(from, step).contains(&to));
                to
            });
            assert_eq!(end, ranked.entity);
        }
    }
}
