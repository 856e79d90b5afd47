//! Extended answer trees: each root with its `p` most relevant pairs of a keyword and a match.
//!
//! The keywords' lists are read in turn. Each root seen has a worst and a best score, and the reading
//! ends when no other root's best is above the k-th worst. The basic method (section 4) knows only what
//! it has read; the enhanced one (section 5) also knows each root's next relevance in every list.

mod list;
#[cfg(test)]
mod tests;

use super::{Combine, Effort, Question, Ranked, Ranking};
use crate::graph::TermId;
use list::List;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::time::Instant;

/// A relevance, its keyword, and its place in that keyword's list.
type Pair = (f32, usize, usize);
type Pairs = SmallVec<[Pair; 16]>;

pub(super) fn rank(question: &Question) -> Ranking {
    let lists = List::of_all(question);
    let started = Instant::now();
    let mut scan = Scan { question, lists: &lists, depth: 0 };
    let roots = scan.run();
    let steps = lists.iter().map(|list| list.entries.len().min(scan.depth)).sum();
    let effort = Effort { steps, time: started.elapsed() };

    // The best roots are certain before their scores are, so their entries are looked up to the end.
    scan.depth = usize::MAX;
    let best = question.best(roots.into_iter().map(|root| (root, scan.score(root, false))));
    let tree = |(entity, score)| {
        let trails =
            scan.tree(entity, false).into_iter().map(|(_, keyword, at)| lists[keyword].trail(keyword, at));
        Ranked { entity, score, trails: trails.collect() }
    };
    let complete = !lists.iter().any(|list| list.cut);
    Ranking { entities: best.into_iter().map(tree).collect(), complete, effort }
}

struct Scan<'a> {
    question: &'a Question<'a>,
    lists: &'a [List],
    /// The entries read from each list.
    depth: usize,
}

impl Scan<'_> {
    /// The roots of the best trees.
    fn run(&mut self) -> Vec<TermId> {
        let (mut seen, mut candidates) = (FxHashSet::default(), Vec::new());
        let mut unseen_may_win = true;
        loop {
            // Scores are brought up to date at growing intervals, which keeps their cost linear.
            let further = self.depth + 1 + self.depth / 4;
            for list in self.lists.iter().filter(|_| unseen_may_win) {
                let roots = list.entries.iter().take(further).skip(self.depth).map(|entry| entry.root);
                candidates.extend(roots.filter(|&root| seen.insert(root) && (self.question.wanted)(root)));
            }
            self.depth = further;
            let leaders = self.question.best(candidates.iter().map(|&root| (root, self.score(root, false))));
            let bar = leaders.last().filter(|_| leaders.len() == self.question.k).map_or(0.0, |kth| kth.1);
            let leads = |root| leaders.iter().any(|leader| leader.0 == root);
            candidates.retain(|&root| self.score(root, true) > bar || leads(root));
            unseen_may_win = sum(&self.choose(|keyword| self.unread(keyword, self.ceiling(keyword)))) > bar;
            if !unseen_may_win && candidates.len() == leaders.len() {
                return candidates;
            }
        }
    }

    /// The most that an unread entry of a list can have.
    fn ceiling(&self, keyword: usize) -> f32 {
        self.lists[keyword].entries.get(self.depth).map_or(0.0, |entry| entry.relevance)
    }

    /// As many entries as a root could still have in a list, if none is above `most`.
    fn unread(&self, keyword: usize, most: f32) -> Pairs {
        std::iter::repeat_n((most, keyword, usize::MAX), if most > 0.0 { self.question.pairs } else { 0 })
            .collect()
    }

    /// A root's worst score or, if `hopeful`, its best.
    fn score(&self, root: TermId, hopeful: bool) -> f64 {
        sum(&self.tree(root, hopeful))
    }

    fn tree(&self, root: TermId, hopeful: bool) -> Pairs {
        self.choose(|keyword| {
            let list = &self.lists[keyword];
            let (mut known, mut next) = (Pairs::new(), None);
            for place in list.places(root) {
                let pair = (list.entries[place].relevance, keyword, place);
                if place >= self.depth {
                    next = Some(pair);
                    break;
                }
                known.push(pair);
            }
            let most =
                if self.question.basic { self.ceiling(keyword) } else { next.map_or(0.0, |pair| pair.0) };
            known.extend(next.filter(|_| !self.question.basic));
            known.extend(self.unread(keyword, if hopeful { most } else { 0.0 }));
            known
        })
    }

    /// The best `p` of each keyword's pairs, which come best first. With AND, each keyword's first is
    /// among them, or there is no tree (section 5.3).
    fn choose(&self, pairs_of: impl Fn(usize) -> Pairs) -> Pairs {
        let (mut chosen, mut rest) = (Pairs::new(), Pairs::new());
        for keyword in 0..self.lists.len() {
            let mut pairs = pairs_of(keyword).into_iter();
            if self.question.combine == Combine::And {
                let Some(first) = pairs.next() else { return Pairs::new() };
                chosen.push(first);
            }
            rest.extend(pairs);
        }
        rest.sort_by(|a, b| b.0.total_cmp(&a.0));
        let room = self.question.pairs.saturating_sub(chosen.len());
        chosen.extend(rest.into_iter().take(room));
        chosen
    }
}

fn sum(pairs: &[Pair]) -> f64 {
    pairs.iter().map(|pair| f64::from(pair.0)).sum()
}
