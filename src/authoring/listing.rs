//! Which kinds and fields of the model in effect are shown to its author, and the patterns behind them.

use crate::dataset::Dataset;
use crate::graph::{Set, Step, TermId};
use crate::model::Rest;
use crate::query::PartWriter;
use crate::summary::{Class, ClassId, Property, Purpose, Role};
use itertools::Itertools;
use std::cmp::Reverse;

const MOST_KINDS: usize = 120;
/// What is this far behind is plumbing.
const BEHIND: f32 = 0.5;

pub(super) struct Kind<'a> {
    pub id: ClassId,
    pub class: &'a Class,
    pub members: Set,
    /// Its place among the kinds.
    pub wider: Option<usize>,
    /// The properties that its members have, commonest first.
    pub properties: Vec<&'a Property>,
    /// For a group of untyped things, the step that they share, and whether typed things have it too.
    shared: Option<(Step, bool)>,
}

pub(super) struct Listing<'a> {
    data: &'a Dataset,
    /// The main kind, and then the largest.
    pub kinds: Vec<Kind<'a>>,
    /// The number of kinds that there is no room for.
    pub left_out: usize,
    /// What a written model does with the rest, if there is such a model.
    rest: Option<Rest>,
}

fn is_name(label: &str) -> bool {
    label.contains(char::is_alphanumeric)
}

/// Whether something is for visitors, or else is hidden by a line that must be printed again.
fn is_listed(behind: f32, hidden: bool, rest: Option<Rest>) -> bool {
    if hidden { behind == 1.0 && matches!(rest, Some(Rest::Kept | Rest::Behind)) } else { behind < BEHIND }
}

impl<'a> Kind<'a> {
    pub fn pattern(&self, writer: &mut PartWriter) -> String {
        match self.shared {
            Some((step, is_untyped)) => writer.having(step, is_untyped),
            None => writer.kind(self.id),
        }
    }

    /// The fields that a written model gives it, in order.
    pub fn written(&self, data: &'a Dataset) -> impl Iterator<Item = &'a Property> + use<'a> {
        self.class.fields.iter().unique().map(|&term| data.summary.property(term))
    }
}

impl Dataset {
    /// The main kind and then the largest, and the number of those that there is no room for.
    fn kinds(&self, rest: Option<Rest>) -> (Vec<Kind<'_>>, usize) {
        let summary = &self.summary;
        let kind = |(id, class): (ClassId, _)| {
            let (class, members): (&Class, _) = (class, summary.extent(id));
            let is_written = !class.fields.is_empty() || class.hidden;
            let is_shown = !class.schema && is_listed(class.behind, class.hidden, rest);
            (is_shown && is_name(&class.label) && (is_written || !self.are_middles(members.sample(32))))
                .then_some(())?;
            let shared = if class.term.is_some() { None } else { Some(self.shared_step(&members)?) };
            let key =
                (Some(id) != summary.schema.main, !is_written, class.term.is_none(), Reverse(members.len()));
            Some((key, id, members, shared))
        };
        let all = summary.classes().filter_map(kind).sorted_by_key(|found| found.0);
        let (count, written) = (all.len(), all.as_slice().iter().filter(|found| !found.0.1).count());
        let surveyed = |(_, id, members, shared)| {
            let forward = self.steps_of(&members).into_iter().filter(|step| !step.inverse);
            let properties = forward.map(|step| summary.property(step.predicate)).collect();
            Kind { id, class: summary.class(id), members, wider: None, properties, shared }
        };
        let mut kinds = Vec::from_iter(all.take(MOST_KINDS.max(written + 1)).map(surveyed));
        for place in 0..kinds.len() {
            kinds[place].wider = self.wider(&kinds, &kinds[place]);
        }
        let left_out = count - kinds.len();
        (kinds, left_out)
    }

    /// Whether most of some nodes only stand between others. Observations are what a cube is about.
    fn are_middles(&self, nodes: impl Iterator<Item = TermId>) -> bool {
        let summary = &self.summary;
        let is_middle =
            |node| summary.middles.has(node) && !summary.bit(node).meets(summary.schema.observations);
        nodes.map(|node| if is_middle(node) { 1 } else { -1 }).sum::<i32>() >= 0
    }

    /// The step that just these things have, perhaps among the untyped only. Bare links get none.
    fn shared_step(&self, members: &Set) -> Option<(Step, bool)> {
        let graph = &self.graph;
        members.sample(32).find(|&member| graph.fan(member, false).next().is_some())?;
        let is_untyped =
            |thing| self.summary.schema.typing.iter().all(|&p| graph.count(thing, Step::forward(p)) == 0);
        let steps = graph.steps(*members.first()?).filter(|(step, _)| {
            graph.shortcut(step.predicate).is_none() && graph.remote.relation(step.predicate).is_none()
        });
        let defines = |(step, _)| {
            let holders = graph.sources(step);
            let untyped = holders.iter().filter(|&&thing| is_untyped(thing));
            untyped.eq(members.iter()).then_some((step, holders.len() > members.len()))
        };
        steps.filter_map(defines).next()
    }

    /// The nearest kind above one that its name leads to. Of two with the same members, the later class is below.
    fn wider(&self, kinds: &[Kind], kind: &Kind) -> Option<usize> {
        let mut above = kind.class.parents.clone();
        for next in 0..MOST_KINDS {
            let &id = above.get(next)?;
            let class = self.summary.class(id);
            let named = kinds
                .iter()
                .position(|other| other.class.label.trim().eq_ignore_ascii_case(class.label.trim()));
            let is_wider = |&place: &usize| {
                let members = &kinds[place].members;
                kinds[place].id == id
                    && !class.hidden
                    && (members.len(), kind.id) > (kind.members.len(), id)
                    && members.intersection(&kind.members).len() == kind.members.len()
            };
            if let Some(place) = named.filter(is_wider) {
                return Some(place);
            }
            above.extend(&class.parents);
        }
        None
    }
}

impl<'a> Listing<'a> {
    pub fn new(data: &'a Dataset, rest: Option<Rest>) -> Self {
        let (kinds, left_out) = data.kinds(rest);
        Self { data, kinds, left_out, rest }
    }

    /// The keys beside a kind's fields, each with its property and the variable for that.
    pub fn parts(&self, kind: &Kind) -> [(&'static str, Option<TermId>, &'static str); 3] {
        let find = |test: &dyn Fn(&Property) -> bool| {
            let found = kind.properties.iter().find(|property| {
                test(property) && property.behind < BEHIND && !self.is_written(property.term)
            });
            found.map(|property| property.term).filter(|_| self.rest.is_some())
        };
        let alias = find(&|property| property.role == Role::Alias);
        let same = find(&|property| self.data.summary.schema.same.contains(&property.term));
        [("label", self.label(kind), "label"), ("alias", alias, "label"), ("same", same, "value")]
    }

    /// The property that names a kind's members.
    fn label(&self, kind: &Kind) -> Option<TermId> {
        let schema = &self.data.summary.schema;
        let shown = schema.shown.iter().find(|shown| shown.0 == kind.id).map(|shown| shown.1);
        let names_most = |&term: &TermId| {
            let holders = self.data.holders(&kind.members, Step::forward(term));
            let names = self.data.some_ends(&holders, Step::forward(term));
            2 * holders.len() > kind.members.len()
                && names.iter().all(|&name| self.data.graph.terms.is_literal(name))
        };
        shown.or_else(|| schema.naming.iter().copied().find(names_most))
    }

    /// Whether a written model gives this property to some kind as a field.
    pub fn is_written(&self, property: TermId) -> bool {
        self.kinds.iter().any(|kind| kind.class.fields.contains(&property))
    }

    /// The fields that the data gives a kind, commonest first.
    pub fn inferred(&self, kind: &Kind<'a>) -> Vec<&'a Property> {
        let parts = self.parts(kind);
        let is_free = |property: &&Property| parts.iter().all(|part| part.1 != Some(property.term));
        kind.properties
            .iter()
            .copied()
            .filter(is_free)
            .filter(|property| self.is_own(kind, property))
            .collect()
    }

    /// Whether an inferred field belongs with this kind, and not with a wider or a narrower one.
    fn is_own(&self, kind: &Kind, property: &Property) -> bool {
        let (data, step) = (self.data, Step::forward(property.term));
        let is_fact = property.hidden || property.purpose == Purpose::Fact && property.role != Role::Name;
        let is_field = is_fact
            && !property.schema
            && is_listed(property.behind, property.hidden, self.rest)
            && is_name(&property.label)
            && !data.summary.schema.typing.contains(&property.term);
        let is_shared_out = |kind: &Kind| {
            let count = data.holders(&kind.members, step).len();
            let mut narrower = self
                .kinds
                .iter()
                .filter(|other| other.wider.is_some_and(|wider| self.kinds[wider].id == kind.id));
            narrower.all(|narrower| data.holders(&narrower.members, step).len() < count)
        };
        let mut above = std::iter::successors(kind.wider, |&place| self.kinds[place].wider);
        let ends = || data.some_ends(&data.holders(&kind.members, step), step);
        is_field
            && is_shared_out(kind)
            && !above.any(|place| is_shared_out(&self.kinds[place]))
            && Some(ends()).is_none_or(|ends| ends.is_empty() || !data.are_middles(ends.into_iter()))
    }

    /// An inferred shortcut is printed whole, so that it is known again when it is read.
    pub fn pattern(&self, writer: &mut PartWriter, kind: &Kind, property: TermId, end: &str) -> String {
        let is_written =
            self.data.summary.property(property).is_written || end == "label" && self.rest.is_some();
        writer.field(property, end, kind.class.term.filter(|_| is_written))
    }
}
