//! Bounds on a pattern, checked before any of it is evaluated.

use super::Refusal;
use crate::limits::{PATTERN_CONSTRAINTS, PATTERN_FIGURES, PATTERN_SPELLINGS};
use crate::query::{Condition, QueryGraph, Stage, leaves};

pub(super) fn check_size(graph: &QueryGraph) -> Result<(), Refusal> {
    let (mut open, mut parts, mut figures, mut spellings) = (Vec::new(), 0, 0, 0);
    let plan = graph.output.plan();
    open.extend(plan.iter().flat_map(|plan| &plan.routes).flatten().map(|hop| (&hop.node, false)));
    for stage in plan.iter().filter(|plan| plan.measure().is_none()).flat_map(|plan| &plan.stages) {
        // Some stages repeat the SPARQL of all before them.
        let (size, repeats) = match stage {
            Stage::Columns(columns) => {
                let own = leaves(columns).filter_map(|leaf| leaf.figure());
                (
                    columns.len(),
                    own.filter(|figure| !figure.counts() && !figure.adds() && !figure.picks()).count() * 2,
                )
            }
            Stage::Against { within, .. } => (1 + within.len(), 2),
            Stage::Sort(keys) => (keys.len().max(1), 0),
            Stage::Filter { .. } | Stage::Slice { .. } => (1, 0),
        };
        (parts, figures) = (parts + size, figures + repeats);
    }
    open.push((&graph.pattern, true));
    while let Some((pattern, has_column)) = open.pop() {
        if !has_column && pattern.is_arranged() {
            return Err(Refusal::InnerColumn);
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
        return Err(Refusal::TooLarge { count, what, most });
    }
    Ok(())
}
