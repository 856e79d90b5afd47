//! `/text2sparql` at the root, which hands the question to the data set that it names.

use crate::server::datasets::Datasets;
use crate::server::gate::check_token;
use crate::server::routes::text2sparql::{Translation, translate};
use crate::server::{Params, Problem};
use actix_web::http::StatusCode;
use actix_web::{HttpRequest, HttpResponse, web};
use itertools::Itertools;

/// The best query for a question to one data set
#[utoipa::path(
    get,
    path = "/text2sparql",
    params(
        ("dataset" = String, Query, description = "The name or IRI of a data set"),
        ("question" = String, Query, description = "A question or keywords"),
    ),
    responses((status = 200, description = "The query; one without answers if none was found", body = Translation)),
)]
pub(super) async fn text2sparql(
    sets: web::Data<Datasets>,
    request: HttpRequest,
    params: Params,
) -> Result<HttpResponse, Problem> {
    let (visible, called) = (sets.visible(&request)?, params.required("dataset")?);
    let Some(set) = sets.called(called) else {
        let names = visible.iter().map(|set| set.iri.as_ref().unwrap_or(&set.name)).join(", ");
        return Err(Problem::new(
            StatusCode::NOT_FOUND,
            format!("there is no data set {called:?}; try {names}"),
        ));
    };
    check_token(&request, &set.state.settings)?;
    translate(&set.state, &params).await
}
