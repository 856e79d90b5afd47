//! The solutions of a table's joins, and their groups.

use super::Evaluator;
use super::joins::Joins;
use crate::graph::TermId;
use crate::limits::MOST_SOLUTIONS;
use rustc_hash::FxHashMap;

/// A term for each variable of some [`Joins`].
pub(super) type Solution = [Option<TermId>];

/// All in one array, since there may be very many.
pub(super) struct Solutions {
    width: usize,
    terms: Vec<Option<TermId>>,
}

impl Solutions {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Solution> {
        self.terms.chunks_exact(self.width)
    }
}

impl Evaluator<'_> {
    /// None if there are too many.
    pub(super) fn solutions(&self, members: &[TermId], joins: &Joins) -> Option<Solutions> {
        let mut solutions = Solutions { width: 1, terms: members.iter().copied().map(Some).collect() };
        let most = self.graph.len().max(MOST_SOLUTIONS as usize);
        for join in &joins.all {
            // Where every edge counts, too many show without reading them.
            let edges =
                |solution: &Solution| Some(self.graph.count(solution[join.from]?, join.edge.path.steps[0]));
            let takes_all = join.edge.node.constraints.is_empty() && join.scale.is_none();
            if takes_all && solutions.iter().filter_map(edges).sum::<usize>() > most {
                return None;
            }
            let is_read =
                |&end: &TermId| join.scale.is_none_or(|scale| scale.read(&self.graph.terms, end).is_some());
            let (width, mut terms) = (solutions.width + 1, Vec::with_capacity(2 * solutions.terms.len()));
            let (mut last, mut ends) = (None, Vec::new());
            for solution in solutions.iter() {
                let from = solution[join.from]?;
                // Neighbouring solutions often share the term that a join starts from.
                if last.replace(from) != Some(from) {
                    ends.clear();
                    ends.extend(self.targets(from, &join.edge).filter(is_read).map(Some));
                    ends.extend((ends.is_empty() && join.is_optional).then_some(None));
                } else {
                    self.spend(1 + ends.len());
                }
                for &end in &ends {
                    terms.extend_from_slice(solution);
                    terms.push(end);
                }
                if terms.len() > most * width || self.expired() {
                    return None;
                }
            }
            solutions = Solutions { width, terms };
        }
        Some(solutions)
    }
}

/// Solutions that agree in some columns. Groups stand in the order of their first solutions.
pub(super) struct Groups {
    /// The number of each solution's group.
    numbers: Vec<u32>,
    count: usize,
}

impl Groups {
    /// All in one, if there are any.
    pub fn of(solutions: &Solutions) -> Self {
        Self { numbers: vec![0; solutions.iter().len()], count: solutions.iter().len().min(1) }
    }

    /// Parts each group by one more column, given its value in each solution.
    pub fn part<K: Eq + std::hash::Hash>(&mut self, values: impl Iterator<Item = K>) {
        let mut known = FxHashMap::with_capacity_and_hasher(self.count, Default::default());
        for (number, value) in self.numbers.iter_mut().zip(values) {
            let next = known.len() as u32;
            *number = *known.entry((*number, value)).or_insert(next);
        }
        self.count = known.len();
    }

    /// Each group's solutions, in their order, which are laid out in `room`.
    pub fn list<'s, 'r>(
        &self,
        solutions: &'s Solutions,
        room: &'r mut Vec<&'s Solution>,
    ) -> Vec<&'r [&'s Solution]> {
        let mut sizes = vec![0; self.count];
        self.numbers.iter().for_each(|&number| sizes[number as usize] += 1);
        let starts = sizes.iter().scan(0, |end, size| Some(std::mem::replace(end, *end + size)));
        let mut ends = Vec::from_iter(starts);
        *room = vec![&[]; self.numbers.len()];
        for (solution, &number) in solutions.iter().zip(&self.numbers) {
            room[ends[number as usize]] = solution;
            ends[number as usize] += 1;
        }
        ends.into_iter().zip(sizes).map(|(end, size)| &room[end - size..end]).collect()
    }
}

#[test]
fn groups_are_those_of_comparing_each_solution_with_all() {
    use itertools::Itertools;
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let terms = (0..3 * rng.usize(..30)).map(|_| rng.u32(..4).checked_sub(1).map(TermId)).collect();
        let (solutions, columns) = (Solutions { width: 3, terms }, rng.usize(..3));
        let mut groups = Groups::of(&solutions);
        (0..columns).for_each(|column| groups.part(solutions.iter().map(|solution| solution[column])));
        let keys = solutions.iter().map(|solution| &solution[..columns]).unique();
        let expected = keys.map(|key| Vec::from_iter(solutions.iter().filter(|own| own.starts_with(key))));
        assert_eq!(groups.list(&solutions, &mut Vec::new()), Vec::from_iter(expected));
    }
}
