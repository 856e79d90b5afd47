//! Why a request was not carried out. Only the operator reads it, so it gives the whole cause.

use crate::error::Error;
use actix_web::http::StatusCode;
use actix_web::{HttpResponse, ResponseError};

#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    /// The request is malformed, or would make the model faulty.
    #[error("{0}")]
    Invalid(String),
    /// It does not come from the workbench's own page.
    #[error("{0}")]
    Forbidden(&'static str),
    #[error("there is no such route")]
    NoRoute,
    /// It does not fit what the file now holds.
    #[error("{0}")]
    Conflict(String),
    /// A file cannot be read or written, or the fault is ours.
    #[error("{0}")]
    Failed(String),
}

impl Refusal {
    pub fn invalid(cause: impl ToString) -> Self {
        Self::Invalid(cause.to_string())
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        match error {
            Error::Request(cause) | Error::Config(cause) | Error::Data(cause) => Self::Invalid(cause),
            other => Self::Failed(other.to_string()),
        }
    }
}

impl ResponseError for Refusal {
    fn status_code(&self) -> StatusCode {
        match self {
            Self::Invalid(_) => StatusCode::BAD_REQUEST,
            Self::Forbidden(_) => StatusCode::FORBIDDEN,
            Self::NoRoute => StatusCode::NOT_FOUND,
            Self::Conflict(_) => StatusCode::CONFLICT,
            Self::Failed(_) => StatusCode::INTERNAL_SERVER_ERROR,
        }
    }

    fn error_response(&self) -> HttpResponse {
        let status = self.status_code();
        let problem = serde_json::json!({ "status": status.as_u16(), "detail": self.to_string() });
        HttpResponse::build(status).content_type("application/problem+json").json(problem)
    }
}
