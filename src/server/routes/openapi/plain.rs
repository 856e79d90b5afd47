//! Rewrites the derived schemas in the part of JSON Schema that generators of clients can read.

use serde_json::{Map, Value, json};

/// Rewrites every schema of an OpenAPI document.
pub(super) fn simplify(api: &mut Value) {
    let derived = api.clone();
    if let Some(schemas) = api["components"]["schemas"].as_object_mut() {
        schemas.values_mut().for_each(|schema| rewrite(schema, &derived));
        let moved = Vec::from_iter(schemas.iter_mut().flat_map(|(name, schema)| variants(name, schema)));
        schemas.extend(moved);
    }
    in_routes(&mut api["paths"], &derived);
}

fn inside(value: &mut Value) -> impl Iterator<Item = &mut Value> {
    Vec::into_iter(match value {
        Value::Array(items) => items.iter_mut().collect(),
        Value::Object(fields) => fields.values_mut().collect(),
        _ => Vec::new(),
    })
}

fn in_routes(part: &mut Value, api: &Value) {
    match part.get_mut("schema") {
        Some(schema) => rewrite(schema, api),
        None => inside(part).for_each(|part| in_routes(part, api)),
    }
}

fn rewrite(schema: &mut Value, api: &Value) {
    let Some(schema) = schema.as_object_mut() else { return };
    // A generator takes a field that has a default for one that is always sent.
    schema.shift_remove("default");
    if let Some(Value::Array(parts)) = schema.shift_remove("allOf") {
        parts.iter().for_each(|part| merge(schema, part, api));
    }
    // A tuple is closed by its length, since not every parser takes `false` for a schema.
    if let Some(length) = schema.get("prefixItems").and_then(Value::as_array).map(Vec::len) {
        schema.shift_remove("items");
        schema.extend(["minItems", "maxItems"].map(|bound| (bound.into(), length.into())));
    }
    // The derive puts what is said of a list on its items.
    let mark =
        schema.get_mut("items").and_then(|items| items.as_object_mut()?.shift_remove_entry("readOnly"));
    schema.extend(mark);
    // In TypeScript, an object that names no fields would have none.
    if schema.get("type").is_some_and(|sort| sort == "object") && !schema.contains_key("properties") {
        schema.entry("additionalProperties").or_insert(true.into());
    }
    for (keyword, value) in schema {
        match keyword.as_str() {
            "items" | "additionalProperties" => rewrite(value, api),
            "properties" | "prefixItems" | "oneOf" => inside(value).for_each(|part| rewrite(part, api)),
            _ => {}
        }
    }
}

/// Adds the fields of one part of an `allOf`. Left apart, a part that is closed would refuse the fields of the others.
fn merge(whole: &mut Map<String, Value>, part: &Value, api: &Value) {
    let part = part["$ref"].as_str().and_then(|place| api.pointer(place.strip_prefix('#')?)).unwrap_or(part);
    for (keyword, value) in part.as_object().into_iter().flatten() {
        match (whole.get_mut(keyword), value) {
            (_, Value::Array(parts)) if keyword == "allOf" => {
                parts.iter().for_each(|part| merge(whole, part, api))
            }
            (Some(Value::Array(required)), Value::Array(more)) => required.extend(more.clone()),
            (Some(Value::Object(properties)), Value::Object(more)) => properties.extend(more.clone()),
            (Some(_), _) => {}
            (None, _) => _ = whole.insert(keyword.clone(), value.clone()),
        }
    }
}

/// Moves the objects among a schema's variants out, each under a name from its tag or its only field. A generator
/// would number them, and make them again wherever the schema is used.
fn variants(name: &str, schema: &mut Value) -> Vec<(String, Value)> {
    let moved = |variant: &mut Value| {
        let fields = variant.get("properties")?.as_object()?;
        let tag = ["type", "op"].iter().find_map(|tag| fields.get(*tag)?["enum"][0].as_str());
        let words = tag.or(fields.keys().next().map(String::as_str))?.split('_');
        let capital = |word: &str| Some(word.get(..1)?.to_uppercase() + &word[1..]);
        let name = name.to_owned() + &String::from_iter(words.filter_map(capital));
        let reference = json!({"$ref": format!("#/components/schemas/{name}")});
        Some((name, std::mem::replace(variant, reference)))
    };
    schema.get_mut("oneOf").into_iter().flat_map(inside).filter_map(moved).collect()
}
