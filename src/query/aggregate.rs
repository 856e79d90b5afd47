//! The functions that make one figure of many values: what each takes, its words and its value.
//!
//! All else that there is to one is its SPARQL, in `sparql/aggregates.rs`.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Function)]
pub(crate) enum Aggregate {
    /// Of distinct things or values.
    Count,
    Sum,
    Average,
    Minimum,
    Maximum,
    /// The count, as a percentage of that for all groups or, with no groups, for the focus's whole class.
    Share,
    /// The middle number, or the average of the two in the middle.
    Median,
}

impl Aggregate {
    #[cfg(test)]
    pub const ALL: &[Self] =
        &[Self::Count, Self::Sum, Self::Average, Self::Minimum, Self::Maximum, Self::Share, Self::Median];

    /// It takes anything, and reads no value.
    pub fn counts(self) -> bool {
        matches!(self, Self::Count | Self::Share)
    }

    /// It gives one of its values, which may be dates. What neither counts nor picks takes numbers.
    pub fn picks(self) -> bool {
        matches!(self, Self::Minimum | Self::Maximum)
    }

    /// SPARQL adds up its values row by row, so no other join may repeat them.
    pub fn adds(self) -> bool {
        matches!(self, Self::Sum | Self::Average)
    }

    /// The name of its variable, and its key in the phrase files.
    pub(super) fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Count => ("count", "number of {0}"),
            Self::Sum => ("total", "total {0}"),
            Self::Average => ("average", "average {0}"),
            Self::Minimum => ("minimum", "minimum {0}"),
            Self::Maximum => ("maximum", "maximum {0}"),
            Self::Share => ("percentage", "percentage of {0}"),
            Self::Median => ("median", "median {0}"),
        }
    }

    /// The value of one that takes numbers.
    pub(super) fn of(self, mut numbers: Vec<f64>) -> Option<f64> {
        let sum = numbers.iter().fold(0.0, |sum, number| sum + number);
        match self {
            Self::Sum => Some(sum),
            Self::Average => (!numbers.is_empty()).then(|| sum / numbers.len() as f64),
            Self::Median => {
                numbers.sort_unstable_by(f64::total_cmp);
                Some((numbers[numbers.len().checked_sub(1)? / 2] + numbers[numbers.len() / 2]) / 2.0)
            }
            Self::Count | Self::Share | Self::Minimum | Self::Maximum => None,
        }
    }
}
