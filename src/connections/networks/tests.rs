//! The candidate networks of figure III.6, and every plan against a list of all trees.

use super::generate::{Generator, TupleSet};
use super::join::{CEILING, tuple_score};
use super::*;
use crate::connections::Budget;
use crate::connections::links::Node;
use crate::connections::tests::{Case, Costs, links_of};
use crate::connections::tree::{Mask, NEVER, Tree};

#[test]
fn smith_and_miller_have_the_three_networks_of_the_dissertation() {
    // Orders, customers, nations, line items, part supplies and parts. Each has one of the next, and many
    // of the one before.
    let (_, links) = links_of(
        ":o1 :of :c1 . :o2 :of :c1 . :o3 :of :c2 . :c1 :in :n1 . :c2 :in :n1 .
         :l1 :of :o1 ; :for :s1 . :l2 :of :o1 ; :for :s2 . :l3 :of :o3 ; :for :s1 . :s1 :of :p1 . :s2 :of :p1 .",
    );
    let schema = Schema::new(&links);
    let sets = [1, 2].map(|keywords| TupleSet { kind: b'o'.into(), keywords });
    let mut generator = Generator::new(&schema, &sets, 3, false, 6);
    let mut found = Vec::new();
    while generator.next_size().is_some() {
        for network in generator.next(&mut Budget::new(usize::MAX, None)) {
            let smith = network.places().find(|&place| network.set(place).keywords == 1).unwrap();
            let name = |&(place, _): &(usize, usize)| {
                let TupleSet { kind, keywords } = network.set(place);
                format!("{}{}", char::from(kind as u8), ["", ":smith", ":miller"][keywords])
            };
            found.push(network.order(smith).iter().map(name).collect::<Vec<_>>().join(" "));
        }
    }
    found.sort_by_key(|network| (network.len(), network.clone()));
    assert_eq!(found, ["o:smith c o:miller", "o:smith c n c o:miller", "o:smith l s l o:miller"]);
}

fn cost(case: &Case, tree: &Tree, any: bool) -> Option<Cost> {
    let (keywords, count) = (&case.keywords, case.keywords.len());
    let has = |node: Node| -> Mask {
        (0..count).filter(|&k| keywords[k].miss(node).is_some()).map(|k| 1 << k).sum()
    };
    let all_but =
        |left| tree.nodes.iter().filter(|&&node| node != left).fold(0, |all, &node| all | has(node));
    let leaves = || tree.nodes.iter().copied().filter(|&node| tree.neighbours(node).count() <= 1);
    let is_answer = leaves().all(|leaf| has(leaf) != 0)
        && (any || all_but(Node::MAX) == (1 << count) - 1)
        && (tree.nodes.iter().filter(|&&node| has(node) != 0).count() <= count
            || leaves().all(|leaf| has(leaf) & !all_but(leaf) != 0));
    let score = |&node: &Node| -> Cost {
        keywords.iter().filter_map(|k| Some(tuple_score(k.relevance(node)?, k.rarity(&case.links)))).sum()
    };
    let mut scores: Vec<_> = tree.nodes.iter().map(score).collect();
    scores.sort_unstable();
    is_answer.then(|| CEILING - scores.iter().rev().take(count).sum::<Cost>() / scores.len() as Cost)
}

#[test]
fn every_plan_finds_the_top_k_and_all_results() {
    let (mut results, mut chosen) = (0, Vec::new());
    for mut case in (0..300).map(Case::new) {
        let (largest, any, schema) = (case.rng.usize(1..=5), case.rng.bool(), Schema::new(&case.links));
        let trees = case.trees().into_iter().filter(|tree| tree.nodes.len() <= largest);
        let costs: Costs = trees.filter_map(|tree| Some((tree.clone(), cost(&case, &tree, any)?))).collect();
        for plan in [Plan::Sparse, Plan::Pipelined, Plan::Auto] {
            results += case.check(&costs, NEVER, |search| {
                let ran = run(search, &schema, case.k, largest, any, plan);
                chosen.extend((plan == Plan::Auto).then_some(ran));
            });
        }
    }
    assert!(results > 1000 && chosen.contains(&Plan::Sparse) && chosen.contains(&Plan::Pipelined));
}
