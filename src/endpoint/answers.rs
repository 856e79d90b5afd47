//! Runs finished queries at an endpoint, several to a request, each with a count that proves its rows whole.

use super::client::{Fault, Row, Session, number, split_prologue};
use super::question::Question;
use crate::limits::BATCHED_QUERIES;
use std::collections::BTreeSet;

pub(crate) struct Answered {
    pub rows: Vec<Row>,
    pub verdict: Option<bool>,
    /// The distinct values of the focus.
    pub count: usize,
    pub exact: bool,
}

/// The answer to each question, or why the endpoint refused it or was too late for it.
pub(crate) fn answer(
    session: &Session,
    questions: &[Question],
) -> Result<Vec<Result<Answered, Fault>>, Fault> {
    let runs = questions.chunk_by(|a, b| !a.variables.is_empty() && !b.variables.is_empty());
    let batches: Vec<_> = runs.flat_map(|run| run.chunks(BATCHED_QUERIES)).collect();
    let first = session.each(&batches, |batch| attempt(session, batch))?;
    // A batch that is late is not asked for again, since the endpoint is still at work on it.
    let refused = batches.iter().zip(&first).filter(|(_, answers)| matches!(answers, Err(Fault::Refused(_))));
    let singles: Vec<_> = refused.flat_map(|(batch, _)| batch.iter()).collect();
    let mut second = session.each(&singles, |single| attempt_one(session, single))?.into_iter();
    let mut all = Vec::new();
    for (batch, answers) in batches.iter().zip(first) {
        match answers {
            Ok(answers) => all.extend(answers.into_iter().map(Ok)),
            Err(Fault::Refused(_)) => {
                all.extend(second.by_ref().take(batch.len()).map(|one| one.map(|mut one| one.remove(0))))
            }
            Err(_) => all.extend(batch.iter().map(|_| Err(Fault::Late))),
        }
    }
    Ok(all)
}

/// The inner fault is one of these queries, and the outer one of the endpoint.
fn attempt(session: &Session, batch: &[Question]) -> Result<Result<Vec<Answered>, Fault>, Fault> {
    match together(session, batch) {
        Err(fault @ (Fault::Unavailable(..) | Fault::Fatal(_))) => Err(fault),
        answers => Ok(answers),
    }
}

fn attempt_one(session: &Session, question: &Question) -> Result<Result<Vec<Answered>, Fault>, Fault> {
    match (attempt(session, std::slice::from_ref(question))?, question.shorter.clone()) {
        (Err(Fault::Refused(_)), Some(sparql)) => {
            attempt(session, &[Question { sparql, ..question.clone() }])
        }
        (answers, _) => Ok(answers),
    }
}

fn together(session: &Session, batch: &[Question]) -> Result<Vec<Answered>, Fault> {
    if batch[0].variables.is_empty() {
        let verdict = session.reply(&batch[0].sparql)?.verdict;
        let verdict = verdict.ok_or_else(|| Fault::Refused("gave no verdict for an ASK".into()))?;
        return Ok(vec![Answered { verdict: Some(verdict), count: 1, exact: true, rows: Vec::new() }]);
    }
    let mut branches = Vec::new();
    for (place, question) in batch.iter().enumerate() {
        branches.push(question.count_branch(place));
        branches.extend(question.rows_branch(place));
    }
    let prefixes: BTreeSet<_> = batch.iter().flat_map(|q| split_prologue(&q.sparql).0.lines()).collect();
    let prologue: String = prefixes.iter().map(|line| format!("{line}\n")).collect();
    let table = session.reply(&format!("{prologue}SELECT * WHERE {{\n{}\n}}", branches.join("\nUNION ")))?;
    let counts: Vec<_> = table.project(&["_counted", "_rows", "_values"]).collect();
    let owners: Vec<_> = table.project(&["_query"]).map(|row| number(&row[0])).collect();
    let answered = |(place, question): (usize, &Question)| {
        let own = counts.iter().find(|row| number(&row[0]) == Some(place));
        let counts = own.and_then(|row| Some((number(&row[1])?, number(&row[2])?)));
        let (total, count) = counts.ok_or_else(|| Fault::Refused("left a count out of its reply".into()))?;
        let columns = question.columns();
        let rows = table.project(&columns).zip(&owners).filter(|(_, owner)| **owner == Some(place));
        let mut rows: Vec<_> = rows.map(|(row, _)| row).collect();
        if rows.len() != total.min(question.rows) {
            rows = alone(session, question, total.min(question.rows))?;
        }
        let rows = rows.into_iter().map(|row| question.answer(row)).collect();
        Ok(Answered { rows, verdict: None, count, exact: total <= question.counted() })
    };
    batch.iter().enumerate().map(answered).collect()
}

/// The first rows of one query, which should be as many as `expected`.
fn alone(session: &Session, question: &Question, expected: usize) -> Result<Vec<Row>, Fault> {
    let (query, columns) = (question.rows_query(), question.columns());
    let mut rows: Vec<_> = session.reply(&query)?.project(&columns).collect();
    if rows.len() < expected {
        rows = session.any_rows(&query, &columns)?;
    }
    match rows.len() == expected {
        true => Ok(rows),
        false => Err(Fault::Refused(format!("counts {expected} rows and sent {}", rows.len()))),
    }
}
