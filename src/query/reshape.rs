//! Makes one tree of another: with a further branch, from another root, or once for each of its alternatives.

use super::{Constraint, Edge, Evaluator, Node};
use crate::graph::Set;
use std::rc::Rc;

impl Evaluator<'_> {
    /// A node without its edge along a route's first path, and the node at the end of that edge.
    fn detached(&self, node: &Node, first: &Edge) -> (Vec<Constraint>, Rc<Node>) {
        let mut rest = node.constraints.clone();
        let place =
            rest.iter().position(|known| matches!(known, Constraint::Edge(edge) if edge.path == first.path));
        let end = match place.map(|place| rest.remove(place)) {
            Some(Constraint::Edge(edge)) if first.node.constraints.is_empty() => edge.node,
            Some(Constraint::Edge(edge)) => self.join(&edge.node, &first.node),
            _ => first.node.clone(),
        };
        (rest, end)
    }

    /// The members from which a route leads somewhere. It follows the node's own edges as far as they go its way.
    pub fn requiring(&self, node: &Rc<Node>, route: &[Edge]) -> Rc<Node> {
        let Some((first, further)) = route.split_first() else { return node.clone() };
        let (mut rest, end) = self.detached(node, first);
        rest.push(Constraint::Edge(Edge { path: first.path.clone(), node: self.requiring(&end, further) }));
        self.node(rest, node.mark)
    }

    /// The same pattern, seen from the end of the route.
    pub fn refocused(&self, node: &Rc<Node>, route: &[Edge]) -> Rc<Node> {
        route.iter().fold(node.clone(), |node, edge| {
            let (rest, end) = self.detached(&node, edge);
            let back =
                Constraint::Edge(Edge { path: edge.path.reversed(), node: self.node(rest, node.mark) });
            self.node([&end.constraints[..], &[back]].concat(), end.mark)
        })
    }

    /// A tree for each side of the first choice between two things in a tree.
    pub fn alternatives(&self, node: &Node) -> Option<[Rc<Node>; 2]> {
        node.constraints.iter().enumerate().find_map(|(place, constraint)| {
            let sides = match constraint {
                Constraint::OneOf(terms) if terms.len() == 2 => {
                    [0, 1].map(|side| vec![Constraint::OneOf(Set::of([terms[side]]))])
                }
                Constraint::Either { left, right } => [left, right].map(|side| side.constraints.clone()),
                Constraint::Edge(Edge { path, node }) => self
                    .alternatives(node)?
                    .map(|node| vec![Constraint::Edge(Edge { path: path.clone(), node })]),
                _ => return None,
            };
            let (before, after) = (&node.constraints[..place], &node.constraints[place + 1..]);
            Some(sides.map(|side| self.node([before, &side, after].concat(), node.mark)))
        })
    }
}
