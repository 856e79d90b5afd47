//! Quantities whose nodes each say their own unit, as those of QUDT, OM, schema.org and Wikibase do.
//!
//! A field with one unit learns it. One with several is converted to the commonest. Amounts of money cannot be
//! converted, and so become one field for each currency.

use super::evaluate::Evaluator;
use super::shortcuts::{Draft, Pairs};
use crate::graph::{Check, Graph, GroupPattern, Repeat, Route, Set, Step, TermId, local_name};
use crate::language::{LABEL_WORDS, conversion, ends_in, is_convertible};
use crate::summary::Summary;
use itertools::Itertools;
use std::collections::BTreeMap;

/// A field with more units than this holds all sorts of quantities.
const MOST_UNITS: usize = 8;

/// The step from a quantity's node to its unit, and the units that occur, commonest first, each with its name.
struct Units {
    step: Step,
    all: Vec<(TermId, String)>,
}

pub(super) fn unify(evaluator: &mut Evaluator, summary: &Summary, shortcuts: &mut Vec<(Draft, Pairs)>) {
    let graph = evaluator.graph;
    for (draft, pairs) in std::mem::take(shortcuts) {
        let Some(units) = units(graph, summary, &draft, &pairs) else {
            shortcuts.push((draft, pairs));
            continue;
        };
        let (unit, all) = (&units.all[0].1, &units.all);
        if all.iter().map(|unit| &unit.1).all_equal() {
            shortcuts.push((Draft { unit: Some(unit.clone()), ..draft }, pairs));
        } else if all.iter().all(|unit| LABEL_WORDS.currencies.contains(&unit.1)) {
            shortcuts
                .extend(all.iter().filter_map(|currency| in_currency(graph, &draft, units.step, currency)));
        } else {
            shortcuts.push(converted(evaluator, &draft, &units).unwrap_or((draft, pairs)));
        }
    }
}

/// Those of a shortcut that leads to numbers, if each of its nodes has one that is known.
fn units(graph: &Graph, summary: &Summary, draft: &Draft, pairs: &Pairs) -> Option<Units> {
    let [Route::Walk { legs, checks }] = &draft.routes[..] else { return None };
    let (last, before) = legs.split_last().filter(|legs| !legs.1.is_empty())?;
    let is_number =
        graph.terms.is_literal(pairs.first()?[1]) && graph.terms.text(pairs[0][1]).parse::<f64>().is_ok();
    let example = *graph.neighbours(pairs[0][1], last.steps[0].reversed()).first().filter(|_| is_number)?;
    let is_unit = |&predicate: &TermId| ends_in(&summary.property(predicate).label, &LABEL_WORDS.units);
    let step = Step::forward(graph.fan(example, false).map(|edge| edge.0).find(is_unit)?);
    let to_nodes = Route::Walk { legs: before.to_vec(), checks: checks.clone() };
    let nodes = Set::of(graph.pairs(&to_nodes, graph.len())?.into_iter().map(|pair| pair[1]));
    let nodes = nodes.intersection(&graph.starts(last));
    let units = nodes
        .iter()
        .map(|&node| graph.neighbours(node, step).first().copied())
        .collect::<Option<Vec<_>>>()?;
    let counts = units
        .into_iter()
        .counts()
        .into_iter()
        .sorted_by_key(|&(unit, count)| (std::cmp::Reverse(count), unit));
    let all =
        counts.map(|(unit, _)| Some((unit, name(graph, summary, unit)?))).collect::<Option<Vec<_>>>()?;
    (1..=MOST_UNITS).contains(&all.len()).then_some(Units { step, all })
}

/// A unit as people type it, from its code, its address or its label. A query cannot name a blank node.
fn name(graph: &Graph, summary: &Summary, unit: TermId) -> Option<String> {
    let text = (graph.terms.is_iri(unit) || graph.terms.is_literal(unit)).then(|| graph.terms.text(unit))?;
    let names = summary.names(graph, unit).map(|name| graph.terms.text(name));
    [text, local_name(text)].into_iter().chain(names).find_map(|name| {
        let coded = LABEL_WORDS.unit_codes.iter().find(|known| known.1.iter().any(|code| code == name));
        let own = Some(name.to_lowercase()).filter(|name| is_convertible(name));
        coded.map(|known| known.0.clone()).or(own).or(LABEL_WORDS
            .currencies
            .iter()
            .find(|sign| *sign == name)
            .cloned())
    })
}

/// The shortcut for one unit, which its old label still finds.
fn renamed(draft: &Draft, unit: &str, route: Route) -> Draft {
    let (label, words) = (
        format!("{} {} {unit}", draft.label, LABEL_WORDS.coined.within),
        draft.words.iter().chain([&draft.label]),
    );
    Draft { label, words: words.cloned().collect(), routes: vec![route], ..draft.clone() }
}

fn in_currency(
    graph: &Graph,
    draft: &Draft,
    step: Step,
    (currency, name): &(TermId, String),
) -> Option<(Draft, Pairs)> {
    let mut route = draft.routes[0].clone();
    let Route::Walk { legs, checks } = &mut route else { return None };
    checks.push(Check { at: legs.len() - 1, steps: vec![step], leads_to: Some(*currency) });
    let pairs = graph.pairs(&route, graph.len())?.into_iter().sorted().dedup().collect();
    Some((renamed(draft, name, route), pairs))
}

fn converted(evaluator: &mut Evaluator, draft: &Draft, units: &Units) -> Option<(Draft, Pairs)> {
    let (terms, unit) = (&evaluator.graph.terms, &units.all[0].1);
    let Route::Walk { legs, checks } = &draft.routes[0] else { return None };
    legs.iter().all(|leg| leg.repeat == Repeat::Once).then_some(())?;
    let verb = |step: &Step| format!("{}{}", if step.inverse { "^" } else { "" }, terms.term(step.predicate));
    let node = |at: usize| match at {
        0 => "?x".to_owned(),
        _ if at == legs.len() => "?amount".to_owned(),
        _ => format!("?quantity{}", legs.len() - at),
    };
    let walk = legs.iter().enumerate().map(|(at, leg)| {
        Some(format!("{} {} {} .", node(at), leg.steps.iter().map(verb).join("|"), node(at + 1)))
    });
    let tests = checks.iter().map(|check| {
        Some(format!(
            "{} {} {} .",
            node(check.at),
            check.steps.iter().map(verb).join("/"),
            terms.term(check.leads_to?)
        ))
    });
    let factor = |(own, name): &(TermId, String)| {
        let factor = (conversion(name, &format!("in {unit}"))? * 1e9).round() / 1e9;
        Some(format!("({} {factor})", terms.term(*own)))
    };
    let factors = units.all.iter().map(factor).collect::<Option<Vec<_>>>()?.join(" ");
    let text = format!(
        "{}\n{} {} ?unit .\nVALUES (?unit ?factor) {{ {factors} }}\nBIND(<{}>(?amount) * ?factor AS ?value)",
        walk.chain(tests).collect::<Option<Vec<_>>>()?.join("\n"),
        node(legs.len() - 1),
        verb(&units.step),
        oxrdf::vocab::xsd::DECIMAL.as_str(),
    );
    let pattern = GroupPattern::read(&text, &["x", "value"], &BTreeMap::new(), "urn:keysparq:").ok()?;
    // An amount that is no number would be lost in silence.
    let found = evaluator.run(&pattern, 2).ok().filter(|found| !found.has_gaps)?;
    Some((renamed(draft, unit, Route::Written { pattern, within: Vec::new() }), found.pairs))
}
