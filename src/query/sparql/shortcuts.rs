//! Opens shortcuts into the stated patterns that they stand for.

use super::group::Group;
use super::syntax::Syntax;
use super::tree::{Element, Select, Term, Verb};
use crate::graph::{Check, Path, Repeat, Route, Step};

impl Syntax<'_> {
    /// The elements that join two terms by a path, in order from the first or, with `from_end`, from the second.
    pub fn patterns(&mut self, from: &Term, path: &Path, to: &Term, from_end: bool) -> Vec<Element> {
        let graph = self.namer.graph;
        let (shortcuts, stated): (Vec<Step>, Vec<Step>) =
            path.steps.iter().partition(|step| graph.shortcut(step.predicate).is_some());
        let mut branches = Vec::new();
        if !stated.is_empty() {
            branches.push(vec![self.pattern(from, &Path { steps: stated.into(), repeat: path.repeat }, to)]);
        }
        let routes =
            |step: Step| graph.shortcut(step.predicate).into_iter().flat_map(|shortcut| &shortcut.routes);
        for &step in &shortcuts {
            let (start, end) = if step.inverse { (to, from) } else { (from, to) };
            // A preferred title is among the titles.
            let is_covered = |route: &&Route| {
                let Route::Walk { legs, checks } = route else { return false };
                let wider = Route::Walk { legs: legs.clone(), checks: Vec::new() };
                let mut alike = shortcuts.iter().filter(|other| other.inverse == step.inverse);
                !checks.is_empty() && alike.any(|&other| routes(other).any(|route| *route == wider))
            };
            for route in routes(step).filter(|route| !is_covered(route)) {
                branches.push(self.route(start, route, end, from_end != step.inverse));
            }
        }
        if branches.len() == 1 {
            return branches.remove(0);
        }
        let (is_simple, union) = (
            branches.iter().all(|branch| branch.len() == 1 && branch[0].lines().len() == 1),
            vec![Element::Union(branches)],
        );
        // Oxigraph would run each branch, in its written order, for every solution of the patterns beside it.
        let ends = [from, to].into_iter().filter(|end| matches!(end, Term::Variable(_))).cloned();
        if is_simple { union } else { vec![Element::Select(Select::distinct(ends, union))] }
    }

    fn route(&mut self, start: &Term, route: &Route, end: &Term, from_end: bool) -> Vec<Element> {
        let (legs, checks) = match route {
            Route::Walk { legs, checks } => (legs, checks),
            Route::Written { pattern, within } => {
                let mut group = Group { patterns: self.spliced(pattern, &[start, end]), ..Group::default() };
                let kinds =
                    Vec::from_iter(within.iter().filter_map(|&kind| self.namer.summary.class_of(kind)));
                if !kinds.is_empty() {
                    self.classes(&kinds, start, false, &mut group);
                }
                return group.body();
            }
            &Route::Annotation { reifies, predicate, to_object } => {
                let other = self.variable(if to_object { "subject" } else { "object" });
                let [reifier, subject, object] =
                    if to_object { [start, &other, end] } else { [end, start, &other] };
                let object = Term::Triple([subject.clone(), self.term(predicate), object.clone()].into());
                return vec![self.pattern(reifier, &Step::forward(reifies).into(), &object)];
            }
        };
        let is_plain =
            |leg: &Path| leg.steps.len() == 1 && !leg.steps[0].inverse && leg.repeat == Repeat::Once;
        if checks.is_empty() && legs.iter().all(is_plain) {
            return self.chain(start, &Vec::from_iter(legs.iter().map(|leg| leg.steps[0])), end);
        }
        let middles: Vec<_> =
            legs[..legs.len() - 1].iter().map(|leg| self.variable(&self.namer.middle_noun(leg))).collect();
        let nodes: Vec<&Term> = [start].into_iter().chain(&middles).chain([end]).collect();
        let (mut lines, mut places) = (Vec::new(), Vec::from_iter(0..nodes.len()));
        if from_end {
            places.reverse();
        }
        for (turn, &place) in places.iter().enumerate() {
            if let Some(&before) = turn.checked_sub(1).map(|turn| &places[turn]) {
                let leg = before.min(place);
                lines.push(self.pattern(nodes[leg], &legs[leg], nodes[leg + 1]));
            }
            let due = checks
                .iter()
                .filter(|check| check.at == place && turn > 0 || check.at == places[0] && turn == 1);
            lines.extend(due.flat_map(|check| self.check(nodes[check.at], check)).collect::<Vec<_>>());
        }
        lines
    }

    fn check(&mut self, node: &Term, check: &Check) -> Vec<Element> {
        match check.leads_to.map(|term| self.named(term, "sort")) {
            // A literal has no properties, and some engines refuse one as a subject.
            None if node.is_literal() => Vec::new(),
            None => {
                let any = self.variable("any");
                vec![Element::NotExists(self.chain(node, &check.steps, &any))]
            }
            Some((sort, binding)) => {
                binding.into_iter().chain(self.chain(node, &check.steps, &sort)).collect()
            }
        }
    }

    /// Steps one after another: as one path, if that can name them.
    fn chain(&mut self, from: &Term, steps: &[Step], to: &Term) -> Vec<Element> {
        if steps.iter().all(|step| self.is_nameable(step.predicate)) {
            let verb = Verb::Sequence(steps.iter().map(|&step| self.verb(&step.into())).collect());
            return vec![Element::Triple { subject: from.clone(), verb, object: to.clone() }];
        }
        let middles = Vec::from_iter(steps[1..].iter().map(|_| self.variable("middle")));
        let nodes = Vec::from_iter([from].into_iter().chain(&middles).chain([to]));
        steps
            .iter()
            .zip(nodes.windows(2))
            .map(|(&step, ends)| self.pattern(ends[0], &step.into(), ends[1]))
            .collect()
    }
}
