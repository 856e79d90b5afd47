//! Why an entity has authority for a keyword: the strongest stream, followed back to a match.

use super::rates::links;
use super::spread::Spread;
use crate::entities::{Question, Trail};
use crate::graph::{Step, TermId};
use rustc_hash::FxHashMap;
use std::collections::BinaryHeap;

/// None if none of the keyword's authority has come to the entity.
pub(super) fn find(question: &Question, keyword: usize, spread: &Spread, entity: TermId) -> Option<Trail> {
    let (graph, rates, base) = (question.graph, &question.authority.rates, &question.keywords[keyword]);
    let passed = |source| spread.rank(source) - spread.pending(source);
    let score = Some(spread.rank(entity)).filter(|&rank| rank > 0.0)?;
    let matches = |entity| base.binary_search_by_key(&entity, |found| found.0).is_ok();
    // Best first, by the share of the entity's authority that came along each way.
    let mut queue = BinaryHeap::from([(1f32.to_bits(), entity, None)]);
    let mut onward = FxHashMap::<TermId, Option<(Step, TermId)>>::default();
    while let Some((share, here, next)) = queue.pop() {
        if onward.contains_key(&here) {
            continue;
        }
        onward.insert(here, next);
        if matches(here) {
            let steps: Vec<_> = std::iter::successors(next, |(_, to)| onward[to]).collect();
            let beside = steps.last().map_or(&[][..], |last| graph.neighbours(entity, last.0.reversed()));
            let others = beside.iter().filter(|&&other| other != here && matches(other)).count();
            return Some(Trail { keyword, score, start: here, steps, others });
        }
        for (back, sources) in links(graph, here, |back| rates.get(back.reversed()) > 0.0) {
            let step = back.reversed();
            for &source in sources.iter().filter(|&&source| passed(source) > 0.0) {
                let each = rates.get(step) / graph.neighbours(source, step).len() as f32;
                let part = (each * passed(source) / spread.rank(here)).min(0.99);
                queue.push(((f32::from_bits(share) * part).to_bits(), source, Some((step, here))));
            }
        }
    }
    None
}
