//! The `[page]` section; `docs/configuration.md` is the reference.

use crate::error::Error;
use oxiri::Iri;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// How a portal makes the search page its own.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct PageSettings {
    pub title: Option<String>,
    pub logo: Option<PathBuf>,
    pub colour: Option<String>,
    pub examples: Option<Vec<String>>,
    pub tabs: Vec<Tab>,
    pub sparql: bool,
    /// The origins from which pictures are loaded. `*` stands for all that have HTTPS.
    pub pictures: Vec<String>,
    /// The address of a map tile, with `{z}`, `{x}` and `{y}`.
    pub tiles: Option<String>,
    pub attribution: Option<String>,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize, utoipa::ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Tab {
    Search,
    Connections,
    Entities,
}

impl Default for PageSettings {
    fn default() -> Self {
        Self {
            title: None,
            logo: None,
            colour: None,
            examples: None,
            tabs: vec![Tab::Search, Tab::Connections, Tab::Entities],
            sparql: true,
            pictures: Vec::new(),
            tiles: None,
            attribution: None,
        }
    }
}

impl PageSettings {
    /// The sources of images that a content security policy must allow, if all settings can work.
    pub fn image_sources(&self) -> Result<Vec<String>, Error> {
        let fault = |key: &str, needed: &str| Error::Config(format!("page.{key} must be {needed}"));
        let is_colour = |text: &String| {
            text.strip_prefix('#')
                .is_some_and(|hex| hex.len() == 6 && hex.bytes().all(|b| b.is_ascii_hexdigit()))
        };
        if !self.colour.iter().all(is_colour) {
            return Err(fault("colour", "six hexadecimal digits after #, as in #1a5fb4"));
        } else if self.tabs.is_empty() {
            return Err(fault("tabs", "a list of at least one tab"));
        }
        let pictures = self.pictures.iter().map(|text| {
            let source =
                if text == "*" { Some("https:".into()) } else { origin(text).filter(|own| own == text) };
            source.ok_or_else(|| fault("pictures", "a list of * or origins such as https://example.org"))
        });
        let tiles = self.tiles.iter().map(|text| {
            let filled = ["{z}", "{x}", "{y}"]
                .iter()
                .try_fold(text.clone(), |text, place| text.contains(place).then(|| text.replace(place, "0")));
            let source = origin(&filled.unwrap_or_default()).filter(|own| text.starts_with(own));
            source.ok_or_else(|| fault("tiles", "an address such as https://example.org/{z}/{x}/{y}.png"))
        });
        pictures.chain(tiles).collect()
    }
}

fn origin(address: &str) -> Option<String> {
    let address = Iri::parse(address).ok().filter(|address| ["http", "https"].contains(&address.scheme()))?;
    let is_plain = |host: &&str| {
        !host.is_empty() && host.chars().all(|c| c.is_ascii_alphanumeric() || ".-:".contains(c))
    };
    Some(format!("{}://{}", address.scheme(), address.authority().filter(is_plain)?))
}
