//! The attributes by which an operator may measure: named by a word, implied by an adjective, or guessed.

use super::grammar::{CLEAR, is_event};
use super::operators::{Kind, Sketch};
use crate::cost::{Charges, Part};
use crate::graph::TermId;
use crate::limits::GUESSED_MEASURES;
use crate::query::Comparison;
use crate::summary::{Kinds, LinkId, Purpose, Scale, Standing, Summary, Unit};
use crate::text::{Amount, Cue, Element, KeywordIndex, Matches, SchemaMatch, Typed, Words};
use smallvec::{SmallVec, smallvec};

/// A way to a number or a date.
#[derive(Clone)]
pub(super) struct Gauge {
    /// The words that name it, if any do.
    pub words: Words,
    pub links: SmallVec<[LinkId; 2]>,
    pub property: TermId,
    pub scale: Scale,
    pub from: Kinds,
    pub charges: Charges,
}

pub(super) struct Gauges<'a> {
    pub summary: &'a Summary,
    pub index: &'a KeywordIndex,
    pub typed: &'a Typed,
    pub matches: &'a Matches,
}

impl Gauges<'_> {
    pub fn of(&self, sketch: &Sketch) -> Vec<Gauge> {
        let mut gauges = Vec::new();
        for found in self.matches.schema.iter().filter(|found| !found.words.without(sketch.words).is_empty())
        {
            let between = found.words.between(sketch.words).without(self.typed.optional).len() as f32;
            let before = found.words.start().checked_sub(1).map_or(Words::NONE, Words::one);
            let follows = found.words.start() >= sketch.words.start();
            // "largest cities by area", "largest in area"
            let introduced = follows
                && before.meets(self.typed.stop)
                && (between == 0.0 || before.meets(self.typed.cued(&[Cue::By])));
            let far = match sketch.kind {
                _ if introduced => 0.0,
                Kind::Superlative { .. } => between + if follows { 0.0 } else { 1.5 },
                _ => between,
            };
            gauges.extend(self.of_match(found, found.words, Charges::of(Part::OperatorFar, far)));
        }
        for nouns in &sketch.nouns {
            let implied = self.index.measured_by(self.typed, sketch.words, nouns);
            gauges.extend(
                implied.iter().flat_map(|found| self.of_match(found, Words::NONE, Charges::default())),
            );
        }
        let (is_time, is_bare) = match &sketch.kind {
            Kind::Limits(limits) => {
                let is_time =
                    |amount: &Amount| !matches!(amount, Amount::Number(n) if !(1000.0..2200.0).contains(n));
                (limits.iter().all(|limit| is_time(&limit.1)), limits[0].0 == Comparison::Equal)
            }
            _ => (sketch.temporal, false),
        };
        let mut attributes: Vec<_> = self.attributes(Kinds::ALL).collect();
        attributes.retain(|gauge| {
            if gauge.scale.unit == Unit::Number { !sketch.temporal && !is_bare } else { is_time }
        });
        attributes.sort_by_key(|gauge| {
            let property = self.summary.property(gauge.property);
            (!property.measure, property.purpose == Purpose::Value)
        });
        attributes.truncate(if sketch.generic && !self.has_subject(sketch) { GUESSED_MEASURES } else { 0 });
        gauges.extend(attributes.into_iter().map(|gauge| {
            let doubt = if self.summary.property(gauge.property).measure {
                0.2
            } else if gauge.scale.unit == Unit::Date {
                0.7
            } else if gauge.scale.unit == Unit::Year {
                0.5
            } else {
                1.0
            };
            Gauge { charges: Charges::of(Part::MeasureGuess, doubt), ..gauge }
        }));
        // A bare year is already matched as a value.
        gauges.retain(|gauge| !is_bare || gauge.scale.unit != Unit::Year);
        gauges.retain(|gauge| !sketch.temporal || gauge.scale.unit != Unit::Number);
        // A constant's comparison is a seed, which reaches further by growing.
        if !matches!(sketch.kind, Kind::Limits(_)) {
            let near = gauges.iter().filter(|gauge| {
                gauge.links.len() == 1
                    && gauge.charges.prior() < 3.0
                    && (self.summary.property(gauge.property).measure
                        || gauge.charges.iter().all(|(part, _)| part != Part::MeasureGuess))
            });
            gauges.extend(near.flat_map(|gauge| self.one_hop_away(gauge)).collect::<Vec<_>>());
        }
        gauges
    }

    /// Whether the word before a comparison says what is compared, so that no other attribute may be guessed.
    fn has_subject(&self, sketch: &Sketch) -> bool {
        let before = (0..sketch.words.start()).rfind(|&place| !self.typed.optional.has(place));
        let Some(place) = before.filter(|_| !matches!(sketch.kind, Kind::Superlative { .. })) else {
            return false;
        };
        let mut meanings = self
            .matches
            .schema
            .iter()
            .filter(|found| found.words.has(place) && found.charges.prior() <= CLEAR)
            .peekable();
        let is_scaled = |found: &SchemaMatch| match found.element {
            Element::Property(p) => self
                .summary
                .property(p)
                .scale
                .is_some_and(|scale| !sketch.temporal || scale.unit != Unit::Number),
            Element::Class(_) => false,
        };
        let is_bare = matches!(&sketch.kind, Kind::Limits(limits) if limits[0].0 == Comparison::Equal);
        is_event(self.typed, place) || !is_bare && meanings.peek().is_some() && meanings.all(is_scaled)
    }

    /// The attributes with a scale that these kinds have.
    fn attributes(&self, kinds: Kinds) -> impl Iterator<Item = Gauge> {
        self.summary.links().filter_map(move |(id, link)| {
            let property = link.step().predicate;
            let scale = self.summary.property(property).scale?;
            let described = self.summary.property(property);
            let is_figure = described.flag.is_none() && described.sort.is_none();
            let usable = is_figure
                && !link.step().inverse
                && link.standing != Standing::Partial
                && link.from.meets(kinds);
            let (words, charges) = Default::default();
            usable.then(|| Gauge { words, links: smallvec![id], property, scale, from: link.from, charges })
        })
    }

    /// The matched attribute, or those of the matched relation's objects, as a price has an amount.
    fn of_match(&self, found: &SchemaMatch, words: Words, charges: Charges) -> Vec<Gauge> {
        let Element::Property(property) = found.element else { return Vec::new() };
        let Some((id, link)) =
            self.summary.links_of(property).find(|link| link.1.standing != Standing::Partial)
        else {
            return Vec::new();
        };
        let charges = charges.and(&found.charges);
        if let Some(scale) = self.summary.property(property).scale {
            return vec![Gauge { words, links: smallvec![id], property, scale, from: link.from, charges }];
        }
        let further: Vec<_> = self.attributes(link.to).collect();
        let charges = charges
            .with(Part::MeasureHop, 1.0)
            .when(!self.summary.property(property).holds_figure, Part::MeasureGuess);
        let extend = |last: Gauge| Gauge {
            words,
            links: smallvec![id, last.links[0]],
            property,
            from: link.from,
            charges: charges.clone(),
            ..last
        };
        further.into_iter().take(4).map(extend).collect()
    }

    fn one_hop_away<'g>(&'g self, gauge: &'g Gauge) -> impl Iterator<Item = Gauge> + 'g {
        let leading = self
            .summary
            .links()
            .filter(|(_, link)| link.standing == Standing::Whole && link.to.meets(gauge.from));
        leading.map(|(id, link)| Gauge {
            links: smallvec![id, gauge.links[0]],
            from: link.from.without(gauge.from),
            charges: gauge.charges.clone().with(Part::MeasureHop, 1.0).with(Part::Hop, 1.0),
            ..gauge.clone()
        })
    }
}
