//! What can be wrong with a query or an edit that comes back. Each is the sender's fault: a deadline that passes, or an
//! endpoint that fails, is an [`Error`] of its own.

use crate::error::Error;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("{0} is not a path over the data's properties")]
    UnknownPath(serde_json::Value),
    #[error("the data has no class {0:?}")]
    UnknownClass(String),
    #[error("{0:?} is not an IRI or literal of the data, in N-Triples syntax")]
    UnknownTerm(String),
    #[error("{0:?} is not a language code such as \"en\"")]
    Language(String),
    #[error("the query has {count} {what}, and the limit is {most}")]
    TooLarge { count: usize, what: &'static str, most: usize },
    #[error("nothing is left to rank")]
    Unranked,
    #[error("that leaves no answers")]
    NoAnswers,
    #[error("no query gives the words these meanings")]
    Unmatched,
    #[error("`at` is not the address of anything to which this edit applies")]
    Misaddressed,
    #[error("`at` is not the address of a node")]
    NoNode,
    #[error("the focus always has a column")]
    HiddenFocus,
    #[error("a change of meaning needs a search")]
    NeedsSearch,
    #[error("the focus needs a class, a value or an edge")]
    Unbounded,
    #[error("a count that may be zero needs a class, a value or an edge beside it")]
    UnboundedCount,
    #[error("a node inside a negation, alternative or figure can have no column or order")]
    InnerColumn,
    #[error("only the properties of a hierarchy can repeat")]
    Repeats,
    #[error("a route needs a step")]
    NoStep,
    #[error("one_of needs a term")]
    NoTerm,
    #[error("`letters` is empty")]
    NoLetters,
    #[error("a text constraint needs single words, and a property that leads to the text")]
    Text,
    #[error("versus needs two numbers or two dates, each as a value")]
    Versus,
    #[error("n is too large")]
    LargeRank,
    #[error("only a property with numbers or dates can be compared, summed or ranked")]
    NoScale,
    #[error(
        "a latitude, longitude or distance needs a route to a position, and a distance alone takes `from`, a thing with one"
    )]
    NoPosition,
    #[error("dates have no sum or average")]
    AddedDates,
    #[error("the limit must be a date such as \"2020\" or \"2020-03-01\"")]
    NoDate,
    #[error("the limit must be a number")]
    NoNumber,
    #[error("a total or table needs a count, a sum or an average")]
    NoFigure,
    #[error("a layout needs a column")]
    NoColumn,
    #[error(
        "a figure or a calculation needs numbers or dates, a part needs a date, and a test needs a figure and a number"
    )]
    Unsound,
    #[error("a meaning needs some characters of the query and an IRI of the data")]
    Meanings,
    #[error("the answers have no variable {0:?} to sort by")]
    UnknownVariable(String),
    #[error(
        "the answer has more than {0} rows, which is too many to sort, filter or page through; add a condition"
    )]
    TooManyRows(usize),
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Self::Request(refusal.to_string())
    }
}
