//! The neighbourhoods that a search has opened, and a semi-join over them.

use crate::connections::Search;
use crate::connections::cover::{Cover, Entry, Neighbourhood};
use crate::connections::links::Node;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

pub(super) struct Shelf<'a> {
    cover: &'a Cover,
    numbers: FxHashMap<Node, u32>,
    pub opened: Vec<Neighbourhood<'a>>,
}

/// Lets through only the entries of one keyword's stream that some other keyword can meet. Beside a rare
/// keyword, nearly all of a common one's are then skipped without being queued or hashed.
pub(super) struct Sieve {
    /// For each hop, one more than the longest entry that may end there.
    room: Vec<u8>,
}

impl Sieve {
    pub fn passes(&self, hop: Node, length: usize) -> bool {
        length < usize::from(self.room[hop as usize])
    }
}

impl<'a> Shelf<'a> {
    pub fn new(cover: &'a Cover) -> Self {
        Self { cover, numbers: FxHashMap::default(), opened: Vec::new() }
    }

    /// The place of a centre's neighbourhood among those opened.
    pub fn open(&mut self, search: &mut Search<'_>, centre: Node) -> u32 {
        *self.numbers.entry(centre).or_insert_with(|| {
            let opened = self.cover.neighbourhood(search.links, centre);
            let is_stored = matches!(opened.entries, Cow::Borrowed(_));
            search.budget.spend(if is_stored { opened.entries.len() / 16 } else { opened.entries.len() });
            self.opened.push(opened);
            self.opened.len() as u32 - 1
        })
    }

    /// Reads all of the other keywords' neighbourhoods. `depth` is the most links in two entries that meet.
    pub fn sieve(&mut self, search: &mut Search<'_>, keyword: usize, depth: usize) -> Sieve {
        let (links, keywords) = (search.links, search.keywords);
        let mut room = vec![0; links.nodes().len()];
        let others = keywords.iter().enumerate().filter(|other| other.0 != keyword);
        let elements = others.flat_map(|other| other.1.elements());
        for &near in elements.flat_map(|(element, _)| links.neighbours(element)) {
            let most = depth as u8 + 1;
            if std::mem::replace(&mut room[near as usize], most) < most && search.budget.spend(1) {
                let place = self.open(search, near) as usize;
                for &Entry { hop, length, .. } in self.opened[place].entries.iter() {
                    room[hop as usize] = room[hop as usize].max(most.saturating_sub(length as u8));
                }
            }
        }
        Sieve { room }
    }
}
