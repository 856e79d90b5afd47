//! On small random graphs and queries:
//! - a beam never settles for a first query that leaves out a name, unless that is the cheapest of all;
//! - a search cut short says so.

mod agreement;
mod exact;
mod examples;
mod sentences;

use super::explore::{Budget, Candidate, Moves, Search, Taken, is_poor};
use super::space::Space;
use super::{Scoring, rules};
use crate::cost::Weights;
use crate::graph::Graph;
use crate::keywords::{KeywordIndex, Thesaurus};
use crate::language::{Lattice, Typed};
use crate::query::Evaluator;
use crate::summary::Summary;
use fastrand::Rng;
use std::collections::BTreeSet;

const NAMES: [&str; 8] =
    ["Zorb", "Quill Vex", "Plonk", "Émix", "Zorb Major", "Krell-7", "Jub \\\"x\\\"", "vex"];

fn random_turtle(rng: &mut Rng, things: usize) -> String {
    let thing = |n: usize| if n == 3 { "_:b".to_owned() } else { format!(":e{n}") };
    let mut turtle = String::from(":Comet rdfs:subClassOf :Planet . ");
    for n in 0..things {
        let mut add =
            |predicate: &str, object: String| turtle += &format!("{} {predicate} {object} . ", thing(n));
        if n != 4 {
            add("a", [":Planet", ":Comet", ":Ship"][n % 3].into());
        }
        add(
            "rdfs:label",
            format!("\"{}\"{}", NAMES[rng.usize(..NAMES.len())], ["", "", "@fr"][rng.usize(..3)]),
        );
        for relation in [":owner", ":visits", ":partOf"] {
            (0..rng.usize(..3)).for_each(|_| add(relation, thing(rng.usize(..things))));
        }
        (0..rng.usize(..3)).for_each(|_| add(":weight", rng.u8(1..6).to_string()));
        let untidy = ["unknown", "Infinity", "3 / 4", "+4.", ".5e1"][rng.usize(..5)];
        let length = if n == 5 { untidy.into() } else { format!("{}.5", rng.u8(1..12)) };
        add(":length", format!("\"{length}\""));
        add(":date", format!("\"200{}-0{}-01\"^^xsd:date", rng.u8(..4), rng.u8(1..4)));
    }
    turtle
}

fn random_query(rng: &mut Rng, patterns: &[&str]) -> String {
    let pattern = patterns[rng.usize(..patterns.len())];
    let word = |slot| match slot {
        "N" => ["zorb", "vex", "plonk", "emix", "quill vex", "krell 7", "jub", "plonkk"][rng.usize(..8)],
        "C" => ["planets", "comet", "ships"][rng.usize(..3)],
        "R" => ["owner", "visits", "part of"][rng.usize(..3)],
        "A" => ["weight", "length"][rng.usize(..2)],
        "P" => ["ida", "oren", "pilot", "cook"][rng.usize(..4)],
        word => word,
    };
    pattern.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

struct World {
    graph: Graph,
    summary: Summary,
    index: KeywordIndex,
}

impl World {
    fn new(turtle: &str) -> Self {
        Self::modelled(turtle, None)
    }

    fn modelled(turtle: &str, model: Option<&str>) -> Self {
        let mut graph = Graph::from_turtle(turtle);
        let summary = Summary::modelled(&mut graph, model);
        Self { index: KeywordIndex::build(&graph, &summary).unwrap(), graph, summary }
    }

    fn explore<T>(&self, query: &str, scoring: Scoring, eager: usize, run: impl FnOnce(&Space) -> T) -> T {
        let lattice = Lattice::new(Typed::read(query, &self.graph, &self.summary, &Default::default()));
        let mut evaluator = Evaluator::new(&self.graph, &self.summary, None);
        evaluator.eager = eager;
        run(&Space::new(
            &evaluator,
            &self.index,
            &Thesaurus::default(),
            &lattice,
            scoring,
            &Weights::new(&Default::default()).unwrap(),
        ))
    }
}

fn top(space: &Space, k: usize, states: usize) -> (Vec<Candidate>, bool) {
    top_in_beam(space, k, states, 0)
}

fn top_in_beam(space: &Space, k: usize, states: usize, beam: usize) -> (Vec<Candidate>, bool) {
    let (moves, mut found) = (Moves::new(space, rules::all()), Vec::new());
    let budget = Budget { states, patience: u64::MAX, beam, last_call: None.into() };
    let complete = Search::new(space, &moves, budget).run(&mut |candidate| {
        found.push(candidate.clone());
        if found.len() < k { Taken::Yes } else { Taken::Last }
    });
    (found, complete)
}

#[test]
fn a_beam_is_lifted_before_it_loses_a_name() {
    let (mut narrowed, cost) = (0, |found: &Candidate| (found.cost * 1e3).round() as i32);
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (world, query) =
            (World::new(&random_turtle(rng, 9)), random_query(rng, &["N N", "C R N", "N A"]));
        world.explore(&query, Scoring::Default, 4096, |space| {
            let (exact, (found, complete)) =
                (top(space, 3, usize::MAX).0, top_in_beam(space, 3, usize::MAX, 1));
            assert!(complete && found.is_empty() == exact.is_empty(), "seed {seed}, {query}");
            assert!(found.is_sorted_by(|a, b| a.cost <= b.cost + 1e-3), "seed {seed}, {query}");
            if let Some((ours, best)) = found.first().zip(exact.first()) {
                let is_best = (ours.cost - best.cost).abs() < 1e-3;
                assert!(is_best || ours.cost > best.cost && !is_poor(space, ours), "seed {seed}, {query}");
            }
            narrowed += usize::from(found.iter().map(cost).ne(exact.iter().map(cost)));
        });
    }
    assert!(narrowed >= 10, "the beam mattered to only {narrowed} searches");
}

#[test]
fn a_relation_word_closes_a_cycle() {
    let world = World::new(
        ":a a :Ship ; :owner :p ; :visits :p . :b a :Ship ; :owner :p ; :visits :q . :c a :Ship ; :owner :q ; :visits :p .
         :d a :Ship ; :owner :q ; :visits :q .",
    );
    world.explore("ships that visit their owner", Scoring::Default, 4096, |space| {
        let ships =
            ["a", "d"].map(|name| world.graph.terms.iri(&format!("http://example.org/{name}")).unwrap());
        assert_eq!(*top(space, 1, usize::MAX).0[0].query.node.members, ships);
    });
}

#[test]
fn a_search_cut_short_gives_its_best_so_far() {
    let world = World::new(&random_turtle(&mut Rng::with_seed(1), 9));
    world.explore("planets ships owner comet", Scoring::Default, 4096, |space| {
        let (found, complete) = top(space, 10, 3);
        assert!(!complete && !found.is_empty());
    });
}

#[test]
fn many_words_are_neither_matched_nor_explored_once_the_time_is_up() {
    let world = World::new(&random_turtle(&mut Rng::with_seed(1), 9));
    let lattice = Lattice::new(Typed::read(
        &["zorb major vex, most ships"; 12].join(", "),
        &world.graph,
        &world.summary,
        &Default::default(),
    ));
    let (synonyms, weights) = (Thesaurus::default(), Weights::new(&Default::default()).unwrap());
    let matched = |deadline: Option<std::time::Instant>| {
        let evaluator = Evaluator::new(&world.graph, &world.summary, deadline);
        let space = Space::new(&evaluator, &world.index, &synonyms, &lattice, Scoring::Default, &weights);
        let budget = Budget { states: usize::MAX, patience: u64::MAX, beam: 16, last_call: deadline.into() };
        if deadline.is_some() {
            let moves = Moves::new(&space, rules::all());
            assert!(!Search::new(&space, &moves, budget).run(&mut |_| Taken::Yes) && evaluator.steps() < 100);
        }
        space.matches.values.len()
    };
    assert!(4 * matched(Some(std::time::Instant::now())) < matched(None));
}
