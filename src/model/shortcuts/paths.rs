//! Property paths, as a config, a profile or a SHACL shape gives them, turned into routes.

use super::Draft;
use crate::error::Error;
use crate::graph::{Graph, Path, Repeat, Route, Step};
use crate::model::shacl_path::PathReader;
use crate::summary::Summary;
use crate::summary::vocabulary::{self, VOCABULARIES};
use oxrdf::NamedNode;
use spargebra::algebra::{GraphPattern, PropertyPathExpression as Expression};
use spargebra::{Query, SparqlParser};
use std::collections::BTreeMap;

/// How deep a path may nest, since it is parsed and read by recursion.
const DEEPEST: usize = 24;
/// The routes that one path may come to, once its alternatives and optional steps are spelled out.
const MOST_ROUTES: usize = 64;

/// Why a path gives no shortcut.
#[derive(Debug, thiserror::Error)]
enum BadPath {
    #[error("it is too long")]
    Long,
    #[error("it is more than a property path")]
    Overrun,
    #[error("it is not a SPARQL property path, or has a prefix that the data does not declare")]
    Syntax,
    #[error("it is not a SHACL path, or too long")]
    Shacl,
    #[error("only a property, or a choice of properties, can repeat")]
    Repeat,
    #[error("a negated property cannot be a step")]
    Negated,
    #[error("it has too many alternatives")]
    Alternatives,
    #[error("it has no name")]
    Nameless,
}

/// Reads a SPARQL property path.
fn parse(text: &str, prefixes: &BTreeMap<String, String>) -> Result<Expression, BadPath> {
    if text.matches(['(', '/', '|']).count() > 20 * DEEPEST || text.matches('(').count() > DEEPEST {
        return Err(BadPath::Long);
    }
    let used = prefixes.iter().filter(|(prefix, _)| text.contains(&format!("{prefix}:")));
    let parser = used.fold(SparqlParser::new(), |parser, (prefix, namespace)| {
        parser.clone().with_prefix(prefix, namespace).unwrap_or(parser)
    });
    // Without the `?`, the parser would turn a sequence into triple patterns.
    match parser.parse_query(&format!("ASK {{ ?from ({text})? ?to }}")) {
        Ok(Query::Ask { pattern, .. }) => {
            let pattern = if let GraphPattern::Project { inner, .. } = pattern { *inner } else { pattern };
            if let GraphPattern::Path { path: Expression::ZeroOrOne(path), .. } = pattern {
                return Ok(*path);
            }
            Err(BadPath::Overrun)
        }
        _ => Err(BadPath::Syntax),
    }
}

/// Each way to spell out a path over the graph's predicates, as legs.
fn spelled_out(graph: &Graph, path: &Expression) -> Result<Vec<Vec<Path>>, BadPath> {
    let inner = |path| spelled_out(graph, path);
    let repeated = |path, repeat| -> Result<Vec<Vec<Path>>, BadPath> {
        let step = |legs: Vec<Path>| match &legs[..] {
            [leg] if leg.repeat == Repeat::Once => Ok(leg.steps[0]),
            _ => Err(BadPath::Repeat),
        };
        let steps = inner(path)?.into_iter().map(step).collect::<Result<Vec<_>, _>>()?;
        Ok(match (steps.is_empty(), repeat) {
            (false, _) => vec![vec![Path { repeat, ..Path::any_of(steps) }]],
            (true, Repeat::Any) => vec![Vec::new()],
            (true, _) => Vec::new(),
        })
    };
    let ways = match path {
        Expression::NamedNode(iri) => {
            Vec::from_iter(graph.predicate(iri.as_str()).map(|p| vec![Step::forward(p).into()]))
        }
        Expression::Reverse(path) => {
            inner(path)?.iter().map(|legs| legs.iter().rev().map(Path::reversed).collect()).collect()
        }
        Expression::Sequence(a, b) => {
            let (firsts, seconds) = (inner(a)?, inner(b)?);
            firsts
                .iter()
                .flat_map(|first| seconds.iter().map(move |second| [&first[..], second].concat()))
                .collect()
        }
        Expression::Alternative(a, b) => [inner(a)?, inner(b)?].concat(),
        Expression::ZeroOrOne(path) => [vec![Vec::new()], inner(path)?].concat(),
        Expression::ZeroOrMore(path) => repeated(path, Repeat::Any)?,
        Expression::OneOrMore(path) => repeated(path, Repeat::OnceOrMore)?,
        Expression::NegatedPropertySet(_) => return Err(BadPath::Negated),
    };
    if ways.len() > MOST_ROUTES { Err(BadPath::Alternatives) } else { Ok(ways) }
}

fn routes(graph: &Graph, path: &Expression) -> Result<Vec<Route>, BadPath> {
    let (mut open, mut routes) = (spelled_out(graph, path)?, Vec::new());
    open.reverse();
    while let Some(mut legs) = open.pop() {
        match legs.first_mut() {
            None => continue,
            Some(first) if first.repeat == Repeat::Any => {
                first.repeat = Repeat::OnceOrMore;
                open.push(legs[1..].to_vec());
            }
            Some(_) => {}
        }
        routes.push(Route::Walk { legs, checks: Vec::new() });
    }
    Ok(routes)
}

/// The legs of a path of the embedded idioms, each way that the graph has.
pub(super) fn known_legs(graph: &Graph, text: &str) -> Vec<Vec<Path>> {
    let prefixes = VOCABULARIES.iter().map(|known| (known.prefix.clone(), known.namespace.clone())).collect();
    parse(text, &prefixes).and_then(|path| spelled_out(graph, &path)).expect("the embedded paths are valid")
}

/// The shortcuts of a config, or the first fault in them.
pub(super) fn configured(
    graph: &Graph,
    summary: &Summary,
    paths: &BTreeMap<String, String>,
) -> Result<Vec<Draft>, Error> {
    let draft = |(name, text): (&String, &String)| {
        let named = if name.trim().is_empty() { Err(BadPath::Nameless) } else { Ok(()) };
        let routes =
            named.and_then(|()| parse(text, &summary.schema.prefixes)).and_then(|path| routes(graph, &path));
        routes
            .map(|routes| Draft::new(name.trim(), routes))
            .map_err(|cause| Error::Config(format!("properties.shortcuts: {name:?}: {cause}")))
    };
    paths.iter().map(draft).collect()
}

/// The shortcuts that the profiles name.
pub(super) fn profiled(graph: &Graph) -> Vec<Draft> {
    let is_used =
        |namespace: &str| graph.predicates.iter().any(|&p| graph.terms.text(p).starts_with(namespace));
    let mut drafts = Vec::new();
    for known in VOCABULARIES.iter().filter(|known| !known.shortcuts.is_empty() && is_used(&known.namespace))
    {
        let prefixes = [(String::new(), known.namespace.clone())].into();
        for (name, text) in &known.shortcuts {
            let routes = parse(text, &prefixes).and_then(|path| routes(graph, &path));
            let words = known.words.get(name).cloned().unwrap_or_default();
            drafts.push(Draft { words, ..Draft::new(name, routes.expect("the embedded paths are valid")) });
        }
    }
    drafts
}

/// The property shapes that have a name, and a path of more than one step. Those that cannot be used get a warning.
pub(super) fn shapes(graph: &Graph, summary: &Summary, warnings: &mut Vec<String>) -> Vec<Draft> {
    let Some(step) = vocabulary::known_term(graph, "sh:path").map(Step::forward) else { return Vec::new() };
    let reader = PathReader {
        iri: &|node| graph.terms.is_iri(node).then(|| NamedNode::new_unchecked(graph.terms.text(node))),
        value: &|node, iri| graph.neighbours(node, Step::forward(graph.predicate(iri)?)).first().copied(),
    };
    let mut drafts = Vec::new();
    for &shape in graph.sources(step).iter().filter(|&&shape| summary.names(graph, shape).next().is_some()) {
        let name = summary.schema_label(graph, shape);
        for &path in graph.neighbours(shape, step).iter().filter(|&&path| !graph.terms.is_iri(path)) {
            match reader.read(path).ok_or(BadPath::Shacl).and_then(|path| routes(graph, &path)) {
                Ok(routes) => drafts.push(Draft { named_by: Some(shape), ..Draft::new(&name, routes) }),
                Err(cause) => warnings.push(format!("the sh:path of {name:?} gives no shortcut: {cause}")),
            }
        }
    }
    drafts
}
