//! `/api/search` at the root: which data sets can answer some words.

use super::list::Listed;
use crate::failures::Entry;
use crate::server::datasets::Datasets;
use crate::server::{Params, Problem, State};
use crate::suggest::{Count, SearchReply, SearchRequest};
use actix_web::http::StatusCode;
use actix_web::{HttpRequest, ResponseError, web};
use serde::Serialize;
use std::sync::Arc;
use tokio::sync::Semaphore;
use tokio::task::JoinSet;
use utoipa::ToSchema;

#[derive(Serialize, ToSchema)]
pub(super) struct Verdicts {
    query: String,
    /// Those that can answer come first, and then the surer ones.
    datasets: Vec<Verdict>,
}

#[derive(Serialize, ToSchema)]
struct Verdict {
    #[serde(flatten)]
    dataset: Listed,
    /// It knows all the words, and its best suggestion is no guess.
    can_answer: bool,
    /// That of its best suggestion, or 0.
    confidence: f64,
    /// That suggestion as a sentence.
    description: Option<String>,
    /// The number of its answers.
    count: Option<Count>,
    /// Words that match nothing in it.
    unmatched: Vec<String>,
    /// False if it was not searched, or a limit cut the search short.
    complete: bool,
    /// Why it was not searched.
    error: Option<String>,
}

impl Verdict {
    fn new(dataset: Listed, result: &Result<(Entry, SearchReply), Problem>) -> Self {
        let (entry, reply) = result.as_ref().ok().map(|(entry, reply)| (entry, reply)).unzip();
        let best = reply.and_then(|reply| reply.suggestions.first());
        Self {
            dataset,
            can_answer: entry.is_some_and(|entry| !entry.has_failed()),
            confidence: best.map_or(0.0, |best| best.confidence),
            description: best.map(|best| best.description.clone()),
            count: best.map(|best| best.count),
            unmatched: reply.map(|reply| reply.unmatched.clone()).unwrap_or_default(),
            complete: reply.is_some_and(|reply| reply.complete),
            error: result.as_ref().err().map(Problem::to_string),
        }
    }
}

/// Which of the data sets can answer some words
#[utoipa::path(
    get,
    path = "/api/search",
    params(
        ("q" = String, Query, description = "Keywords or a plain question"),
        ("lang" = Option<String>, Query, description = "The language tag in which sentences are wanted"),
        ("typing" = Option<bool>, Query, description = "The words are still being typed, so the search is not logged"),
    ),
    responses((status = 200, description = "Each data set that this request may see", body = Verdicts)),
)]
pub(super) async fn search(
    root: web::Data<State>,
    sets: web::Data<Datasets>,
    request: HttpRequest,
    params: Params,
) -> Result<web::Json<Verdicts>, Problem> {
    let (visible, is_typing) = (sets.visible(&request)?, params.flag("typing")?);
    let lang = params.text("lang")?.map(Into::into);
    let asked = SearchRequest { rows: 0, lang, ..SearchRequest::new(params.required("q")?) };
    // However many data sets there are, one request does not fill the queue.
    let turns = Arc::new(Semaphore::new(root.searches.at_once()));
    let searches = visible.iter().enumerate().map(|(place, set)| {
        let (state, asked, turns) = (set.state.clone(), asked.clone(), turns.clone());
        async move {
            let _turn = turns.acquire().await;
            (place, ask(&state, asked).await)
        }
    });
    let mut results = JoinSet::from_iter(searches).join_all().await;
    let is_refused = |result: &Result<_, Problem>| {
        result.as_ref().is_err_and(|problem| problem.status_code() == StatusCode::BAD_REQUEST)
    };
    if results.iter().all(|(_, result)| is_refused(result))
        && let Some((_, Err(problem))) = results.pop()
    {
        return Err(problem);
    }
    let merit = |result: &Result<(Entry, _), _>| {
        result.as_ref().map_or(-1.0, |(entry, _)| entry.confidence + f64::from(!entry.has_failed()))
    };
    results.sort_by(|a, b| merit(&b.1).total_cmp(&merit(&a.1)).then(a.0.cmp(&b.0)));
    if let Some((_, Ok((best, _)))) = results.first() {
        let best = best.clone();
        web::block(move || root.record(&best, is_typing)).await.map_err(Problem::internal)?;
    }
    let datasets = results.iter().map(|(place, result)| Verdict::new(Listed::of(visible[*place]), result));
    Ok(web::Json(Verdicts { query: asked.query, datasets: datasets.collect() }))
}

async fn ask(state: &State, asked: SearchRequest) -> Result<(Entry, SearchReply), Problem> {
    let engine = state.engine()?;
    let asked = SearchRequest { k: asked.k.min(engine.config.limits.k), ..asked };
    let search = move |_: &_| Ok(engine.search(&asked).map(|reply| (Entry::of(&asked, &reply), reply))?);
    state.searches.run(search).await
}
