//! Plain XML as a graph. An element becomes a typed node, unless all of its name hold only text, which
//! makes it a value of its parent. What is a value and what is a reference depends on the whole file, so
//! the elements are first held in memory.

use super::doctype::{AttributeType, Doctype};
use super::tree::{Element, Tree};
use crate::ingest::document::Document;
use crate::ingest::notes::Flaw;
use crate::ingest::output::Output;
use crate::ingest::repair::push_segment;
use crate::ingest::text::Text;
use oxrdf::vocab::rdf;
use oxrdf::{Literal, NamedNode, Term, Triple};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// Elements that one core maps at a time.
const BLOCK: usize = 8192;

pub(in crate::ingest) fn read<'a>(document: &'a Document<'a>, text: Text<'a>) {
    let (tree, doctype) = Tree::read(document, text);
    let mapping = Mapping::new(document, &tree, &doctype);
    tree.elements.par_chunks(BLOCK).enumerate().for_each(|(block, elements)| {
        let mut output = Output::new(document, block, b"", 0);
        for (offset, element) in elements.iter().enumerate() {
            output.line = element.line;
            mapping.map(block * BLOCK + offset, element, &mut output);
        }
    });
}

/// The IRIs that one name can stand for.
struct Terms {
    class: NamedNode,
    containment: NamedNode,
    property: NamedNode,
    /// Starts the IRIs of the elements.
    nodes: String,
}

struct Mapping<'a> {
    tree: &'a Tree,
    terms: Vec<Terms>,
    /// The names of elements that become nodes.
    complex: FxHashSet<usize>,
    /// The element that has each ID, or none if several do.
    ids: FxHashMap<&'a str, Option<usize>>,
    /// The names of an element and of an attribute of it that refers to IDs.
    references: FxHashSet<(usize, usize)>,
}

impl<'a> Mapping<'a> {
    fn new(document: &Document<'_>, tree: &'a Tree, doctype: &Doctype) -> Self {
        let base = document.load.folder();
        let vocabulary = format!("{base}xml#");
        document.declare("", &vocabulary);
        let terms = tree.names.iter().map(|name| {
            let namespace = match name.namespace.as_str() {
                "" => vocabulary.clone(),
                iri if iri.ends_with(['/', '#', ':']) || iri.contains('#') => iri.to_owned(),
                iri => format!("{iri}#"),
            };
            let mut letters = name.local().chars();
            let capital: String =
                letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
            let iri = |start: &str, name: &str| {
                let mut iri = start.to_owned();
                push_segment(&mut iri, name);
                iri
            };
            let term = |name: &str| NamedNode::new_unchecked(iri(&namespace, name));
            let nodes = iri(&format!("{base}{}/", document.id), name.local());
            Terms {
                class: term(&capital),
                containment: term(&format!("has{capital}")),
                property: term(name.local()),
                nodes,
            }
        });
        let is_complex = |element: &&Element| {
            element.has_children || !element.attributes.is_empty() || element.parent.is_none()
        };
        let complex = tree.elements.iter().filter(is_complex).map(|element| element.name).collect();
        let mut mapping = Self {
            tree,
            terms: terms.collect(),
            complex,
            ids: FxHashMap::default(),
            references: FxHashSet::default(),
        };
        mapping.find_references(doctype);
        mapping
    }

    /// An attribute refers to IDs if the DTD says so, or if at least nine in ten of its words are IDs.
    /// Numbers match by chance, so they count only under a name such as `ref` or `author_id`.
    fn find_references(&mut self, doctype: &Doctype) {
        let names = &self.tree.names;
        let mut values = FxHashMap::<_, Vec<(usize, &str)>>::default();
        for (number, element) in self.tree.elements.iter().enumerate() {
            for (name, value) in &element.attributes {
                values.entry((element.name, *name)).or_default().push((number, value));
            }
        }
        let declared = |(element, attribute): (usize, usize)| {
            doctype
                .attributes
                .get(&(names[element].written.clone(), names[attribute].written.clone()))
                .copied()
        };
        let is_id = |pair| {
            declared(pair)
                .map_or(names[pair.1].local().eq_ignore_ascii_case("id"), |kind| kind == AttributeType::Id)
        };
        for &(number, id) in values.iter().filter(|(pair, _)| is_id(**pair)).flat_map(|(_, values)| values) {
            self.ids
                .entry(id.trim())
                .and_modify(|owner| *owner = owner.filter(|&it| it == number))
                .or_insert(Some(number));
        }
        for (&pair, values) in values.iter().filter(|(pair, _)| !is_id(**pair)) {
            let name = names[pair.1].local().to_lowercase();
            let takes_numbers = ["ref", "refs", "id", "ids"].iter().any(|end| name.ends_with(end));
            let words = || values.iter().flat_map(|(_, value)| value.split_whitespace());
            let found = words().filter(|word| {
                (takes_numbers || word.parse::<f64>().is_err()) && self.target(word).is_some()
            });
            if declared(pair).is_some() || found.count() * 10 >= words().count().max(1) * 9 {
                self.references.insert(pair);
            }
        }
    }

    fn target(&self, word: &str) -> Option<usize> {
        *self.ids.get(word.strip_prefix('#').unwrap_or(word))?
    }

    fn node(&self, number: usize) -> NamedNode {
        NamedNode::new_unchecked(format!("{}/{number}", self.terms[self.tree.elements[number].name].nodes))
    }

    fn map(&self, number: usize, element: &Element, output: &mut Output<'_>) {
        let terms = &self.terms[element.name];
        let value = |text: &str| match &element.language {
            Some(tag) => Literal::new_language_tagged_literal_unchecked(text, &**tag),
            None => Literal::new_simple_literal(text),
        };
        let text = self.tree.text(element);
        if let Some(parent) = element.parent.filter(|_| !self.complex.contains(&element.name)) {
            return output.push(Triple::new(self.node(parent), terms.property.clone(), value(text)));
        }
        let node = self.node(number);
        output.push(Triple::new(node.clone(), rdf::TYPE, terms.class.clone()));
        if let Some(parent) = element.parent {
            output.push(Triple::new(self.node(parent), terms.containment.clone(), node.clone()));
        }
        if !text.is_empty() {
            output.push(Triple::new(node.clone(), rdf::VALUE, value(text)));
        }
        for (name, text) in &element.attributes {
            let triple = |object: Term| Triple::new(node.clone(), self.terms[*name].property.clone(), object);
            if !self.references.contains(&(element.name, *name)) {
                output.push(triple(Literal::new_simple_literal(text).into()));
                continue;
            }
            for word in text.split_whitespace() {
                let target = self.target(word).map(|target| self.node(target).into());
                if target.is_none() {
                    output.note(Flaw::Reference, "", format_args!("no single element has the ID \"{word}\""));
                }
                output.push(triple(target.unwrap_or_else(|| Literal::new_simple_literal(word).into())));
            }
        }
    }
}
