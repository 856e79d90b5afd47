//! The compact form of each reply. It only leaves things out, so whatever reads it also reads the full form.

use serde_json::Value;

/// Later suggestions with less confidence than this are left out, unless the call asks for a number of them.
const UNLIKELY: f64 = 0.01;

fn remove(object: &mut Value, names: &[&str]) {
    if let Some(fields) = object.as_object_mut() {
        fields.retain(|name, _| !names.contains(&name.as_str()));
    }
}

fn each(list: &mut Value) -> impl Iterator<Item = &mut Value> {
    list.as_array_mut().into_iter().flatten()
}

pub(super) fn search(reply: &mut Value, keeps_unlikely: bool) {
    remove(reply, &["query", "took_ms"]);
    if let Some(all) = reply["suggestions"].as_array_mut().filter(|_| !keeps_unlikely) {
        let is_unlikely =
            |found: &mut Value| found["rank"] != 1 && found["confidence"].as_f64() < Some(UNLIKELY);
        reply["left_out"] = all.extract_if(.., is_unlikely).count().into();
    }
    for found in each(&mut reply["suggestions"]) {
        suggestion(found);
        remove(&mut found["graph"], &["nodes"]);
    }
}

/// It keeps the nodes' addresses, by which the options of each are asked for.
pub(super) fn suggestion(found: &mut Value) {
    remove(found, &["cost", "matches", "headings"]);
    remove(&mut found["graph"], &["edges"]);
    each(&mut found["graph"]["nodes"]).for_each(|node| remove(node, &["constant", "notes"]));
}

pub(super) fn summary(reply: &mut Value) {
    each(&mut reply["classes"]).for_each(|class| remove(class, &["untyped"]));
}

pub(super) fn card(reply: &mut Value) {
    for fact in each(&mut reply["facts"]) {
        remove(fact, &["identifying"]);
        for value in each(&mut fact["values"]).filter(|value| value["term"]["type"] == "literal") {
            let repeats_text = value["label"] == value["term"]["value"];
            remove(value, if repeats_text { &["class", "label"] } else { &["class"] });
        }
    }
}

/// What needs mending comes first, so that it is on the first page.
pub(super) fn check(reply: &mut Value) {
    if let Some(parts) = reply["parts"].as_array_mut() {
        parts.sort_by_key(|part| (part["fault"].is_null(), part["warning"].is_null()));
    }
}
