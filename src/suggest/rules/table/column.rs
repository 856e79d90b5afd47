//! The classes and properties that a state leaves open, as columns: *name* and *age* of students.

use super::reach::{Reach, reaches};
use super::sheet::{Entry, Sheet, Sort, same_route};
use crate::language::LABEL_WORDS;
use crate::limits::{COLUMN_HOPS, COLUMN_READINGS, COLUMN_ROUTES};
use crate::query::{Column, hash};
use crate::suggest::rules::prelude::*;
use crate::suggest::space::is_noun;
use smallvec::SmallVec;

/// Some words as a column, or as two: "name" may be a first and a last name.
struct Mention {
    entries: Vec<Entry>,
    charges: Charges,
    /// The edges on its way that no word names and the pattern lacks, and its own, each by the route up to it.
    hops: Vec<u64>,
    own: u64,
}

/// Mentions that share no word, in the order typed.
#[derive(Clone, Default)]
struct Mentions<'m> {
    mentions: SmallVec<[&'m Mention; 4]>,
    /// The amount of [`Part::ColumnOwner`].
    doubt: f32,
    /// That of the mentions without their hops, and of the words between them.
    cost: f32,
}

impl Mentions<'_> {
    /// Columns of one neighbour share the way to it.
    fn hops(&self) -> f32 {
        let hops = || self.mentions.iter().flat_map(|mention| &mention.hops);
        let is_new = |&(place, hop): &(usize, &u64)| {
            !hops().take(place).any(|other| other == hop)
                && self.mentions.iter().all(|mention| mention.own != *hop)
        };
        hops().enumerate().filter(is_new).count() as f32
    }

    fn charges(&self) -> Charges {
        let own = self.mentions.iter().flat_map(|mention| mention.charges.iter()).collect::<Charges>();
        own.with(Part::ColumnOwner, self.doubt).with(Part::Hop, self.hops())
    }
}

fn paths(route: &[Edge]) -> u64 {
    route.iter().fold(0, |before, edge| hash((before, &edge.path)))
}

fn mentions_of(space: &Space, found: &SchemaMatch, reaches: &[Reach]) -> Vec<Mention> {
    let entry = |route, sort, subject| Entry {
        column: Column::new(route, None),
        words: found.words,
        sort,
        subject: Some(subject),
    };
    let mention = |reach: &Reach, entries: Vec<Entry>| Mention {
        hops: (reach.route.len() - reach.hops..reach.route.len())
            .map(|last| paths(&reach.route[..=last]))
            .collect(),
        own: if matches!(found.element, Element::Class(_)) { 0 } else { paths(&entries[0].column.route) },
        charges: found.charges.clone(),
        entries,
    };
    let near =
        |kinds: Kinds| reaches.iter().filter(move |reach| reach.kinds.meets(kinds)).take(COLUMN_ROUTES);
    match found.element {
        Element::Class(class) => {
            let kinds = space.summary.class(class).kinds;
            let things = |reach: &Reach| {
                let mut route = reach.route.clone();
                if let Some(last) = route.last_mut().filter(|_| reach.kinds.without(kinds) != Kinds::NONE) {
                    last.node = space.evaluator.node(vec![Constraint::Class(class)], Words::NONE);
                }
                mention(reach, vec![entry(route, Sort::Things, Subject::Class(class))])
            };
            near(kinds).map(things).collect()
        }
        Element::Property(predicate) => {
            let Some((id, link)) =
                space.summary.links_of(predicate).find(|link| link.1.standing != Standing::Partial)
            else {
                return Vec::new();
            };
            let sort = match () {
                _ if link.to == Kinds::LITERAL => Sort::Value,
                _ if is_noun(space.typed, found) => Sort::Things,
                _ => Sort::Action,
            };
            let along = |reach: &Reach, path| {
                entry(space.longer(&reach.route, path), sort, Subject::Property(predicate))
            };
            let mut all =
                Vec::from_iter(near(link.from).map(|reach| mention(reach, vec![along(reach, &link.path)])));
            let back = near(link.to).filter(|_| sort == Sort::Action).take(1);
            all.extend(
                back.map(|reach| mention(reach, vec![along(reach, &space.summary.link(id.reversed()).path)])),
            );
            let is_part = |link: &&Link| {
                space.summary.property(link.step().predicate).role == Role::NamePart && !link.step().inverse
            };
            if is_part(&link) && found.charges.has(Part::LabelUnsaid) {
                let before = found.words.start().checked_sub(1).map(|place| &space.typed.words[place].folded);
                let is_full = before.is_some_and(|word| LABEL_WORDS.main.contains(word));
                let mut others = space.summary.links().map(|other| other.1).filter(is_part);
                let other = others.find(|other| other.from == link.from && other.step() > link.step());
                let whole = near(link.from).zip(other.iter().cycle()).map(|(reach, other)| {
                    mention(reach, vec![along(reach, &link.path), along(reach, &other.path)])
                });
                all.extend(whole.map(|whole| Mention {
                    charges: Charges::of(Part::PropertyWord, 1.0).when(!is_full, Part::PartsAsName),
                    ..whole
                }));
            }
            all
        }
    }
}

/// How unlikely it is that a value is not that of the things beside it: "name of the club", "club name".
fn disowns(space: &Space, before: &Entry, next: &Entry) -> f32 {
    let between = before.words.between(next.words);
    let is_listed = between.meets(space.grammar.conjunctions)
        || space.typed.before(before.words.end().min(next.words.start())).contains([',', '?', '.']);
    if same_route(before.owner(), next.owner()) || between.meets(space.grammar.required) {
        return 0.0;
    }
    match (before.sort, next.sort) {
        (Sort::Value, Sort::Value) if is_listed && next.words.len() == 1 => LISTED_APART,
        _ if is_listed => 0.0,
        (Sort::Value, Sort::Things) if between.meets(space.typed.cued(&[Cue::Of])) => 1.0,
        (Sort::Value, Sort::Things) => LISTED_APART,
        (Sort::Things, Sort::Value) if between.is_empty() => 1.0,
        _ => 0.0,
    }
}

/// The cheapest few ways to read the words that a state leaves open, from left to right.
pub fn apply(space: &Space, state: &State, sheet: Sheet) -> Vec<Sheet> {
    let taken = state.coverage.words;
    let open = space.matches.schema.iter().filter(|found| {
        !found.words.meets(taken) && !found.is_opposite() && found.words.meets(space.grammar.required)
    });
    let reaches = reaches(space, state, if open.clone().next().is_some() { COLUMN_HOPS } else { 0 });
    // "How old" asks for an age, and "old" alone does not.
    let is_asked = |found: &&SchemaMatch| {
        !found.charges.has(Part::Adjective)
            || !space.typed.words[found.words.start()].parts.adjective
            || space.typed.cued(&[Cue::How]).precedes(found.words.start())
    };
    let stated = reaches.iter().filter(|reach| !reach.mark.is_empty()).map(|reach| {
        let (column, words) = (Column::new(reach.route.clone(), None), Words::one(reach.mark.start()));
        let entries = vec![Entry { column, words, sort: Sort::Things, subject: None }];
        Mention { entries, charges: Charges::default(), hops: Vec::new(), own: 0 }
    });
    let all = Vec::from_iter(
        open.filter(is_asked).flat_map(|found| mentions_of(space, found, &reaches)).chain(stated),
    );
    let mut beams = vec![Vec::new(); space.typed.all().end() + 1];
    beams[0].push(Mentions::default());
    let cheapest = |mut beam: Vec<_>| {
        beam.sort_by_cached_key(|reading: &Mentions| {
            (reading.cost + space.weights.get(Part::Hop) * reading.hops()).to_bits()
        });
        beam.into_iter().take(COLUMN_READINGS)
    };
    for place in space.typed.all().places().take_while(|_| space.evaluator.goes_on()) {
        let starting = Vec::from_iter(all.iter().filter(|mention| mention.entries[0].words.start() == place));
        for mut reading in cheapest(std::mem::take(&mut beams[place])) {
            for &mention in &starting {
                let (mut longer, entry) = (reading.clone(), &mention.entries[0]);
                let doubt =
                    reading.mentions.last().map_or(0.0, |before| disowns(space, &before.entries[0], entry));
                longer.doubt += doubt;
                longer.cost +=
                    space.weights.cost(&mention.charges) + space.weights.get(Part::ColumnOwner) * doubt;
                longer.mentions.push(mention);
                beams[entry.words.end()].push(longer);
            }
            if starting.iter().all(|mention| mention.entries[0].subject.is_some()) {
                let is_skipped = space.grammar.content.without(taken).has(place);
                let before = taken | Words::run(0..place);
                reading.cost +=
                    f32::from(is_skipped) * space.weights.cost(&space.grammar.skips.one(place, before));
                beams[place + 1].push(reading);
            }
        }
    }
    let planned = |reading: Mentions| {
        let entries = Vec::from_iter(reading.mentions.iter().flat_map(|mention| mention.entries.clone()));
        let words = sheet.words | entries.iter().map(|entry| entry.words).collect();
        Sheet { entries, words, charges: reading.charges(), ..Sheet::default() }
    };
    cheapest(beams.pop().unwrap_or_default()).map(planned).collect()
}
