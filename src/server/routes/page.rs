//! The search page, the widget and their files, all embedded from `templates/web`.

use crate::config::Tab;
use crate::server::{Role, State, own_address};
use actix_web::http::header;
use actix_web::{HttpRequest, HttpResponse, web};

#[derive(utoipa::OpenApi)]
#[openapi(paths(page, widget, settings))]
pub(super) struct Api;

pub(in crate::server) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/").get(page)).service(web::resource("/widget.js").get(widget));
    app.service(web::resource("/assets/{name}").get(asset));
    app.service(web::resource("/api/page").get(settings)).service(web::resource("/logo").get(logo));
}

macro_rules! embedded {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../../templates/web/", $name)))),*] };
}

const FILES: &[(&str, &str)] = embedded! {
    "address.js" "answers.js" "api.js" "area.js" "arrange.js" "bars.js" "box.js" "card.js" "choices.js"
    "classes.js" "columns.js" "connections.js" "detail.js" "diagram.js" "dom.js" "download.js" "drawing.js"
    "editor.js" "element.js" "entities.js" "example.css" "example.html" "example.js" "facets.js" "fault.js"
    "figures.js" "geometry.js" "heading.js" "home.js" "icon.svg" "index.html" "lines.js" "locale.js" "map.js"
    "masthead.js" "near.js" "notices.js" "offers.js" "options.js" "page.css" "page.js" "pager.js" "panels.js"
    "pattern.js" "pictures.js" "plot.js" "presentation.js" "queries.js" "query.css" "readings.js" "root.css"
    "root.html" "root.js" "rows.js" "settings.js" "sheet.js" "slider.js" "state.js" "steps.js" "table.js"
    "terms.js" "timeline.js" "token.js" "trail.js" "tree.js" "typing.js" "values.js" "vendor-d3.js"
    "vendor-topojson.js" "vendor-wkt.js" "vendor-world.js" "views.css" "views.js" "vocabulary.js" "widget.css"
    "widget.js" "words-de.json" "words-en.json" "words-es.json" "words-fr.json" "words-it.json"
    "words-nl.json" "words-pt.json" "words-ru.json"
};

/// What the config says of the page.
#[derive(serde::Serialize, utoipa::ToSchema)]
struct Page<'a> {
    /// By default the graph's own, unless the server has a token.
    title: Option<String>,
    /// The path of the logo, from the page.
    logo: Option<&'static str>,
    colour: Option<&'a str>,
    tabs: &'a [Tab],
    /// Whether SPARQL is shown.
    sparql: bool,
    /// The origins from which pictures may be loaded, or `*`.
    pictures: &'a [String],
    /// The address of a map tile.
    tiles: Option<&'a str>,
    /// The credit for the tiles.
    attribution: Option<&'a str>,
    /// The codes of the languages for which the config adds the page's words.
    languages: Vec<String>,
    /// Its name, if it is one of the server's several data sets.
    #[serde(skip_serializing_if = "Option::is_none")]
    dataset: Option<&'a str>,
}

/// The search page
#[utoipa::path(get, path = "/", responses((status = 200, description = "HTML")))]
async fn page(state: web::Data<State>, request: HttpRequest) -> HttpResponse {
    file(&state, &request, if state.role == Role::Root { "root.html" } else { "index.html" })
}

/// The script that defines `<keysparq-search>`
#[utoipa::path(get, path = "/widget.js", responses((status = 200, description = "JavaScript")))]
async fn widget(state: web::Data<State>, request: HttpRequest) -> HttpResponse {
    file(&state, &request, "widget.js")
}

/// How the portal wants the page
#[utoipa::path(get, path = "/api/page", responses((status = 200, description = "The settings", body = Page)))]
async fn settings(state: web::Data<State>) -> HttpResponse {
    let own = &state.portal.settings;
    HttpResponse::Ok().json(Page {
        title: state.title(),
        logo: own.logo.as_ref().map(|_| "logo"),
        dataset: state.name(),
        colour: own.colour.as_deref(),
        tabs: &own.tabs,
        sparql: own.sparql,
        pictures: &own.pictures,
        tiles: own.tiles.as_deref(),
        attribution: own.attribution.as_deref(),
        languages: state
            .engine()
            .iter()
            .flat_map(|engine| engine.data.languages.pages.keys().cloned())
            .collect(),
    })
}

async fn logo(state: web::Data<State>, request: HttpRequest) -> HttpResponse {
    match state.portal.logo.clone() {
        Some((media_type, bytes)) => cached(&state, &request, media_type, bytes),
        None => HttpResponse::NotFound().finish(),
    }
}

async fn asset(state: web::Data<State>, request: HttpRequest, name: web::Path<String>) -> HttpResponse {
    let added = || {
        let code = name.strip_prefix("words-")?.strip_suffix(".json")?;
        state.engine().ok()?.data.languages.pages.get(code).cloned()
    };
    match name.as_str() {
        _ if let Some(words) = added() => cached(&state, &request, "application/json", words.into()),
        "opensearch.xml" => opensearch(&state, &request),
        name => file(&state, &request, name),
    }
}

/// Tells a browser's search bar where to send its words. A name may have 16 characters.
fn opensearch(state: &State, request: &HttpRequest) -> HttpResponse {
    let escaped = |text: &str| text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let title = state.title().unwrap_or_else(|| "keysparq".to_owned());
    let name: String = title.chars().take(16).collect();
    let (name, title, address) = (escaped(&name), escaped(&title), escaped(&own_address(state, request)));
    HttpResponse::Ok().content_type("application/opensearchdescription+xml").body(format!(
        r#"<OpenSearchDescription xmlns="http://a9.com/-/spec/opensearch/1.1/">
  <ShortName>{name}</ShortName>
  <Description>{title}</Description>
  <InputEncoding>UTF-8</InputEncoding>
  <Url type="text/html" template="{address}/?q={{searchTerms}}"/>
</OpenSearchDescription>
"#
    ))
}

fn file(state: &State, request: &HttpRequest, name: &str) -> HttpResponse {
    let Some(&(_, text)) = FILES.iter().find(|file| file.0 == name) else {
        return HttpResponse::NotFound().finish();
    };
    let media_type = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        Some("json") => "application/json",
        Some("txt") => "text/plain; charset=utf-8",
        _ => "text/javascript; charset=utf-8",
    };
    cached(state, request, media_type, text.into())
}

fn cached(state: &State, request: &HttpRequest, media_type: &'static str, bytes: web::Bytes) -> HttpResponse {
    let tag = format!("W/\"{:x}\"", crc32fast::hash(&bytes));
    let is_cached = request.headers().get(header::IF_NONE_MATCH).is_some_and(|known| *known == *tag);
    let mut response = if is_cached { HttpResponse::NotModified() } else { HttpResponse::Ok() };
    response
        .content_type(media_type)
        .insert_header((header::ETAG, tag))
        .insert_header((header::CACHE_CONTROL, "no-cache"))
        .insert_header((header::CONTENT_SECURITY_POLICY, &*state.portal.policy))
        .insert_header((header::REFERRER_POLICY, "no-referrer"));
    response.body(if is_cached { web::Bytes::new() } else { bytes })
}
