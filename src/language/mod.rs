//! Text to words, and what a language makes of them. It knows nothing of any graph.

mod added;
mod bearings;
mod comparison;
mod detect;
mod endings;
mod filler;
mod follow_up;
mod labels;
mod lattice;
mod letters;
mod lexicon;
mod markup;
mod meanings;
mod periods;
mod phrasebook;
mod phrases;
mod quantity;
mod tokens;
mod typed;
mod vectors;
pub(crate) mod wordnet;
mod words;

pub(crate) use added::{Added, LanguageFiles};
pub(crate) use bearings::{Bearing, position};
pub(crate) use comparison::Comparison;
pub(crate) use endings::{ENDINGS, differ_in_number, is_participle_of};
pub(crate) use labels::{
    Grammar, LABEL_WORDS, are_times, clips, conversion, ends_in, is_convertible, is_missing, is_person,
    is_place, last_word, plural, singular, uncoded, with_article, without_first,
};
pub(crate) use lattice::Lattice;
pub(crate) use lexicon::{ENGLISH, Language, key, stem};
pub(crate) use markup::without_markup;
pub(crate) use meanings::{Cue, Degree, Function, Meaning};
pub(crate) use periods::today;
pub(crate) use phrasebook::Phrasebook;
pub(crate) use phrases::{Operation, Phrase};
pub(crate) use quantity::{Amount, Denotes};
pub(crate) use tokens::{fold, folded_words, humps, is_unspaced, sign_at, starts_hump, tokens};
pub(crate) use typed::{QUOTES, Typed};
pub(crate) use vectors::Vector;
pub(crate) use words::Words;
