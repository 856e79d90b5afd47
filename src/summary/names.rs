//! The names under which things are shown.

use super::columns::{self, TableColumn};
use super::{Role, Summary, known};
use crate::graph::{Graph, Step, TermId, local_name};
use crate::language::{LABEL_WORDS, ends_in};
use crate::language::{starts_hump, uncoded};

/// An identifier as words: `hasPhDStudent_2` gives `has Ph D Student 2`.
pub(crate) fn spell_out(identifier: &str) -> String {
    let letters: Vec<char> = percent_decoded(identifier).chars().collect();
    let mut words = String::new();
    for (place, &letter) in letters.iter().enumerate() {
        if place > 0 && starts_hump(letters[place - 1], letter, letters.get(place + 1).copied()) {
            words.push(' ');
        }
        words.push(if letter == '_' { ' ' } else { letter });
    }
    words.trim().to_owned()
}

fn percent_decoded(text: &str) -> std::borrow::Cow<'_, str> {
    percent_encoding::percent_decode_str(text).decode_utf8().unwrap_or(text.into())
}

/// What to call a thing that the data gives no name: its label in a profile, or the end of its address.
pub(crate) fn address_name(iri: &str) -> std::borrow::Cow<'_, str> {
    let site = iri.split_once("://").and_then(|(_, rest)| rest.split_once('/'));
    let is_home = |path: &str| path.len() == 3 && path.ends_with('/') || path.starts_with("index.");
    match (known(iri).label, site) {
        (Some(label), _) => label.into(),
        (_, Some((host, path))) if is_home(path) => host.into(),
        _ => percent_decoded(local_name(iri)),
    }
}

/// The text that was meant, if `text` is UTF-8 that was read as Latin-1 or Windows-1252 and encoded again.
pub(crate) fn ungarbled(text: &str) -> Option<String> {
    if !text.contains(|letter| ('\u{c2}'..='\u{ef}').contains(&letter)) {
        return None;
    }
    let byte = |letter: char| {
        u8::try_from(letter).ok().or_else(|| {
            match *encoding_rs::WINDOWS_1252.encode(letter.encode_utf8(&mut [0; 4])).0 {
                [byte] => Some(byte),
                _ => None,
            }
        })
    };
    let once = String::from_utf8(text.chars().map(byte).collect::<Option<_>>()?).ok()?;
    Some(ungarbled(&once).unwrap_or(once))
}

/// A floating-point number without its exponent, unless that would make it very long.
pub(crate) fn plain_number(text: &str, xsd_type: Option<&str>) -> Option<String> {
    let number: f64 = text
        .parse()
        .ok()
        .filter(|_| matches!(xsd_type, Some("double" | "float")) && text.contains(['e', 'E']))?;
    (number == 0.0 || (1e-6..1e15).contains(&number.abs())).then(|| number.to_string())
}

/// Lower is better: the wanted language, a variant of it, no language or `mul`, English, any other.
fn distance(tag: Option<&str>, wanted: &str) -> u8 {
    let primary = |tag: &str| tag.split('-').next().unwrap_or_default().to_ascii_lowercase();
    match tag {
        Some(tag) if tag.eq_ignore_ascii_case(wanted) => 0,
        Some(tag) if primary(tag) == primary(wanted) => 1,
        None | Some("mul") => 2,
        Some(tag) if primary(tag) == "en" => 3,
        Some(_) => 4,
    }
}

impl Summary {
    /// The literals that name a term, directly or through a label node, by the order of their properties.
    pub fn names<'a>(&'a self, graph: &'a Graph, term: TermId) -> impl Iterator<Item = TermId> + 'a {
        let values = move |term| {
            self.schema
                .naming
                .iter()
                .flat_map(move |&name| graph.neighbours(term, Step::forward(name)))
                .copied()
        };
        let is_literal = |term: &TermId| graph.terms.is_literal(*term);
        let through_nodes = values(term)
            .filter(move |value| !is_literal(value) && !self.middles.has(*value))
            .flat_map(values);
        values(term).chain(through_nodes).filter(is_literal)
    }

    /// What to call a term for a reader of `language`.
    pub fn label(&self, graph: &Graph, term: TermId, language: &str) -> String {
        let terms = &graph.terms;
        let shown = |literal| {
            let text = terms.text(literal).trim();
            ungarbled(text).unwrap_or_else(|| text.to_owned())
        };
        let best = |names: &mut dyn Iterator<Item = TermId>| {
            let literals =
                names.filter(|&name| terms.is_literal(name) && !terms.text(name).trim().is_empty());
            literals.min_by_key(|&name| distance(terms.language(name), language)).map(shown)
        };
        if terms.is_literal(term) {
            return plain_number(terms.text(term), terms.xsd_type(term)).unwrap_or_else(|| shown(term));
        }
        let mut written = self.schema.shown.iter().filter(|&&(kind, _)| self.is_instance(term, kind));
        let written =
            written.find_map(|&(_, by)| best(&mut graph.neighbours(term, Step::forward(by)).iter().copied()));
        if let Some(name) = written.or_else(|| best(&mut self.names(graph, term))) {
            return name;
        }
        let values = |role| {
            let edges = graph
                .held_edges(term, false)
                .filter(move |&(predicate, _)| self.property(predicate).role == role);
            edges.filter_map(|(predicate, values)| Some((predicate, best(&mut values.iter().copied())?)))
        };
        let mut parts: Vec<_> = values(Role::NamePart).collect();
        parts.sort_by_key(|&(predicate, _)| {
            !ends_in(&self.property(predicate).label, &LABEL_WORDS.given_names)
        });
        if !parts.is_empty() {
            return parts.into_iter().map(|(_, part)| part).collect::<Vec<_>>().join(" ");
        }
        match values(Role::Alias).min_by_key(|&(predicate, _)| self.property(predicate).is_key()) {
            Some((_, alias)) => alias,
            None if terms.is_iri(term) => address_name(terms.text(term)).replace('_', " "),
            None => self.kind(term).map_or_else(|| terms.text(term).to_owned(), |kind| kind.label.clone()),
        }
    }

    /// What to call a class or property inside a sentence.
    pub fn schema_label(&self, graph: &Graph, term: TermId) -> String {
        let text = graph.terms.text(term);
        let name = match (known(text).label, self.names(graph, term).next()) {
            (Some(label), _) => return label.to_owned(),
            (_, None) if graph.terms.is_iri(term) => match TableColumn::of(graph, term) {
                Some(column) => return column.label(),
                None if columns::is_table(graph, term) => return columns::words(local_name(text)),
                None => local_name(text).to_owned(),
            },
            _ => self.label(graph, term, "en"),
        };
        let name = uncoded(name.strip_prefix("ref-").unwrap_or(&name)).to_owned();
        let name = if name.contains(' ') { name } else { spell_out(&name) };
        let is_slug = !name.contains(' ') && name.matches('-').count() > 1 && graph.predicates.has(term);
        let name = if is_slug { name.replace('-', " ") } else { name };
        let lower = |word: &str| match word.chars().skip(1).any(char::is_uppercase) {
            true => word.to_owned(),
            false => word.to_lowercase(),
        };
        name.split_whitespace().map(lower).collect::<Vec<_>>().join(" ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spells_out_identifiers() {
        assert_eq!(spell_out("hasISBNCode"), "has ISBN Code");
        assert_eq!(spell_out("S%C3%A3o_Paulo"), "São Paulo");
    }

    #[test]
    fn repairs_only_text_that_was_encoded_twice() {
        assert_eq!(ungarbled("KÃ¶nig â€“ X").as_deref(), Some("König – X"));
        assert_eq!(ungarbled("SÃO König"), None);
    }

    #[test]
    fn labels_fall_back_from_the_wanted_language() {
        let mut graph = Graph::from_turtle(
            r#":a rdfs:label "colour"@en-GB, "Farbe"@de, "plain" . :b rdfs:label "couleur"@fr .
               :c :lastName "Doe" ; :firstName "Jo" . :New_Town :near :a ."#,
        );
        let summary = Summary::of(&mut graph);
        let label = |name: &str, language| {
            summary.label(&graph, graph.terms.iri(&format!("http://example.org/{name}")).unwrap(), language)
        };
        assert_eq!([label("a", "en"), label("a", "de-AT"), label("a", "ru")], ["colour", "Farbe", "plain"]);
        assert_eq!(
            [label("b", "en"), label("c", "en"), label("New_Town", "en")],
            ["couleur", "Jo Doe", "New Town"]
        );
    }
}
