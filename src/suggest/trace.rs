//! A search's steps, for someone who wants to know why a reading lost: the lattice, the links, and each reading's fate.

use super::offer::{Found, Offer, Reach};
use super::request::SearchRequest;
use super::space::Space;
use crate::cost::Part;
use crate::dataset::Dataset;
use crate::error::Error;
use crate::keywords::{Closeness, Element};
use crate::language::Words;
use crate::query::Namer;
use crate::suggest::explore::{Loss, window};
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// What `search --trace` prints.
#[derive(Default)]
pub struct Trace {
    /// Words, and what the language alone makes of them.
    pub lattice: Vec<[String; 2]>,
    /// Words, what they may mean in the graph, how closely, and at what cost.
    pub links: Vec<[String; 4]>,
    pub readings: Vec<Fate>,
}

pub struct Fate {
    pub sentence: String,
    pub cost: f32,
    pub rules: Vec<&'static str>,
    pub outcome: String,
    /// The parts that it pays more of than the first suggestion does, with how much more, dearest first.
    pub dearer: Vec<(&'static str, f32)>,
}

impl Dataset {
    /// Searches twice: as usual, and then widely for the readings that the usual search does not reach.
    pub fn trace(&self, request: &SearchRequest) -> Result<Trace, Error> {
        let (mut trace, mut best) = (Trace::default(), vec![0.0; Part::ALL.len()]);
        let (ceiling, dearest) =
            self.explored(request, &self.weights, Reach::Traced, |space, namer, _, found| {
                let costs = || found.offers.iter().map(|offer| offer.candidate.cost);
                let limits =
                    (costs().fold(f32::INFINITY, f32::min) + window(space), costs().fold(0.0, f32::max));
                if let Some(first) = found.offers.first() {
                    best = first.candidate.amounts();
                }
                trace.link(space, namer);
                trace.add(space, namer, &found, &best, |rank, _| format!("is suggestion {rank}"));
                limits
            })?;
        let request = SearchRequest { k: self.limits.k, ..request.clone() };
        self.explored(&request, &self.weights, Reach::Wide, |space, namer, _, found| {
            let outcome = |_, offer: &Offer| {
                match offer.candidate.cost {
                    cost if cost > ceiling => "costs too much more than the cheapest",
                    cost if cost >= dearest => "came after enough cheaper ones",
                    _ => "was dropped by the beam, or by a limit",
                }
                .to_owned()
            };
            trace.add(space, namer, &found, &best, outcome);
        })?;
        Ok(trace)
    }
}

impl Trace {
    fn link(&mut self, space: &Space, namer: Namer) {
        let text = |words: Words| space.typed.slice(words.hull()).to_owned();
        let field = |predicate| &space.summary.property(predicate).label;
        self.lattice =
            space.lattice.readings().into_iter().map(|(words, reading)| [text(words), reading]).collect();
        let schema = space.matches.schema.iter().map(|found| match found.element {
            Element::Class(id) => {
                (found.words, format!("class {}", space.summary.class(id).label), &found.charges)
            }
            Element::Property(predicate) => {
                (found.words, format!("property {}", field(predicate)), &found.charges)
            }
        });
        let values = space.matches.values.iter().map(|found| {
            let (place, first) = (found.predicate.map_or("IRI", |p| field(p)), namer.label(found.terms[0]));
            (found.words, format!("{:?} {place}: {first}", found.kind), &found.charges)
        });
        let measures = space.operators.measuring.iter().flat_map(|phrase| {
            phrase
                .attributes
                .iter()
                .map(|by| (phrase.words | by.words, format!("measure {}", field(by.property)), &by.charges))
        });
        let all = schema.chain(values).chain(measures).sorted_by_key(|link| (link.0.start(), link.0.end()));
        let row = |(words, meaning, charges)| {
            [
                text(words),
                meaning,
                format!("{:?}", Closeness::of(charges)),
                format!("{:.2}", space.weights.cost(charges)),
            ]
        };
        self.links = all.map(row).unique().collect();
    }

    /// Adds the readings whose sentences are new.
    fn add(
        &mut self,
        space: &Space,
        namer: Namer,
        found: &Found,
        best: &[f32],
        outcome: impl Fn(usize, &Offer) -> String,
    ) {
        let offers = found.offers.iter().zip(1..).map(|(offer, rank)| {
            (&offer.candidate, offer.answered.description.clone(), outcome(rank, offer))
        });
        let lost = found.lost.iter().map(|lost| {
            (&lost.candidate, namer.sentence(&lost.candidate.query), reason(lost.loss).to_owned())
        });
        let mut known = FxHashSet::from_iter(self.readings.iter().map(|fate| fate.sentence.clone()));
        for (candidate, sentence, outcome) in offers.chain(lost).filter(|found| known.insert(found.1.clone()))
        {
            let more = Part::ALL.iter().zip(candidate.amounts()).zip(best);
            let more = more.map(|((&part, own), best)| (part.name(), (own - best) * space.weights.get(part)));
            let dearer = more.filter(|part| part.1 > 0.005).sorted_by(|a, b| b.1.total_cmp(&a.1)).collect();
            self.readings.push(Fate {
                sentence,
                cost: candidate.cost,
                rules: candidate.derivation.rules(),
                outcome,
                dearer,
            });
        }
    }
}

fn reason(loss: Loss) -> &'static str {
    match loss {
        Loss::NoAnswers => "has no answers",
        Loss::SameAnswers => "has the same answers as a cheaper reading",
        Loss::SamePattern => "has the pattern of cheaper readings, with another focus",
        Loss::SameSentence => "would read the same as a cheaper reading",
        Loss::Explodes => "would take a SPARQL engine too many solutions",
        Loss::Misapplied => "applies an operator to another field than the one beside it",
    }
}
