//! Boosted decision trees over named features, as `ontologies/ranking/train.py` writes them.
//!
//! The trees are not walked. Most features are zero, so only the splits on the others are read, and each strikes out the
//! leaves that it rules out. This is QuickScorer (Lucchese et al., 2015), with the way of zero as the default.

use rustc_hash::FxHashMap;
use serde::Deserialize;
use std::collections::BTreeMap;

/// What is known of a query, by name. What is missing is zero.
pub(crate) type Features = BTreeMap<String, f32>;

/// One bit for each leaf of a tree.
type Leaves = u32;

#[derive(Deserialize)]
#[serde(from = "Written")]
pub(super) struct Trees {
    /// The splits on each feature, with the limits nearest to zero first.
    pub features: FxHashMap<String, Vec<Split>>,
    /// The values of each tree's leaves. At each split, those that zero leads to come first.
    leaves: Vec<[f32; Leaves::BITS as usize]>,
}

pub(super) struct Split {
    limit: f32,
    tree: u32,
    /// The leaves that are out of reach of a value which does not go the way of zero.
    lost: Leaves,
}

#[derive(Deserialize)]
struct Written {
    features: Vec<String>,
    /// Each is a list of nodes, with its root first.
    trees: Vec<Vec<Node>>,
}

/// A feature, a limit, and where to go at or below the limit, and above it. In a leaf, which leads nowhere, the
/// limit's place holds its value.
#[derive(Deserialize)]
struct Node(usize, f32, usize, usize);

impl From<Written> for Trees {
    fn from(Written { features, trees }: Written) -> Self {
        let mut splits = Vec::from_iter(features.iter().map(|_| Vec::new()));
        let lay_out = |(nodes, tree): (&Vec<Node>, u32)| {
            let mut values = Vec::new();
            leaves_below(nodes, 0, &mut values, &mut |feature, limit, lost| {
                splits[feature].push(Split { limit, tree, lost });
            });
            std::array::from_fn(|leaf| values.get(leaf).copied().unwrap_or(0.0))
        };
        let leaves = trees.iter().zip(0..).map(lay_out).collect();
        splits.iter_mut().for_each(|all| all.sort_by(|a, b| a.limit.abs().total_cmp(&b.limit.abs())));
        Self { features: features.into_iter().zip(splits).collect(), leaves }
    }
}

/// Numbers the leaves below a node by adding their values to a list, and reports each split on the way.
fn leaves_below(
    nodes: &[Node],
    place: usize,
    values: &mut Vec<f32>,
    report: &mut impl FnMut(usize, f32, Leaves),
) -> Leaves {
    let Node(feature, limit, low, high) = nodes[place];
    if low == 0 {
        assert!(values.len() < Leaves::BITS as usize, "a tree of the embedded model has too many leaves");
        values.push(limit);
        return 1 << (values.len() - 1);
    }
    let ways = if 0.0 <= limit { [low, high] } else { [high, low] };
    let [of_zero, others] = ways.map(|way| leaves_below(nodes, way, values, report));
    report(feature, limit, of_zero);
    of_zero | others
}

impl Trees {
    pub fn sum(&self, features: &Features) -> f32 {
        let mut open = vec![Leaves::MAX; self.leaves.len()];
        for (name, &value) in features {
            let splits = self.features.get(name).into_iter().flatten();
            for split in splits.take_while(|split| split.limit.abs() <= value.abs()) {
                let turns = (value <= split.limit) != (0.0 <= split.limit);
                open[split.tree as usize] &= !(split.lost * Leaves::from(turns));
            }
        }
        self.leaves.iter().zip(open).map(|(values, open)| values[open.trailing_zeros() as usize]).sum()
    }
}

#[test]
fn the_sum_is_that_of_walking_each_tree() {
    let mut rng = fastrand::Rng::with_seed(1);
    let names = ["a", "b", "c", "d"].map(String::from);
    for _ in 0..500 {
        let mut nodes = vec![Node(0, 0.0, 0, 0)];
        for _ in 0..rng.usize(..Leaves::BITS as usize) {
            let leaves = Vec::from_iter((0..nodes.len()).filter(|&place| nodes[place].2 == 0));
            let next = nodes.len();
            nodes[leaves[rng.usize(..leaves.len())]] =
                Node(rng.usize(..4), rng.i8(-2..3).into(), next, next + 1);
            nodes.extend([next, next + 1].map(|place| Node(0, place as f32, 0, 0)));
        }
        let values = [(); 4].map(|()| f32::from(rng.i8(-3..4)));
        let mut node = &nodes[0];
        while let &Node(feature, limit, low @ 1.., high) = node {
            node = &nodes[if values[feature] <= limit { low } else { high }];
        }
        let expected = node.1;
        let trees = Trees::from(Written { features: names.to_vec(), trees: vec![nodes] });
        let features = names.iter().cloned().zip(values).filter(|pair| pair.1 != 0.0 || rng.bool());
        assert_eq!(trees.sum(&features.collect()), expected);
    }
}
