//! Keywords to queries: the top-k exploration of Tran et al., with the data carried along.
//!
//! A state is a pattern with a root, the words that it covers, and the things that its root can be. Moves
//! make states: `seeds` from matches, `grow` along a link, `categories` down to members, `merge` on a shared root, and `measures` for
//! superlatives and the like. `finish` turns a state into queries, and `search` takes the moves cheapest
//! first, within a `beam` under the default scoring.

mod attributes;
mod beam;
mod bound;
mod categories;
mod cubes;
mod evidence;
mod finish;
mod grammar;
mod grow;
mod guesses;
mod letters;
mod measures;
mod merge;
mod middles;
mod named;
mod offer;
mod operators;
mod order;
mod present;
mod queue;
mod reply;
mod request;
mod scoring;
mod search;
mod seeds;
mod sets;
mod state;
mod table;
#[cfg(test)]
mod tests;
mod topics;
mod unfit;
mod values;

pub(crate) use finish::Candidate;
pub(crate) use present::Answered;
pub use reply::{CostPart, Count, SearchReply, Suggestion, WordMatch};
pub use request::SearchRequest;
pub use scoring::Scoring;
pub(crate) use search::{Budget, Taken};
pub(crate) use state::{Note, Subject};

use crate::cost::{Charges, Part, Weights};
use crate::graph::Graph;
use crate::keywords::{Element, KeywordIndex, Matches, SchemaMatch, Thesaurus};
use crate::language::{Typed, Words};
use crate::query::Evaluator;
use crate::summary::{Link, Summary};
use grammar::Grammar;
use operators::Operators;
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

/// The summary graph augmented with what one query's words match: the space that a search explores.
pub(crate) struct Space<'a> {
    graph: &'a Graph,
    summary: &'a Summary,
    evaluator: &'a Evaluator<'a>,
    typed: &'a Typed,
    matches: Matches,
    operators: Operators,
    unfit: Vec<unfit::Unfit>,
    grammar: Grammar,
    weights: Weights,
    scoring: Scoring,
    /// The links along which a table's columns are sought, once one is.
    column_links: OnceCell<Vec<&'a Link>>,
    /// By the identity of a node, since many states have the same members.
    samples: RefCell<FxHashMap<u64, Rc<grow::Sample>>>,
}

impl<'a> Space<'a> {
    pub fn new(
        evaluator: &'a Evaluator<'a>,
        index: &KeywordIndex,
        synonyms: &Thesaurus,
        typed: &'a Typed,
        scoring: Scoring,
        weights: &Weights,
    ) -> Self {
        let Evaluator { graph, summary, .. } = *evaluator;
        let mut matches = index.matches(graph, summary, synonyms, typed);
        for found in &mut matches.schema {
            let (part, of_schema, behind) = match found.element {
                Element::Class(id) => (Part::ClassWord, summary.class(id).schema, summary.class(id).behind),
                Element::Property(p) => {
                    (Part::PropertyWord, summary.property(p).schema, summary.property(p).behind)
                }
            };
            let charges = std::mem::take(&mut found.charges).with(part, 1.0);
            found.charges = charges.when(of_schema, Part::SchemaTerm).with(Part::Behind, behind);
        }
        let operators = Operators::find(summary, index, typed, &matches);
        let grammar = Grammar::new(graph, summary, index, typed, &matches, &operators);
        let mut space = Self {
            graph,
            summary,
            evaluator,
            typed,
            matches,
            operators,
            unfit: Vec::new(),
            grammar,
            weights: scoring.weights(weights),
            scoring,
            column_links: OnceCell::new(),
            samples: RefCell::default(),
        };
        space.unfit = space.find_unfit();
        // A guess is tried, but makes its word no dearer to leave out.
        let guesses = if scoring == Scoring::Default { space.guessed_fields() } else { Vec::new() };
        space.matches.schema.extend(guesses);
        space
    }

    /// Words that ought to mean something, and match nothing.
    pub fn unmatched(&self) -> Words {
        self.typed.all().without(self.typed.optional).without(self.grammar.required)
    }

    /// The matches of properties that use none of these words.
    fn properties(&self, taken: Words) -> impl Iterator<Item = (&SchemaMatch, crate::graph::TermId)> {
        self.matches.schema.iter().filter_map(move |found| match found.element {
            Element::Property(predicate) if !found.words.meets(taken) && !found.is_opposite() => {
                Some((found, predicate))
            }
            _ => None,
        })
    }

    /// What the paper's costs charge for elements with these shares of the data, once for each of `load`
    /// keywords whose paths run through them (section V).
    fn elements(&self, charges: Charges, load: u8, shares: &[f32]) -> Charges {
        if self.scoring == Scoring::Default {
            return charges;
        }
        let (load, rarity) = (f32::from(load), shares.iter().map(|share| 1.0 - share.min(1.0)).sum::<f32>());
        charges.with(Part::Elements, load * shares.len() as f32).with(Part::Rarity, load * rarity)
    }

    /// The same for a keyword element. Its matching score is 1 for an exact match and falls with `matching`.
    fn keyword_element(&self, matching: &Charges, share: f32) -> Charges {
        let mismatch = (1.0 - share.min(1.0)) * (matching.prior() - Part::Name.prior());
        let charges = self.elements(matching.clone(), 1, &[share]);
        charges.with(Part::Mismatch, if self.scoring == Scoring::Default { 0.0 } else { mismatch })
    }

    fn share_of_entities(&self, count: usize) -> f32 {
        count as f32 / self.summary.kinds.len().max(1) as f32
    }

    fn share_of_triples(&self, predicate: crate::graph::TermId) -> f32 {
        self.graph.size(predicate) as f32 / self.graph.len().max(1) as f32
    }
}
