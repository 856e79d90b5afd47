//! What tells an endpoint who is asking: a token or a password from the environment, and the config's headers.

use crate::endpoint::EndpointSettings;
use crate::error::Error;
use base64::prelude::{BASE64_STANDARD, Engine};
use digest_auth::{AuthContext, HttpMethod, WwwAuthenticateHeader};
use std::sync::{Mutex, PoisonError};
use ureq::http::header::{AUTHORIZATION, USER_AGENT, WWW_AUTHENTICATE};
use ureq::http::{HeaderMap, HeaderName, HeaderValue, Uri};

/// A shorter header, such as `true`, is no secret, and would blot out ordinary words of a message.
const SECRET_BYTES: usize = 8;

pub(super) struct Credentials {
    headers: HeaderMap,
    /// The user and the password.
    login: Option<(String, String)>,
    /// The endpoint's last challenge, if it wants Digest in place of Basic.
    challenge: Mutex<Option<WwwAuthenticateHeader>>,
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

impl Credentials {
    pub fn new(settings: &EndpointSettings) -> Result<Self, Error> {
        let password = variable("KEYSPARQ_ENDPOINT_PASSWORD").unwrap_or_default();
        let login = variable("KEYSPARQ_ENDPOINT_USER").map(|user| (user, password));
        let basic = |(user, password): &(String, String)| {
            format!("Basic {}", BASE64_STANDARD.encode(format!("{user}:{password}")))
        };
        let bearer = variable("KEYSPARQ_ENDPOINT_TOKEN").map(|token| format!("Bearer {}", token.trim()));
        let authorization =
            bearer.or(login.as_ref().map(basic)).map(|value| (AUTHORIZATION.to_string(), value));
        let mut headers = HeaderMap::new();
        for (name, value) in settings.headers.clone().into_iter().chain(authorization) {
            let header = HeaderName::try_from(&name).ok().zip(HeaderValue::try_from(value).ok());
            let wrong =
                || Error::Config(format!("the endpoint's header {name:?} has a character that HTTP forbids"));
            let (name, value) = header.ok_or_else(wrong)?;
            headers.insert(name, value);
        }
        Ok(Self { headers, login, challenge: Mutex::default() })
    }

    pub fn has_login(&self) -> bool {
        self.login.is_some()
    }

    /// The headers for one request. Another origin is told only the user agent.
    pub fn headers(&self, method: &str, url: &str, is_own_origin: bool) -> HeaderMap {
        let allowed = self.headers.iter().filter(|(name, _)| is_own_origin || *name == USER_AGENT);
        let mut headers: HeaderMap = allowed.map(|(name, value)| (name.clone(), value.clone())).collect();
        if let Some(digest) = self.digest(method, url).filter(|_| is_own_origin) {
            headers.insert(AUTHORIZATION, digest);
        }
        headers
    }

    fn digest(&self, method: &str, url: &str) -> Option<HeaderValue> {
        let mut challenge = self.challenge.lock().unwrap_or_else(PoisonError::into_inner);
        let (challenge, (user, password), uri) =
            (challenge.as_mut()?, self.login.as_ref()?, url.parse::<Uri>().ok()?);
        let (path, method) = (uri.path_and_query()?.as_str(), HttpMethod::from(method));
        let context = AuthContext::new_with_method(user, password, path, None::<&[u8]>, method);
        challenge.respond(&context).ok()?.to_header_string().try_into().ok()
    }

    /// Takes up a Digest challenge among the headers of a 401, and tells whether there was one to answer.
    pub fn learn(&self, headers: &HeaderMap) -> bool {
        let offered = headers.get_all(WWW_AUTHENTICATE).iter().filter_map(|value| value.to_str().ok());
        let found = offered
            .filter(|value| value.starts_with("Digest"))
            .find_map(|value| digest_auth::parse(value).ok());
        let Some(found) = found.filter(|_| self.login.is_some()) else { return false };
        *self.challenge.lock().unwrap_or_else(PoisonError::into_inner) = Some(found);
        true
    }

    /// A text of the endpoint's, without the credentials that it repeats.
    pub fn concealed(&self, text: String) -> String {
        let sent = self.headers.iter().filter_map(|(name, value)| match value.to_str().ok()? {
            value if name == AUTHORIZATION => value.rsplit(' ').next(),
            value => (name != USER_AGENT && value.len() >= SECRET_BYTES).then_some(value),
        });
        let secrets = sent.chain(self.login.as_ref().map(|login| &*login.1));
        secrets.filter(|secret| !secret.is_empty()).fold(text, |text, secret| text.replace(secret, "…"))
    }
}
