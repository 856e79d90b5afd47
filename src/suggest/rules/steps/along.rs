//! What every step along a link has in common.

use crate::limits::TWINS;
use crate::query::Evaluator;
use crate::suggest::rules::cubes::lacks_totals;
use crate::suggest::rules::middles::{are_uncorrelated, is_hub, is_middle, is_shortened};
use crate::suggest::rules::prelude::*;
use crate::suggest::rules::roots::idle_superlative;
use crate::suggest::scoring::Scoring;

/// The premise of a step, with what the link itself costs.
pub fn along(space: &Space, link: &Link) -> Premise {
    let charges = elements(space, link, 1)
        .when(link.standing == Standing::Partial, Part::PartialLink)
        .when(
            link.standing != Standing::Partial && property(space, link).purpose == Purpose::Entry,
            Part::ListEntry,
        )
        .when(link.standing == Standing::Transitive, Part::Transitive);
    Premise { to: Some(link.to), ..Premise::at(link.from) }.charged(charges)
}

pub fn property<'s>(space: &'s Space, link: &Link) -> &'s Property {
    space.summary.property(link.step().predicate)
}

/// What the paper's costs charge for a link and its end.
fn elements(space: &Space, link: &Link, load: u8) -> Charges {
    if space.scoring == Scoring::Default {
        return Charges::default();
    }
    let ends = space.graph.sources(link.step().reversed()).len();
    space.elements(
        Charges::default(),
        load,
        &[space.share_of_triples(link.step().predicate), space.share_of_entities(ends)],
    )
}

/// The step from `child`, which is the state's node or one made of it.
pub fn step<'s>(
    space: &'s Space,
    state: &State,
    child: Rc<Node>,
    id: LinkId,
    coverage: Coverage,
    charges: Charges,
) -> Draft<'s> {
    let (link, old, unnamed) = (space.summary.link(id), state.coverage, coverage.hops > 0);
    let returns =
        old.link.is_some_and(|last| space.summary.link(last).path.steps.contains(&link.step().reversed()))
            && !link.symmetric;
    let charges = (charges.and(&elements(space, link, old.load.saturating_sub(1))))
        .and(&idle_superlative(space, &old, state.node.size))
        .when(child.edges().any(|edge| are_uncorrelated(space, &edge.path, &link.path)), Part::Uncorrelated)
        .when(property(space, link).measure && lacks_totals(space, state), Part::OpenTotal)
        .when(echoes(space, &child, link), Part::Echo)
        .with(Part::Backtrack, f32::from(returns) * if unnamed && old.hops > 0 { ROUND_TRIP } else { 1.0 });
    // What a word asks of a hub holds for all that hangs on it.
    let is_hub = is_hub(space, state) && (unnamed || link.step().inverse);
    let build = move |evaluator: &Evaluator, charges: &mut Charges| {
        if is_hub || is_shortened(space, &child, &link.path) {
            return None;
        }
        // "Has a population" adds nothing to a query that then reads it.
        if child.constraints.len() > 1
            && child.edges().any(|edge| edge.path == link.path && edge.node.constraints.is_empty())
        {
            return None;
        }
        let mut constraints =
            vec![Constraint::Edge(Edge { path: link.path.reversed(), node: child.clone() })];
        // Going out and back means the others: twins must differ.
        let comes_back = |origin: &&Edge| {
            let back = |&term: &TermId| {
                evaluator.graph.reach(term, &link.path.reversed()).iter().any(|&end| child.members.has(end))
            };
            returns || old.hops == 1 && origin.node.size == 1 && origin.node.members.iter().all(back)
        };
        if let Some(origin) = child.edges().next().filter(|_| unnamed || old.hops > 0).filter(comes_back) {
            charges.add(Part::Backtrack, f32::from(!returns));
            let members = &origin.node.members;
            let nameable = origin.node.listed
                && members.len() <= 3
                && members.iter().all(|&term| evaluator.graph.terms.is_iri(term));
            let origin = if nameable {
                evaluator.node(vec![Constraint::OneOf(members.clone())], Words::NONE)
            } else {
                origin.node.clone()
            };
            constraints.push(Constraint::Not {
                node: Some(origin).filter(|origin| origin.listed && origin.size <= TWINS)?,
            });
        }
        let node = tidied(space, evaluator.node(constraints, coverage.head), link);
        // Through a hub that everything hangs on, the words below have narrowed nothing.
        let reaches_all = node.listed
            && node.size > 1
            && node.size == evaluator.graph.sources(link.step().reversed()).len();
        charges.add(Part::IdleHub, f32::from(reaches_all && old.hops > 0 && child.size == 1));
        if unnamed {
            let fan_out = (node.size as f32 / child.size as f32).ln();
            let through = if returns { ROUND_TRIP } else { 1.0 };
            charges
                .add(Part::HubHop, through * fan_out * f32::from(old.head.is_empty() && old.link.is_some()));
        }
        Some(node).filter(|node| !node.is_empty() || !returns && old.hops == 0)
    };
    Draft::new(
        Coverage { link: Some(id), load: old.load + coverage.load, ..coverage },
        link.to,
        charges,
        build,
    )
}

/// Whether a link would only read back the values by which a node was found.
fn echoes(space: &Space, node: &Node, link: &Link) -> bool {
    let is_name = space.summary.property(link.step().predicate).role <= Role::NamePart;
    // Who types part of a name may well ask for all of it.
    let is_given = |edge: &Edge| match edge.node.constraints[..] {
        [Constraint::OneOf(ref names)] if is_name => {
            space
                .matches
                .values
                .iter()
                .any(|found| found.kind == MatchKind::Whole && found.terms.has(names[0]))
                && space.summary.property(link.step().predicate).role == Role::NamePart
        }
        [Constraint::OneOf(_) | Constraint::Text { .. }] => !is_name,
        _ => false,
    };
    link.to == Kinds::LITERAL && node.edges().any(|edge| edge.path == link.path && is_given(edge))
}

/// Without the anonymous classes and the withdrawn statements that a link has led to.
fn tidied(space: &Space, node: Rc<Node>, link: &Link) -> Rc<Node> {
    let (graph, schema, step) = (space.graph, &space.summary.schema, link.step());
    let has = |test: &dyn Fn(TermId) -> bool| !node.listed || node.members.iter().any(|&member| test(member));
    if schema.subclass.contains(&step.predicate) && !step.inverse && has(&|class| !graph.terms.is_iri(class))
    {
        return space.evaluator.narrow(&node, Constraint::Iri);
    }
    let Some((by, value)) = schema.withdrawn.filter(|_| is_middle(space, &node)) else { return node };
    if !has(&|statement| graph.neighbours(statement, Step::forward(by)).contains(&value)) {
        return node;
    }
    let marked = space.leaf(Step::forward(by), vec![Constraint::OneOf(Set::of([value]))], Words::NONE);
    space.evaluator.narrow(&node, Constraint::Not { node: space.evaluator.node(vec![marked], Words::NONE) })
}
