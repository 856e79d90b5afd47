//! Boosted decision trees over named features, as `ontologies/ranking/train.py` writes them.

use serde::Deserialize;
use std::collections::BTreeMap;

/// What is known of a query, by name. What is missing is zero.
pub(crate) type Features = BTreeMap<String, f32>;

#[derive(Deserialize)]
pub(super) struct Trees {
    pub features: Vec<String>,
    /// Each is a list of nodes, with its root first.
    trees: Vec<Vec<Node>>,
}

/// A feature, a limit, and where to go at or below the limit, and above it. In a leaf, which leads nowhere, the
/// limit's place holds its value.
#[derive(Deserialize)]
struct Node(usize, f32, usize, usize);

impl Trees {
    pub fn sum(&self, features: &Features) -> f32 {
        let values =
            Vec::from_iter(self.features.iter().map(|name| features.get(name).copied().unwrap_or(0.0)));
        let leaf = |tree: &Vec<Node>| {
            let mut node = &tree[0];
            while let &Node(feature, limit, low @ 1.., high) = node {
                node = &tree[if values[feature] <= limit { low } else { high }];
            }
            node.1
        };
        self.trees.iter().map(leaf).sum()
    }
}
