//! The model in effect, as a file. Read back, each part takes over what it was printed from and changes nothing.

use super::survey::{SAMPLES, counted, prefix_table, quoted};
use crate::dataset::Dataset;
use crate::graph::{Set, Step, TermId};
use crate::model::{Rest, entry};
use crate::query::PartWriter;
use crate::summary::{Class, ClassId, Property, Purpose, Role};
use itertools::Itertools;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

const MOST_KINDS: usize = 120;
/// The inferred fields of all kinds together, and of one.
const MOST_FIELDS: usize = 1500;
const FIELDS_OF_KIND: usize = 60;
/// What is this far behind is plumbing.
const BEHIND: f32 = 0.5;

const HEADER: &str = "\
# A semantic model for keysparq: the kinds of thing in the data, what each is called, and its fields.
# Rename things, add `also` words, or set `hide = true`. Then pass the file with --model.
# `keysparq model --check` says what each part finds, and `--brief` explains every key.

";
const KEEP_REST: &str = "\
# What this file leaves out stays as it was inferred. Without this line, it goes behind what the file has.
keep_rest = true
";

struct Kind<'a> {
    id: ClassId,
    class: &'a Class,
    members: Set,
    /// Its place among the kinds.
    wider: Option<usize>,
    /// The properties that its members have, commonest first.
    properties: Vec<&'a Property>,
    /// For a group of untyped things, the step that they share, and whether typed things have it too.
    shared: Option<(Step, bool)>,
}

struct Printer<'a> {
    data: &'a Dataset,
    writer: PartWriter<'a>,
    kinds: &'a [Kind<'a>],
    /// What a written model does with the rest, if there is such a model.
    rest: Option<Rest>,
    /// The properties whose words have been printed. Once is enough for all kinds.
    described: BTreeSet<TermId>,
    /// Some fields are inferred, so a written model was too short to put the rest behind.
    has_inferred: bool,
    text: String,
}

fn is_name(label: &str) -> bool {
    label.contains(char::is_alphanumeric)
}

/// Whether something is for visitors, or else is hidden by a line that must be printed again.
fn is_listed(behind: f32, hidden: bool, rest: Option<Rest>) -> bool {
    if hidden { behind == 1.0 && matches!(rest, Some(Rest::Kept | Rest::Behind)) } else { behind < BEHIND }
}

impl Dataset {
    pub fn model_file(&self, rest: Option<Rest>) -> String {
        let (prefixes, schema) = (self.all_prefixes(), &self.summary.schema);
        let (kinds, left_out) = self.kinds(rest);
        let writer = PartWriter::new(self.namer(None), &prefixes);
        let (described, has_inferred, text) = Default::default();
        let mut printer = Printer { data: self, writer, kinds: &kinds, rest, described, has_inferred, text };
        kinds.iter().for_each(|kind| printer.kind(kind));

        let mut file = HEADER.to_owned();
        file.extend(
            kinds
                .first()
                .filter(|kind| Some(kind.id) == schema.main)
                .map(|kind| entry("main", &kind.class.label)),
        );
        file.extend((!schema.synonyms.is_empty()).then(|| entry("synonyms", &schema.synonyms)));
        file += match rest.unwrap_or(Rest::Kept) {
            Rest::Hidden => "hide_rest = true\n",
            Rest::Behind if !printer.has_inferred => "",
            _ => KEEP_REST,
        };
        file += &format!("\n{}{}", prefix_table(printer.writer.prefixes()), printer.text);
        if left_out > 0 {
            file += &format!(
                "\n# Left out: {}. `keysparq summary` lists them.\n",
                counted(left_out, "smaller kind")
            );
        }
        file
    }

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

impl<'a> Printer<'a> {
    fn kind(&mut self, kind: &'a Kind) {
        let class = kind.class;
        let note = self.note(counted(kind.members.len(), "thing"), kind.members.sample(SAMPLES));
        self.text += &format!("\n\n[[kind]]  # {note}\n{}", entry("name", &class.label));
        self.words(&class.words, &class.names);
        let pattern = match kind.shared {
            Some((step, is_untyped)) => self.writer.having(step, is_untyped),
            None => self.writer.kind(kind.id),
        };
        self.text += &entry("where", &pattern);
        if class.hidden {
            return self.text += "hide = true\n";
        }
        let (parts, above) = (self.parts(kind), kind.wider.map(|wider| self.parts(&self.kinds[wider])));
        for (key, property, end) in
            parts.into_iter().filter(|part| !above.is_some_and(|above| above.contains(part)))
        {
            let pattern = property.map(|property| self.pattern(kind, property, end));
            self.text.extend(pattern.map(|pattern| entry(key, &pattern)));
        }
        self.text.extend(kind.wider.map(|wider| entry("is_a", &self.kinds[wider].class.label)));

        let is_free = |property: &&Property| parts.iter().all(|part| part.1 != Some(property.term));
        let inferred =
            kind.properties.iter().copied().filter(is_free).filter(|property| self.is_own(kind, property));
        let (inferred, room) = (Vec::from_iter(inferred), FIELDS_OF_KIND.min(MOST_FIELDS / self.kinds.len()));
        self.has_inferred |= inferred.iter().any(|property| !property.hidden);
        let written = class.fields.iter().unique().map(|&term| self.data.summary.property(term));
        written.chain(inferred.iter().copied().take(room)).for_each(|property| self.field(kind, property));
        if inferred.len() > room {
            self.text += &format!("\n# Left out: {}.\n", counted(inferred.len() - room, "rarer field"));
        }
    }

    /// The keys beside a kind's fields, each with its property and the variable for that.
    fn parts(&self, kind: &Kind) -> [(&'static str, Option<TermId>, &'static str); 3] {
        let find = |test: &dyn Fn(&Property) -> bool| {
            let is_field = |term| self.kinds.iter().any(|kind| kind.class.fields.contains(&term));
            let found = kind
                .properties
                .iter()
                .find(|property| test(property) && property.behind < BEHIND && !is_field(property.term));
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

    /// Whether an inferred field belongs with this kind, and not with a wider or a narrower one.
    fn is_own(&self, kind: &Kind, property: &Property) -> bool {
        let (data, step) = (self.data, Step::forward(property.term));
        let is_fact = property.hidden || property.purpose == Purpose::Fact && property.role != Role::Name;
        let is_field = is_fact
            && !property.schema
            && is_listed(property.behind, property.hidden, self.rest)
            && is_name(&property.label)
            && !data.summary.schema.typing.contains(&property.term)
            && self.kinds.iter().all(|kind| !kind.class.fields.contains(&property.term));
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

    fn field(&mut self, kind: &Kind, property: &Property) {
        let step = Step::forward(property.term);
        let holders = self.data.holders(&kind.members, step);
        let count = format!("{} of {}", holders.len(), kind.members.len());
        let note = self.note(count, self.data.some_ends(&holders, step).into_iter());
        self.text += &format!("\n[[kind.field]]  # {note}\n{}", entry("name", &property.label));
        let is_first = self.described.insert(property.term);
        if is_first {
            self.words(&property.words, &property.names);
            self.text
                .extend((!property.backwards.is_empty()).then(|| entry("backwards", &property.backwards)));
        }
        let pattern = entry("where", &self.pattern(kind, property.term, "value"));
        self.text += &match self.data.graph.remote.relation(property.term) {
            Some(_) => format!("# It is at the endpoint, so a new index is needed for: {pattern}"),
            None => pattern,
        };
        let is_code = property.is_written && property.role == Role::Alias;
        let roles = [("topic", property.keywords), ("category", property.tells_sort), ("code", is_code)];
        self.text.extend(roles.iter().find(|role| role.1 && is_first).map(|role| entry("role", &role.0)));
        self.text.extend(property.unit.iter().map(|unit| entry("unit", unit)));
        self.text.extend(property.hidden.then_some("hide = true\n"));
    }

    /// An inferred shortcut is printed whole, so that it is known again when it is read.
    fn pattern(&mut self, kind: &Kind, property: TermId, end: &str) -> String {
        let is_written =
            self.data.summary.property(property).is_written || end == "label" && self.rest.is_some();
        self.writer.field(property, end, kind.class.term.filter(|_| is_written))
    }

    fn words(&mut self, also: &[String], names: &BTreeMap<String, String>) {
        self.text.extend((!also.is_empty()).then(|| entry("also", &Vec::from_iter(also.iter().unique()))));
        self.text.extend((!names.is_empty()).then(|| entry("names", names)));
    }

    fn note(&self, count: String, samples: impl Iterator<Item = TermId>) -> String {
        let labels = samples.map(|term| quoted(&self.data.namer(None).label(term)));
        match labels.unique().take(SAMPLES).join(", ") {
            samples if samples.is_empty() => count,
            samples => format!("{count}: {samples}"),
        }
    }
}
