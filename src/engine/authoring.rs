//! The tools for writing a semantic model.

use super::{Engine, OpenOptions};
use crate::authoring::CheckReport;
use crate::error::Error;
use crate::ingest;
use crate::model::{Hidden, ModelSource};

impl Engine {
    /// The model in effect, as a file that can be read back.
    pub(crate) fn model_file(&self) -> Result<String, Error> {
        let rest = self.model.as_ref().map(ModelSource::rest).transpose()?;
        self.checked(|| Ok(self.data.model_file(rest)))
    }

    /// An engine for the same triples under another model. The data is not read again.
    pub(crate) fn remodelled(&self, model: ModelSource) -> Result<Self, Error> {
        self.check_all()?;
        let report =
            ingest::Report { prefixes: self.data.summary.schema.prefixes.clone(), ..Default::default() };
        let options = OpenOptions { config: self.config.clone(), ..OpenOptions::default() };
        Self::derive(self.data.graph.stated(), report, Some(model), &options)
    }

    pub(crate) fn brief(&self) -> Result<String, Error> {
        self.checked(|| Ok(self.data.brief(&Hidden::of(&self.config.properties.hidden, &self.data.graph))))
    }

    pub(crate) fn check_model(&self, source: &ModelSource) -> Result<CheckReport, Error> {
        self.checked(|| self.data.check_model(source, &self.config.properties))
    }
}
