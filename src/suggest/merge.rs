//! Moves that put two states on one root: both, one without the other, or either.

use super::Space;
use super::state::{Coverage, Derivation, Draft, Pair, Propose, State, Subject};
use crate::cost::amounts::*;
use crate::cost::{Charges, Part};
use crate::graph::common;
use crate::language::{Cue, Function, Words};
use crate::limits::HUB_EDGES;
use crate::query::{Constraint, Edge, Evaluator, Node};
use crate::summary::Kinds;
use std::rc::Rc;

impl Space<'_> {
    /// The moves on two states that share no word.
    pub(super) fn merge<'s>(&'s self, a: &Rc<State>, b: &Rc<State>, propose: Propose<'_, 's>) {
        let (a, b) = if a.coverage.words.start() < b.coverage.words.start() { (a, b) } else { (b, a) };
        if a.kinds == Kinds::LITERAL || b.kinds == Kinds::LITERAL {
            return;
        }
        let free = self.typed.all().without(a.coverage.words | b.coverage.words);
        if a.kinds.meets(b.kinds) {
            self.both(a, b, propose);
        }
        if !free.meets(self.operators.words | self.grammar.conjunctions) && !self.grammar.lists {
            return;
        }
        if !a.node.is_empty() && !b.node.is_empty() {
            self.without(a, b, free, propose);
            self.without(b, a, free, propose);
            self.either(a, b, free, propose);
            self.than(a, b, free, propose);
        }
    }

    /// The coverage and charges for one root under the words of two states.
    fn joined(&self, a: &Coverage, b: &Coverage) -> (Coverage, Charges) {
        let head = a.head | b.head;
        let below = if head.is_empty() { a.below | b.below } else { Words::NONE };
        let charges = self.grammar.gap(a.words, b.words).with(Part::Join, 1.0);
        let hanging = |head: &Coverage, branch: &Coverage| match branch.head.is_empty()
            && !branch.words.without(self.grammar.columns).is_empty()
        {
            true => self
                .dependency(head.head, head.named, branch.below)
                .and(&self.attachment(head.head, branch.words)),
            false => Charges::default(),
        };
        let mut charges = charges.and(&hanging(a, b)).and(&hanging(b, a));
        if head.is_empty() {
            // The head may join later, and must not find the second branch nearer for it.
            charges = charges.and(&self.attachment(Words::one(a.words.start()), b.words));
        }
        let (words, named, ranked) = (a.words | b.words, a.named || b.named, a.ranked || b.ranked);
        (
            Coverage { words, head, below, named, ranked, load: a.load + b.load, ..Coverage::default() },
            charges,
        )
    }

    fn both<'s>(&'s self, a: &Rc<State>, b: &Rc<State>, propose: Propose<'_, 's>) {
        let (first, second, x, y) = (&a.coverage, &b.coverage, a.node.clone(), b.node.clone());
        let small = |node: &Node| node.listed && node.size <= 32;
        let disjoint = (small(&x) && y.listed || small(&y) && x.listed)
            && common(&x.members, &y.members).next().is_none();
        if (first.ranked || second.ranked) && !self.grammar.asks || disjoint && !self.grammar.allows_empty {
            return;
        }
        if first.head.is_empty() && second.head.is_empty() && (self.is_hub(a) || self.is_hub(b)) {
            return;
        }
        let (coverage, mut charges) = self.joined(first, second);
        if let (Some(link), 1.., 1..) =
            (first.link.filter(|_| first.link == second.link), first.hops, second.hops)
        {
            // Two things that only share a value with many others
            let back = self.summary.link(link).step().reversed();
            let sharers = x.members.sample(4).map(|member| self.graph.count(member, back)).min().unwrap_or(1);
            charges.add(Part::HubHop, ROUND_TRIP * (sharers as f32 / HUB_EDGES as f32).ln());
        }
        let is_idle = |named: &State, other: &Node| {
            named.coverage.named
                && named.node.size == 1
                && !self.grammar.asks
                && other.edges().any(|edge| !edge.node.constraints.is_empty() && self.has_more_to_it(edge))
        };
        let uncorrelated = x.edges().any(|p| y.edges().any(|q| self.are_uncorrelated(&p.path, &q.path)));
        charges.add(Part::Uncorrelated, f32::from(uncorrelated || is_idle(a, &y) || is_idle(b, &x)));
        if !first.head.is_empty() && !second.head.is_empty() {
            let plural_class = |coverage: &Coverage| !coverage.named && self.is_plural(coverage.head);
            let one_of_many = first.named && plural_class(second) || second.named && plural_class(first);
            charges =
                charges.and(&self.apposition(first.head, second.head)).when(one_of_many, Part::PluralName);
        } else if coverage.named {
            charges.add(Part::Redundant, 1.0);
        }
        let dangles = |node: &Node| {
            let is_free =
                |edge: &Edge| edge.node.constraints.is_empty() && !edge.node.mark.meets(self.grammar.columns);
            node.constraints.len() == 1 && node.edges().any(is_free)
        };
        charges.add(
            Part::Redundant,
            IDLE_PROPERTY * f32::from(first.named && dangles(&y) || second.named && dangles(&x)),
        );
        let derivation = Derivation::new(&[a, b], charges);
        let two_names = first.named && second.named;
        propose(Draft::new(coverage, a.kinds & b.kinds, derivation, move |evaluator, _| {
            // Two branches that could be one are the same query in other words, and come about as one.
            let overlap = |p: &Edge, q: &Edge| {
                let is_text = |edge: &Edge| matches!(edge.node.constraints[..], [Constraint::Text { .. }]);
                p.path == q.path
                    && !(is_text(p) && is_text(q))
                    && (p.node.constraints.is_empty()
                        || q.node.constraints.is_empty()
                        || !evaluator.join(&p.node, &q.node).is_empty())
            };
            if x.edges().any(|p| y.edges().any(|q| overlap(p, q))) {
                return None;
            }
            Some(evaluator.join(&x, &y)).filter(|node| !node.is_empty() || !two_names)
        }));
    }

    fn without<'s>(&'s self, kept: &Rc<State>, excluded: &Rc<State>, free: Words, propose: Propose<'_, 's>) {
        for (cue, sort) in
            self.typed.cues(&[Cue::Not, Cue::Except]).filter(|(cue, _)| cue.without(free).is_empty())
        {
            let governs = self.grammar.governs(cue, excluded.coverage.words);
            let crosses_comma = (cue.end()..excluded.coverage.words.end())
                .any(|place| self.typed.before(place).contains(','));
            if !governs
                || crosses_comma && !excluded.coverage.words.meets(self.typed.cued(&[Cue::Or]))
                || !kept.kinds.meets(excluded.kinds)
                || kept.coverage.ranked
                || kept.coverage.named
            {
                continue;
            }
            let below = excluded.coverage.anchor();
            let other = Coverage {
                words: excluded.coverage.words | cue,
                below,
                load: excluded.coverage.load,
                ..Coverage::default()
            };
            let (coverage, charges) = self.joined(&kept.coverage, &other);
            // "have no manager" is about another thing, and "are not managers" about this one.
            let mut around = cue.start().saturating_sub(1)..cue.end();
            let is_same =
                sort == Cue::Except || around.any(|place| self.typed.serves(place, Function::Copula));
            let charges = charges.when(!excluded.coverage.head.is_empty() && !is_same, Part::DoubleHead);
            // "Without steel ships" is about no ships, though "non-steel ships" is.
            let charges = charges.when(
                !kept.coverage.head.is_empty() && kept.coverage.head.start() >= cue.end() && !is_same,
                Part::Against,
            );
            let derivation =
                Derivation::new(&[kept, excluded], charges).noting(cue, Subject::Operator("not"));
            let (x, y) = (kept.node.clone(), excluded.node.clone());
            propose(Draft::new(coverage, kept.kinds, derivation, move |evaluator, charges| {
                charges.add(Part::IdleNegation, f32::from(evaluator.join(&x, &y).is_empty()));
                Some(evaluator.narrow(&x, Constraint::Not { node: y }))
            }));
        }
    }

    fn either<'s>(&'s self, a: &Rc<State>, b: &Rc<State>, free: Words, propose: Propose<'_, 's>) {
        let (first, second) = (&a.coverage, &b.coverage);
        let between = first.words.between(second.words);
        let alike = first.head.is_empty() == second.head.is_empty()
            && (a.kinds.meets(b.kinds) || !first.head.is_empty());
        if !alike
            || first.words.end() > second.words.start()
            || between.meets(self.grammar.content)
            || first.ranked != second.ranked
        {
            return;
        }
        let cue =
            self.typed.cues(&[Cue::Or, Cue::And]).find(|(cue, _)| cue.without(between & free).is_empty());
        // "a, b or c"
        let listed = self.typed.before(second.words.start()).contains(',')
            && second.words.meets(self.grammar.conjunctions);
        let Some((cue, sort)) = cue.or(listed.then_some((Words::NONE, Cue::Or))) else { return };
        let words = first.words | cue | second.words;
        let (head, link) = (first.head | second.head, first.link.filter(|_| first.link == second.link));
        // "lakes and rivers" and "the total area of A and B" pool their things.
        let pooled = (!first.head.is_empty() && !first.named
            || !self.typed.cued(&[Cue::Sum, Cue::Average]).is_empty())
            && self.typed.cued(&[Cue::Both]).is_empty();
        let coverage = Coverage {
            words,
            head,
            link,
            named: first.named && second.named,
            pair: if sort == Cue::And && !pooled { Pair::Either } else { Pair::None },
            load: first.load + second.load,
            ..*second
        };
        let unlike = first.link != second.link || !a.kinds.meets(b.kinds);
        let charges = Charges::of(Part::Join, 1.0)
            .with(Part::AndAsOr, f32::from(sort != Cue::Or) * POOLED)
            .when(unlike, Part::Namesakes);
        let derivation = Derivation::new(&[a, b], charges).noting(cue, Subject::Operator("or"));
        let (x, y) = (a.node.clone(), b.node.clone());
        propose(Draft::new(coverage, a.kinds | b.kinds, derivation, move |evaluator, _| {
            Some(union(evaluator, &x, &y))
        }));
    }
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
