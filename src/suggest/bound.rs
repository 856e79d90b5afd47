//! A lower bound on what it costs to finish a state, from distances in the summary graph.
//!
//! Each word still to cover costs at least its share of its cheapest match. On top of that, the pattern
//! must reach the furthest of those words, or leave it out.

use super::Space;
use super::attributes::Operation;
use super::state::{Coverage, Draft, State};
use crate::cost::Part;
use crate::cost::amounts::*;
use crate::language::{Cue, Words};
use crate::summary::{Kinds, Link, Property, Purpose, Standing};

pub(super) struct Bound {
    required: Words,
    /// For each word, the least that it can cost.
    shares: Vec<f32>,
    /// For each word, what it costs beyond that from each set of kinds, nearest first.
    distances: Vec<Vec<(f32, Kinds)>>,
    leaps: Vec<Leap>,
    wanted: Words,
    content: Words,
    /// The kinds from which a hop to a literal, at half the price, may be wanted.
    to_values: Kinds,
    /// The kinds from which a hop may keep its head, or cost less than others do.
    keeping: Kinds,
    /// The words that may come to name a focus which is not charged for.
    nouns: Words,
    /// Weights, or zero where the query may escape them.
    nounless: f32,
    missed: f32,
    echo: f32,
    hop: f32,
    long_way: f32,
}

/// An operator that joins two states with no link between them: "or", "and", "than".
struct Leap {
    words: Words,
    /// For a state before it and one after it, the word that it must reach first, and the distances to that.
    gates: [(Words, Vec<(f32, Kinds)>); 2],
}

/// Something that covers words, and where in the summary graph it lies.
struct Cover {
    words: Words,
    cost: f32,
    kinds: Kinds,
}

impl Bound {
    pub fn new(space: &Space, seeds: &[Draft]) -> Self {
        let (weights, required) = (&space.weights, space.grammar.required);
        let seed = |seed: &Draft| Cover {
            words: seed.coverage.words,
            cost: weights.cost(&seed.derivation.charges),
            kinds: seed.kinds,
        };
        let mut covers: Vec<Cover> = seeds.iter().map(seed).collect();
        for (found, predicate) in space.properties(Words::NONE) {
            let kinds = space.summary.links_of(predicate).map(|(_, link)| link.from | link.to).collect();
            covers.push(Cover { words: found.words, cost: weights.cost(&found.charges), kinds });
        }
        let free = |words| Cover { words, cost: 0.0, kinds: Kinds::ALL };
        covers.extend(
            space.languages(Words::NONE).map(|(words, _)| free(words)).chain([free(space.operators.words)]),
        );
        covers.extend(space.grammar.categories.iter().map(|found| free(found.0)));
        let loose =
            |place| Cover { cost: FITTING_NOUN * weights.get(Part::LooseHead), ..free(Words::one(place)) };
        covers.extend(space.grammar.loose.places().map(loose));
        for phrase in &space.operators.measuring {
            covers.extend(phrase.counts.then(|| free(phrase.words)));
            let attribute = |attribute: &super::attributes::Attribute| Cover {
                cost: weights.cost(&attribute.charges),
                ..free(attribute.words)
            };
            covers.extend(
                phrase.attributes.iter().filter(|attribute| !attribute.words.is_empty()).map(attribute),
            );
        }
        let skip = |place, used| Cover {
            cost: weights.cost(&space.grammar.skip(place, used)),
            ..free(Words::one(place))
        };
        covers.extend(required.places().flat_map(|place| [skip(place, Words::NONE), skip(place, required)]));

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

        let hop = weights.get(Part::Hop) + 2.0 * weights.get(Part::Elements);
        let has_roles = space.summary.schema.properties.iter().any(Property::is_role);
        let mut links: Vec<(f32, Kinds, Kinds)> = Vec::new();
        for (_, link) in space.summary.links() {
            let property = space.summary.property(link.step().predicate);
            let unnamed = match link.standing {
                Standing::Partial | Standing::Secondary => f32::INFINITY,
                _ if property.classifies
                    || link.hierarchy.is_some()
                    || property.purpose == Purpose::Value
                    || link.to.meets(space.grammar.people) && has_roles =>
                {
                    hop.min(weights.get(Part::Classify))
                }
                _ => hop,
            };
            let naming = space.properties(Words::NONE).filter(|&(_, predicate)| predicate == property.term);
            // A word's excess is counted where the word itself is the furthest, so here it counts half.
            let cost = naming
                .map(|(found, _)| excess(found.words, weights.cost(&found.charges)) / 2.0)
                .fold(unnamed, f32::min);
            if cost.is_finite() && link.from != Kinds::LITERAL && link.to != Kinds::LITERAL {
                links.push((cost, link.from, link.to));
            }
        }
        let distances = (0..shares.len()).map(|place| {
            let near = covers.iter().filter(|cover| cover.words.has(place) && required.has(place));
            spread(near.map(|cover| (excess(cover.words, cover.cost), cover.kinds)).collect(), &links)
        });
        let distances: Vec<_> = distances.collect();
        let gate = |place: Option<usize>| match place.filter(|_| !space.grammar.lists) {
            Some(place) => (Words::one(place), distances[place].clone()),
            None => Default::default(),
        };
        let mut leaps = Vec::from_iter(space.typed.cues(&[Cue::And, Cue::Or]).map(|(words, _)| {
            let before = space.grammar.content.places().take_while(|&place| place < words.start());
            Leap { words, gates: [gate(before.last()), gate(space.grammar.next(words))] }
        }));
        for than in space.operators.measuring.iter().filter(|found| matches!(found.kind, Operation::Than(_)))
        {
            let measured =
                spread(than.attributes.iter().map(|attribute| (0.0, attribute.from)).collect(), &links);
            leaps.push(Leap {
                words: than.words,
                gates: [(Words::NONE, measured.clone()), (Words::NONE, measured)],
            });
        }
        let plain = space.grammar.question.is_none() && !space.grammar.asks && !space.may_lay_out();
        let weight = |part| if plain { weights.get(part) } else { 0.0 };
        let wants_values = space.grammar.question.is_some()
            || space.may_ask_meaning()
            || space.languages(Words::NONE).next().is_some();
        let keeps = |link: &&Link| {
            let property = space.summary.property(link.step().predicate);
            property.purpose == Purpose::Value
                || property.measure
                || has_roles && link.to.meets(space.grammar.people)
                || space.passes_row(link.step())
        };
        let keeping =
            space.summary.links().map(|(_, link)| link).filter(keeps).map(|link| link.from).collect();
        let has_measures = space.summary.schema.properties.iter().any(|property| property.measure);
        Self {
            keeping,
            nouns: nouns(space, seeds, keeping),
            nounless: if has_measures {
                0.0
            } else {
                weight(Part::FocusUnnamed).min(weight(Part::FocusEntity))
            },
            wanted: space.grammar.wanted,
            content: space.grammar.content,
            to_values: if wants_values { Kinds::ALL } else { space.summary.schema.middles },
            missed: if space.grammar.wanted.is_empty() { 0.0 } else { weight(Part::FocusMissed) },
            echo: weight(Part::FocusUnnamed) + weight(Part::FocusEcho),
            hop,
            long_way: weights.get(Part::LongWay),
            required,
            distances,
            leaps,
            shares,
        }
    }

    /// The least that the open words cost, wherever they lie.
    fn shares(&self, coverage: &Coverage) -> f32 {
        self.required.without(coverage.words).places().map(|place| self.shares[place]).sum()
    }

    /// What a state is sure to be charged for its focus.
    fn focus(&self, coverage: &Coverage) -> f32 {
        let buried = self.wanted.without(coverage.words).is_empty() && !self.wanted.meets(coverage.head);
        let echoes = coverage.hops > 0 && self.required.without(coverage.words).is_empty();
        let is_nounless = coverage.head.is_empty()
            && coverage.words.meets(self.content)
            && self.nouns.without(coverage.words).is_empty();
        f32::from(buried) * self.missed
            + if echoes { self.echo } else { f32::from(is_nounless) * self.nounless }
    }

    pub fn remaining(&self, coverage: &Coverage, kinds: Kinds) -> f32 {
        let distance = |levels: &[(f32, Kinds)]| {
            levels.iter().find(|level| level.1.meets(kinds)).map_or(0.0, |level| level.0)
        };
        let open = self.required.without(coverage.words).places();
        let furthest = open.map(|place| distance(&self.distances[place])).fold(0.0, f32::max);
        // Past a leap the root may be of any kind, so only the way to it is certain.
        let to_leap = |leap: &Leap| {
            let (word, levels) = &leap.gates[usize::from(coverage.words.start() > leap.words.start())];
            if word.meets(coverage.words) { 0.0 } else { distance(levels) }
        };
        let leaps = self.leaps.iter().filter(|leap| !leap.words.meets(coverage.words));
        self.shares(coverage) + self.focus(coverage) + leaps.map(to_leap).fold(furthest, f32::min)
    }

    /// The least that finishing a state costs if its next move is an unnamed hop.
    pub fn after_hop(&self, space: &Space, state: &State) -> f32 {
        let old = &state.coverage;
        let may_keep_head = state.kinds.meets(self.keeping)
            || space.holds_figure(old)
            || old.named && !space.grammar.loose.without(old.words).is_empty();
        if !old.head.is_empty() && may_keep_head || state.kinds.meets(self.to_values) {
            // Such a hop may cost next to nothing.
            return self.shares(old);
        }
        let coverage = Coverage { hops: old.hops + 1, head: Words::NONE, ..*old };
        self.hop + f32::from(old.hops) * self.long_way + self.shares(&coverage) + self.focus(&coverage)
    }
}

/// All words that can head a root, but for names that cannot pass their place on to something else.
fn nouns(space: &Space, seeds: &[Draft], keeping: Kinds) -> Words {
    let categories: Kinds = space.operators.downward.iter().map(|&id| space.summary.link(id).from).collect();
    let heads = seeds.iter().filter(|seed| !seed.coverage.named || seed.kinds.meets(keeping | categories));
    let others = (space.matches.schema.iter().map(|found| found.words))
        .chain(space.languages(Words::NONE).map(|found| found.0))
        .chain([space.operators.words, space.grammar.loose]);
    heads.map(|seed| seed.coverage.head).chain(others).collect()
}

/// Dijkstra's algorithm over sets of kinds.
fn spread(mut open: Vec<(f32, Kinds)>, links: &[(f32, Kinds, Kinds)]) -> Vec<(f32, Kinds)> {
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
