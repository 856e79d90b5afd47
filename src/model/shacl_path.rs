//! Reads a SHACL path, from the data or from a file of shapes.

use oxrdf::NamedNode;
use spargebra::algebra::PropertyPathExpression as Expression;

const SH: &str = "http://www.w3.org/ns/shacl#";
/// The nodes of one path. The graph may have cycles.
const PATH_NODES: usize = 100;

/// A graph whose nodes are `N`.
pub(super) struct PathReader<'a, N> {
    pub iri: &'a dyn Fn(N) -> Option<NamedNode>,
    /// A value of the property with this IRI.
    pub value: &'a dyn Fn(N, &str) -> Option<N>,
}

impl<N: Copy> PathReader<'_, N> {
    /// None if it is no path, or too long.
    pub fn read(&self, node: N) -> Option<Expression> {
        self.path(node, &mut { PATH_NODES })
    }

    fn path(&self, node: N, room: &mut usize) -> Option<Expression> {
        *room = room.checked_sub(1)?;
        let sh = |name| (self.value)(node, &format!("{SH}{name}"));
        if let Some(choices) = sh("alternativePath") {
            return self.list(choices, Expression::Alternative, room);
        }
        let wrappers: [(_, fn(_) -> _); 4] = [
            ("inversePath", Expression::Reverse),
            ("zeroOrMorePath", Expression::ZeroOrMore),
            ("oneOrMorePath", Expression::OneOrMore),
            ("zeroOrOnePath", Expression::ZeroOrOne),
        ];
        match wrappers.into_iter().find_map(|(name, wrap)| Some((sh(name)?, wrap))) {
            Some((inner, wrap)) => Some(wrap(Box::new(self.path(inner, room)?))),
            None if self.first(node).is_some() => self.list(node, Expression::Sequence, room),
            None => (self.iri)(node).map(Expression::from),
        }
    }

    fn first(&self, cell: N) -> Option<N> {
        (self.value)(cell, oxrdf::vocab::rdf::FIRST.as_str())
    }

    fn list(
        &self,
        cell: N,
        join: fn(Box<Expression>, Box<Expression>) -> Expression,
        room: &mut usize,
    ) -> Option<Expression> {
        let cells =
            std::iter::successors(Some(cell), |&cell| (self.value)(cell, oxrdf::vocab::rdf::REST.as_str()));
        let parts = cells.map_while(|cell| self.first(cell)).map(|item| self.path(item, room));
        parts.collect::<Option<Vec<_>>>()?.into_iter().reduce(|a, b| join(a.into(), b.into()))
    }
}
