//! A graph with all that a request needs to know of it. Each feature adds its own methods.

use crate::cost::Weights;
use crate::error::Error;
use crate::graph::Graph;
use crate::keywords::{KeywordIndex, Thesaurus};
use crate::language::{Added, Typed};
use crate::limits::{Limits, MOST_WORDS, check};
use crate::query::{Evaluator, Namer};
use crate::ranking::Ranker;
use crate::sparql::SparqlLimits;
use crate::summary::Summary;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A clone shares the data. An endpoint's visit makes one with its own view of the graph and its own deadline.
#[derive(Clone)]
pub(crate) struct Dataset {
    pub graph: Arc<Graph>,
    pub summary: Arc<Summary>,
    pub index: Arc<KeywordIndex>,
    pub synonyms: Arc<Thesaurus>,
    pub languages: Arc<Added>,
    pub weights: Weights,
    pub ranker: Arc<Ranker>,
    pub limits: Limits,
    pub sparql: SparqlLimits,
}

impl Dataset {
    /// The words of a query, if it is within the limits.
    pub fn read(&self, query: &str) -> Result<Typed, Error> {
        check("the length of the query", query.chars().count(), self.limits.query_length)?;
        let mut typed = Typed::read(query, &self.graph, &self.summary, &self.languages);
        check("the number of words", typed.words.len(), self.limits.words.min(MOST_WORDS))?;
        self.index.mark_common_words(&self.graph, &mut typed);
        Ok(typed)
    }

    pub fn namer<'a>(&'a self, lang: Option<&'a str>) -> Namer<'a> {
        Namer {
            graph: &self.graph,
            summary: &self.summary,
            language: lang.filter(|tag| !tag.is_empty()).unwrap_or("en"),
            phrases: lang.map(|tag| self.languages.phrasebook(tag)).unwrap_or_default(),
        }
    }

    /// Names things in the language asked for, or else in that of the words.
    pub fn namer_for<'a>(&'a self, lang: Option<&'a str>, typed: &'a Typed) -> Namer<'a> {
        Namer {
            language: lang.filter(|tag| !tag.is_empty()).unwrap_or(&typed.language.code),
            ..self.namer(lang)
        }
    }

    /// An evaluator with the time of one search.
    pub fn evaluator(&self) -> Evaluator<'_> {
        let deadline = Instant::now().checked_add(Duration::from_millis(self.limits.deadline_ms));
        Evaluator::new(&self.graph, &self.summary, deadline)
    }

    pub fn in_time(&self, evaluator: &Evaluator) -> Result<(), Error> {
        let late = || {
            format!("the query takes more than {} ms (setting limits.deadline_ms)", self.limits.deadline_ms)
        };
        if evaluator.expired() { Err(Error::Request(late())) } else { Ok(()) }
    }
}

/// A duration as replies give it.
pub(crate) fn milliseconds(time: Duration) -> f64 {
    (time.as_secs_f64() * 1e6).round() / 1e3
}
