//! The names under which things are shown.

use super::columns::{self, TableColumn};
use super::{Role, Summary, address_name, is_opaque, known, plain_number, spell_out, ungarbled};
use crate::graph::{Graph, Step, TermId, local_name};
use crate::language::{ENGLISH, LABEL_WORDS, ends_in, singular, uncoded, without_markup, wordnet};
use itertools::Itertools;

/// The neighbours and values that name a thing with no name, and the bytes that each may have.
const JOINED_NAMES: usize = 2;
const LONGEST_PART: usize = 100;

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

/// A literal's text without formatting or a second encoding. A script is no formatting: it is shown as written.
fn shown(graph: &Graph, literal: TermId) -> String {
    let text = graph.terms.text(literal).trim();
    let plain = without_markup(text).filter(|_| !text.contains("<script"));
    let plain = plain.map(|plain| plain.split_whitespace().join(" "));
    plain.filter(|plain| !plain.is_empty()).or_else(|| ungarbled(text)).unwrap_or_else(|| text.to_owned())
}

/// The one of some names that suits a reader of `language` best.
fn best(graph: &Graph, names: impl Iterator<Item = TermId>, language: &str) -> Option<String> {
    let is_fit = |text: &str| !text.trim().is_empty() && !is_opaque(text) && !text.contains("<http");
    let literals = names.filter(|&name| graph.terms.is_literal(name) && is_fit(graph.terms.text(name)));
    literals.min_by_key(|&name| distance(graph.terms.language(name), language)).map(|name| shown(graph, name))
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

    /// What to call a term for a reader of `language`. A thing with no name goes by its kind and what it joins, or its key.
    pub fn label(&self, graph: &Graph, term: TermId, language: &str) -> String {
        let terms = &graph.terms;
        if let Some(name) = self.own_label(graph, term, language) {
            return name;
        }
        let facts = || {
            graph
                .edges(term, false)
                .filter(|&(p, _)| !self.property(p).schema && !self.schema.typing.contains(&p))
        };
        let address = terms.is_iri(term).then(|| address_name(terms.text(term)).replace('_', " "));
        let Some(kind) =
            self.kind(term).filter(|_| graph.fan(term, false).next().is_some() || address.is_none())
        else {
            let host = terms
                .text(term)
                .split('/')
                .nth(2)
                .filter(|_| self.kind(term).is_some_and(|kind| kind.behind > 0.0));
            return [host.map(|host| host.trim_start_matches("www.").to_owned()), address]
                .into_iter()
                .flatten()
                .join(" ");
        };
        let joins =
            self.middles.has(term) || !terms.is_iri(term) || address.as_deref().is_some_and(is_opaque);
        let ends = joins.then(facts).into_iter().flatten().filter(|(p, ends)| {
            ends.len() == 1 && self.property(*p).behind < 0.5 && !self.property(*p).is_key()
        });
        let ends = ends.sorted_by_key(|(_, ends)| terms.is_literal(ends[0]));
        let ends = ends.filter_map(|(_, ends)| {
            self.own_label(graph, ends[0], language)
                .filter(|name| name.len() <= LONGEST_PART && !is_opaque(name))
        });
        let ends = ends.unique().take(JOINED_NAMES).join(" – ");
        let key = self
            .texts(graph, term, Role::Alias, language)
            .map(|(_, key)| key)
            .chain(address)
            .find(|key| !is_opaque(key));
        let noun = if kind.term.is_some() { singular(&kind.label) } else { String::new() };
        match key.map(|key| key.rsplit('=').next().unwrap_or_default().to_owned()) {
            _ if !ends.is_empty() => ends,
            Some(key) if key.contains(char::is_alphabetic) || noun.is_empty() => key,
            Some(key) => format!("{noun} {key}"),
            None => kind.label.clone(),
        }
    }

    /// A literal's text, or what the data calls a thing: its name, the parts of one, another name, or a wordy address.
    fn own_label(&self, graph: &Graph, term: TermId, language: &str) -> Option<String> {
        let terms = &graph.terms;
        if terms.is_literal(term) {
            return Some(
                plain_number(terms.text(term), terms.xsd_type(term)).unwrap_or_else(|| shown(graph, term)),
            );
        }
        let mut written = self.schema.shown.iter().filter(|&&(kind, _)| self.is_instance(term, kind));
        let written = written.find_map(|&(_, by)| {
            best(graph, graph.neighbours(term, Step::forward(by)).iter().copied(), language)
        });
        let parts = || {
            let is_given = |predicate| ends_in(&self.property(predicate).label, &LABEL_WORDS.given_names);
            let parts =
                self.texts(graph, term, Role::NamePart, language).sorted_by_key(|part| !is_given(part.0));
            Some(parts.map(|(_, part)| part).unique().join(" ")).filter(|name| !name.is_empty())
        };
        let alias = || {
            let aliases = self
                .texts(graph, term, Role::Alias, language)
                .filter(|(_, alias)| alias.contains(char::is_alphabetic));
            Some(aliases.min_by_key(|&(predicate, _)| self.property(predicate).is_key())?.1)
        };
        let address = || {
            let name = terms.is_iri(term).then(|| address_name(terms.text(term)).replace('_', " "))?;
            Some(name).filter(|name| !name.contains(char::is_numeric) && !self.middles.has(term))
        };
        written
            .or_else(|| best(graph, self.names(graph, term), language))
            .or_else(parts)
            .or_else(alias)
            .or_else(address)
    }

    /// A term's best value for each of its properties that has a role.
    fn texts(
        &self,
        graph: &Graph,
        term: TermId,
        role: Role,
        language: &str,
    ) -> impl Iterator<Item = (TermId, String)> {
        let edges = graph
            .held_edges(term, false)
            .chain(graph.shortcut_edges(term, false).filter(|&(p, _)| self.has_property(p)));
        let edges = edges.filter(move |&(predicate, _)| self.property(predicate).role == role);
        edges.filter_map(move |(predicate, values)| {
            Some((predicate, best(graph, values.iter().copied(), language)?))
        })
    }

    /// Shortcuts are described one by one, and may need labels on the way.
    fn has_property(&self, predicate: TermId) -> bool {
        self.schema.properties.last().is_some_and(|last| predicate <= last.term)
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
        let name = if name.contains(' ') { name } else { columns::unjoined(&spell_out(&name)) };
        let is_slug = !name.contains(' ') && name.matches('-').count() > 1 && graph.predicates.has(term);
        let name = if is_slug { name.replace('-', " ") } else { name };
        // Property graphs write their relations in capitals, which are then no sign of an acronym: LIVES_IN.
        let is_shouted = graph.predicates.has(term) && !name.contains(char::is_lowercase);
        let lower = |word: &str| {
            let small = word.to_lowercase();
            let is_word = ENGLISH.is_stop(&small) || small.len() > 3 && wordnet::is_word(&small);
            let is_acronym = word.chars().skip(1).any(char::is_uppercase) && !(is_shouted && is_word);
            if is_acronym { word.to_owned() } else { small }
        };
        let mut words = Vec::from_iter(name.split_whitespace().map(lower));
        if let [_, .., last] = &mut words[..]
            && LABEL_WORDS.numbers[1..].contains(last)
        {
            last.clone_from(&LABEL_WORDS.numbers[0]);
        }
        words.join(" ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_label_is_a_hash_a_bare_number_or_markup() {
        let mut graph = Graph::from_turtle(
            r#":ann a :Person ; rdfs:label "<b>Ann</b> Lee" . :club a :Club ; rdfs:label "Rowers" .
               <http://example.org/link/322> a :Membership ; :person :ann ; :club :club .
               <http://example.org/order/17> a :Order ; :paid true . :o2 :paidBy <http://example.org/order/17> .
               <http://example.org/3f2a9c0d41be7785aa10c3d9> a :Box ; rdfs:label "3f2a9c0d41be7785aa10c3d9" ."#,
        );
        let summary = Summary::of(&mut graph);
        let label = |name| {
            summary.label(&graph, graph.terms.iri(&format!("http://example.org/{name}")).unwrap(), "en")
        };
        let names = ["ann", "link/322", "order/17", "3f2a9c0d41be7785aa10c3d9"];
        assert_eq!(names.map(label), ["Ann Lee", "Rowers – Ann Lee", "order 17", "box"]);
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
