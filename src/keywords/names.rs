//! All that a class or property may be called.

use crate::graph::{Graph, Path, Repeat, Step, TermId, local_name};
use crate::language::{LABEL_WORDS, ends_in, uncoded};
use crate::summary::{ClassId, Purpose, Role, Summary, known, known_term};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Element {
    Class(ClassId),
    Property(TermId),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    /// Its label, or the end of its address.
    Own,
    /// Another word for it, from the data or a profile.
    Borrowed,
    /// A word for its inverse.
    Inverse,
}

pub(super) struct Name<'a> {
    pub text: String,
    pub language: Option<&'a str>,
    pub source: Source,
}

/// Aliases of one element that are used, since a Wikibase gives a property hundreds in all its languages.
const MOST_ALIASES: usize = 24;
const BROADER: &str = "http://www.w3.org/2004/02/skos/core#broader";
const NARROWER: &str = "http://www.w3.org/2004/02/skos/core#narrower";

/// Its own names first.
pub(super) fn of<'a>(graph: &'a Graph, summary: &'a Summary, element: Element) -> Vec<Name<'a>> {
    let plain = |source| move |text: &str| Name { text: uncoded(text).to_owned(), language: None, source };
    let stated = |source| {
        move |name| Name { language: graph.terms.language(name), ..plain(source)(graph.terms.text(name)) }
    };
    let listed = |source, words: &[String]| words.iter().map(|word| plain(source)(word)).collect::<Vec<_>>();
    let along = |term, name, inverse| {
        known_term(graph, name)
            .map_or(Vec::new(), |predicate| graph.neighbours(term, Step { predicate, inverse }).to_vec())
    };
    let (label, translated, term, named_by) = match element {
        Element::Class(id) => {
            let class = summary.class(id);
            (&class.label, &class.names, class.term, class.term)
        }
        Element::Property(term) => {
            let property = summary.property(term);
            (&property.label, &property.names, Some(term), Some(property.named_by))
        }
    };
    let (Some(term), Some(named_by)) = (term, named_by) else { return Vec::new() };
    let mut names = vec![plain(Source::Own)(label)];
    names.extend(
        translated.iter().map(|(tag, name)| Name { language: Some(tag), ..plain(Source::Own)(name) }),
    );
    names.extend(summary.names(graph, named_by).map(stated(Source::Own)));
    let local = local_name(graph.terms.text(named_by));
    names.extend(
        (graph.terms.is_iri(named_by) && !local.starts_with("ref-")).then(|| plain(Source::Own)(local)),
    );
    let aliases = graph.held_edges(named_by, false).filter(|&(p, _)| summary.property(p).role == Role::Alias);
    let aliases = aliases.flat_map(|edge| edge.1).copied().filter(|&alias| graph.terms.is_literal(alias));
    let is_english = |alias: &TermId| graph.terms.language(*alias).is_none_or(|tag| tag.starts_with("en"));
    names.extend(aliases.filter(is_english).take(MOST_ALIASES).map(stated(Source::Borrowed)));
    let profile = known(graph.terms.text(named_by));
    match element {
        Element::Class(id) => {
            names.extend(listed(Source::Borrowed, profile.words));
            names.extend(listed(Source::Borrowed, &summary.class(id).words));
            let root = only_root(graph, summary, id).into_iter();
            names.extend(root.flat_map(|root| summary.names(graph, root)).map(stated(Source::Borrowed)));
        }
        Element::Property(_) => {
            let property = summary.property(term);
            names.extend(listed(Source::Borrowed, &property.words));
            if property.role == Role::Name && !ends_in(label, &LABEL_WORDS.names) {
                names.extend(listed(Source::Borrowed, &LABEL_WORDS.own_names[..1]));
            }
            names.extend(listed(Source::Inverse, &property.backwards));
            let shapes = along(term, "sh:path", true).into_iter();
            names.extend(shapes.flat_map(|shape| summary.names(graph, shape)).map(stated(Source::Borrowed)));
            if property.purpose == Purpose::Fact {
                let taxonomy =
                    summary.links_of(term).find_map(|(_, link)| link.hierarchy.filter(|way| way.of_kinds));
                let taxonomy = taxonomy
                    .filter(|_| profile.inverse_words.is_empty())
                    .map(|way| known(if way.downward { NARROWER } else { BROADER }));
                names.extend(taxonomy.iter().flat_map(|like| listed(Source::Borrowed, like.words)));
                names.extend(listed(Source::Inverse, taxonomy.unwrap_or(profile).inverse_words));
                let inverses =
                    [false, true].into_iter().flat_map(|inverse| along(named_by, "owl:inverseOf", inverse));
                let unused = inverses.filter(|&other| {
                    graph.terms.is_iri(other) && summary.schema.properties.iter().all(|p| p.named_by != other)
                });
                names.extend(unused.map(|other| plain(Source::Inverse)(&summary.schema_label(graph, other))));
            }
        }
    }
    names
}

/// The term above all others, if a class holds the terms of an ontology that has one. Its name says what they are.
fn only_root(graph: &Graph, summary: &Summary, id: ClassId) -> Option<TermId> {
    let up = Path::any_of(summary.schema.subclass.iter().copied().map(Step::forward));
    let terms = summary.extent(id);
    if !summary.schema.classes_are_data || summary.class(id).schema {
        return None;
    }
    let is_root =
        |term| terms.has(term) && graph.reach(term, &up).is_empty() && !summary.is_deprecated(graph, term);
    let roots = graph
        .starts(&up.reversed())
        .filter(|term| is_root(term) && summary.names(graph, term).next().is_some());
    let current = terms.filter(|term| graph.terms.is_iri(term) && !summary.is_deprecated(graph, term));
    let below = graph.follow(&roots, &Path { repeat: Repeat::Any, ..up.reversed() });
    roots.first().copied().filter(|_| roots.len() == 1 && below.len() * 10 >= current.len() * 8)
}
