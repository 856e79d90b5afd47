//! Relatives that the data states only through parents: the *ancestors*, *grandchildren* or *siblings* of Ada. Also the
//! *next* and the *previous* along a sequence, in whichever direction it is stated.

use crate::graph::Repeat;
use crate::suggest::rules::prelude::*;
use crate::summary::Lineage;

const RELATIVES: [Cue; 5] =
    [Cue::Ancestors, Cue::Descendants, Cue::Grandparents, Cue::Grandchildren, Cue::Siblings];

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let (typed, schema) = (space.typed, &space.summary.schema);
    let relatives =
        typed.cues(&RELATIVES).flat_map(|cue| schema.lineages.iter().map(move |lineage| (cue, lineage)));
    let neighbours =
        typed.cues(&[Cue::Next, Cue::Previous]).filter_map(|cue| Some((cue, schema.sequence.as_ref()?)));
    // The data may have a property of that very name.
    let is_needed = |((words, _), _): &((Words, Cue), _)| {
        !space.properties(Words::NONE).any(|(found, p)| {
            found.words == *words
                && space.graph.shortcut(p).is_some()
                && !found.is_reworded()
                && found.is(Closeness::Near)
        })
    };
    let step = |((words, cue), lineage): ((Words, Cue), &'s Lineage)| {
        let premise = Premise { to: Some(lineage.kinds), ..Premise::at(lineage.kinds) };
        let premise = premise.taking(words, Subject::Operator("kin")).charged(Charges::of(Part::Kin, 1.0));
        // In "people with the grandparent Ada", the words describe the root and do not name it.
        let is_had = (0..words.start())
            .rev()
            .take_while(|&place| typed.optional.has(place))
            .any(|place| typed.serves(place, Function::Having));
        premise.extend(move |state| {
            let is_beside = space.grammar.distance(words, state.coverage.words) <= 1.0;
            (is_beside
                && !state.coverage.head.is_empty()
                && !state.node.is_empty()
                && state.coverage.hops == 0)
                .then(|| {
                    let (head, below) = if is_had { (Words::NONE, words) } else { (words, Words::NONE) };
                    let (coverage, origin) =
                        (Coverage { head, below, ..Coverage::default() }, state.node.clone());
                    Draft::new(coverage, lineage.kinds, Charges::default(), move |_, _| {
                        Some(related(space, origin, lineage, cue, is_had, head))
                    })
                })
        })
    };
    relatives.chain(neighbours).filter(is_needed).map(step).collect()
}

fn related(
    space: &Space,
    origin: Rc<Node>,
    lineage: &Lineage,
    cue: Cue,
    is_had: bool,
    head: Words,
) -> Rc<Node> {
    let (up, down) = (lineage.up.clone(), lineage.up.reversed());
    let is_older = matches!(cue, Cue::Ancestors | Cue::Grandparents | Cue::Previous) != is_had;
    // From the relative to the origin.
    let way = if is_older { down.clone() } else { up.clone() };
    let edge = |path, node| Constraint::Edge(Edge { path, node });
    let through =
        |first, second| edge(first, space.evaluator.node(vec![edge(second, origin.clone())], Words::NONE));
    let constraints = match cue {
        Cue::Ancestors | Cue::Descendants => vec![edge(Path { repeat: Repeat::OnceOrMore, ..way }, origin)],
        Cue::Grandparents | Cue::Grandchildren => vec![through(way.clone(), way)],
        Cue::Siblings => vec![through(up, down), Constraint::Not { node: origin }],
        _ => vec![edge(way, origin)],
    };
    space.evaluator.node(constraints, head)
}
