//! The baseline's exploration (section VI of Tran et al.): cursors spread from each keyword's elements,
//! cheapest first, and those that meet at a class make a query with one variable for each class.

use super::elements::{Element, Elements};
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashMap, HashSet};

/// The most relations on the path from one keyword.
const LONGEST_PATH: usize = 3;
/// The cheapest paths that are kept from one keyword to one class.
const KEPT_PATHS: usize = 100;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Cursor {
    keyword: usize,
    /// Which of the keyword's matches it started from.
    origin: usize,
    classes: Vec<usize>,
    relations: Vec<usize>,
}

/// One cursor of each keyword at a class. It stands for the dearer choices too, from keyword `from`
/// on and below `ends`, which are queued when it is taken.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Meeting {
    class: usize,
    chosen: Vec<usize>,
    ends: Vec<usize>,
    from: usize,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Meeting(Meeting),
    Cursor(Cursor),
}

pub struct Exploration<'a> {
    summary: &'a Elements,
    keywords: &'a [Vec<(&'a Element, f64)>],
    queue: BinaryHeap<Reverse<(u64, Item)>>,
    /// For each class and keyword, the cursors that came to it, cheapest first.
    arrived: HashMap<usize, Vec<Vec<Cursor>>>,
    offered: HashSet<BTreeSet<String>>,
}

impl<'a> Exploration<'a> {
    pub fn new(summary: &'a Elements, keywords: &'a [Vec<(&'a Element, f64)>]) -> Self {
        let (queue, arrived, offered) = Default::default();
        let mut exploration = Self { summary, keywords, queue, arrived, offered };
        for (keyword, matches) in keywords.iter().enumerate() {
            for (origin, (element, _)) in matches.iter().enumerate() {
                exploration.send(Cursor { keyword, origin, classes: vec![element.class], relations: vec![] });
            }
        }
        exploration
    }

    /// The cheapest query not yet offered.
    pub fn next_candidate(&mut self, stopped: impl Fn() -> bool) -> Option<String> {
        while !stopped() {
            match self.queue.pop()?.0.1 {
                Item::Cursor(cursor) => self.arrive(cursor),
                Item::Meeting(meeting) => {
                    for from in meeting.from..meeting.chosen.len() {
                        let mut next = Meeting { from, ..meeting.clone() };
                        next.chosen[from] += 1;
                        self.meet(next);
                    }
                    let patterns = self.patterns(&meeting);
                    if self.offered.insert(patterns.iter().cloned().collect()) {
                        return Some(format!("SELECT * WHERE {{ {} }} LIMIT 5", patterns.join(" . ")));
                    }
                }
            }
        }
        None
    }

    /// The elements on its path, with the keyword's own divided by its matching score, in thousandths.
    fn cost(&self, cursor: &Cursor) -> u64 {
        let (element, score) = self.keywords[cursor.keyword][cursor.origin];
        let elements = 2 * cursor.relations.len() + 2 * usize::from(element.edge.is_some());
        (1000.0 * (elements as f64 + 1.0 / score)) as u64
    }

    fn send(&mut self, cursor: Cursor) {
        self.queue.push(Reverse((self.cost(&cursor), Item::Cursor(cursor))));
    }

    fn arrive(&mut self, cursor: Cursor) {
        let class = cursor.classes[cursor.classes.len() - 1];
        let lists = self.arrived.entry(class).or_insert_with(|| vec![Vec::new(); self.keywords.len()]);
        if lists[cursor.keyword].len() == KEPT_PATHS {
            return;
        }
        let mut chosen = vec![0; lists.len()];
        chosen[cursor.keyword] = lists[cursor.keyword].len();
        lists[cursor.keyword].push(cursor.clone());
        let ends = lists.iter().map(Vec::len).collect();
        self.meet(Meeting { class, chosen, ends, from: 0 });
        for &number in &self.summary.touching[class] {
            let relation = &self.summary.relations[number];
            let other = if relation.source == class { relation.target } else { relation.source };
            if cursor.relations.len() < LONGEST_PATH && !cursor.classes.contains(&other) {
                let mut further = cursor.clone();
                further.classes.push(other);
                further.relations.push(number);
                self.send(further);
            }
        }
    }

    fn meet(&mut self, meeting: Meeting) {
        if meeting.chosen.iter().zip(&meeting.ends).all(|(place, end)| place < end) {
            let cost = self.cursors(&meeting).map(|cursor| self.cost(cursor)).sum();
            self.queue.push(Reverse((cost, Item::Meeting(meeting))));
        }
    }

    fn cursors(&self, meeting: &Meeting) -> impl Iterator<Item = &Cursor> {
        self.arrived[&meeting.class].iter().zip(&meeting.chosen).map(|(list, &place)| &list[place])
    }

    /// Values come first and classes last, since Oxigraph's planner breaks ties by written order.
    fn patterns(&self, meeting: &Meeting) -> Vec<String> {
        let mut patterns = BTreeSet::new();
        for cursor in self.cursors(meeting) {
            let (Element { class, edge, .. }, _) = self.keywords[cursor.keyword][cursor.origin];
            patterns.extend(edge.as_ref().map(|(property, value)| match value {
                Some(value) => (0, format!("?c{class} <{property}> {value}")),
                None => (2, format!("?c{class} <{property}> ?v{}", cursor.keyword)),
            }));
            for relation in cursor.relations.iter().map(|&number| &self.summary.relations[number]) {
                patterns.insert((
                    1,
                    format!("?c{} <{}> ?c{}", relation.source, relation.property, relation.target),
                ));
            }
            let typed = |&class: &usize| {
                Some((3, format!("?c{class} a <{}>", self.summary.classes[class].as_ref()?)))
            };
            patterns.extend(cursor.classes.iter().filter_map(typed));
        }
        patterns.into_iter().map(|(_, pattern)| pattern).collect()
    }
}
