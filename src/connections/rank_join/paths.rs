//! The lower levels of the plan: a stream of path entries for each keyword, pushed into a
//! neighbourhood join for each pair of keywords, which gives the paths between them, cheapest first.
//!
//! A keyword's neighbourhood is read from the cover one link out from its elements. The ends of a path
//! then never serve as its hop, and a cover of depth d finds the paths of up to d + 2 links.

use super::shelf::{Shelf, Sieve};
use super::{Probe, Table};
use crate::connections::Search;
use crate::connections::cover::{Cover, Entry, toll};
use crate::connections::links::Node;
use crate::connections::tree::{Cost, LINK, NEVER};
use smallvec::{SmallVec, smallvec};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// From an element of the earlier keyword to one of the later.
pub(super) type Path = SmallVec<[Node; 6]>;

/// A place in a keyword's stream.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cursor {
    /// An element's neighbour is the hop itself. They are read from the last, whose toll is least.
    Neighbour(u32),
    /// A neighbour's entries, before its neighbourhood is looked up.
    Unopened,
    Entry {
        neighbourhood: u32,
        entry: u32,
    },
}

/// The ways from a keyword element, through one of its neighbours, to a hop.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Half {
    cost: Cost,
    element: Node,
    near: Node,
    cursor: Cursor,
}

struct Stream {
    unread: BinaryHeap<Reverse<Half>>,
    first: Cost,
    /// The halves read so far, by their length beyond the neighbour and then by hop.
    tables: Vec<Table<Node>>,
    sieve: Option<Sieve>,
    /// The reads left before a sieve is made, which then costs about as much as they did.
    patience: usize,
}

impl Stream {
    fn next(&self) -> Cost {
        self.unread.peek().map_or(NEVER, |half| half.0.cost)
    }
}

#[derive(Default)]
struct Join {
    /// Keyed by the keyword, length and hop of the halves to join with.
    probes: BinaryHeap<Reverse<Probe<(usize, usize, Node)>>>,
    ready: BinaryHeap<Reverse<(Cost, Path)>>,
}

pub(super) struct Paths<'a> {
    shelf: Shelf<'a>,
    /// The most links between the two neighbours of a path's ends.
    depth: usize,
    streams: Vec<Stream>,
    joins: Vec<Join>,
    halves: Vec<Half>,
}

fn pair(a: usize, b: usize) -> usize {
    a.max(b) * (a.max(b) - 1) / 2 + a.min(b)
}

impl<'a> Paths<'a> {
    pub fn new(search: &mut Search<'_>, cover: &'a Cover, length: usize) -> Self {
        let (links, keywords) = (search.links, search.keywords);
        let depth = length.saturating_sub(2).min(cover.depth);
        let reaches: Vec<usize> =
            keywords.iter().map(|k| k.elements().map(|e| links.degree(e.0)).sum()).collect();
        let streams = keywords.iter().zip(&reaches).map(|(keyword, reach)| {
            let halves = keyword.elements().filter(|_| length >= 2).filter_map(|(element, miss)| {
                let near = *links.neighbours(element).last()?;
                let cursor = Cursor::Neighbour(links.degree(element) as u32 - 1);
                Some(Reverse(Half { cost: miss + LINK + toll(links, near) / 2, element, near, cursor }))
            });
            let unread: BinaryHeap<_> = halves.collect();
            let first = unread.peek().map_or(NEVER, |half| half.0.cost);
            let tables = (0..=depth).map(|_| Table::default()).collect();
            Stream {
                unread,
                first,
                tables,
                sieve: None,
                patience: 2 * (reaches.iter().sum::<usize>() - reach),
            }
        });
        let pairs = (0..keywords.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let joins =
            pairs.map(|(a, b)| Join { ready: short_paths(search, &reaches, a, b).into(), ..Join::default() });
        Self {
            shelf: Shelf::new(cover),
            depth,
            streams: streams.collect(),
            joins: joins.collect(),
            halves: Vec::new(),
        }
    }

    /// The least that the next path between two keywords can cost, with its elements' misses.
    pub fn threshold(&self, a: usize, b: usize) -> Cost {
        self.bounds(a, b).into_iter().fold(NEVER, Cost::min)
    }

    /// The cheapest finished path, joined pair of entries, and path with an unread half of `a` or of `b`.
    fn bounds(&self, a: usize, b: usize) -> [Cost; 4] {
        let (join, a, b) = (&self.joins[pair(a, b)], &self.streams[a], &self.streams[b]);
        let ready = join.ready.peek().map_or(NEVER, |path| path.0.0);
        [
            ready,
            join.probes.peek().map_or(NEVER, |probe| probe.0.cost),
            a.next() + b.first,
            b.next() + a.first,
        ]
    }

    /// Does one step of work towards the next path between `a` and a later keyword `b`.
    pub fn advance(&mut self, search: &mut Search<'_>, a: usize, b: usize) -> Option<(Cost, Path)> {
        let bounds = self.bounds(a, b);
        match (0..4).filter(|&step| bounds[step] < NEVER).min_by_key(|&step| bounds[step])? {
            0 => return self.joins[pair(a, b)].ready.pop().map(|path| path.0),
            1 => self.spell_out(search, a, b),
            2 => self.read(search, a),
            _ => self.read(search, b),
        };
        None
    }

    /// Reads a keyword's next path entry, and pushes it into the joins with all other keywords.
    fn read(&mut self, search: &mut Search<'_>, keyword: usize) -> Option<()> {
        let (links, depth) = (search.links, self.depth);
        let Stream { unread, sieve, patience, .. } = &mut self.streams[keyword];
        *patience = patience.saturating_sub(1);
        if *patience == 0 && sieve.is_none() {
            *sieve = Some(self.shelf.sieve(search, keyword, depth));
        }
        let passes = |hop, length| sieve.as_ref().map_or(length <= depth, |sieve| sieve.passes(hop, length));
        let next_entry = |entries: &[Entry], from: u32| {
            let mut later = (from..).zip(&entries[from as usize..]);
            let (place, entry) = later.find(|(_, entry)| passes(entry.hop, entry.length.into()))?;
            Some((place, Cost::from(entry.cost)))
        };
        let Reverse(half) = unread.pop()?;
        let mut push = |cost, near, cursor| unread.push(Reverse(Half { cost, near, cursor, ..half }));
        let (hop, length) = match half.cursor {
            Cursor::Neighbour(place) => {
                let base = half.cost - toll(links, half.near) / 2;
                if let Some(place) = place.checked_sub(1) {
                    let near = links.neighbours(half.element)[place as usize];
                    push(base + toll(links, near) / 2, near, Cursor::Neighbour(place));
                }
                if self.depth > 0 {
                    push(half.cost + LINK + toll(links, half.near), half.near, Cursor::Unopened);
                }
                (half.near, 0)
            }
            Cursor::Unopened => {
                let base = search.keywords[keyword].miss(half.element)? + LINK;
                let neighbourhood = self.shelf.open(search, half.near);
                let (entry, cost) = next_entry(&self.shelf.opened[neighbourhood as usize].entries, 0)?;
                push(base + cost, half.near, Cursor::Entry { neighbourhood, entry });
                return None;
            }
            Cursor::Entry { neighbourhood, entry } => {
                let entries = &self.shelf.opened[neighbourhood as usize].entries;
                let Entry { hop, cost, length, .. } = entries[entry as usize];
                if let Some((entry, next)) = next_entry(entries, entry + 1) {
                    push(
                        half.cost - Cost::from(cost) + next,
                        half.near,
                        Cursor::Entry { neighbourhood, entry },
                    );
                }
                (hop, length.into())
            }
        };
        if hop == half.element || !passes(hop, length) {
            return None;
        }
        let newer = self.halves.len() as u32;
        self.halves.push(half);
        self.streams[keyword].tables[length].insert(hop, newer);
        for other in (0..self.streams.len()).filter(|&other| other != keyword) {
            for length in 0..=self.depth - length {
                self.probe(keyword, Probe { cost: 0, newer, key: (other, length, hop), place: 0 });
            }
        }
        Some(())
    }

    /// Queues the pair of halves that a probe points at, if there is one.
    fn probe(&mut self, keyword: usize, probe: Probe<(usize, usize, Node)>) {
        let (other, length, hop) = probe.key;
        if let Some(older) = self.streams[other].tables[length].get(&hop, &probe) {
            let cost = self.halves[probe.newer as usize].cost + self.halves[older].cost;
            self.joins[pair(keyword, other)].probes.push(Reverse(Probe { cost, ..probe }));
        }
    }

    /// Turns the cheapest pair of entries into paths. Only here is the path index read.
    fn spell_out(&mut self, search: &mut Search<'_>, a: usize, b: usize) -> Option<()> {
        let Reverse(probe) = self.joins[pair(a, b)].probes.pop()?;
        let (other, length, hop) = probe.key;
        self.probe(a + b - other, probe.next());
        let older = self.halves[self.streams[other].tables[length].get(&hop, &probe)?];
        let newer = self.halves[probe.newer as usize];
        let (from, to) = if other == a { (older, newer) } else { (newer, older) };
        let misses = search.keywords[a].miss(from.element)? + search.keywords[b].miss(to.element)?;
        let backs = self.before_hop(to);
        for front in self.before_hop(from) {
            if !search.budget.spend(backs.len()) {
                break;
            }
            for back in &backs {
                let path: Path = front.iter().chain([&hop]).chain(back.iter().rev()).copied().collect();
                if (1..path.len()).all(|end| !path[..end].contains(&path[end])) {
                    let tolls: Cost =
                        path[1..path.len() - 1].iter().map(|&node| toll(search.links, node)).sum();
                    let cost = misses + (path.len() as Cost - 1) * LINK + tolls;
                    self.joins[pair(a, b)].ready.push(Reverse((cost, path)));
                }
            }
        }
        Some(())
    }

    fn before_hop(&self, half: Half) -> SmallVec<[Path; 2]> {
        let Cursor::Entry { neighbourhood, entry } = half.cursor else {
            return smallvec![smallvec![half.element]];
        };
        let paths = self.shelf.opened[neighbourhood as usize].paths(entry as usize);
        paths.map(|inner| [half.element, half.near].iter().chain(inner).copied().collect()).collect()
    }
}

/// The paths with no inner node to be their hop: one entity that matches both keywords, or one link.
fn short_paths(search: &mut Search<'_>, reaches: &[usize], a: usize, b: usize) -> Vec<Reverse<(Cost, Path)>> {
    let (links, keywords) = (search.links, search.keywords);
    let (from, to) = if reaches[a] <= reaches[b] { (a, b) } else { (b, a) };
    let mut paths = Vec::new();
    for (node, miss) in
        keywords[from].elements().take_while(|&(node, _)| search.budget.spend(links.degree(node)))
    {
        paths.extend(keywords[to].miss(node).map(|other| Reverse((miss + other, smallvec![node]))));
        for &next in links.neighbours(node) {
            let path = || if from == a { smallvec![node, next] } else { smallvec![next, node] };
            paths.extend(keywords[to].miss(next).map(|other| Reverse((miss + LINK + other, path()))));
        }
    }
    paths
}
