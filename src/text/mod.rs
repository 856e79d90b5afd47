//! From the words of a query to the classes, properties and values that they may mean.

mod forms;
mod index;
mod keywords;
mod labels;
mod language;
mod lookup;
mod quantity;
mod save;
mod schema;
mod senses;
mod tiers;
mod tokens;
mod typed;
mod values;
pub(crate) mod wordnet;
mod words;

pub(crate) use index::KeywordIndex;
pub(crate) use keywords::{Keyword, Reading};
pub(crate) use labels::Element;
pub(crate) use language::{Cue, Degree, Meaning};
pub(crate) use quantity::{Amount, Quantity};
pub(crate) use schema::SchemaMatch;
pub(crate) use senses::Thesaurus;
pub(crate) use tokens::{folded_words, is_unspaced};
pub(crate) use typed::Typed;
pub(crate) use values::{Tier, ValueMatch, Wording};
pub(crate) use words::Words;

use crate::cost::{Charges, Part};
use crate::graph::{Graph, Set};
use crate::summary::Summary;

/// Everything that the words of one query match.
pub(crate) struct Matches {
    pub schema: Vec<SchemaMatch>,
    pub values: Vec<ValueMatch>,
}

impl Matches {
    /// Charges the matches that the others make less likely.
    fn weigh_together(&mut self, typed: &Typed) {
        let matched: Words = self
            .values
            .iter()
            .map(|found| found.words)
            .chain(typed.meanings.iter().map(|found| found.0))
            .collect();
        let in_code = |place: usize| {
            place > 0
                && place < typed.words.len()
                && typed.before(place).is_empty()
                && !typed.words[place].folded.starts_with(is_unspaced)
        };
        // Half of a code such as AB12 is a poor match, and none at all if the other half is unknown.
        self.values.retain_mut(|found| {
            let (start, end) = (found.words.start(), found.words.end());
            let others = [in_code(start).then(|| start - 1), in_code(end).then_some(end)];
            found.charges.add(Part::Scattered, others.iter().flatten().count() as f32);
            others.iter().flatten().all(|&other| matched.has(other))
        });
        // A word that is the name of a thing means that thing, and not the class that WordNet gives for it.
        let names =
            self.values.iter().filter(|found| found.tier == Tier::Whole && found.charges.prior() == 0.0);
        let names: Words = names.map(|found| found.words).collect();
        for found in self.schema.iter_mut().filter(|found| found.words.meets(names)) {
            let is_lexical = found.charges.iter().any(|(part, _)| part == Part::Lexical);
            found.charges.add(Part::Shadowed, 2.0 * f32::from(is_lexical));
        }
    }
}

impl Typed {
    /// Reads a query, taking the graph's IRIs and prefixed names as single words.
    pub fn read(text: &str, graph: &Graph, summary: &Summary) -> Self {
        Self::new(text, |name| {
            let expanded = name
                .split_once(':')
                .and_then(|(prefix, local)| Some(format!("{}{local}", summary.schema.prefixes.get(prefix)?)));
            [Some(name.to_owned()), expanded].into_iter().flatten().find(|iri| graph.terms.iri(iri).is_some())
        })
    }
}

impl KeywordIndex {
    pub fn matches(&self, graph: &Graph, summary: &Summary, synonyms: &Thesaurus, typed: &Typed) -> Matches {
        let is_iri = |place: usize| typed.words[place].iri.is_some();
        let forms: Vec<_> =
            typed.all().places().map(|p| if is_iri(p) { Vec::new() } else { self.forms(typed, p) }).collect();
        let senses = senses::senses(typed, synonyms);
        let literal = schema::literal_senses(typed, &forms);
        let all = literal.iter().chain(&senses).filter(|sense| !sense.words.places().any(is_iri));
        let finder = values::Values { graph, summary, index: self, typed };
        let mut matches = Matches { schema: self.schema_matches(typed, all), values: finder.of_runs(&forms) };
        matches
            .values
            .extend(senses.iter().filter(|sense| sense.for_values).flat_map(|sense| finder.of_sense(sense)));
        matches.weigh_together(typed);
        for place in typed.all().places() {
            let Some(term) = typed.words[place].iri.as_ref().and_then(|iri| graph.terms.iri(iri)) else {
                continue;
            };
            let (words, charges) = (Words::one(place), Charges::default());
            let class = summary.schema.classes.iter().position(|class| class.term == Some(term));
            let class = class.map(|id| Element::Class(crate::summary::ClassId(id as u32)));
            match class.or(graph.predicates.has(term).then_some(Element::Property(term))) {
                Some(element) => {
                    matches.schema.push(SchemaMatch { words, element, charges, of_subject: false })
                }
                None => {
                    let terms = Set::of([term]);
                    matches.values.push(ValueMatch {
                        words,
                        tier: Tier::Whole,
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

    /// The properties that an adjective with these nouns may measure.
    pub fn measured_by(&self, typed: &Typed, words: Words, nouns: &[String]) -> Vec<SchemaMatch> {
        self.schema_matches(typed, senses::of_scale(words, nouns).iter())
    }
}
