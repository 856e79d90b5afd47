//! The model in effect as data: each kind and field with its pattern, its count and some samples.

use super::listing::{Kind, Listing};
use super::survey::SAMPLES;
use crate::dataset::Dataset;
use crate::graph::{Route, Step};
use crate::model::Rest;
use crate::query::PartWriter;
use crate::summary::{ClassId, Property};
use itertools::Itertools;
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Serialize)]
pub(crate) struct Outline {
    pub kinds: Vec<KindOutline>,
    /// The number of smaller kinds that are not listed.
    pub left_out: usize,
    /// The namespaces that its patterns, and those of a walk, may use.
    #[serde(skip)]
    pub prefixes: BTreeMap<String, String>,
}

/// What kinds and fields have in common.
#[derive(Default, Serialize)]
pub(crate) struct PartOutline {
    pub name: String,
    #[serde(rename = "where")]
    pub pattern: String,
    /// The members of the kind, or those among them that have the field.
    pub things: usize,
    pub samples: Vec<String>,
    /// Its other words, whether written or inferred.
    pub also: Vec<String>,
    pub hidden: bool,
    /// Its entry in the model's file, for whoever has the file to fill in.
    pub written: toml::Table,
    /// The place of that entry in its list.
    #[serde(skip)]
    pub place: Option<usize>,
}

#[derive(Default, Serialize)]
pub(crate) struct KindOutline {
    #[serde(flatten)]
    pub own: PartOutline,
    pub is_a: Option<String>,
    pub fields: Vec<PartOutline>,
    /// None if it has no members.
    #[serde(skip)]
    pub(super) class: Option<ClassId>,
}

impl PartOutline {
    /// Names are compared as a model's file compares them.
    pub fn is_called(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name.trim())
    }
}

impl KindOutline {
    /// A kind that has no members.
    pub fn empty(own: PartOutline) -> Self {
        Self { own, ..Self::default() }
    }
}

impl Dataset {
    pub fn outline_of_model(&self, rest: Rest) -> Outline {
        let (prefixes, listing) = (self.all_prefixes(), Listing::new(self, Some(rest)));
        let mut writer = PartWriter::new(self.namer(None), &prefixes);
        let kinds = listing.kinds.iter().map(|kind| self.kind_outline(&listing, kind, &mut writer)).collect();
        Outline { kinds, left_out: listing.left_out, prefixes }
    }

    fn kind_outline<'a>(
        &'a self,
        listing: &Listing<'a>,
        kind: &Kind<'a>,
        writer: &mut PartWriter,
    ) -> KindOutline {
        let own = PartOutline {
            name: kind.class.label.trim().into(),
            pattern: kind.pattern(writer),
            things: kind.members.len(),
            samples: self.samples(kind.members.sample(SAMPLES)),
            also: kind.class.words.iter().unique().cloned().collect(),
            hidden: kind.class.hidden,
            ..PartOutline::default()
        };
        let mut field = |property: &Property| {
            let step = Step::forward(property.term);
            let holders = self.holders(&kind.members, step);
            PartOutline {
                name: property.label.trim().into(),
                pattern: listing.pattern(writer, kind, property.term, "value"),
                things: holders.len(),
                samples: self.samples(self.some_ends(&holders, step)),
                also: property.words.iter().unique().cloned().collect(),
                hidden: property.hidden,
                ..PartOutline::default()
            }
        };
        let properties = kind.written(self).chain(listing.inferred(kind)).unique_by(|property| property.term);
        let (mut fields, mut replaced) = (Vec::new(), Vec::new());
        for property in properties.filter(|_| !kind.class.hidden) {
            let field = field(property);
            // Where a kind renames a property that others have too, the property stays beside the kind's own field.
            let routes = self.graph.shortcut(property.term).map(|shortcut| &shortcut.routes[..]);
            if kind.class.fields.contains(&property.term) {
                replaced
                    .extend(matches!(routes, Some([Route::Written { .. }])).then(|| field.pattern.clone()));
            } else if replaced.contains(&field.pattern) {
                continue;
            }
            fields.push(field);
        }
        KindOutline {
            own,
            is_a: kind.wider.map(|wider| listing.kinds[wider].class.label.trim().into()),
            fields,
            class: Some(kind.id),
        }
    }
}
