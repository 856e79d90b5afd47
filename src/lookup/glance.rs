//! What lets a thing be shown in a picture grid, on a map or on a timeline.

use crate::dataset::Dataset;
use crate::graph::TermId;
use crate::language::{LABEL_WORDS, ends_in};
use crate::summary::{Magnitude, Property, Purpose, Unit};
use serde::Serialize;
use std::collections::BTreeMap;
use utoipa::ToSchema;

/// A catalogue or scheme gives a graph its title if it holds one in this many of the entities.
const TITLED_SHARE: usize = 6;
/// Values read of one property.
const VALUES: usize = 4;
const SHAPES: [&str; 6] = ["POINT", "LINESTRING", "POLYGON", "MULTIPOINT", "MULTILINESTRING", "MULTIPOLYGON"];
/// GeoSPARQL's default: longitude and latitude on the Earth.
const CRS84: &str = "<http://www.opengis.net/def/crs/OGC/1.3/CRS84>";

/// A thing's picture, place and date, as far as it has them.
#[derive(Default, PartialEq, Serialize, ToSchema)]
pub(crate) struct Glance {
    /// An `http` or `https` address.
    #[serde(skip_serializing_if = "Option::is_none")]
    picture: Option<String>,
    /// Well-known text, with the longitude first.
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<String>,
    /// The properties that lead to its position, as the route of a latitude or longitude in a query.
    #[serde(skip_serializing_if = "Option::is_none")]
    route: Option<Vec<String>>,
    /// Its start, or else its earliest date or year.
    #[serde(skip_serializing_if = "Option::is_none")]
    date: Option<String>,
    /// Its end, if it has that and a start.
    #[serde(skip_serializing_if = "Option::is_none")]
    end: Option<String>,
}

impl Dataset {
    pub fn glances(&self, ids: &[String]) -> BTreeMap<String, Glance> {
        let glance = |thing| {
            // A geometry or an image object has no name, and is part of the thing.
            let is_part =
                |fact: &(&Property, TermId)| self.summary.names(&self.graph, fact.1).next().is_none();
            let parts =
                self.own_facts(thing).filter(is_part).map(|(property, part)| (Some(property.term), part));
            let placed = [(None, thing)]
                .into_iter()
                .chain(parts)
                .find_map(|(by, part)| Some((by, part, self.place(part)?)));
            let route = placed.as_ref().and_then(|&(by, part, _)| {
                let last = self.own_facts(part).find(|fact| fact.0.point.is_some())?.0.term;
                Some(
                    by.into_iter()
                        .chain([last])
                        .map(|property| self.graph.terms.text(property).to_owned())
                        .collect(),
                )
            });
            let span = |&[start, end]: &[TermId; 2]| {
                Some((self.date(thing, |own| own == start)?, self.date(thing, |own| own == end)?))
            };
            let (start, end) = self.summary.schema.spans.iter().find_map(span).unzip();
            let (place, date) = (placed.map(|found| found.2), start.or_else(|| self.date(thing, |_| true)));
            Some(Glance { picture: self.picture(thing), place, route, date, end })
                .filter(|found| *found != Glance::default())
        };
        ids.iter().filter_map(|id| Some((id.clone(), glance(self.entity(id)?)?))).collect()
    }

    fn own_facts(&self, thing: TermId) -> impl Iterator<Item = (&Property, TermId)> {
        let steps = self.graph.steps(thing).map(|(step, _)| step).take_while(|step| !step.inverse);
        let described = steps.map(|step| (self.summary.property(step.predicate), step));
        described.filter(|(property, _)| matches!(property.purpose, Purpose::Fact | Purpose::Entry)).flat_map(
            move |(property, step)| {
                self.graph.neighbours(thing, step).iter().take(VALUES).map(move |&end| (property, end))
            },
        )
    }

    fn picture(&self, thing: TermId) -> Option<String> {
        let address = |term| {
            Some(self.graph.terms.text(term))
                .filter(|text| text.starts_with("https://") || text.starts_with("http://"))
        };
        let file = |term| {
            let is_file = |text: &&str| {
                let path = text.split(['?', '#']).next().unwrap_or_default().to_lowercase();
                LABEL_WORDS.picture_files.iter().any(|ending| path.ends_with(ending))
            };
            address(term).filter(is_file)
        };
        let pictured = || {
            self.own_facts(thing)
                .filter(|fact| ends_in(&fact.0.label, &LABEL_WORDS.pictures))
                .map(|fact| fact.1)
        };
        let within = |end| file(end).or_else(|| self.own_facts(end).find_map(|fact| file(fact.1)));
        let found = pictured()
            .find_map(within)
            .or_else(|| self.own_facts(thing).find_map(|fact| file(fact.1)))
            .or_else(|| pictured().filter(|&end| self.own_facts(end).next().is_none()).find_map(address));
        found.or_else(|| file(thing)).map(Into::into)
    }

    fn place(&self, thing: TermId) -> Option<String> {
        let terms = &self.graph.terms;
        let shape = |(_, end): (&Property, TermId)| {
            let text = terms.text(end).trim_start_matches(CRS84).trim();
            let name = text.split_once('(')?.0.trim();
            (text.ends_with(')') && SHAPES.iter().any(|shape| shape.eq_ignore_ascii_case(name)))
                .then(|| text.to_owned())
        };
        let degrees = |labels: &[String], most: f64| {
            let mut values = self.own_facts(thing).filter(|fact| ends_in(&fact.0.label, labels));
            values.find_map(|(property, end)| match property.scale?.read(terms, end)? {
                Magnitude::Number(number) => Some(number).filter(|number| number.abs() <= most),
                _ => None,
            })
        };
        let point = degrees(&LABEL_WORDS.longitudes, 180.0).zip(degrees(&LABEL_WORDS.latitudes, 90.0));
        point.map(|(x, y)| format!("POINT({x} {y})")).or_else(|| self.own_facts(thing).find_map(shape))
    }

    /// The earliest among some of its properties.
    fn date(&self, thing: TermId, among: impl Fn(TermId) -> bool) -> Option<String> {
        let dated = |(property, end): (&Property, TermId)| {
            let is_upkeep =
                property.label.split(' ').any(|word| LABEL_WORDS.upkeep.iter().any(|own| own == word));
            let scale = property.scale.filter(|scale| {
                matches!(scale.unit, Unit::Year | Unit::Date) && !is_upkeep && !property.is_key()
            })?;
            match scale.read(&self.graph.terms, end)? {
                Magnitude::Number(year) if year < 0.0 => Some((year as i64, format!("{year:05}"))),
                Magnitude::Number(year) => Some((year as i64, format!("{year:04}"))),
                date => date.date().and_then(|date| Some((date.get(..4)?.parse().ok()?, date.to_owned()))),
            }
        };
        self.own_facts(thing)
            .filter(|fact| among(fact.0.term))
            .filter_map(dated)
            .min()
            .map(|earliest| earliest.1)
    }

    /// The name of the one catalogue, concept scheme, cube or ontology that the graph is.
    pub fn title(&self) -> Option<String> {
        let (graph, summary) = (&*self.graph, &self.summary);
        let is_large = |all: &Vec<TermId>| {
            all.iter().all(|&hub| graph.degree(hub) * TITLED_SHARE >= summary.kinds.len())
        };
        let hubs = summary.schema.hubs.iter().map(|&hub| summary.extent(hub).to_vec()).filter(is_large);
        let ontology =
            crate::summary::known_term(graph, "owl:Ontology").filter(|_| summary.schema.classes_are_data);
        let ontologies = ontology.map(|class| {
            let instances = |&typing| graph.neighbours(class, crate::graph::Step::backward(typing));
            summary.schema.typing.iter().flat_map(instances).copied().collect()
        });
        ontologies.into_iter().chain(hubs).find_map(|all: Vec<TermId>| match all[..] {
            [only] => summary.names(graph, only).next().map(|_| self.namer(None).label(only)),
            _ => None,
        })
    }
}
