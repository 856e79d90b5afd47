//! What it costs to make a root the thing that is asked for.

use crate::language::{LABEL_WORDS, wordnet};
use crate::suggest::explore::{Floor, Outlook};
use crate::suggest::rules::middles::{is_idle_middle, is_role};
use crate::suggest::rules::prelude::*;
use crate::suggest::rules::roots::{downward, holds_figure, idle_superlative};
use crate::summary::Scale;

/// The scale of a root that is a number or a date.
pub fn scale(space: &Space, state: &State) -> Option<Scale> {
    let link = space.summary.link(state.coverage.link.filter(|_| state.kinds.meets(Kinds::LITERAL))?);
    space.summary.property(link.step().predicate).scale.filter(|_| !link.step().inverse)
}

/// The scale of a root of numbers that it makes sense to add up.
pub fn amount(space: &Space, state: &State) -> Option<Scale> {
    let property = space.summary.property(space.summary.link(state.coverage.link?).step().predicate);
    scale(space, state).filter(|scale| scale.unit == Unit::Number && !property.is_key())
}

/// Whether a word in the plural has one answer.
pub fn is_lone(space: &Space, state: &State) -> bool {
    !state.coverage.named
        && state.node.size == 1
        && scale(space, state).is_none()
        && space.typed.is_plural(state.coverage.head)
}

/// Who asks whether there are any wants to see them.
pub fn wants_list(space: &Space) -> bool {
    space.typed.serves(1, Function::Existential)
}

/// Whether the property that led to a root says that it is one of these: "place of burial".
fn label_fits(space: &Space, coverage: &Coverage, sorts: &[String]) -> bool {
    let is_sort = |word: &str| sorts.iter().any(|sort| word == sort || wordnet::is_a(word, sort));
    label(space, coverage).split(' ').any(is_sort)
}

/// The same for a person, which "replaced by" leads to as well.
fn leads_to_person(space: &Space, coverage: &Coverage) -> bool {
    let last = label(space, coverage).rsplit_once(' ').map_or("", |words| words.1);
    label_fits(space, coverage, &LABEL_WORDS.wordnet.people) || last == LABEL_WORDS.by
}

fn label<'s>(space: &'s Space, coverage: &Coverage) -> &'s str {
    let step = coverage.link.map(|link| space.summary.link(link).step()).filter(|step| !step.inverse);
    step.map_or("", |step| &space.summary.property(step.predicate).label)
}

/// Whether the words ask for what a named root stands for, and not for the root itself.
fn means_members(space: &Space, state: &State) -> bool {
    let (head, mut is_inflected) = (state.coverage.head, false);
    state.derivation.walk(&mut |step| is_inflected |= step.charges.has(Part::Inflected));
    downward(space, state).any(|link| {
        space.typed.is_plural(head) && link.hierarchy.is_none_or(|way| way.of_kinds && is_inflected)
            || space.grammar.category_cue(head).is_some()
    })
}

pub fn focus(space: &Space, state: &State) -> Charges {
    let scale = scale(space, state);
    let (coverage, grammar, members) = (&state.coverage, &space.grammar, &state.node.members);
    let is_measure = |link| space.summary.property(space.summary.link(link).step().predicate).measure;
    let unnamed =
        coverage.head.is_empty() && !(state.kinds == Kinds::LITERAL && coverage.link.is_some_and(is_measure));
    let is_figure = scale.is_some()
        || state.kinds == Kinds::LITERAL
            && !leads_to_person(space, coverage)
            && !label_fits(space, coverage, &LABEL_WORDS.wordnet.classes);
    let answers = grammar.question.map(|(cue, kinds)| match cue {
        Cue::When => scale.is_some_and(|scale| scale.unit != Unit::Number),
        Cue::Where if is_figure => false,
        Cue::Where => {
            coverage.link.is_some()
                && (!unnamed
                    || kinds.meets(state.kinds)
                    || label_fits(space, coverage, std::slice::from_ref(&LABEL_WORDS.wordnet.place)))
        }
        _ if coverage.named => space.typed.all().without(space.typed.optional | coverage.head).is_empty(),
        _ if is_figure => false,
        // In "who wrote letters", the letters are no answer.
        _ => {
            !unnamed
                && (kinds == Kinds::NONE
                    || coverage.head.start() <= grammar.content.start()
                    || state.node.class().is_none())
                || kinds.meets(state.kinds)
                || leads_to_person(space, coverage)
        }
    });
    let is_nameless = |member| {
        holds_figure(space, coverage)
            || !space.graph.terms.is_literal(member)
                && space.summary.names(space.graph, member).next().is_none()
    };
    let others = (coverage.words & (grammar.content | space.typed.earlier)).without(coverage.head);
    let mut charges = (idle_superlative(space, coverage, state.node.size))
        .when(answers == Some(false), Part::HintMissed)
        .when(is_role(space, state), Part::FocusRole)
        .when(is_idle_middle(space, state), Part::FocusMiddle)
        .when(coverage.head.meets(grammar.breakdown), Part::FocusBreakdown)
        .when(grammar.asks && !wants_list(space), Part::ListForVerdict)
        .when(means_members(space, state), Part::FocusCategory)
        .when(unnamed && answers != Some(true), Part::FocusUnnamed)
        // A follow-up that names nothing else is still about the earlier things.
        .when(
            unnamed && answers != Some(true) && coverage.words.meets(space.typed.earlier),
            Part::FocusMissed,
        )
        .when(coverage.hops > 0 && answers != Some(true), Part::FocusEcho)
        .when(coverage.named && !others.is_empty(), Part::FocusEntity)
        .when(
            !grammar.wanted.is_empty()
                && !grammar.wanted.meets(coverage.head)
                && !matches!(grammar.question, Some((Cue::Where | Cue::When, _))),
            Part::FocusMissed,
        )
        .when(!coverage.named && members.first().copied().is_some_and(is_nameless), Part::FocusNameless);
    charges.add(Part::NoCycle, f32::from(!grammar.again.without(coverage.words).is_empty()));
    // A company can be where something happened, but a place is likelier.
    let is_agent = unnamed && answers == Some(true) && state.kinds.meets(grammar.agents);
    charges.add(Part::AgentAsPlace, f32::from(is_agent && matches!(grammar.question, Some((Cue::Where, _)))));
    charges
}

/// What [`focus`] is sure to charge, however a state goes on.
pub fn floor<'s>(space: &'s Space) -> Floor<'s> {
    let (grammar, schema, weight) = (&space.grammar, &space.summary.schema, |part| space.weights.get(part));
    let has_measures = schema.properties.iter().any(|property| property.measure);
    Box::new(move |&Outlook { coverage, kinds, heads }| {
        let is_covered = |words: Words| words.without(coverage.words).is_empty();
        let is_buried =
            !grammar.wanted.is_empty() && is_covered(grammar.wanted) && !grammar.wanted.meets(coverage.head);
        let is_headless =
            coverage.head.is_empty() && heads.is_empty() && coverage.words.meets(grammar.content);
        let unnamed = match is_headless {
            true if coverage.hops > 0
                && is_covered(grammar.required)
                && !kinds.meets(schema.observations) =>
            {
                weight(Part::FocusUnnamed) + weight(Part::FocusEcho)
            }
            true if !has_measures => weight(Part::FocusUnnamed).min(weight(Part::FocusEntity)),
            _ => 0.0,
        };
        if grammar.question.is_some() {
            0.0
        } else {
            f32::from(is_buried) * weight(Part::FocusMissed) + unnamed
        }
    })
}

/// The same for one figure of all its members, which some words ask for.
pub fn figure_focus(space: &Space, state: &State, cue: Words) -> Charges {
    let (coverage, grammar) = (&state.coverage, &space.grammar);
    let is_ignored =
        |per: Words| !per.meets(coverage.words | grammar.required) && grammar.next(per).is_some();
    focus(space, state)
        .when(grammar.next(cue).is_some_and(|place| !coverage.head.has(place)), Part::OperatorFar)
        .when(space.typed.cues(&[Cue::Per]).any(|per| is_ignored(per.0)), Part::Ungrouped)
}
