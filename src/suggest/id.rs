//! A suggestion's `id`: a digest of its query as data, which has no words, labels or variable names in it.

use crate::query::QueryGraph;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

/// The lists whose order does not change what a query finds.
const SETS: [&str; 3] = ["constraints", "steps", "terms"];
const BYTES: usize = 8;

pub(super) fn id(graph: &QueryGraph) -> String {
    let mut query = json!([graph.pattern, graph.output]);
    sort_sets(&mut query);
    Sha256::digest(query.to_string())[..BYTES].iter().map(|byte| format!("{byte:02x}")).collect()
}

fn sort_sets(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(sort_sets),
        Value::Object(fields) => {
            for (name, field) in fields {
                sort_sets(field);
                if let Some(set) = field.as_array_mut().filter(|_| SETS.contains(&name.as_str())) {
                    set.sort_by_cached_key(Value::to_string);
                }
            }
        }
        _ => {}
    }
}
