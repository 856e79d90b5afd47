//! What each property is for, judged by the vocabulary profiles, its name and its values.

use super::columns::{TableColumn, unjoined};
use super::scale::Doubts;
use super::vocabulary::{self, RDFS, known};
use super::wikibase::Wikibase;
use super::{Point, Positions, Properties, Scale, Summary, spell_out};
use crate::graph::{Graph, Path, Set, Step, TermId, local_name};
use crate::language::{LABEL_WORDS, ends_in, uncoded, without_first};
use itertools::Itertools;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::OnceLock;

/// A longer text is no figure, whatever digits it holds.
const FIGURE_LENGTH: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Role {
    /// Its value is its subject's name.
    Name,
    /// Another name, or a code.
    Alias,
    /// A first or last name.
    NamePart,
    /// Running text.
    Description,
    Plain,
}

/// The part that a property plays in stating a fact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Purpose {
    /// It states one.
    #[default]
    Fact,
    /// It leads from a thing to a statement about it.
    Claim,
    /// It leads from a statement to what that states.
    Value,
    /// It says more about a statement.
    Qualifier,
    /// It leads to values and to middle nodes alike, and a shortcut gives the values of both.
    Entry,
    /// It only carries an idiom, or repeats another property. No word names it, and no search walks it.
    Plumbing,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Property {
    pub term: TermId,
    pub label: String,
    /// The term whose names are its names: itself, or the property that a Wikibase or a shortcut has it for.
    pub named_by: TermId,
    /// What else people call it.
    pub words: Vec<String>,
    /// What they call it when they read it from its value: "painted" for an artist.
    pub backwards: Vec<String>,
    /// Its label in other languages, by their tags.
    pub names: BTreeMap<String, String>,
    /// What its numbers are in, if its label does not say.
    pub unit: Option<String>,
    /// A written model gave it its label. All such properties with one label are one field.
    pub is_written: bool,
    /// It only gathers its sub-properties, so a search takes it where a word names it.
    pub is_wider: bool,
    /// From 0 for what visitors look for, to 1 for what is only there to be reached by its name.
    pub behind: f32,
    /// A written model hides it.
    pub hidden: bool,
    pub role: Role,
    pub purpose: Purpose,
    pub scale: Option<Scale>,
    /// Its values are latitudes or shapes, and so say where its subjects lie.
    pub point: Option<Point>,
    /// Sorted when a query first asks what lies near a place.
    #[serde(skip)]
    pub positions: OnceLock<Positions>,
    /// Found when a query first reads its values.
    #[serde(skip)]
    pub doubts: OnceLock<Doubts>,
    /// Each of its literals has a language or no datatype.
    pub has_only_strings: bool,
    /// Some of its values differ only in leading zeros, so a number is sought in it as it is typed.
    #[serde(default)]
    pub is_padded: bool,
    /// Its values say what sort of thing its subjects are, as categories and genres do.
    pub tells_sort: bool,
    /// It tells a sort, and many things share each of its values.
    pub classifies: bool,
    /// Its objects are only there to hold a number, as a price holds an amount.
    pub holds_figure: bool,
    /// Its values say what its subjects are about, in a word or two.
    pub keywords: bool,
    /// A topic is sought in its text.
    pub topic: bool,
    /// It holds what the observations of a cube measure.
    pub measure: bool,
    /// If all its values say yes or no, those that say no and those that say yes.
    pub flag: Option<[Vec<TermId>; 2]>,
    /// For a shortcut, the value that picks out its middle nodes.
    pub sort: Option<TermId>,
    /// It is part of the schema or a foreign key, and so says nothing that people ask for.
    pub schema: bool,
}

impl Property {
    pub fn plain(term: TermId) -> Self {
        Self {
            term,
            label: String::new(),
            named_by: term,
            words: Vec::new(),
            backwards: Vec::new(),
            names: BTreeMap::new(),
            unit: None,
            is_written: false,
            is_wider: false,
            behind: 0.0,
            hidden: false,
            role: Role::Plain,
            purpose: Purpose::Fact,
            scale: None,
            point: None,
            positions: OnceLock::new(),
            doubts: OnceLock::new(),
            has_only_strings: false,
            is_padded: false,
            tells_sort: false,
            classifies: false,
            holds_figure: false,
            keywords: false,
            topic: false,
            measure: false,
            flag: None,
            sort: None,
            schema: false,
        }
    }

    pub fn label_with_unit(&self) -> String {
        // Values that carry their own unit know better than the label.
        let own = self.scale.and_then(|scale| scale.encoding?.unit());
        own.map_or_else(
            || format!("{} {}", self.label, self.unit.as_deref().unwrap_or_default()),
            |unit| format!("in {unit}"),
        )
    }

    /// If its numbers say how long ago something was, the years for which 1 stands.
    pub fn years_ago(&self) -> Option<f64> {
        let label = format!(" {} ", self.label_with_unit().to_lowercase().replace(['(', ')'], " "));
        let said = LABEL_WORDS.ago.iter().filter(|(words, _)| label.contains(&format!(" {words} ")));
        said.map(|(_, years)| *years).reduce(f64::max)
    }

    pub fn doubts(&self, graph: &Graph) -> &Doubts {
        let find = |scale: Scale| scale.doubts(&graph.terms, &literals(graph, self.term));
        self.doubts.get_or_init(|| self.scale.map(find).unwrap_or_default())
    }

    /// One of its values, if most of them hold digits, and yet it has no scale and is no key: "12 to 15".
    pub fn unread_figure(&self, graph: &Graph) -> Option<TermId> {
        let values = Vec::from_iter(literals(graph, self.term).sample(32));
        let is_figure = |&value: &TermId| {
            let text = graph.terms.text(value);
            text.len() <= FIGURE_LENGTH && text.contains(|letter: char| letter.is_ascii_digit())
        };
        let figures = Vec::from_iter(values.iter().copied().filter(is_figure));
        let is_unread = self.scale.is_none() && self.role == Role::Plain && !self.is_key();
        figures.first().copied().filter(|_| is_unread && 2 * figures.len() > values.len())
    }

    /// Whether it leads to a role or post that someone holds.
    pub fn is_role(&self) -> bool {
        ends_in(&self.label, &LABEL_WORDS.roles)
    }

    /// Whether its values only identify something, so that it makes no sense to add them up.
    pub fn is_key(&self) -> bool {
        self.schema || ends_in(&self.label.to_lowercase(), &LABEL_WORDS.keys)
    }

    /// Whether its label says that it holds ISBNs, DOIs or the like, or identifiers of any sort.
    pub fn identifies_by_standard(&self) -> bool {
        let label = self.label.to_lowercase();
        label
            .split(|letter: char| !letter.is_alphabetic())
            .any(|word| LABEL_WORDS.standards.iter().any(|standard| standard == word))
    }

    /// Fills in what its values tell. `name` is its name in lower case, which may differ from its label.
    pub fn judge(&mut self, graph: &Graph, name: &str) {
        let (term, values) = (self.term, literals(graph, self.term));
        let is_called = |phrases: &[String]| ends_in(name, phrases) || ends_in(&self.label, phrases);
        let objects = graph.sources(Step::backward(term)).len();
        let is_measured = self.role == Role::Plain || self.is_key() && TableColumn::of(graph, term).is_some();
        self.tells_sort |= is_called(&LABEL_WORDS.sorts);
        self.keywords |= is_called(&LABEL_WORDS.keywords)
            && graph.terms.text(term) != oxrdf::vocab::rdf::SUBJECT.as_str()
            && TableColumn::of(graph, term).is_none_or(|_| !values.is_empty());
        self.scale = is_measured.then(|| Scale::of(&graph.terms, &values, &self.label)).flatten();
        self.has_only_strings = values.iter().all(|&value| graph.terms.is_string(value));
        self.is_padded = self.scale.is_some() && is_padded(graph, &values);
        self.classifies = self.tells_sort
            && matches!(self.purpose, Purpose::Fact | Purpose::Entry)
            && (graph.size(term) >= 2 * objects || values.is_empty() && self.role == Role::Plain);
        self.flag = flag(graph, &values).filter(|_| values.len() == objects);
    }
}

fn is_padded(graph: &Graph, values: &Set) -> bool {
    let texts =
        values.iter().filter(|&&value| graph.terms.is_string(value)).map(|&value| graph.terms.text(value));
    let codes = texts.filter(|text| text.bytes().all(|byte| byte.is_ascii_digit())).dedup();
    codes.clone().any(|code| code.starts_with('0'))
        && !codes.map(|code| code.trim_start_matches('0')).all_unique()
}

/// A column of ones alone is no flag, but one of "true" alone is.
fn flag(graph: &Graph, values: &Set) -> Option<[Vec<TermId>; 2]> {
    let saying = |words: &[String]| {
        let says = |value| words.iter().any(|word| word.eq_ignore_ascii_case(graph.terms.text(value)));
        Set::of(values.iter().copied().take(2 * words.len())).filter(says).to_vec()
    };
    let [no, yes] = [saying(&LABEL_WORDS.r#false), saying(&LABEL_WORDS.r#true)];
    let is_word =
        |&value: &TermId| graph.terms.text(value).len() > 1 || graph.terms.xsd_type(value) == Some("boolean");
    let is_clear = !no.is_empty() && !yes.is_empty() || yes.iter().chain(&no).any(is_word);
    (no.len() + yes.len() == values.len() && is_clear).then_some([no, yes])
}

/// The distinct literals that a predicate has as objects.
pub(crate) fn literals(graph: &Graph, predicate: TermId) -> Set {
    let objects = graph.sources(Step::backward(predicate));
    objects.slice(objects.partition_point(|&object| !graph.terms.is_literal(object))..objects.len())
}

/// A predicate's local name in lower-case words, without a leading `has`.
pub(super) fn plain_name(graph: &Graph, predicate: TermId) -> String {
    let spelled = || unjoined(&spell_out(uncoded(local_name(graph.terms.text(predicate)))).to_lowercase());
    let name = TableColumn::of(graph, predicate).map_or_else(spelled, |column| column.label());
    without_first(&name, &LABEL_WORDS.has).to_owned()
}

/// The properties that name things, best first.
pub(super) fn naming(graph: &Graph, configured: &Properties) -> Vec<TermId> {
    let mut naming = vocabulary::predicates(graph, &configured.naming, |known| &known.names);
    let narrower = graph.predicate(&format!("{RDFS}subPropertyOf")).map(Step::forward);
    let aliases = vocabulary::predicates(graph, &[], |known| &known.aliases);
    let parts = vocabulary::predicates(graph, &[], |known| &known.name_parts);
    for &predicate in graph.predicates.iter().filter(|p| !aliases.contains(p) && !parts.contains(p)) {
        let declared =
            narrower.is_some_and(|step| graph.neighbours(predicate, step).iter().any(|p| naming.contains(p)));
        let name = plain_name(graph, predicate);
        let noun = name
            .split_once(' ')
            .filter(|words| ends_in(words.0, &LABEL_WORDS.main))
            .map_or(&*name, |words| words.1);
        if (declared || LABEL_WORDS.own_names.iter().any(|own| own == noun)) && !naming.contains(&predicate) {
            naming.push(predicate);
        }
    }
    // A "provided label" is the name of the things that have no other.
    let names = Path::any_of(naming.iter().copied().map(Step::forward));
    let is_only_name = |&predicate: &TermId| {
        let subjects = graph.sources(Step::forward(predicate));
        let unnamed = subjects.sample(64).filter(|&subject| graph.reach(subject, &names).is_empty());
        ends_in(&plain_name(graph, predicate), &LABEL_WORDS.stand_ins)
            && !aliases.contains(&predicate)
            && TableColumn::of(graph, predicate).is_none()
            && unnamed.count() * 4 >= subjects.sample(64).count() * 3
    };
    naming.extend(graph.predicates.iter().copied().filter(is_only_name));
    let columns = graph.predicates.iter().filter_map(|&predicate| TableColumn::of(graph, predicate));
    let own = columns.filter(|column| column.names_rows() && !is_foreign_key(graph, column.term));
    naming.extend(own.map(|column| column.term).filter(|term| !naming.contains(term)).collect::<Vec<_>>());
    naming
}

/// The description of each stated property.
pub(super) fn describe(graph: &Graph, summary: &Summary, wikibase: &Wikibase) -> Vec<Property> {
    let profiled = |list| vocabulary::predicates(graph, &[], list);
    let listed = [
        (Role::Name, summary.schema.naming.clone()),
        (Role::Alias, profiled(|known| &known.aliases)),
        (Role::NamePart, profiled(|known| &known.name_parts)),
        (Role::Description, profiled(|known| &known.descriptions)),
    ];
    let (sorts, keywords) = (profiled(|known| &known.sorts), profiled(|known| &known.keywords));
    let plumbing = wikibase.plumbing(graph);
    let describe = |&term: &TermId| {
        let (iri, of_wikibase) = (graph.terms.text(term), wikibase.0.get(&term));
        let named_by = of_wikibase.and_then(|found| graph.terms.iri(&found.property)).unwrap_or(term);
        let words = known(of_wikibase.map_or(iri, |found| &found.property)).words.to_vec();
        let label = match (summary.schema_label(graph, named_by), words.first()) {
            _ if vocabulary::is_position(iri) => LABEL_WORDS.coined.item.clone(),
            (label, Some(word))
                if label.contains(char::is_numeric) && summary.names(graph, named_by).next().is_none() =>
            {
                word.clone()
            }
            (label, _) => label,
        };
        let purpose = match of_wikibase {
            Some(found) => found.form.purpose,
            None if vocabulary::is_plumbing(iri) || plumbing.contains(&term) => Purpose::Plumbing,
            None => Purpose::Fact,
        };
        let name = plain_name(graph, term);
        let known = listed.iter().find(|(_, predicates)| predicates.contains(&term));
        let role = known.map_or_else(|| guess_role(graph, term, &name), |(role, _)| *role);
        let is_data = summary.schema.classes_are_data && summary.schema.subclass.contains(&term);
        let schema = vocabulary::is_schema_term(iri) && !is_data
            || is_foreign_key(graph, term)
            || purpose == Purpose::Plumbing;
        let (tells_sort, keywords) = (sorts.contains(&term), keywords.contains(&term));
        let mut property = Property {
            label,
            named_by,
            words,
            role,
            purpose,
            tells_sort,
            keywords,
            schema,
            ..Property::plain(term)
        };
        property.judge(graph, &name);
        property
    };
    let mut properties: Vec<Property> = graph.predicates.par_iter().map(describe).collect();
    let of = |predicate| &properties[properties.partition_point(|property| property.term < predicate)];
    let holds_figure = |object: TermId| {
        let edges = || {
            graph
                .held_edges(object, false)
                .map(|(predicate, values)| (of(predicate), graph.terms.text(values[0])))
        };
        let is_name = |(property, text): (&Property, &str)| {
            property.role == Role::Name && !text.contains(char::is_numeric)
        };
        let figures = edges().filter(|(property, _)| property.scale.is_some() && !property.is_key()).count();
        figures == 1
            && graph.fan(object, false).count() <= 5
            && !edges().any(is_name)
            && graph.fan(object, true).count() == 1
    };
    let holders = Set::of(
        graph
            .predicates
            .iter()
            .copied()
            .filter(|&p| graph.sources(Step::backward(p)).sample(16).all(holds_figure)),
    );
    properties.iter_mut().for_each(|property| property.holds_figure = holders.has(property.term));
    properties
}

/// Whether a property is a column for which the Direct Mapping of a database also has a relation.
fn is_foreign_key(graph: &Graph, predicate: TermId) -> bool {
    let parts = graph.terms.text(predicate).rsplit_once('#');
    parts.is_some_and(|(table, column)| graph.predicate(&format!("{table}#ref-{column}")).is_some())
}

pub(crate) fn guess_role(graph: &Graph, predicate: TermId, name: &str) -> Role {
    let values = literals(graph, predicate);
    let objects = graph.sources(Step::backward(predicate)).len();
    let distinctive = objects * 10 >= graph.size(predicate) * 6;
    let sample: Vec<usize> = values.sample(100).map(|value| graph.terms.size(value)).collect();
    match () {
        _ if LABEL_WORDS.given_names.iter().chain(&LABEL_WORDS.family_names).any(|part| {
            part == name
                || TableColumn::of(graph, predicate).is_some() && ends_in(name, std::slice::from_ref(part))
        }) =>
        {
            Role::NamePart
        }
        _ if ends_in(name, &LABEL_WORDS.aliases) && distinctive => Role::Alias,
        _ if ends_in(name, &LABEL_WORDS.codes) && distinctive && !values.is_empty() => Role::Alias,
        _ if ends_in(name, &LABEL_WORDS.descriptions) && !values.is_empty() => Role::Description,
        _ if sample.iter().sum::<usize>() > 120 * sample.len() => Role::Description,
        _ => Role::Plain,
    }
}
