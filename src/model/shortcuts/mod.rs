//! Finds shortcuts: paths through nodes that nobody would name, each offered as one property.
//!
//! Drafts come from the config, SHACL shapes and the profiles (`paths`), from the idioms of RDF, OWL and Wikibase
//! (`idioms`), from tables (`tables`), and from the data's shape (`arrows`, `middles`, `shape`, `naming`). An earlier draft names a route.

mod arrows;
mod idioms;
mod middles;
mod naming;
mod paths;
mod shape;
pub(super) mod subjects;
mod tables;
mod wider;

pub(super) use middles::is_annex;

use crate::error::Error;
use crate::graph::{Check, Graph, Path, Repeat, Route, Set, Shortcut, Step, TermId};
use crate::language::{LABEL_WORDS, ends_in};
use crate::summary::wikibase::Wikibase;
use crate::summary::{Properties, Property, Purpose, Role, Summary, guess_role, known, literals};
use rayon::prelude::*;
use std::collections::BTreeSet;

/// Shortcuts that are taken from the data's shape.
const MOST_SHORTCUTS: usize = 2000;
/// Edges of all shortcuts together, for each triple.
const SHORTCUT_EDGES: usize = 3;

pub(super) type Pairs = Vec<[TermId; 2]>;

/// A shortcut with what is known of its meaning.
#[derive(Clone, Default)]
pub(super) struct Draft {
    pub routes: Vec<Route>,
    pub label: String,
    pub words: Vec<String>,
    /// What its numbers are in, if the data says.
    pub unit: Option<String>,
    /// The term whose names are its names too.
    pub named_by: Option<TermId>,
    /// It gives the values of this property, and so has its role.
    pub role_from: Option<TermId>,
    pub purpose: Purpose,
    /// The value that picks out its middle nodes.
    pub sort: Option<TermId>,
    /// The stated properties that it stands in for, and the part that is left to each.
    pub replaces: Vec<(TermId, Purpose)>,
    /// The columns that hold the keys of the rows to which it leads.
    pub keys: Vec<TermId>,
    /// It comes from the data's shape, and nobody named it.
    pub is_found: bool,
    /// It says what things are about.
    pub keywords: bool,
    /// It only gathers its sub-properties.
    pub is_wider: bool,
}

impl Draft {
    pub fn new(label: &str, routes: Vec<Route>) -> Self {
        Self { label: label.to_owned(), routes, ..Self::default() }
    }

    /// Its property, once the graph has its edges.
    pub fn described(self, graph: &Graph, summary: &Summary, term: TermId) -> Property {
        let Self {
            label, words, unit, named_by, role_from, purpose, sort, keywords, is_wider, routes, ..
        } = self;
        // The property at its end may be all that says that its numbers are years ago.
        let unit = unit.or_else(|| {
            let Route::Walk { legs, .. } = routes.first()? else { return None };
            let last = summary.property(legs.last()?.steps[0].predicate);
            last.years_ago().map(|_| last.label.clone())
        });
        let (name, from) = (label.to_lowercase(), role_from.map(|from| summary.property(from)));
        let role = match (from.map(|from| from.role), guess_role(graph, term, &name)) {
            _ if literals(graph, term).is_empty() => Role::Plain,
            _ if keywords => Role::Plain,
            (Some(Role::Name), _) if ends_in(&name, &LABEL_WORDS.names) => Role::Name,
            (Some(Role::Name | Role::Alias), _) => Role::Alias,
            (Some(Role::Description), _) => Role::Description,
            (Some(_), Role::Alias) if ends_in(&name, &LABEL_WORDS.codes) => Role::Alias,
            (_, role) if matches!(routes[0], Route::Written { .. }) => role,
            // The name of a thing's publisher is not the thing's name.
            (_, Role::Description) => Role::Description,
            _ => Role::Plain,
        };
        let words =
            [words, named_by.map_or(Vec::new(), |by| known(graph.terms.text(by)).words.to_vec())].concat();
        let (named_by, keywords) =
            (named_by.unwrap_or(term), keywords || from.is_some_and(|from| from.keywords));
        let mut property = Property {
            label,
            named_by,
            words,
            unit,
            role,
            purpose,
            sort,
            keywords,
            is_wider,
            ..Property::plain(term)
        };
        property.judge(graph, &name);
        property
    }
}

pub(super) struct Found {
    /// Each with the pairs that it joins.
    pub shortcuts: Vec<(Draft, Pairs)>,
    pub middles: Set,
    pub observations: Set,
    /// The steps of each route that checks nothing, in both directions.
    pub shortened: BTreeSet<Vec<Step>>,
    pub warnings: Vec<String>,
}

/// `observations` are middle nodes too, but one fact needs all their edges, so no shortcut passes them.
pub(super) fn find(
    graph: &Graph,
    summary: &Summary,
    observations: Set,
    configured: &Properties,
) -> Result<Found, Error> {
    let mut warnings = Vec::new();
    let own = paths::configured(graph, summary, &configured.shortcuts)?;
    let (collections, cells) = idioms::collections(graph, summary);
    let mut drafts =
        [own, paths::shapes(graph, summary, &mut warnings), paths::profiled(graph), collections].concat();
    drafts.extend(idioms::keyed(graph, summary).into_iter().chain(idioms::annotations(graph, summary)));
    drafts.extend(idioms::wikibase(graph, summary, &Wikibase::find(graph)));
    drafts
        .extend(tables::find(graph, summary, &mut warnings).into_iter().chain(arrows::find(graph, summary)));

    let claims = summary.schema.properties.iter().filter(|property| property.purpose == Purpose::Claim);
    let stated = claims.flat_map(|claim| graph.sources(Step::backward(claim.term)).to_vec());
    let reified =
        drafts.iter().filter(|draft| draft.purpose == Purpose::Claim).flat_map(|draft| &draft.routes);
    let reified = reified.filter_map(|route| graph.pairs(route, usize::MAX)).flatten().map(|pair| pair[1]);
    let reserved = Set::of(stated.chain(reified)).union(&cells).union(&observations);
    let passable = middles::find(graph, summary).filter(|node| !reserved.has(node));
    drafts.extend(shape::find(graph, summary, &passable));
    drafts.extend(subjects::stated(graph, summary, &passable).into_iter().chain(wider::find(graph, summary)));

    let (drafts, shortened) = merged(drafts);
    let evaluated: Vec<_> = drafts.into_par_iter().map(|draft| evaluated(graph, draft)).collect();
    let (mut shortcuts, mut room, mut dropped) = (Vec::new(), SHORTCUT_EDGES * graph.len(), 0);
    for (draft, pairs) in evaluated {
        let fits =
            |pairs: &Vec<_>| pairs.len() <= room && (shortcuts.len() < MOST_SHORTCUTS || !draft.is_found);
        match pairs.filter(fits) {
            Some(pairs) if !pairs.is_empty() => {
                room -= pairs.len();
                shortcuts.push((draft, pairs));
            }
            Some(_) if configured.shortcuts.keys().any(|name| name.trim() == draft.label) => {
                warnings.push(format!("properties.shortcuts: {:?} joins nothing in this data", draft.label));
            }
            Some(_) => {}
            None => dropped += 1,
        }
    }
    if dropped > 0 {
        warnings.push(format!(
            "{dropped} shortcuts are left out for their size or number; a search takes the long way there"
        ));
    }
    let is_kept = |(_, owner): &(Vec<Step>, Vec<Route>)| {
        shortcuts.iter().any(|(draft, _)| draft.routes.iter().any(|route| owner.contains(route)))
    };
    let both_ways =
        |(steps, _): (Vec<Step>, _)| [steps.iter().rev().map(|step| step.reversed()).collect(), steps];
    let shortened = shortened.into_iter().filter(is_kept).flat_map(both_ways).collect();
    Ok(Found { shortcuts, middles: passable.union(&reserved), observations, shortened, warnings })
}

/// The same walk from its other end.
fn reversed(route: &Route) -> Route {
    let Route::Walk { legs, checks } = route else { return route.clone() };
    let turned = |check: &Check| Check { at: legs.len() - check.at, ..check.clone() };
    Route::Walk {
        legs: legs.iter().rev().map(Path::reversed).collect(),
        checks: checks.iter().map(turned).collect(),
    }
}

/// The steps of a route that is one step after another, and nothing more.
fn plain_steps(route: &Route) -> Option<Vec<Step>> {
    let Route::Walk { legs, checks } = route else { return None };
    let step = |leg: &Path| (leg.repeat == Repeat::Once && leg.steps.len() == 1).then(|| leg.steps[0]);
    legs.iter().map(step).collect::<Option<_>>().filter(|_| checks.is_empty())
}

fn opening(draft: &Draft) -> Option<&Path> {
    if let Route::Walk { legs, .. } = draft.routes.first()? { legs.first() } else { None }
}

/// Drops the drafts from the data's shape that an earlier one covers, and joins those that say the same.
/// Also gives the plain routes, each with the routes of the draft that has it.
#[expect(clippy::type_complexity)]
fn merged(drafts: Vec<Draft>) -> (Vec<Draft>, Vec<(Vec<Step>, Vec<Route>)>) {
    let mut kept = Vec::<Draft>::new();
    for draft in drafts {
        let has = |known: &Draft, route: Route| draft.is_found && known.routes.contains(&route);
        let is_alike = |known: &&mut Draft| {
            draft.is_found
                && known.is_found
                && known.label == draft.label
                && opening(known) == opening(&draft)
        };
        if let Some(known) =
            kept.iter_mut().find(|known| draft.is_found && has(known, draft.routes[0].clone()))
        {
            let new = draft.words.iter().chain([&draft.label]).filter(|word| !known.words.contains(word));
            known.words.extend(new.cloned().collect::<Vec<_>>());
        } else if kept.iter().any(|known| draft.is_found && has(known, reversed(&draft.routes[0]))) {
            continue;
        } else if let Some(known) = kept.iter_mut().find(is_alike) {
            known.routes.extend(draft.routes);
        } else {
            kept.push(draft);
        }
    }
    let plain = |draft: &Draft| {
        Vec::from_iter(draft.routes.iter().filter_map(plain_steps).map(|steps| (steps, draft.routes.clone())))
    };
    let shortened = kept.iter().flat_map(plain).collect();
    (kept, shortened)
}

/// A draft without the routes that add nothing, and its pairs unless they are too many.
fn evaluated(graph: &Graph, mut draft: Draft) -> (Draft, Option<Pairs>) {
    let (mut pairs, mut routes) = (Vec::new(), Vec::new());
    for route in std::mem::take(&mut draft.routes) {
        // An index that was built before its endpoint had shortcuts lacks their edges.
        if !graph.remote.is_view()
            && route.predicates(graph).iter().any(|&p| graph.remote.relation(p).is_some())
        {
            continue;
        }
        let Some(more) = graph.pairs(&route, graph.len()) else { return (draft, None) };
        let before = pairs.len();
        pairs.extend(more);
        pairs.sort_unstable();
        pairs.dedup();
        routes.extend((pairs.len() > before).then_some(route));
    }
    (Draft { routes, ..draft }, Some(pairs))
}

/// A shortcut's IRI, from its name and what its routes read. It holds no id, so any build of the data gives the same.
pub(super) fn identified(graph: &Graph, draft: &Draft) -> Shortcut {
    let step =
        |step: &Step| format!("{}{} ", if step.inverse { "^" } else { "" }, graph.terms.text(step.predicate));
    let mut text = format!("{} {:?}\n", draft.label, draft.purpose);
    match &draft.routes[0] {
        Route::Walk { legs, checks } => {
            text.extend(legs.iter().map(|leg| step(&leg.steps[0])));
            text.extend(checks.iter().filter_map(|check| Some(graph.terms.text(check.leads_to?))));
        }
        Route::Annotation { predicate, .. } => text.push_str(graph.terms.text(*predicate)),
        Route::Written { pattern, within } => {
            text.extend(
                [&*pattern.standalone()].into_iter().chain(within.iter().map(|&kind| graph.terms.text(kind))),
            );
        }
    }
    Shortcut { iri: super::coined("shortcut", &text), routes: draft.routes.clone() }
}
