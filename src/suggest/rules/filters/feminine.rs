//! The women among those whom a noun for women names: *Autorinnen*, *senatrici*.

use crate::graph::local_name;
use crate::language::{LABEL_WORDS, ends_in, fold};
use crate::suggest::rules::prelude::*;

/// The values of a gender that are read.
const GENDERS: usize = 12;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let (words, graph, summary) = (space.typed.feminine(), space.graph, space.summary);
    let is_gender = |link: &&Link| {
        let step = link.step();
        !words.is_empty()
            && !step.inverse
            && link.standing == Standing::Whole
            && ends_in(&summary.property(step.predicate).label, &LABEL_WORDS.genders)
    };
    let is_female = |&value: &TermId| {
        let mut names =
            summary.names(graph, value).chain([value]).map(|name| fold(local_name(graph.terms.text(name))));
        names.any(|name| LABEL_WORDS.females.contains(&name))
    };
    let narrowing = |link: &'s Link| {
        let values =
            Set::of(graph.sources(link.step().reversed()).iter().copied().take(GENDERS).filter(is_female));
        let premise = Premise::at(link.from);
        (!values.is_empty()).then(|| {
            premise.extend(move |state| {
                let is_new = !state.node.edges().any(|edge| edge.path == link.path);
                (state.coverage.head.meets(words)
                    && is_new
                    && !state.coverage.named
                    && !state.coverage.ranked)
                    .then(|| {
                        let (node, values) = (state.node.clone(), values.clone());
                        Draft::new(
                            Coverage { link: None, ..state.coverage },
                            state.kinds,
                            Charges::default(),
                            move |evaluator, _| {
                                Some(evaluator.narrow(
                                    &node,
                                    space.leaf(
                                        link.path.clone(),
                                        vec![Constraint::OneOf(values)],
                                        Words::NONE,
                                    ),
                                ))
                            },
                        )
                    })
            })
        })
    };
    summary.links().map(|link| link.1).filter(is_gender).filter_map(narrowing).collect()
}
