//! What a visitor does after a search: asks for the options of each node and word, and applies them.

use crate::dataset::Dataset;
use crate::report::{Report, Times, time};
use crate::search;
use anyhow::Result;
use itertools::Itertools;
use serde_json::{Value, json};
use std::time::Instant;

/// The properties of a node whose own options are asked for.
const PROPERTIES: usize = 5;

/// Of the first suggestion for some queries and for the largest class. One option of each group is applied.
pub fn run(data: &Dataset, report: &mut Report) -> Result<()> {
    let server = search::serve(&[&"--data", &data.index()?.0])?;
    let (mut times, mut late) = (Vec::new(), 0);
    let mut post = |path: &str, body: &Value| -> Result<Value> {
        let started = Instant::now();
        let reply: Value = serde_json::from_str(&server.post(path, &body.to_string())?)?;
        times.push(started.elapsed().as_secs_f64());
        let is_refused = reply["detail"].as_str().is_some_and(|cause| cause.contains("setting"));
        late += usize::from(reply["complete"] == false || is_refused);
        Ok(reply)
    };
    let summary: Value = serde_json::from_str(&server.get("/api/summary", &[])?)?;
    let largest = list(&summary["classes"]).iter().max_by_key(|class| class["count"].as_u64());
    let largest = largest.and_then(|class| class["label"].as_str());
    for query in data.some_queries(15).map(String::as_str).chain(largest) {
        let reply: Value = serde_json::from_str(&search::ask(&server, query)?)?;
        let (first, graph) = (&reply["suggestions"][0], &reply["suggestions"][0]["graph"]);
        let nodes = list(&graph["nodes"]).iter().filter(|node| node["at"].is_array());
        let mut open = Vec::from_iter(nodes.map(|node| json!({"graph": graph, "at": node["at"]})));
        open.extend(list(&first["matches"]).iter().map(|word| {
            json!({"graph": graph, "word": {"query": query, "start": word["start"], "end": word["end"]}})
        }));
        while let Some(request) = open.pop() {
            let reply = post("/api/options", &request)?;
            let options = list(&reply["options"]);
            for option in options.iter().unique_by(|option| option["group"].as_str()) {
                post("/api/refine", &json!({"graph": graph, "edit": option["edit"], "rows": 20}))?;
            }
            let properties =
                options.iter().filter(|option| option["group"] == "follow" && request["path"].is_null());
            open.extend(properties.take(PROPERTIES).map(|option| {
                json!({"graph": graph, "at": request["at"], "path": option["edit"]["constraints"][0]["path"]})
            }));
        }
    }
    let (requests, times) = (times.len(), Times::new(times));
    let cells = [
        ("Requests", requests.to_string()),
        ("Cut short or refused at a limit", late.to_string()),
        ("Median", time(times.median())),
        ("95th percentile", time(times.percentile(95))),
        ("Slowest", time(times.percentile(100))),
    ];
    report.row("Refinement over HTTP", data, cells);
    Ok(())
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
