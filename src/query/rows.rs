//! The rows that a query gives.

use super::Aggregate;
use crate::graph::TermId;
use crate::summary::{Magnitude, Scale};
use oxrdf::vocab::xsd;
use oxrdf::{Literal, Term};

/// A term of the graph, or a figure that was worked out.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Cell {
    Blank,
    Term(TermId),
    Figure(Literal),
}

#[derive(Default)]
pub(crate) struct Rows {
    pub rows: Vec<Vec<Cell>>,
    /// The distinct values of the focus.
    pub count: usize,
    pub exact: bool,
}

/// Why a plan gives no rows, whatever its SPARQL would.
#[derive(Debug, PartialEq)]
pub(crate) enum Declined {
    /// There are too many solutions, or time or memory ran out.
    TooLarge,
    /// A sum would count a value twice.
    Repeats,
    /// It would give a figure of nothing.
    Nothing,
    /// A column has only blanks, so the table lacks what was asked for.
    Blanks,
}

impl Cell {
    /// A value with its literal, or else a number with the datatype that SPARQL gives a figure of values on some scale.
    pub(super) fn of(value: (Magnitude, Option<TermId>), figure: Option<(Aggregate, Scale)>) -> Self {
        let number = match value {
            (_, Some(literal)) => return Self::Term(literal),
            (Magnitude::Number(number), _) => number,
            (date, _) => return Self::Figure(date.date().unwrap_or_default().into()),
        };
        // Sums of decimals are exact in SPARQL, so the noise of binary fractions is rounded away.
        let number =
            if number.fract() == 0.0 { number } else { format!("{number:.13e}").parse().unwrap_or(number) };
        let datatype = match figure.filter(|(figure, _)| !figure.counts()) {
            _ if !number.is_finite() => return Self::Figure(number.into()),
            Some((_, scale)) if !scale.typed => return Self::Figure(number.into()),
            None | Some((Aggregate::Sum, _)) if number.fract() == 0.0 => xsd::INTEGER,
            _ => xsd::DECIMAL,
        };
        Self::Figure(Literal::new_typed_literal(number.to_string(), datatype))
    }

    pub fn term(&self, graph: &crate::graph::Graph) -> Option<Term> {
        match self {
            Self::Blank => None,
            Self::Term(term) => Some(graph.terms.term(*term)),
            Self::Figure(literal) => Some(literal.clone().into()),
        }
    }
}
