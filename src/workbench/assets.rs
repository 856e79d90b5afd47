//! The page's files, embedded from `templates`. Each is served under its path there, so that imports hold as written.

use super::refusal::Refusal;
use actix_web::{HttpRequest, HttpResponse};

macro_rules! embedded {
    ($($path:literal)*) => { &[$(($path, include_str!(concat!("../../templates", $path)))),*] };
}

const FILES: &[(&str, &str)] = embedded! {
    "/web/api.js" "/web/dom.js" "/web/icon.svg" "/web/terms.js"
    "/workbench/changes.js" "/workbench/dialog.js" "/workbench/failures.js" "/workbench/forms.js"
    "/workbench/index.html" "/workbench/kinds.js" "/workbench/main.js" "/workbench/roving.js"
    "/workbench/score.js"
    "/workbench/search.js" "/workbench/style.css" "/workbench/text.js" "/workbench/walker.js"
};

fn find(path: &str) -> Option<(&'static str, &'static str)> {
    let path = if path == "/" { "/workbench/index.html" } else { path };
    FILES.iter().copied().find(|file| file.0 == path)
}

pub(super) fn has(path: &str) -> bool {
    find(path).is_some()
}

pub(super) async fn file(request: HttpRequest) -> Result<HttpResponse, Refusal> {
    let (path, text) = find(request.path()).ok_or(Refusal::NoRoute)?;
    let media_type = match path.rsplit('.').next() {
        Some("html") => "text/html",
        Some("css") => "text/css",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript",
    };
    Ok(HttpResponse::Ok().content_type(format!("{media_type}; charset=utf-8")).body(text))
}
