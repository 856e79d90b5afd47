//! `/text2sparql`, the protocol of the TEXT2SPARQL challenge.

use crate::server::datasets::Datasets;
use crate::server::{Params, Problem, State};
use actix_web::{HttpResponse, web};

#[derive(utoipa::OpenApi)]
#[openapi(paths(text2sparql))]
pub(super) struct Api;

pub(super) fn mount(app: &mut web::ServiceConfig) {
    app.service(web::resource("/text2sparql").get(text2sparql));
}

/// The protocol has no way to say that there is no query.
const NO_ANSWERS: &str =
    "# No query was found for this question.\nSELECT ?answer WHERE { VALUES ?answer { } }";
/// Nor that a search was cut short, and its clients may keep only the query.
const CUT_SHORT: &str = "# The search was cut short by a limit, so a better query may exist.\n";

#[derive(serde::Serialize, utoipa::ToSchema)]
pub(in crate::server) struct Translation {
    dataset: String,
    question: String,
    query: String,
    /// False if a limit cut the search short, and otherwise left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    complete: Option<bool>,
}

/// The best query for a question, projecting only what it asks for
#[utoipa::path(
    get,
    path = "/text2sparql",
    params(
        ("dataset" = Option<String>, Query, description = "Returned as it is. It must not name another of the server's data sets"),
        ("question" = String, Query, description = "A question or keywords"),
    ),
    responses((status = 200, description = "The query; one without answers if none was found", body = Translation)),
)]
async fn text2sparql(
    state: web::Data<State>,
    sets: web::Data<Datasets>,
    params: Params,
) -> Result<HttpResponse, Problem> {
    let called = params.text("dataset")?.and_then(|text| sets.called(text));
    if called.is_some_and(|set| set.state.name() != state.name()) {
        return Err(Problem::bad_request(
            "the parameter dataset names another data set than the address does",
        ));
    }
    translate(&state, &params).await
}

pub(in crate::server) async fn translate(state: &State, params: &Params) -> Result<HttpResponse, Problem> {
    let dataset = params.text("dataset")?.unwrap_or_default().to_owned();
    let question = params.required("question")?.to_owned();
    let translate = move |engine: &crate::engine::Engine| {
        let ((query, ran_its_course), had_edges) =
            engine.answer_with_edges(|data| data.translate(&question))?;
        let is_cut = !(ran_its_course && had_edges);
        let query = [if is_cut { CUT_SHORT } else { "" }, query.as_deref().unwrap_or(NO_ANSWERS)].concat();
        Ok(Translation { dataset, question, query, complete: is_cut.then_some(false) })
    };
    state.json(translate).await
}
