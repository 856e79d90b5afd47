//! Each exact method returns the true top k under its own score, and the cover keeps every short path.

use super::{Case, Costs, links_of};
use crate::connections::cover::{Cover, toll};
use crate::connections::links::{Links, Node};
use crate::connections::tree::{Cost, LINK, NEVER, Tree};
use crate::connections::weights::{Schema, Weights};
use crate::connections::{Search, banks, networks, rank_join, steiner};

const CASES: u64 = 400;

/// Every simple path of up to `length` links from a node, over these neighbours.
fn paths(from: Node, length: usize, neighbours: &dyn Fn(Node) -> Vec<Node>) -> Vec<Vec<Node>> {
    let (mut all, mut next) = (vec![vec![from]], 0);
    while let Some(path) = all.get(next).cloned().filter(|path| path.len() <= length) {
        let further = neighbours(path[path.len() - 1]).into_iter().filter(|node| !path.contains(node));
        all.extend(further.map(|node| [&path[..], &[node]].concat()));
        next += 1;
    }
    all
}

fn graph_paths(links: &Links, from: Node, length: usize) -> Vec<Vec<Node>> {
    paths(from, length, &|node| links.neighbours(node).to_vec())
}

impl Case {
    /// The trees that have every keyword, and would match one worse without any of their leaves.
    fn answers(&self) -> impl Iterator<Item = Tree> {
        self.trees().into_iter().filter(|tree| {
            let misses = self.misses(tree, None);
            let mut leaves = tree.nodes.iter().filter(|&&node| tree.neighbours(node).count() == 1);
            misses < NEVER && leaves.all(|&leaf| self.misses(tree, Some(leaf)) > misses)
        })
    }

    fn misses(&self, tree: &Tree, without: Option<Node>) -> Cost {
        let nodes = || tree.nodes.iter().filter(|&&node| Some(node) != without);
        self.keywords.iter().map(|k| nodes().filter_map(|&node| k.miss(node)).min().unwrap_or(NEVER)).sum()
    }

    fn horizon(&mut self) -> Cost {
        [NEVER, NEVER, 2 * LINK][self.rng.usize(..3)]
    }

    /// The cheapest choice of elements that uses every leaf, with a minimum spanning tree of paths.
    fn path_cost(&self, tree: &Tree, length: usize) -> Option<Cost> {
        let distance = |a: Node, b: Node| {
            let all = paths(a, length, &|node| tree.neighbours(node).collect());
            let path = all.into_iter().find(|path| path.last() == Some(&b))?;
            let tolls: Cost = path.iter().filter(|&&n| n != a && n != b).map(|&n| toll(&self.links, n)).sum();
            Some((path.len() as Cost - 1) * LINK + tolls)
        };
        let mut choices = vec![(0, Vec::new())];
        for keyword in &self.keywords {
            let elements = || tree.nodes.iter().filter_map(|&node| Some((node, keyword.miss(node)?)));
            let extend = |(cost, chosen): (Cost, Vec<Node>)| {
                elements().map(move |(node, miss)| (cost + miss, [&chosen[..], &[node]].concat()))
            };
            choices = choices.into_iter().flat_map(extend).collect();
        }
        choices.retain(|choice| {
            tree.nodes.iter().all(|n| tree.neighbours(*n).count() > 1 || choice.1.contains(n))
        });
        let span = |(mut cost, mut left): (Cost, Vec<Node>)| {
            let mut joined = vec![left.pop()?];
            while !left.is_empty() {
                let pairs = joined.iter().flat_map(|&a| (0..left.len()).map(move |b| (a, b)));
                let (step, next) = pairs.filter_map(|(a, b)| Some((distance(a, left[b])?, b))).min()?;
                cost += step;
                joined.push(left.swap_remove(next));
            }
            Some(cost)
        };
        choices.into_iter().filter_map(span).min()
    }

    /// Edge costs so varied that shortest paths do not tie.
    fn uneven_weights(&mut self) -> Weights {
        let (links, side) = (&self.links, self.links.nodes().len());
        let costs: Vec<u16> = (0..side * side).map(|_| self.rng.u16(1000..60_000)).collect();
        let cost = |from: Node, to: Node| costs[from as usize * side + to as usize];
        let ends = links.nodes().flat_map(|a| links.neighbours(a).iter().map(move |&b| (a, b)));
        Weights(ends.map(|(a, b)| [cost(a, b), cost(b, a)]).collect())
    }

    /// For each root, the tree of its cheapest paths from the keywords.
    fn rooted_costs(&self, weights: &Weights) -> Costs {
        let (links, mut costs) = (&self.links, Costs::new());
        let answers: Vec<_> = self.answers().collect();
        for root in links.nodes() {
            let all = graph_paths(links, root, usize::MAX);
            let cheapest = self.keywords.iter().map(|keyword| {
                let priced = all.iter().filter_map(|path| {
                    let end = path[path.len() - 1];
                    let edges: Cost = path.windows(2).map(|e| edge(links, weights, e[1], e[0])).sum();
                    Some((keyword.miss(end)? + banks::obscurity(links, end) + edges, path))
                });
                priced.min()
            });
            let Some(cheapest) = cheapest.collect::<Option<Vec<_>>>() else { continue };
            let cost = banks::obscurity(links, root) + cheapest.iter().map(|path| path.0).sum::<Cost>();
            let tree =
                Tree::new(root, cheapest.iter().flat_map(|path| path.1.windows(2)).map(|e| [e[0], e[1]]));
            if let Some(tree) = tree.filter(|tree| answers.contains(tree)) {
                costs.entry(tree).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
            }
        }
        costs
    }
}

fn edge(links: &Links, weights: &Weights, from: Node, to: Node) -> Cost {
    weights.edges(links, from).find(|edge| edge.0 == to).unwrap().1
}

#[test]
fn rank_join_finds_the_top_k_with_and_without_ranking_and_a_stored_cover() {
    let mut results = 0;
    for mut case in (0..CASES).map(Case::new) {
        let (length, horizon) = (case.rng.usize(1..=4), case.horizon());
        let costs =
            case.answers().filter_map(|tree| Some((tree.clone(), case.path_cost(&tree, length)?))).collect();
        for (cover, ranking) in [(Cover::new(&case.links, 2), true), (Cover::unstored(2), false)] {
            results += case.check(&costs, horizon, |search| rank_join::run(search, &cover, length, ranking));
        }
    }
    assert!(results > 1000, "{results}");
}

#[test]
fn steiner_finds_the_top_k() {
    let mut results = 0;
    for mut case in (0..CASES).map(Case::new) {
        let (horizon, uneven) = (case.horizon(), case.uneven_weights());
        let links = &case.links;
        for weights in [Weights::new(links, &Schema::new(links)), uneven] {
            let link = |&[a, b]: &[Node; 2]| (edge(links, &weights, a, b) + edge(links, &weights, b, a)) / 2;
            let cost = |tree: &Tree| case.misses(tree, None) + tree.links.iter().map(link).sum::<Cost>();
            let costs = case.answers().map(|tree| (tree.clone(), cost(&tree))).collect();
            results += case.check(&costs, horizon, |search| steiner::run(search, &weights));
        }
    }
    assert!(results > 1000, "{results}");
}

#[test]
fn backward_finds_the_top_k_and_bidirectional_misses_none_if_it_may_go_on() {
    let mut results = 0;
    for mut case in (0..CASES).map(Case::new) {
        let (horizon, weights) = (case.horizon(), case.uneven_weights());
        let costs = case.rooted_costs(&weights);
        results += case.check(&costs, horizon, |search| banks::backward(search, &weights));
        case.k = usize::MAX;
        let found = case.run(NEVER, usize::MAX, |search| banks::bidirectional(search, &weights)).0;
        assert!(
            costs.iter().all(|(tree, &cost)| found.iter().any(|own| own.1 == *tree && own.0 <= cost)),
            "{found:?} {costs:?}"
        );
    }
    assert!(results > 300, "{results}");
}

#[test]
fn a_search_cut_short_says_so_and_returns_only_real_connections() {
    let (mut cut_short, mut results) = (0, 0);
    for mut case in (0..CASES).map(Case::new) {
        let (steps, trees, schema) = (case.rng.usize(..300), case.trees(), Schema::new(&case.links));
        let weights = Weights::new(&case.links, &schema);
        let methods: [&dyn Fn(&mut Search<'_>); 5] = [
            &|search| rank_join::run(search, &Cover::unstored(2), 4, true),
            &|search| steiner::run(search, &weights),
            &|search| banks::backward(search, &weights),
            &|search| banks::bidirectional(search, &weights),
            &|search| _ = networks::run(search, &schema, case.k, 5, false, Default::default()),
        ];
        for method in methods {
            let (found, complete) = case.run(NEVER, steps, method);
            assert!(found.iter().all(|(_, tree)| trees.contains(tree) && case.misses(tree, None) < NEVER));
            if complete {
                assert_eq!(found, case.run(NEVER, usize::MAX, method).0);
            } else {
                (cut_short, results) = (cut_short + 1, results + found.len());
            }
        }
    }
    assert!(cut_short > 200 && results > 100, "{cut_short} {results}");
}

#[test]
fn every_short_path_is_two_paths_of_the_cover_in_exactly_one_way() {
    for (seed, depth) in (0..100).flat_map(|seed| (1..=3).map(move |depth| (seed, depth))) {
        let links = Case::new(seed).links;
        let cover = Cover::new(&links, depth);
        let stored = |centre: Node| {
            let (kept, mut all) = (cover.neighbourhood(&links, centre), vec![vec![centre]]);
            assert!(kept.entries.is_sorted_by_key(|entry| entry.cost));
            for (place, entry) in kept.entries.iter().enumerate() {
                all.extend(kept.paths(place).map(|inner| [&[centre], inner, &[entry.hop]].concat()));
            }
            all
        };
        for path in links.nodes().flat_map(|from| graph_paths(&links, from, depth)) {
            let (fronts, backs) = (stored(path[0]), stored(path[path.len() - 1]));
            let meets = |&hop: &usize| {
                fronts.contains(&path[..=hop].to_vec())
                    && backs.contains(&path[hop..].iter().rev().copied().collect())
            };
            assert_eq!((0..path.len()).filter(meets).count(), 1, "{path:?}");
        }
        if depth == 2 {
            let report = cover.report(&links);
            let all = links.nodes().map(|from| graph_paths(&links, from, 2).len() as u64 - 1).sum::<u64>();
            let kept = links.nodes().map(|centre| stored(centre).len() as u64 - 1).sum::<u64>();
            assert_eq!((report.unpruned_paths, report.paths), (all, kept));
        }
    }
}

#[test]
fn hubs_do_not_blow_the_cover_up() {
    let star: String = (0..500).map(|leaf| format!(":h0 :to :a{leaf} . ")).collect();
    let links = links_of(&star).1;
    let report = Cover::new(&links, 2).report(&links);
    assert_eq!((report.unpruned_paths, report.stored_paths), (500 * 501, 500));

    // Where hubs share their neighbours, what pruning keeps is cubic in their number.
    let mesh: String = (0..150 * 150).map(|n| format!(":h{} :to :a{} . ", n / 150, n % 150)).collect();
    let links = links_of(&mesh).1;
    let cover = Cover::new(&links, 2);
    assert!(!cover.omitted.is_empty() && cover.inner.items.len() <= 64 * links.ends());
    let omitted = cover.omitted[0];
    let entries = |cover: &Cover| cover.neighbourhood(&links, omitted).entries.len();
    assert!(entries(&cover) > 0 && entries(&cover) == entries(&Cover::unstored(2)));
}
