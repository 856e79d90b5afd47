//! One query over HTTP: methods, redirects, and what a status means.

use super::Fault;
use super::credentials::Credentials;
use crate::endpoint::EndpointSettings;
use crate::error::Error;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex};
use std::time::{Duration, Instant, SystemTime};
use ureq::http::{Response, Uri};
use ureq::tls::{PemItem, RootCerts, TlsConfig};
use ureq::{Agent, Body};

const REDIRECTS: usize = 5;
const REPLY_BYTES: u64 = 1 << 30;
/// How QLever, Fuseki, RDF4J, Neptune, Blazegraph and proxies say that a query ran out of time, without spaces or hyphens.
const TIMED_OUT: [&str; 4] = ["timedout", "timeout", "timelimit", "tooktoolong"];
/// How much of the end of a reply is searched for those words.
const LAST_BYTES: usize = 16 << 10;
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');

/// An endpoint, and what all requests to it share.
pub(crate) struct Client {
    pub settings: EndpointSettings,
    pub(super) url: String,
    /// The form fields that choose the graphs.
    pub(super) dataset: String,
    /// Some page had a string with `xsd:string` spelled out.
    pub typed_strings: AtomicBool,
    /// It has sent CSV that could not be read, as Oxigraph does if an IRI has a comma.
    pub(super) garbles_csv: AtomicBool,
    agent: Agent,
    credentials: Credentials,
    /// The endpoint takes no POST.
    by_get: AtomicBool,
    pub(super) traffic: Mutex<Traffic>,
    pub(super) freed: Condvar,
}

pub(super) struct Traffic {
    pub under_way: usize,
    /// The end of the wait that the endpoint last asked for.
    pub not_before: Instant,
}

impl Client {
    /// With no `graphs`, queries go to the endpoint's default graph.
    pub fn new(url: &str, graphs: &[String], settings: &EndpointSettings) -> Result<Self, Error> {
        let wrong = |cause: &str| Error::Config(format!("the endpoint's address {cause}"));
        let (_, authority) = origin(url).ok_or_else(|| wrong("must be an http:// or https:// URL"))?;
        if authority.contains('@') {
            return Err(wrong(
                "holds credentials: give them in KEYSPARQ_ENDPOINT_USER and KEYSPARQ_ENDPOINT_PASSWORD",
            ));
        }
        if settings.concurrency == 0 || settings.page_rows == 0 || settings.timeout_seconds == 0 {
            let keys = "endpoint.concurrency, endpoint.page_rows and endpoint.timeout_seconds";
            return Err(Error::Config(format!("{keys} must be above 0")));
        }
        let local = ["localhost", "127.0.0.1", "[::1]"].iter().any(|host| {
            authority.strip_prefix(host).is_some_and(|rest| rest.is_empty() || rest.starts_with(':'))
        });
        let agent = Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .max_idle_connections_per_host(settings.concurrency)
            .proxy(ureq::Proxy::try_from_env().filter(|_| !local))
            .user_agent(concat!("keysparq/", env!("CARGO_PKG_VERSION")))
            .tls_config(tls(settings)?);
        Ok(Self {
            settings: settings.clone(),
            url: url.into(),
            dataset: graphs.iter().map(|graph| format!("&default-graph-uri={}", encode(graph))).collect(),
            agent: agent.build().new_agent(),
            credentials: Credentials::new(settings)?,
            by_get: false.into(),
            garbles_csv: false.into(),
            typed_strings: false.into(),
            traffic: Mutex::new(Traffic { under_way: 0, not_before: Instant::now() }),
            freed: Condvar::new(),
        })
    }

    /// The body of the reply to a query. `sent` is called for each request that this takes.
    pub(super) fn send(
        &self,
        query: &str,
        accept: &str,
        timeout: Duration,
        sent: &dyn Fn(),
    ) -> Result<Vec<u8>, Fault> {
        let form = format!("query={}{}", encode(query), self.dataset);
        let (mut url, started, mut challenged) = (self.url.clone(), Instant::now(), false);
        // Virtuoso makes its challenge only to a request that has no credentials.
        let (mut anonymous, mut was_anonymous) = (false, false);
        for _ in 0..=REDIRECTS {
            let by_get = self.by_get.load(Ordering::Relaxed);
            sent();
            let reply = self.request(
                &url,
                &form,
                accept,
                by_get,
                std::mem::take(&mut anonymous),
                timeout.saturating_sub(started.elapsed()),
            )?;
            match (reply.status().as_u16(), header(&reply, "location")) {
                (301..=303 | 307 | 308, Some(location)) => url = redirected(&url, location)?,
                (405 | 501, _) if !by_get => self.by_get.store(true, Ordering::Relaxed),
                (401, _) if !challenged && self.is_own(&url) && self.credentials.learn(reply.headers()) => {
                    challenged = true
                }
                (401, _)
                    if !was_anonymous
                        && self.credentials.has_login()
                        && header(&reply, "www-authenticate").is_none() =>
                {
                    (anonymous, was_anonymous, challenged) = (true, true, false)
                }
                _ => return self.read(reply),
            }
        }
        Err(Fault::Fatal(format!("redirects more than {REDIRECTS} times")))
    }

    fn request(
        &self,
        url: &str,
        form: &str,
        accept: &str,
        by_get: bool,
        anonymous: bool,
        timeout: Duration,
    ) -> Result<Response<Body>, Fault> {
        let (method, target) = match by_get {
            true => ("GET", format!("{url}{}{form}", if url.contains('?') { '&' } else { '?' })),
            false => ("POST", url.into()),
        };
        let mut request = ureq::http::Request::builder().method(method).uri(&target).header("accept", accept);
        if let Some(headers) = request.headers_mut() {
            headers.extend(self.credentials.headers(method, &target, self.is_own(url) && !anonymous));
        }
        let reply = if by_get {
            let request = request.body(());
            let request =
                request.map_err(|error| Fault::Refused(format!("cannot be asked by GET: {error}")))?;
            self.agent.run(self.agent.configure_request(request).timeout_global(Some(timeout)).build())
        } else {
            let request = request.header("content-type", "application/x-www-form-urlencoded").body(form);
            let request = request.map_err(|error| Fault::Fatal(format!("cannot be asked: {error}")))?;
            self.agent.run(self.agent.configure_request(request).timeout_global(Some(timeout)).build())
        };
        reply.map_err(|error| {
            let cause = match error {
                ureq::Error::Timeout(_) => "did not answer in time (setting endpoint.timeout_seconds)".into(),
                _ => format!("cannot be reached: {error}"),
            };
            if is_untrusted(&error) { Fault::Fatal(cause) } else { Fault::Unavailable(cause, None) }
        })
    }

    fn is_own(&self, url: &str) -> bool {
        origin(url) == origin(&self.url)
    }

    fn read(&self, mut reply: Response<Body>) -> Result<Vec<u8>, Fault> {
        let status = reply.status().as_u16();
        // Virtuoso marks what it had found when its time ran out with a header, under a 200.
        if status == 206 || status == 200 && header(&reply, "x-sql-state").is_some() {
            return Err(Fault::Refused("ran out of time, and sent a partial result".into()));
        }
        let wait = header(&reply, "retry-after").and_then(wait);
        let body = reply.body_mut().with_config().limit(REPLY_BYTES).read_to_vec();
        let said = |body: &[u8]| format!("answered {status}: {}", self.excerpt(body));
        match (status, body) {
            (200, Ok(body)) => Ok(body),
            (200, Err(error)) => Err(Fault::Unavailable(format!("broke off its reply: {error}"), None)),
            (401 | 403, _) => Err(Fault::Fatal(format!(
                "answered {status}: check KEYSPARQ_ENDPOINT_TOKEN, or KEYSPARQ_ENDPOINT_USER and \
                 KEYSPARQ_ENDPOINT_PASSWORD"
            ))),
            (408 | 429 | 502..=504, Ok(body)) if wait.is_none() && tells_of_time_out(&body) => {
                Err(Fault::Refused(said(&body)))
            }
            (408 | 429 | 502..=504, body) => Err(Fault::Unavailable(said(&body.unwrap_or_default()), wait)),
            (400 | 413 | 414 | 422 | 431 | 500, body) => Err(Fault::Refused(said(&body.unwrap_or_default()))),
            (_, body) => Err(Fault::Fatal(said(&body.unwrap_or_default()))),
        }
    }

    /// The first words of an error page, without its markup or any credentials that it repeats.
    pub(super) fn excerpt(&self, body: &[u8]) -> String {
        let mut text =
            self.credentials.concealed(String::from_utf8_lossy(&body[..body.len().min(1 << 16)]).into());
        if text.trim_start().starts_with('<') {
            let shown =
                text.split('<').filter(|part| !part.starts_with("style") && !part.starts_with("script"));
            text = shown.filter_map(|part| Some(part.split_once('>')?.1)).collect::<Vec<_>>().join(" ");
        }
        text.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(240).collect()
    }
}

/// Whether the server's certificate was refused, which no retry will change.
fn is_untrusted(error: &ureq::Error) -> bool {
    let of_tls = match error {
        ureq::Error::Rustls(error) => Some(error),
        ureq::Error::Io(error) => error.get_ref().and_then(|inner| inner.downcast_ref()),
        _ => None,
    };
    matches!(of_tls, Some(rustls::Error::InvalidCertificate(_) | rustls::Error::NoCertificatesPresented))
}

fn encode(text: &str) -> String {
    utf8_percent_encode(text, RESERVED).to_string()
}

fn header<'a>(reply: &'a Response<Body>, name: &str) -> Option<&'a str> {
    reply.headers().get(name)?.to_str().ok()
}

/// Whether an error page, or the error at the end of broken results, says that the query ran out of time.
pub(super) fn tells_of_time_out(body: &[u8]) -> bool {
    let letters = body[body.len().saturating_sub(LAST_BYTES)..].iter().filter(|byte| !b" -".contains(byte));
    let text: String = letters.map(|byte| char::from(byte.to_ascii_lowercase())).collect();
    TIMED_OUT.iter().any(|words| text.contains(words))
}

fn tls(settings: &EndpointSettings) -> Result<TlsConfig, Error> {
    #[allow(
        deprecated,
        reason = "ring lacks post-quantum key exchange, but is a far lighter build than aws-lc"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let config = TlsConfig::builder().unversioned_rustls_crypto_provider(provider);
    let Some(file) = &settings.ca_file else { return Ok(config.build()) };
    let wrong = |cause: &dyn std::fmt::Display| Error::Config(format!("{}: {cause}", file.display()));
    let pem = std::fs::read(file).map_err(|error| wrong(&error))?;
    let mut authorities = Vec::new();
    for item in ureq::tls::parse_pem(&pem) {
        if let PemItem::Certificate(certificate) = item.map_err(|error| wrong(&error))? {
            authorities.push(certificate);
        }
    }
    if authorities.is_empty() {
        return Err(wrong(&"it holds no certificate"));
    }
    Ok(config.root_certs(RootCerts::new_with_certs(&authorities)).build())
}

/// Whether an HTTP URL is secure, and its host and port.
fn origin(url: &str) -> Option<(bool, String)> {
    let uri: Uri = url.parse().ok()?;
    let scheme = uri.scheme_str().filter(|scheme| matches!(*scheme, "http" | "https"))?;
    Some((scheme == "https", uri.authority()?.as_str().to_ascii_lowercase()))
}

/// Where a redirect leads, less the fields of the query, which are sent anew.
fn redirected(from: &str, location: &str) -> Result<String, Fault> {
    let (path, fields) = location.split_once('?').unwrap_or((location, ""));
    let own = |field: &&str| !["query=", "default-graph-uri="].iter().any(|name| field.starts_with(name));
    let fields = fields.split('&').filter(own).collect::<Vec<_>>().join("&");
    let location = if fields.is_empty() { path.to_owned() } else { format!("{path}?{fields}") };
    let to = oxiri::Iri::parse(from)
        .and_then(|base| base.resolve(&oxiri::IriRef::parse(location)?))
        .map(|to| to.into_inner());
    match (origin(from), to.ok().and_then(|to| Some((origin(&to)?.0, to)))) {
        (Some((true, _)), Some((false, _))) => Err(Fault::Fatal("redirects from https to plain http".into())),
        (_, Some((_, to))) => Ok(to),
        _ => Err(Fault::Fatal("redirects to something that is not an HTTP address".into())),
    }
}

/// A `Retry-After` header: seconds, or a date.
fn wait(value: &str) -> Option<Duration> {
    let until = |date: SystemTime| date.duration_since(SystemTime::now()).unwrap_or_default();
    value.trim().parse().map(Duration::from_secs).ok().or(httpdate::parse_http_date(value).ok().map(until))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_redirect_keeps_its_own_fields_and_its_security() {
        let to = |location| redirected("https://example.org/old/sparql", location).ok();
        assert_eq!(to("../new?query=x&repo=a").as_deref(), Some("https://example.org/new?repo=a"));
        assert_eq!([to("http://example.org/new"), to("file:///new")], [None, None]);
    }

    #[test]
    fn only_a_refused_certificate_is_past_retrying() {
        let refused = rustls::Error::from(rustls::CertificateError::UnknownIssuer);
        assert!(is_untrusted(&std::io::Error::other(refused).into()));
        assert!(!is_untrusted(&std::io::Error::other("certificates.example.org is down").into()));
    }

    #[test]
    fn a_wait_is_seconds_or_a_date() {
        let later = httpdate::fmt_http_date(SystemTime::now() + Duration::from_secs(7200));
        assert_eq!([wait("3"), wait("soon")], [Some(Duration::from_secs(3)), None]);
        assert!(wait(&later).is_some_and(|wait| wait > Duration::from_secs(3600)));
    }
}
