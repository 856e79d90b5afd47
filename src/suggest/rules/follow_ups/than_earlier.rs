//! Things against the figure that the earlier query gave: which are *above that*? which are *longer*?

use super::parts::{class, kinds};
use crate::language::{Comparison, Degree, Meaning};
use crate::query::{Aggregate, Column, Measure, Reading};
use crate::suggest::rules::prelude::*;

pub fn moves<'s>(space: &'s Space) -> Vec<Move<'s>> {
    let Some(earlier) = &space.earlier else { return Vec::new() };
    let (things, typed) = (&earlier.things, space.typed);
    let is_figure =
        |column: &&Column| column.with.is_none() && column.figure.is_none_or(|figure| !figure.counts());
    let shown = earlier.layout.columns.iter().filter(is_figure).find_map(|column| {
        let n = usize::from(column.figure != Some(Aggregate::Average));
        Some((Measure::new(column.route.clone(), Reading::Value(column.scale(space.summary)?)), n))
    });
    let Some((measure, n)) = shown else { return Vec::new() };
    let seed = |&(words, meaning): &(Words, &Meaning)| {
        let high = match *meaning {
            Meaning::Cue(Cue::More | Cue::After) => true,
            Meaning::Cue(Cue::Less | Cue::Before) => false,
            Meaning::Adjective { high, degree: Degree::Comparative, .. } => high,
            _ => return None,
        };
        // With a number after it, it is a limit of its own.
        typed.quantities.iter().all(|quantity| quantity.words.end() <= words.start()).then_some(())?;
        let comparison = if high { Comparison::Above } else { Comparison::Below };
        let mut constraints = vec![space.evaluator.against(measure.clone(), comparison, things, n)?];
        constraints.extend(class(space, things).map(Constraint::Class));
        let read = measure.route.last()?.path.steps[0].predicate;
        let named =
            space.properties(words).find(|found| found.1 == read).map_or(Words::NONE, |found| found.0.words);
        let derivation = Derivation::of(Charges::of(Part::EarlierNode, ASKED_CHANGE))
            .noting(words, Subject::Operator("comparison"))
            .noting(named, Subject::Property(read));
        let mut seed = Seed::naming(typed.earlier | words, kinds(space, things), constraints, derivation);
        seed.coverage.words |= named
            | space.operators.measuring.iter().map(|own| own.words).filter(|own| own.meets(words)).collect();
        Some(Move::Seed(seed))
    };
    typed.meanings.iter().filter_map(seed).collect()
}
