//! The shortcuts that tables call for: joins that no foreign key declares, and the columns that the tables of one kind share.

use super::Draft;
use crate::graph::{Graph, Path, Route, Step, TermId};
use crate::summary::columns::{self, TableColumn};
use crate::summary::{Purpose, Summary, joins};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) fn find(graph: &Graph, summary: &Summary, warnings: &mut Vec<String>) -> Vec<Draft> {
    let tables = summary.classes().filter_map(|(_, class)| Some((class.term?, &class.parents)));
    let tables = Vec::from_iter(tables.filter(|&(table, _)| columns::is_table(graph, table)));
    let parents =
        tables.iter().filter_map(|(table, parents)| Some((*table, summary.class(*parents.first()?).term?)));
    let kinds: FxHashMap<_, _> = parents.filter(|&(_, kind)| !columns::is_table(graph, kind)).collect();
    let kind = |column: &TableColumn| kinds.get(&column.table).copied().unwrap_or(column.table);
    let any = |columns: &[TermId]| Path::any_of(columns.iter().copied().map(Step::forward));
    let walk = |legs| vec![Route::Walk { legs, checks: Vec::new() }];

    let mut joins = joins::undeclared(graph);
    // A name that turns up again in next year's file is no reference to this year's.
    joins.retain(|join| join.column.table == join.key.table || kind(&join.column) != kind(&join.key));
    for join in joins.iter().filter(|join| join.dangling > 0) {
        let [column, key] = [join.column, join.key].map(|column| graph.terms.text(column.term));
        warnings
            .push(format!("<{column}> is joined to <{key}>, which lacks {} of its values", join.dangling));
    }
    let joined = FxHashSet::from_iter(joins.iter().map(|join| join.column.term));
    let mut drafts = Vec::new();
    for alike in grouped(joins, |join| (kind(&join.column), join.column.name, join.key.term)) {
        let (keys, first) = (Vec::from_iter(alike.iter().map(|join| join.column.term)), &alike[0]);
        let routes = walk(vec![any(&keys), Step::backward(first.key.term).into()]);
        drafts.push(Draft { keys, ..Draft::new(&first.column.role(first.key.table), routes) });
    }
    let shared = kinds.keys().sorted().flat_map(|&table| columns::of_table(graph, table));
    let shared = shared.filter(|column| !joined.contains(&column.term)).collect();
    for alike in grouped(shared, |column| (kind(column), column.name)).into_iter().filter(|it| it.len() > 1) {
        let terms = Vec::from_iter(alike.iter().map(|column| column.term));
        drafts.push(Draft {
            role_from: Some(terms[0]),
            replaces: terms.iter().map(|&term| (term, Purpose::Plumbing)).collect(),
            ..Draft::new(&summary.property(terms[0]).label, walk(vec![any(&terms)]))
        });
    }
    drafts
}

/// In the order of their keys.
fn grouped<T, K: Ord>(items: Vec<T>, key: impl Fn(&T) -> K) -> Vec<Vec<T>> {
    let chunks = items.into_iter().sorted_by_key(&key).chunk_by(&key);
    chunks.into_iter().map(|(_, chunk)| chunk.collect()).collect()
}
