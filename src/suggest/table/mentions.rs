//! The classes and properties that a state leaves open, each as a route from its root.

use super::plan::{Entry, Plan, Sort, same_route};
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::Path;
use crate::keywords::{Element, SchemaMatch};
use crate::language::{Cue, LABEL_WORDS, Words};
use crate::limits::{COLUMN_HOPS, COLUMN_READINGS, COLUMN_ROUTES};
use crate::query::{Column, Constraint, Edge, Node, hash};
use crate::suggest::Space;
use crate::suggest::grammar::is_noun;
use crate::suggest::state::{State, Subject};
use crate::summary::{Kinds, Link, Role, Standing};
use smallvec::SmallVec;

/// Things that a route leads to from the root.
struct Reach {
    route: Vec<Edge>,
    kinds: Kinds,
    /// Its edges that the pattern does not have.
    hops: usize,
    mark: Words,
}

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
struct Reading<'m> {
    mentions: SmallVec<[&'m Mention; 4]>,
    charges: Charges,
    /// What the words between them cost to leave out.
    skipped: f32,
}

impl Reading<'_> {
    /// Columns of one neighbour share the way to it.
    fn all_charges(&self) -> Charges {
        let hops = self.mentions.iter().flat_map(|mention| &mention.hops);
        let is_unnamed = |&&hop: &&u64| self.mentions.iter().all(|mention| mention.own != hop);
        let mut hops = SmallVec::<[_; 8]>::from_iter(hops.filter(is_unnamed));
        hops.sort_unstable();
        hops.dedup();
        self.charges.clone().with(Part::Hop, hops.len() as f32)
    }
}

fn paths(route: &[Edge]) -> u64 {
    route.iter().fold(0, |before, edge| hash((before, &edge.path)))
}

impl Space<'_> {
    pub(super) fn longer(&self, route: &[Edge], path: &Path) -> Vec<Edge> {
        [route, &[Edge { path: path.clone(), node: self.evaluator.any(Words::NONE) }]].concat()
    }

    /// The nodes of the pattern, and then each further kind by its shortest routes of up to `most` edges.
    fn reaches(&self, state: &State, most: usize) -> Vec<Reach> {
        let (mut found, mut open): (Vec<Reach>, Vec<(&Node, Vec<Edge>)>) =
            (Vec::new(), vec![(&state.node, Vec::new())]);
        while let Some((node, route)) = open.pop() {
            let kinds = match route.last() {
                Some(Edge { path, .. }) if node.members.is_empty() => self.graph.starts(&path.reversed()),
                _ => node.members.clone(),
            };
            let kinds = kinds
                .sample(8)
                .map(|member| self.summary.bit(member))
                .collect::<Kinds>()
                .without(Kinds::LITERAL);
            open.extend(node.edges().map(|edge| (&*edge.node, self.longer(&route, &edge.path))));
            found.extend((kinds != Kinds::NONE).then_some(Reach { route, kinds, hops: 0, mark: node.mark }));
        }
        let (mut settled, mut start) =
            (found.iter().map(|reach| reach.kinds).collect::<Kinds>() | Kinds::LITERAL, 0);
        let links = self.column_links.get_or_init(|| {
            let leads_on = |link: &&Link| {
                link.standing == Standing::Whole && link.to != Kinds::LITERAL && !self.passes_row(link.step())
            };
            let mut links = Vec::from_iter(self.summary.links().map(|link| link.1).filter(leads_on));
            // Of two ways that are equally long, the more travelled comes first.
            links.sort_by_cached_key(|link| std::cmp::Reverse(self.graph.size(link.step().predicate)));
            links
        });
        for hops in 1..=most {
            let (end, before) = (found.len(), settled);
            let frontier: Kinds = found[start..end].iter().map(|reach| reach.kinds).collect();
            for link in links
                .iter()
                .filter(|link| link.from.meets(frontier) && link.to.without(before) != Kinds::NONE)
            {
                let kinds = link.to.without(before);
                if let Some(from) = found[start..end].iter().find(|reach| reach.kinds.meets(link.from)) {
                    found.push(Reach {
                        route: self.longer(&from.route, &link.path),
                        kinds,
                        hops,
                        mark: Words::NONE,
                    });
                    settled = settled | kinds;
                }
            }
            start = end;
        }
        found
    }

    fn mentions_of(&self, found: &SchemaMatch, reaches: &[Reach]) -> Vec<Mention> {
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
                let kinds = self.summary.class(class).kinds;
                let things = |reach: &Reach| {
                    let mut route = reach.route.clone();
                    if let Some(last) = route.last_mut().filter(|_| reach.kinds.without(kinds) != Kinds::NONE)
                    {
                        last.node = self.evaluator.node(vec![Constraint::Class(class)], Words::NONE);
                    }
                    mention(reach, vec![entry(route, Sort::Things, Subject::Class(class))])
                };
                near(kinds).map(things).collect()
            }
            Element::Property(predicate) => {
                let Some((id, link)) =
                    self.summary.links_of(predicate).find(|link| link.1.standing != Standing::Partial)
                else {
                    return Vec::new();
                };
                let sort = match () {
                    _ if link.to == Kinds::LITERAL => Sort::Value,
                    _ if is_noun(self.typed, found) => Sort::Things,
                    _ => Sort::Action,
                };
                let along = |reach: &Reach, path| {
                    entry(self.longer(&reach.route, path), sort, Subject::Property(predicate))
                };
                let mut all = Vec::from_iter(
                    near(link.from).map(|reach| mention(reach, vec![along(reach, &link.path)])),
                );
                let back = near(link.to).filter(|_| sort == Sort::Action).take(1);
                all.extend(
                    back.map(|reach| {
                        mention(reach, vec![along(reach, &self.summary.link(id.reversed()).path)])
                    }),
                );
                let is_part = |link: &&Link| {
                    self.summary.property(link.step().predicate).role == Role::NamePart
                        && !link.step().inverse
                };
                if is_part(&link) && found.charges.iter().any(|(part, _)| part == Part::LabelUnsaid) {
                    let before =
                        found.words.start().checked_sub(1).map(|place| &self.typed.words[place].folded);
                    let is_full = before.is_some_and(|word| LABEL_WORDS.main.contains(word));
                    let mut others = self.summary.links().map(|other| other.1).filter(is_part);
                    let other = others.find(|other| other.from == link.from && other.step() > link.step());
                    let whole = near(link.from).zip(other.iter().cycle()).map(|(reach, other)| {
                        mention(reach, vec![along(reach, &link.path), along(reach, &other.path)])
                    });
                    all.extend(whole.map(|whole| Mention {
                        charges: Charges::of(Part::PropertyWord, 1.0).when(!is_full, Part::Synonym),
                        ..whole
                    }));
                }
                all
            }
        }
    }

    /// How unlikely it is that a value is not that of the things beside it: "name of the club", "club name".
    fn disowns(&self, before: &Entry, next: &Entry) -> f32 {
        let between = before.words.between(next.words);
        let is_listed = between.meets(self.grammar.conjunctions)
            || self.typed.before(before.words.end().min(next.words.start())).contains([',', '?', '.']);
        if same_route(before.owner(), next.owner()) || between.meets(self.grammar.required) {
            return 0.0;
        }
        match (before.sort, next.sort) {
            (Sort::Value, Sort::Value) if is_listed && next.words.len() == 1 => LISTED_APART,
            _ if is_listed => 0.0,
            (Sort::Value, Sort::Things) if between.meets(self.typed.cued(&[Cue::Of])) => 1.0,
            (Sort::Value, Sort::Things) => LISTED_APART,
            (Sort::Things, Sort::Value) if between.is_empty() => 1.0,
            _ => 0.0,
        }
    }

    /// The cheapest few ways to read the words that a state leaves open, from left to right.
    pub(super) fn with_mentions(&self, state: &State, plan: Plan) -> Vec<Plan> {
        let taken = state.coverage.words;
        let open = self.matches.schema.iter().filter(|found| {
            !found.words.meets(taken) && !found.is_opposite() && found.words.meets(self.grammar.required)
        });
        let reaches = self.reaches(state, if open.clone().next().is_some() { COLUMN_HOPS } else { 0 });
        // "How old" asks for an age, and "old" alone does not.
        let is_asked = |found: &&SchemaMatch| {
            found.charges.iter().all(|(part, _)| part != Part::Adjective)
                || !self.typed.words[found.words.start()].parts.adjective
                || self.typed.cued(&[Cue::How]).precedes(found.words.start())
        };
        let stated = reaches.iter().filter(|reach| !reach.mark.is_empty()).map(|reach| {
            let (column, words) = (Column::new(reach.route.clone(), None), Words::one(reach.mark.start()));
            let entries = vec![Entry { column, words, sort: Sort::Things, subject: None }];
            Mention { entries, charges: Charges::default(), hops: Vec::new(), own: 0 }
        });
        let all = Vec::from_iter(
            open.filter(is_asked).flat_map(|found| self.mentions_of(found, &reaches)).chain(stated),
        );
        let mut beams = vec![Vec::new(); self.typed.words.len() + 1];
        beams[0].push(Reading::default());
        let cheapest = |mut beam: Vec<_>| {
            beam.sort_by_cached_key(|reading: &Reading| {
                (reading.skipped + self.weights.cost(&reading.all_charges())).to_bits()
            });
            beam.into_iter().take(COLUMN_READINGS)
        };
        for place in self.typed.all().places().take_while(|_| self.evaluator.goes_on()) {
            let starting =
                Vec::from_iter(all.iter().filter(|mention| mention.entries[0].words.start() == place));
            for mut reading in cheapest(std::mem::take(&mut beams[place])) {
                for &mention in &starting {
                    let (mut longer, entry) = (reading.clone(), &mention.entries[0]);
                    let doubt =
                        reading.mentions.last().map_or(0.0, |before| self.disowns(&before.entries[0], entry));
                    longer.charges = longer.charges.and(&mention.charges).with(Part::ColumnOwner, doubt);
                    longer.mentions.push(mention);
                    beams[entry.words.end()].push(longer);
                }
                if starting.iter().all(|mention| mention.entries[0].subject.is_some()) {
                    let is_skipped = self.grammar.content.without(taken).has(place);
                    let before = taken | Words::run(0..place);
                    reading.skipped +=
                        f32::from(is_skipped) * self.weights.cost(&self.grammar.skip(place, before));
                    beams[place + 1].push(reading);
                }
            }
        }
        let planned = |reading: Reading| {
            let entries = Vec::from_iter(reading.mentions.iter().flat_map(|mention| mention.entries.clone()));
            let words = plan.words | entries.iter().map(|entry| entry.words).collect();
            Plan { entries, words, charges: reading.all_charges(), ..Plan::default() }
        };
        cheapest(beams.pop().unwrap_or_default()).map(planned).collect()
    }
}
