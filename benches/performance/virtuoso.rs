//! A search beside Virtuoso's `bif:contains`, which looks for words inside single literals.
//!
//! It needs `virtuoso-t` and `isql-vt`, from Debian's `virtuoso-opensource-7-bin`.

use crate::child::Server;
use crate::dataset::Dataset;
use crate::report::{Report, Times, in_turns, ratio, time};
use crate::{sampled, search};
use anyhow::{Result, ensure};
use std::path::Path;
use std::process::{Command, Stdio};

pub const GRAPH: &str = "http://example.org/graph";

type Ask<'a> = dyn Fn(&str) -> Result<String> + 'a;

pub fn run(data: &Dataset, report: &mut Report) -> Result<()> {
    if !data.suits_baselines() {
        return Ok(());
    }
    let folder = tempfile::tempdir()?;
    let virtuoso = load(data, folder.path(), true)?;
    let keysparq = search::serve(&[&"--data", &data.index()?.0])?;
    let lookup = |query: &str, operator| {
        virtuoso.get("/sparql", &[("query", &top_ten(query, operator)), ("format", "json")])
    };
    let figures = |(times, replies): (Times, Vec<String>)| {
        (times.median(), replies.iter().filter(|reply| reply.contains("\"value\"")).count())
    };
    let bare = |query: &str| keysparq.get("/api/search", &[("q", query), ("k", "10"), ("rows", "0")]);
    let sides: [&Ask; 3] = [&|query| search::ask(&keysparq, query), &|query| lookup(query, "OR"), &bare];
    let turns = Vec::from_iter(in_turns(&data.queries, &sides)?.into_iter().map(figures));
    let (ours, any) = (turns[0].0, turns[1]);
    // Between those turns it would read each word's postings just before the other lookup needs them.
    let all = figures(Times::warm(&data.queries, |query| lookup(query, "AND"))?);
    ensure!(any.1 > 0, "Virtuoso's text index finds nothing");
    let cell = |(median, found)| format!("{} ({found} of {})", time(median), data.queries.len());
    let cells = [
        ("keysparq", time(ours)),
        ("With no rows", time(turns[2].0)),
        ("All words (queries with hits)", cell(all)),
        ("Faster", ratio(all.0 / ours)),
        ("Any word (queries with hits)", cell(any)),
        ("Faster", ratio(any.0 / ours)),
    ];
    report.row("Median search over HTTP, beside Virtuoso's bif:contains", data, cells);
    Ok(())
}

fn top_ten(query: &str, operator: &str) -> String {
    let words: Vec<_> = sampled::words(query).map(|word| format!("'{word}'")).collect();
    let words = words.join(&format!(" {operator} "));
    format!(
        "SELECT ?s ?o FROM <{GRAPH}> WHERE {{ ?s ?p ?o . ?o bif:contains \"{words}\" OPTION (score ?sc) }}
         ORDER BY DESC(?sc) LIMIT 10"
    )
}

/// Starts a new database with room for all the data in memory and Debian's cap on rows, and loads the data.
pub fn load(data: &Dataset, folder: &Path, index_text: bool) -> Result<Server> {
    let file = &data.file.canonicalize()?;
    let (sql, http) = (Server::free_address()?, Server::free_address()?);
    let source = file.parent().unwrap_or(file).display();
    let settings = format!(
        "[Database]\nDatabaseFile = data.db\nTransactionFile = data.trx\nErrorLogFile = data.log\n\
         [Parameters]\nServerPort = {sql}\nDisableUnixSocket = 1\nDirsAllowed = ., {source}\n\
         NumberOfBuffers = 170000\nMaxDirtyBuffers = 130000\nCaseMode = 2\n\
         [HTTPServer]\nServerPort = {http}\nServerThreads = 10\nMaxKeepAlives = 10\nKeepAliveTimeout = 60\n\
         [SPARQL]\nResultSetMaxRows = 10000\n"
    );
    std::fs::write(folder.join("virtuoso.ini"), settings)?;
    let mut command = Command::new("virtuoso-t");
    command.arg("+foreground").current_dir(folder).stdout(Stdio::null()).stderr(Stdio::null());
    let server = Server::start(&mut command, http, "/sparql?query=ASK%7B%7D")?;

    let file = file.display().to_string().replace('\'', "''");
    let rule = if index_text { "DB.DBA.RDF_OBJ_FT_RULE_ADD(null, null, 'all');" } else { "" };
    let script = format!(
        "exec=log_enable(2); {rule}
         DB.DBA.TTLP_MT(file_open('{file}'), '', '{GRAPH}', 255);
         DB.DBA.VT_INC_INDEX_DB_DBA_RDF_OBJ(); checkpoint;"
    );
    // A new database has this account.
    let output = Command::new("isql-vt").args([&sql, "dba", "dba", &script]).output()?;
    let log = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success() && !log.contains("*** Error"), "Virtuoso did not load the data: {log}");
    Ok(server)
}
