//! Errors as RFC 9457 problem documents.

use crate::error::Error;
use actix_web::http::{StatusCode, header};
use actix_web::{HttpResponse, ResponseError};
use serde::Serialize;
use std::fmt::Display;

pub(super) const MEDIA_TYPE: &str = "application/problem+json";

/// Why a request was not answered (RFC 9457).
#[derive(Debug, Serialize, thiserror::Error, utoipa::ToSchema)]
#[error("{detail}")]
pub(super) struct Problem {
    /// Always `about:blank`: the status says what kind of problem it is.
    r#type: &'static str,
    /// The status in words.
    title: &'static str,
    /// The HTTP status.
    status: u16,
    /// The cause, with the setting behind it if a limit was passed.
    detail: String,
    #[serde(skip)]
    retry_seconds: Option<u64>,
}

impl Problem {
    pub fn new(status: StatusCode, detail: impl Display) -> Self {
        let (title, detail) = (status.canonical_reason().unwrap_or_default(), detail.to_string());
        Self { r#type: "about:blank", title, status: status.as_u16(), detail, retry_seconds: None }
    }

    pub fn bad_request(detail: impl Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, detail)
    }

    /// The same request may succeed in a moment.
    pub fn busy(detail: impl Display) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, detail).retry_after(1)
    }

    /// Our fault. The cause may name files, so only the log gets it.
    pub fn internal(cause: impl Display) -> Self {
        tracing::error!(%cause, "a request failed");
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "the request failed; the server's log has the cause")
    }

    pub fn retry_after(self, seconds: u64) -> Self {
        Self { retry_seconds: Some(seconds), ..self }
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        match error {
            Error::Request(detail) => Self::bad_request(detail),
            Error::Endpoint(_) => Self::new(StatusCode::BAD_GATEWAY, error),
            other => Self::internal(other),
        }
    }
}

impl ResponseError for Problem {
    fn status_code(&self) -> StatusCode {
        StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }

    fn error_response(&self) -> HttpResponse {
        let mut response = HttpResponse::build(self.status_code());
        if let Some(seconds) = self.retry_seconds {
            response.insert_header((header::RETRY_AFTER, seconds));
        }
        if self.status_code() == StatusCode::UNAUTHORIZED {
            response.insert_header((header::WWW_AUTHENTICATE, "Bearer"));
        }
        response.content_type(MEDIA_TYPE).json(self)
    }
}

#[test]
fn only_a_faulty_request_is_the_clients_fault() {
    let sorts = [Error::Request, Error::Endpoint, Error::Data, Error::Config, Error::Index, Error::Internal];
    assert_eq!(sorts.map(|sort| Problem::from(sort(String::new())).status), [400, 502, 500, 500, 500, 500]);
    assert_eq!(Problem::from(Error::from(crate::sparql::Refusal::Crashed)).status, 500);
}
