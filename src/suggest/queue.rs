//! What waits for its turn in a search, cheapest first.

use super::finish::Candidate;
use super::state::{Draft, State};
use super::table::Table;
use crate::language::Words;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

pub(super) enum Item<'s> {
    Draft(Draft<'s>),
    State(Rc<State>),
    /// The unnamed hops from a state. They are many and dear, so they wait until their turn could have come.
    Hops(Rc<State>),
    Table(Table),
    Candidate(Candidate),
}

impl Item<'_> {
    /// Those of a state that is still to be taken up or to be grown.
    pub fn words(&self) -> Option<Words> {
        match self {
            Self::Draft(draft) => Some(draft.coverage.words),
            Self::State(state) | Self::Hops(state) => Some(state.coverage.words),
            Self::Table(_) | Self::Candidate(_) => None,
        }
    }
}

pub(super) struct Queue<'s> {
    /// Costs are never negative, so their bits are in their order. Among equals the older item is first.
    order: BinaryHeap<Reverse<(u32, usize)>>,
    items: Vec<Option<Item<'s>>>,
    /// Items that cost more are dropped.
    pub ceiling: f32,
    /// What the beam has turned away for now.
    pub aside: Vec<(f32, Item<'s>)>,
}

impl<'s> Queue<'s> {
    pub fn new() -> Self {
        Self { order: BinaryHeap::new(), items: Vec::new(), ceiling: f32::INFINITY, aside: Vec::new() }
    }

    /// The items that it has ever held.
    pub fn pushed(&self) -> usize {
        self.items.len()
    }

    pub fn push(&mut self, priority: f32, item: Item<'s>) {
        if priority <= self.ceiling {
            self.order.push(Reverse(((priority + 0.0).to_bits(), self.items.len())));
            self.items.push(Some(item));
        }
    }

    pub fn put_back(&mut self) {
        std::mem::take(&mut self.aside).into_iter().for_each(|(priority, item)| self.push(priority, item));
    }

    pub fn pop(&mut self) -> Option<(f32, Item<'s>)> {
        let Reverse((bits, place)) = self.order.pop()?;
        Some((f32::from_bits(bits), self.items[place].take()?))
            .filter(|(priority, _)| *priority <= self.ceiling)
    }
}
