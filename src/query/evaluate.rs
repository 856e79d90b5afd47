//! Works out the members of nodes on the graph.
//!
//! A small set is listed. A large one stays symbolic: a few members show that it is not empty, and it
//! answers questions about single terms. So the work follows the most selective constraint and not the
//! size of the graph.

use super::atlas::Atlas;
use super::rows::{Declined, Rows};
use super::{Aggregate, Constraint, Edge, Located, Measure, Node, Reading, Relation};
use crate::deadline::Allowance;
use crate::geometry::Shape;
use crate::graph::{Graph, Repeat, Set, TermId, intersection};
use crate::language::{Amount, Words};
use crate::limits::{EAGER_EDGES, KEPT_SETS, LINK_SAMPLE};
use crate::summary::{Magnitude, Summary};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

/// Terms whose edges are read ahead together.
const BATCH: usize = 32;
/// Steps between two looks at the clock and the memory.
const TIMED: u64 = 512;
/// Pieces of other work before the first look. So a very small search is answered even on a machine that stalls.
const UNTIMED: u64 = 64;
/// And between two looks.
const TIMED_PIECES: u64 = 4;

pub(crate) struct Evaluator<'a> {
    pub graph: &'a Graph,
    pub summary: &'a Summary,
    allowance: Cell<Allowance>,
    steps: Cell<u64>,
    pieces: Cell<u64>,
    expired: Cell<bool>,
    /// What was found of the nodes that took some work, by their shapes: the members, whether that is all, the size.
    known: RefCell<FxHashMap<u64, (Set, bool, usize)>>,
    anything: OnceCell<Rc<Node>>,
    /// The rows of the table whose ties were just found, which are wanted next, after a hash of that table.
    pub(super) last_slice: Cell<Option<(u64, Result<Rows, Declined>)>>,
    /// The shapes of the things that others are tested against, by a hash of each thing.
    pub(super) outlines: RefCell<FxHashMap<u64, Vec<Rc<Shape>>>>,
    pub(super) gaps: super::gaps::Gaps,
    /// The size up to which sets are listed.
    pub eager: usize,
}

/// Most things have one value of a sort, and such lists are made for each of many things.
type Few<T> = SmallVec<[T; 2]>;

/// Takes a term, and says whether it wants more.
type Visit<'v> = &'v mut dyn FnMut(TermId) -> bool;

/// Hands on the terms that `each` visits: one by one or, if `grow`, in batches that grow as more turn out to be needed.
fn in_batches(grow: bool, each: impl FnOnce(Visit) -> bool, mut take: impl FnMut(&[TermId]) -> bool) -> bool {
    let (mut waiting, mut met) = (SmallVec::<[TermId; BATCH]>::new(), 0);
    each(&mut |term| {
        waiting.push(term);
        met += usize::from(grow);
        waiting.len() < BATCH.min(met / 4) || take(&std::mem::take(&mut waiting))
    }) && take(&waiting)
}

impl<'a> Evaluator<'a> {
    pub fn new(graph: &'a Graph, summary: &'a Summary, allowance: impl Into<Allowance>) -> Self {
        Self {
            graph,
            summary,
            allowance: Cell::new(allowance.into()),
            steps: 0.into(),
            pieces: 0.into(),
            expired: false.into(),
            known: RefCell::default(),
            anything: OnceCell::new(),
            last_slice: None.into(),
            outlines: RefCell::default(),
            gaps: Default::default(),
            eager: EAGER_EDGES,
        }
    }

    /// Whether its time or memory has run out. Whatever was worked out as it did is wrong, and must be dropped.
    pub fn expired(&self) -> bool {
        self.expired.get()
    }

    pub fn allow(&self, allowance: impl Into<Allowance>) {
        self.allowance.set(allowance.into());
        self.expired.set(false);
    }

    /// Goes on after it has expired, if the memory that it ran out of is free again.
    pub fn recover(&self) {
        self.expired.set(self.allowance.get().is_spent());
    }

    /// The work done so far.
    pub fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// Counts a step of work, and says whether there is time for it.
    pub fn step(&self) -> bool {
        self.spend(1)
    }

    /// Does work that only shows a result, and so must not change what a search finds.
    pub(super) fn uncounted<T>(&self, work: impl FnOnce() -> T) -> T {
        let before = self.steps();
        let result = work();
        self.steps.set(before);
        result
    }

    /// Whether there is time and memory for a piece of work that reads no edges, and so counts as no step.
    pub fn goes_on(&self) -> bool {
        let pieces = self.pieces.replace(self.pieces.get() + 1);
        if pieces >= UNTIMED && pieces.is_multiple_of(TIMED_PIECES) && self.allowance.get().is_spent() {
            self.expired.set(true);
        }
        !self.expired()
    }

    /// Whether the caller may keep so many bytes, by its own count. That holds even if the allocator counts nothing.
    pub fn may_keep(&self, bytes: usize) -> bool {
        if bytes > self.allowance.get().bytes {
            self.expired.set(true);
        }
        !self.expired()
    }

    pub(super) fn spend(&self, steps: usize) -> bool {
        let before = self.steps.replace(self.steps() + steps as u64);
        if before / TIMED != self.steps() / TIMED && self.allowance.get().is_spent() {
            self.expired.set(true);
        }
        !self.expired() && !self.lacks_enough()
    }

    pub fn node(&self, constraints: Vec<Constraint>, mark: Words) -> Rc<Node> {
        let mut node = self.unevaluated(constraints, mark);
        if let Some(members) = self.ready_made(&node) {
            return Rc::new(Node { size: members.len(), members, listed: true, ..node });
        }
        if let Some(known) = self.known.borrow().get(&node.shape) {
            (node.members, node.listed, node.size) = known.clone();
            return Rc::new(node);
        }
        if node.size != Node::UNBOUNDED {
            let (most, work) = match node.size <= self.eager {
                true => (self.eager, 8 * self.eager),
                false => (LINK_SAMPLE.min(self.eager), self.eager / 4),
            };
            (node.members, node.listed) = match self.at_once(&node) {
                Some(all) if self.spend(all.len().min(most + 1)) => {
                    (all.slice(0..all.len().min(most + 1)), all.len() <= most)
                }
                _ => self.sample(&node, most + 1, work as u64),
            };
            node.size = if node.listed { node.members.len() } else { node.size.max(node.members.len()) };
            // A shape tells whose text a node holds only through an edge.
            let is_text = |own: &Constraint| matches!(own, Constraint::Text { .. });
            if !self.expired() && node.edges().next().is_some() && !node.constraints.iter().any(is_text) {
                self.known.borrow_mut().insert(node.shape, (node.members.clone(), node.listed, node.size));
            }
        }
        Rc::new(node)
    }

    /// A node that takes anything.
    pub fn any(&self, mark: Words) -> Rc<Node> {
        let new = || self.node(Vec::new(), mark);
        if mark.is_empty() { self.anything.get_or_init(new).clone() } else { new() }
    }

    /// The node with the constraints of both.
    pub fn join(&self, a: &Node, b: &Node) -> Rc<Node> {
        let (constraints, mark) = ([&a.constraints[..], &b.constraints].concat(), a.mark | b.mark);
        let (small, large) = if a.size <= b.size { (a, b) } else { (b, a) };
        let members = match (small.listed, large.listed) {
            (true, true) if small.size <= 16 * self.eager => small.members.intersection(&large.members),
            (true, false) if small.size <= self.eager => {
                let admitted = small.members.chunks(BATCH).flat_map(|some| {
                    self.read_ahead(some, if large.all().is_some() { &[] } else { &large.constraints });
                    some.iter().copied().filter(|&term| self.admits(large, term))
                });
                admitted.collect()
            }
            _ => return self.node(constraints, mark),
        };
        Rc::new(Node { size: members.len(), members, listed: true, ..self.unevaluated(constraints, mark) })
    }

    /// The node with one more constraint.
    pub fn narrow(&self, node: &Node, constraint: Constraint) -> Rc<Node> {
        let further = self.unevaluated(vec![constraint], Words::NONE);
        self.join(node, &Node { size: Node::UNBOUNDED, ..further })
    }

    /// All members of a node.
    pub fn list(&self, node: &Node) -> Set {
        if node.listed { node.members.clone() } else { self.first(node, usize::MAX).0 }
    }

    /// Up to `most` members, and whether that is all.
    pub fn first(&self, node: &Node, most: usize) -> (Set, bool) {
        self.sample(node, most, u64::MAX)
    }

    /// The same, but content with the next member once `work` steps have gone.
    pub(super) fn sample(&self, node: &Node, most: usize, work: u64) -> (Set, bool) {
        let (mut found, enough) = (Vec::new(), self.steps().saturating_add(work));
        let mut take = |member| {
            found.push(member);
            found.len() < most && self.steps() < enough
        };
        // With one constraint, most edges give a member.
        let steps = work.try_into().unwrap_or(usize::MAX);
        let edges = if node.constraints.len() == 1 { most.saturating_mul(2).min(steps) } else { steps };
        let all = self.lacking_at_most(edges, || self.each(node, &mut take) && !self.lacks_enough());
        (node.all().filter(|_| all).cloned().unwrap_or_else(|| Set::of(found)), all)
    }

    pub fn admits(&self, node: &Node, term: TermId) -> bool {
        if let [Constraint::Class(class)] = node.constraints[..] {
            return self.summary.is_instance(term, class);
        }
        if let Some(members) = node.all() {
            return node.membership.has(members, term);
        }
        let holds = || node.constraints.iter().all(|constraint| self.holds(constraint, term));
        if node.edges().next().is_none() {
            return holds();
        }
        if let Some(&verdict) = node.verdicts.borrow().get(&term) {
            return verdict;
        }
        let verdict = holds();
        if !self.expired() && node.verdicts.borrow().len() < self.eager {
            node.verdicts.borrow_mut().insert(term, verdict);
        }
        verdict
    }

    /// The members of an edge's node to which the edge leads from a term.
    pub(super) fn targets<'e>(&'e self, term: TermId, edge: &'e Edge) -> impl Iterator<Item = TermId> + 'e {
        let mut ends = self.reach_from_ends(term, edge).unwrap_or_else(|| self.graph.reach(term, &edge.path));
        let members = edge.node.all();
        if let Some(members) = members.filter(|members| ends.len() > (members.len() / 4).max(16)) {
            ends = intersection(&ends, members).into();
        }
        // Only members count as work, so that the work is the same from whichever end the edges are read.
        self.step();
        let ends = (0..ends.len()).map(move |place| ends[place]);
        let ends =
            ends.filter(move |&end| members.is_none_or(|members| edge.node.membership.has(members, end)));
        ends.take_while(|_| self.step()).filter(move |&end| members.is_some() || self.admits(&edge.node, end))
    }

    /// Brings into the processor's cache the edges that a test of some terms against constraints reads first.
    fn read_ahead(&self, terms: &[TermId], constraints: &[Constraint]) {
        let Some(edge) = constraints.iter().find_map(Constraint::edge).filter(|_| terms.len() > 1) else {
            return;
        };
        let step = edge.path.steps[0];
        self.graph.read_ahead(terms.iter().copied(), step.inverse);
        if edge.node.all().is_none() && edge.node.edges().next().is_some() && !self.graph.remote.is_view() {
            let ends = terms.iter().flat_map(|&term| self.graph.neighbours(term, step).iter().take(4));
            self.read_ahead(&Vec::from_iter(ends.copied().take(4 * BATCH)), &edge.node.constraints);
        }
    }

    fn holds(&self, constraint: &Constraint, term: TermId) -> bool {
        let terms = &self.graph.terms;
        match constraint {
            Constraint::Class(class) => self.summary.is_instance(term, *class),
            Constraint::OneOf(members) | Constraint::Text { values: members, .. } => members.has(term),
            Constraint::Language { tag: wanted } => {
                terms.language(term).is_some_and(|tag| tag.split('-').next() == Some(wanted))
            }
            Constraint::Compare { scale, test } => {
                scale.read(terms, term).is_some_and(|value| test.passes(value))
            }
            Constraint::Letters { letters, place } => {
                terms.is_literal(term) && place.has(terms.text(term), letters)
            }
            Constraint::Versus { figure, comparison, other } => {
                let others = self.figures(&[term], other);
                let mut own = self.figures(&[term], figure).into_iter();
                own.any(|own| others.iter().any(|other| comparison.holds(own.0.partial_cmp(&other.0))))
            }
            Constraint::Iri => terms.is_iri(term),
            Constraint::Edge(edge) => self.targets(term, edge).next().is_some(),
            Constraint::Not { node } => !self.admits(node, term),
            Constraint::Either { left: a, right: b } => self.admits(a, term) || self.admits(b, term),
            Constraint::Cycle { route, path } => {
                let closing = self.graph.reach(term, path);
                !closing.is_empty()
                    && self.ends(&[term], route).iter().any(|end| closing.binary_search(&end.0).is_ok())
            }
            Constraint::Spatial { route, relation, other } => self.relates(term, route, *relation, other),
            Constraint::Column { .. } => true,
            Constraint::Measure { figure: measure, test }
            | Constraint::Rank { figure: measure, test, .. } => {
                self.figures(&[term], measure).iter().any(|f| test.passes(f.0))
            }
        }
    }

    /// Visits each member once, and says whether it came to the end.
    fn each(&self, node: &Node, visit: Visit) -> bool {
        if let Some(members) = node.all() {
            return members.iter().all(|&member| self.step() && visit(member));
        }
        if let Some(near) = self.nearby(node) {
            let is_member = |term| node.constraints.iter().all(|constraint| self.holds(constraint, term));
            return near.iter().all(|&term| self.step() && (!is_member(term) || visit(term)));
        }
        let Some((driver, rest)) = node.constraints.split_first() else { return true };
        let (mut found, most) = (Vec::new(), KEPT_SETS * self.eager);
        let ended = in_batches(
            rest.iter().any(|own| own.edge().is_some()),
            |visit| self.each_of(driver, visit),
            |terms| {
                self.read_ahead(terms, rest);
                let is_member = |&term: &TermId| rest.iter().all(|constraint| self.holds(constraint, term));
                terms.iter().copied().filter(is_member).all(|term| {
                    found.extend((found.len() < most).then_some(term));
                    visit(term)
                })
            },
        );
        let is_sure = || !self.expired() && !self.lacks_enough() && !self.graph.remote.has_sampled();
        if ended && found.len() < most && node.size != Node::UNBOUNDED && is_sure() {
            _ = node.read.set(Set::of(found));
        }
        ended
    }

    fn each_of(&self, constraint: &Constraint, visit: Visit) -> bool {
        let mut all = |terms: &[TermId]| terms.iter().all(|&term| self.step() && visit(term));
        match constraint {
            Constraint::Class(class) => all(&self.summary.extent(*class)),
            Constraint::OneOf(terms) | Constraint::Text { values: terms, .. } => all(terms),
            Constraint::Edge(edge) if edge.node.size == Node::UNBOUNDED => {
                if let Some(ends) = self.few_ends(edge) {
                    let ends = ends.filter(|end| self.admits(&edge.node, end));
                    let node = self.node(vec![Constraint::OneOf(ends)], Words::NONE);
                    return self.each_of(&Constraint::Edge(Edge { path: edge.path.clone(), node }), visit);
                }
                let starts = self.graph.starts(&edge.path);
                starts.iter().all(|&term| self.step() && (!self.holds(constraint, term) || visit(term)))
            }
            Constraint::Edge(Edge { path, node })
                if node.listed
                    && (path.repeat != Repeat::Once || self.edges_to(node, path) <= self.eager) =>
            {
                all(&self.graph.follow(&node.members, &path.reversed()))
            }
            Constraint::Edge(Edge { path, node }) => {
                let (back, mut seen) = (path.reversed(), FxHashSet::default());
                let mut from = |end| {
                    let ends = self.graph.reach(end, &back);
                    ends.iter().all(|&term| self.step() && (!seen.insert(term) || visit(term)))
                        && !self.lacks_enough()
                };
                let starts = || back.steps.iter().map(|&step| self.graph.sources(step).len()).sum::<usize>();
                match node.all() {
                    _ if back.repeat == Repeat::Any => self.each(node, &mut from),
                    Some(members) if back.steps.len() == 1 => {
                        self.graph.each_with(members, back.steps[0], from)
                    }
                    _ if 4 * starts() < node.size => self
                        .graph
                        .starts(&back)
                        .iter()
                        .all(|&end| self.step() && (!self.admits(node, end) || from(end))),
                    _ => in_batches(
                        !self.graph.remote.is_view(),
                        |visit| self.each(node, visit),
                        |ends| {
                            self.graph.read_ahead(ends.iter().copied(), back.steps[0].inverse);
                            ends.iter().copied().all(&mut from)
                        },
                    ),
                }
            }
            Constraint::Either { left: a, right: b } => {
                self.each(a, visit) && self.each(b, &mut |term| self.admits(a, term) || visit(term))
            }
            _ => true,
        }
    }

    /// All that an edge to a filter can lead to, if it is quicker to test those than each edge.
    fn few_ends(&self, edge: &Edge) -> Option<Set> {
        let is_plain = edge.path.steps.len() == 1
            && edge.path.repeat == Repeat::Once
            && !edge.node.constraints.is_empty();
        is_plain.then(|| self.graph.starts(&edge.path.reversed())).filter(|ends| ends.len() <= self.eager)
    }

    /// The members, if they are what one edge from a listed node leads to, less some that are listed too.
    fn at_once(&self, node: &Node) -> Option<Set> {
        let (Constraint::Edge(edge), rest) = node.constraints.split_first()? else { return None };
        let is_listed = |own: &Constraint| matches!(own, Constraint::Not { node } if node.listed);
        (node.size <= self.eager && edge.node.listed && rest.iter().all(is_listed)).then(|| {
            let reached = self.graph.follow(&edge.node.members, &edge.path.reversed());
            rest.iter().fold(reached, |all, own| all.filter(|term| self.holds(own, term)))
        })
    }

    /// The members, if the graph or the summary holds them as they are.
    fn ready_made(&self, node: &Node) -> Option<Set> {
        match &node.constraints[..] {
            [Constraint::Class(class)] => Some(self.summary.extent(*class)),
            [Constraint::OneOf(terms) | Constraint::Text { values: terms, .. }] => Some(terms.clone()),
            [Constraint::Edge(Edge { path, node })]
                if node.listed && node.size == 1 && path.steps.len() == 1 && path.repeat == Repeat::Once =>
            {
                Some(self.graph.neighbour_set(node.members[0], path.steps[0].reversed()))
            }
            [Constraint::Edge(Edge { path, node })]
                if node.constraints.is_empty() && path.steps.len() == 1 =>
            {
                Some(self.graph.starts(path))
            }
            _ => None,
        }
    }

    pub(super) fn atlas(&self) -> Atlas<'a, impl Fn(usize) -> bool> {
        Atlas { graph: self.graph, summary: self.summary, spend: |steps| self.spend(steps) }
    }

    fn shapes(&self, things: &[TermId], route: &[Edge]) -> Vec<Rc<Shape>> {
        self.atlas().shapes(&self.ends(things, route), route)
    }

    /// Those of the thing that many others are tested against, which are read only once.
    fn shapes_of(&self, thing: &Located) -> Vec<Rc<Shape>> {
        let key = super::hash(thing);
        let known = self.outlines.borrow().get(&key).cloned();
        known.unwrap_or_else(|| {
            let shapes = self.shapes(&self.list(&thing.node), &thing.route);
            self.outlines
                .borrow_mut()
                .extend((!self.expired() && !self.graph.remote.is_view()).then(|| (key, shapes.clone())));
            shapes
        })
    }

    fn relates(&self, term: TermId, route: &[Edge], relation: Relation, other: &Located) -> bool {
        let (own, others) = (self.shapes(&[term], route), self.shapes_of(other));
        let [outer, inner] = if relation == Relation::Within { [others, own] } else { [own, others] };
        outer.iter().any(|outer| inner.iter().any(|inner| outer.contains(inner)))
    }

    /// Whether a node is large enough for sorted positions to pay. A view has only the edges that were fetched for it.
    pub(super) fn is_indexed(&self, node: &Node) -> bool {
        node.size > self.eager && node.size != Node::UNBOUNDED && !self.graph.remote.is_view()
    }

    /// Some things among which all of a node's members are, if it says where they lie.
    fn nearby(&self, node: &Node) -> Option<Set> {
        let near = |constraint: &Constraint| match constraint {
            Constraint::Measure { figure, test } | Constraint::Rank { figure, test, .. } => {
                let Amount::Number(radius) = test.limit else { return None };
                self.atlas().within(figure, Some(radius).filter(|_| !test.comparison.is_upward())?)
            }
            Constraint::Spatial { route, relation: Relation::Within, other } => {
                let [area] = &self.shapes_of(other)[..] else { return None };
                let [band, [west, east]] = area.bounds();
                self.atlas().holders(route, band, |position| (west..=east).contains(&position[1]))
            }
            _ => None,
        };
        self.is_indexed(node)
            .then(|| node.constraints.iter().find_map(near))?
            .filter(|near| near.len() < node.size)
    }

    /// The distinct ends of a route from some terms, each with the term before it.
    pub(super) fn ends(&self, from: &[TermId], route: &[Edge]) -> Few<(TermId, TermId)> {
        let mut pairs: Few<_> = from.iter().map(|&term| (term, term)).collect();
        for edge in route {
            pairs.dedup_by_key(|pair| pair.0);
            let mut next = Few::new();
            for (term, _) in pairs {
                next.extend(self.targets(term, edge).map(|end| (end, term)));
            }
            next.sort_unstable();
            pairs = next;
        }
        pairs
    }

    /// What a measure gives for some terms together: each value with its literal, or one figure.
    pub(super) fn figures(&self, from: &[TermId], measure: &Measure) -> Few<(Magnitude<'a>, Option<TermId>)> {
        let mut ends = self.ends(from, &measure.route);
        if measure.reading.gauge().is_some() {
            let numbers =
                ends.into_iter().flat_map(|(value, holder)| measure.reading.at(self.graph, value, holder));
            return numbers.map(|number| (Magnitude::Number(number), None)).collect();
        }
        if matches!(measure.reading, Reading::Value(_) | Reading::Count) {
            ends.dedup_by_key(|pair| pair.0);
        }
        let read = |&(end, _): &(TermId, TermId)| {
            Some((measure.reading.scale().read(&self.graph.terms, end)?, Some(end)))
        };
        let number = |(value, _)| if let Magnitude::Number(number) = value { Some(number) } else { None };
        let figure = match measure.reading.aggregate() {
            None => return ends.iter().filter_map(read).collect(),
            Some(Aggregate::Count) => Some(ends.len() as f64),
            Some(figure) => {
                let numbers = Vec::from_iter(ends.iter().filter_map(read).filter_map(number));
                if numbers.is_empty() { None } else { figure.of(numbers) }
            }
        };
        Few::from_iter(figure.map(|figure| (Magnitude::Number(figure), None)))
    }
}
