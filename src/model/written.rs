//! A written model with what each of its parts finds in the data.
//!
//! A fault in one part does not stop the others from being tried, so that one check reports them all.

use super::evaluate::{Evaluator, Unsolved};
use super::file::{FieldEntry, KindEntry, ModelFile, ModelSource};
use crate::error::Error;
use crate::graph::{GroupPattern, Set, TermId};
use crate::ingest::DEFAULT_BASE;
use crate::summary::{Class, ClassId, Summary};
use itertools::Itertools;
use oxrdf::{NamedNode, Term};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::Arc;
use toml::Spanned;

const SAMPLES: usize = 3;

/// What one part of a model finds.
pub(crate) struct Finding {
    /// Such as `the field "artist" of "painting"`.
    pub part: String,
    pub line: usize,
    /// The members of the kind, or those among them that have the part.
    pub things: usize,
    /// Some members, or some values.
    pub samples: Vec<String>,
    /// The same as terms, until it is known what the model calls them.
    sampled: Vec<TermId>,
    pub fault: Option<String>,
    pub warning: Option<String>,
}

/// A pattern and all that it joins, whatever kind the things are of.
pub(super) struct Solved {
    pub pattern: GroupPattern,
    pub pairs: Vec<[TermId; 2]>,
    strays: usize,
    has_gaps: bool,
}

pub(super) struct Kind {
    pub entry: KindEntry,
    /// The class, or the group of untyped things, that has just its members, if there is one.
    pub class: Option<ClassId>,
    /// That class's IRI, or one that follows from its name and pattern.
    pub term: TermId,
    pub pattern: Option<GroupPattern>,
    /// With those of the narrower kinds.
    pub members: Set,
    pub wider: Option<usize>,
    /// The narrower kinds with members that its own pattern lacks.
    pub includes: Vec<usize>,
    pub label: Option<Arc<Solved>>,
    pub alias: Option<Arc<Solved>>,
    pub same: Option<Arc<Solved>>,
    /// A field with no pattern mends the inferred one of its name.
    pub fields: Vec<(FieldEntry, Option<Arc<Solved>>)>,
}

#[derive(Default)]
pub(super) struct Written {
    /// All but the kinds.
    pub file: ModelFile,
    pub kinds: Vec<Kind>,
    pub main: Option<usize>,
    pub computed: Vec<Term>,
    pub findings: Vec<Finding>,
}

struct Reader<'a> {
    source: &'a ModelSource,
    summary: &'a Summary,
    evaluator: Evaluator<'a>,
    prefixes: BTreeMap<String, String>,
    solved: FxHashMap<GroupPattern, Result<Arc<Solved>, Arc<Unsolved>>>,
    findings: Vec<Finding>,
}

impl Finding {
    /// A cause as a whole message.
    pub fn message(&self, source: &ModelSource, cause: &str) -> String {
        format!("{}, {}: {}: {cause}", source.name, source.place(self.line), self.part)
    }
}

impl Written {
    /// `is_field` tells the names of the inferred fields.
    pub fn read(
        evaluator: Evaluator,
        summary: &Summary,
        source: &ModelSource,
        is_field: &dyn Fn(&str) -> bool,
    ) -> Result<Self, Error> {
        let mut file = source.parse()?;
        let prefixes = summary.schema.prefixes.clone().into_iter().chain(file.prefixes.clone()).collect();
        let solved = FxHashMap::default();
        let mut reader = Reader { source, summary, evaluator, prefixes, solved, findings: Vec::new() };
        let mut kinds = Vec::from_iter(file.kind.drain(..).map(|entry| reader.kind(entry)));
        reader.widen(&mut kinds);
        kinds.iter_mut().filter(|kind| !kind.entry.hide).for_each(|kind| reader.parts(kind, is_field));
        let main = file.main.as_ref().and_then(|name| reader.find(&kinds, name, "`main`".into()));
        let mut findings = std::mem::take(&mut reader.findings);
        for finding in &mut findings {
            finding.samples = finding.sampled.iter().map(|&term| reader.label(&kinds, term)).collect();
        }
        findings.sort_by_key(|finding| finding.line);
        Ok(Self { file, kinds, main, computed: reader.evaluator.computed, findings })
    }
}

impl Reader<'_> {
    fn note(&mut self, part: String, at: &Spanned<String>) -> &mut Finding {
        let (line, samples, sampled) = (self.source.line(at), Vec::new(), Vec::new());
        self.findings.push_mut(Finding {
            part,
            line,
            things: 0,
            samples,
            sampled,
            fault: None,
            warning: None,
        })
    }

    fn solve(&mut self, text: &str, ends: &[&str]) -> Result<Arc<Solved>, Arc<Unsolved>> {
        let base = self.evaluator.graph.base.as_deref().unwrap_or(DEFAULT_BASE);
        let pattern = GroupPattern::read(text, ends, &self.prefixes, base).map_err(Unsolved::from)?;
        let solve = |pattern: &GroupPattern| {
            crate::sparql::check_pattern(text, &self.prefixes, base).map_err(Unsolved::from)?;
            let found = self.evaluator.run(pattern, ends.len())?;
            let is_loose = found.has_gaps || found.strays > 0;
            let pattern = if is_loose { pattern.guarded(ends.len()) } else { pattern.clone() };
            Ok(Arc::new(Solved {
                pattern,
                pairs: found.pairs,
                strays: found.strays,
                has_gaps: found.has_gaps,
            }))
        };
        self.solved.entry(pattern).or_insert_with_key(solve).clone()
    }

    /// Runs a pattern, and notes what it finds among some members or, with none, in all.
    fn part(
        &mut self,
        part: String,
        text: &Spanned<String>,
        ends: &[&str],
        members: Option<&Set>,
    ) -> Option<Arc<Solved>> {
        let solved = match self.solve(text.get_ref(), ends) {
            Ok(solved) => solved,
            Err(cause) => {
                self.note(part, text).fault = Some(cause.to_string());
                return None;
            }
        };
        let own = solved.pairs.iter().filter(|pair| members.is_none_or(|members| members.has(pair[0])));
        let things = own.clone().map(|pair| pair[0]).dedup().count();
        let some = own.map(|pair| pair[1]).step_by(1 + things / (4 * SAMPLES)).unique().take(SAMPLES);
        let sampled = some.collect();
        let warning = match (things, solved.strays) {
            (0, 0) if solved.pairs.is_empty() => Some(self.emptiness(&solved.pattern)),
            (0, 0) => Some("no member of the kind has it, though other things do".into()),
            (_, 0) if solved.has_gaps => Some(format!(
                "some solutions leave ?{} unbound, as where a cast fails, and are passed over",
                ends[ends.len() - 1]
            )),
            (_, 0) => None,
            (_, strays) => Some(format!(
                "{strays} values of ?x are passed over, as they are literals or not in the data"
            )),
        };
        let finding = self.note(part, text);
        (finding.things, finding.sampled, finding.warning) = (things, sampled, warning);
        Some(solved)
    }

    fn emptiness(&self, pattern: &GroupPattern) -> String {
        let is_absent = |iri: &&str| {
            self.evaluator.graph.terms.iri(iri).is_none()
                && !iri.starts_with("http://www.w3.org/2001/XMLSchema#")
        };
        let cause = pattern.iris().filter(is_absent).last().map(|iri| format!(": the data has no <{iri}>"));
        format!("it finds nothing{}", cause.unwrap_or_default())
    }

    fn label(&self, kinds: &[Kind], term: TermId) -> String {
        let name = |kind: &Kind| {
            let pairs = &kind.label.as_ref().filter(|_| kind.members.has(term))?.pairs;
            pairs.get(pairs.partition_point(|pair| pair[0] < term)).filter(|pair| pair[0] == term).copied()
        };
        let (graph, term) = (self.evaluator.graph, kinds.iter().find_map(name).map_or(term, |pair| pair[1]));
        match term.index().checked_sub(graph.terms.len()).map(|place| &self.evaluator.computed[place]) {
            Some(Term::Literal(literal)) => literal.value().to_owned(),
            Some(other) => other.to_string(),
            None => self.summary.label(graph, term, "en"),
        }
    }

    fn kind(&mut self, entry: KindEntry) -> Kind {
        let (graph, summary, name) = (self.evaluator.graph, self.summary, entry.name.get_ref().trim());
        let part = format!("the kind {name:?}");
        let solved = entry.r#where.as_ref().and_then(|text| self.part(part.clone(), text, &["x"], None));
        let found = solved.as_ref().map(|solved| Set::of(solved.pairs.iter().map(|pair| pair[0])));
        let pattern = solved.map(|solved| solved.pattern.clone());
        let has_name = |class: &Class| class.label.trim().eq_ignore_ascii_case(name);
        let terms =
            Set::of(pattern.iter().flat_map(GroupPattern::iris).filter_map(|iri| graph.terms.iri(iri)));
        let is_it = |&(id, class): &(ClassId, &Class)| match &found {
            Some(found) => {
                (has_name(class)
                    || class.pattern == pattern
                    || class.term.is_some_and(|term| terms.has(term)))
                    && *found == summary.extent(id)
            }
            None => entry.r#where.is_none() && class.term.is_some() && has_name(class),
        };
        let class = summary.classes().filter(is_it).min_by_key(|(_, class)| {
            (
                !has_name(class),
                class.hidden,
                !class.term.is_some_and(|term| terms.has(term)),
                class.term.is_none(),
            )
        });
        if !name.contains(char::is_alphanumeric) {
            self.note(part, &entry.name).fault = Some("it needs a name".into());
        } else if entry.r#where.is_none() {
            let finding = self.note(part, &entry.name);
            finding.things = class.map_or(0, |(id, _)| summary.extent(id).len());
            finding.fault =
                class.is_none().then(|| "no inferred kind has this name, so it needs a `where`".into());
        }
        let coined = || {
            let text = pattern.as_ref().map(GroupPattern::standalone).unwrap_or_default();
            self.evaluator
                .id(NamedNode::new_unchecked(super::coined("kind", &format!("{name}\n{text}"))).into())
        };
        Kind {
            term: class.and_then(|(_, class)| class.term).unwrap_or_else(coined),
            members: found.or(class.map(|(id, _)| summary.extent(id))).unwrap_or_default(),
            class: class.map(|(id, _)| id),
            entry,
            pattern,
            wider: None,
            includes: Vec::new(),
            label: None,
            alias: None,
            same: None,
            fields: Vec::new(),
        }
    }

    fn find(&mut self, kinds: &[Kind], name: &Spanned<String>, part: String) -> Option<usize> {
        let wanted = name.get_ref().trim();
        let place =
            kinds.iter().position(|kind| kind.entry.name.get_ref().trim().eq_ignore_ascii_case(wanted));
        if place.is_none() {
            self.note(part, name).fault = Some(format!("this file has no kind called {wanted:?}"));
        }
        place
    }

    /// Gives each kind its wider one, and that one its members.
    fn widen(&mut self, kinds: &mut [Kind]) {
        for place in 0..kinds.len() {
            let Some(name) = kinds[place].entry.is_a.clone() else { continue };
            let part = format!("the `is_a` of {:?}", kinds[place].entry.name.get_ref());
            let wider = self.find(kinds, &name, part.clone());
            let above = Vec::from_iter(std::iter::successors(wider, |&kind| kinds[kind].wider));
            if above.contains(&place) {
                self.note(part, &name).fault = Some("it makes a kind wider than itself".into());
                continue;
            }
            kinds[place].wider = wider;
            for (narrow, wide) in [place].into_iter().chain(above).tuple_windows() {
                let members = kinds[wide].members.union(&kinds[narrow].members);
                if members.len() > kinds[wide].members.len() && !kinds[wide].includes.contains(&narrow) {
                    kinds[wide].includes.push(narrow);
                }
                kinds[wide].members = members;
            }
        }
    }

    fn parts(&mut self, kind: &mut Kind, is_field: &dyn Fn(&str) -> bool) {
        let (name, members) = (kind.entry.name.get_ref().clone(), Some(&kind.members));
        let mut own = |key: &str, text: &Option<Spanned<String>>, end| {
            self.part(format!("the `{key}` of {name:?}"), text.as_ref()?, &["x", end], members)
        };
        kind.label = own("label", &kind.entry.label, "label");
        kind.alias = own("alias", &kind.entry.alias, "label");
        kind.same = own("same", &kind.entry.same, "value");
        for field in std::mem::take(&mut kind.entry.field) {
            let part = format!("the field {:?} of {name:?}", field.name.get_ref());
            let fault = match field.name.get_ref().trim() {
                name if !name.contains(char::is_alphanumeric) => Some("it needs a name"),
                name if field.r#where.is_none() && !is_field(name) => {
                    Some("no inferred field has this name, so it needs a `where`")
                }
                _ => None,
            };
            if let Some(fault) = fault {
                self.note(part.clone(), &field.name).fault = Some(fault.into());
            }
            let solved =
                field.r#where.as_ref().and_then(|text| self.part(part, text, &["x", "value"], members));
            kind.fields.push((field, solved));
        }
    }
}
