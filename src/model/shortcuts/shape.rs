//! The shortcuts that the data's shape gives: each way into middle nodes, through them and out again.

use super::Draft;
use super::middles::{MOST_MIDDLES, is_annex, mostly, shared};
use super::naming::{Names, PathIn, Sort};
use crate::graph::{Check, Graph, Route, Set, Step, TermId, local_name};
use crate::language::{LABEL_WORDS, ends_in, is_place, last_word, wordnet};
use crate::summary::{Purpose, Role, Summary, spell_out, vocabulary};
use std::collections::BTreeMap;

/// The sorts of one set of middle nodes that get shortcuts of their own, commonest first.
const MOST_SORTS: usize = 32;
/// A step with more ends than this, for each middle node, leads to no fact about the owner.
const MOST_ENDS: usize = 20;
const SAMPLE: usize = 100;

struct Finder<'a> {
    graph: &'a Graph,
    summary: &'a Summary,
    middles: &'a Set,
    names: Names<'a>,
    drafts: Vec<Draft>,
}

pub(super) fn find(graph: &Graph, summary: &Summary, middles: &Set) -> Vec<Draft> {
    let mut finder =
        Finder { graph, summary, middles, names: Names::new(graph, summary), drafts: Vec::new() };
    let entries = [false, true]
        .into_iter()
        .flat_map(|inverse| graph.predicates.iter().map(move |&predicate| Step { predicate, inverse }));
    let mut ways: Vec<_> = entries.filter_map(|step| finder.entry(step)).collect();
    // Of two ways through the same nodes only the first is kept, so it should be from their owner.
    ways.sort_by_cached_key(|way| (way.steps[0].inverse, !way.is_owned, finder.names.place_in_class(way)));
    ways.into_iter().for_each(|way| finder.explore(way));
    finder.drafts
}

impl Finder<'_> {
    fn says_something(&self, step: Step) -> bool {
        let property = self.summary.property(step.predicate);
        let schema = &self.summary.schema;
        property.purpose == Purpose::Fact
            && !property.schema
            && !schema.typing.contains(&step.predicate)
            && !schema.same.contains(&step.predicate)
    }

    fn are_middles(&self, nodes: &Set) -> bool {
        mostly(&nodes.sample(SAMPLE).collect::<Vec<_>>(), |node| self.middles.has(node))
    }

    /// The way from things that are no middle nodes, over one step, to some that are.
    fn entry(&self, step: Step) -> Option<PathIn> {
        let (starts, ends) = (self.graph.sources(step), self.graph.sources(step.reversed()));
        let owners = starts.filter(|start| !self.middles.has(start) && !self.graph.terms.is_literal(start));
        if !self.says_something(step) || owners.is_empty() || ends.intersection(self.middles).is_empty() {
            return None;
        }
        let reached = self.graph.follow(&owners, &step.into());
        let nodes = reached.intersection(self.middles);
        let is_owned = !step.inverse || nodes.len() * 2 <= owners.len() * 3;
        let is_mixed = nodes.len() < reached.len();
        // A node that something points to belongs to that, and its other ends have little to do with each other.
        let is_unowned = |node| {
            self.graph.fan(node, true).all(|(predicate, _)| !self.says_something(Step::forward(predicate)))
        };
        let nodes = nodes.filter(|node| !step.inverse || is_unowned(node));
        let is_usable =
            !nodes.is_empty() && (!step.inverse || !self.summary.property(step.predicate).classifies);
        let is_annex = !step.inverse
            && mostly(&Vec::from_iter(nodes.sample(SAMPLE)), |node| is_annex(self.graph, self.summary, node));
        is_usable.then(|| PathIn {
            steps: vec![step],
            nodes: vec![nodes],
            sort: None,
            is_owned,
            is_mixed,
            is_annex,
        })
    }

    fn explore(&mut self, way: PathIn) {
        let is_plain = way.is_annex && way.steps.len() == 1;
        let sorts = if way.sort.is_none() && !is_plain { self.sorts(&way) } else { Vec::new() };
        let exits = self.exits(&way);
        let sorting: Vec<_> = sorts
            .iter()
            .map(|(sort, _)| sort.check.steps[0])
            .chain(way.sort.iter().map(|sort| sort.check.steps[0]))
            .collect();
        let facts: Vec<_> = exits.iter().filter(|exit| !sorting.contains(&exit.0)).cloned().collect();
        let main = self.names.main_exit(&way, &facts).filter(|_| !is_plain);
        let holds_value = main.is_some_and(|step| self.names.holds_value(step));
        let arrivals = self.graph.sources(way.steps[way.steps.len() - 1].reversed());
        for (step, ends) in if way.sort.is_some() || holds_value { &facts } else { &exits } {
            // A route cannot ask for middle nodes, so it must meet few others.
            let is_constant = ends.len() == 1 && way.last_nodes().len() > SAMPLE && main != Some(*step);
            if way.sort.is_none() && !self.are_middles(&arrivals.intersection(&self.graph.sources(*step)))
                || is_constant && !self.names.is_unit(*step)
            {
                continue;
            }
            if !self.are_middles(ends) {
                self.leave(&way, *step, ends, main == Some(*step));
            } else if way.steps.len() < MOST_MIDDLES && !step.inverse && way.is_owned {
                let mut further = PathIn { is_mixed: false, ..way.clone() };
                further.steps.push(*step);
                further.nodes.push(ends.intersection(self.middles));
                self.explore(further);
            }
        }
        for (sort, nodes) in
            sorts.into_iter().filter(|(_, nodes)| holds_value || nodes.len() < way.last_nodes().len())
        {
            let mut sorted = PathIn { sort: Some(sort), is_mixed: false, ..way.clone() };
            sorted.nodes[way.nodes.len() - 1] = nodes;
            self.explore(sorted);
        }
    }

    /// The steps that lead on from the last nodes of a way, each with its ends.
    fn exits(&self, way: &PathIn) -> Vec<(Step, Set)> {
        let (nodes, back) = (way.last_nodes(), way.steps[way.steps.len() - 1].reversed());
        let mut counts = BTreeMap::<Step, (usize, usize)>::new();
        for (step, count) in nodes.iter().flat_map(|&node| self.graph.steps(node)) {
            let total = counts.entry(step).or_default();
            *total = (total.0 + 1, total.1 + count);
        }
        counts.retain(|&step, (having, edges)| {
            step != back && self.says_something(step) && *edges <= MOST_ENDS * *having
        });
        let goes_back = |step: Step| {
            nodes.sample(SAMPLE).all(|node| {
                self.graph
                    .neighbours(node, step)
                    .iter()
                    .all(|end| self.graph.neighbours(node, back).contains(end))
            })
        };
        let onward = counts.into_keys().filter(|&step| {
            !(nodes.sample(SAMPLE).any(|node| self.graph.count(node, step) > 0) && goes_back(step))
        });
        onward.map(|step| (step, self.graph.follow(nodes, &step.into()))).collect()
    }

    fn leave(&mut self, way: &PathIn, step: Step, ends: &Set, is_main: bool) {
        if way.is_annex && way.steps.len() == 1 {
            let (own, routes) = (Some(step.predicate), vec![Route::over(&[way.steps[0], step], Vec::new())]);
            let draft = Draft::new(&self.summary.property(step.predicate).label, routes);
            let replaces = own
                .filter(|&p| self.are_middles(&self.graph.sources(Step::forward(p))))
                .map(|p| (p, Purpose::Plumbing));
            return self.drafts.extend((!step.inverse).then_some(Draft {
                named_by: own,
                role_from: own,
                replaces: Vec::from_iter(replaces),
                ..draft
            }));
        }
        let is_value = self.graph.terms.is_literal(ends[0]);
        let is_own_name = self.summary.property(step.predicate).role == Role::Name && !is_main;
        // The values of a link row belong to the pair, and to neither of its ends. A sort of row stands for one fact at most.
        let is_of_pair = !way.is_owned && if way.sort.is_some() { !is_main } else { is_value };
        if is_own_name || is_of_pair {
            return;
        }
        let steps = [&way.steps[..], &[step]].concat();
        let mut routes = vec![Route::over(&steps, way.sort.iter().map(|sort| sort.check.clone()).collect())];
        let mut draft = self.names.of(way, step, ends, is_main);
        if is_main && way.steps.len() == 1 && !steps[0].inverse && way.sort.is_none() {
            let owner = steps[0].predicate;
            if way.is_mixed && draft.label == self.names.noun(owner) {
                routes
                    .push(Route::over(&steps[..1], vec![Check { at: 1, steps: vec![step], leads_to: None }]));
                draft.replaces = vec![(owner, Purpose::Entry)];
            }
        }
        self.drafts.push(Draft { routes, ..draft });
    }

    /// The sorts among the last nodes of a way, each with the nodes that are of it.
    fn sorts(&self, way: &PathIn) -> Vec<(Sort, Set)> {
        let (graph, nodes) = (self.graph, way.last_nodes());
        let predicates = Set::of(nodes.iter().flat_map(|&node| graph.fan(node, false)).map(|edge| edge.0));
        let mut groups = BTreeMap::<(Vec<Step>, TermId), Vec<TermId>>::new();
        for step in predicates.iter().copied().map(Step::forward).filter(|&step| self.tells_sort(step, nodes))
        {
            for &node in nodes.iter() {
                let keys =
                    graph.neighbours(node, step).iter().filter_map(|&value| self.nameable(step, value));
                keys.for_each(|key| groups.entry(key).or_default().push(node));
            }
        }
        let mut sorts = Vec::new();
        for ((steps, value), members) in groups {
            let is_class = self.summary.schema.typing.contains(&steps[0].predicate);
            let bearers = steps
                .iter()
                .rev()
                .fold(Set::of([value]), |ends, step| graph.follow(&ends, &step.reversed().into()));
            let met = bearers.intersection(&graph.sources(way.steps[way.steps.len() - 1].reversed()));
            let narrows = !is_class || members.len() * 10 < nodes.len() * 9;
            let label =
                self.sort_label(value, is_class, &members).filter(|_| narrows && self.are_middles(&met));
            let check = Check { at: way.steps.len(), steps, leads_to: Some(value) };
            sorts.extend(label.map(|label| (Sort { check, label }, Set::of(members))));
        }
        sorts.sort_by_key(|(_, members)| std::cmp::Reverse(members.len()));
        sorts.truncate(MOST_SORTS);
        sorts
    }

    /// Whether a property says what a middle node is: by its name, or by having a few common nouns as values.
    fn tells_sort(&self, step: Step, nodes: &Set) -> bool {
        let (graph, property) = (self.graph, self.summary.property(step.predicate));
        if property.tells_sort || self.summary.schema.typing.contains(&step.predicate) {
            return true;
        }
        if property.role != Role::Plain
            || !self.says_something(step)
            || self.names.is_unit(step)
            || self.names.holds_value(step)
        {
            return false;
        }
        let values = graph.follow(nodes, &step.into());
        let is_sort = |&&value: &&TermId| match self.summary.kind(value) {
            Some(class) => class.term.is_some() && ends_in(&class.label, &LABEL_WORDS.sorts),
            None => {
                let text = graph.terms.text(value).to_lowercase();
                text.len() < 40
                    && wordnet::parts_of_speech(last_word(&text)).noun
                    && !text.contains(char::is_numeric)
                    && !is_place(last_word(&text))
            }
        };
        (2..=MOST_SORTS.min(nodes.len() * 2 / 3)).contains(&values.len())
            && values.iter().filter(is_sort).count() * 4 >= values.len() * 3
    }

    /// The steps and the constant by which a query can ask for a value. A blank node goes by its name.
    fn nameable(&self, step: Step, value: TermId) -> Option<(Vec<Step>, TermId)> {
        let graph = self.graph;
        if graph.terms.is_iri(value) || graph.terms.is_literal(value) {
            return Some((vec![step], value));
        }
        let mut naming = self.summary.schema.naming.iter().copied().map(Step::forward);
        naming.find_map(|naming| {
            let name = graph.neighbours(value, naming).iter().find(|&&name| graph.terms.is_literal(name))?;
            Some((vec![step, naming], *name))
        })
    }

    /// A sort with neither a label nor words in its address may be told by how its nodes' addresses end.
    fn sort_label(&self, value: TermId, is_class: bool, members: &[TermId]) -> Option<String> {
        let terms = &self.graph.terms;
        if is_class
            && (vocabulary::is_universal(terms.text(value)) || vocabulary::is_schema_term(terms.text(value)))
        {
            return None;
        }
        let by_address = || shared(members.iter().map(|&node| local_name(terms.text(node)))).map(spell_out);
        let is_wordy =
            |label: &String| label.contains(char::is_alphabetic) && !label.contains(char::is_numeric);
        let own = Some(self.summary.schema_label(self.graph, value)).filter(is_wordy);
        own.or_else(|| by_address().map(|label| label.to_lowercase()).filter(is_wordy))
    }
}
