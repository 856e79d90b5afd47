//! `keysparq summary`.

use super::data::Data;
use super::terminal::{counted, line, number, table};
use super::{Outcome, write_json};
use crate::summary::SummaryReport;
use console::style;
use oxigraph::io::{RdfFormat, RdfSerializer};
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{BlankNode, Literal, NamedNode, Term, Triple};
use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

const VOID: &str = "http://rdfs.org/ns/void#";
/// Terms for what VoID lacks: a partition by the class of the objects.
const VOID_EXT: &str = "http://ldf.fi/void-ext#";

/// Show the data's classes and the properties between them
#[derive(clap::Args)]
pub(super) struct Summary {
    /// What to print
    #[arg(long, short, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    data: Data,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// Tables, for reading
    #[default]
    Text,
    /// The reply of /api/summary
    Json,
    /// A Graphviz drawing
    Dot,
    /// A VoID description, in Turtle
    Void,
}

impl Summary {
    pub fn run(self, out: &mut dyn Write) -> anyhow::Result<Outcome> {
        let engine = self.data.open()?;
        let summary = engine.checked(|| anyhow::Ok(engine.summary()))?;
        match self.format {
            Format::Text => write_text(out, &summary)?,
            Format::Json => write_json(out, &summary)?,
            Format::Dot => write_dot(out, &summary)?,
            Format::Void => write_void(out, &summary)?,
        }
        Ok(Outcome::Done)
    }
}

fn write_text(out: &mut dyn Write, summary: &SummaryReport) -> io::Result<()> {
    let labels: HashMap<_, _> = summary.classes.iter().map(|class| (&class.id, &class.label)).collect();
    let name = |id: &String| labels.get(id).copied().unwrap_or(id).clone();
    let (triples, entities) = (summary.triples, summary.entities);
    writeln!(out, "{}, {}", counted(triples, "triple", "triples"), counted(entities, "entity", "entities"))?;
    let mut section = |one: &str, many: &str, head: [&str; 4], rows: Vec<Vec<String>>| {
        writeln!(out, "\n{}", style(counted(rows.len(), one, many)).bold())?;
        if rows.is_empty() { Ok(()) } else { table(out, "  ", &head, rows) }
    };
    let classes = summary.classes.iter().map(|class| {
        let above: Vec<_> = class.superclasses.iter().map(name).collect();
        let id = if class.untyped { "(untyped)" } else { &class.id };
        vec![class.label.clone(), number(class.count), above.join(", "), id.into()]
    });
    section("class", "classes", ["class", "instances", "subclass of", "IRI"], classes.collect())?;
    let relations = summary
        .relations
        .iter()
        .map(|r| vec![name(&r.source), r.label.clone(), name(&r.target), number(r.count)]);
    section("relation", "relations", ["from", "property", "to", "triples"], relations.collect())?;
    let attributes = summary
        .attributes
        .iter()
        .map(|a| vec![name(&a.source), a.label.clone(), a.values.into(), number(a.count)]);
    section("attribute", "attributes", ["of", "property", "values", "triples"], attributes.collect())?;
    if summary.shortcuts.is_empty() {
        return Ok(());
    }
    let shortcuts = summary.shortcuts.iter().map(|s| {
        vec![
            name(&s.source),
            s.label.clone(),
            s.target.as_ref().map_or("(values)".into(), name),
            number(s.count),
        ]
    });
    section("shortcut", "shortcuts", ["from", "shortcut", "to", "pairs"], shortcuts.collect())
}

fn write_dot(out: &mut dyn Write, summary: &SummaryReport) -> io::Result<()> {
    let escape = |text: &str| line(text).replace('\\', "\\\\").replace('"', "\\\"");
    writeln!(out, "digraph summary {{\n  rankdir=LR;\n  node [shape=box];")?;
    for class in &summary.classes {
        let attributes = summary.attributes.iter().filter(|attribute| attribute.source == class.id);
        let attributes: String = attributes.map(|attribute| escape(&attribute.label) + "\\l").collect();
        let (id, label, count) = (escape(&class.id), escape(&class.label), class.count);
        let outline = if class.untyped { ", style=dashed" } else { "" };
        writeln!(out, "  \"{id}\" [label=\"{label} ({count})\\n{attributes}\"{outline}];")?;
        for above in &class.superclasses {
            writeln!(out, "  \"{id}\" -> \"{}\" [arrowhead=empty, style=dashed];", escape(above))?;
        }
    }
    for relation in &summary.relations {
        let [source, target, label] =
            [&relation.source, &relation.target, &relation.label].map(|text| escape(text));
        writeln!(out, "  \"{source}\" -> \"{target}\" [label=\"{label} ({})\"];", relation.count)?;
    }
    for (shortcut, target) in summary.shortcuts.iter().filter_map(|s| Some((s, s.target.as_ref()?))) {
        let [source, target, label] = [&shortcut.source, target, &shortcut.label].map(|text| escape(text));
        writeln!(
            out,
            "  \"{source}\" -> \"{target}\" [label=\"{label} ({})\", style=bold];",
            shortcut.count
        )?;
    }
    writeln!(out, "}}")
}

/// Nested partitions of a data set: by class, by property and by the class of the objects.
#[derive(Default)]
struct Partitions(Vec<Triple>);

impl Partitions {
    fn say(&mut self, subject: &BlankNode, namespace: &str, name: &str, object: impl Into<Term>) {
        self.0.push(Triple::new(
            subject.clone(),
            NamedNode::new_unchecked([namespace, name].concat()),
            object,
        ));
    }

    /// A new part of `whole`, which `key` picks out.
    fn part(&mut self, whole: &BlankNode, namespace: &str, link: &str, key: &str, id: &str) -> BlankNode {
        let part = BlankNode::new_unchecked(format!("part{}", self.0.len()));
        self.say(whole, namespace, link, part.clone());
        // A group of untyped entities has no IRI to name.
        if let Ok(iri) = NamedNode::new(id) {
            self.say(&part, VOID, key, iri);
        }
        part
    }
}

fn write_void(out: &mut dyn Write, summary: &SummaryReport) -> io::Result<()> {
    let count = |count: usize| Literal::from(count as u64);
    // For each class and property, the triples to each class of objects, or to literals.
    let mut uses = HashMap::<&str, BTreeMap<&str, Vec<(Option<&str>, usize)>>>::new();
    let relations = summary.relations.iter().map(|r| (&r.source, &r.property, Some(&*r.target), r.count));
    let attributes = summary.attributes.iter().map(|a| (&a.source, &a.property, None, a.count));
    for (class, property, target, triples) in relations.chain(attributes) {
        uses.entry(class).or_default().entry(property).or_default().push((target, triples));
    }
    let dataset = BlankNode::new_unchecked("dataset");
    let mut void = Partitions::default();
    void.say(&dataset, rdf::TYPE.as_str(), "", NamedNode::new_unchecked(format!("{VOID}Dataset")));
    void.say(&dataset, VOID, "triples", count(summary.triples));
    void.say(&dataset, VOID, "entities", count(summary.entities));
    for class in &summary.classes {
        let of_class = void.part(&dataset, VOID, "classPartition", "class", &class.id);
        void.say(&of_class, rdfs::LABEL.as_str(), "", Literal::from(&*class.label));
        void.say(&of_class, VOID, "entities", count(class.count));
        for (property, targets) in uses.remove(&*class.id).unwrap_or_default() {
            let of_property = void.part(&of_class, VOID, "propertyPartition", "property", property);
            void.say(&of_property, VOID, "triples", count(targets.iter().map(|target| target.1).sum()));
            for (target, triples) in
                targets.into_iter().filter_map(|(target, triples)| Some((target?, triples)))
            {
                let of_target = void.part(&of_property, VOID_EXT, "objectClassPartition", "class", target);
                void.say(&of_target, VOID, "triples", count(triples));
            }
        }
    }
    void.0.sort_by_cached_key(|triple| triple.subject.to_string());
    let turtle = RdfSerializer::from_format(RdfFormat::Turtle).with_prefix("void", VOID);
    let turtle =
        turtle.and_then(|turtle| turtle.with_prefix("void-ext", VOID_EXT)).map_err(io::Error::other)?;
    let mut writer = turtle.for_writer(out);
    void.0.iter().try_for_each(|triple| writer.serialize_triple(triple))?;
    writer.finish().map(drop)
}
