//! Links the words to the graph: what each run may mean, which attribute each operator may measure, and the part
//! that each word plays. The result is the space that a search explores, and it does not change during the search.

mod attributes;
mod earlier;
mod grammar;
mod guesses;
mod operators;
mod order;
mod skips;
mod unfit;

pub(super) use attributes::Attribute;
pub(super) use earlier::{Outline, leads_to_values};
pub(super) use grammar::{is_noun, particle};
pub(super) use operators::Operator;

use super::scoring::Scoring;
use crate::cost::{Charges, Part, Weights};
use crate::graph::{Graph, Path, Step, TermId};
use crate::keywords::{Element, KeywordIndex, Matches, SchemaMatch, Thesaurus, Vocabulary};
use crate::language::{Denotes, Lattice, Meaning, Typed, Vector, Words};
use crate::limits::{EXACT_WORDS, LINK_SAMPLE};
use crate::query::{Constraint, Edge, Evaluator, Node};
use crate::summary::{Link, Summary};
use grammar::Grammar;
use operators::Operators;
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use unfit::Unfit;

/// The summary graph augmented with what one query's words match.
pub(crate) struct Space<'a> {
    pub(super) graph: &'a Graph,
    pub(super) summary: &'a Summary,
    pub(super) evaluator: &'a Evaluator<'a>,
    pub(super) lattice: &'a Lattice,
    pub(super) typed: &'a Typed,
    pub(super) matches: Matches,
    pub(super) vocabulary: &'a Vocabulary,
    /// Those of each word.
    pub(super) vectors: Vec<Vec<Vector>>,
    pub(super) operators: Operators<'a>,
    pub(super) unfit: Unfit,
    pub(super) grammar: Grammar<'a>,
    pub(super) weights: Weights,
    pub(super) scoring: Scoring,
    /// The query that the words follow on from.
    pub(super) earlier: Option<Outline>,
    /// The links along which a table's columns are sought, once one is.
    pub(super) column_links: OnceCell<Vec<&'a Link>>,
    /// By the identity of a node, since many states have the same members.
    samples: RefCell<FxHashMap<u64, Rc<Sample>>>,
}

/// The edges of some of a node's members.
pub struct Sample {
    edges: FxHashMap<Step, usize>,
    pub total: usize,
    /// No member was left out.
    pub complete: bool,
}

impl Sample {
    pub fn of(&self, link: &Link) -> usize {
        link.path.steps.iter().filter_map(|step| self.edges.get(step)).copied().max().unwrap_or_default()
    }
}

impl<'a> Space<'a> {
    pub fn new(
        evaluator: &'a Evaluator<'a>,
        index: &'a KeywordIndex,
        synonyms: &Thesaurus,
        lattice: &'a Lattice,
        scoring: Scoring,
        weights: &Weights,
    ) -> Self {
        let (Evaluator { graph, summary, .. }, typed) = (evaluator, &lattice.typed);
        let mut matches = index.matches_while(graph, summary, synonyms, typed, &|| evaluator.goes_on());
        matches.weigh_elements(summary);
        // "1920" in "the 1920s" is no value, though "1920s" may be one.
        for period in typed
            .quantities
            .iter()
            .filter(|found| matches!(found.denotes, Denotes::Period(_)))
            .map(|found| found.words)
        {
            matches.values.retain(|found| found.words == period || !found.words.without(period).is_empty());
        }
        let operators = Operators::link(summary, index, lattice, &matches);
        let grammar = Grammar::new(graph, summary, index, typed, &matches, &operators);
        let unfit = Unfit::find(graph, summary, typed, &matches, &operators);
        let vocabulary = index.vocabulary(graph, summary);
        // A guess is tried, but makes its word no dearer to leave out.
        if scoring == Scoring::Default {
            matches
                .schema
                .extend(guesses::fields(graph, summary, vocabulary, &matches, &operators, &grammar));
        }
        let (weights, column_links, samples) =
            (scoring.weights(weights), OnceCell::new(), RefCell::default());
        Self {
            graph,
            summary,
            evaluator,
            lattice,
            typed,
            matches,
            vocabulary,
            vectors: typed.all().places().map(|place| typed.vectors(place)).collect(),
            operators,
            unfit,
            grammar,
            weights,
            scoring,
            earlier: None,
            column_links,
            samples,
        }
    }

    /// Words that ought to mean something, and match nothing.
    pub fn unmatched(&self) -> Words {
        self.typed.all().without(self.typed.optional).without(self.grammar.required)
    }

    /// Whether the words are too many to be sure of their order.
    pub fn is_wordy(&self) -> bool {
        self.scoring == Scoring::Default && self.grammar.required.len() >= EXACT_WORDS
    }

    /// Whether the cost alone says little of which query is meant, so that the ranking is to see more of them.
    pub fn has_many_readings(&self) -> bool {
        self.is_wordy() || self.earlier.is_some()
    }

    /// The matches of properties that use none of these words.
    pub fn properties(&self, taken: Words) -> impl Iterator<Item = (&SchemaMatch, TermId)> {
        self.matches.schema.iter().filter_map(move |found| match found.element {
            Element::Property(predicate) if !found.words.meets(taken) && !found.is_opposite() => {
                Some((found, predicate))
            }
            _ => None,
        })
    }

    /// The names of languages among the words not yet taken.
    pub fn languages(&self, taken: Words) -> impl Iterator<Item = (Words, &'static str)> {
        self.typed.meanings.iter().filter_map(move |&(words, meaning)| match meaning {
            Meaning::Language(tag) if !words.meets(taken) => Some((words, tag.as_str())),
            _ => None,
        })
    }

    /// An edge to a new node.
    pub fn leaf(&self, path: impl Into<Path>, constraints: Vec<Constraint>, mark: Words) -> Constraint {
        Constraint::Edge(Edge { path: path.into(), node: self.evaluator.node(constraints, mark) })
    }

    /// A route with one more edge, whose end is free.
    pub fn longer(&self, route: &[Edge], path: &Path) -> Vec<Edge> {
        [route, &[Edge { path: path.clone(), node: self.evaluator.any(Words::NONE) }]].concat()
    }

    pub(super) fn sample(&self, node: &Node) -> Rc<Sample> {
        let read = || {
            let mut edges =
                FxHashMap::<Step, usize>::with_capacity_and_hasher(LINK_SAMPLE, Default::default());
            self.graph.read_steps_ahead(node.members.sample(LINK_SAMPLE));
            let steps = node.members.sample(LINK_SAMPLE).flat_map(|member| self.graph.steps(member));
            steps.for_each(|(step, ends)| *edges.entry(step).or_default() += ends);
            let total = edges
                .iter()
                .filter(|edge| self.graph.shortcut(edge.0.predicate).is_none())
                .map(|edge| edge.1)
                .sum();
            Rc::new(Sample { total, edges, complete: node.listed && node.size <= LINK_SAMPLE })
        };
        self.samples.borrow_mut().entry(node.identity()).or_insert_with(read).clone()
    }

    /// What the paper's costs charge for elements with these shares of the data, once for each of `load`
    /// keywords whose paths run through them (section V).
    pub fn elements(&self, charges: Charges, load: u8, shares: &[f32]) -> Charges {
        if self.scoring == Scoring::Default {
            return charges;
        }
        let (load, rarity) = (f32::from(load), shares.iter().map(|share| 1.0 - share.min(1.0)).sum::<f32>());
        charges.with(Part::Elements, load * shares.len() as f32).with(Part::Rarity, load * rarity)
    }

    /// The same for a keyword element. Its matching score is 1 for an exact match and falls with `matching`.
    pub fn keyword_element(&self, matching: &Charges, share: f32) -> Charges {
        let mismatch = (1.0 - share.min(1.0)) * matching.beyond(Part::Name);
        let charges = self.elements(matching.clone(), 1, &[share]);
        charges.with(Part::Mismatch, if self.scoring == Scoring::Default { 0.0 } else { mismatch })
    }

    pub fn share_of_entities(&self, count: usize) -> f32 {
        count as f32 / self.summary.kinds.len().max(1) as f32
    }

    pub fn share_of_triples(&self, predicate: TermId) -> f32 {
        self.graph.size(predicate) as f32 / self.graph.len().max(1) as f32
    }
}
