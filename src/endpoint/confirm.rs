//! Gives suggestions the answers and counts that the endpoint has for them.

use super::answers::{Answered, answer};
use super::client::{Fault, Row, Table};
use super::question::Question;
use super::visit::Visit;
use crate::cost::Weights;
use crate::dataset::milliseconds;
use crate::error::Error;
use crate::limits::RANKED_ROWS;
use crate::query::Namer;
use crate::refine::{RefineRequest, Refined, Refinements, RefinementsRequest};
use crate::sparql::{self, Answers, Refusal};
use crate::suggest::{Count, SearchReply, SearchRequest, Suggestion};
use oxrdf::Term;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::sync::atomic::Ordering;
use std::sync::{Arc, PoisonError};

impl Visit<'_> {
    pub fn search(mut self, request: &SearchRequest, weights: &Weights) -> Result<SearchReply, Error> {
        let mut reply = self.settle(|view| view.search(request, weights))?;
        let typed = self.data.read(&request.query)?;
        let namer = self.data.namer_for(request.lang.as_deref(), &typed);
        // Fewer edges only give a plain pattern fewer answers, but they can give any other query wrong ones.
        let has_all_edges = self.complete;
        let may_stand = |suggestion: &Suggestion| has_all_edges || suggestion.graph.is_plain();
        let offered = reply.suggestions.len();
        self.confirm(&mut reply.suggestions, request.rows, namer, may_stand)?;
        // Its choices go by rank.
        reply.question.take_if(|_| reply.suggestions.len() < offered);
        reply.endpoint_requests = Some(self.session.requests());
        reply.took_ms = milliseconds(self.started.elapsed());
        Ok(if self.complete { reply } else { reply.cut_short() })
    }

    pub fn refine(mut self, request: &RefineRequest, most: usize) -> Result<Refined, Error> {
        let at_hand = most.min(self.data.limits.rows);
        let mut found = vec![self.settle(|view| view.refine(request, at_hand))?.suggestion];
        self.confirm(&mut found, most.saturating_add(1), self.data.namer(request.lang.as_deref()), |_| {
            false
        })?;
        let mut suggestion = found.pop().ok_or_else(|| Error::Request("that leaves no answers".into()))?;
        Ok(Refined { truncated: suggestion.answers.truncate(most), suggestion })
    }

    pub fn refinements(mut self, request: &RefinementsRequest) -> Result<Refinements, Error> {
        let mut found = self.settle(|view| view.refinements(request))?;
        found.complete &= self.complete;
        found.options.iter_mut().for_each(|option| option.count.exact &= self.complete);
        Ok(found)
    }

    /// All answers to a `SELECT` or `ASK`.
    pub fn sparql(self, query: &str) -> Result<Answers, Refusal> {
        sparql::check_forwardable(query, &self.data.sparql)?;
        let table = self.session.whole(query).map_err(|fault| Refusal::Endpoint(fault.into()))?;
        let Table { variables, rows, verdict, .. } = table;
        Ok(verdict.map_or(Answers::Rows { variables, rows }, Answers::Boolean))
    }

    /// Drops the suggestions that have no answers at the endpoint, or that it does not answer. One for which it is only too
    /// slow keeps the answers that were worked out here, if those `may_stand`.
    fn confirm(
        &mut self,
        suggestions: &mut Vec<Suggestion>,
        rows: usize,
        namer: Namer,
        may_stand: impl Fn(&Suggestion) -> bool,
    ) -> Result<(), Error> {
        let questions: Vec<_> = suggestions.iter().map(|suggestion| question(suggestion, rows)).collect();
        let answers = self.answers(&questions)?;
        let mut failure = None;
        for ((mut suggestion, question), answer) in
            std::mem::take(suggestions).into_iter().zip(questions).zip(answers)
        {
            match answer {
                Ok(answered) if answered.count == 0 => continue,
                Ok(answered) => present(&mut suggestion, &question, &answered, rows, namer),
                Err(fault) => {
                    tracing::warn!(%fault, sparql = suggestion.sparql, "the endpoint did not answer a suggestion");
                    self.complete = false;
                    if !matches!(fault, Fault::Late) || !may_stand(&suggestion) {
                        failure.get_or_insert(fault);
                        continue;
                    }
                    suggestion.count.exact = false;
                }
            }
            suggestions.push(Suggestion { rank: suggestions.len() + 1, ..suggestion });
        }
        failure.filter(|_| suggestions.is_empty()).map_or(Ok(()), |fault| Err(fault.into()))
    }

    fn answers(&self, questions: &[Question]) -> Result<Vec<Result<Arc<Answered>, Fault>>, Fault> {
        let cache = || self.cache.answers.lock().unwrap_or_else(PoisonError::into_inner);
        let known: Vec<_> = questions.iter().map(|question| cache().get(question).cloned()).collect();
        let open = questions.iter().zip(&known).filter(|(_, known)| known.is_none());
        let open: Vec<_> = open.map(|(question, _)| question.clone()).collect();
        let answered = answer(&self.session, &open)?;
        // Missing answers mean that the data has changed, unless all of it is missing.
        if answered.iter().flatten().any(|found| found.count == 0)
            && matches!(self.session.is_empty(), Ok(true))
        {
            return Err(Fault::Fatal("has no triples in the graphs that were indexed".into()));
        }
        let keep = |(answer, question): (Result<Answered, Fault>, Question)| {
            let answered = Arc::new(answer?);
            let size = question.sparql.len() / 64 + answered.rows.len() * question.variables.len();
            self.cache.size.fetch_add(size, Ordering::Relaxed);
            cache().insert(question, answered.clone());
            Ok(answered)
        };
        let mut new = answered.into_iter().zip(open).map(keep);
        Ok(known.into_iter().filter_map(|known| known.map(Ok).or_else(|| new.next())).collect())
    }
}

fn question(suggestion: &Suggestion, most: usize) -> Question {
    let (variables, rows) = match &suggestion.answers {
        Answers::Rows { variables, rows } => (variables.clone(), &rows[..]),
        Answers::Boolean(_) => Default::default(),
    };
    let is_number =
        |term: &Term| matches!(term, Term::Literal(value) if value.value().parse::<f64>().is_ok());
    let is_numeric = |&place: &usize| {
        let mut known = rows.iter().filter_map(|row| row[place].as_ref()).peekable();
        known.peek().is_none() || known.any(is_number)
    };
    Question {
        sparql: suggestion.listed.as_ref().map_or(&suggestion.sparql, |listed| &listed.sparql).clone(),
        shorter: suggestion.listed.as_ref().map(|_| suggestion.sparql.clone()),
        numeric: (0..variables.len()).filter(is_numeric).collect(),
        variables,
        rows: if most == 0 { 0 } else { most.max(RANKED_ROWS) },
    }
}

fn present(suggestion: &mut Suggestion, question: &Question, answered: &Answered, most: usize, namer: Namer) {
    suggestion.count = match suggestion.listed.as_ref().is_some_and(|listed| listed.is_part) {
        true => Count { value: answered.count.max(suggestion.count.value), exact: false },
        false => Count { value: answered.count, exact: answered.exact },
    };
    suggestion.total = suggestion.count.of_rows(answered.rows.len(), question.rows);
    let Answers::Rows { rows, .. } = &mut suggestion.answers else {
        suggestion.answers = Answers::Boolean(answered.verdict == Some(true));
        return;
    };
    // A blank node's label means nothing outside its reply.
    let id = |term: &Term| namer.graph.terms.find(term.as_ref()).filter(|_| term.is_named_node());
    let mut found = answered.rows.clone();
    if !question.is_ordered() {
        // As on local data: a row for each value of the focus, best known first, and then the others.
        let places: FxHashMap<_, _> =
            rows.iter().enumerate().rev().map(|(place, row)| (&row[0], place)).collect();
        let mut repeats = FxHashMap::<Option<Term>, usize>::default();
        let mut key = |row: &Row| {
            let repeat = *repeats.entry(row[0].clone()).and_modify(|seen| *seen += 1).or_default();
            let degree = row[0].as_ref().and_then(id).map(|term| namer.graph.degree(term));
            (repeat > 0, places.get(&row[0]).copied().unwrap_or(usize::MAX), Reverse(degree))
        };
        found.sort_by_cached_key(&mut key);
    }
    found.truncate(most);
    let entities = found.iter().flatten().flatten().filter_map(id);
    suggestion.labels =
        entities.map(|term| (namer.graph.terms.text(term).to_owned(), namer.label(term))).collect();
    *rows = found;
}
