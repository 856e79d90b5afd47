//! Both methods find the trees that brute force finds, and the enhanced one reads less.

use super::list::{FAINTEST, HOP, onward};
use super::*;
use crate::entities::tests::Case;
use crate::graph::Step;
use fastrand::Rng;

/// Each entity's relevance to one match, by relaxing every edge until nothing changes.
fn relevances(case: &Case, source: TermId, relevance: f32) -> Vec<f32> {
    let mut best = vec![0f32; case.entities().len()];
    best[source.index()] = relevance;
    let relations = ["p", "q"].map(|name| case.graph.predicate(&format!("http://example.org/{name}")));
    let steps: Vec<_> =
        relations.iter().flatten().flat_map(|&p| [Step::forward(p), Step::backward(p)]).collect();
    loop {
        let before = best.clone();
        for (from, &step) in case.entities().into_iter().flat_map(|from| steps.iter().map(move |s| (from, s)))
        {
            let targets = case.graph.neighbours(from, step);
            let further = before[from.index()] * if from == source { HOP } else { onward(targets.len()) };
            targets.iter().for_each(|to| best[to.index()] = best[to.index()].max(further));
        }
        if best == before {
            return best;
        }
    }
}

/// Each entity's score, from all its pairs.
fn brute_force(case: &Case, question: &Question) -> Vec<f64> {
    let mut pairs = vec![Vec::<(f32, usize)>::new(); case.entities().len()];
    for (keyword, base) in case.keywords.iter().enumerate() {
        let least = FAINTEST * base.iter().map(|found| found.1).fold(0.0, f32::max);
        for &(source, relevance) in base {
            for (root, relevance) in pairs.iter_mut().zip(relevances(case, source, relevance)) {
                root.extend((relevance >= least).then_some((relevance, keyword)));
            }
        }
    }
    let score = |mut pairs: Vec<(f32, usize)>| {
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        for keyword in (0..case.keywords.len()).filter(|_| question.combine == Combine::And) {
            let Some(first) = pairs.iter().position(|pair| pair.1 == keyword) else { return 0.0 };
            pairs[..=first].rotate_right(1);
        }
        pairs.iter().take(question.pairs).map(|pair| f64::from(pair.0)).sum()
    };
    pairs.into_iter().map(score).collect()
}

#[test]
fn both_methods_equal_brute_force() {
    let (mut rng, mut read) = (Rng::with_seed(1), [0, 0]);
    for _ in 0..300 {
        let case = Case::random(&mut rng);
        let question = case.question(&mut rng);
        let scores = brute_force(&case, &question);
        let wanted = case.entities().into_iter().filter(|&entity| (question.wanted)(entity));
        let expected = question.best(wanted.map(|entity| (entity, scores[entity.index()])));
        for basic in [false, true] {
            let found = rank(&Question { basic, ..question });
            assert!(found.complete && found.entities.len() == expected.len());
            for (ranked, (_, score)) in found.entities.iter().zip(&expected) {
                assert_eq!([ranked.score, scores[ranked.entity.index()]], [*score; 2]);
                assert_eq!(ranked.trails.iter().map(|trail| f64::from(trail.score)).sum::<f64>(), *score);
                case.check_trails(ranked);
            }
            read[usize::from(basic)] += found.effort.steps;
        }
    }
    assert!(read[0] < read[1], "{read:?}");
}

#[test]
fn a_search_out_of_time_says_so() {
    let mut rng = Rng::with_seed(2);
    let case = Case::random(&mut rng);
    assert!(!rank(&Question { in_time: &|| false, ..case.question(&mut rng) }).complete);
}
