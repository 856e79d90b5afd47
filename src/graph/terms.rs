//! The term dictionary: every term once, as text, in sorted order.
//!
//! A term's first byte tells its sort, so that ids run through IRIs, blank nodes, triple terms and
//! literals in turn, and the same triples get the same ids on every run. What the semantic model adds comes after them
//! all, in a dictionary of its own, and is never a subject: its computed values, and the IRIs of its kinds.

use super::Array;
use bytemuck::{Pod, Zeroable};
use oxrdf::vocab::xsd;
use oxrdf::{BaseDirection, BlankNode, Literal, NamedNode, Term, TermRef};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

const IRI: char = '<';
const BLANK: char = 'B';
const TRIPLE: char = 'T';
const LITERAL: char = 'V';
const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

/// A term's place in the dictionary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable, Serialize, Deserialize)]
#[repr(transparent)]
pub(crate) struct TermId(pub u32);

impl TermId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Appends a term's dictionary form. A literal is its text, a NUL, and its language or datatype.
pub(super) fn encode(term: TermRef<'_>, out: &mut String) {
    let mut push = |sort: char, parts: &[&str]| {
        out.push(sort);
        parts.iter().for_each(|part| out.push_str(part));
    };
    match term {
        TermRef::NamedNode(iri) => push(IRI, &[iri.as_str()]),
        TermRef::BlankNode(blank) => push(BLANK, &[blank.as_str()]),
        TermRef::Triple(_) => push(TRIPLE, &[&term.to_string()]),
        TermRef::Literal(literal) => {
            let (text, datatype) = (literal.value(), literal.datatype().as_str());
            match (literal.language(), literal.direction()) {
                (Some(tag), None) => push(LITERAL, &[text, "\0@", tag]),
                (Some(tag), Some(BaseDirection::Ltr)) => push(LITERAL, &[text, "\0>", tag]),
                (Some(tag), Some(BaseDirection::Rtl)) => push(LITERAL, &[text, "\0<", tag]),
                _ if literal.datatype() == xsd::STRING => push(LITERAL, &[text, "\0"]),
                _ => match datatype.strip_prefix(XSD) {
                    Some(name) => push(LITERAL, &[text, "\0:", name]),
                    None => push(LITERAL, &[text, "\0^", datatype]),
                },
            }
        }
    }
}

#[derive(Clone)]
pub(crate) struct Terms {
    pub(super) bytes: Array<u8>,
    pub(super) starts: Array<u64>,
    first_blank: TermId,
    first_literal: TermId,
    pub(super) computed: Option<Arc<Terms>>,
    /// The IRIs of the shortcuts, whose ids follow those of the terms.
    pub(super) shortcuts: Arc<[String]>,
}

impl Terms {
    pub(super) fn new(bytes: Array<u8>, starts: Array<u64>) -> Self {
        let (first_blank, first_literal) = (TermId(0), TermId(0));
        let mut terms =
            Self { bytes, starts, first_blank, first_literal, computed: None, shortcuts: [].into() };
        terms.first_blank = terms.seek(&[BLANK as u8]);
        terms.first_literal = terms.seek(&[LITERAL as u8]);
        terms
    }

    /// Adds some terms that it lacks, and gives their ids. No other id changes.
    pub fn add_computed(&mut self, terms: &[Term]) -> Vec<TermId> {
        let form = |(place, term): (usize, &Term)| {
            let mut form = String::new();
            encode(term.as_ref(), &mut form);
            (form, place)
        };
        let mut forms = Vec::from_iter(terms.iter().enumerate().map(form));
        forms.sort_unstable();
        let (mut bytes, mut starts, mut ids) = (Vec::new(), vec![0], vec![TermId(0); terms.len()]);
        for ((form, place), id) in forms.iter().zip(self.len() as u32..) {
            bytes.extend_from_slice(form.as_bytes());
            starts.push(bytes.len() as u64);
            ids[*place] = TermId(id);
        }
        let mut last = &mut self.computed;
        while let Some(computed) = last {
            last = &mut Arc::make_mut(computed).computed;
        }
        *last = (!terms.is_empty()).then(|| Self::new(bytes.into(), starts.into()).into());
        ids
    }

    pub fn len(&self) -> usize {
        self.stated() + self.computed.as_ref().map_or(0, |computed| computed.len())
    }

    /// The number of terms in the triples.
    pub fn stated(&self) -> usize {
        self.starts.len() - 1
    }

    /// Ids below this one are entities; the others are literals.
    pub fn first_literal(&self) -> TermId {
        self.first_literal
    }

    pub fn is_iri(&self, id: TermId) -> bool {
        id < self.first_blank
    }

    pub fn is_literal(&self, id: TermId) -> bool {
        id >= self.first_literal
    }

    /// Whether it is a literal with a language or with no datatype.
    pub fn is_string(&self, id: TermId) -> bool {
        let mark = |form: &[u8]| form.get(form.iter().rposition(|&byte| byte == 0)? + 1).copied();
        self.encoded(id)[0] == LITERAL as u8
            && matches!(mark(self.encoded(id)), None | Some(b'@' | b'<' | b'>'))
    }

    /// What replies call an entity: its IRI, or `_:name`.
    pub fn public_id(&self, id: TermId) -> String {
        format!("{}{}", if self.is_iri(id) { "" } else { "_:" }, self.text(id))
    }

    pub fn find(&self, term: TermRef<'_>) -> Option<TermId> {
        let mut key = String::new();
        encode(term, &mut key);
        self.place(&key)
    }

    fn place(&self, form: &str) -> Option<TermId> {
        let id = self.seek(form.as_bytes());
        let computed = || Some(TermId(self.stated() as u32 + self.computed.as_ref()?.place(form)?.0));
        (id.index() < self.stated() && self.encoded(id) == form.as_bytes()).then_some(id).or_else(computed)
    }

    /// The term or the shortcut with this IRI.
    pub fn iri(&self, iri: &str) -> Option<TermId> {
        let shortcut =
            || Some(TermId((self.len() + self.shortcuts.iter().position(|own| own == iri)?) as u32));
        self.find(oxrdf::NamedNodeRef::new_unchecked(iri).into()).or_else(shortcut)
    }

    /// The stated IRIs that begin with a namespace, each with the rest of it.
    pub(super) fn within(&self, namespace: &str) -> impl Iterator<Item = (TermId, &str)> {
        let iris = (self.seek(format!("{IRI}{namespace}").as_bytes()).0..self.first_blank.0).map(TermId);
        iris.map_while(move |id| Some((id, self.text(id).strip_prefix(namespace)?)))
    }

    /// An IRI, a blank node's label or a literal's lexical form.
    pub fn text(&self, id: TermId) -> &str {
        self.parts(id).0
    }

    /// About the length of [`Self::text`], without reading it.
    pub fn size(&self, id: TermId) -> usize {
        self.encoded(id).len()
    }

    /// Brings some terms' texts into the processor's cache, with reads that wait for memory together.
    pub fn read_ahead(&self, ids: &[TermId]) {
        let ends = ids.iter().map(|&id| self.encoded(id)).map(|form| form[0] ^ form[form.len() - 1]);
        std::hint::black_box(ends.fold(0, u8::wrapping_add));
    }

    pub fn language(&self, id: TermId) -> Option<&str> {
        self.parts(id).1.strip_prefix(['@', '<', '>'])
    }

    /// The local name of a literal's XML Schema datatype, unless that is `string`.
    pub fn xsd_type(&self, id: TermId) -> Option<&str> {
        self.parts(id).1.strip_prefix(':')
    }

    pub fn term(&self, id: TermId) -> Term {
        let (text, suffix) = self.parts(id);
        let (mark, rest) = suffix.split_at_checked(1).unwrap_or_default();
        let directed = |way| Literal::new_directional_language_tagged_literal_unchecked(text, rest, way);
        let typed = |datatype: String| Literal::new_typed_literal(text, NamedNode::new_unchecked(datatype));
        match (self.encoded(id)[0] as char, mark) {
            (IRI, _) => NamedNode::new_unchecked(text).into(),
            (BLANK, _) => BlankNode::new_unchecked(text).into(),
            (TRIPLE, _) => text.parse().unwrap_or_else(|_| Literal::from(text).into()),
            (_, "@") => Literal::new_language_tagged_literal_unchecked(text, rest).into(),
            (_, ">") => directed(BaseDirection::Ltr).into(),
            (_, "<") => directed(BaseDirection::Rtl).into(),
            (_, ":") => typed(format!("{XSD}{rest}")).into(),
            (_, "^") => typed(rest.to_owned()).into(),
            _ => Literal::from(text).into(),
        }
    }

    pub(super) fn encoded(&self, id: TermId) -> &[u8] {
        match (&self.computed, id.0.checked_sub(self.stated() as u32)) {
            (Some(computed), Some(place)) => computed.encoded(TermId(place)),
            _ => &self.bytes[self.starts[id.index()] as usize..self.starts[id.index() + 1] as usize],
        }
    }

    fn parts(&self, id: TermId) -> (&str, &str) {
        if let Some(place) = id.index().checked_sub(self.len()) {
            return (&self.shortcuts[place], "");
        }
        // Opening checks each text, unless the file is as its build left it. Then a checksum withholds the reply.
        let body = std::str::from_utf8(&self.encoded(id)[1..]).unwrap_or_default();
        let end = self.is_literal(id).then(|| memchr::memrchr(0, body.as_bytes())).flatten();
        end.map_or((body, ""), |end| (&body[..end], &body[end + 1..]))
    }

    /// The first id whose form is not below `key`.
    fn seek(&self, key: &[u8]) -> TermId {
        let (mut low, mut high) = (0, self.stated() as u32);
        while low < high {
            let middle = low.midpoint(high);
            if self.encoded(TermId(middle)) < key { low = middle + 1 } else { high = middle }
        }
        TermId(low)
    }
}

/// The last part of an IRI, which names things that have no label.
pub(crate) fn local_name(iri: &str) -> &str {
    let iri = iri.trim_end_matches(['/', '#']);
    let cut = iri.rfind(['/', '#']).or_else(|| iri.rfind(':'));
    cut.map_or(iri, |cut| &iri[cut + 1..])
}
