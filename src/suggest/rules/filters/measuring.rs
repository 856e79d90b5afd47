//! What the rules that filter by a measure have in common.

use crate::language::{Comparison, Meaning};
use crate::query::{Measure, Reading};
use crate::suggest::rules::cubes::observes;
use crate::suggest::rules::prelude::*;
use crate::suggest::space::Attribute;

/// The operators that can stand by themselves. "Zweitlängste" is no superlative without its ordinal.
pub fn operators<'s>(space: &'s Space) -> impl Iterator<Item = &'s Operator<'s>> {
    let ordinals = space.typed.meanings.iter().filter(|found| matches!(found.1, Meaning::Ordinal(_)));
    let ordinals: Words = ordinals.map(|found| found.0).collect();
    space.operators.measuring.iter().filter(move |phrase| !phrase.words.meets(ordinals))
}

pub fn may_filter(space: &Space, state: &State) -> bool {
    let old = &state.coverage;
    !old.ranked
        && (old.hops == 0 || observes(space, state))
        && !state.node.is_empty()
        && state.kinds != Kinds::LITERAL
}

/// The same for an operator, whose words may be in the root's label, as in "latest version".
pub fn may_measure(space: &Space, state: &State, phrase: &Operator) -> bool {
    let old = &state.coverage;
    may_filter(space, state)
        && (!phrase.words.meets(old.words) || phrase.words.without(old.head).is_empty() && !old.named)
}

pub fn by_attribute(space: &Space, phrase: &Operator, attribute: &Attribute, name: &'static str) -> Premise {
    Premise { shares_cue: true, ..Premise::at(attribute.from) }
        .cued(phrase.words, name)
        .taking(attribute.words, Subject::Property(attribute.property))
        .charged(space.keyword_element(&attribute.charges, space.share_of_triples(attribute.property)))
}

/// The charge for how far an operator and its attribute stand from a state. One with an object claims no noun after it.
pub fn far(
    space: &Space,
    state: &State,
    phrase: &Operator,
    attribute: &Attribute,
    has_object: bool,
) -> Charges {
    let (anchor, is_named) = (state.coverage.anchor(), !attribute.words.is_empty());
    let alone = reach(space, phrase.words, anchor, is_named || has_object);
    let together = if is_named { reach(space, phrase.words | attribute.words, anchor, true) } else { alone };
    Charges::of(Part::OperatorFar, alone.min(together))
}

/// The draft of a state with one more constraint, which `constraint` makes for its node.
pub fn filtered<'s>(
    space: &'s Space,
    state: &State,
    ranked: bool,
    charges: Charges,
    constraint: impl FnOnce(&Rc<Node>) -> Option<Constraint> + 's,
) -> Draft<'s> {
    let (coverage, node) = (Coverage { link: None, ranked, ..state.coverage }, state.node.clone());
    Draft::new(coverage, state.kinds, charges, move |_, _| {
        Some(space.evaluator.narrow(&node, constraint(&node)?))
    })
}

pub fn extreme(high: bool) -> Comparison {
    if high { Comparison::AtLeast } else { Comparison::AtMost }
}

pub fn route(space: &Space, attribute: &Attribute) -> Measure {
    let edge =
        |&link| Edge { path: space.summary.link(link).path.clone(), node: space.evaluator.any(Words::NONE) };
    Measure::new(attribute.links.iter().map(edge).collect(), Reading::Value(attribute.scale))
}

/// How far an operator stands from the head that it would apply to.
pub fn reach(space: &Space, operator: Words, head: Words, has_object: bool) -> f32 {
    let Some(head) = space.grammar.placed(head) else { return 0.0 };
    let distance = space.grammar.distance(operator, head);
    if head.end() > operator.start() {
        let phrase = |place: usize| space.grammar.compounds[place];
        return distance + f32::from(phrase(head.start()) > phrase(operator.end() - 1) + 1);
    }
    // An operator with a noun after it belongs to that noun. Otherwise it reaches back, and furthest
    // through a main verb: "which state that borders X has the largest area".
    let claimed = !has_object && space.grammar.content.has(operator.end());
    let before = (head.end()..operator.start()).rev().take_while(|&place| !space.grammar.content.has(place));
    let main = before.into_iter().any(|place| {
        space.typed.serves(place, Function::MainVerb) && !space.typed.serves(place - 1, Function::Restrictive)
    });
    let leads = head.start() <= space.grammar.content.start();
    CLAIMED * f32::from(claimed)
        + if main { INNER_SUBJECT * f32::from(!leads) } else { REACH_BACK * distance.sqrt() }
}
