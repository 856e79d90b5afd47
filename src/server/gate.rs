//! What every request passes: the rate limit, the token, the time-out, the log and the metrics.

use super::Role;
use super::{Problem, State, problem};
use crate::config::ServerSettings;
use actix_web::body::BoxBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::{StatusCode, header};
use actix_web::middleware::Next;
use actix_web::{HttpRequest, ResponseError, web};
use governor::clock::Clock;
use governor::{DefaultKeyedRateLimiter, Quota, RateLimiter};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// Requests between two sweeps for clients that the rate limit can forget.
const SWEEP: usize = 4096;

pub(super) struct Gate {
    limiter: Option<DefaultKeyedRateLimiter<IpAddr>>,
    seen: AtomicUsize,
}

impl Gate {
    pub fn new(settings: &ServerSettings) -> Self {
        let limiter = settings.requests_per_minute.map(|most| RateLimiter::keyed(Quota::per_minute(most)));
        Self { limiter, seen: AtomicUsize::new(0) }
    }

    fn check_rate(&self, client: IpAddr) -> Result<(), Problem> {
        let Some(limiter) = &self.limiter else { return Ok(()) };
        if self.seen.fetch_add(1, Ordering::Relaxed).is_multiple_of(SWEEP) {
            limiter.retain_recent();
        }
        // One IPv6 subscriber has a whole /64.
        let key = match client {
            IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
            address => address,
        };
        limiter.check_key(&key).map_err(|refusal| {
            let detail = "this client has made too many requests (setting server.requests_per_minute)";
            let wait = refusal.wait_time_from(limiter.clock().now());
            Problem::new(StatusCode::TOO_MANY_REQUESTS, detail).retry_after(wait.as_secs() + 1)
        })
    }
}

pub(super) async fn pass(
    state: web::Data<State>,
    request: ServiceRequest,
    next: Next<BoxBody>,
) -> actix_web::Result<ServiceResponse> {
    let (started, settings) = (Instant::now(), &state.settings);
    let (client, method, uri) = (client(&request, settings), request.method().clone(), request.uri().clone());
    let route = request.match_pattern();
    let route = route.as_ref().and_then(|route| route.strip_prefix(&settings.path_prefix)).unwrap_or("other");
    let admitted = match route {
        // The page's files hold no data, and a browser must have them before it can ask for the token.
        "/health" | "" | "/" | "/widget.js" | "/assets/{name}" | "/api/page" | "/logo" => Ok(()),
        // Its manifest is open, so it checks the token itself.
        "/reconcile" => state.gate.check_rate(client),
        // Each of its routes asks what the token opens.
        _ if state.role == Role::Root => state.gate.check_rate(client),
        _ => state.gate.check_rate(client).and_then(|()| check_token(request.request(), settings)),
    };
    let result = match admitted {
        Err(problem) => Ok(request.error_response(problem)),
        Ok(()) => {
            match tokio::time::timeout(Duration::from_millis(settings.timeout_ms.get()), next.call(request))
                .await
            {
                Ok(result) => result.map(|response| as_problem(response, settings)),
                Err(_) => Err(Problem::busy("the request took too long (setting server.timeout_ms)").into()),
            }
        }
    };
    let status =
        result.as_ref().map_or_else(|error| error.as_response_error().status_code(), |reply| reply.status());
    let seconds = started.elapsed().as_secs_f64();
    state.metrics.requests.with_label_values(&[route, status.as_str()]).inc();
    state.metrics.durations.with_label_values(&[route]).observe(seconds);
    if !matches!(route, "/health" | "/metrics") {
        let (query, ms) = (uri.query().filter(|_| settings.log_queries), (seconds * 1e5).round() / 100.0);
        tracing::info!(%client, %method, path = uri.path(), query, status = status.as_u16(), ms, "request");
    }
    result
}

/// Only the last forwarded address counts, since the client itself may have sent the others.
fn client(request: &ServiceRequest, settings: &ServerSettings) -> IpAddr {
    let forwarded = || {
        let list = request.headers().get_all(header::X_FORWARDED_FOR).last()?.as_bytes();
        let last = std::str::from_utf8(list.rsplit(|&byte| byte == b',').next()?).ok()?.trim();
        last.parse().ok().or_else(|| Some(last.parse::<SocketAddr>().ok()?.ip()))
    };
    let named = settings.behind_proxy.then(forwarded).flatten();
    named.or(request.peer_addr().map(|peer| peer.ip())).unwrap_or(Ipv4Addr::UNSPECIFIED.into()).to_canonical()
}

pub(super) fn check_token(request: &HttpRequest, settings: &ServerSettings) -> Result<(), Problem> {
    let Some(token) = &settings.token else { return Ok(()) };
    let given = bearer(request).unwrap_or_default();
    // Every byte is compared, so the time taken does not tell how many were right.
    let difference =
        given.bytes().zip(token.bytes()).fold(0, |sum, (a, b)| std::hint::black_box(sum | (a ^ b)));
    if difference == 0 && given.len() == token.len() {
        return Ok(());
    }
    Err(unauthorised())
}

pub(super) fn bearer(request: &HttpRequest) -> Option<&str> {
    let (scheme, token) = request.headers().get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

pub(super) fn unauthorised() -> Problem {
    Problem::new(StatusCode::UNAUTHORIZED, "this server needs its token, as `Authorization: Bearer TOKEN`")
}

/// Turns a refusal by the framework, such as of a large body, into a problem document. JSON-RPC keeps its own.
fn as_problem(response: ServiceResponse, settings: &ServerSettings) -> ServiceResponse {
    let status = response.status();
    if status.as_u16() < 400
        || response
            .headers()
            .get(header::CONTENT_TYPE)
            .is_some_and(|t| t == problem::MEDIA_TYPE || t == "application/json")
    {
        return response;
    }
    let detail = match (status, response.response().error()) {
        (StatusCode::PAYLOAD_TOO_LARGE, _) => {
            format!("the body is larger than {} kB (setting server.body_kb)", settings.body_kb)
        }
        (StatusCode::METHOD_NOT_ALLOWED, _) => {
            format!("this route does not take {}", response.request().method())
        }
        (_, cause) => cause.map_or_else(|| status.to_string(), ToString::to_string),
    };
    let mut problem = Problem::new(status, detail).error_response();
    if let Some(methods) = response.headers().get(header::ALLOW) {
        problem.headers_mut().insert(header::ALLOW, methods.clone());
    }
    response.into_response(problem)
}
