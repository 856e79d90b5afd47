//! The members of either of two states: cities in Spain *or* Italy, lakes *and* rivers.

use crate::query::Evaluator;
use crate::suggest::explore::Pair;
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let grammar = &space.grammar;
    let conjoin = |(cue, sort): (Words, Cue)| {
        let before = grammar.content.places().take_while(|&place| place < cue.start()).last();
        let sides = [before, grammar.next(cue)].map(|place| place.map_or(Words::NONE, Words::one));
        Premise { leap: Some(sides), ..Premise::anywhere() }.cued(cue, "or").join(move |a, b| {
            cue.without(a.coverage.words.between(b.coverage.words))
                .is_empty()
                .then(|| either(space, a, b, sort))?
        })
    };
    // "a, b or c"
    let listed = Premise { leap: Some([Words::NONE; 2]), ..Premise::anywhere() }.join(|a, b| {
        let (first, second) = (a.coverage.words, b.coverage.words);
        let is_listed =
            space.typed.before(second.start()).contains(',') && second.meets(grammar.conjunctions);
        (is_listed && !first.between(second).meets(grammar.conjunctions))
            .then(|| either(space, a, b, Cue::Or))?
    });
    space.typed.cues(&[Cue::Or, Cue::And]).map(conjoin).chain(grammar.lists.then_some(listed)).collect()
}

fn either<'s>(space: &Space, a: &State, b: &State, sort: Cue) -> Option<Draft<'s>> {
    let (first, second) = (&a.coverage, &b.coverage);
    let alike =
        first.head.is_empty() == second.head.is_empty() && (a.kinds.meets(b.kinds) || !first.head.is_empty());
    let are_neighbours = first.words.end() <= second.words.start()
        && !first.words.between(second.words).meets(space.grammar.content);
    if !alike || !are_neighbours || first.ranked != second.ranked || a.node.is_empty() || b.node.is_empty() {
        return None;
    }
    // "lakes and rivers" and "the total area of A and B" pool their things.
    let pooled = (!first.head.is_empty() && !first.named
        || !space.typed.cued(&[Cue::Sum, Cue::Average]).is_empty())
        && space.typed.cued(&[Cue::Both]).is_empty();
    let coverage = Coverage {
        head: first.head | second.head,
        link: first.link.filter(|_| first.link == second.link),
        named: first.named && second.named,
        pair: if sort == Cue::And && !pooled { Pair::Either } else { Pair::None },
        load: first.load + second.load,
        ..*second
    };
    let charges = Charges::of(Part::AndAsOr, f32::from(sort != Cue::Or) * POOLED)
        .when(first.link != second.link || !a.kinds.meets(b.kinds), Part::UnlikeChoice);
    let (x, y) = (a.node.clone(), b.node.clone());
    Some(Draft::new(coverage, a.kinds | b.kinds, charges, move |evaluator, _| Some(union(evaluator, &x, &y))))
}

/// The members of either node, with what they have in common said once.
fn union(evaluator: &Evaluator, a: &Rc<Node>, b: &Rc<Node>) -> Rc<Node> {
    let shared = |constraint: &Constraint, other: &Node| {
        other.constraints.iter().any(|c| c.shape() == constraint.shape())
    };
    let (mut constraints, own): (Vec<_>, Vec<_>) =
        a.constraints.iter().cloned().partition(|constraint| shared(constraint, b));
    let others: Vec<_> = b.constraints.iter().filter(|constraint| !shared(constraint, a)).collect();
    let bounded = |edge: &Edge| edge.node.size != Node::UNBOUNDED;
    match (&own[..], &others[..]) {
        ([Constraint::OneOf(x)], [Constraint::OneOf(y)]) => constraints.push(Constraint::OneOf(x.union(y))),
        ([Constraint::Edge(x)], [Constraint::Edge(y)])
            if x.path == y.path && bounded(x) && bounded(y) && is_pattern(x) && is_pattern(y) =>
        {
            constraints.push(Constraint::Edge(Edge {
                path: x.path.clone(),
                node: union(evaluator, &x.node, &y.node),
            }));
        }
        _ => constraints = vec![Constraint::Either { left: a.clone(), right: b.clone() }],
    }
    evaluator.node(constraints, a.mark | b.mark)
}

/// Whether an edge's node binds its own variable in SPARQL, as a branch of a union must.
fn is_pattern(edge: &Edge) -> bool {
    !matches!(edge.node.constraints[..], [Constraint::Text { .. }, ..])
}
