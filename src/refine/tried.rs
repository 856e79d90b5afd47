//! Tries and counts each edit before it is offered.

use super::offer::{Refinement, Refinements, RefinementsRequest};
use super::{Change, Edit, Proposer};
use crate::dataset::Dataset;
use crate::error::Error;
use crate::limits::{COUNTED_ANSWERS, check};
use crate::query::{QueryGraph, Shape};
use crate::rebuild::Builder;
use crate::suggest::Count;

impl Dataset {
    pub fn refinements(&self, request: &RefinementsRequest) -> Result<Refinements, Error> {
        let (namer, graph) = (self.namer(request.lang.as_deref()), &request.graph);
        if let Some(word) = &request.word {
            return self.meanings(word, namer);
        }
        check("the length of the filter", request.filter.chars().count(), self.limits.query_length)?;
        let evaluator = self.evaluator();
        let builder = Builder::new(&evaluator, &self.index);
        let proposer = Proposer::new(&builder, namer, graph, &request.filter);
        let proposals =
            builder.query(graph).and_then(|_| proposer.propose(&request.at, request.path.as_ref()));
        self.in_time(&evaluator)?;
        let tried = proposals?.into_iter().map(|(group, label, change)| {
            Some(Refinement {
                group,
                label: if ["value", "class"].contains(&group) {
                    label
                } else {
                    namer.phrases.say(&label, &[])
                },
                count: count_after(&builder, graph, &change)?,
                edit: Edit(change),
            })
        });
        let options = tried.take_while(|_| !evaluator.expired()).flatten().collect();
        Ok(Refinements { options, complete: !evaluator.expired() })
    }
}

/// None if the edit leaves nothing.
fn count_after(builder: &Builder, graph: &QueryGraph, change: &Change) -> Option<Count> {
    let (evaluator, mut graph) = (builder.evaluator, graph.clone());
    change.apply(&mut graph).ok()?;
    let query = builder.query(&graph).ok()?;
    let (value, exact) = match query.output.shape() {
        Shape::PerThing => (evaluator.rows(&query, usize::MAX).rows.len(), true),
        Shape::Table => {
            // Groups whose figures are equal are still several.
            let leads_with_figure =
                query.output.plan().is_some_and(|plan| plan.columns()[0].figure().is_some());
            let found = evaluator.rows(&evaluator.untied(query).0, 0);
            (if leads_with_figure { found.rows.len() } else { found.count }, found.exact)
        }
        Shape::Total if evaluator.rows(&query, 0).count == 0 => return None,
        _ if query.node.listed => (query.node.size, true),
        _ => {
            let (members, all) = evaluator.first(&query.node, COUNTED_ANSWERS);
            (members.len(), all)
        }
    };
    (value > 0).then_some(Count { value, exact })
}
