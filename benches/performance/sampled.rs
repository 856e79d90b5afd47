//! Queries for a graph that has no cases, drawn from the names of its entities.

use keysparq::Engine;
use oxrdf::{Term, Triple};
use std::collections::HashMap;

const QUERIES: usize = 100;

/// The runs of letters and digits in a text, in lower case.
pub fn words(text: &str) -> impl Iterator<Item = String> {
    text.split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
}

/// The start of one entity's name, or the starts of the names of two that are linked.
pub fn queries(engine: &Engine) -> Vec<String> {
    let names: HashMap<Term, Vec<String>> = engine.triples().filter_map(name).collect();
    let ends = |triple: Triple| Some((names.get(&triple.subject.into())?, names.get(&triple.object)?));
    let links: Vec<_> = engine.triples().filter_map(ends).collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let start = |name: &[String], most: usize| name[..name.len().min(most)].join(" ");
    let query = |number: usize| {
        let (subject, object) = rng.choice(&links)?;
        Some(if number.is_multiple_of(3) {
            start(subject, 3)
        } else {
            start(subject, 2) + " " + &start(object, 2)
        })
    };
    let mut queries: Vec<_> = (0..QUERIES).filter_map(query).collect();
    // So that a sample of every n-th has both shapes.
    fastrand::Rng::with_seed(2).shuffle(&mut queries);
    queries
}

pub fn name(triple: Triple) -> Option<(Term, Vec<String>)> {
    let Term::Literal(value) = triple.object else { return None };
    let property = triple.predicate.as_str().to_lowercase();
    let names = ["label", "name", "title"].iter().any(|noun| property.ends_with(noun));
    let name: Vec<_> = words(value.value()).collect();
    let usable = names && !name.is_empty() && value.language().is_none_or(|tag| tag == "en");
    usable.then(|| (triple.subject.into(), name))
}
