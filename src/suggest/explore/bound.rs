//! A lower bound on what it costs to finish a state, derived from the premises of the moves.
//!
//! Each word still to cover costs at least its share of the cheapest move that takes it. On top of that, the root must
//! travel to where the furthest of those words can be taken, over the moves that give a new root, or leave that word out.

use super::moves::{Moves, Waiting};
use super::rule::{Floor, Outlook, Premise, Seed};
use super::state::Coverage;
use crate::language::Words;
use crate::suggest::space::Space;
use crate::summary::Kinds;

pub struct Bound<'b, 's> {
    required: Words,
    /// For each word, the least that it can cost.
    shares: Vec<f32>,
    /// For each word, what it costs beyond that from each set of kinds.
    distances: Vec<Levels>,
    leaps: Vec<Leap>,
    /// The words that may come to name a root.
    heads: Words,
    /// What each way to end is sure to charge, unless one promises nothing.
    floors: Vec<&'b Floor<'s>>,
    /// For each rule that waits, the least that one of its moves costs beyond the shares of its words.
    waiting: Vec<f32>,
}

/// Costs, each with the kinds that have it, cheapest first.
type Levels = Vec<(f32, Kinds)>;

/// An operator that joins two states with no link between them: "or", "than".
struct Leap {
    words: Words,
    /// For a state before it and one after it, the word that it must reach first, and the distances to that.
    gates: [(Words, Levels); 2],
}

/// Something that covers words, and where in the summary graph it lies.
struct Cover {
    words: Words,
    cost: f32,
    kinds: Kinds,
}

impl<'b, 's> Bound<'b, 's> {
    pub fn new(space: &Space, moves: &'b Moves<'s>) -> Self {
        let (weights, required) = (&space.weights, space.grammar.required);
        let covers = covers(space, moves);
        let mut shares = vec![f32::INFINITY; space.typed.words.len()];
        for cover in &covers {
            let words = cover.words & required;
            words
                .places()
                .for_each(|place| shares[place] = shares[place].min(cover.cost / words.len() as f32));
        }
        let excess = |words: Words, cost: f32| {
            (cost - (words & required).places().map(|place| shares[place]).sum::<f32>()).max(0.0)
        };
        let beyond_shares = |premise: &Premise| excess(premise.words, premise.derivation.cost(weights));
        let way = |premise: &Premise| {
            let to = premise.to.filter(|&to| to != Kinds::LITERAL && premise.from != Kinds::LITERAL)?;
            // A word's excess is counted where the word itself is the furthest, so here it counts half.
            Some((
                beyond_shares(premise) / if premise.words.is_empty() { 1.0 } else { 2.0 },
                premise.from,
                to,
            ))
        };
        // Either the root or the word's own state may do the travelling.
        let both_ways = |(cost, from, to)| [(cost, from, to), (cost, to, from)];
        let ways = Vec::from_iter(moves.premises().filter_map(way).flat_map(both_ways));
        let distances = Vec::from_iter((0..shares.len()).map(|place| {
            let near = covers.iter().filter(|cover| cover.words.has(place) && required.has(place));
            spread(near.map(|cover| (excess(cover.words, cover.cost), cover.kinds)).collect(), &ways)
        }));
        let leaping = Vec::from_iter(moves.premises().filter_map(|premise| Some((premise, premise.leap?))));
        let leaps = leaping.chunk_by(|a, b| a.0.cue == b.0.cue).map(|alike| {
            let gate = |word: Words| match word.is_empty() {
                true => (word, spread(alike.iter().map(|leap| (0.0, leap.0.from)).collect(), &ways)),
                false => (word, distances[word.start()].clone()),
            };
            Leap { words: alike[0].0.cue, gates: alike[0].1.map(gate) }
        });
        let floors = moves.ending.iter().map(|ending| ending.2.as_ref()).collect::<Option<_>>();
        let least = |rule: &Waiting| {
            rule.moves.iter().map(|found| beyond_shares(&found.0)).fold(f32::INFINITY, f32::min)
        };
        Self {
            leaps: leaps.collect(),
            heads: heads(moves),
            floors: floors.filter(|_| moves.planners.is_empty()).unwrap_or_default(),
            waiting: moves.waiting.iter().map(least).collect(),
            required,
            distances,
            shares,
        }
    }

    /// The least that the open words and the focus cost, wherever they lie.
    fn certain(&self, coverage: &Coverage, kinds: Kinds) -> f32 {
        let outlook = Outlook { coverage, kinds, heads: self.heads.without(coverage.words) };
        let focus = self.floors.iter().map(|floor| floor(&outlook)).reduce(f32::min).unwrap_or(0.0);
        focus + self.required.without(coverage.words).places().map(|place| self.shares[place]).sum::<f32>()
    }

    pub fn remaining(&self, coverage: &Coverage, kinds: Kinds) -> f32 {
        let distance = |levels: &[(f32, Kinds)]| {
            levels.iter().find(|level| level.1.meets(kinds)).map_or(0.0, |level| level.0)
        };
        let open = self.required.without(coverage.words).places();
        let furthest = open.map(|place| distance(&self.distances[place])).fold(0.0, f32::max);
        // Past a leap the root may be of any kind, so only the way to its nearer side is certain.
        let to_gate = |(word, levels): &(Words, Levels)| {
            if word.meets(coverage.words) { 0.0 } else { distance(levels) }
        };
        let to_leap = |leap: &Leap| to_gate(&leap.gates[0]).min(to_gate(&leap.gates[1]));
        let leaps = self.leaps.iter().filter(|leap| !leap.words.meets(coverage.words));
        self.certain(coverage, kinds) + leaps.map(to_leap).fold(furthest, f32::min)
    }

    /// The least that finishing a state costs if its next move is one of a rule that waits, and leaves this coverage.
    pub fn after_waiting(&self, rule: usize, coverage: &Coverage) -> f32 {
        self.waiting[rule] + self.certain(coverage, Kinds::ALL)
    }
}

/// All that can become of a word: a seed or a move takes it, or it is left out.
fn covers(space: &Space, moves: &Moves) -> Vec<Cover> {
    let (weights, required) = (&space.weights, space.grammar.required);
    let seed = |seed: &Seed| Cover {
        words: seed.coverage.words,
        cost: seed.derivation.cost(weights),
        kinds: seed.kinds,
    };
    let taking = |premise: &Premise| Cover {
        words: premise.words,
        cost: premise.derivation.cost(weights),
        kinds: premise.from | premise.to.unwrap_or(Kinds::NONE),
    };
    let cues =
        Cover { words: moves.premises().map(|premise| premise.cue).collect(), cost: 0.0, kinds: Kinds::ALL };
    let skip = |place, used| Cover {
        words: Words::one(place),
        cost: weights.cost(&space.grammar.skips.one(place, used)),
        kinds: Kinds::ALL,
    };
    (moves.seeds.iter().map(seed).chain([cues]))
        .chain(moves.premises().filter(|premise| !premise.words.is_empty()).map(taking))
        .chain(required.places().flat_map(|place| [skip(place, Words::NONE), skip(place, required)]))
        .collect()
}

/// All words that can head a root, but for names, unless a move can pass their place on to something else.
fn heads(moves: &Moves) -> Words {
    let passes_on = |premise: &&Premise| premise.words.is_empty() && premise.to.is_some();
    let passing: Kinds =
        moves.extending.iter().map(|found| &found.0).filter(passes_on).map(|premise| premise.from).collect();
    let seeds = moves.seeds.iter().filter(|seed| !seed.coverage.named || seed.kinds.meets(passing));
    seeds
        .map(|seed| seed.coverage.head)
        .chain(moves.premises().map(|premise| premise.words | premise.cue))
        .collect()
}

/// Dijkstra's algorithm over sets of kinds.
fn spread(mut open: Vec<(f32, Kinds)>, links: &[(f32, Kinds, Kinds)]) -> Levels {
    let (mut levels, mut settled) = (Vec::new(), Kinds::NONE);
    while let Some(cost) = open.iter().map(|entry| entry.0).min_by(f32::total_cmp) {
        let reached = open
            .iter()
            .filter(|entry| entry.0 == cost)
            .map(|entry| entry.1)
            .collect::<Kinds>()
            .without(settled);
        settled = settled | reached;
        levels.push((cost, reached));
        open.extend(links.iter().filter(|link| link.1.meets(reached)).map(|link| (cost + link.0, link.2)));
        open.retain(|entry| entry.1.without(settled) != Kinds::NONE);
    }
    levels
}
