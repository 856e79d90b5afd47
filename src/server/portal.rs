//! What the `[page]` settings make of the search page.

use crate::config::PageSettings;
use crate::error::Error;
use actix_web::web::Bytes;
use std::path::Path;

const IMAGES: [(&str, &str); 6] = [
    ("svg", "image/svg+xml"),
    ("png", "image/png"),
    ("jpg", "image/jpeg"),
    ("jpeg", "image/jpeg"),
    ("webp", "image/webp"),
    ("gif", "image/gif"),
];

pub(super) struct Portal {
    pub settings: PageSettings,
    /// The content security policy of the page's files.
    pub policy: String,
    /// With its media type.
    pub logo: Option<(&'static str, Bytes)>,
}

impl Portal {
    pub fn new(settings: PageSettings) -> Result<Self, Error> {
        let images: String = settings.image_sources()?.iter().map(|source| format!(" {source}")).collect();
        let policy = format!(
            "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'{images}; connect-src 'self'; \
             base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
        );
        Ok(Self { policy, logo: settings.logo.as_deref().map(image).transpose()?, settings })
    }
}

fn image(path: &Path) -> Result<(&'static str, Bytes), Error> {
    let fault = |cause: String| Error::Config(format!("page.logo: {}: {cause}", path.display()));
    let kind =
        IMAGES.iter().find(|kind| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(kind.0)));
    let kind = kind.ok_or_else(|| fault("it must be an SVG, PNG, JPEG, WebP or GIF file".into()))?;
    Ok((kind.1, std::fs::read(path).map_err(|error| fault(error.to_string()))?.into()))
}
