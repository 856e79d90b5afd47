//! The parts of the earlier query, and that query with one of them changed.

use crate::limits::LINK_SAMPLE;
use crate::suggest::rules::prelude::*;
use crate::summary::ClassId;

pub fn kinds(space: &Space, node: &Node) -> Kinds {
    node.members.sample(LINK_SAMPLE).map(|member| space.summary.bit(member)).collect()
}

/// That which a node states, or else that which its members share.
pub fn class(space: &Space, node: &Node) -> Option<ClassId> {
    node.class().or_else(|| space.summary.common_class(&node.members))
}

/// A state for some things, under the earlier query's word and some others.
pub fn seed<'s>(space: &Space, things: &Node, cue: Words, derivation: Derivation) -> Option<Move<'s>> {
    let (earlier, constraints) = (space.typed.earlier, things.constraints.clone());
    let mut seed = Seed::naming(earlier, kinds(space, things), constraints, derivation);
    seed.coverage.words |= cue;
    // Once a superlative has left one thing, there is nothing more to narrow or rank.
    seed.coverage.ranked =
        things.size == 1 && things.constraints.iter().any(|own| matches!(own, Constraint::Rank { .. }));
    (!things.members.is_empty()).then_some(Move::Seed(seed))
}

/// What it costs to change the earlier query, which is little after "what about", "instead" or an opening "and".
pub fn change(space: &Space, part: Part) -> Charges {
    let is_asked = !space.typed.cued(&[Cue::Instead]).is_empty() || space.typed.cued(&[Cue::And]).has(0);
    Charges::of(part, if is_asked { ASKED_CHANGE } else { 1.0 })
}

/// The constraints of a node that say more than what it is.
pub fn conditions<'n>(space: &Space, node: &'n Node) -> Vec<&'n Constraint> {
    let narrows = |own: &&Constraint| !matches!(own, Constraint::Class(_)) && !own.is_formal(space.summary);
    node.constraints.iter().filter(narrows).collect()
}

/// A node, and those that its edges and negations lead to.
pub fn nodes(node: &Rc<Node>) -> Vec<Rc<Node>> {
    let below = node.constraints.iter().filter_map(|constraint| match constraint {
        Constraint::Edge(Edge { node, .. }) | Constraint::Not { node } => Some(node),
        _ => None,
    });
    [node.clone()].into_iter().chain(below.flat_map(nodes)).collect()
}

/// Whether a constraint says which thing a node is.
pub fn is_name(space: &Space, constraint: &Constraint) -> bool {
    let names = |step: Step| !step.inverse && space.summary.property(step.predicate).role <= Role::NamePart;
    matches!(constraint, Constraint::OneOf(_))
        || constraint.edge().is_some_and(|edge| names(edge.path.steps[0]))
}

/// A tree with other constraints in place of some. A superlative then ranks the things that are left.
pub fn rewritten(space: &Space, node: &Node, old: &[&Constraint], new: &[Constraint]) -> Option<Rc<Node>> {
    let mut constraints = Vec::new();
    for constraint in &node.constraints {
        let inner = |node| rewritten(space, node, old, new);
        match constraint {
            _ if old.iter().any(|old| old.shape() == constraint.shape()) => {
                constraints.extend_from_slice(new)
            }
            Constraint::Edge(Edge { path, node }) => {
                constraints.push(Constraint::Edge(Edge { path: path.clone(), node: inner(node)? }))
            }
            Constraint::Not { node } => constraints
                .push(Constraint::Not { node: inner(node).filter(|node| node.size != Node::UNBOUNDED)? }),
            Constraint::Rank { figure, test, among, n } => {
                let among = inner(among).filter(|among| among.size != Node::UNBOUNDED)?;
                constraints.push(space.evaluator.against(figure.clone(), test.comparison, &among, *n)?)
            }
            other => constraints.push(other.clone()),
        }
    }
    Some(space.evaluator.node(constraints, Words::NONE))
}
