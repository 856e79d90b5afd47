//! The tools for writing a semantic model.

use super::Engine;
use crate::authoring::CheckReport;
use crate::error::Error;
use crate::model::{Hidden, ModelSource};

impl Engine {
    /// The model in effect, as a file that can be read back.
    pub(crate) fn model_file(&self) -> Result<String, Error> {
        let rest = self.model.as_ref().map(ModelSource::rest).transpose()?;
        self.checked(|| Ok(self.data.model_file(rest)))
    }

    pub(crate) fn brief(&self) -> Result<String, Error> {
        self.checked(|| Ok(self.data.brief(&Hidden::of(&self.config.properties.hidden, &self.data.graph))))
    }

    pub(crate) fn check_model(&self, source: &ModelSource) -> Result<CheckReport, Error> {
        self.checked(|| self.data.check_model(source, &self.config.properties))
    }
}
