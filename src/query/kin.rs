//! Tells which relatives an edge along a family's links stands for, so that a sentence can use their usual name.

use super::{Constraint, Edge, Namer, Node};
use crate::graph::{Path, Repeat};

pub(super) struct Kinship<'n> {
    pub noun: &'static str,
    /// Its key in the phrase files.
    pub phrase: &'static str,
    /// Whose relatives they are.
    pub origin: &'n Node,
}

impl Namer<'_> {
    pub(super) fn kinship<'n>(&self, constraint: &'n Constraint) -> Option<Kinship<'n>> {
        let family = &self.summary.schema.lineages.first().filter(|lineage| lineage.is_family)?.up;
        let is_upward = |path: &Path| {
            (path.steps == family.steps)
                .then_some(true)
                .or((path.steps == family.reversed().steps).then_some(false))
        };
        let Edge { path, node } = constraint.edge()?;
        let second = match &node.constraints[..] {
            [Constraint::Edge(edge)] if edge.path.repeat == Repeat::Once && node.mark.is_empty() => {
                is_upward(&edge.path).zip(Some(&*edge.node))
            }
            _ => None,
        };
        let (noun, phrase, origin) = match (is_upward(path)?, path.repeat, second) {
            (true, Repeat::OnceOrMore, _) => ("descendant", "descendant of {0}", &**node),
            (false, Repeat::OnceOrMore, _) => ("ancestor", "ancestor of {0}", &**node),
            (true, Repeat::Once, Some((true, origin))) => ("grandchild", "grandchild of {0}", origin),
            (false, Repeat::Once, Some((false, origin))) => ("grandparent", "grandparent of {0}", origin),
            (true, Repeat::Once, Some((false, origin))) => ("sibling", "sibling of {0}", origin),
            _ => return None,
        };
        Some(Kinship { noun, phrase, origin })
    }
}
