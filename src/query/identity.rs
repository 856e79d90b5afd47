//! Counts a thing once, however many identifiers `owl:sameAs` gives it.

use super::{Evaluator, Node};
use crate::graph::{Path, Repeat, Step, TermId};

impl Evaluator<'_> {
    /// The number of members that are another IRI for an earlier member, and the simplest path that finds them all.
    pub(super) fn repeats(&self, node: &Node) -> (usize, Path) {
        let steps =
            self.summary.schema.same.iter().flat_map(|&same| [Step::forward(same), Step::backward(same)]);
        let once = Path::any_of(steps);
        let is_member = |term: TermId| self.graph.terms.is_iri(term) && self.admits(node, term);
        let linked = self.graph.starts(&once).filter(|term| self.step() && is_member(term));
        let count = |path: &Path| {
            let has_earlier = |&&term: &&TermId| {
                self.graph.reach(term, path).iter().any(|&other| other < term && linked.has(other))
            };
            linked.iter().filter(has_earlier).count()
        };
        let chained = Path { repeat: Repeat::OnceOrMore, ..once.clone() };
        let all = count(&chained);
        (all, if count(&once) == all { once } else { chained })
    }
}
