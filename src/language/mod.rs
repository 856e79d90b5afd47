//! What keysparq knows of English without a graph: word relations, and the grammar of labels.

mod labels;
pub(crate) mod wordnet;

pub(crate) use labels::{Grammar, LABEL_WORDS, ends_in, last_word, plural, singular, uncoded, with_article};
