//! Cuts a query into keywords, each with the entities that it matches and how well.
//!
//! This is the reading that searches over entities need. Unlike a search for queries it settles on one
//! grouping of the words: the cheapest, where neighbours that form one name cost less than each alone.

use super::{Element, KeywordIndex, MatchKind, Matches, SchemaMatch, Thesaurus, ValueMatch};
use crate::cost::Part;
use crate::graph::{Graph, Set, Step, TermId};
use crate::language::{Typed, Words};
use crate::summary::{ClassId, Role, Summary, literals};
use std::collections::BTreeMap;

/// What each keyword costs, so that fewer and longer ones are preferred.
const KEYWORD: f32 = 0.8;
/// What it costs to leave out a word that is not optional.
const LEFT_OUT: f32 = 12.0;
/// Readings that cost this much more than a keyword's best are noise.
const WINDOW: f32 = 3.0;
/// The same among classes and properties, each of which brings many entities.
const SCHEMA_WINDOW: f32 = 0.25;

/// A query as keywords.
pub(crate) struct Keywords {
    /// In the order typed. Each matches something.
    pub found: Vec<Keyword>,
    /// What matches no entity, as it was typed. Function words are not listed.
    pub unmatched: Vec<String>,
}

/// A word, some neighbouring words that form one name, or `property:value`.
pub(crate) struct Keyword {
    pub words: Words,
    /// As it was typed, without quotation marks.
    pub text: String,
    /// Each once, in the order of their ids.
    pub entities: Vec<Match>,
    pub readings: Vec<Reading>,
}

/// An entity that a keyword matches.
#[derive(Clone, Copy)]
pub(crate) struct Match {
    pub entity: TermId,
    /// 1 for its exact name; less, but above 0, for a part, a guess, or a word in a longer text.
    pub relevance: f32,
    /// The place of its best reading among the keyword's.
    pub reading: u32,
}

/// A way for entities to match a keyword.
#[derive(Clone)]
pub(crate) enum Reading {
    /// They have one of these values, or are these entities.
    Value(ValueMatch),
    Class(ClassId),
    /// They have this edge.
    Edge(Step),
    /// `class:name`: they are of this class, and match.
    Within(ClassId, Box<Reading>),
    /// `relation:name`: this edge leads from them to something that matches.
    Through(Step, Box<Reading>),
}

impl Keyword {
    pub fn get(&self, entity: TermId) -> Option<&Match> {
        self.entities.binary_search_by_key(&entity, |found| found.entity).ok().map(|at| &self.entities[at])
    }
}

impl KeywordIndex {
    pub fn keywords(
        &self,
        graph: &Graph,
        summary: &Summary,
        synonyms: &Thesaurus,
        typed: &Typed,
    ) -> Keywords {
        let reader = Reader { graph, summary, typed };
        let matches = self.matches(graph, summary, synonyms, typed);
        let mut candidates = reader.candidates(&matches);
        let (mut found, mut covered) = (Vec::<Keyword>::new(), Words::NONE);
        for words in grouping(typed, &candidates) {
            let keyword = reader.keyword(words, candidates.remove(&words).unwrap_or_default());
            if !keyword.entities.is_empty() {
                covered |= words;
                let repeats = |earlier: &Keyword| typed.folded(earlier.words) == typed.folded(words);
                found.extend((!found.iter().any(repeats)).then_some(keyword));
            }
        }
        let left: Vec<_> = typed.all().without(covered).places().collect();
        let runs = left.chunk_by(|&a, &b| a + 1 == b && (typed.words[b].glued || typed.is_quoted(a, b)));
        let runs = runs.map(|run| Words::run(run[0]..run[run.len() - 1] + 1));
        let unmatched = runs.filter(|run| !run.without(typed.optional).is_empty());
        Keywords { found, unmatched: unmatched.map(|run| typed.slice(run).to_owned()).collect() }
    }
}

impl Typed {
    fn is_quoted(&self, a: usize, b: usize) -> bool {
        self.quoted.iter().any(|quoted| quoted.has(a) && quoted.has(b))
    }

    /// Whether a word begins the value of a `property:value`.
    fn follows_colon(&self, place: usize) -> bool {
        self.words.get(place).is_some_and(|word| word.glued) && self.before(place).starts_with(':')
    }
}

/// The readings of each run of words, with their costs.
type Candidates = BTreeMap<Words, Vec<(f32, Reading)>>;

fn least(readings: &[(f32, Reading)]) -> f32 {
    readings.iter().map(|reading| reading.0).fold(f32::INFINITY, f32::min)
}

/// The cheapest runs that do not overlap.
fn grouping(typed: &Typed, candidates: &Candidates) -> Vec<Words> {
    let mut best = vec![(0.0, Vec::new())];
    for place in typed.all().places() {
        let (cost, runs) = best[place].clone();
        let mut choice = (cost + if typed.optional.has(place) { 0.0 } else { LEFT_OUT }, runs);
        for (&words, readings) in candidates.iter().filter(|(words, _)| words.end() == place + 1) {
            let (before, runs) = &best[words.start()];
            let cost = before + KEYWORD + least(readings);
            if cost < choice.0 {
                choice = (cost, [&runs[..], &[words]].concat());
            }
        }
        best.push(choice);
    }
    best.pop().unwrap_or_default().1
}

struct Reader<'a> {
    graph: &'a Graph,
    summary: &'a Summary,
    typed: &'a Typed,
}

impl Reader<'_> {
    fn candidates(&self, matches: &Matches) -> Candidates {
        let typed = self.typed;
        let is_qualifier = |found: &&SchemaMatch| typed.follows_colon(found.words.end());
        let qualifiers: Vec<_> = matches.schema.iter().filter(is_qualifier).collect();
        let names = self.summary.schema.naming.iter().copied().map(Step::forward);
        let has_nodes = |name: &Step| !self.graph.terms.is_literal(self.graph.sources(name.reversed())[0]);
        let through_names: Vec<_> = names.filter(has_nodes).collect();
        let mut candidates = Candidates::new();
        let mut add = |words: Words, cost: f32, reading: Reading| {
            let cuts = |at: usize| qualifiers.iter().any(|qualifier| qualifier.words.end() == at);
            if !cuts(words.start()) && !cuts(words.end()) {
                candidates.entry(words.hull()).or_default().push((cost, reading));
            }
        };
        // A quotation is a keyword of its own, and never part of a longer one.
        let is_apart = |words: Words| typed.quoted.iter().all(|&q| !q.meets(words) || q == words.hull());
        // Other values than names belong to the middle node that states them.
        let is_own = |p| self.graph.shortcut(p).is_none() || self.summary.property(p).role <= Role::Alias;
        for value in
            matches.values.iter().filter(|value| is_apart(value.words) && value.predicate.is_none_or(is_own))
        {
            let scattered = value.charges.iter().any(|(part, _)| part == Part::Scattered);
            if scattered && value.words.len() > 1 && value.kind != MatchKind::Whole {
                continue;
            }
            let (cost, reading) = (self.cost(value), Reading::Value(value.clone()));
            for qualifier in qualifiers.iter().filter(|q| q.words.end() == value.words.start()) {
                let qualified = match qualifier.element {
                    Element::Property(predicate) if value.predicate == Some(predicate) => reading.clone(),
                    Element::Property(p) => Reading::Through(Step::forward(p), reading.clone().into()),
                    Element::Class(class) => Reading::Within(class, reading.clone().into()),
                };
                if !self.entities(&qualified, 0).is_empty() {
                    add(qualifier.words | value.words, cost + qualifier.charges.prior(), qualified);
                }
            }
            let owners = through_names.iter().map(|&name| Reading::Through(name, reading.clone().into()));
            let owners: Vec<_> = owners.filter(|owners| !self.entities(owners, 0).is_empty()).collect();
            // A label that is a node of its own ranks below the thing that it names.
            add(value.words, cost + f32::from(!owners.is_empty()), reading);
            owners.into_iter().for_each(|owners| add(value.words, cost, owners));
        }
        for run in matches.schema.chunk_by(|a, b| a.words == b.words).filter(|run| is_apart(run[0].words)) {
            let readings: Vec<_> = run.iter().filter_map(|found| self.schema_reading(found)).collect();
            let limit = least(&readings) + SCHEMA_WINDOW;
            for (cost, reading) in readings.into_iter().filter(|reading| reading.0 <= limit) {
                add(run[0].words, cost, reading);
            }
        }
        candidates
    }

    fn cost(&self, value: &ValueMatch) -> f32 {
        let kind = match value.kind {
            MatchKind::Whole => 0.0,
            MatchKind::Partial => 0.7,
            MatchKind::Contains => 1.0,
        };
        let role = match value.predicate.map_or(Role::Name, |p| self.summary.property(p).role) {
            Role::Name => 0.0,
            Role::Description => 0.8,
            _ => 0.4,
        };
        value.charges.prior() + kind + role
    }

    /// A class stands for its instances, and a property for the end of it that its label speaks of.
    fn schema_reading(&self, found: &SchemaMatch) -> Option<(f32, Reading)> {
        match found.element {
            Element::Class(class) => Some((found.charges.prior(), Reading::Class(class))),
            Element::Property(predicate) if self.summary.property(predicate).schema => None,
            Element::Property(predicate) => {
                let inverse = !found.of_subject && literals(self.graph, predicate).is_empty();
                Some((found.charges.prior() + 0.5, Reading::Edge(Step { predicate, inverse })))
            }
        }
    }

    fn keyword(&self, words: Words, mut readings: Vec<(f32, Reading)>) -> Keyword {
        let limit = least(&readings) + WINDOW;
        readings.retain(|reading| reading.0 <= limit);
        let (mut entities, length) = (Vec::new(), self.typed.bytes(words).len());
        for ((cost, reading), place) in readings.iter().zip(0..) {
            entities.extend(self.entities(reading, length).into_iter().map(|(entity, dilution)| Match {
                entity,
                relevance: (-(cost + dilution) / 4.0).exp(),
                reading: place,
            }));
        }
        entities.sort_by(|a, b| a.entity.cmp(&b.entity).then(b.relevance.total_cmp(&a.relevance)));
        entities.dedup_by_key(|found| found.entity);
        // The label of a class is a value too, but people mean its instances.
        let is_data = |found: &Match| self.summary.kind(found.entity).is_some_and(|kind| !kind.schema);
        if entities.iter().any(is_data) {
            entities.retain(is_data);
        }
        let text = self.typed.slice(words).replace(crate::language::QUOTES, "");
        Keyword { words, text, entities, readings: readings.into_iter().map(|reading| reading.1).collect() }
    }

    /// A reading's entities, each with what it costs that its text is longer than the keyword's `length`.
    fn entities(&self, reading: &Reading, length: usize) -> Vec<(TermId, f32)> {
        let Self { graph, summary, .. } = *self;
        let plain = |set: Set| set.iter().map(|&entity| (entity, 0.0)).collect();
        let back = |found: Vec<(TermId, f32)>, step: Step| -> Vec<_> {
            let sources =
                |(term, cost)| graph.neighbours(term, step.reversed()).iter().map(move |&e| (e, cost));
            found.into_iter().flat_map(sources).collect()
        };
        match reading {
            Reading::Class(class) => plain(summary.extent(*class)),
            Reading::Edge(step) => plain(graph.sources(*step)),
            Reading::Through(step, inner) => back(self.entities(inner, length), *step),
            Reading::Within(class, inner) => {
                let extent = summary.extent(*class);
                self.entities(inner, length).into_iter().filter(|found| extent.has(found.0)).collect()
            }
            Reading::Value(value) => {
                let dilution = |term| match value.kind {
                    MatchKind::Contains => {
                        0.6 * (graph.terms.size(term) as f32 / length.max(1) as f32).ln().max(0.0)
                    }
                    _ => 0.0,
                };
                let terms = value.terms.iter().map(|&term| (term, dilution(term))).collect();
                let Some(predicate) = value.predicate else { return terms };
                back(terms, Step::forward(predicate))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const DATA: &str = r#"
        :kw a :Country ; :name "Kuwait" . :sa a :Country ; :name "Saudi Arabia" .
        :road a :Road ; :name "Old Kuwait Saudi Highway" ; :country :sa ; :note "paved in stone" .
        :ann a :Person ; :name "Ann Stone" ; :role "Mason" . :bob a :Person ; :name "Bob Mason" ; :role "Cook" .
        :Person a owl:Class ; rdfs:label "person" ."#;

    /// Each keyword with its entities, best first, and then what is unmatched.
    fn read(query: &str) -> Vec<String> {
        let mut graph = Graph::from_turtle(DATA);
        let summary = Summary::of(&mut graph);
        let typed = Typed::read(query, &graph, &summary, &Default::default());
        let index = KeywordIndex::build(&graph, &summary).unwrap();
        let keywords = index.keywords(&graph, &summary, &Thesaurus::new(&[]), &typed);
        let show = |mut keyword: Keyword| {
            keyword.entities.sort_by(|a, b| b.relevance.total_cmp(&a.relevance));
            let names = keyword.entities.iter().map(|e| crate::graph::local_name(graph.terms.text(e.entity)));
            format!("{} = {}", keyword.text, names.collect::<Vec<_>>().join(" "))
        };
        keywords.found.into_iter().map(show).chain(keywords.unmatched).collect()
    }

    #[test]
    fn names_stay_together_and_whole_names_come_first() {
        assert_eq!(read("kuwait and saudi arabia"), ["kuwait = kw road", "saudi arabia = sa"]);
        assert_eq!(read("stone xqzzy persons stone"), ["stone = ann road", "persons = ann bob", "xqzzy"]);
        assert_eq!(read("\"kuwait saudi\" \"stone bob\""), ["kuwait saudi = road", "stone bob"]);
        assert_eq!(read("\"ann\" \"stone\""), ["ann = ann", "stone = ann road"]);
        assert_eq!(read("name:\"ann stone\""), ["name:ann stone = ann"]);
        assert!(read("").is_empty());
    }

    #[test]
    fn a_property_or_class_before_a_colon_narrows_the_value() {
        assert_eq!(read("mason"), ["mason = ann bob"]);
        assert_eq!(read("role:mason name:mason"), ["role:mason = ann", "name:mason = bob"]);
        assert_eq!(read("road:kuwait"), ["road:kuwait = road"]);
        assert_eq!(read("country:saudi arabia"), ["country:saudi arabia = road sa"]);
        assert_eq!(read("role:kuwait"), ["role:kuwait"]);
    }
}
