//! Writes the lines of a model's file.

/// Opens a comment that names the SHACL shape from which the lines below it come.
pub(super) const SHAPE: &str = "# shape ";

/// A key with its value, escaped as TOML needs it.
pub(crate) fn entry(key: &str, value: &impl serde::Serialize) -> String {
    toml::Value::try_from(value).map(|value| format!("{key} = {value}\n")).unwrap_or_default()
}
