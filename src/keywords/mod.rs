//! The keyword index: from the words of a query to the classes, properties and values that they may mean.

mod closeness;
mod common;
mod forms;
mod grouping;
mod identifiers;
mod index;
mod kinds;
mod labels;
mod likeness;
mod lookup;
mod names;
mod runs;
mod save;
mod schema;
mod senses;
mod spellings;
mod values;

pub(crate) use closeness::{Closeness, Scored};
pub(crate) use grouping::{Keyword, Reading};
pub(crate) use index::KeywordIndex;
pub(crate) use likeness::Vocabulary;
pub(crate) use names::Element;
pub(crate) use schema::SchemaMatch;
pub(crate) use senses::Thesaurus;
pub(crate) use values::{MatchKind, ValueMatch, Wording};

use crate::cost::{Charges, Part};
use crate::graph::{Graph, Set, Step, TermId};
use crate::language::{Added, Cue, Meaning, Typed, Words, is_unspaced, singular};
use crate::limits::SCHEMA_MATCHES;
use crate::summary::columns::{self, TableColumn};
use crate::summary::{Kinds, Summary, language_of};
use itertools::Itertools;

/// Everything that the words of one query match.
pub(crate) struct Matches {
    pub schema: Vec<SchemaMatch>,
    pub values: Vec<ValueMatch>,
    /// The columns of the tables that the words name, or whose values they do.
    pub near: Vec<TermId>,
}

/// A table comes the earlier, the fewer others the same words match.
fn near(graph: &Graph, summary: &Summary, schema: &[SchemaMatch], values: &[ValueMatch]) -> Vec<TermId> {
    let named = schema.iter().filter_map(|found| match found.element {
        Element::Class(id) if found.is(Closeness::Clear) => Some((found.words, summary.class(id).term?)),
        _ => None,
    });
    let held = values
        .iter()
        .filter_map(|found| Some((found.words, TableColumn::of(graph, found.predicate?)?.table)));
    let tables = Vec::from_iter(named.chain(held).unique());
    let rivals = tables.iter().counts_by(|table| table.0);
    let tables = tables.iter().sorted_by_key(|table| rivals[&table.0]).map(|table| table.1).unique();
    tables
        .take(SCHEMA_MATCHES)
        .flat_map(|table| columns::of_table(graph, table))
        .map(|column| column.term)
        .collect()
}

impl Scored for SchemaMatch {
    fn charges(&self) -> &Charges {
        &self.charges
    }
}

impl Scored for ValueMatch {
    fn charges(&self) -> &Charges {
        &self.charges
    }
}

impl Matches {
    /// The classes and properties that are matched at least this closely.
    pub fn schema(&self, closeness: Closeness) -> impl Iterator<Item = &SchemaMatch> + Clone {
        self.schema.iter().filter(move |found| found.is(closeness))
    }

    /// The values that are.
    pub fn values(&self, closeness: Closeness) -> impl Iterator<Item = &ValueMatch> + Clone {
        self.values.iter().filter(move |found| found.is(closeness))
    }

    /// All classes and properties, the closest first.
    pub fn closest_schema(&self) -> impl Iterator<Item = &SchemaMatch> {
        self.schema.iter().sorted_by(|a, b| a.charges.prior().total_cmp(&b.charges.prior()))
    }

    /// The values of each run of words.
    pub fn runs(&self) -> impl Iterator<Item = &[ValueMatch]> {
        self.values.chunk_by(|a, b| a.words == b.words)
    }

    /// Charges each class and property for what it is, as a query that uses it will be.
    pub fn weigh_elements(&mut self, summary: &Summary) {
        for found in &mut self.schema {
            let (part, of_schema, behind) = match found.element {
                Element::Class(id) => (Part::ClassWord, summary.class(id).schema, summary.class(id).behind),
                Element::Property(p) => {
                    (Part::PropertyWord, summary.property(p).schema, summary.property(p).behind)
                }
            };
            let charges = std::mem::take(&mut found.charges).with(part, 1.0);
            found.charges = charges.when(of_schema, Part::SchemaTerm).with(Part::Behind, behind);
        }
    }

    /// Charges the matches that the others make less likely.
    fn weigh_together(&mut self, typed: &Typed, graph: &Graph, summary: &Summary) {
        let matched: Words = self
            .values
            .iter()
            .map(|found| found.words)
            .chain(typed.meanings.iter().map(|found| found.0))
            .collect();
        let in_code = |place: usize| {
            place > 0
                && place < typed.all().end()
                && typed.before(place).is_empty()
                && !typed.words[place].folded.starts_with(is_unspaced)
        };
        // Half of a code such as AB12 is a poor match, and none at all if the other half is unknown.
        self.values.retain_mut(|found| {
            let (start, end) = (found.words.start(), found.words.end());
            let others = [in_code(start).then(|| start - 1), in_code(end).then_some(end)];
            found.charges.add(Part::HalfCode, others.iter().flatten().count() as f32);
            others.iter().flatten().all(|&other| matched.has(other))
        });
        // A word that is the name of a thing means that thing, and not WordNet's class for it or a longer label.
        let names = self.values.iter().filter(|found| {
            found.kind == MatchKind::Whole
                && found.charges.iter().all(|(part, _)| matches!(part, Part::Synonym | Part::ValueSynonym))
        });
        let names: Words = names.map(|found| found.words).collect();
        for found in self.schema.iter_mut().filter(|found| found.words.meets(names)) {
            let is_phrase = matches!(found.element, Element::Class(_)) && found.words.len() > 1;
            let is_loose = found.charges.iter().any(|(part, _)| {
                matches!(part, Part::Abbreviated | Part::Everyday | Part::Lexical | Part::Similar)
                    || is_phrase && part == Part::LabelUnsaid
            });
            found.charges.add(Part::BesideName, f32::from(is_loose));
        }
        // In a Wikibase, "politician" types a few items by mistake, and is the occupation of thousands.
        let is_value = |found: &SchemaMatch| {
            let Element::Class(id) = found.element else { return false };
            let is_fact = |p: &TermId| {
                !summary.property(*p).schema
                    && !summary.schema.typing.contains(p)
                    && !summary.schema.subclass.contains(p)
            };
            let edges = summary.class(id).term.into_iter().flat_map(|term| graph.fan(term, true));
            edges.filter(|edge| is_fact(&edge.0)).any(|edge| edge.1 > 2 * summary.extent(id).len())
        };
        self.schema
            .iter_mut()
            .for_each(|found| found.charges.add(Part::MostlyValue, f32::from(is_value(found))));
        // A sort of middle node is a value of the data, and needs its own words as values do.
        let is_sorted = |found: &SchemaMatch| matches!(found.element, Element::Property(p) if summary.property(p).sort.is_some());
        self.schema.retain(|found| !is_sorted(found) || found.is(Closeness::Clear));
        // A word that the data has for a class or a category means that, and not a synonym or part of a property.
        let is_own = |found: &SchemaMatch| {
            let Element::Class(id) = found.element else { return false };
            let (class, word) = (summary.class(id), &typed.words[found.words.end() - 1].folded);
            !class.schema
                && !class.kinds.meets(summary.schema.middles)
                && class.label.ends_with(&singular(word))
        };
        let categories = self
            .values
            .iter()
            .filter(|found| found.is(Closeness::Exact) && found.is_category(graph, summary));
        let classes =
            self.schema.iter().filter(|found| is_own(found) && !is_value(found)).map(|found| found.words);
        let categories = Vec::from_iter(
            categories.map(|found| (found.words, found.bearer(graph).unwrap_or(found.terms[0]))),
        );
        let classes = Vec::from_iter(classes);
        // A class is a category too, and no rival to itself.
        let is_taken = |found: &SchemaMatch| {
            let own = if let Element::Class(id) = found.element { summary.class(id).term } else { None };
            classes.contains(&found.words)
                || categories.iter().any(|&(words, term)| words == found.words && Some(term) != own)
        };
        // "Made of" and "sold to" mean something else than their verbs alone.
        let is_phrasal =
            |found: &&SchemaMatch| typed.stop.has(found.words.end() - 1) && found.charges.prior() < 1.0;
        let phrasal: Vec<Words> = self.schema.iter().filter(is_phrasal).map(|found| found.words).collect();
        for found in self.schema.iter_mut().filter(|found| !is_own(found)) {
            let is_class = matches!(found.element, Element::Class(_));
            let is_loose = found.charges.iter().any(|(part, _)| {
                matches!(part, Part::Synonym | Part::Everyday | Part::Lexical | Part::Similar | Part::Derived)
                    || !is_class && matches!(part, Part::LabelUnsaid | Part::LabelElsewhere)
            });
            // The link table "island in" is not what "islands in" means.
            let is_link = matches!(found.element, Element::Class(id) if summary.class(id).kinds.without(summary.schema.middles) == Kinds::NONE);
            found.charges.add(Part::LinkTable, f32::from(is_link && is_taken(found)));
            let last = &typed.words[found.words.end() - 1];
            found.charges.add(Part::VerbForClass, f32::from(is_class && last.past && !last.parts.noun));
            let is_cut =
                phrasal.contains(&(found.words | Words::run(found.words.end()..found.words.end() + 1)));
            found.charges.add(Part::CutPhrase, f32::from(is_loose && is_cut));
            let is_cue = is_class && found.words.without(typed.cued(&[Cue::Kinds])).is_empty();
            found.charges.add(Part::BesideCategory, f32::from(is_loose && (is_cue || is_taken(found))));
        }
    }
}

impl ValueMatch {
    /// The first thing that has its first value.
    pub fn bearer(&self, graph: &Graph) -> Option<TermId> {
        graph.neighbours(self.terms[0], Step::backward(self.predicate?)).first().copied()
    }

    /// Whether it is all of the name of a category that has members.
    pub fn is_category(&self, graph: &Graph, summary: &Summary) -> bool {
        let classes =
            |term| graph.fan(term, true).any(|(predicate, _)| summary.property(predicate).classifies);
        let bearers =
            || self.predicate.map_or(&[][..], |p| graph.neighbours(self.terms[0], Step::backward(p)));
        self.kind == MatchKind::Whole
            && (classes(self.terms[0]) || bearers().iter().take(4).any(|&bearer| classes(bearer)))
    }
}

impl Typed {
    /// Reads a query, taking each identifier of one of the graph's things as a single word.
    pub fn read(text: &str, graph: &Graph, summary: &Summary, added: &Added) -> Self {
        let usual = match added.lexicons[..] {
            [] => summary.language(),
            _ => added.usual.get_or_init(|| language_of(graph, &added.lexicons)),
        };
        Self::new(text, usual, &added.lexicons, |stretch| identifiers::resolve(graph, summary, stretch))
    }
}

impl KeywordIndex {
    pub fn matches(&self, graph: &Graph, summary: &Summary, synonyms: &Thesaurus, typed: &Typed) -> Matches {
        self.matches_while(graph, summary, synonyms, typed, &|| true)
    }

    /// Looks for values only for as long as `goes_on` says so.
    pub fn matches_while(
        &self,
        graph: &Graph,
        summary: &Summary,
        synonyms: &Thesaurus,
        typed: &Typed,
        goes_on: &dyn Fn() -> bool,
    ) -> Matches {
        let is_iri = |place: usize| typed.words[place].iri.is_some();
        let mut forms: Vec<_> =
            typed.all().places().map(|p| if is_iri(p) { Vec::new() } else { self.forms(typed, p) }).collect();
        let mut senses = senses::senses(typed, synonyms);
        let literal = schema::literal_senses(typed, &forms);
        senses.extend(self.split_senses(typed, &forms));
        self.respell(typed, &senses, &mut forms);
        let finder = values::Values { graph, summary, index: self, typed, goes_on };
        let values = finder.of_runs(&forms);
        // Several words of one name are no chance.
        let names = values.iter().filter(|found| match found.kind {
            MatchKind::Whole => found.is(Closeness::Exact),
            kind => kind == MatchKind::Partial && found.words.without(typed.optional).len() > 1,
        });
        let is_label = |place: &usize| self.labels(&typed.words[*place].stem).next().is_some();
        let operators = typed
            .meanings
            .iter()
            .filter(|found| matches!(found.1, Meaning::Cue(_) | Meaning::Number(_)))
            .map(|found| found.0);
        let known: Words = names
            .map(|found| found.words)
            .chain(typed.all().places().filter(is_label).map(Words::one))
            .chain(operators)
            .chain(typed.quoted.iter().copied())
            .collect();
        let vocabulary = self.vocabulary(graph, summary);
        let like = vocabulary.senses(typed, typed.all().without(known | typed.optional));
        let all =
            literal.iter().chain(&senses).chain(&like).filter(|sense| !sense.words.places().any(is_iri));
        let schema = self.schema_matches(typed, all);
        let near = near(graph, summary, &schema, &values);
        let mut matches = Matches { schema: schema::capped(schema, &near), values, near };
        let is_for_values = |sense: &&senses::Sense| {
            sense.for_values || vocabulary.is_term(&sense.phrase) && !sense.words.meets(known)
        };
        let for_values = senses.iter().chain(&like).filter(is_for_values).take_while(|_| goes_on());
        matches.values.extend(for_values.flat_map(|sense| finder.of_sense(sense)));
        let is_flag = |element| matches!(element, Element::Property(p) if summary.property(p).flag.is_some());
        matches.schema.retain(|found| !found.is_opposite() || is_flag(found.element));
        // Where 007 and 7 are both codes, neither is another way to write the other.
        matches.values.retain(|found| {
            found.predicate.is_none_or(|p| !summary.property(p).is_padded)
                || typed.slice(found.words).contains(char::is_alphabetic)
                || !found.charges.has(Part::Respelled)
        });
        matches.weigh_together(typed, graph, summary);
        for place in typed.all().places() {
            let Some(term) = typed.words[place].iri.as_ref().and_then(|iri| graph.terms.iri(iri)) else {
                continue;
            };
            let (words, charges) = (Words::one(place), Charges::default());
            let class = summary.class_of(term).map(Element::Class);
            match class.or(graph.properties.has(term).then_some(Element::Property(term))) {
                Some(element) => {
                    matches.schema.push(SchemaMatch { words, element, charges, of_subject: false })
                }
                None => {
                    let terms = Set::of([term]);
                    matches.values.push(ValueMatch {
                        words,
                        kind: MatchKind::Whole,
                        predicate: None,
                        terms,
                        wording: None,
                        charges,
                    });
                }
            }
        }
        matches
    }

    pub fn vocabulary(&self, graph: &Graph, summary: &Summary) -> &Vocabulary {
        let collect = || Vocabulary::of(graph, summary, &self.contents.labels);
        self.vocabulary.get_or_init(|| crate::memory::shared(collect))
    }

    /// The properties that an adjective with these nouns may measure.
    pub fn measured_by(
        &self,
        typed: &Typed,
        words: Words,
        nouns: &[String],
        near: &[TermId],
    ) -> Vec<SchemaMatch> {
        schema::capped(self.schema_matches(typed, senses::of_scale(typed, words, nouns).iter()), near)
    }
}
