//! The papers' worked examples, in data of our own.

use super::{ask, engine, links_of, names, node};
use crate::connections::weights::{Schema, Weights, edge_cost, prestige};
use crate::connections::{ConnectionMethod, ConnectionPlan};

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

#[test]
fn maxtor_netvista_ranks_as_in_the_dissertation() {
    let engine = engine(
        r#":c1 a :Complaint ; :product :p1 ; :by :u1 ; :text "the drive died within days of light work in my Netvista tower" .
           :c2 a :Complaint ; :product :p2 ; :by :u2 ; :text "smoke came out of a cheap Netvista, perhaps from the drive" .
           :c3 a :Complaint ; :product :p2 ; :by :u3 ; :text "Netvista hangs beside Maxtor disk" .
           :p1 a :Product ; :maker "Maxtor" ; :model "Q7" . :p2 a :Product ; :maker "Acme" ; :model "Netvista" .
           :p3 a :Product ; :maker "Volta" ; :model "Surge" .
           :u1 a :Customer ; :name "Ida" . :u2 a :Customer ; :name "Olaf" . :u3 a :Customer ; :name "Pia" ."#,
        "",
    );
    for plan in [ConnectionPlan::Auto, ConnectionPlan::Sparse, ConnectionPlan::Pipelined] {
        let reply = ask(&engine, "Maxtor Netvista", |r| {
            (r.method, r.plan) = (Some(ConnectionMethod::Networks), plan)
        });
        assert_eq!(names(&reply), ["c3", "c3 p2", "p1 c1"]);
    }
    let either = names(&ask(&engine, "Maxtor Netvista", |r| r.any = true));
    assert!(["c3", "p1", "p2", "c2"].iter().all(|alone| either.contains(&(*alone).into())), "{either:?}");
}

#[test]
fn a_result_that_only_some_join_orders_find_is_found_in_every_keyword_order() {
    // Mary and Malta are each two links from Steve, so a plan that joins them first finds nothing.
    let engine = engine(
        r#":mary :name "Mary" ; :knows :ben . :steve :name "Steve" ; :knows :ben ; :worksAt :firm .
           :firm :locatedIn :malta . :malta :name "Malta" ."#,
        "connections.length = 2",
    );
    let found = |query| ask(&engine, query, |r| r.method = Some(ConnectionMethod::RankJoin)).connections;
    assert!(found("mary malta").is_empty());
    for query in ["mary malta steve", "malta steve mary", "steve mary malta"] {
        assert_eq!(found(query).iter().map(|connection| connection.nodes.len()).collect::<Vec<_>>(), [5]);
    }
}
