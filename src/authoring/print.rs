//! The model in effect, as a file. Read back, each part takes over what it was printed from and changes nothing.

use super::listing::{Kind, Listing};
use super::survey::{SAMPLES, counted, prefix_table, quoted};
use crate::dataset::Dataset;
use crate::graph::{Step, TermId};
use crate::model::{Rest, entry};
use crate::query::PartWriter;
use crate::summary::{Property, Role};
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};

/// The inferred fields of all kinds together, and of one.
const MOST_FIELDS: usize = 1500;
const FIELDS_OF_KIND: usize = 60;

const HEADER: &str = "\
# A semantic model for keysparq: the kinds of thing in the data, what each is called, and its fields.
# Rename things, add `also` words, or set `hide = true`. Then pass the file with --model.
# `keysparq model --check` says what each part finds, and `--brief` explains every key.

";
const KEEP_REST: &str = "\
# What this file leaves out stays as it was inferred. Without this line, it goes behind what the file has.
keep_rest = true
";

struct Printer<'a> {
    data: &'a Dataset,
    writer: PartWriter<'a>,
    listing: &'a Listing<'a>,
    /// The properties whose words have been printed. Once is enough for all kinds.
    described: BTreeSet<TermId>,
    /// Some fields are inferred, so a written model was too short to put the rest behind.
    has_inferred: bool,
    text: String,
}

impl Dataset {
    pub fn model_file(&self, rest: Option<Rest>) -> String {
        let (prefixes, schema) = (self.all_prefixes(), &self.summary.schema);
        let listing = Listing::new(self, rest);
        let (kinds, left_out) = (&listing.kinds, listing.left_out);
        let writer = PartWriter::new(self.namer(None), &prefixes);
        let (described, has_inferred, text) = Default::default();
        let mut printer = Printer { data: self, writer, listing: &listing, described, has_inferred, text };
        kinds.iter().for_each(|kind| printer.kind(kind));

        let mut file = HEADER.to_owned();
        file.extend(
            kinds
                .first()
                .filter(|kind| Some(kind.id) == schema.main)
                .map(|kind| entry("main", &kind.class.label)),
        );
        file.extend((!schema.synonyms.is_empty()).then(|| entry("synonyms", &schema.synonyms)));
        file += match rest.unwrap_or(Rest::Kept) {
            Rest::Hidden => "hide_rest = true\n",
            Rest::Behind if !printer.has_inferred => "",
            _ => KEEP_REST,
        };
        file += &format!("\n{}{}", prefix_table(printer.writer.prefixes()), printer.text);
        if left_out > 0 {
            file += &format!(
                "\n# Left out: {}. `keysparq summary` lists them.\n",
                counted(left_out, "smaller kind")
            );
        }
        file
    }
}

impl<'a> Printer<'a> {
    fn kind(&mut self, kind: &Kind<'a>) {
        let (class, listing) = (kind.class, self.listing);
        let note = self.note(counted(kind.members.len(), "thing"), kind.members.sample(SAMPLES));
        self.text += &format!("\n\n[[kind]]  # {note}\n{}", entry("name", &class.label));
        self.words(&class.words, &class.names);
        self.text += &entry("where", &kind.pattern(&mut self.writer));
        if class.hidden {
            return self.text += "hide = true\n";
        }
        let (parts, above) =
            (listing.parts(kind), kind.wider.map(|wider| listing.parts(&listing.kinds[wider])));
        for (key, property, end) in
            parts.into_iter().filter(|part| !above.is_some_and(|above| above.contains(part)))
        {
            let pattern = property.map(|property| listing.pattern(&mut self.writer, kind, property, end));
            self.text.extend(pattern.map(|pattern| entry(key, &pattern)));
        }
        self.text.extend(kind.wider.map(|wider| entry("is_a", &listing.kinds[wider].class.label)));

        let (mut inferred, room) =
            (listing.inferred(kind), FIELDS_OF_KIND.min(MOST_FIELDS / listing.kinds.len()));
        inferred.retain(|property| !listing.is_written(property.term));
        self.has_inferred |= inferred.iter().any(|property| !property.hidden);
        kind.written(self.data)
            .chain(inferred.iter().copied().take(room))
            .for_each(|property| self.field(kind, property));
        if inferred.len() > room {
            self.text += &format!("\n# Left out: {}.\n", counted(inferred.len() - room, "rarer field"));
        }
    }

    fn field(&mut self, kind: &Kind, property: &Property) {
        let step = Step::forward(property.term);
        let holders = self.data.holders(&kind.members, step);
        let count = format!("{} of {}", holders.len(), kind.members.len());
        let note = self.note(count, self.data.some_ends(&holders, step).into_iter());
        self.text += &format!("\n[[kind.field]]  # {note}\n{}", entry("name", &property.label));
        let is_first = self.described.insert(property.term);
        if is_first {
            self.words(&property.words, &property.names);
            self.text
                .extend((!property.backwards.is_empty()).then(|| entry("backwards", &property.backwards)));
        }
        let pattern = entry("where", &self.listing.pattern(&mut self.writer, kind, property.term, "value"));
        self.text += &match self.data.graph.remote.relation(property.term) {
            Some(_) => format!("# It is at the endpoint, so a new index is needed for: {pattern}"),
            None => pattern,
        };
        let is_code = property.is_written && property.role == Role::Alias;
        let roles = [("topic", property.keywords), ("category", property.tells_sort), ("code", is_code)];
        self.text.extend(roles.iter().find(|role| role.1 && is_first).map(|role| entry("role", &role.0)));
        self.text.extend(property.unit.iter().map(|unit| entry("unit", unit)));
        self.text.extend(property.hidden.then_some("hide = true\n"));
    }

    fn words(&mut self, also: &[String], names: &BTreeMap<String, String>) {
        self.text.extend((!also.is_empty()).then(|| entry("also", &Vec::from_iter(also.iter().unique()))));
        self.text.extend((!names.is_empty()).then(|| entry("names", names)));
    }

    fn note(&self, count: String, samples: impl Iterator<Item = TermId>) -> String {
        let labels = samples.map(|term| quoted(&self.data.namer(None).label(term)));
        match labels.unique().take(SAMPLES).join(", ") {
            samples if samples.is_empty() => count,
            samples => format!("{count}: {samples}"),
        }
    }
}
