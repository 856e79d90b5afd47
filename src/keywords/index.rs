//! The keyword index: one Tantivy segment whose documents are values, local names and labels.
//!
//! A word is stored under its folded form. If the text spells it otherwise, a NUL and the lower-case
//! spelling follow, so that SPARQL can look for exactly what the index found; a NUL alone marks a word
//! that no regular expression would find, such as half of a camel-case word. Stems are found at search
//! time, because they depend on the language of the query.

use super::labels::{self, Label};
use super::likeness::Vocabulary;
use crate::error::Error;
use crate::graph::{Array, Graph, Set, Step, TermId};
use crate::language::{LABEL_WORDS, fold, humps, is_unspaced, tokens, without_markup};
use crate::summary::{Kinds, Role, Summary, address_name, literals, ungarbled};
use itertools::Itertools;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};
use tantivy::directory::RamDirectory;
use tantivy::postings::TermInfo;
use tantivy::schema::{Field, IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::tokenizer::WhitespaceTokenizer;
use tantivy::{Index, InvertedIndexReader, SegmentReader, SingleSegmentIndexWriter, TantivyDocument};

const FIELD: Field = Field::from_field_id(0);
/// Marks the stems of labels, to keep them apart from words.
const STEM: char = '\u{1}';
/// Longer words are stored by their first bytes.
const LONGEST_WORD: usize = 200;
/// The bytes for which a writer sizes its table of words at first.
const FIRST_TABLE: usize = 3_000_000;
/// The most distinct words among which the head of a compound is sought.
const ALL_WORDS_READ: usize = 300_000;

pub(crate) struct KeywordIndex {
    pub index: Index,
    words: Arc<InvertedIndexReader>,
    pub contents: Contents,
    /// The entities that go by their local names.
    pub unnamed: Set,
    /// The number of words in each value and local name, up to 255.
    pub lengths: Array<u8>,
    pub(super) vocabulary: OnceLock<Vocabulary>,
    /// The folded words, each on a line, for [`Self::ending`].
    all_words: OnceLock<String>,
    /// The function words of its prose, if that is in a language that has no lexicon.
    pub(super) common_words: OnceLock<rustc_hash::FxHashSet<String>>,
}

/// What the documents stand for: the distinct literals of each predicate in turn, then the unnamed
/// entities, then the labels.
#[derive(Serialize, Deserialize)]
pub(crate) struct Contents {
    /// The first document of each predicate, and that of the unnamed entities.
    pub(super) starts: Vec<u32>,
    pub(super) labels: Vec<Label>,
    /// The kinds of entity that are people, that answer "who", and that answer "where".
    pub people: Kinds,
    pub agents: Kinds,
    pub places: Kinds,
}

/// One spelling of an indexed word.
#[derive(Clone)]
pub(super) struct Entry {
    pub folded: String,
    /// None if a regular expression cannot find it.
    pub spelling: Option<String>,
    pub info: TermInfo,
}

fn fault(error: impl std::fmt::Display) -> Error {
    Error::Index(error.to_string())
}

/// The words of a value or of an entity's local name, as a reader would see them.
pub(super) fn readable(graph: &Graph, term: TermId) -> Cow<'_, str> {
    let text = graph.terms.text(term);
    match graph.terms.is_literal(term) {
        true => without_markup(text).or_else(|| ungarbled(text)).map_or(text.into(), Cow::Owned),
        false => address_name(text),
    }
}

fn clipped(word: &str) -> &str {
    &word[..word.floor_char_boundary(LONGEST_WORD)]
}

/// A term's keys, parted by spaces, and its number of words.
fn analyse(graph: &Graph, term: TermId) -> (String, u8) {
    let text = readable(graph, term);
    let repaired = matches!(text, Cow::Owned(_));
    let (mut keys, mut length) = (String::with_capacity(text.len() + 8), 0u8);
    for range in tokens(&text) {
        let word = &text[range.clone()];
        let folded = fold(word);
        keys.push_str(clipped(&folded));
        let touches =
            |letter: Option<char>| letter.is_some_and(is_unspaced) && !word.starts_with(is_unspaced);
        if repaired
            || folded.len() > LONGEST_WORD
            || touches(text[..range.start].chars().next_back())
            || touches(text[range.end..].chars().next())
        {
            keys.push('\0');
        } else if !word.is_ascii() {
            // Case-insensitive matching knows only the lower-case forms that are one character long.
            let lower = word.to_lowercase();
            let spelling = if lower.chars().count() == word.chars().count() { &lower } else { word };
            keys.extend(["\0", spelling].into_iter().filter(|_| spelling != folded));
        }
        keys.push(' ');
        humps(word).into_iter().for_each(|hump| keys.extend([clipped(&fold(hump)), "\0 "]));
        length = length.saturating_add(1);
    }
    (keys, length)
}

fn new_writer() -> Result<SingleSegmentIndexWriter, Error> {
    let indexing = TextFieldIndexing::default().set_tokenizer("keys").set_fieldnorms(false);
    let mut schema = Schema::builder();
    schema.add_text_field("words", TextOptions::default().set_indexing_options(indexing));
    let tokenizers = tantivy::tokenizer::TokenizerManager::new();
    tokenizers.register("keys", WhitespaceTokenizer::default());
    let builder = Index::builder().schema(schema.build()).tokenizers(tokenizers);
    builder.single_segment_index_writer(RamDirectory::create(), FIRST_TABLE).map_err(fault)
}

impl KeywordIndex {
    pub fn build(graph: &Graph, summary: &Summary) -> Result<Self, Error> {
        Self::build_in_runs(graph, summary, crate::memory::run_size())
    }

    pub fn build_in_runs(graph: &Graph, summary: &Summary, run_size: usize) -> Result<Self, Error> {
        let (mut writer, mut runs) = (new_writer()?, Vec::new());
        let mut add = |keys: &str| {
            if writer.mem_usage() > run_size {
                runs.push(std::mem::replace(&mut writer, new_writer()?).finalize().map_err(fault)?);
            }
            let mut document = TantivyDocument::with_capacity(keys.len() + 8);
            document.add_text(FIELD, keys);
            writer.add_document(document).map_err(fault)
        };

        let is_name =
            |(step, _): (Step, _)| !step.inverse && summary.property(step.predicate).role == Role::Name;
        let is_named = |entity| graph.steps(entity).any(is_name);
        let entities = (0..graph.terms.first_literal().0).into_par_iter().map(TermId);
        let unnamed =
            entities.filter(|&e| graph.terms.is_iri(e) && summary.kind(e).is_some() && !is_named(e));
        let unnamed: Set = unnamed.collect::<Vec<_>>().into();
        let (mut starts, mut lengths) = (Vec::new(), Vec::new());
        for terms in
            graph.properties.iter().map(|&predicate| literals(graph, predicate)).chain([unnamed.clone()])
        {
            starts.push(lengths.len() as u32);
            for batch in terms.chunks(1 << 14) {
                for (keys, length) in batch.par_iter().map(|&term| analyse(graph, term)).collect::<Vec<_>>() {
                    add(&keys)?;
                    lengths.push(length);
                }
            }
        }
        let labels = labels::collect(graph, summary);
        labels.iter().try_for_each(|label| add(&label.keys()))?;
        let nouns = &LABEL_WORDS.wordnet;
        let [people, agents, places] =
            [&nouns.people, &nouns.agents, &nouns.places].map(|nouns| labels::sorts_of(summary, nouns));
        let contents = Contents { starts, labels, people, agents, places };
        let mut index = writer.finalize().map_err(fault)?;
        if !runs.is_empty() {
            // Merging keeps the documents in the order of the runs.
            runs.push(index);
            index = tantivy::indexer::merge_indices(&runs, RamDirectory::create()).map_err(fault)?;
        }
        Self::new(index, contents, unnamed, lengths.into())
    }

    pub fn new(index: Index, contents: Contents, unnamed: Set, lengths: Array<u8>) -> Result<Self, Error> {
        let words = match index.searchable_segments().map_err(fault)?.first() {
            Some(segment) => {
                SegmentReader::open(segment).and_then(|reader| reader.inverted_index(FIELD)).map_err(fault)?
            }
            None => Arc::new(InvertedIndexReader::empty(IndexRecordOption::Basic)),
        };
        Ok(Self {
            index,
            words,
            contents,
            unnamed,
            lengths,
            vocabulary: OnceLock::new(),
            all_words: OnceLock::new(),
            common_words: OnceLock::new(),
        })
    }

    /// The spellings of one folded word.
    pub(super) fn entries(&self, folded: &str) -> Vec<Entry> {
        let folded = clipped(folded);
        self.scan(
            self.words.terms().range().ge(folded).lt(format!("{folded}\u{1}")).into_stream(),
            usize::MAX,
            |_| true,
        )
    }

    /// Those among the first `most` words with this beginning that `keep` accepts.
    pub(super) fn beginning(&self, prefix: &str, most: usize, keep: impl Fn(&str) -> bool) -> Vec<Entry> {
        self.scan(
            self.words.terms().range().ge(prefix).lt([prefix.as_bytes(), &[0xFF]].concat()).into_stream(),
            most,
            keep,
        )
    }

    /// The longer words that end in a word. That takes reading them all, so a large index has none.
    pub(super) fn ending(&self, end: &str) -> Vec<Entry> {
        let all = self.all_words.get_or_init(|| {
            let most = if self.words.terms().num_terms() <= ALL_WORDS_READ { usize::MAX } else { 0 };
            let entries = self.scan(self.words.terms().range().ge([2]).into_stream(), most, |_| true);
            entries.into_iter().map(|entry| entry.folded + "\n").dedup().collect()
        });
        let ending = format!("{end}\n");
        let places = memchr::memmem::find_iter(all.as_bytes(), &ending);
        let words = places.filter_map(|place| all[..place + end.len()].rsplit('\n').next());
        words.filter(|word| word.len() > end.len() + 2).flat_map(|word| self.entries(word)).collect()
    }

    /// The words that an automaton accepts.
    pub(super) fn accepted<A: tantivy_fst::Automaton<State: Clone>>(&self, automaton: A) -> Vec<Entry> {
        self.scan(self.words.terms().search(automaton).ge([2]).into_stream(), usize::MAX, |_| true)
    }

    fn scan<A: tantivy_fst::Automaton<State: Clone>>(
        &self,
        stream: std::io::Result<tantivy::termdict::TermStreamer<'_, A>>,
        most: usize,
        keep: impl Fn(&str) -> bool,
    ) -> Vec<Entry> {
        let mut entries = Vec::new();
        // The dictionary is in memory or mapped, so opening a stream has no I/O that could fail.
        let Ok(mut stream) = stream else { return entries };
        for _ in 0..most {
            let Some((key, info)) = stream.next() else { break };
            // Only damage gives such a key, and the checksums report that.
            let Ok(key) = std::str::from_utf8(key) else { continue };
            let (folded, spelling) = key.split_once('\0').unwrap_or((key, key));
            if keep(folded) {
                let spelling = (!spelling.is_empty()).then(|| spelling.to_owned());
                entries.push(Entry { folded: folded.to_owned(), spelling, info: info.clone() });
            }
        }
        entries
    }

    /// The documents that have any of these entries, in order.
    pub(super) fn documents<'a>(&self, entries: impl IntoIterator<Item = &'a Entry>) -> Vec<u32> {
        let mut documents = Vec::new();
        for entry in entries {
            let Ok(mut blocks) =
                self.words.read_block_postings_from_terminfo(&entry.info, IndexRecordOption::Basic)
            else {
                continue;
            };
            while !blocks.docs().is_empty() {
                documents.extend_from_slice(blocks.docs());
                blocks.advance();
            }
        }
        // The stable sort merges runs that are already in order.
        documents.sort();
        documents.dedup();
        documents
    }

    /// The labels that have a word with this stem, with their numbers.
    pub(super) fn labels(&self, stem: &str) -> impl Iterator<Item = (usize, &Label)> + use<'_> {
        let info = self.words.terms().get(format!("{STEM}{stem}")).ok().flatten();
        let entry = info.map(|info| Entry { folded: String::new(), spelling: None, info });
        let numbers =
            self.documents(&entry).into_iter().map(|document| document as usize - self.lengths.len());
        numbers.map(|number| (number, &self.contents.labels[number]))
    }
}

impl Label {
    /// Its stems, and its words so that misspellings can find them.
    fn keys(&self) -> String {
        let stems =
            self.forms.iter().flat_map(|form| &form.stems).map(|stem| format!("{STEM}{} ", clipped(stem)));
        let words = self.forms.iter().filter(|form| form.words.is_power_of_two());
        stems.chain(words.map(|form| format!("{}\0 ", clipped(&form.folded)))).collect()
    }
}

#[test]
fn an_index_built_in_runs_is_the_same() {
    let mut rng = fastrand::Rng::with_seed(4);
    let facts: String =
        (0..40).map(|n| format!(":a{n} :note \"w{} w{}\" . ", rng.u8(..9), rng.u8(..9))).collect();
    let mut graph = Graph::from_turtle(&facts);
    let summary = Summary::of(&mut graph);
    let [whole, merged] = [usize::MAX, 0].map(|run_size| {
        let index = KeywordIndex::build_in_runs(&graph, &summary, run_size).unwrap();
        let entries = index.beginning("", usize::MAX, |_| true);
        Vec::from_iter(entries.iter().map(|entry| (entry.folded.clone(), index.documents([entry]))))
    });
    assert!(whole.len() > 9 && whole == merged);
}
