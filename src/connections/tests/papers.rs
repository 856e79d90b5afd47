//! The papers' worked examples, in data of our own.

use super::{links_of, node};
use crate::connections::weights::{Schema, Weights, edge_cost, prestige};

#[test]
fn the_academy_graph_has_the_edge_scores_of_cozza() {
    let (graph, links) =
        links_of(":a0 :employee :e0 ; :department :d0 . :a1 :employee :e1 ; :department :d0 .");
    let (schema, node) = (Schema::new(&links), |name| node(&graph, &links, name));
    let weights = Weights::new(&links, &schema);
    for (from, to, score) in [("e1", "a1", 0.5), ("a1", "e1", 0.5), ("a1", "d0", 4.0), ("d0", "a1", 1.0)] {
        let (from, to) = (node(from), node(to));
        let like =
            |at, other| links.neighbours(at).iter().filter(|&&n| links.kind(n) == links.kind(other)).count();
        assert_eq!(
            schema.edge_score(links.kind(from), links.kind(to), like(from, to), like(to, from)),
            score
        );
        assert_eq!(
            weights.edges(&links, from).find(|edge| edge.0 == to).unwrap().1,
            u32::from(edge_cost(score))
        );
        assert_eq!(
            weights.edges(&links, to).find(|edge| edge.0 == from).unwrap().2,
            u32::from(edge_cost(score))
        );
    }
    assert_eq!(links.degree(node("a1")), 2);
    assert!(prestige(&links, node("a1")) > prestige(&links, node("e1")));
}
