//! What waits for its turn in a search, cheapest first.

use super::candidate::{Candidate, Pending};
use super::state::{Draft, State};
use crate::language::Words;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

pub enum Item<'s> {
    Draft(Draft<'s>),
    State(Rc<State>),
    /// The moves from a state of one of the rules that wait.
    Waiting(Rc<State>, usize),
    /// The plans for a state of one of the planners.
    Planning(Rc<State>, usize),
    Pending(Pending<'s>),
    Candidate(Candidate),
}

impl Item<'_> {
    /// Those of a state that is still to be taken up or to be grown.
    pub fn words(&self) -> Option<Words> {
        match self {
            Self::Draft(draft) => Some(draft.coverage.words),
            Self::State(state) | Self::Waiting(state, _) => Some(state.coverage.words),
            Self::Planning(..) | Self::Pending(_) | Self::Candidate(_) => None,
        }
    }

    /// About the memory that it takes, apart from the states and nodes that it shares with others.
    fn bytes(&self) -> usize {
        size_of::<Self>() + if let Self::Pending(pending) = self { pending.bytes } else { 0 }
    }
}

pub struct Queue<'s> {
    /// Costs are never negative, so their bits are in their order. Among equals the older item is first.
    order: BinaryHeap<Reverse<(u32, usize)>>,
    items: Vec<Option<Box<Item<'s>>>>,
    /// Of the items that wait or are set aside.
    bytes: usize,
    /// Items that cost more are dropped.
    pub ceiling: f32,
    /// What the beam has turned away for now.
    aside: Vec<(f32, Box<Item<'s>>)>,
}

impl<'s> Queue<'s> {
    pub fn new() -> Self {
        Self {
            order: BinaryHeap::new(),
            items: Vec::new(),
            bytes: 0,
            ceiling: f32::INFINITY,
            aside: Vec::new(),
        }
    }

    /// The items that it has ever held.
    pub fn pushed(&self) -> usize {
        self.items.len()
    }

    pub fn bytes(&self) -> usize {
        self.bytes
            + self.items.capacity() * size_of::<usize>()
            + self.order.capacity() * size_of::<(u32, usize)>()
    }

    pub fn push(&mut self, priority: f32, item: Item<'s>) {
        if priority <= self.ceiling {
            self.order.push(Reverse(((priority + 0.0).to_bits(), self.items.len())));
            self.bytes += item.bytes();
            self.items.push(Some(Box::new(item)));
        }
    }

    pub fn set_aside(&mut self, priority: f32, item: Item<'s>) {
        self.bytes += item.bytes();
        self.aside.push((priority, Box::new(item)));
    }

    pub fn has_aside(&self) -> bool {
        !self.aside.is_empty()
    }

    pub fn put_back(&mut self) {
        for (priority, item) in std::mem::take(&mut self.aside) {
            self.bytes -= item.bytes();
            self.push(priority, *item);
        }
    }

    pub fn drop_aside(&mut self) {
        self.bytes -= self.aside.drain(..).map(|(_, item)| item.bytes()).sum::<usize>();
    }

    pub fn pop(&mut self) -> Option<(f32, Item<'s>)> {
        let Reverse((bits, place)) = self.order.pop()?;
        let (priority, item) = (f32::from_bits(bits), *self.items[place].take()?);
        self.bytes -= item.bytes();
        (priority <= self.ceiling).then_some((priority, item))
    }
}
