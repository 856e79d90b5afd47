//! Every way to the ranks agrees with the dissertation's example and with plain power iteration.

use super::components::components;
use super::*;
use crate::entities::tests::Case;
use crate::entities::{Combine, Question};
use fastrand::Rng;

fn spread<'a>(case: &'a Case, base: &Base) -> Spread<'a> {
    Spread::new(&case.authority.matrix, base.iter().copied())
}

/// The ranks by power iteration, by pushing, and by components.
fn ranks_each_way(case: &Case, base: &Base) -> [Vec<f32>; 3] {
    let (mut pushed, mut settled) = (spread(case, base), spread(case, base));
    assert!(pushed.refine(1e-7, &|| true));
    settled.settle(1e-7);
    let all = |spread: Spread| case.entities().into_iter().map(|entity| spread.rank(entity)).collect();
    [case.authority.matrix.iterate(base).0, all(pushed), all(settled)]
}

#[test]
fn example_6_of_the_dissertation() {
    let turtle = ":P1 :p :P2, :P5 . :P2 :p :P4 . :P3 :p :P4, :P5 . :P4 :p :P2, :P5 . :P5 :p :P3 .";
    let case = Case::new(turtle, 0.5, &[[1.0, 0.0]]);
    // The example does not divide its base set by its size.
    for ranks in ranks_each_way(&case, &vec![(case.id("P1"), 0.5), (case.id("P3"), 0.5)]) {
        for (name, printed) in ["P1", "P2", "P3", "P4", "P5"].iter().zip([0.5, 0.190, 0.680, 0.266, 0.361]) {
            assert!((ranks[case.id(name).index()] - printed).abs() < 0.002, "{name} in {ranks:?}");
        }
    }
}

#[test]
fn pushing_and_settling_equal_power_iteration() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..100 {
        let case = Case::random(&mut rng);
        let [expected, found @ ..] = ranks_each_way(&case, &shares(&case.keywords[0], 1.0));
        // Power iteration stops within a thousandth of the sum.
        let error = 1e-3 * expected.iter().sum::<f32>();
        for ranks in found {
            assert!(
                ranks.iter().zip(&expected).all(|(a, b)| (a - b).abs() < error),
                "{ranks:?} {expected:?}"
            );
        }
    }
}

#[test]
fn components_are_the_cycles_in_the_order_of_the_flow() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..100 {
        let case = Case::random(&mut rng);
        let matrix = &case.authority.matrix;
        let reach = |from| {
            let mut reached = vec![from];
            for place in 0.. {
                let Some(&entity) = reached.get(place) else { break };
                for next in matrix.row(entity).iter().map(|edge| edge.target) {
                    reached.extend((!reached.contains(&next)).then_some(next));
                }
            }
            reached
        };
        let reached: Vec<_> = case.entities().into_iter().map(reach).collect();
        let leads = |a: TermId, b: TermId| reached[a.index()].contains(&b);
        let found = components(matrix);
        let place = |entity| found.iter().position(|component| component.contains(&entity)).unwrap();
        for (a, b) in
            case.entities().into_iter().flat_map(|a| reached[a.index()].iter().map(move |&b| (a, b)))
        {
            assert!(if leads(b, a) { place(a) == place(b) } else { place(a) < place(b) });
        }
        assert!(found.iter().all(|component| component.iter().all(|&other| leads(component[0], other))));
    }
}

#[test]
fn a_graph_without_cycles_takes_one_pass() {
    let turtle: String = (0..20).flat_map(|a| (0..a).map(move |b| format!(":n{a} :p :n{b} ."))).collect();
    let case = Case::new(&turtle, 0.85, &[[1.0, 0.0]]);
    let mut spread = spread(&case, &vec![(case.id("n19"), 1.0)]);
    spread.settle(1e-9);
    assert_eq!(spread.followed, case.graph.len());
}

#[test]
fn a_warm_start_comes_to_the_same_ranks_with_less_work() {
    let (mut rng, mut work) = (Rng::with_seed(3), [0, 0]);
    for _ in 0..50 {
        let case = Case::random(&mut rng);
        let base = &case.keywords[0];
        let guess: Vec<_> =
            ranks_each_way(&case, base)[0].iter().map(|r| r * (0.98 + 0.04 * rng.f32())).collect();
        let (mut cold, mut warm) = (spread(&case, base), spread(&case, base));
        warm.start_from(&guess);
        [&mut cold, &mut warm].into_iter().for_each(|spread| spread.settle(1e-4));
        assert!(
            case.entities().into_iter().all(|entity| (cold.rank(entity) - warm.rank(entity)).abs() < 0.01)
        );
        work = [work[0] + cold.followed, work[1] + warm.followed];
    }
    assert!(work[1] < work[0], "{work:?}");
}

#[test]
fn the_threshold_algorithm_equals_scoring_everything() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..200 {
        let case = Case::random(&mut rng);
        let question = case.question(&mut rng);
        let mut list = |_| Vec::from_iter(case.entities().iter().map(|_| f32::from(rng.u8(..8)) / 10.0));
        let ranks: Vec<_> = case.keywords.iter().map(&mut list).collect();
        let rank = |keyword: usize, entity: TermId| ranks[keyword][entity.index()];
        let scorer = Scorer::new(&question);
        let wanted = case.entities().into_iter().filter(|&entity| (question.wanted)(entity));
        let expected = question.best(wanted.map(|entity| (entity, scorer.score(entity, rank))));
        assert_eq!(scorer.top(ranks.iter().map(|_| case.entities().into_iter()), rank), expected);
    }
}

#[test]
fn a_search_scores_as_power_iteration_does_and_says_why() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..100 {
        let case = Case::random(&mut rng);
        let question = case.question(&mut rng);
        let (found, expected) = (rank(&question), rank(&Question { basic: true, ..question }));
        assert!(found.complete);
        // Power iteration stops before the faintest authority has arrived.
        let score = |ranking: &Ranking, place: usize| ranking.entities.get(place).map_or(0.0, |e| e.score);
        assert!((0..question.k).all(|place| (score(&found, place) - score(&expected, place)).abs() < 0.01));
        for ranked in &found.entities {
            case.check_trails(ranked);
            assert!(question.combine == Combine::Or || ranked.trails.len() == case.keywords.len());
        }
    }
}

#[test]
fn being_cited_by_the_cited_counts_for_more() {
    let turtle = ":a :cites :survey . :b :cites :survey . :c :cites :survey . :survey :cites :classic .
                  :d :cites :note ; :title 'D' .";
    let case = Case::new(turtle, 0.85, &[]);
    let of = |name| case.authority.global[case.id(name).index()];
    assert_eq!([of("a"), of("d")], [1.0, 1.0]);
    assert!(of("survey") > of("classic") && of("classic") > of("note") && of("note") > 1.0);
}

#[test]
fn a_search_out_of_time_returns_the_matches_and_says_so() {
    let mut case = Case::new(":a :p :b .", 0.85, &[[1.0, 0.0]]);
    case.keywords = vec![vec![(case.id("a"), 1.0)]];
    let found =
        rank(&Question { in_time: &|| false, wanted: &|_| true, ..case.question(&mut Rng::with_seed(6)) });
    assert!(!found.complete);
    assert_eq!(Vec::from_iter(found.entities.iter().map(|ranked| ranked.entity)), [case.id("a")]);
}
