//! The attributes by which an operator may measure: named by a word, implied by an adjective, or guessed.

use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::TermId;
use crate::keywords::{Closeness, Element, KeywordIndex, Matches, SchemaMatch, Scored};
use crate::language::{Amount, Cue, Denotes, Operation, Phrase, Typed, Words, are_times};
use crate::limits::GUESSED_MEASURES;
use crate::summary::{Kinds, Link, LinkId, Property, Purpose, Scale, Standing, Summary, Unit};
use smallvec::{SmallVec, smallvec};
/// A way to a number or a date.
#[derive(Clone)]
pub struct Attribute {
    /// The words that name it, if any do.
    pub words: Words,
    pub links: SmallVec<[LinkId; 2]>,
    pub property: TermId,
    pub scale: Scale,
    pub from: Kinds,
    pub charges: Charges,
    /// Its highest value is what the words call the lowest: the earliest is the most years ago.
    pub is_reversed: bool,
}

impl Attribute {
    /// The values of one link, which no word names.
    fn along(id: LinkId, link: &Link, scale: Scale) -> Self {
        let (words, charges) = Default::default();
        let (links, property) = (smallvec![id], link.step().predicate);
        Self { words, links, property, scale, from: link.from, charges, is_reversed: false }
    }

    /// The property that has its values, which is not the one that names it if a node holds them.
    pub fn holder<'s>(&self, summary: &'s Summary) -> &'s Property {
        summary.property(summary.link(self.links[self.links.len() - 1]).step().predicate)
    }
}

impl Scored for Attribute {
    fn charges(&self) -> &Charges {
        &self.charges
    }
}

pub struct AttributeFinder<'a> {
    pub summary: &'a Summary,
    pub index: &'a KeywordIndex,
    pub typed: &'a Typed,
    pub matches: &'a Matches,
}

impl AttributeFinder<'_> {
    pub fn of(&self, operator: &Phrase) -> Vec<Attribute> {
        let mut attributes = Vec::new();
        let is_ago = |found: &Attribute| {
            found.scale.unit == Unit::Number && found.holder(self.summary).years_ago().is_some()
        };
        // Years ago are a time, though they are numbers.
        let takes_ago = operator.denotes == Denotes::Ago
            || operator.temporal && matches!(operator.kind, Operation::Than(_));
        for found in
            self.matches.schema.iter().filter(|found| !found.words.without(operator.words).is_empty())
        {
            let between = found.words.between(operator.words).without(self.typed.optional).len() as f32;
            let before = found.words.start().checked_sub(1).map_or(Words::NONE, Words::one);
            let follows = found.words.start() >= operator.words.start();
            // "largest cities by area", "largest in area"
            let introduced = follows
                && before.meets(self.typed.stop)
                && (between == 0.0 || before.meets(self.typed.cued(&[Cue::By])));
            let far = match operator.kind {
                _ if introduced => 0.0,
                Operation::Superlative { .. } => between + if follows { 0.0 } else { BEFORE_SUPERLATIVE },
                _ => between,
            };
            attributes.extend(self.of_match(found, found.words, Charges::of(Part::OperatorFar, far)));
        }
        // A field may have the adjective among its own words. "Oldest" then means its highest number or earliest date.
        let own = self.matches.schema(Closeness::Clear).filter(|found| found.words == operator.words);
        for nouns in &operator.nouns {
            let is_of_time = are_times(nouns);
            let implied = self.index.measured_by(self.typed, operator.words, nouns, &self.matches.near);
            let of = |found: &SchemaMatch| self.of_match(found, Words::NONE, Charges::default());
            let is_number = |attribute: &Attribute| attribute.scale.unit == Unit::Number;
            let is_graded = !matches!(operator.kind, Operation::Limits(_));
            let turned = |found: Attribute| Attribute { is_reversed: is_of_time && is_ago(&found), ..found };
            attributes.extend(
                implied
                    .iter()
                    .flat_map(of)
                    .filter(|found| !is_graded || is_of_time || is_number(found))
                    .map(turned),
            );
            // Any date may be the earliest, whatever it is called.
            let is_time =
                |found: &Attribute| matches!(found.scale.unit, Unit::Date | Unit::Year) || is_ago(found);
            let mut times = Vec::from_iter(
                self.attributes(Kinds::ALL).filter(|found| is_of_time && is_graded && is_time(found)),
            );
            times.sort_by_key(|found| !self.matches.near.contains(&found.property));
            let guessed = Charges::of(Part::Adjective, 1.0).with(Part::MeasureGuess, 1.0);
            let times = times.into_iter().take(GUESSED_MEASURES);
            attributes.extend(times.map(|found| turned(Attribute { charges: guessed.clone(), ..found })));
            attributes
                .extend(own.clone().flat_map(of).filter(|found| is_graded && is_number(found) != is_of_time));
        }
        let is_dated = |limit: &(_, Amount)| !matches!(limit.1, Amount::Number(n) if !YEARS.contains(&n));
        let is_time = operator.temporal
            || matches!(&operator.kind, Operation::Limits(limits) if limits.iter().all(is_dated));
        let is_bare = operator.is_bare();
        let mut guesses: Vec<_> = self.attributes(Kinds::ALL).collect();
        guesses.retain(|attribute| match attribute.scale.unit {
            _ if takes_ago && is_ago(attribute) => true,
            Unit::Number => !operator.temporal && !is_bare && !takes_ago,
            _ => is_time,
        });
        guesses.sort_by_key(|attribute| {
            let property = self.summary.property(attribute.property);
            (
                !property.measure,
                property.purpose == Purpose::Value,
                !self.matches.near.contains(&property.term),
            )
        });
        guesses.truncate(GUESSED_MEASURES * usize::from(operator.generic && !self.has_subject(operator)));
        attributes.extend(guesses.into_iter().map(|attribute| {
            let doubt = match attribute.scale.unit {
                _ if self.summary.property(attribute.property).measure => CUBE_MEASURE,
                Unit::Date => SOME_DATE,
                Unit::Year | Unit::Clock => SOME_YEAR,
                Unit::Number => 1.0,
            };
            Attribute { charges: Charges::of(Part::MeasureGuess, doubt), ..attribute }
        }));
        // A bare year is already matched as a value, unless it stands within a text.
        attributes.retain(|attribute| {
            !is_bare || attribute.scale.unit != Unit::Year || attribute.scale.encoding.is_some()
        });
        let is_limit = matches!(operator.kind, Operation::Limits(_));
        attributes.retain(|attribute| {
            !is_limit || (attribute.scale.unit == Unit::Clock) == (operator.denotes == Denotes::Clock)
        });
        attributes.retain(|attribute| !is_bare || !self.summary.property(attribute.property).is_padded);
        attributes.retain(|attribute| match takes_ago && is_ago(attribute) {
            true => true,
            false => {
                operator.denotes != Denotes::Ago
                    && (!operator.temporal || attribute.scale.unit != Unit::Number)
            }
        });
        attributes
            .iter_mut()
            .for_each(|found| found.is_reversed |= operator.temporal && found.scale.unit == Unit::Number);
        // A constant's comparison is a seed, which reaches further by growing.
        if !is_limit {
            let near = attributes.iter().filter(|attribute| {
                attribute.links.len() == 1
                    && attribute.is(Closeness::Plausible)
                    && (self.summary.property(attribute.property).measure
                        || !attribute.charges.has(Part::MeasureGuess))
            });
            attributes.extend(near.flat_map(|attribute| self.one_hop_away(attribute)).collect::<Vec<_>>());
        }
        attributes
    }

    /// Whether the word before a comparison says what is compared, so that no other attribute may be guessed.
    fn has_subject(&self, operator: &Phrase) -> bool {
        let before = self.typed.word_before(operator.words.start());
        let Some(place) = before.filter(|_| !matches!(operator.kind, Operation::Superlative { .. })) else {
            return false;
        };
        let mut meanings =
            self.matches.schema(Closeness::Clear).filter(|found| found.words.has(place)).peekable();
        let is_scaled = |found: &SchemaMatch| match found.element {
            Element::Property(p) => self
                .summary
                .property(p)
                .scale
                .is_some_and(|scale| !operator.temporal || scale.unit != Unit::Number),
            Element::Class(_) => false,
        };

        self.typed.cued(&[Cue::Event]).has(place)
            || !operator.is_bare() && meanings.peek().is_some() && meanings.all(is_scaled)
    }

    /// The attributes with a scale that these kinds have.
    fn attributes(&self, kinds: Kinds) -> impl Iterator<Item = Attribute> {
        self.summary.links().filter_map(move |(id, link)| {
            let property = link.step().predicate;
            let scale = self.summary.property(property).scale?;
            let described = self.summary.property(property);
            let is_figure = described.flag.is_none() && described.sort.is_none() && !described.is_key();
            let usable = is_figure
                && !link.step().inverse
                && link.standing != Standing::Partial
                && link.from.meets(kinds);
            usable.then(|| Attribute::along(id, link, scale))
        })
    }

    /// The matched attribute, or those of the matched relation's objects, as a price has an amount.
    fn of_match(&self, found: &SchemaMatch, words: Words, charges: Charges) -> Vec<Attribute> {
        let Element::Property(property) = found.element else { return Vec::new() };
        let Some((id, link)) =
            self.summary.links_of(property).find(|link| link.1.standing != Standing::Partial)
        else {
            return Vec::new();
        };
        let charges = charges.and(&found.charges);
        if let Some(scale) = self.summary.property(property).scale {
            return vec![Attribute { words, property, charges, ..Attribute::along(id, link, scale) }];
        }
        let further: Vec<_> = self.attributes(link.to).collect();
        let charges = charges
            .with(Part::MeasureHop, 1.0)
            .when(!self.summary.property(property).holds_figure, Part::MeasureGuess);
        let extend = |last: Attribute| Attribute {
            words,
            links: smallvec![id, last.links[0]],
            property,
            from: link.from,
            charges: charges.clone(),
            ..last
        };
        further.into_iter().take(4).map(extend).collect()
    }

    fn one_hop_away<'g>(&'g self, attribute: &'g Attribute) -> impl Iterator<Item = Attribute> + 'g {
        let leading = self
            .summary
            .links()
            .filter(|(_, link)| link.standing == Standing::Whole && link.to.meets(attribute.from));
        leading.map(|(id, link)| Attribute {
            links: smallvec![id, attribute.links[0]],
            from: link.from.without(attribute.from),
            charges: attribute.charges.clone().with(Part::MeasureHop, 1.0).with(Part::Hop, 1.0),
            ..attribute.clone()
        })
    }
}
