//! Applies an edit to a query that comes back as data.

use super::{Change, Edit};
use crate::dataset::Dataset;
use crate::error::Error;
use crate::query::{Form, Namer, Order, QueryGraph};
use crate::rebuild::{Builder, Refusal};
use crate::sparql;
use crate::sparql::Answers;
use crate::suggest::{Answered, SearchRequest, Suggestion};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A query, and a change to it.
#[derive(Clone, Debug, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct RefineRequest {
    /// The `graph` of a suggestion.
    pub graph: QueryGraph,
    /// With none, the query is answered as it is.
    pub edit: Option<Edit>,
    /// The most answer rows. By default, as many as the limits allow.
    pub rows: Option<usize>,
    /// The language tag in which labels are wanted.
    pub lang: Option<String>,
    /// The rows to pass over. With it, even with 0, the reply's `total` is exact.
    pub offset: Option<usize>,
    /// An order for all the rows, which leaves the query as it is.
    pub sort: Option<RowOrder>,
    /// Keeps the rows that have each of these words within some name or value.
    pub filter: Option<String>,
}

impl RefineRequest {
    /// A request for as many rows as the limits allow.
    pub fn new(graph: QueryGraph, edit: Option<Edit>) -> Self {
        Self { graph, edit, rows: None, lang: None, offset: None, sort: None, filter: None }
    }
}

/// The column by which rows are sorted.
#[derive(Clone, Debug, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct RowOrder {
    pub(super) by: String,
    pub(super) order: Order,
}

impl RowOrder {
    /// By one of the variables of the answers.
    pub fn new(variable: impl Into<String>, descending: bool) -> Self {
        Self { by: variable.into(), order: if descending { Order::Descending } else { Order::Ascending } }
    }
}

/// A query after an edit.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Refined {
    /// It has no cost, and `matches` only after a change of meaning.
    #[serde(flatten)]
    pub suggestion: Suggestion,
    /// There are more rows than these.
    pub truncated: bool,
}

impl Dataset {
    /// The edited query with its first `rows` rows.
    pub fn refine(&self, request: &RefineRequest, rows: usize) -> Result<Refined, Error> {
        let (namer, mut graph) = (self.namer(request.lang.as_deref()), request.graph.clone());
        match request.edit.as_ref().map(|edit| &edit.0) {
            Some(Change::Meaning { query, meanings }) => {
                let found = self.search_meaning(query, meanings, namer)?.ok_or(Refusal::Unmatched)?;
                let mut refined = self.answer(namer, found.graph, rows)?;
                (refined.suggestion.matches, refined.suggestion.ignored) = (found.matches, found.ignored);
                refined.suggestion.notes = found.notes;
                return Ok(refined);
            }
            Some(change) => change.apply(&mut graph)?,
            None => {}
        }
        self.answer(namer, graph, rows)
    }

    /// The best query for a question, projecting only what it asks for, and whether the search was complete.
    pub(crate) fn translate(&self, question: &str) -> Result<(Option<String>, bool), Error> {
        let reply =
            self.search(&SearchRequest { k: 1, rows: 0, ..SearchRequest::new(question) }, &self.weights)?;
        let Some(Suggestion { mut graph, sparql, .. }) = reply.suggestions.into_iter().next() else {
            return Ok((None, reply.complete));
        };
        match graph.output {
            Form::Select => graph.output = Form::Focus,
            Form::Layout(_) | Form::Plan(_) => graph.only_asked = true,
            _ => return Ok((Some(sparql), reply.complete)),
        }
        let evaluator = self.evaluator();
        let query = Builder::new(&evaluator, &self.index).query(&graph);
        self.in_time(&evaluator)?;
        Ok((Some(self.namer(None).write_as(&query?, graph).sparql), reply.complete))
    }

    fn answer(&self, namer: Namer, mut graph: QueryGraph, most: usize) -> Result<Refined, Error> {
        let evaluator = self.evaluator();
        let builder = Builder::new(&evaluator, &self.index);
        let query =
            builder.query(&graph).and_then(|query| builder.align(&mut graph.pattern, &[]).map(|()| query));
        let query = query.map(|query| evaluator.untied(query).0);
        if let (Ok(untied), Form::Layout(_) | Form::Plan(_)) = (&query, &graph.output) {
            graph.output = namer.form(&untied.output);
        }
        let found = query
            .map(|query| Some((Answered::new(&evaluator, namer, &query, most.saturating_add(1))?, query)));
        self.in_time(&evaluator)?;
        let (answered, query) = found?.ok_or(Refusal::NoAnswers)?;
        let written = namer.write_as(&query, graph.clone());
        let (variables, listed) =
            (written.variables.clone(), evaluator.listed(namer, &query, Some(&graph), None));
        let mut suggestion = answered.presented(namer, &query, written, listed);
        suggestion.notes = evaluator.notes(namer, &query);

        let is_arranged =
            graph.output == Form::Focus || graph.output == Form::Select && graph.pattern.is_arranged();
        if is_arranged {
            let rows = most.saturating_add(1);
            let leading = builder.leading(&graph, &query.node, rows).and_then(|mut graph| {
                let query = builder.query(&graph).ok()?;
                builder.align(&mut graph.pattern, &[]).ok()?;
                Some(namer.write_as(&query, graph))
            });
            let leading = leading.filter(|other| !evaluator.expired() && other.variables == variables);
            let text = leading.as_ref().map_or(&suggestion.sparql, |other| &other.sparql);
            suggestion.answers = sparql::select(&self.graph, &format!("{text}\nLIMIT {rows}"), &self.sparql)?;
            suggestion.total = suggestion.count.of_rows(suggestion.answers.len(), rows);
        }
        let truncated = suggestion.answers.truncate(most);
        if let Answers::Rows { rows, .. } = &suggestion.answers {
            let terms = rows.iter().flatten().flatten().filter(|term| !term.is_literal());
            let terms = terms.filter_map(|term| self.graph.terms.find(term.as_ref()));
            suggestion.labels =
                terms.map(|term| (self.graph.terms.public_id(term), namer.label(term))).collect();
        }
        Ok(Refined { suggestion, truncated })
    }
}
