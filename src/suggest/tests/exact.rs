//! With no beam, the top-k costs are those of exhaustive enumeration, under each scoring. So the bound that the search
//! derives from the rules is never too high, and two states with one future are indeed alike.

use super::*;
use crate::suggest::explore::{Bound, Draft, Room, State, window};
use rustc_hash::FxHashMap;
use std::rc::Rc;

const PLAIN: [&str; 14] = [
    "N N",
    "N C",
    "C R N",
    "R of N",
    "N A",
    "C with most C",
    "heaviest C",
    "C without R",
    "N or N",
    "C or C",
    "C R N and N",
    "C heavier than N",
    "A and R of C",
    "barges N",
];

fn cube(rng: &mut Rng) -> String {
    let mut turtle = String::from(
        "@prefix qb: <http://purl.org/linked-data/cube#> . :cargo a qb:MeasureProperty . :place a qb:DimensionProperty .
         :year a qb:DimensionProperty . ",
    );
    for (n, (thing, year)) in
        [0, 1, 2].into_iter().flat_map(|thing| [(thing, 2001), (thing, 2002)]).enumerate()
    {
        turtle += &format!(
            ":o{n} a qb:Observation ; :place :e{thing} ; :year {year} ; :cargo {} . ",
            rng.u8(10..90)
        );
    }
    turtle
}

const PEOPLE: &str = r#":p0 a :Person ; rdfs:label "Ida" . :p1 a :Person ; rdfs:label "Oren" . :p2 a :Person ; rdfs:label "Ulf" . "#;

fn roles(rng: &mut Rng) -> String {
    let role = |n: usize| {
        let (title, ship) = (["Pilot", "Cook", "Mate"][n], rng.usize(..3));
        format!(r#":p{n} :role :r{n} . :r{n} a :Office ; rdfs:label "{title}" ; :aboard :e{ship} . "#)
    };
    PEOPLE.to_owned() + &String::from_iter((0..3).map(role))
}

fn link_table(rng: &mut Rng) -> String {
    let row = |n: usize| {
        format!(":c{n} a :Crew ; :sailor :p{} ; :vessel :e{} . ", n % 3, (n / 3 + rng.usize(..2) * 2 + n) % 3)
    };
    PEOPLE.to_owned() + &String::from_iter((0..7).map(row))
}

/// Every distinct query that costs up to `most`, cheapest first, with no queue and no lower bound. A state is dropped only
/// if the very same pattern with the same coverage was as cheap. It gives up where the states are too many for a quick test.
fn exhaustive(space: &Space, most: f32) -> Option<Vec<Candidate>> {
    let moves = Moves::new(space, rules::all());
    let (mut drafts, mut states, mut known) =
        (Vec::from_iter(moves.seed(space)), Vec::<Rc<State>>::new(), FxHashMap::default());
    while !drafts.is_empty() {
        let affordable = |draft: &Draft| draft.derivation.cost(&space.weights) <= most;
        for draft in std::mem::take(&mut drafts).into_iter().filter(affordable) {
            let Some(Ok(state)) = draft.realise(space) else { continue };
            let least = known.entry((state.coverage, state.node.shape, state.kinds)).or_insert(f32::INFINITY);
            if state.cost > most || state.cost >= *least {
                continue;
            }
            *least = state.cost;
            let is_apart = |other: &&Rc<State>| {
                !other.coverage.words.meets(state.coverage.words) && other.cost + state.cost <= most
            };
            moves.join(space, &state, states.iter().filter(is_apart), &mut |draft| drafts.push(draft));
            for extending in moves.waiting.iter().map(|rule| &rule.moves).chain([&moves.extending]) {
                Moves::extend(extending, &state, &mut |draft| drafts.push(draft));
            }
            states.push(state);
            if states.len() > 1500 {
                return None;
            }
        }
    }
    let mut all = Vec::from_iter(states.iter().flat_map(|state| moves.end(space, state, most)));
    for planner in &moves.planners {
        let pending = planner
            .starts
            .iter()
            .chain(&states)
            .filter(|state| (planner.least)(state).is_some())
            .flat_map(|state| (planner.plan)(state, Room { cost: most, kept: 0 }));
        all.extend(pending.flat_map(|pending| (pending.settle)()).filter(|found| found.cost <= most));
    }
    all.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let mut distinct = BTreeSet::new();
    all.retain(|found| {
        !space.unfit.is_misapplied(&found.query, found.words) && distinct.insert(found.query.answers())
    });
    Some(all)
}

/// Whether the bound promised no more than the query cost, at each state on the way to it.
fn is_within_bound(space: &Space, found: &Candidate) -> bool {
    let moves = Moves::new(space, rules::all());
    let (bound, mut promised) = (Bound::new(space, &moves), 0.0_f32);
    found.derivation.walk(&mut |step| {
        for state in &step.parents {
            promised = promised.max(state.cost + bound.remaining(&state.coverage, state.kinds));
        }
    });
    promised <= found.cost + 1e-3
}

/// Compares three in four searches at least. `more` is what the random things have beside their own facts, and `rule`
/// one that the searches must bring into play.
fn compare(seeds: u64, more: fn(&mut Rng) -> String, patterns: &[&str], rule: &str) {
    let scorings =
        [Scoring::Default, Scoring::Default, Scoring::Path, Scoring::Popularity, Scoring::Matching];
    let (mut compared, mut rules) = (0, BTreeSet::new());
    for seed in 0..seeds {
        let rng = &mut Rng::with_seed(seed);
        let (world, query) = (World::new(&(random_turtle(rng, 7) + &more(rng))), random_query(rng, patterns));
        world.explore(&query, scorings[seed as usize % 5], 4096, |space| {
            let (found, complete) = top(space, 4, usize::MAX);
            assert!(complete);
            let Some(first) = found.first() else { return };
            assert!(found.iter().all(|found| is_within_bound(space, found)), "seed {seed}, {query}");
            // A cost at the very edge may fall on either side, so the edge lies just past the last query or just inside the window.
            let edge = found.get(3).map_or(first.cost + window(space) - 1e-3, |last| last.cost + 1e-3);
            let edges = [edge, (first.cost + edge) / 2.0 + 1e-3, first.cost + 1e-3];
            let enumerated = edges.into_iter().find_map(|most| Some((most, exhaustive(space, most)?)));
            let Some((most, expected)) = enumerated else { return };
            let ours = Vec::from_iter(found.iter().filter(|found| found.cost <= most));
            let describe = |found: &Candidate| format!("{:.3} {:?}", found.cost, found.derivation.rules());
            assert!(
                ours.len() == expected.len().min(4)
                    && ours.iter().zip(&expected).all(|(a, b)| (a.cost - b.cost).abs() < 1e-3),
                "seed {seed}, {query}: {:#?} and {:#?}",
                Vec::from_iter(found.iter().map(describe)),
                Vec::from_iter(expected.iter().take(4).map(describe)),
            );
            rules.extend(ours.iter().flat_map(|found| found.derivation.rules()));
            compared += 1;
        });
    }
    assert!(
        4 * compared >= 3 * seeds && rules.contains(rule),
        "{compared} of {seeds} compared, by {rules:?}"
    );
}

#[test]
fn the_top_costs_are_those_of_exhaustive_enumeration() {
    compare(60, |_| String::new(), &PLAIN, "superlative");
}

#[test]
fn so_they_are_with_measures() {
    compare(20, cube, &["N 2001", "cargo N", "N cargo 2002", "C with most cargo", "N"], "observed_figure");
}

#[test]
fn so_they_are_with_roles() {
    compare(20, roles, &["P", "P N", "P of N", "C P", "who is P"], "role_holder");
}

#[test]
fn so_they_are_with_a_link_table() {
    compare(20, link_table, &["N P", "C P", "crew of N", "C of P and P"], "hop");
}
