//! The data graph as the searches see it: entities, and undirected links between them.
//!
//! A link stands for all the triples between two entities, so a property and its inverse never give
//! two results. Nodes are numbered by falling degree: a smaller number outranks a larger one, and
//! every list of neighbours begins with its hubs.

use crate::graph::{Array, BadSection, Graph, Lists, SectionWriter, Sections, TermId};
use std::cmp::Reverse;
use std::ops::Range;

pub(crate) type Node = u32;

/// The one class that an entity counts as: the papers' "relation".
pub(crate) type Kind = u32;

pub(crate) struct Links {
    terms: Array<TermId>,
    nodes: Array<Node>,
    kinds: Array<Kind>,
    neighbours: Lists<Node>,
}

impl Links {
    /// Links the entities that have a kind, along the predicates that are relations.
    pub fn new(
        graph: &Graph,
        is_relation: impl Fn(TermId) -> bool,
        kind: impl Fn(TermId) -> Option<Kind>,
    ) -> Self {
        let kinds: Vec<_> = (0..graph.terms.first_literal().0).map(|id| kind(TermId(id))).collect();
        let is_entity = |term: &TermId| kinds.get(term.index()).is_some_and(Option::is_some);
        let mut lists = Vec::new();
        let (mut all, mut list) = (Vec::new(), Vec::<TermId>::new());
        for term in (0..kinds.len() as u32).map(TermId).filter(is_entity) {
            for (predicate, others) in graph.edges(term, false).chain(graph.edges(term, true)) {
                if is_relation(predicate) {
                    list.extend(others.iter().filter(|&other| *other != term && is_entity(other)));
                }
            }
            list.sort_unstable();
            list.dedup();
            lists.push((term, all.len()..all.len() + list.len()));
            all.append(&mut list);
        }
        lists.sort_by_key(|(_, list)| Reverse(list.len()));

        let mut nodes = vec![Node::MAX; kinds.len()];
        let mut starts = vec![0];
        for (node, (term, list)) in lists.iter().enumerate() {
            nodes[term.index()] = node as Node;
            starts.push(starts[node] + list.len() as u32);
        }
        // Writing each node into its neighbours' lists, in order, leaves those lists sorted.
        let (mut free, mut targets) = (starts.clone(), vec![0; all.len()]);
        for (node, (_, list)) in lists.iter().enumerate() {
            for other in &all[list.clone()] {
                let place = &mut free[nodes[other.index()] as usize];
                targets[*place as usize] = node as Node;
                *place += 1;
            }
        }
        let terms: Array<_> = lists.into_iter().map(|(term, _)| term).collect();
        let kinds = terms.iter().filter_map(|term| kinds[term.index()]).collect();
        Self {
            terms,
            nodes: nodes.into(),
            kinds,
            neighbours: Lists { starts: starts.into(), items: targets.into() },
        }
    }

    pub fn save(&self, out: &mut SectionWriter<'_>) -> std::io::Result<()> {
        out.array("connections.terms", &self.terms)?;
        out.array("connections.nodes", &self.nodes)?;
        out.array("connections.kinds", &self.kinds)?;
        out.lists("connections.links", &self.neighbours)
    }

    pub fn restore(saved: &Sections) -> Result<Self, BadSection> {
        let (terms, nodes) = (saved.array("connections.terms")?, saved.array("connections.nodes")?);
        let (kinds, neighbours) = (saved.array("connections.kinds")?, saved.lists("connections.links")?);
        let sound = kinds.len() == terms.len() && neighbours.starts.len() == terms.len() + 1;
        BadSection::unless(sound, "connections.links").map(|()| Self { terms, nodes, kinds, neighbours })
    }

    pub fn nodes(&self) -> Range<Node> {
        0..self.terms.len() as Node
    }

    /// The number of links, each counted from both its ends.
    pub fn ends(&self) -> usize {
        self.neighbours.items.len()
    }

    pub fn node(&self, term: TermId) -> Option<Node> {
        self.nodes.get(term.index()).copied().filter(|&node| node != Node::MAX)
    }

    pub fn term(&self, node: Node) -> TermId {
        self.terms[node as usize]
    }

    pub fn kind(&self, node: Node) -> Kind {
        self.kinds[node as usize]
    }

    /// Where a node's links lie in any array with an item for each end of a link.
    pub fn places(&self, node: Node) -> Range<usize> {
        self.neighbours.starts[node as usize] as usize..self.neighbours.starts[node as usize + 1] as usize
    }

    pub fn neighbours(&self, node: Node) -> &[Node] {
        &self.neighbours.items[self.places(node)]
    }

    pub fn degree(&self, node: Node) -> usize {
        self.places(node).len()
    }

    pub fn joins(&self, a: Node, b: Node) -> bool {
        self.neighbours(a.max(b)).binary_search(&a.min(b)).is_ok()
    }
}

/// A row of values for each node that a search has reached.
pub(super) struct Rows<T> {
    /// Each node's row, counted from one.
    numbers: Vec<u32>,
    cells: Vec<T>,
    blank: Vec<T>,
}

impl<T: Clone> Rows<T> {
    pub fn new(links: &Links, blank: Vec<T>) -> Self {
        Self { numbers: vec![0; links.nodes().len()], cells: blank.clone(), blank }
    }

    pub fn get(&self, node: Node) -> &[T] {
        &self.cells[self.numbers[node as usize] as usize * self.blank.len()..][..self.blank.len()]
    }

    pub fn get_mut(&mut self, node: Node) -> &mut [T] {
        let (number, width) = (&mut self.numbers[node as usize], self.blank.len());
        if *number == 0 {
            *number = (self.cells.len() / width) as u32;
            self.cells.extend_from_slice(&self.blank);
        }
        &mut self.cells[*number as usize * width..][..width]
    }
}
