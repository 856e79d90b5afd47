//! The edits, as changes to plain data.

use crate::query::{Condition, Form, Hop, Order, Pattern, PlanNames, QueryGraph};
use crate::rebuild::Refusal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// One change to a query. Take it from a [`Refinement`](crate::Refinement), or read it from JSON.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Edit(pub(crate) Change);

/// `at` is the address of a node of the drawing, or of one constraint.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(tag = "op", rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Change {
    /// Gives a node further constraints or columns.
    Add { at: Vec<usize>, constraints: Vec<Condition> },
    /// Takes a constraint away, with all below it.
    Remove { at: Vec<usize> },
    /// Turns a constraint into its opposite.
    Negate { at: Vec<usize> },
    /// Makes a node the focus.
    Focus { at: Vec<usize> },
    /// Drops a node's column, or brings it back.
    Hide { at: Vec<usize>, hidden: bool },
    /// Sorts by a node or column, or by nothing.
    Sort { at: Vec<usize>, order: Option<Order> },
    /// Changes what is returned.
    Output { output: Form },
    /// Reads the words again, with the meanings of some of them fixed. Earlier edits are lost.
    Meaning { query: String, meanings: Vec<Pin> },
}

/// An edit with its group and its label.
pub(super) type Proposal = (&'static str, String, Change);

/// What some characters of a query must mean.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Pin {
    pub start: usize,
    pub end: usize,
    /// A class, property or entity.
    pub iri: String,
    /// They are a value of that property.
    #[serde(default)]
    pub value: bool,
}

impl Change {
    pub fn apply(&self, graph: &mut QueryGraph) -> Result<(), Refusal> {
        let root = &mut graph.pattern;
        match self {
            Self::Add { at, constraints } => {
                if constraints.iter().any(|added| matches!(added, Condition::Column { order: Some(_), .. })) {
                    unsort(root);
                }
                change(root, at, &mut |node| {
                    node.constraints.extend(constraints.iter().cloned());
                    Ok(())
                })
            }
            Self::Remove { at } => replace(root, at, |_| Ok(Vec::new())),
            Self::Negate { at } => replace(root, at, |condition| match condition {
                Condition::Not { node } => Ok(node.constraints),
                Condition::Column { .. } => Err(Refusal::Misaddressed),
                other => Ok(vec![Condition::Not { node: bare(&[other]).into() }]),
            }),
            Self::Focus { at } => {
                *root = refocused(std::mem::take(root), at)?;
                // A route starts from the old focus, and means nothing from the new one.
                let has_route = |plan: PlanNames| plan.measure().is_none_or(|(_, route)| !route.is_empty());
                if graph.output.plan().is_some_and(has_route) {
                    graph.output = Form::Select;
                }
                Ok(())
            }
            Self::Hide { at, .. } if at.is_empty() => Err(Refusal::HiddenFocus),
            Self::Hide { at, hidden } => change(root, at, &mut |node| {
                node.hidden = *hidden;
                Ok(())
            }),
            Self::Sort { at, order } => {
                unsort(root);
                match root.get(at) {
                    Some(_) => change(root, at, &mut |node| {
                        node.order = *order;
                        Ok(())
                    }),
                    None => replace(root, at, |condition| match condition {
                        Condition::Column { path, .. } => Ok(vec![Condition::Column { path, order: *order }]),
                        _ => Err(Refusal::Misaddressed),
                    }),
                }
            }
            Self::Output { output } => {
                graph.output = output.clone();
                Ok(())
            }
            Self::Meaning { .. } => Err(Refusal::NeedsSearch),
        }
    }
}

/// Some constraints without their columns and order.
pub(super) fn bare(constraints: &[Condition]) -> Vec<Condition> {
    let stripped = constraints.iter().filter_map(|condition| match condition {
        Condition::Column { .. } => None,
        Condition::Edge(Hop { path, node }) => {
            Some(Condition::Edge(Hop { path: path.clone(), node: bare(&node.constraints).into() }))
        }
        other => Some(other.clone()),
    });
    stripped.collect()
}

/// Edits the node at an address. A superlative keeps ranking the things that its node describes: take
/// "in France" from "the largest city in France", and it becomes the largest of all cities.
fn change(
    node: &mut Pattern,
    at: &[usize],
    edit: &mut dyn FnMut(&mut Pattern) -> Result<(), Refusal>,
) -> Result<(), Refusal> {
    let filters = |node: &Pattern| {
        let mut filters = bare(&node.constraints);
        filters.retain(|condition| !matches!(condition, Condition::Rank { .. }));
        filters
    };
    let before = filters(node);
    match at.split_first().map(|(&place, rest)| (node.constraints.get_mut(place), rest)) {
        None => edit(node)?,
        Some((Some(Condition::Edge(hop)), rest)) => change(&mut hop.node, rest, edit)?,
        Some(_) => return Err(Refusal::Misaddressed),
    }
    let after = filters(node);
    for condition in &mut node.constraints {
        if let Condition::Rank { among, test, n: 1.., .. } = condition
            && !test.comparison.is_strict()
        {
            among.constraints.retain(|old| !before.contains(old) || after.contains(old));
            among.constraints.extend(after.iter().filter(|new| !before.contains(new)).cloned());
        }
    }
    Ok(())
}

fn replace(
    root: &mut Pattern,
    at: &[usize],
    with: impl Fn(Condition) -> Result<Vec<Condition>, Refusal>,
) -> Result<(), Refusal> {
    let (&place, above) = at.split_last().ok_or(Refusal::Misaddressed)?;
    change(root, above, &mut |node| {
        let new = with(node.constraints.get(place).ok_or(Refusal::Misaddressed)?.clone())?;
        node.constraints.splice(place..=place, new);
        Ok(())
    })
}

fn refocused(root: Pattern, at: &[usize]) -> Result<Pattern, Refusal> {
    let step = |mut above: Pattern, &place: &usize| {
        let taken = (place < above.constraints.len()).then(|| above.constraints.remove(place));
        let Some(Condition::Edge(Hop { path, mut node })) = taken else { return Err(Refusal::Misaddressed) };
        node.constraints.push(Condition::Edge(Hop { path: path.reversed(), node: above }));
        Ok(node)
    };
    Ok(Pattern { hidden: false, ..at.iter().try_fold(root, step)? })
}

fn unsort(pattern: &mut Pattern) {
    pattern.order = None;
    for condition in &mut pattern.constraints {
        match condition {
            Condition::Edge(hop) => unsort(&mut hop.node),
            Condition::Column { order, .. } => *order = None,
            _ => {}
        }
    }
}
