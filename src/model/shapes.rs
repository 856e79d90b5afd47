//! SHACL shapes, as Sparnatural reads them, turned into the text of a model.

use super::entries::{SHAPE, entry};
use super::shacl_path::PathReader;
use crate::error::Error;
use crate::graph::{BadPattern, GroupPattern, Token, local_name};
use crate::ingest::{self, DEFAULT_BASE};
use crate::summary::spell_out;
use itertools::Itertools;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNodeRef, NamedOrBlankNodeRef, TermRef, Triple};
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

const SH: &str = "http://www.w3.org/ns/shacl#";
const PROPERTY_ROLE: NamedNodeRef = NamedNodeRef::new_unchecked("http://datashapes.org/dash#propertyRole");
const LABEL_ROLE: NamedNodeRef = NamedNodeRef::new_unchecked("http://datashapes.org/dash#LabelRole");

/// Why shapes give no model.
#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("as SHACL: no shape has a sh:targetClass")]
    NoKinds,
    #[error("shape {0}: {1}")]
    Shape(String, Flaw),
}

#[derive(Debug, thiserror::Error)]
enum Flaw {
    #[error("it has no sh:path")]
    NoPath,
    #[error("its sh:path is no SHACL path, or too long")]
    Path,
    #[error("its class is no IRI")]
    Class,
    #[error("its sh:target has no sh:select")]
    NoSelect,
    #[error("its sh:select has a faulty PREFIX")]
    Prefix,
    #[error(transparent)]
    Select(#[from] BadPattern),
}

struct Shapes {
    graph: oxrdf::Graph,
    prefixes: BTreeMap<String, String>,
}

pub(super) fn convert(name: &str, bytes: &[u8]) -> Result<String, Error> {
    let graph = Mutex::new(oxrdf::Graph::new());
    let add = |batch: &[Triple]| graph.lock().unwrap_or_else(PoisonError::into_inner).extend(batch);
    let report =
        ingest::read_bytes(name, bytes, &ingest::Options { strict: true, ..Default::default() }, &add)?;
    let shapes = Shapes {
        graph: graph.into_inner().unwrap_or_else(PoisonError::into_inner),
        prefixes: report.prefixes,
    };
    shapes.model().map_err(|cause| Error::Config(format!("{name}, {cause}")))
}

fn text(term: TermRef<'_>) -> Option<&str> {
    if let TermRef::Literal(literal) = term { Some(literal.value()) } else { None }
}

/// As a word in a sentence: "Artwork" loses its capital, and "ISBN" keeps them.
fn lowered(name: &str) -> String {
    let lower = |word: &str| {
        if word.chars().skip(1).any(char::is_uppercase) { word.into() } else { word.to_lowercase() }
    };
    name.split_whitespace().map(lower).join(" ")
}

impl Shapes {
    fn objects<'a>(&'a self, node: TermRef<'a>, predicate: NamedNodeRef) -> Vec<TermRef<'a>> {
        let subject: NamedOrBlankNodeRef = match node {
            TermRef::NamedNode(iri) => iri.into(),
            TermRef::BlankNode(blank) => blank.into(),
            _ => return Vec::new(),
        };
        self.graph
            .objects_for_subject_predicate(subject, predicate)
            .sorted_by_key(TermRef::to_string)
            .collect()
    }

    /// The values of a property of SHACL.
    fn sh<'a>(&'a self, node: TermRef<'a>, name: &str) -> Vec<TermRef<'a>> {
        self.objects(node, NamedNodeRef::new_unchecked(&format!("{SH}{name}")))
    }

    fn in_order<'a>(&'a self, mut shapes: Vec<TermRef<'a>>) -> Vec<TermRef<'a>> {
        let order =
            |shape| self.sh(shape, "order").into_iter().find_map(|order| text(order)?.trim().parse().ok());
        shapes.sort_by_cached_key(|&shape| (self.names(shape).0, shape.to_string()));
        shapes.sort_by(|&a, &b| f64::total_cmp(&order(a).unwrap_or(f64::MAX), &order(b).unwrap_or(f64::MAX)));
        shapes
    }

    fn is_deactivated(&self, shape: TermRef) -> bool {
        self.sh(shape, "deactivated").into_iter().any(|value| matches!(text(value), Some("true" | "1")))
    }

    /// A shape's name, in English if it has one, and those in other languages.
    fn names(&self, shape: TermRef) -> (String, BTreeMap<String, String>) {
        let mut names = BTreeMap::new();
        for label in [self.objects(shape, rdfs::LABEL), self.sh(shape, "name")].concat() {
            if let TermRef::Literal(label) = label {
                let tag = label.language().filter(|tag| tag.split('-').next() != Some("en"));
                names.insert(tag.unwrap_or_default().to_owned(), label.value().trim().to_owned());
            }
        }
        let mut terms =
            [self.sh(shape, "targetClass"), self.sh(shape, "path"), vec![shape]].concat().into_iter();
        let local = terms.find_map(|term| {
            if let TermRef::NamedNode(iri) = term { Some(local_name(iri.as_str())) } else { None }
        });
        let name = names.remove("").or_else(|| names.values().next().cloned()).or(local.map(spell_out));
        (lowered(&name.unwrap_or_default()), names)
    }

    /// What messages call a shape.
    fn title(&self, shape: TermRef) -> String {
        if shape.is_named_node() { shape.to_string() } else { format!("{:?}", self.names(shape).0) }
    }

    fn is_kind(&self, shape: TermRef) -> bool {
        let types = self.objects(shape, rdf::TYPE);
        let is_node_shape = || types.iter().any(|class| class.to_string() == format!("<{SH}NodeShape>"));
        let is_class = types.contains(&rdfs::CLASS.into()) && is_node_shape();
        let has = |name| !self.sh(shape, name).is_empty();
        !has("path") && (is_class || has("targetClass") || has("target"))
    }

    fn model(&self) -> Result<String, Fault> {
        let subjects = self.graph.iter().map(|triple| TermRef::from(triple.subject)).unique();
        let kinds = self.in_order(subjects.filter(|&shape| self.is_kind(shape)).collect());
        if kinds.is_empty() {
            return Err(Fault::NoKinds);
        }
        kinds.into_iter().map(|shape| self.kind(shape)).collect()
    }

    fn head(&self, table: &str, title: &str, shape: TermRef, name: &str, pattern: &str) -> String {
        let (names, hide) = (self.names(shape).1, self.is_deactivated(shape));
        let keys =
            [entry("name", &name), entry("names", &names), entry("where", &pattern), entry("hide", &hide)];
        format!("{SHAPE}{title}\n[[{table}]]\n{}", keys.concat())
    }

    fn kind(&self, shape: TermRef) -> Result<String, Fault> {
        let (title, name) = (self.title(shape), self.names(shape).0);
        let pattern = self.target(shape).map_err(|flaw| Fault::Shape(title.clone(), flaw))?;
        let mut kind = self.head("kind", &title, shape, &name, &pattern);
        let is_wider = |&other: &TermRef| self.is_kind(other) && self.names(other).0 != name;
        let wider = self.objects(shape, rdfs::SUB_CLASS_OF).into_iter().find(is_wider);
        kind.extend(wider.map(|wider| entry("is_a", &self.names(wider).0)));
        let (mut labels, mut fields) = (Vec::new(), String::new());
        for property in self.in_order(self.sh(shape, "property")) {
            let title = format!("{} of {title}", self.title(property));
            let fault = |flaw| Fault::Shape(title.clone(), flaw);
            let path = *self.sh(property, "path").first().ok_or_else(|| fault(Flaw::NoPath))?;
            let path = self.path(path).ok_or_else(|| fault(Flaw::Path))?;
            if self.objects(property, PROPERTY_ROLE).contains(&LABEL_ROLE.into()) {
                labels.push(path);
                continue;
            }
            let name = Some(self.names(property).0).filter(|name| !name.is_empty());
            let last = path.rsplit('<').next().and_then(|rest| rest.split('>').next()).unwrap_or_default();
            let name = name.unwrap_or_else(|| lowered(&spell_out(local_name(last))));
            fields += &self.head("kind.field", &title, property, &name, &format!("?x {path} ?value"));
        }
        kind.extend((!labels.is_empty()).then(|| entry("label", &format!("?x {} ?label", labels.join("|")))));
        Ok(kind + &fields)
    }

    fn target(&self, shape: TermRef) -> Result<String, Flaw> {
        let (mut classes, targets) = (self.sh(shape, "targetClass"), self.sh(shape, "target"));
        classes.extend((classes.is_empty() && targets.is_empty()).then_some(shape));
        let of_class = |class: TermRef| match class {
            TermRef::NamedNode(_) => Ok(format!("?x a/{}* {class}", rdfs::SUB_CLASS_OF)),
            _ => Err(Flaw::Class),
        };
        let selected = |target| {
            let query = self.sh(target, "select").into_iter().find_map(text);
            self.selected(query.ok_or(Flaw::NoSelect)?)
        };
        let all = classes.into_iter().map(of_class).chain(targets.into_iter().map(selected));
        Ok(match &all.collect::<Result<Vec<_>, _>>()?[..] {
            [one] => one.clone(),
            all => all.iter().map(|pattern| format!("{{ {pattern} }}")).join(" UNION "),
        })
    }

    /// A query for `?this` as a subquery for `?x`.
    fn selected(&self, query: &str) -> Result<String, Flaw> {
        let (mut prefixes, mut rest) = (self.prefixes.clone(), query.trim_start());
        while let Some((_, declared)) =
            rest.split_at_checked(6).filter(|(word, _)| word.eq_ignore_ascii_case("PREFIX"))
        {
            let parts = declared.split_once('>').and_then(|(own, after)| Some((own.split_once('<')?, after)));
            let ((prefix, namespace), after) = parts.ok_or(Flaw::Prefix)?;
            prefixes.insert(prefix.trim().trim_end_matches(':').into(), namespace.into());
            rest = after.trim_start();
        }
        let pattern = GroupPattern::read(&format!("{{ {rest}\n}}"), &["this"], &prefixes, DEFAULT_BASE)?;
        let name = |token: &Token| match token {
            Token::Iri(iri) => format!("<{iri}>"),
            Token::Variable(name) if name == "x" => "?this".into(),
            Token::Variable(name) if !name.starts_with("_:") => format!("?{name}"),
            Token::Variable(name) | Token::Text(name) => name.clone(),
            Token::End(_) => String::new(),
        };
        Ok(pattern.write(&["?x".into()], name).join(" "))
    }

    /// A SHACL path in SPARQL.
    fn path<'a>(&'a self, node: TermRef<'a>) -> Option<String> {
        let iri = |node| if let TermRef::NamedNode(iri) = node { Some(iri.into_owned()) } else { None };
        let value = |node, iri: &str| self.objects(node, NamedNodeRef::new_unchecked(iri)).first().copied();
        Some(PathReader { iri: &iri, value: &value }.read(node)?.to_string())
    }
}
