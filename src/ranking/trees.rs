//! Boosted decision trees over features, as `ontologies/ranking/train.py` writes them.
//!
//! The trees are not walked. Most features are zero, so only the splits on the others are read, and each strikes out the
//! leaves that it rules out. This is QuickScorer (Lucchese et al., 2015), with the way of zero as the default.

use super::features::{Feature, Features};
use rustc_hash::FxHashMap;
use serde::Deserialize;

/// One bit for each leaf of a tree.
type Leaves = u32;

const MOST_LEAVES: usize = Leaves::BITS as usize;
const MOST_TREES: usize = 10_000;
/// Keeps every sum finite.
const LARGEST_LEAF: f32 = 1000.0;

#[derive(Deserialize)]
#[serde(try_from = "Written")]
pub(super) struct Trees {
    /// The splits on each feature, with the limits nearest to zero first.
    splits: FxHashMap<Feature, Vec<Split>>,
    /// The values of each tree's leaves. At each split, those that zero leads to come first.
    leaves: Vec<[f32; MOST_LEAVES]>,
}

struct Split {
    limit: f32,
    tree: u32,
    /// The leaves that are out of reach of a value which does not go the way of zero.
    lost: Leaves,
}

#[derive(Deserialize)]
struct Written {
    features: Vec<Feature>,
    /// Each is a list of nodes, in which a node comes before those that it leads to.
    trees: Vec<Vec<Node>>,
}

/// A feature, a limit, and where to go at or below the limit, and above it. In a leaf, which leads nowhere, the
/// limit's place holds its value.
#[derive(Deserialize)]
struct Node(usize, f32, usize, usize);

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("it has more than {MOST_TREES} trees")]
    TooMany,
    #[error("tree {} {}", .0 + 1, .1)]
    Tree(u32, Flaw),
}

#[derive(Debug, thiserror::Error)]
enum Flaw {
    #[error("has more than {MOST_LEAVES} leaves")]
    Large,
    #[error("leads to a node that it lacks")]
    MissingNode,
    #[error("leads back to an earlier node, which could make a circle")]
    Circle,
    #[error("splits on a feature that is not in the list")]
    MissingFeature,
    #[error("has a leaf beyond ±{LARGEST_LEAF}")]
    Leaf,
}

impl TryFrom<Written> for Trees {
    type Error = Fault;

    fn try_from(Written { features, trees }: Written) -> Result<Self, Fault> {
        if trees.len() > MOST_TREES {
            return Err(Fault::TooMany);
        }
        let mut splits = FxHashMap::<_, Vec<_>>::default();
        let lay_out = |(nodes, tree): (&Vec<Node>, u32)| {
            let mut values = Vec::new();
            let mut report = |feature: usize, limit, lost| {
                let feature = features.get(feature).ok_or(Flaw::MissingFeature)?;
                splits.entry(*feature).or_default().push(Split { limit, tree, lost });
                Ok(())
            };
            leaves_below(nodes, 0, &mut values, &mut report).map_err(|flaw| Fault::Tree(tree, flaw))?;
            Ok(std::array::from_fn(|leaf| values.get(leaf).copied().unwrap_or(0.0)))
        };
        let leaves = trees.iter().zip(0..).map(lay_out).collect::<Result<_, _>>()?;
        splits.values_mut().for_each(|all| all.sort_by(|a, b| a.limit.abs().total_cmp(&b.limit.abs())));
        Ok(Self { splits, leaves })
    }
}

/// Numbers the leaves below a node by adding their values to a list, and reports each split on the way.
fn leaves_below(
    nodes: &[Node],
    place: usize,
    values: &mut Vec<f32>,
    report: &mut impl FnMut(usize, f32, Leaves) -> Result<(), Flaw>,
) -> Result<Leaves, Flaw> {
    match *nodes.get(place).ok_or(Flaw::MissingNode)? {
        _ if values.len() == MOST_LEAVES || nodes.len() >= 2 * MOST_LEAVES => Err(Flaw::Large),
        Node(_, value, 0, 0) if value.abs() > LARGEST_LEAF => Err(Flaw::Leaf),
        Node(_, value, 0, 0) => {
            values.push(value);
            Ok(1 << (values.len() - 1))
        }
        Node(_, _, low, high) if low.min(high) <= place => Err(Flaw::Circle),
        Node(feature, limit, low, high) => {
            let (of_zero, other) = if 0.0 <= limit { (low, high) } else { (high, low) };
            let of_zero = leaves_below(nodes, of_zero, values, report)?;
            report(feature, limit, of_zero)?;
            Ok(of_zero | leaves_below(nodes, other, values, report)?)
        }
    }
}

impl Trees {
    pub fn sum(&self, features: &Features) -> f32 {
        let mut open = vec![Leaves::MAX; self.leaves.len()];
        for (feature, &value) in &features.0 {
            let splits = self.splits.get(feature).into_iter().flatten();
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
    let names = [Feature::Cost, Feature::Words, Feature::Depth, Feature::Slice];
    for _ in 0..500 {
        let mut nodes = vec![Node(0, 0.0, 0, 0)];
        for _ in 0..rng.usize(..MOST_LEAVES) {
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
        let trees = Trees::try_from(Written { features: names.to_vec(), trees: vec![nodes] }).unwrap();
        let features = names.into_iter().zip(values).filter(|pair| pair.1 != 0.0 || rng.bool());
        assert_eq!(trees.sum(&Features(features.collect())), expected);
    }
}
