//! Virtuoso writes six digits of a floating-point number, and all of its text, so queries ask for both.

use oxrdf::vocab::xsd;
use oxrdf::{Literal, Term};

/// A projection of a variable's text, if it is a number, as another variable.
pub(crate) fn digits(variable: &str, column: &str) -> String {
    format!("(IF(isNumeric(?{variable}), STR(?{variable}), \"\") AS ?{column})")
}

/// A term with the [`digits`] that came beside it.
pub(crate) fn unrounded(term: Term, digits: Option<Term>) -> Term {
    match (&term, digits) {
        (Term::Literal(value), Some(Term::Literal(digits)))
            if [xsd::DOUBLE, xsd::FLOAT].contains(&value.datatype()) && !digits.value().is_empty() =>
        {
            Literal::new_typed_literal(digits.value(), value.datatype()).into()
        }
        _ => term,
    }
}
