//! What helps a person or an assistant to write a semantic model: the one in effect as a file or as data, a walk along
//! the data's links, a check of a written model, and a brief. `docs/model.md` is the manual.
//!
//! Text from the data stays inside a string, or on the one line of its comment.

mod brief;
mod check;
mod listing;
mod outline;
mod print;
mod survey;
mod walk;

pub(crate) use check::CheckReport;
pub(crate) use outline::{KindOutline, Outline, PartOutline};
pub(crate) use walk::Link;
