//! The d-length 2-hop cover of Ladwig and Tran, "Index structures and top-k join algorithms for
//! native keyword search databases", section 3.
//!
//! Neighbourhoods are completed in order of degree, and each prunes from the later ones the paths that
//! run through its centre. What remains of a neighbourhood is the paths whose far end, the hop,
//! outranks all their other nodes. Every path of up to d links is then two stored paths that meet at its
//! top node, in exactly one way, and nothing is stored from one side of a hub to the other.

use super::links::{Links, Node};
use super::tree::{Cost, LINK};
use crate::graph::{Array, BadSection, Lists, SectionWriter, Sections};
use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
use smallvec::SmallVec;
use std::borrow::Cow;

/// A neighbourhood with more paths than this for each link of its centre is left out of the index and
/// worked out when a search needs it. The index is so linear in the graph, however dense its core.
const PATHS_PER_LINK: usize = 64;

/// What it costs to pass through a node: a busy one says less about what it joins.
pub(super) fn toll(links: &Links, node: Node) -> Cost {
    links.degree(node).max(1).ilog2() * LINK / 10
}

/// The paths of one length from a centre to a hop.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Entry {
    pub hop: Node,
    /// Where the inner nodes of its paths end in the neighbourhood's part of the path index.
    end: u32,
    /// Of its best path: the links, the tolls of the centre and inner nodes, and half the hop's toll.
    pub cost: u16,
    pub length: u16,
}

/// A pruned neighbourhood: entries by rising cost, and each entry's paths likewise.
#[derive(Default)]
pub(super) struct Neighbourhood<'a> {
    pub entries: Cow<'a, [Entry]>,
    inner: Cow<'a, [Node]>,
}

impl Neighbourhood<'_> {
    fn new(links: &Links, centre: Node, depth: usize) -> Self {
        let mut paths = Vec::new();
        climb(links, &mut vec![centre], depth, &mut paths);
        paths.sort_unstable();
        let mut groups: Vec<_> = paths.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).collect();
        groups.sort_by_key(|group| group[0].2);
        let (mut entries, mut inner) = (Vec::with_capacity(groups.len()), Vec::new());
        for group in groups {
            inner.extend(group.iter().flat_map(|path| &path.3));
            let (hop, length, cost, _) = group[0];
            entries.push(Entry { hop, end: inner.len() as u32, cost: cost as u16, length });
        }
        Self { entries: entries.into(), inner: inner.into() }
    }

    /// The inner nodes of each of an entry's paths, from the centre outwards.
    pub fn paths(&self, entry: usize) -> impl Iterator<Item = &[Node]> + Clone {
        let start = entry.checked_sub(1).map_or(0, |previous| self.entries[previous].end as usize);
        let Entry { end, length, .. } = self.entries[entry];
        let (inner, width) = (&self.inner[start..end as usize], usize::from(length) - 1);
        (0..inner.len().checked_div(width).unwrap_or(1)).map(move |path| &inner[path * width..][..width])
    }
}

/// A hop, with the length, cost and inner nodes of a path to it.
type Climb = (Node, u16, Cost, SmallVec<[Node; 2]>);

/// Collects the ways to extend `path`, by up to `depth` links, to a node that outranks all on the way.
fn climb(links: &Links, path: &mut Vec<Node>, depth: usize, found: &mut Vec<Climb>) {
    let (Some(&last), Some(&top), 1..) = (path.last(), path.iter().min(), depth) else { return };
    let cost: Cost = path.iter().map(|&node| LINK + toll(links, node)).sum();
    let hops = links.neighbours(last).iter().take_while(|&&hop| hop < top);
    found.extend(hops.map(|&hop| (hop, path.len() as u16, cost + toll(links, hop) / 2, path[1..].into())));
    for &next in if depth > 1 { links.neighbours(last) } else { &[] } {
        if !path.contains(&next) {
            path.push(next);
            climb(links, path, depth - 1, found);
            path.pop();
        }
    }
}

/// The size of a 2-hop cover, in paths of up to two links.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CoverReport {
    /// The paths in all neighbourhoods before pruning.
    pub unpruned_paths: u64,
    /// The paths that pruning keeps.
    pub paths: u64,
    /// Those of them that are stored. The rest, around hubs, are worked out when a search needs them.
    pub stored_paths: u64,
    /// The size of the path entry index and the path index.
    pub bytes: u64,
}

/// The path entry index and the path index (definitions 7 and 8).
pub(crate) struct Cover {
    pub depth: usize,
    /// The centres, in order, whose neighbourhoods were too large to store.
    pub omitted: Array<Node>,
    pub entries: Lists<Entry>,
    pub inner: Lists<Node>,
}

impl Cover {
    /// A cover that stores nothing and works out every neighbourhood on demand.
    pub fn unstored(depth: usize) -> Self {
        Self { depth, omitted: Vec::new().into(), entries: Lists::new([]), inner: Lists::new([]) }
    }

    pub fn new(links: &Links, depth: usize) -> Self {
        let stored = |centre| {
            let Neighbourhood { entries, inner } = Neighbourhood::new(links, centre, depth);
            let fits = entries.len().max(inner.len()) <= PATHS_PER_LINK * links.degree(centre);
            fits.then(|| (entries.into_owned(), inner.into_owned()))
        };
        let all: Vec<_> = links.nodes().into_par_iter().map(stored).collect();
        let omitted = links.nodes().filter(|&centre| all[centre as usize].is_none()).collect();
        let (entries, inner): (Vec<_>, Vec<_>) = all.into_iter().map(Option::unwrap_or_default).unzip();
        Self { depth, omitted, entries: Lists::new(entries), inner: Lists::new(inner) }
    }

    pub fn report(&self, links: &Links) -> CoverReport {
        let count = |centre| {
            let kept = self.neighbourhood(links, centre);
            (0..kept.entries.len()).map(|entry| kept.paths(entry).count() as u64).sum::<u64>()
        };
        let paths = links.nodes().into_par_iter().map(count).sum();
        let bytes = size_of_val(&*self.entries.items) + size_of_val(&*self.inner.items);
        CoverReport {
            // A node of degree n begins n paths of one link, and is the middle of n (n - 1) of two.
            unpruned_paths: links.nodes().map(|node| (links.degree(node) as u64).pow(2)).sum(),
            paths,
            stored_paths: paths - self.omitted.par_iter().copied().map(count).sum::<u64>(),
            bytes: (bytes + 2 * size_of_val(&*self.entries.starts)) as u64,
        }
    }

    pub fn save(&self, out: &mut SectionWriter<'_>) -> std::io::Result<()> {
        out.array("connections.omitted", &self.omitted)?;
        out.lists("connections.entries", &self.entries)?;
        out.lists("connections.paths", &self.inner)
    }

    pub fn restore(saved: &Sections, links: &Links, depth: usize) -> Result<Self, BadSection> {
        let (entries, inner) = (saved.lists("connections.entries")?, saved.lists("connections.paths")?);
        let sound =
            [&entries.starts, &inner.starts].iter().all(|starts| starts.len() == links.nodes().len() + 1);
        BadSection::unless(sound, "connections.entries")?;
        Ok(Self { depth, omitted: saved.array("connections.omitted")?, entries, inner })
    }

    pub(super) fn neighbourhood(&self, links: &Links, centre: Node) -> Neighbourhood<'_> {
        fn part<T>(lists: &Lists<T>, index: usize) -> Option<&[T]> {
            lists.items.get(*lists.starts.get(index)? as usize..*lists.starts.get(index + 1)? as usize)
        }
        match (part(&self.entries, centre as usize), part(&self.inner, centre as usize)) {
            (Some(entries), Some(inner))
                if !entries.is_empty() || self.omitted.binary_search(&centre).is_err() =>
            {
                Neighbourhood { entries: entries.into(), inner: inner.into() }
            }
            _ => Neighbourhood::new(links, centre, self.depth),
        }
    }
}
