//! `keysparq._native`: the engine, with requests and replies as the JSON of the HTTP API. The Python code in
//! `keysparq/` gives them their types.

mod work;

use keysparq::{Config, Limits, Metered, OpenOptions, QueryGraph, SearchRequest};
use mimalloc::MiMalloc;
use pyo3::prelude::*;
use serde::Deserialize;
use std::path::PathBuf;
use work::{answer, interruptible, parallel, read, released};

#[global_allocator]
static ALLOCATOR: Metered<MiMalloc> = Metered(MiMalloc);

#[pyclass(frozen, module = "keysparq._native")]
struct Engine {
    engine: keysparq::Engine,
    limits: Limits,
}

#[derive(Deserialize)]
struct Search {
    q: String,
    k: Option<usize>,
    rows: Option<usize>,
    lang: Option<String>,
    context: Option<QueryGraph>,
}

#[pymethods]
impl Engine {
    #[new]
    fn new(
        py: Python<'_>,
        paths: Vec<PathBuf>,
        model: Option<PathBuf>,
        config: Option<PathBuf>,
        base_iri: Option<String>,
        strict: bool,
    ) -> PyResult<Self> {
        interruptible(py, move || {
            let mut options = OpenOptions::default();
            options.config = config.map(Config::read).transpose()?.unwrap_or_default();
            options.config.model = model.or(options.config.model);
            (options.base_iri, options.strict) = (base_iri, strict);
            let engine = parallel(|| keysparq::Engine::open(&paths, &options))?;
            Ok(Self { engine, limits: options.config.limits })
        })
    }

    fn search(&self, py: Python<'_>, request: &str) -> PyResult<String> {
        answer(py, || {
            let Search { q, k, rows, lang, context } = read(request)?;
            let mut request = SearchRequest::new(q);
            request.k = k.unwrap_or(request.k.min(self.limits.k));
            request.rows = rows.unwrap_or(request.rows.min(self.limits.rows));
            (request.lang, request.context) = (lang, context);
            self.engine.search(&request)
        })
    }

    fn options(&self, py: Python<'_>, request: &str) -> PyResult<String> {
        answer(py, || self.engine.refinements(&read(request)?))
    }

    fn refine(&self, py: Python<'_>, request: &str) -> PyResult<String> {
        answer(py, || {
            let mut request: keysparq::RefineRequest = read(request)?;
            request.rows = request.rows.or(Some(SearchRequest::new("").rows.min(self.limits.rows)));
            self.engine.refine(&request)
        })
    }

    fn sparql(&self, py: Python<'_>, query: &str) -> PyResult<String> {
        answer(py, || self.engine.sparql(query))
    }

    fn labels(&self, py: Python<'_>, ids: Vec<String>, lang: Option<&str>) -> PyResult<String> {
        answer(py, || Ok(self.engine.labels(&ids, lang)))
    }

    fn summary(&self, py: Python<'_>) -> PyResult<String> {
        answer(py, || Ok(self.engine.summary()))
    }

    fn examples(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        released(py, || Ok(self.engine.examples()))
    }

    fn save(&self, py: Python<'_>, folder: PathBuf) -> PyResult<u64> {
        released(py, || parallel(|| self.engine.save(folder)))
    }

    fn triple_count(&self) -> usize {
        self.engine.triple_count()
    }

    fn warnings(&self) -> Vec<String> {
        self.engine.warnings().to_vec()
    }
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Engine>()
}
