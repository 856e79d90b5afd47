//! Bounds on a pattern, checked before any of it is evaluated.

use super::refusal;
use crate::error::Error;
use crate::limits::{PATTERN_CONSTRAINTS, PATTERN_FIGURES, PATTERN_SPELLINGS};
use crate::query::{Condition, Form, QueryGraph};

pub(super) fn check_size(graph: &QueryGraph) -> Result<(), Error> {
    let (mut open, mut parts, mut figures, mut spellings) = (Vec::new(), 0, 0, 0);
    if let Form::Total(figure) | Form::Table(figure) = &graph.output {
        open.extend(figure.route.iter().map(|hop| (&hop.node, false)));
    }
    if let Form::Layout(layout) = &graph.output {
        parts += layout.columns.iter().map(|column| 1 + column.tests.len()).sum::<usize>();
        open.extend(
            layout
                .columns
                .iter()
                .flat_map(|column| column.route.iter().chain(column.with.iter().flat_map(|with| &with.route)))
                .map(|hop| (&hop.node, false)),
        );
    }
    open.push((&graph.pattern, true));
    while let Some((pattern, has_column)) = open.pop() {
        if !has_column && pattern.is_arranged() {
            return Err(refusal(
                "a node inside a negation, alternative or figure can have no column or order",
            ));
        }
        parts += usize::from(pattern.constraints.is_empty()) + pattern.constraints.len();
        for condition in &pattern.constraints {
            figures += usize::from(matches!(condition, Condition::Measure { .. } | Condition::Rank { .. }));
            if let Condition::Text { wording, .. } = condition {
                spellings += wording.words.iter().map(Vec::len).sum::<usize>();
            }
            let below = condition.nodes();
            open.extend(
                below.into_iter().map(|node| (node, has_column && matches!(condition, Condition::Edge(_)))),
            );
        }
    }
    let counts = [
        (parts, PATTERN_CONSTRAINTS, "constraints"),
        (figures, PATTERN_FIGURES, "constraints that rank or measure"),
        (spellings, PATTERN_SPELLINGS, "spellings of words"),
    ];
    if let Some((count, most, what)) = counts.into_iter().find(|(count, most, _)| count > most) {
        return Err(refusal(format!("the query has {count} {what}, and the limit is {most}")));
    }
    Ok(())
}
