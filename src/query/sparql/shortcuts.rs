//! Opens shortcuts into the stated patterns that they stand for.

use super::group::block;
use crate::graph::{Check, Path, Repeat, Route, Step};
use crate::query::syntax::Syntax;

impl Syntax<'_> {
    /// The lines that join two terms by a path, in order from the first or, with `from_end`, from the second.
    pub(in crate::query) fn patterns(
        &mut self,
        from: &str,
        path: &Path,
        to: &str,
        from_end: bool,
    ) -> Vec<String> {
        let graph = self.namer.graph;
        let (shortcuts, stated): (Vec<Step>, Vec<Step>) =
            path.steps.iter().partition(|step| graph.shortcut(step.predicate).is_some());
        let mut branches = Vec::new();
        if !stated.is_empty() {
            branches.push(vec![self.pattern(from, &Path { steps: stated.into(), repeat: path.repeat }, to)]);
        }
        for step in shortcuts {
            let (start, end) = if step.inverse { (to, from) } else { (from, to) };
            for route in graph.shortcut(step.predicate).into_iter().flat_map(|shortcut| &shortcut.routes) {
                branches.push(self.route(start, route, end, from_end != step.inverse));
            }
        }
        if branches.len() == 1 {
            return branches.remove(0);
        }
        let opening = std::iter::once("").chain(std::iter::repeat("UNION "));
        opening.zip(branches).flat_map(|(opening, lines)| block(opening, lines, "")).collect()
    }

    fn route(&mut self, start: &str, route: &Route, end: &str, from_end: bool) -> Vec<String> {
        let (legs, checks) = match route {
            Route::Walk { legs, checks } => (legs, checks),
            &Route::Annotation { reifies, predicate, to_object } => {
                let other = self.variable(if to_object { "subject" } else { "object" });
                let [reifier, subject, object] =
                    if to_object { [start, &other, end] } else { [end, start, &other] };
                let [reifies, predicate] = [reifies, predicate].map(|term| self.terms(&[term], ""));
                return vec![format!("{reifier} {reifies} <<( {subject} {predicate} {object} )>> .")];
            }
        };
        let is_plain =
            |leg: &Path| leg.steps.len() == 1 && !leg.steps[0].inverse && leg.repeat == Repeat::Once;
        if checks.is_empty() && legs.iter().all(is_plain) {
            let path: Vec<_> = legs.iter().map(|leg| self.path(leg)).collect();
            return vec![format!("{start} {} {end} .", path.join("/"))];
        }
        let middles: Vec<_> =
            legs[..legs.len() - 1].iter().map(|leg| self.variable(&self.namer.middle_noun(leg))).collect();
        let nodes: Vec<&str> =
            [start].into_iter().chain(middles.iter().map(String::as_str)).chain([end]).collect();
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

    fn check(&mut self, node: &str, check: &Check) -> Vec<String> {
        let steps: Vec<_> = check.steps.iter().map(|&step| self.path(&step.into())).collect();
        let pattern = |object: &str| format!("{node} {} {object} .", steps.join("/"));
        let Some(term) = check.leads_to else {
            // A literal has no properties, and some engines refuse one as a subject.
            let absent = format!("FILTER NOT EXISTS {{ {} }}", pattern(&self.variable("any")));
            return Vec::from_iter(
                (!node.starts_with(['"', '\'']) && !node.starts_with(char::is_numeric)).then_some(absent),
            );
        };
        match self.spellings(term).as_slice() {
            [spelling] => vec![pattern(spelling)],
            _ => {
                let sort = self.variable("sort");
                vec![self.values(&sort, &[term]), pattern(&sort)]
            }
        }
    }
}
