//! The strongly connected components of the flow of authority, by Gabow's path-based search.

use super::matrix::{Matrix, Transfer};
use crate::graph::TermId;

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

pub(super) struct Components {
    /// The components one after another, each after all to which it passes authority.
    entities: Vec<TermId>,
    bounds: Vec<u32>,
}

impl Components {
    /// Each before all to which it passes authority.
    pub fn iter(&self) -> impl Iterator<Item = &[TermId]> {
        self.bounds.windows(2).rev().map(|ends| &self.entities[ends[0] as usize..ends[1] as usize])
    }
}

enum Task {
    Enter(TermId),
    Leave(TermId),
}

pub(super) fn components(matrix: &Matrix) -> Components {
    let count = matrix.entities().len();
    let mut found = Components { entities: Vec::with_capacity(count), bounds: vec![0] };
    // `open` holds the entities that are seen and in no component yet, and `places` their places in it,
    // from 1. `heads` holds the places at which a component may begin.
    let (mut places, mut open, mut heads) = (vec![UNSEEN; count], Vec::new(), Vec::new());
    let close_cycle =
        |heads: &mut Vec<u32>, place: u32| while heads.pop_if(|head| *head > place).is_some() {};
    let mut tasks = Vec::new();
    for root in matrix.entities() {
        tasks.push(Task::Enter(root));
        while let Some(task) = tasks.pop() {
            match task {
                Task::Enter(entity) if places[entity.index()] == UNSEEN => {
                    open.push(entity);
                    places[entity.index()] = open.len() as u32;
                    heads.push(open.len() as u32);
                    tasks.push(Task::Leave(entity));
                    for &Transfer { target, .. } in matrix.row(entity) {
                        match places[target.index()] {
                            UNSEEN => tasks.push(Task::Enter(target)),
                            place => close_cycle(&mut heads, place),
                        }
                    }
                }
                Task::Enter(entity) => close_cycle(&mut heads, places[entity.index()]),
                Task::Leave(entity) => {
                    let Some(head) = heads.pop_if(|head| *head == places[entity.index()]) else { continue };
                    let members = &mut open[head as usize - 1..];
                    // In the order of their ids, their edges are read in the order in which they are stored.
                    members.sort_unstable();
                    members.iter().for_each(|member| places[member.index()] = DONE);
                    found.entities.extend(open.drain(head as usize - 1..));
                    found.bounds.push(found.entities.len() as u32);
                }
            }
        }
    }
    found
}
