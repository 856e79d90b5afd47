//! The semantic model: the kinds of thing that a visitor sees in a graph, what each is called, and its fields.
//!
//! It is inferred from the summary, mended by a written model if there is one, and then laid into the summary: a kind
//! as a class, and a field as a property or a shortcut. So nothing above this module knows a vocabulary or an idiom, and
//! only the SPARQL writer sees the publisher's patterns behind a kind or a field.

mod bounds;
mod cubes;
mod entries;
mod evaluate;
mod file;
mod kin;
mod kinds;
mod mend;
mod nouns;
mod parts;
mod privacy;
mod shacl_path;
mod shapes;
mod shortcuts;
mod standing;
mod units;
mod written;

pub(crate) use entries::entry;
pub(crate) use file::{ModelSource, Rest};
pub(crate) use privacy::Hidden;
pub(crate) use written::Finding;

use crate::error::Error;
use crate::graph::{Graph, Route, Set, TermId};
use crate::sparql::SparqlLimits;
use crate::summary::resolve::resolve;
use crate::summary::{Properties, Role, Summary};
use evaluate::Evaluator;
use parts::Mending;
use sha2::{Digest, Sha256};
use shortcuts::Found;
use std::collections::BTreeMap;
use written::Written;

/// All that an operator has said of the graph.
#[derive(Clone, Copy)]
pub(crate) struct Modeller<'a> {
    pub properties: &'a Properties,
    pub source: Option<&'a ModelSource>,
    /// For each pattern of the source.
    pub limits: &'a SparqlLimits,
}

/// An IRI for a kind or a shortcut. No triple has it, and any build gives the same for the same text.
fn coined(sort: &str, text: &str) -> String {
    let digest: String = Sha256::digest(text).iter().take(8).map(|byte| format!("{byte:02x}")).collect();
    format!("urn:keysparq:{sort}:{digest}")
}

impl Modeller<'_> {
    /// The summary with the model in it. The graph gets the model's shortcuts and computed values.
    pub fn summarise(
        self,
        graph: &mut Graph,
        prefixes: BTreeMap<String, String>,
        warnings: &mut Vec<String>,
    ) -> Result<Summary, Error> {
        let (mut summary, mut found, written) = self.read(graph, prefixes)?;
        warnings.append(&mut found.warnings);
        if let Some(source) = self.source {
            let all = |cause: fn(&Finding) -> Option<&String>| {
                written
                    .findings
                    .iter()
                    .filter_map(move |finding| Some(finding.message(source, cause(finding)?)))
            };
            let faults = Vec::from_iter(all(|finding| finding.fault.as_ref()));
            if !faults.is_empty() {
                return Err(Error::Config(faults.join("\n")));
            }
            warnings.extend(all(|finding| finding.warning.as_ref()));
        }
        let (stated, ids) = (graph.terms.len(), graph.terms.add_computed(&written.computed));
        let id = |term: TermId| term.index().checked_sub(stated).map_or(term, |place| ids[place]);
        for (_, pairs) in
            found.shortcuts.iter_mut().filter(|found| matches!(found.0.routes[0], Route::Written { .. }))
        {
            pairs.iter_mut().for_each(|pair| *pair = pair.map(id));
            pairs.sort_unstable();
        }
        let mending = Mending::new(graph, &summary, &written, &mut found.shortcuts, id);
        let (drafts, pairs): (Vec<_>, Vec<_>) = found.shortcuts.into_iter().unzip();
        let identified: Vec<_> = drafts.iter().map(|draft| shortcuts::identified(graph, draft)).collect();
        graph.set_shortcuts(identified.into_iter().zip(pairs).collect());
        for (draft, &term) in drafts.into_iter().zip(&graph.properties[graph.predicates.len()..]) {
            let replaced = draft.replaces.clone();
            draft.keys.iter().for_each(|&column| summary.property_mut(column).schema = true);
            let property = draft.described(graph, &summary, term);
            summary.schema.naming.extend((property.role == Role::Name).then_some(term));
            summary.schema.properties.push(property);
            replaced.into_iter().for_each(|(term, purpose)| summary.property_mut(term).purpose = purpose);
        }
        summary.schema.shortened = found.shortened;
        cubes::describe(graph, &mut summary, &found.observations);
        standing::put_behind(graph, &mut summary);
        if self.source.is_some() {
            mending.apply(graph, &mut summary, id);
        }
        standing::mark_sorts(graph, &mut summary);
        bounds::mark_points(graph, &mut summary);
        bounds::mark_spans(graph, &mut summary);
        summary.schema.observations = found.observations.iter().map(|&node| summary.bit(node)).collect();
        summary.schema.middles = summary.middles.iter().map(|&node| summary.bit(node)).collect();
        summary.derive_links(graph);
        kin::mark(graph, &mut summary);
        standing::rank(graph, &mut summary);
        standing::mark_topics(graph, &mut summary);
        Ok(summary)
    }

    /// The predicates whose edges are at an endpoint, and are needed to infer the model or to run its patterns. Once
    /// they are copied, there may be more.
    pub fn lacking(self, graph: &Graph) -> Result<Set, Error> {
        let mut view = graph.view(crate::graph::Fetched::new(graph).into());
        self.read(&mut view, BTreeMap::new())?;
        Ok(Set::of(view.remote.take_gaps().open.iter().map(|gap| gap.step.predicate)))
    }

    /// What each part of the source finds, in the order of its lines. The graph may have another model by now.
    pub fn check(self, graph: &Graph, prefixes: BTreeMap<String, String>) -> Result<Vec<Finding>, Error> {
        Ok(self.read(&mut graph.stated(), prefixes)?.2.findings)
    }

    fn read(
        self,
        graph: &mut Graph,
        prefixes: BTreeMap<String, String>,
    ) -> Result<(Summary, Found, Written), Error> {
        let properties = self.properties.resolved(|name| resolve(name, graph));
        let mut summary = Summary::of_stated(graph, &properties, prefixes);
        let observations = cubes::observations(graph, &summary);
        let mut found = shortcuts::find(graph, &summary, observations, &properties)?;
        summary.middles = found.middles.clone();
        kinds::infer(graph, &mut summary);
        nouns::infer(graph, &mut summary);
        let mut evaluator = Evaluator::new(graph, self.limits);
        units::unify(&mut evaluator, &summary, &mut found.shortcuts);
        let is_field = |name: &str| {
            let stated = summary.schema.properties.iter().map(|property| &property.label);
            stated
                .chain(found.shortcuts.iter().map(|found| &found.0.label))
                .any(|label| label.eq_ignore_ascii_case(name))
        };
        let written = match self.source {
            Some(source) => Written::read(evaluator, &summary, source, &is_field)?,
            None => Written { computed: evaluator.computed, ..Written::default() },
        };
        Ok((summary, found, written))
    }
}

#[cfg(test)]
impl Summary {
    pub fn of(graph: &mut Graph) -> Self {
        Self::modelled(graph, None)
    }

    pub fn modelled(graph: &mut Graph, model: Option<&str>) -> Self {
        let source = model.map(|text| ModelSource { name: "model.toml".into(), text: text.into() });
        let modeller = Modeller {
            properties: &Properties::default(),
            source: source.as_ref(),
            limits: &SparqlLimits::default(),
        };
        modeller
            .summarise(graph, [(String::new(), "http://example.org/".into())].into(), &mut Vec::new())
            .unwrap()
    }
}
