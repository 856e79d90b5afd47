//! Finds the links along which things descend from one another, or follow one another.

use crate::graph::{Graph, Path, Repeat, Step};
use crate::language::{LABEL_WORDS, singular, without_first};
use crate::summary::{Lineage, Link, Purpose, Standing, Summary};

pub(super) fn mark(graph: &Graph, summary: &mut Summary) {
    let lineage = |up: Path, is_family| {
        let is_on = |link: &&Link| up.steps.iter().any(|step| step.predicate == link.step().predicate);
        let kinds =
            summary.links().map(|link| link.1).filter(is_on).map(|link| link.from | link.to).collect();
        Lineage { kinds, up, is_family }
    };
    let family = leading(graph, summary, &LABEL_WORDS.to_parents, &LABEL_WORDS.to_children);
    let is_other = |link: &&Link| {
        link.standing == Standing::Transitive
            && link.hierarchy.is_some_and(|way| !way.downward)
            && family.iter().all(|family| !family.steps.contains(&link.step()))
    };
    let hierarchies = summary.links().map(|link| link.1).filter(is_other);
    let hierarchies =
        hierarchies.map(|link| lineage(Path { repeat: Repeat::Once, ..link.path.clone() }, false));
    let lineages = family.iter().map(|up| lineage(up.clone(), true)).chain(hierarchies).collect();
    let sequence =
        leading(graph, summary, &LABEL_WORDS.to_previous, &LABEL_WORDS.to_next).map(|up| lineage(up, false));
    (summary.schema.lineages, summary.schema.sequence) = (lineages, sequence);
}

/// The stated properties whose labels say that they lead one way, and the reverses of those that lead the other.
/// "Father of" leads to a child.
fn leading(graph: &Graph, summary: &Summary, this_way: &[String], other_way: &[String]) -> Option<Path> {
    let step = |&predicate| {
        let property = summary.property(predicate);
        let to_things =
            graph.sources(Step::backward(predicate)).first().is_some_and(|&end| !graph.terms.is_literal(end));
        (to_things && property.purpose == Purpose::Fact && !property.hidden && !property.schema)
            .then_some(())?;
        let label = property.label.to_lowercase();
        let label = without_first(without_first(&label, &LABEL_WORDS.has), &LABEL_WORDS.is);
        let owned = label.strip_suffix(&format!(" {}", LABEL_WORDS.sub_of[1]));
        let says = |words: &[String]| {
            words.iter().any(|word| [owned.unwrap_or(label), &singular(label)].contains(&&**word))
        };
        let inverse = says(this_way).then_some(false).or(says(other_way).then_some(true))?;
        Some(Step { predicate, inverse: inverse != owned.is_some() })
    };
    Some(Path::any_of(graph.predicates.iter().filter_map(step))).filter(|path| !path.steps.is_empty())
}
