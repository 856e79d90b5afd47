//! How like the typed words are to the labels that a query uses, by their vectors.

use super::shape::{Named, number};
use crate::keywords::Element;
use crate::language::{Vector, Words};
use crate::ranking::features::{Feature as F, Features};
use crate::suggest::explore::{Candidate, Note, Subject};
use crate::suggest::space::Space;

pub(super) fn likeness(space: &Space, candidate: &Candidate, named: &Named, features: &mut Features) {
    let (typed, notes, node) = (space.typed, candidate.notes(), &candidate.query.node);
    let element = |note: &Note| match note.subject {
        Subject::Class(class) => Some(Element::Class(class)),
        Subject::Property(property) => Some(Element::Property(property)),
        _ => None,
    };
    let matched = notes.iter().flat_map(|note| nearest(space, note.words, element(note).as_slice()));
    features.add_extremes(F::MatchedLikeness, matched);

    let kind = node.members.first().and_then(|&member| space.summary.kind_id(member)).map(Element::Class);
    let properties = || named.properties.iter().copied().map(Element::Property);
    let all =
        Vec::from_iter(properties().chain(named.classes.iter().copied().map(Element::Class)).chain(kind));
    let content = typed.all().without(typed.optional);
    features.add_extremes(F::UnusedLikeness, nearest(space, content.without(candidate.words), &all));

    // Whatever is no value may say what the answers are, or what a link is that no word was taken for.
    let values = notes.iter().filter(|note| matches!(note.subject, Subject::Term(_) | Subject::Text));
    let open = typed.all().without(values.map(|note| note.words).collect()).without(space.operators.words);
    let way_in = node.edges().map(|edge| edge.path.steps[0]).find(|step| step.inverse);
    let answers =
        Vec::from_iter(kind.into_iter().chain(way_in.map(|step| Element::Property(step.predicate))));
    let to_answers = nearest(space, open & content, &answers);
    features.add(F::LeadLikeness, to_answers.first().copied().unwrap_or(0.0));
    features.add_extremes(F::AnswerLikeness, to_answers);
    let is_telling = |&&term: &&_| space.summary.property(term).role == crate::summary::Role::Plain;
    let links = named.properties.iter().filter(is_telling).copied().map(Element::Property);
    let unnamed = Vec::from_iter(links.filter(|&link| notes.iter().all(|note| element(note) != Some(link))));
    features.add(F::UnnamedProperties, number(unnamed.len()));
    let closest = |&link: &Element| nearest(space, open, &[link]).into_iter().reduce(f32::max);
    features.add_extremes(F::UnnamedLikeness, unnamed.iter().filter_map(closest));
}

/// For each word that has a vector, its likeness to the closest of some classes and properties.
fn nearest(space: &Space, words: Words, elements: &[Element]) -> Vec<f32> {
    let closest = |place: usize| {
        let each = elements
            .iter()
            .filter_map(|&element| Vector::closest(&space.vectors[place], space.vocabulary.vectors(element)));
        each.reduce(f32::max)
    };
    (words & space.typed.all()).without(space.typed.stop).places().filter_map(closest).collect()
}
