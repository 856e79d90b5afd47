//! The ways from a thing to its position, which the rules of place share.

use crate::query::{Gauge, Measure, Reading};
use crate::suggest::rules::prelude::*;
use crate::summary::Point;

/// The most edges before the one that has a position, and the most ways of each length.
const DEPTH: usize = 2;
const WAYS: usize = 24;

#[derive(Clone)]
pub struct Way {
    pub from: Kinds,
    pub route: Vec<Edge>,
    pub point: Point,
    /// The position is that of the thing itself or of a node that only holds it, and not that of its place.
    pub is_own: bool,
}

impl Way {
    pub fn premise(&self, cue: Words, operator: &'static str) -> Premise {
        Premise::at(self.from)
            .cued(cue, operator)
            .charged(Charges::of(Part::Position, (self.route.len() - 1) as f32))
    }

    pub fn degrees(&self, by_latitude: bool) -> Measure {
        let gauge = Gauge::new(self.point, [0.0; 2]);
        Measure::new(
            self.route.clone(),
            if by_latitude { Reading::Latitude(gauge) } else { Reading::Longitude(gauge) },
        )
    }
}

/// The shortest ways of each kind, over links that lead each thing to about one other.
pub fn ways(space: &Space) -> Vec<Way> {
    let is_usable = |link: &&Link| !link.step().inverse && link.standing == Standing::Whole;
    let links = || space.summary.links().map(|link| link.1).filter(is_usable);
    let own = |link: &Link| {
        let point = space.summary.property(link.step().predicate).point?;
        Some(Way { from: link.from, route: space.longer(&[], &link.step().into()), point, is_own: true })
    };
    let (mut all, mut start) = (Vec::from_iter(links().filter_map(own)), 0);
    for _ in 0..DEPTH {
        let placed: Kinds = all.iter().map(|way| way.from).collect();
        let is_single = |link: &&Link| {
            space.graph.size(link.step().predicate) * 2 <= space.graph.sources(link.step()).len() * 3
        };
        let leading = links().filter(|link| link.from.without(placed) != Kinds::NONE).filter(is_single);
        let longer = leading.flat_map(|link| {
            all[start..].iter().filter(|way| way.from.meets(link.to)).map(|way| Way {
                from: link.from.without(placed),
                route: [space.longer(&[], &link.path), way.route.clone()].concat(),
                point: way.point,
                is_own: way.is_own && is_nameless(space, link),
            })
        });
        let longer = Vec::from_iter(longer.take(WAYS));
        start = all.len();
        all.extend(longer);
    }
    all
}

fn is_nameless(space: &Space, link: &Link) -> bool {
    let ends = space.graph.sources(link.step().reversed());
    ends.first().is_some_and(|&end| space.summary.names(space.graph, end).next().is_none())
}

/// Whether `things` can be placed by the name after an operator.
pub fn is_placed_by(space: &Space, things: &State, cue: Words, place: &State) -> bool {
    let (own, other) = (&things.coverage, &place.coverage);
    !own.head.is_empty()
        && !own.ranked
        && !things.node.is_empty()
        && other.named
        && !place.node.is_empty()
        && other.words.start() >= cue.end()
        && space.grammar.distance(own.words | cue, other.words) == 0.0
}
