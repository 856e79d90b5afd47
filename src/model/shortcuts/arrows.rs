//! A node with a source and a target stands for the verb of its class: the source of an inhibition *inhibits* its target.

use super::Draft;
use crate::graph::{Check, Graph, Route, Step, TermId, common};
use crate::language::wordnet::{self, Tie};
use crate::language::{ENDINGS, LABEL_WORDS, last_word, plural};
use crate::summary::Summary;
use itertools::Itertools;

pub(super) fn find(graph: &Graph, summary: &Summary) -> Vec<Draft> {
    let labelled = |noun: &str| {
        let ends = summary
            .schema
            .properties
            .iter()
            .filter(|property| !property.schema && last_word(&property.label) == noun);
        Vec::from_iter(ends.map(|property| Step::forward(property.term)))
    };
    let pairs = LABEL_WORDS
        .arrows
        .iter()
        .flat_map(|[tail, head]| labelled(tail).into_iter().cartesian_product(labelled(head)));
    let typing = Vec::from_iter(summary.schema.typing.iter().copied().map(Step::forward));
    let mut drafts = Vec::new();
    for (tail, head) in pairs {
        let arrows: Vec<TermId> = common(&graph.sources(tail), &graph.sources(head)).collect();
        for class in
            arrows.iter().filter_map(|&arrow| summary.kind_id(arrow)).unique().map(|id| summary.class(id))
        {
            let (Some(term), Some(verb)) = (class.term, verb(&class.label)) else { continue };
            let is_such = Check { at: 1, steps: typing.clone(), leads_to: Some(term) };
            let route = Route::over(&[tail.reversed(), head], vec![is_such]);
            let words = derived(&verb).filter(|noun| ENDINGS.is_for_people(&plural(noun))).unique().collect();
            drafts.push(Draft { words, ..Draft::new(&plural(&verb), vec![route]) });
        }
    }
    drafts
}

fn derived(word: &str) -> impl Iterator<Item = String> {
    wordnet::related(word)
        .into_iter()
        .filter(|related| related.tie == Tie::Derived)
        .map(|related| related.word)
}

/// The verb of which a noun is made.
fn verb(noun: &str) -> Option<String> {
    let shared = |verb: &String| verb.bytes().zip(noun.bytes()).take_while(|(a, b)| a == b).count();
    derived(noun)
        .filter(|word| wordnet::parts_of_speech(word).verb && shared(word) + 2 >= word.len())
        .max_by_key(shared)
}
