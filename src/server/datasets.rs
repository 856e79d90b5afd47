//! A server's several data sets, and which of them a request may see or names.

use super::gate::{bearer, check_token, unauthorised};
use super::{Problem, State};
use actix_web::{HttpRequest, web};

pub(super) struct Member {
    pub name: String,
    pub iri: Option<String>,
    pub state: web::Data<State>,
}

/// By name. A server with plain data has none.
pub(super) struct Datasets(pub Vec<Member>);

impl Datasets {
    pub fn have_tokens(&self) -> bool {
        self.0.iter().any(|set| set.state.settings.token.is_some())
    }

    /// Those that have no token, or the request's. A refusal if there are none, or if its token opens nothing.
    pub fn visible(&self, request: &HttpRequest) -> Result<Vec<&Member>, Problem> {
        let open =
            Vec::from_iter(self.0.iter().filter(|set| check_token(request, &set.state.settings).is_ok()));
        let is_wrong = bearer(request).is_some()
            && self.have_tokens()
            && open.iter().all(|set| set.state.settings.token.is_none());
        if open.is_empty() || is_wrong { Err(unauthorised()) } else { Ok(open) }
    }

    /// The one with this name or IRI. One that has no IRI also answers to any that ends in its name.
    pub fn called(&self, text: &str) -> Option<&Member> {
        let text = text.trim_end_matches('/');
        let has_it =
            |set: &&Member| set.name == text || set.iri.iter().any(|iri| iri.trim_end_matches('/') == text);
        let ends_it =
            |set: &&Member| set.iri.is_none() && text.rsplit(['/', '#', ':']).next() == Some(&set.name);
        self.0.iter().find(has_it).or_else(|| self.0.iter().find(ends_it))
    }
}
