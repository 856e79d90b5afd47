//! Whether some words may be what things are about.

use crate::suggest::rules::prelude::*;

/// The kinds that have a property.
pub fn owners(space: &Space, predicate: TermId) -> Kinds {
    space.summary.links_of(predicate).map(|link| link.1.from).collect()
}

/// Whether all the names that contain some words are just those words, so that a filter for them adds nothing.
pub fn is_all_whole(found: &ValueMatch, run: &[ValueMatch]) -> bool {
    let whole =
        run.iter().filter(|other| other.kind == MatchKind::Whole && other.predicate == found.predicate);
    found.kind == MatchKind::Contains
        && found.terms.iter().all(|&term| whole.clone().any(|other| other.terms.has(term)))
}

/// Whether a match is one of several fields that say what things with keywords are about.
pub fn is_in_topic(space: &Space, found: &ValueMatch, run: &[ValueMatch]) -> bool {
    let Some(property) = found.predicate.map(|p| space.summary.property(p)) else { return false };
    let is_text = found.wording.is_some()
        || property.keywords
            && found.kind == MatchKind::Whole
            && run.iter().any(|other| other.predicate == found.predicate && other.wording.is_some());
    is_text && property.topic
}

/// Whether a name is that of a subject which things are about.
pub fn names_subject(space: &Space, found: &ValueMatch) -> bool {
    let is_subject = |bearer| space.graph.fan(bearer, true).any(|(p, _)| space.summary.property(p).keywords);
    found.bearer(space.graph).is_some_and(is_subject)
}

/// Whether some words are neither part of a longer phrase, nor in the name of a thing outside the catalogue,
/// such as a publisher.
pub fn may_be_topic(space: &Space, words: Words) -> bool {
    let around = |closeness| {
        space.matches.values(closeness).filter(move |found| words.without(found.words).is_empty())
    };
    let names_outsider = |found: &ValueMatch| {
        let is_outside = |bearer| !space.summary.bit(bearer).meets(space.summary.schema.topical);
        found.kind != MatchKind::Contains
            && found.predicate.is_some_and(|p| space.summary.property(p).role <= Role::Alias)
            && found.bearer(space.graph).is_some_and(is_outside)
            && !names_subject(space, found)
    };
    around(Closeness::Exact).all(|found| found.words == words)
        && !around(Closeness::Plausible).any(names_outsider)
}
