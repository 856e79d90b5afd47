//! How one amount may stand to another.

use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use utoipa::ToSchema;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Comparison {
    Above,
    AtLeast,
    Equal,
    AtMost,
    Below,
}

impl Comparison {
    pub fn is_upward(self) -> bool {
        matches!(self, Self::Above | Self::AtLeast)
    }

    /// The same with its sides swapped.
    pub fn reversed(self) -> Self {
        [Self::Below, Self::AtMost, Self::Equal, Self::AtLeast, Self::Above][self as usize]
    }

    pub fn is_strict(self) -> bool {
        matches!(self, Self::Above | Self::Below)
    }

    pub fn holds(self, order: Option<Ordering>) -> bool {
        order.is_some_and(|order| match self {
            Self::Above => order.is_gt(),
            Self::AtLeast => order.is_ge(),
            Self::Equal => order.is_eq(),
            Self::AtMost => order.is_le(),
            Self::Below => order.is_lt(),
        })
    }

    pub fn sign(self) -> &'static str {
        [">", ">=", "=", "<=", "<"][self as usize]
    }
}
