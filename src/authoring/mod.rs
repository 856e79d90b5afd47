//! What helps a person or an assistant to write a semantic model: the one in effect as a file, a check of a written
//! one, and a brief. `docs/model.md` is the manual.
//!
//! Text from the data stays inside a string, or on the one line of its comment.

mod brief;
mod check;
mod print;
mod survey;

pub(crate) use check::CheckReport;
