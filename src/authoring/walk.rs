//! A walk from the members of a kind along the stated links, which ends in the pattern for a field.

use super::outline::{KindOutline, Outline};
use crate::dataset::Dataset;
use crate::error::Error;
use crate::graph::{Set, Step};
use crate::limits::check;
use crate::query::PartWriter;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

const MOST_LINKS: usize = 8;

/// A property, by its IRI, and the direction in which it is followed.
#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Link {
    property: String,
    #[serde(default)]
    backwards: bool,
}

#[derive(Serialize)]
pub(crate) struct Walk {
    /// The links as a SPARQL property path. Empty before the first.
    path: String,
    /// The members from which the links lead somewhere.
    things: usize,
    /// The number of values that they lead to, and some of those.
    values: usize,
    samples: Vec<String>,
    /// The links that lead on from there, commonest first.
    next: Vec<Turn>,
}

#[derive(Serialize)]
struct Turn {
    link: Link,
    name: String,
    path: String,
    /// How many of the values have it.
    holders: usize,
    samples: Vec<String>,
}

impl Dataset {
    pub fn walk(&self, outline: &Outline, kind: &KindOutline, links: &[Link]) -> Result<Walk, Error> {
        check("the number of links", links.len(), MOST_LINKS)?;
        let graph = &self.graph;
        let step = |Link { property, backwards }: &Link| {
            let predicate = graph.predicate(property).filter(|&predicate| graph.predicates.has(predicate));
            let unknown = || Error::Request(format!("the data has no property <{property}>"));
            predicate.map(|predicate| Step { predicate, inverse: *backwards }).ok_or_else(unknown)
        };
        let steps: Vec<Step> = links.iter().map(step).try_collect()?;
        let members = kind.class.map_or_else(Set::default, |class| self.summary.extent(class));
        let values = steps.iter().fold(members.clone(), |here, &step| graph.follow(&here, &step.into()));
        let starts =
            steps.iter().rfold(values.clone(), |here, step| graph.follow(&here, &step.reversed().into()));

        let mut writer = PartWriter::new(self.namer(None), &outline.prefixes);
        let mut written = |step: Step| {
            format!("{}{}", if step.inverse { "^" } else { "" }, writer.iri(graph.terms.text(step.predicate)))
        };
        let path = steps.iter().copied().map(&mut written).join("/");
        let turn = |step: Step| {
            let holders = self.holders(&values, step);
            Turn {
                link: Link { property: graph.terms.text(step.predicate).into(), backwards: step.inverse },
                name: self.summary.property(step.predicate).label.clone(),
                path: written(step),
                holders: holders.len(),
                samples: self.samples(self.some_ends(&holders, step)),
            }
        };
        let stated = self.steps_of(&values).into_iter().filter(|step| graph.predicates.has(step.predicate));
        Ok(Walk {
            path,
            things: members.intersection(&starts).len(),
            values: values.len(),
            samples: self.samples(values.sample(32)),
            next: stated.map(turn).collect(),
        })
    }
}
