//! Says how a query came from the words: what each was taken for, which give cause for doubt, and what it costs.

use super::reply::{CostPart, WordMatch};
use super::space::Space;
use crate::cost::{Part, Weights};
use crate::keywords::{Closeness, Element, MatchKind, Scored};
use crate::language::{Typed, Words, conversion, is_convertible};
use crate::query::Namer;
use crate::suggest::explore::{Candidate, Note, Subject};
use crate::summary::{Property, Role, literals};
use itertools::Itertools;

/// The facts of a thing that a note lists.
const OTHER_FACTS: usize = 8;

/// The words that a query leaves out or, with none, those that it matches only loosely.
pub fn doubtful(space: &Space, candidate: &Candidate) -> Words {
    let unused = space.typed.all().without(space.typed.optional | candidate.words);
    let is_clear = |note: &Note| match note.subject {
        Subject::Class(_) | Subject::Property(_) => space.matches.schema.iter().any(|found| {
            let is_meant = match (found.element, note.subject) {
                (Element::Class(a), Subject::Class(b)) => a == b,
                (Element::Property(a), Subject::Property(b)) => a == b,
                _ => false,
            };
            is_meant && found.words == note.words && found.is(Closeness::Near) && !found.is_reworded()
        }),
        Subject::Term(term) => space.matches.values.iter().any(|found| {
            found.words == note.words
                && found.terms.has(term)
                && found.kind == MatchKind::Whole
                && found.is(Closeness::Exact)
        }),
        Subject::Text => false,
        // An adjective may have been put to a column that it does not describe.
        Subject::Operator(_) => {
            !note.words.meets(space.grammar.superlatives)
                || candidate.amounts()[Part::UnfitAdjective as usize] == 0.0
        }
    };
    let loose =
        || candidate.notes().iter().filter(|note| !is_clear(note)).map(|note| note.words).collect::<Words>();
    if unused.is_empty() { loose().without(space.typed.stop) } else { unused }
}

pub fn rounded(cost: f32) -> f64 {
    (f64::from(cost) * 1e4).round() / 1e4
}

/// A set of words in runs of neighbours.
fn split(words: Words, joins: impl Fn(usize) -> bool) -> Vec<Words> {
    let places: Vec<usize> = words.places().collect();
    places
        .chunk_by(|&a, &b| a + 1 == b && joins(b))
        .map(|run| run.iter().copied().map(Words::one).collect())
        .collect()
}

/// Some words as they were typed, with those that touch kept together.
pub fn runs(typed: &Typed, words: Words) -> Vec<String> {
    split(words & typed.all(), |place| typed.words[place].glued)
        .into_iter()
        .map(|run| typed.slice(run).to_owned())
        .collect()
}

pub fn word_matches(namer: Namer, typed: &Typed, note: &Note) -> Vec<WordMatch> {
    let (kind, label) = match note.subject {
        Subject::Class(class) => ("class", namer.summary.class(class).label.clone()),
        Subject::Property(predicate) => {
            let kind = if literals(namer.graph, predicate).is_empty() { "relation" } else { "attribute" };
            (kind, namer.summary.property(predicate).label.clone())
        }
        Subject::Term(term) => {
            (if namer.graph.terms.is_literal(term) { "value" } else { "entity" }, namer.label(term))
        }
        Subject::Text => ("value", format!("text with “{}”", typed.slice(note.words))),
        Subject::Operator(name) => ("operator", name.to_owned()),
    };
    let characters = |byte: usize| typed.text[..byte].chars().count();
    let found = |run: Words| {
        let (text, bytes) = (typed.slice(run).to_owned(), typed.bytes(run));
        WordMatch {
            text,
            start: characters(bytes.start),
            end: characters(bytes.end),
            kind,
            label: label.clone(),
        }
    };
    split(note.words & typed.all(), |_| true).into_iter().map(found).collect()
}

/// The parts of `cost`, which is the candidate's own and what the ranking added.
pub fn explain(candidate: &Candidate, weights: &Weights, cost: f64) -> Vec<CostPart> {
    let used = |part: Part| {
        weights.get(part) > 0.0 || part.family().0 < Part::Elements && weights.get(Part::Hop) > 0.0
    };
    let parts =
        Part::ALL.iter().zip(candidate.amounts()).filter(|&(&part, amount)| amount > 0.0 && used(part));
    let describe = |(&part, amount): (&Part, f32)| CostPart {
        name: part.name(),
        meaning: part.meaning(),
        amount: rounded(amount),
        cost: rounded(amount * weights.get(part)),
    };
    let more = rounded((cost - rounded(candidate.cost)) as f32);
    let ranking = CostPart {
        name: "ranking",
        meaning: "what the learned ranking holds against it, beside the others",
        amount: more,
        cost: more,
    };
    parts.map(describe).chain((more > 0.0).then_some(ranking)).collect()
}

/// What a query could not do with the words, and what it assumes of them.
pub fn word_notes(space: &Space, namer: Namer, candidate: &Candidate) -> Vec<String> {
    let quoted = |words| namer.phrases.say("“{0}”", &[space.typed.slice(words)]);
    let unapplied =
        space.unfit.0.iter().find(|unfit| !candidate.words.meets(unfit.0)).map(|&(words, field)| {
            let figure = space.summary.property(field).unread_figure(space.graph);
            let example = namer.quoted(figure.unwrap_or_else(|| literals(space.graph, field)[0]));
            namer.phrases.say(
            "{1} is not applied, since the values of {0} cannot be read as numbers or dates, such as {2}.",
            &[&namer.field_name(field), &quoted(words.hull()), &example],
        )
        });
    let assumed = space.operators.measuring.iter().filter_map(|operator| {
        let unit = operator.unit.filter(|&unit| candidate.words.has(unit))?;
        let typed = Some(&space.typed.words[unit].folded).filter(|typed| is_convertible(typed))?;
        let field = operator.attributes.iter().find(|field| candidate.query.reads(field.property))?.property;
        let label = space.summary.property(field).label_with_unit();
        conversion(typed, &label).is_none().then(|| {
            namer.phrases.say(
                "The data states no unit for {0} that {1} converts to, so the number is compared as typed.",
                &[&namer.field_name(field), &quoted(Words::one(unit))],
            )
        })
    });
    unapplied.into_iter().chain(assumed).chain(other_facts(space, namer, candidate)).collect()
}

/// What the data does say of a named thing, if a query gives only the thing because the other words match nothing.
fn other_facts(
    space: &Space,
    namer: Namer,
    Candidate { query, words, focus, .. }: &Candidate,
) -> Option<String> {
    let (missing, [thing]) = (runs(space.typed, space.unmatched()), &query.node.members[..]) else {
        return None;
    };
    let is_name = |name: &Words| name == focus && focus == words;
    (!missing.is_empty() && query.output.plan().is_none() && space.grammar.names.iter().any(is_name))
        .then_some(())?;
    let own = space.graph.fan(*thing, false).map(|edge| space.summary.property(edge.0));
    let is_fact = |own: &&Property| {
        !own.hidden
            && own.behind < 0.5
            && own.role > Role::NamePart
            && !space.summary.schema.typing.contains(&own.term)
    };
    let facts =
        own.filter(is_fact).map(|own| namer.field_name(own.term)).unique().take(OTHER_FACTS).join(", ");
    let missing = namer.phrases.say("“{0}”", &[&missing.join(" ")]);
    (!facts.is_empty()).then(|| {
        namer.phrases.say(
            "Nothing matches {1}. For {0}, the data has: {2}.",
            &[&namer.label(*thing), &missing, &facts],
        )
    })
}
