//! Types whose values each have a name, which is how a ranker file refers to them.
//!
//! No name comes from a Rust identifier alone, so renaming one leaves the features as they were.

use crate::cost::Part;
use crate::language::Cue;
use crate::query::Aggregate;
use crate::summary::Role;
use serde::Serialize;
use serde::de::{DeserializeOwned, value};

pub(super) trait Named: Copy {
    fn all() -> Vec<Self>;
    fn name(self) -> String;
}

/// Declares enums with the name of each variant. A variant's fields are [`Named`] too, and fill the braces in its name.
macro_rules! named {
    ($($(#[$about:meta])* enum $type:ident {
        $($variant:ident $(($($field:ident: $sort:ty),+))? $name:literal)*
    })*) => {$(
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum $type { $($variant $(($($sort),+))?),* }

        impl Named for $type {
            fn all() -> Vec<Self> {
                [$(Vec::from_iter(
                    itertools::iproduct!($($(<$sort as Named>::all()),+)?)
                        .map(|($($($field,)+)?)| Self::$variant $(($($field),+))?)
                )),*].concat()
            }

            fn name(self) -> String {
                match self {
                    $(Self::$variant $(($($field),+))? => format!($name $($(, $field = Named::name($field))+)?)),*
                }
            }
        }
    )*};
}
pub(super) use named;

impl Named for Part {
    fn all() -> Vec<Self> {
        Self::ALL.into()
    }

    fn name(self) -> String {
        Part::name(self).into()
    }
}

/// A plain enum that already has names in a file format: the language files, a query's JSON or a saved index.
trait Stored: Copy + Serialize + DeserializeOwned {}

impl Stored for Aggregate {}
impl Stored for Cue {}
impl Stored for Role {}

impl<T: Stored> Named for T {
    /// Serde reads a variant from its number too, so a new one needs no entry here.
    fn all() -> Vec<Self> {
        (0..)
            .map_while(|number| T::deserialize(value::U32Deserializer::<value::Error>::new(number)).ok())
            .collect()
    }

    fn name(self) -> String {
        let stored = serde_json::to_string(&self).expect("a plain enum is a string");
        stored.replace(['"', '_'], "").to_lowercase()
    }
}
