//! What XML cannot say, and Oxigraph's writers would write all the same. A value is sent as it is or not at all.

use super::Refusal;
use oxrdf::{BlankNode, NamedOrBlankNode, Term, Triple};

/// The document, with its carriage returns escaped, since a parser would turn them into line feeds.
pub(super) fn well_formed(document: Vec<u8>) -> Result<Vec<u8>, Refusal> {
    let text = String::from_utf8(document).map_err(|error| Refusal::Invalid(error.to_string()))?;
    let is_barred = |&letter: &char| {
        letter < ' ' && !"\t\n\r".contains(letter) || matches!(letter, '\u{FFFE}' | '\u{FFFF}')
    };
    if let Some(letter) = text.chars().find(is_barred) {
        return Err(Refusal::NotXml(format!("the character U+{:04X}", u32::from(letter))));
    }
    // For an IRI that does not end in an XML name, RDF/XML gets a tag that is only a prefix, which stands for the IRI.
    let is_nameless = |tag: &&str| tag.split([' ', '>']).next().is_some_and(|name| name.ends_with(':'));
    if let Some(tag) = text.split('<').find(is_nameless) {
        let iri = tag.split('"').nth(1).unwrap_or_default();
        return Err(Refusal::NotXml(format!("the property or class <{iri}>")));
    }
    Ok(if text.contains('\r') { text.replace('\r', "&#13;") } else { text }.into())
}

/// A triple whose blank nodes have labels that start with a letter, as RDF/XML demands.
pub(super) fn relabelled(Triple { subject, predicate, object }: Triple) -> Triple {
    let named = |node: BlankNode| BlankNode::new_unchecked(format!("b{}", node.as_str()));
    let subject = if let NamedOrBlankNode::BlankNode(node) = subject { named(node).into() } else { subject };
    let object = match object {
        Term::BlankNode(node) => named(node).into(),
        Term::Triple(quoted) => relabelled(*quoted).into(),
        other => other,
    };
    Triple { subject, predicate, object }
}
