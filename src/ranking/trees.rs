//! Boosted decision trees over named features, as `ontologies/ranking/train.py` writes them.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Deserializer};
use std::collections::BTreeMap;

/// What is known of a query, by name. What is missing is zero.
pub(crate) type Features = BTreeMap<String, f32>;

#[derive(Deserialize)]
pub(super) struct Trees {
    /// The number of each feature.
    #[serde(deserialize_with = "numbered")]
    pub features: FxHashMap<String, usize>,
    /// Each is a list of nodes, with its root first.
    trees: Vec<Vec<Node>>,
}

/// A feature, a limit, and where to go at or below the limit, and above it. In a leaf, which leads nowhere, the
/// limit's place holds its value.
#[derive(Deserialize)]
struct Node(u16, f32, u8, u8);

fn numbered<'de, D: Deserializer<'de>>(names: D) -> Result<FxHashMap<String, usize>, D::Error> {
    Ok(Vec::deserialize(names)?.into_iter().zip(0..).collect())
}

impl Trees {
    pub fn sum(&self, features: &Features) -> f32 {
        let mut values = vec![0.0; self.features.len()];
        for (name, &value) in features {
            self.features.get(name).into_iter().for_each(|&place| values[place] = value);
        }
        let leaf = |tree: &Vec<Node>| {
            let mut node = &tree[0];
            while let &Node(feature, limit, low @ 1.., high) = node {
                node = &tree[usize::from(if values[usize::from(feature)] <= limit { low } else { high })];
            }
            node.1
        };
        self.trees.iter().map(leaf).sum()
    }
}
