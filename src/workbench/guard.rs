//! Lets only the operator's own page use the workbench.
//!
//! Listening on loopback is not enough: any site that is open in the browser can send requests there, a site whose
//! name is pointed at loopback (DNS rebinding) can read the replies too, and so can the machine's other users.

use super::refusal::Refusal;
use actix_web::body::BoxBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::header;
use actix_web::middleware::{DefaultHeaders, Next};
use actix_web::web;
use sha2::{Digest, Sha256};
use std::io;

const POLICY: &str = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'";

/// The secret of one run. It is in the fragment of the page's address, which a browser sends nowhere.
pub(super) struct Key(String);

impl Key {
    pub fn random() -> io::Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(|cause| io::Error::other(cause.to_string()))?;
        Ok(Self(format!("{:032x}", u128::from_le_bytes(bytes))))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Digests are compared, so the time taken does not tell how much of a guess was right.
    fn is(&self, given: &str) -> bool {
        Sha256::digest(given) == Sha256::digest(&self.0)
    }
}

pub(super) fn headers() -> DefaultHeaders {
    DefaultHeaders::new()
        .add((header::CONTENT_SECURITY_POLICY, POLICY))
        .add((header::CROSS_ORIGIN_RESOURCE_POLICY, "same-origin"))
        .add((header::CROSS_ORIGIN_OPENER_POLICY, "same-origin"))
        .add((header::X_CONTENT_TYPE_OPTIONS, "nosniff"))
        .add((header::CACHE_CONTROL, "no-store"))
}

pub(super) async fn pass(
    key: web::Data<Key>,
    request: ServiceRequest,
    next: Next<BoxBody>,
) -> actix_web::Result<ServiceResponse> {
    match check(&request, &key) {
        Ok(()) => next.call(request).await,
        Err(cause) => Ok(request.error_response(Refusal::Forbidden(cause))),
    }
}

fn check(request: &ServiceRequest, key: &Key) -> Result<(), &'static str> {
    let header = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
    let host = header(header::HOST).unwrap_or_default();
    let given = header(header::AUTHORIZATION).and_then(|value| value.strip_prefix("Bearer "));
    // The page's own files hold no data, and a browser must have them before it can send the key.
    let is_open = request.method().is_safe() && super::assets::has(request.path());
    if !is_loopback(host) {
        Err("the workbench answers only as 127.0.0.1 or localhost")
    } else if header(header::ORIGIN).is_some_and(|origin| origin != format!("http://{host}")) {
        Err("the workbench takes no requests from other sites")
    } else if !is_open && !given.is_some_and(|given| key.is(given)) {
        Err("this needs the workbench's key: open the whole address that the command printed")
    } else {
        Ok(())
    }
}

/// Any port will do, so that it can be forwarded over SSH.
fn is_loopback(host: &str) -> bool {
    let name =
        host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |split| split.0);
    ["127.0.0.1", "localhost", "[::1]"].iter().any(|own| name.eq_ignore_ascii_case(own))
}
