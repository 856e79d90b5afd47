//! `/api/datasets`.

use crate::server::Problem;
use crate::server::datasets::{Datasets, Member};
use crate::server::state::Status;
use actix_web::{HttpRequest, web};
use serde::Serialize;
use utoipa::ToSchema;

#[derive(Serialize, ToSchema)]
pub(super) struct DatasetList {
    /// By name.
    datasets: Vec<Listed>,
    /// Some data set has a token, so there may be more than these.
    takes_token: bool,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Listed {
    name: String,
    title: String,
    /// The path under which its routes lie, with a final slash.
    path: String,
    /// What TEXT2SPARQL calls it, if the config says.
    iri: Option<String>,
    status: Status,
    /// Its size, once it is ready.
    triples: Option<usize>,
}

impl Listed {
    pub fn of(Member { name, iri, state }: &Member) -> Self {
        Self {
            name: name.clone(),
            title: state.title().unwrap_or_default(),
            path: format!("{}/", state.settings.path_prefix),
            iri: iri.clone(),
            status: state.status(),
            triples: state.engine().ok().map(|engine| engine.triple_count()),
        }
    }
}

/// The data sets that this request may see
#[utoipa::path(get, path = "/api/datasets", responses((status = 200, description = "At least one", body = DatasetList)))]
pub(super) async fn list(
    sets: web::Data<Datasets>,
    request: HttpRequest,
) -> Result<web::Json<DatasetList>, Problem> {
    let datasets = sets.visible(&request)?.into_iter().map(Listed::of).collect();
    Ok(web::Json(DatasetList { datasets, takes_token: sets.have_tokens() }))
}
