//! Every condition of a query is in its sentence: take one away, and if the answers change, so does the sentence.

use super::*;
use crate::language::{Phrasebook, Words};
use crate::query::{Constraint, Edge, Namer, Node, Output, Query, Stage};
use std::rc::Rc;

/// A tree without one of its constraints, for each of them.
fn reduced(evaluator: &Evaluator, node: &Node) -> Vec<Rc<Node>> {
    let each = |(place, constraint): (usize, &Constraint)| {
        let inner = match constraint {
            Constraint::Edge(Edge { path, node }) => Vec::from_iter(
                reduced(evaluator, node)
                    .into_iter()
                    .map(|node| Constraint::Edge(Edge { path: path.clone(), node })),
            ),
            _ => Vec::new(),
        };
        let with = |new: Option<Constraint>| {
            let mut constraints = node.constraints.clone();
            constraints.splice(place..=place, new);
            evaluator.node(constraints, Words::NONE)
        };
        // A class is its node's noun, which a property of the same name would give it too.
        let gone =
            (!matches!(constraint, Constraint::Class(class) if node.class() == Some(*class))).then_some(None);
        Vec::from_iter(inner.into_iter().map(Some).chain(gone).map(with))
    };
    node.constraints.iter().enumerate().flat_map(each).collect()
}

/// A plan without one of the stages that drop rows, for each of them.
fn unfiltered(query: &Query) -> Vec<Query> {
    let Some(plan) = query.output.plan() else { return Vec::new() };
    let drops = |&place: &usize| !matches!(plan.stages[place], Stage::Columns(_) | Stage::Sort(_));
    let without = |place| {
        let mut plan = plan.clone();
        plan.stages.remove(place);
        Query { output: Output::Plan(plan), ..query.clone() }
    };
    (0..plan.stages.len()).filter(drops).map(without).collect()
}

#[test]
fn every_condition_is_in_the_sentence() {
    let patterns = [
        "C N",
        "C R N",
        "R N",
        "A of C N",
        "C R C",
        "C without R",
        "how many C R N",
        "C with A over 3",
        "heaviest C R N",
        "C or C",
        "R with at least 2 C",
        "second heaviest C",
        "total A of C R N",
        "ships N",
    ];
    let mut compared = 0;
    for seed in 0..6 * patterns.len() {
        let rng = &mut Rng::with_seed(seed as u64);
        // A property that is named as a class is, so that one noun could stand for either.
        let world = World::new(&random_turtle(rng, 12).replace(":visits", ":ship"));
        let words = random_query(rng, &[patterns[seed % patterns.len()]]).replace("visits", "ship");
        world.explore(&words, Scoring::Default, 4096, |space| {
            for Candidate { query, .. } in top(space, 8, 300).0 {
                let nodes = reduced(space.evaluator, &query.node).into_iter();
                let wider =
                    nodes.filter(|node| node.size != Node::UNBOUNDED && node.members != query.node.members);
                for other in wider.map(|node| Query { node, ..query.clone() }).chain(unfiltered(&query)) {
                    for language in ["en", "de"] {
                        let phrases = Phrasebook::of(language);
                        let namer = Namer { graph: &world.graph, summary: &world.summary, language, phrases };
                        let sparql = |query| namer.write(query).sparql;
                        let (own, reduced) = (namer.sentence(&query), namer.sentence(&other));
                        assert_ne!(
                            own,
                            reduced,
                            "seed {seed}, {words}:\n{}\n{}",
                            sparql(&query),
                            sparql(&other)
                        );
                    }
                    compared += 1;
                }
            }
        });
    }
    assert!(compared > 500, "{compared}");
}
