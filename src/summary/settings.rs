//! The `[properties]` section; `docs/configuration.md` is the reference.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Properties, as IRIs or prefixed names, by the part that they play. They take effect when data is loaded or indexed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Properties {
    /// Properties that name their subject, best first.
    pub naming: Vec<String>,
    /// Properties that give their subject a class, as `rdf:type` does.
    pub typing: Vec<String>,
    /// Properties from a class to a broader one, as `rdfs:subClassOf` is.
    pub subclass: Vec<String>,
    /// Properties whose triples are left out, so that no command or route shows them.
    pub hidden: Vec<String>,
    /// SPARQL property paths by name, each of which a search takes as one property.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub shortcuts: BTreeMap<String, String>,
}
