//! `keysparq connections`.

use super::data::Data;
use super::terminal::{self, line};
use super::{Outcome, write_json};
use crate::connections::{
    Connection, ConnectionMethod, ConnectionNode, ConnectionPlan, ConnectionsReply, ConnectionsRequest,
};
use console::style;
use std::io::{self, Write};

/// Show the facts that connect some things
#[derive(clap::Args)]
pub(super) struct Connections {
    /// Names, words, classes or property:value
    #[arg(required = true, allow_negative_numbers = true)]
    words: Vec<String>,
    /// How many connections to show [default: 5 as text, 10 as json]
    #[arg(short, value_name = "N", conflicts_with = "all")]
    k: Option<usize>,
    /// How to score and find them [default: rank-join, then bidirectional if that finds none]
    #[arg(long, value_enum)]
    method: Option<ConnectionMethod>,
    /// Accept connections that lack some keywords (uses networks)
    #[arg(long)]
    any: bool,
    /// Show every connection (uses networks)
    #[arg(long)]
    all: bool,
    /// The order in which the method works
    #[arg(long, value_enum, default_value_t, hide_short_help = true)]
    plan: ConnectionPlan,
    /// What to print
    #[arg(long, short, value_enum, default_value_t)]
    format: Format,
    /// The language in which to name things, such as de or pt-BR
    #[arg(long, value_name = "TAG")]
    lang: Option<String>,
    #[command(flatten)]
    data: Data,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Format {
    /// The connections by shape, for reading
    #[default]
    Text,
    /// The reply of /api/connections
    Json,
    /// A query for each shape
    Sparql,
}

impl Connections {
    pub fn run(self, out: &mut dyn Write) -> anyhow::Result<Outcome> {
        let Self { words, k, method, any, all, plan, format, lang, data } = self;
        let usual = ConnectionsRequest::new(words.join(" "));
        let k = k.unwrap_or(if format == Format::Json { usual.k } else { 5 });
        let reply =
            data.open()?.connections(&ConnectionsRequest { k, method, plan, any, all, lang, ..usual })?;
        if format == Format::Json {
            write_json(out, &reply)?;
            return Ok(Outcome::of(&reply.connections));
        }
        for (place, shape) in reply.shapes.iter().enumerate() {
            write!(out, "{}", if place == 0 { "" } else { "\n" })?;
            if format == Format::Sparql {
                writeln!(out, "# {}\n{}", line(&shape.description), shape.sparql)?;
            } else {
                writeln!(out, "{}", style(line(&shape.description)).dim())?;
                shape.ranks.iter().try_for_each(|rank| write_tree(out, &reply.connections[rank - 1]))?;
            }
        }
        out.flush()?;
        tell_shortfalls(&reply);
        Ok(Outcome::of(&reply.connections))
    }
}

fn tell_shortfalls(reply: &ConnectionsReply) {
    if reply.connections.is_empty() {
        terminal::note("Nothing found.");
    }
    if !reply.unmatched.is_empty() {
        terminal::note(&format!("No entity matches: {}", reply.unmatched.join(", ")));
    }
    if !reply.complete {
        terminal::warning("the search reached a limit, so better or further connections may exist");
    }
}

fn name(node: &ConnectionNode) -> String {
    let (label, class) = (line(&node.label), node.class.as_ref().map(|class| format!(" ({})", line(class))));
    let label = console::truncate_str(&label, 80, "…");
    let label = if node.keywords.is_empty() { style(label) } else { style(label).bold() };
    format!("{label}{}", style(class.unwrap_or_default()).dim())
}

/// Each node under its parent, after the edge between them.
fn write_tree(out: &mut dyn Write, connection: &Connection) -> io::Result<()> {
    let Connection { rank, nodes, edges, .. } = connection;
    writeln!(out, "{rank:>3}. {}", name(&nodes[0]))?;
    let mut above = vec![&nodes[0].id];
    for (node, edge) in nodes[1..].iter().zip(edges) {
        let (parent, label) =
            (if edge.target == node.id { &edge.source } else { &edge.target }, line(&edge.label));
        above.truncate(above.iter().position(|id| *id == parent).map_or(1, |place| place + 1));
        let arrow = if edge.target == node.id { format!("─{label}→") } else { format!("←{label}─") };
        writeln!(out, "     {}{} {}", "  ".repeat(above.len()), style(arrow).cyan(), name(node))?;
        above.push(&node.id);
    }
    Ok(())
}
