//! Checks the `[server]` settings before anything listens.

use crate::config::ServerSettings;
use crate::error::Error;
use actix_web::http::Uri;

/// The settings, if they can work, with the prefix as `/path` or empty.
pub(super) fn checked(mut settings: ServerSettings) -> Result<ServerSettings, Error> {
    let parts = settings.path_prefix.split('/').filter(|part| !part.is_empty());
    settings.path_prefix = parts.map(|part| format!("/{part}")).collect();
    let is_origin = |text: &str| {
        let uri = text.parse::<Uri>().ok();
        uri.and_then(|uri| Some(format!("{}://{}", uri.scheme()?, uri.authority()?)))
            .is_some_and(|uri| uri == text)
    };
    let fault = if !settings.path_prefix.chars().all(|c| c.is_ascii_alphanumeric() || "/-._~".contains(c)) {
        "the path prefix may hold only letters, digits and / - . _ ~".into()
    } else if settings
        .token
        .as_ref()
        .is_some_and(|t| t.is_empty() || !t.bytes().all(|b| b.is_ascii_graphic()))
    {
        "the token must be one or more ASCII characters, without spaces".into()
    } else if let Some(origin) =
        settings.cors_origins.iter().find(|origin| *origin != "*" && !is_origin(origin))
    {
        format!("server.cors_origins: {origin:?} is neither * nor an origin such as https://example.org")
    } else {
        return Ok(settings);
    };
    Err(Error::Config(fault))
}
