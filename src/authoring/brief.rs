//! All that an assistant needs to write a model: the format, and a profile of the graph that fits its context.

use super::survey::{SAMPLES, counted, cut, prefix_table, quoted};
use crate::dataset::Dataset;
use crate::graph::{Path, Set, Step, TermId};
use crate::model::Hidden;
use crate::query::PartWriter;
use crate::summary::{Class, ClassId, Purpose};
use itertools::Itertools;
use std::cmp::Reverse;
use std::collections::BTreeMap;

const GUIDE: &str = include_str!("../../templates/brief.md");
/// A brief has fewer bytes than this.
const LONGEST: usize = 60_000;
/// The classes that are described, the lines of each, and whether small sets of values are listed. The first that
/// fits is taken.
const DETAIL: [(usize, usize, bool); 9] = [
    (200, 80, true),
    (120, 40, true),
    (60, 40, true),
    (60, 25, true),
    (60, 25, false),
    (40, 20, false),
    (30, 12, false),
    (20, 8, false),
    (10, 4, false),
];
/// So many values or fewer are listed in full.
const SMALL_SET: usize = 20;
/// The further classes that are only named.
const NAMED: usize = 100;
/// The kinds that are listed beside the classes.
const KINDS: usize = 25;
/// The letters of a term or a pattern.
const PATTERN_LENGTH: usize = 300;

struct Section {
    head: String,
    lines: Vec<Line>,
    /// The steps that it has, with or without a line.
    steps: usize,
}

struct Line {
    head: String,
    samples: String,
    /// All its values, if they are few.
    all: Option<String>,
}

struct Profiler<'a> {
    data: &'a Dataset,
    writer: PartWriter<'a>,
    /// The hidden properties, of which an ontology in the data may still speak.
    hidden: Set,
    /// The classes so far, with the things that were described under each.
    described: Vec<(String, Set)>,
}

impl Dataset {
    pub fn brief(&self, hidden: &Hidden) -> String {
        let (prefixes, summary) = (self.all_prefixes(), &self.summary);
        let writer = PartWriter::new(self.namer(None), &prefixes);
        let hidden = Set::of(hidden.0.iter().filter_map(|iri| self.graph.terms.iri(iri)));
        let mut profiler = Profiler { data: self, writer, hidden, described: Vec::new() };
        let classes = summary.classes().filter(|(_, class)| is_stated(class)).map(|(id, _)| id);
        let classes =
            classes.sorted_by_key(|&id| (summary.class(id).schema, Reverse(profiler.own(id).len())));
        let (count, mut sections) = (classes.len(), Vec::new());
        for (place, id) in classes.take(DETAIL[0].0 + NAMED).enumerate() {
            sections.push(profiler.section(id, if place < DETAIL[0].0 { DETAIL[0].1 } else { 0 }));
        }
        let size = format!("It has {} triples, and {count} classes or groups of things.", self.graph.len());
        let kinds = profiler.kinds();
        let written = |detail| {
            let profile = profile(&sections, count, detail) + &kinds;
            format!(
                "{GUIDE}\n{size}\n\n```toml\n{}```\n{profile}",
                used(profiler.writer.prefixes(), &profile)
            )
        };
        DETAIL.into_iter().map(written).find(|brief| brief.len() < LONGEST).unwrap_or_else(|| {
            let brief = written(DETAIL[DETAIL.len() - 1]);
            brief[..brief.floor_char_boundary(LONGEST - 1)].to_owned()
        })
    }
}

/// Whether it is a class of the data or a group of untyped things, and not a kind that the model adds.
fn is_stated(class: &Class) -> bool {
    class.term.is_none() || !class.typing.is_empty()
}

fn used(prefixes: &BTreeMap<String, String>, text: &str) -> String {
    prefix_table(prefixes.iter().filter(|(prefix, _)| text.contains(&format!("{prefix}:"))))
}

fn profile(sections: &[Section], count: usize, (classes, most, lists): (usize, usize, bool)) -> String {
    let (described, others) = sections.split_at(classes.min(sections.len()));
    let mut text = String::new();
    for Section { head, lines, steps } in described {
        text += &format!("\n### {head}\n");
        for Line { head, samples, all } in lines.iter().take(most) {
            text += &format!("- {head}{}\n", all.as_ref().filter(|_| lists).unwrap_or(samples));
        }
        text.extend((*steps > most).then(|| format!("- and {} more\n", steps - most)));
    }
    if !others.is_empty() {
        text += &format!("\n### {} more classes, of which the largest are\n", count - described.len());
        text.extend(
            others.iter().take(NAMED.min(2 * classes)).map(|section| format!("- {}\n", section.head)),
        );
    }
    text
}

impl Profiler<'_> {
    /// The largest kinds that no class of the data has.
    fn kinds(&mut self) -> String {
        let summary = &self.data.summary;
        let kinds = summary.classes().filter(|(_, class)| !is_stated(class) && !class.hidden);
        let kinds = kinds.map(|(id, class)| (summary.extent(id).len(), id, &class.label));
        let line = |(size, id, label): (usize, _, &String)| {
            format!("- {} ({size}) `{}`\n", quoted(label), cut(&self.writer.kind(id), PATTERN_LENGTH))
        };
        match String::from_iter(kinds.sorted_by_key(|kind| Reverse(kind.0)).take(KINDS).map(line)) {
            lines if lines.is_empty() => lines,
            lines => format!("\n### Further kinds that keysparq has now\n{lines}"),
        }
    }

    /// The members of a class that are not so through a subclass.
    fn own(&self, id: ClassId) -> Set {
        let class = self.data.summary.class(id);
        let typing = Path::any_of(class.typing.iter().copied().map(Step::backward));
        let own = class
            .term
            .map_or_else(|| self.data.summary.extent(id), |term| self.data.graph.follow(&[term], &typing));
        if self.hidden.is_empty() { own } else { own.filter(|thing| !self.hidden.has(thing)) }
    }

    fn name(&mut self, class: &Class) -> String {
        class.term.map_or_else(|| "no class".into(), |term| cut(&self.writer.term(term), PATTERN_LENGTH))
    }

    fn section(&mut self, id: ClassId, most: usize) -> Section {
        let (data, things) = (self.data, self.own(id));
        let (class, all) = (data.summary.class(id), data.summary.extent(id).len());
        let name = self.name(class);
        let title =
            if class.term.is_some() { cut(&self.writer.kind(id), PATTERN_LENGTH) } else { "No class".into() };
        let mut head = format!("{title} {}: {}", quoted(&class.label), counted(all, "thing"));
        head.extend((class.inherited).then(|| format!(", {} of them directly", things.len())));
        let parents = class.parents.iter().map(|&parent| data.summary.class(parent));
        for parent in parents.filter(|parent| is_stated(parent)).take(SAMPLES) {
            head += &format!(", under {}", self.name(parent));
        }
        let twin = self.described.iter().find(|known| known.1 == things && !things.is_empty());
        head.extend(twin.map(|(twin, _)| format!(", the same as {twin}")));
        if twin.is_some() || most == 0 {
            return Section { head, lines: Vec::new(), steps: 0 };
        }
        self.described.push((name, things.clone()));
        let is_path = |step: &Step| data.graph.shortcut(step.predicate).is_some();
        let is_telling = |step: &Step| match is_path(step) {
            true => !step.inverse && data.summary.property(step.predicate).purpose != Purpose::Plumbing,
            // Its head says as much, unless they have other classes too.
            false => {
                step.inverse
                    || !class.typing.contains(&step.predicate)
                    || things.sample(256).any(|thing| data.graph.count(thing, *step) > 1)
            }
        };
        let steps = data.steps_of(&things).into_iter().filter(is_telling);
        let steps = steps.sorted_by_key(|step| (is_path(step), step.inverse));
        Section {
            head,
            steps: steps.len(),
            lines: steps.take(most).map(|step| self.line(&things, step)).collect(),
        }
    }

    fn line(&mut self, things: &Set, step: Step) -> Line {
        let (data, graph) = (self.data, &self.data.graph);
        let (holders, property) = (data.holders(things, step), data.summary.property(step.predicate));
        let path = match (graph.shortcut(step.predicate), step.inverse) {
            (Some(_), _) => format!("path `{}`", self.writer.field(step.predicate, "value", None)),
            (_, inverse) => format!("{}{}", if inverse { "^" } else { "" }, self.writer.term(step.predicate)),
        };
        let is_plain = |word: &str| path.to_lowercase().contains(&word.to_lowercase());
        let label = if property.label.split(' ').all(is_plain) {
            String::new()
        } else {
            format!(" {}", quoted(&property.label))
        };
        let mut ends = data.some_ends(&holders, step);
        ends.retain(|&end| !self.hidden.has(end));
        let sorts = ends.iter().map(|&end| self.sort(end)).unique().take(SAMPLES).join(", ");
        let several = if holders.sample(256).any(|holder| graph.count(holder, step) > 1) {
            ", several each"
        } else {
            ""
        };
        let head = format!("{}{label} ({}{several}) {sorts}", cut(&path, PATTERN_LENGTH), holders.len());
        let values = holders.iter().flat_map(|&holder| graph.neighbours(holder, step)).copied();
        let few = Vec::from_iter(values.filter(|&end| !self.hidden.has(end)).unique().take(SMALL_SET + 1));
        let is_set = !step.inverse && few.len() <= SMALL_SET && few.len() < holders.len();
        let all = is_set.then(|| self.values("; all values:", &few));
        Line {
            head,
            all,
            samples: self.values("; such as", &ends[..ends.len().min(if step.inverse { 0 } else { 2 })]),
        }
    }

    /// A literal's language or datatype, or a thing's class.
    fn sort(&mut self, end: TermId) -> String {
        let (graph, summary) = (&self.data.graph, &self.data.summary);
        match graph.terms.term(end) {
            oxrdf::Term::Literal(literal) => match literal.language() {
                Some(tag) => format!("text@{tag}"),
                None if graph.terms.is_string(end) => "text".into(),
                None => cut(&self.writer.iri(literal.datatype().as_str()), PATTERN_LENGTH),
            },
            _ => {
                let classes =
                    summary.schema.typing.iter().flat_map(|&p| graph.neighbours(end, Step::forward(p)));
                let class = classes
                    .filter(|&&class| graph.terms.is_iri(class))
                    .min_by_key(|&&class| graph.degree(class));
                let untyped = if graph.terms.is_iri(end) { "IRI" } else { "blank node" };
                format!(
                    "→ {}",
                    class.map_or(untyped.into(), |&class| cut(&self.writer.term(class), PATTERN_LENGTH))
                )
            }
        }
    }

    /// Nameless nodes say nothing, and are passed over.
    fn values(&mut self, opening: &str, values: &[TermId]) -> String {
        let (graph, summary) = (&self.data.graph, &self.data.summary);
        let value = |&term: &TermId| {
            let is_named = graph.terms.is_literal(term) || summary.names(graph, term).next().is_some();
            let iri = graph.terms.is_iri(term).then(|| cut(&self.writer.term(term), PATTERN_LENGTH / 2));
            let name = is_named.then(|| quoted(&summary.label(graph, term, "en")));
            iri.into_iter().chain(name).join(" ")
        };
        match values.iter().map(value).filter(|value| !value.is_empty()).join(", ") {
            list if list.is_empty() => list,
            list => format!("{opening} {list}"),
        }
    }
}
