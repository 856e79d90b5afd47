//! Identifiers as people paste them: an IRI, a prefixed name, the end of an IRI, an ISBN, ORCID or DOI.

use crate::graph::{Graph, Step, TermId};
use crate::summary::{Summary, literals};
use std::collections::BTreeSet;

/// The members of each class whose namespaces are tried.
const NAMESPACES: usize = 8;
/// The values of a property that are read to see whether it holds such identifiers.
const SAMPLE: usize = 8;

/// One spelling for a DOI, or for a standard number with or without its hyphens, prefix and address.
fn standard(text: &str) -> Option<String> {
    let text = text.trim().to_ascii_lowercase();
    let doi = text.find("10.").map(|start| &text[start..]).filter(|doi| {
        doi.split_once('/').is_some_and(|(own, _)| {
            own.len() > 6 && own.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
        })
    });
    if let Some(doi) = doi {
        return Some(doi.to_owned());
    }
    let number = text
        .rsplit(['/', ':'])
        .next()?
        .trim_start_matches(|letter: char| letter.is_ascii_alphabetic())
        .replace(['-', ' '], "");
    let is_number = number.trim_end_matches('x').bytes().all(|byte| byte.is_ascii_digit());
    match number.len() {
        // An ISBN of ten digits is one of thirteen without its prefix, and with another check digit.
        10 if is_number => Some(format!("978{}", &number[..9])),
        13 if is_number => Some(number[..12].to_owned()),
        16 if is_number => Some(number),
        _ => None,
    }
}

/// The one thing that has a standard identifier.
fn bearer(graph: &Graph, summary: &Summary, text: &str) -> Option<TermId> {
    let wanted = standard(text)?;
    let read = |value: TermId| standard(graph.terms.text(value));
    let mut bearers = BTreeSet::new();
    for property in summary.schema.properties.iter().filter(|property| property.identifies_by_standard()) {
        let (back, values) = (Step::backward(property.term), literals(graph, property.term));
        let values = if values.is_empty() { graph.sources(back) } else { values };
        if values.sample(SAMPLE).any(|value| read(value).is_some()) {
            let same = values.iter().filter(|&&value| read(value).as_ref() == Some(&wanted));
            bearers.extend(same.flat_map(|&value| graph.neighbours(value, back)));
        }
    }
    bearers.first().copied().filter(|&bearer| bearers.len() == 1 && graph.terms.is_iri(bearer))
}

/// The IRI that ends in a code such as `Q42` or, with `_` for the colon, `GO:0005623`.
fn by_end(graph: &Graph, summary: &Summary, code: &str) -> Option<TermId> {
    let digits =
        code.trim_start_matches(|letter: char| letter.is_ascii_alphabetic()).trim_start_matches([':', '_']);
    let is_code =
        digits.len() < code.len() && digits.len() > 1 && digits.bytes().all(|byte| byte.is_ascii_digit());
    let members = summary
        .classes()
        .filter(|_| is_code)
        .flat_map(|(class, _)| Vec::from_iter(summary.extent(class).sample(NAMESPACES)));
    let namespaces = BTreeSet::from_iter(members.filter_map(|member| {
        let iri = graph.terms.text(member);
        Some(&iri[..=iri.rfind(['/', '#'])?])
    }));
    let ends = [code.to_owned(), code.replace(':', "_"), code.replace(':', "_").to_uppercase()];
    let found = namespaces.iter().flat_map(|namespace| {
        ends.iter().filter_map(move |end| graph.terms.iri(&format!("{namespace}{end}")))
    });
    // A thing with no name goes by the end of its IRI already.
    found.filter(|&term| summary.names(graph, term).next().is_some()).max_by_key(|&term| graph.degree(term))
}

/// The IRI of the graph that a stretch of a query stands for.
pub(super) fn resolve(graph: &Graph, summary: &Summary, text: &str) -> Option<String> {
    let expanded = || {
        text.split_once(':').and_then(|(prefix, local)| {
            graph.terms.iri(&format!("{}{local}", summary.schema.prefixes.get(prefix)?))
        })
    };
    let written = || text.contains(':').then(|| graph.terms.iri(text).or_else(expanded))?;
    let term = bearer(graph, summary, text).or_else(written).or_else(|| by_end(graph, summary, text))?;
    Some(graph.terms.text(term).to_owned())
}
