//! The solutions of a plan's joins, and groups of rows.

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

    pub fn get(&self, row: usize) -> &Solution {
        &self.terms[row * self.width..][..self.width]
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
            let all = &self.graph.terms;
            let is_read = |&end: &TermId| {
                join.scale.is_none_or(|scale| {
                    if scale.clean { all.is_literal(end) } else { scale.read(all, end).is_some() }
                })
            };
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

/// Rows that agree in some columns. Groups stand in the order of their first rows.
pub(super) struct Groups<'r> {
    rows: &'r [usize],
    /// The number of each row's group.
    numbers: Vec<u32>,
    count: usize,
}

impl<'r> Groups<'r> {
    /// All in one, if there are any.
    pub fn of(rows: &'r [usize]) -> Self {
        Self { rows, numbers: vec![0; rows.len()], count: rows.len().min(1) }
    }

    /// Parts each group by one more column, given its value in each row.
    pub fn part<K: Eq + std::hash::Hash>(&mut self, value: impl Fn(usize) -> K) {
        let mut known = FxHashMap::with_capacity_and_hasher(self.count, Default::default());
        for (number, &row) in self.numbers.iter_mut().zip(self.rows) {
            let next = known.len() as u32;
            *number = *known.entry((*number, value(row))).or_insert(next);
        }
        self.count = known.len();
    }

    /// Each group's rows, in their order, which are laid out in `room`.
    pub fn list<'s>(&self, room: &'s mut Vec<usize>) -> Vec<&'s [usize]> {
        let mut sizes = vec![0; self.count];
        self.numbers.iter().for_each(|&number| sizes[number as usize] += 1);
        let starts = sizes.iter().scan(0, |end, size| Some(std::mem::replace(end, *end + size)));
        let mut ends = Vec::from_iter(starts);
        *room = vec![0; self.numbers.len()];
        for (&row, &number) in self.rows.iter().zip(&self.numbers) {
            room[ends[number as usize]] = row;
            ends[number as usize] += 1;
        }
        ends.into_iter().zip(sizes).map(|(end, size)| &room[end - size..end]).collect()
    }
}

#[test]
fn groups_are_those_of_comparing_each_row_with_all() {
    use itertools::Itertools;
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let cells = Vec::from_iter((0..rng.usize(..30)).map(|_| [(); 3].map(|()| rng.u8(..4))));
        let (rows, columns) = (Vec::from_iter(0..cells.len()), rng.usize(..3));
        let mut groups = Groups::of(&rows);
        (0..columns).for_each(|column| groups.part(|row| cells[row][column]));
        let keys = cells.iter().map(|row| &row[..columns]).unique();
        let expected = keys.map(|key| Vec::from_iter(cells.iter().positions(|own| own.starts_with(key))));
        assert_eq!(groups.list(&mut Vec::new()), Vec::from_iter(expected));
    }
}
