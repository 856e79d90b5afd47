//! The library's front door: open data, then hand each request to its owner.

mod authoring;
mod open;
mod requests;
mod sparql;

pub use open::OpenOptions;
pub(crate) use open::Phase;

use crate::config::Config;
use crate::connections::DataGraph;
use crate::dataset::Dataset;
use crate::endpoint::Address;
use crate::entities::Authority;
use crate::error::Error;
use crate::model::ModelSource;
use crate::saved::{self, Damage};
use crate::summary::SummaryReport;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::OnceLock;

/// A graph that is ready to be searched. It is immutable, and can be shared between threads.
pub struct Engine {
    pub(crate) data: Dataset,
    pub(crate) config: Config,
    pub(crate) model: Option<ModelSource>,
    authority: Authority,
    data_graph: OnceLock<DataGraph>,
    address: Option<Address>,
    /// The source of live answers that is saved with the index.
    live: Option<Address>,
    damage: Option<Damage>,
    #[cfg(feature = "endpoint")]
    endpoint: Option<crate::endpoint::Endpoint>,
    warnings: Vec<String>,
    report: OnceLock<SummaryReport>,
}

impl Engine {
    /// What was repaired or skipped in the data.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The classes of the graph and the properties between them. The first call reads every triple.
    pub fn summary(&self) -> SummaryReport {
        self.report.get_or_init(|| self.data.summary.report(&self.data.graph)).clone()
    }

    /// The address of the SPARQL endpoint that holds the relations, if the index does not.
    pub fn endpoint(&self) -> Option<&str> {
        self.address.as_ref().map(|address| &*address.url)
    }

    fn check(&self, find: fn(&Damage) -> Option<&str>) -> Result<(), Error> {
        saved::check(self.damage.as_ref(), find)
    }

    /// Fails once the saved index has turned out to be damaged.
    pub(crate) fn check_sound(&self) -> Result<(), Error> {
        self.check(Damage::report)
    }

    /// Fails if any of it is damaged.
    pub(crate) fn check_all(&self) -> Result<(), Error> {
        self.check(Damage::anywhere)
    }

    /// What `work` gives, unless it read a damaged part of the saved index.
    pub(crate) fn checked<T, E: From<Error>>(&self, work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        self.check_sound()?;
        // A damaged offset or id can lie out of range.
        let result = catch_unwind(AssertUnwindSafe(work));
        self.check(Damage::in_what_was_read)?;
        result.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// Refuses a feature that reads all of the graph, if the relations are at an endpoint.
    pub(crate) fn needs_whole_graph(&self, feature: &str) -> Result<(), Error> {
        let remedy = "and this index leaves its relations at a SPARQL endpoint; build one with --copy";
        let refusal = || Error::Request(format!("{feature} needs the whole graph, {remedy}"));
        self.address.as_ref().map_or(Ok(()), |_| Err(refusal()))
    }

    /// What `run` gives once it has the edges that it reads.
    pub(crate) fn answer<T>(&self, run: impl Fn(&Dataset) -> Result<T, Error>) -> Result<T, Error> {
        self.answer_with_edges(run).map(|(answer, _)| answer)
    }

    /// The same, and whether it had all the edges that it read.
    pub(crate) fn answer_with_edges<T>(
        &self,
        run: impl Fn(&Dataset) -> Result<T, Error>,
    ) -> Result<(T, bool), Error> {
        self.checked(|| {
            #[cfg(feature = "endpoint")]
            if let Some(mut visit) = self.visit() {
                return Ok((visit.settle(run)?, visit.complete));
            }
            Ok((run(&self.data)?, true))
        })
    }

    /// To the endpoint that holds the relations.
    #[cfg(feature = "endpoint")]
    fn visit(&self) -> Option<crate::endpoint::Visit<'_>> {
        self.address.as_ref().and_then(|_| self.visit_for_answers())
    }

    /// To that, or to the one that gives live answers.
    #[cfg(feature = "endpoint")]
    fn visit_for_answers(&self) -> Option<crate::endpoint::Visit<'_>> {
        Some(self.endpoint.as_ref()?.visit(&self.data))
    }
}
