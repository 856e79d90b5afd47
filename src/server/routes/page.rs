//! The search page, the widget and their files, all embedded from `templates/web`.

use actix_web::http::header;
use actix_web::{HttpRequest, HttpResponse, web};

#[derive(utoipa::OpenApi)]
#[openapi(paths(page, widget))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/").get(page)).service(web::resource("/widget.js").get(widget));
    app.service(web::resource("/assets/{name}").get(asset));
}

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

macro_rules! embedded {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../../templates/web/", $name)))),*] };
}

const FILES: &[(&str, &str)] = embedded! {
    "index.html" "page.js" "page.css" "icon.svg" "example.html" "example.js" "example.css" "widget.js" "widget.css"
    "answers.js" "api.js" "box.js" "card.js" "classes.js" "detail.js" "diagram.js" "dom.js" "download.js" "editor.js"
    "element.js" "options.js" "presentation.js" "results.js"
};

/// The search page
#[utoipa::path(get, path = "/", responses((status = 200, description = "HTML")))]
async fn page(request: HttpRequest) -> HttpResponse {
    file(&request, "index.html")
}

/// The script that defines `<keysparq-search>`
#[utoipa::path(get, path = "/widget.js", responses((status = 200, description = "JavaScript")))]
async fn widget(request: HttpRequest) -> HttpResponse {
    file(&request, "widget.js")
}

async fn asset(request: HttpRequest, name: web::Path<String>) -> HttpResponse {
    file(&request, &name)
}

fn file(request: &HttpRequest, name: &str) -> HttpResponse {
    let Some(&(_, text)) = FILES.iter().find(|file| file.0 == name) else {
        return HttpResponse::NotFound().finish();
    };
    let media_type = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    let tag = format!("W/\"{:x}\"", crc32fast::hash(text.as_bytes()));
    let is_cached = request.headers().get(header::IF_NONE_MATCH).is_some_and(|known| *known == *tag);
    let mut response = if is_cached { HttpResponse::NotModified() } else { HttpResponse::Ok() };
    response
        .content_type(media_type)
        .insert_header((header::ETAG, tag))
        .insert_header((header::CACHE_CONTROL, "no-cache"));
    response
        .insert_header((header::CONTENT_SECURITY_POLICY, POLICY))
        .insert_header((header::REFERRER_POLICY, "no-referrer"));
    response.body(if is_cached { "" } else { text })
}
