//! What people mean by the text in a column: nothing by a blank, one value by several spellings, several by a list or JSON.
//!
//! A column's habits are learned from its first rows, so that the rest can be streamed.

use crate::language::{LABEL_WORDS, ends_in, folded_words};
use itertools::Itertools;
use oxrdf::Literal;
use oxrdf::vocab::xsd;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value as Json;
use std::cmp::Reverse;

/// The rows from which a column's habits are learned.
pub(super) const SAMPLE: usize = 10_000;
/// The most bytes in an item of a list, and in a value whose spellings are compared.
const LONGEST: usize = 60;
/// More keys than this in a column's JSON are data, and no names of attributes.
const MOST_KEYS: usize = 200;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Form {
    #[default]
    Single,
    List(char),
    Json,
}

#[derive(Default)]
pub(super) struct Habits {
    pub form: Form,
    /// The commonest spelling of each value, by its lower case.
    spellings: FxHashMap<String, String>,
}

fn json(text: &str) -> Option<Json> {
    text.trim_start().starts_with(['{', '[']).then(|| serde_json::from_str(text).ok())?
}

/// Each value in some JSON, with the keys that lead to it.
fn leaves(json: &Json, keys: &mut Vec<String>, take: &mut impl FnMut(&[String], Literal)) {
    match json {
        Json::Null => (),
        Json::Bool(flag) => take(keys, (*flag).into()),
        Json::Number(number) => {
            let text =
                number.as_f64().filter(|_| number.is_f64()).map_or(number.to_string(), |it| it.to_string());
            take(
                keys,
                Literal::new_typed_literal(text, if number.is_f64() { xsd::DECIMAL } else { xsd::INTEGER }),
            );
        }
        Json::String(text) if text.trim().is_empty() => (),
        Json::String(text) => take(keys, text.as_str().into()),
        Json::Array(items) => items.iter().for_each(|item| leaves(item, keys, take)),
        Json::Object(members) => {
            for (key, member) in members {
                keys.push(key.clone());
                leaves(member, keys, take);
                keys.pop();
            }
        }
    }
}

fn items(text: &str, mark: char) -> impl Iterator<Item = &str> + Clone {
    text.split(mark).map(str::trim).filter(|item| !item.is_empty())
}

fn holds_json(texts: &[&str]) -> bool {
    let (mut paths, mut count) = (FxHashSet::default(), 0);
    for json in texts.iter().filter_map(|text| json(text)) {
        leaves(&json, &mut Vec::new(), &mut |keys, _| _ = paths.insert(keys.to_vec()));
        count += 1;
    }
    count * 2 > texts.len() && paths.len() <= MOST_KEYS
}

/// Whether a mark parts the items of lists. Those are short, and turn up both first and later, as the parts of "Lee, Ann"
/// and "Bath, England" do not. A comma needs that of half of them.
fn holds_lists(texts: &[&str], mark: char) -> bool {
    let lists = texts.iter().filter(|text| text.contains(mark)).map(|text| items(text, mark));
    if lists.clone().next().is_none() || lists.clone().flatten().any(|item| item.len() > LONGEST) {
        return false;
    }
    let first: FxHashSet<_> = texts.iter().filter_map(|text| items(text, mark).next()).collect();
    let later: FxHashSet<_> = lists.clone().flat_map(|list| list.skip(1)).collect();
    let alone: FxHashSet<_> = texts.iter().copied().filter(|text| !text.contains(mark)).collect();
    let listed: FxHashSet<_> = lists.flatten().collect();
    let moves = |item: &&str| alone.contains(item) || first.contains(item) && later.contains(item);
    let is_word = |item: &&str| item.contains(char::is_alphabetic);
    match mark {
        '|' | ';' => listed.iter().any(moves),
        _ => {
            let moving = listed.iter().copied().filter(is_word).filter(moves).count();
            moving > 1 && moving * 2 >= listed.len()
        }
    }
}

/// Whether the case of a text may be a matter of taste, as that of `x`, `mW` and `a7B` is not.
fn is_wording(text: &str) -> bool {
    let has_hump = text.chars().tuple_windows().any(|(a, b)| a.is_lowercase() && b.is_uppercase());
    text.len() <= LONGEST && text.chars().nth(1).is_some() && !has_hump && !text.contains(char::is_numeric)
}

impl Habits {
    pub fn of(column: &str, texts: &[&str]) -> Self {
        let name = folded_words(column).join(" ");
        let is_code = ends_in(&name, &LABEL_WORDS.codes) || ends_in(&name, &LABEL_WORDS.keys);
        let form = match ['|', ';', '\n', ','].into_iter().find(|&mark| holds_lists(texts, mark)) {
            _ if holds_json(texts) => return Self { form: Form::Json, ..Self::default() },
            mark => mark.map_or(Form::Single, Form::List),
        };
        let mut habits = Self { form, ..Self::default() };
        let values = texts.iter().flat_map(|text| habits.parts(text)).filter(|it| !is_code && is_wording(it));
        // Of spellings that are equally common, one in mixed case comes first.
        let rank =
            |&(text, count): &(&str, usize)| (count, text != text.to_uppercase(), Reverse(text.to_owned()));
        let ranked = values.counts().into_iter().sorted_by_cached_key(rank);
        habits.spellings = ranked.map(|(text, _)| (text.to_lowercase(), text.to_owned())).collect();
        habits
    }

    fn parts<'a>(&self, text: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        match self.form {
            Form::List(mark) => itertools::Either::Left(items(text, mark)),
            _ => itertools::Either::Right(std::iter::once(text)),
        }
    }

    /// Gives each value in a cell to `take`, with the JSON keys that lead to it. Tells whether one was respelled.
    pub fn read(&self, text: &str, mut take: impl FnMut(&[String], Literal)) -> bool {
        if let Some(json) = Some(text).filter(|_| self.form == Form::Json).and_then(json) {
            // An object is a value too, and an array is only its items.
            json.is_object().then(|| take(&[], text.into()));
            leaves(&json, &mut Vec::new(), &mut take);
            return false;
        }
        let mut is_respelled = false;
        for part in self.parts(text) {
            let is_known = !self.spellings.is_empty() && is_wording(part);
            let usual = is_known.then(|| self.spellings.get(&part.to_lowercase())).flatten();
            is_respelled |= usual.is_some_and(|usual| usual != part);
            take(&[], usual.map_or(part, String::as_str).into());
        }
        is_respelled
    }
}
