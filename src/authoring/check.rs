//! What each part of a written model finds, for people and as JSON.

use super::survey::{counted, cut, quoted};
use crate::dataset::Dataset;
use crate::error::Error;
use crate::model::{ModelSource, Modeller};
use crate::summary::Properties;
use itertools::Itertools;
use serde::Serialize;
use std::fmt;

/// The letters of a sample.
const SAMPLE_LENGTH: usize = 100;

#[derive(Serialize)]
pub(crate) struct CheckReport {
    pub faults: usize,
    pub warnings: usize,
    parts: Vec<Part>,
}

#[derive(Serialize)]
struct Part {
    /// Its line, or the SHACL shape that it comes from.
    place: String,
    part: String,
    things: usize,
    samples: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fault: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    warning: Option<String>,
}

impl Dataset {
    /// Tries a model on the stated triples, whatever model is in effect.
    pub fn check_model(&self, source: &ModelSource, properties: &Properties) -> Result<CheckReport, Error> {
        let modeller = Modeller { properties, source: Some(source), limits: &self.sparql };
        let findings = modeller.check(&self.graph, self.summary.schema.prefixes.clone())?;
        let parts = Vec::from_iter(findings.into_iter().map(|finding| Part {
            place: source.place(finding.line),
            part: finding.part,
            things: finding.things,
            samples: finding.samples.iter().map(|sample| cut(sample, SAMPLE_LENGTH)).collect(),
            fault: finding.fault,
            warning: finding.warning,
        }));
        let faults = parts.iter().filter(|part| part.fault.is_some()).count();
        Ok(CheckReport {
            faults,
            warnings: parts.iter().filter(|part| part.warning.is_some()).count(),
            parts,
        })
    }
}

impl fmt::Display for CheckReport {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for Part { place, part, things, samples, fault, warning } in &self.parts {
            let samples = samples.iter().map(|sample| quoted(sample)).join(", ");
            let pieces = [
                Some(format!("{place}: {part}")),
                (*things > 0).then(|| counted(*things, "thing")),
                (!samples.is_empty()).then_some(samples),
                fault.as_ref().map(|cause| format!("error: {cause}")),
                warning.as_ref().map(|cause| format!("warning: {cause}")),
            ];
            writeln!(out, "{}", pieces.into_iter().flatten().join(": ").replace(char::is_control, " "))?;
        }
        let counts = [(self.parts.len(), "part"), (self.faults, "error"), (self.warnings, "warning")];
        writeln!(out, "{}", counts.map(|(count, noun)| counted(count, noun)).join(", "))
    }
}
