//! What an assistant is told about the tools and the prompt, from `templates/mcp.toml`.

use rmcp::model::{JsonObject, Prompt, Tool, ToolAnnotations};
use serde::Deserialize;
use serde_json::{Value, json};
use std::sync::{Arc, LazyLock};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Description {
    pub instructions: String,
    /// The arguments of every tool.
    arguments: JsonObject,
    /// The fields of every reply.
    fields: JsonObject,
    /// The schemas that several replies refer to. One may refer to those that follow it in the alphabet.
    definitions: JsonObject,
    tool: Vec<Tool>,
    pub prompt: Prompt,
}

pub(super) static DESCRIPTION: LazyLock<Description> = LazyLock::new(|| {
    toml::from_str(include_str!("../../../templates/mcp.toml")).expect("the embedded tools are valid")
});

impl Description {
    pub fn tools(&self) -> impl Iterator<Item = Tool> {
        self.tool.iter().cloned().map(|mut tool| {
            tool.input_schema = self.completed(&tool.input_schema, &self.arguments);
            tool.output_schema = tool.output_schema.map(|schema| self.completed(&schema, &self.fields));
            let harmless = ToolAnnotations::new().read_only(true).destructive(false).idempotent(true);
            tool.with_annotations(harmless.open_world(false))
        })
    }

    fn completed(&self, schema: &JsonObject, common: &JsonObject) -> Arc<JsonObject> {
        let mut schema = schema.clone();
        if let Some(Value::Object(properties)) = schema.get_mut("properties") {
            properties.extend(common.clone());
        }
        // A client reads each schema alone, so each has the definitions that it needs, and no others.
        let (mut text, mut needed) = (json!(schema).to_string(), JsonObject::new());
        for (name, definition) in &self.definitions {
            if text.contains(&format!("#/$defs/{name}")) {
                text += &definition.to_string();
                needed.insert(name.clone(), definition.clone());
            }
        }
        schema.extend((!needed.is_empty()).then(|| ("$defs".into(), needed.into())));
        schema.into()
    }
}
