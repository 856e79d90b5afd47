//! What a query keeps of the earlier one, what it drops and what it adds, whichever rules made it.

use super::shape::{form, number};
use crate::query::{Column, Constraint, Node, hash};
use crate::ranking::features::{Aspect, Change, Feature as F, Features};
use crate::suggest::explore::Candidate;
use crate::suggest::space::{Outline, Space};
use crate::summary::Role;
use rustc_hash::FxHashSet;

pub(super) fn changes(space: &Space, candidate: &Candidate, features: &mut Features) {
    let Some(earlier) = &space.earlier else { return };
    let now = Outline::of(space.evaluator, &candidate.query);
    let (old, new) = (parts(space, earlier), parts(space, &now));
    for part in old.union(&new) {
        let change = match (old.contains(part), new.contains(part)) {
            (true, true) => Change::Kept,
            (true, false) => Change::Dropped,
            _ => Change::Added,
        };
        features.add(F::Changed(change, part.0), 1);
    }
    let kind =
        |outline: &Outline| outline.things.members.first().map(|&member| space.summary.kind_id(member));
    let focus = |outline: &Outline| shown(space, outline, &outline.layout.columns[0]);
    let is_same_kind = kind(earlier) == kind(&now);
    features.add(F::FollowUp, 1);
    features.add(F::Follows, candidate.words.meets(space.typed.earlier));
    features.add(F::EarlierForm(form(earlier.shape)), 1);
    features.add(F::SameForm, earlier.shape == now.shape);
    features.add(F::SameKind, is_same_kind);
    features.add(F::SameFocus, focus(earlier) == focus(&now));
    features.add(F::Unchanged, old == new);
    if is_same_kind {
        features.add(F::Narrowing, number(earlier.things.size).ln_1p() - number(now.things.size).ln_1p());
    }
}

/// What a column has, by whichever way it is reached. Things and their names are one.
fn shown(space: &Space, outline: &Outline, column: &Column) -> u64 {
    let steps = column.route.iter().rev().map(|edge| edge.path.steps[0]);
    let last = steps.clone().find(|step| space.summary.property(step.predicate).role != Role::Name);
    let thing = match last {
        Some(step) => space.graph.sources(step.reversed()).first().copied(),
        None => outline.things.members.first().copied(),
    };
    thing.and_then(|thing| space.summary.kind_id(thing)).map_or(hash(last), |kind| hash((kind, "kind")))
}

fn parts(space: &Space, outline: &Outline) -> FxHashSet<(Aspect, u64)> {
    let mut parts = FxHashSet::default();
    conditions(&outline.things, false, &mut parts);
    for column in &outline.layout.columns {
        let own = hash((shown(space, outline, column), column.figure));
        let aspect = if column.figure.is_some() { Aspect::Figure } else { Aspect::Column };
        parts.extend((!column.aside).then_some((aspect, own)));
        parts.extend(column.order.map(|order| (Aspect::Order, hash((own, order, outline.layout.limit)))));
        parts.extend(column.tests.iter().map(|test| (Aspect::Test, hash((own, test)))));
    }
    parts
}

fn conditions(node: &Node, negated: bool, parts: &mut FxHashSet<(Aspect, u64)>) {
    for constraint in &node.constraints {
        match constraint {
            Constraint::Class(_) | Constraint::Iri => {}
            Constraint::Not { node } => conditions(node, !negated, parts),
            Constraint::Edge(edge) => {
                parts.insert((Aspect::Link, hash((edge.path.steps[0].predicate, negated))));
                conditions(&edge.node, negated, parts);
            }
            Constraint::Rank { figure, test, n, .. } => {
                parts.insert((Aspect::Order, hash((figure, test.comparison, n))));
            }
            other => {
                parts.insert((Aspect::Condition, hash((other.shape(), negated))));
            }
        }
    }
}
