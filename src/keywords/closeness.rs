//! How closely a match says what was typed. Only matching knows a match's score: the grammar goes by these grades.

use crate::cost::{Charges, Part};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Closeness {
    /// The words as typed.
    Exact,
    /// Another form or spelling of them.
    Near,
    /// One step from them, such as a synonym.
    Clear,
    /// Part of a label.
    Fair,
    /// Two steps from them.
    Plausible,
    Remote,
}

impl Closeness {
    pub fn of(charges: &Charges) -> Self {
        match charges.prior() {
            ..0.5 => Self::Exact,
            ..=1.0 => Self::Near,
            ..=1.45 => Self::Clear,
            ..=2.175 => Self::Fair,
            ..3.0 => Self::Plausible,
            _ => Self::Remote,
        }
    }
}

/// A link from some words to something in the graph.
pub(crate) trait Scored {
    fn charges(&self) -> &Charges;

    /// Whether it is at least this close.
    fn is(&self, closeness: Closeness) -> bool {
        Closeness::of(self.charges()) <= closeness
    }

    /// Whether the graph says it in other words than the query does.
    fn is_reworded(&self) -> bool {
        use Part::{
            Abbreviated, Adjective, Clipped, Derived, Everyday, Lexical, Similar, Synonym, ValueSynonym,
        };
        self.charges().iter().any(|(part, _)| {
            matches!(
                part,
                Similar
                    | Clipped
                    | Derived
                    | Everyday
                    | Synonym
                    | Lexical
                    | Adjective
                    | Abbreviated
                    | ValueSynonym
            )
        })
    }
}
