//! How the engine's work is run: never under the GIL, and with every failure as one of the package's exceptions.

use keysparq::Error;
use pyo3::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// The time between two looks for a signal.
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);
/// The stack of a main thread, on which the command does the same work.
const STACK: usize = 8 << 20;

mod exceptions {
    pyo3::import_exception!(keysparq._errors, Error);
    pyo3::import_exception!(keysparq._errors, DataError);
    pyo3::import_exception!(keysparq._errors, ConfigError);
    pyo3::import_exception!(keysparq._errors, RequestError);
    pyo3::import_exception!(keysparq._errors, EndpointError);
}

fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Data(_) => exceptions::DataError::new_err(message),
        Error::Config(_) => exceptions::ConfigError::new_err(message),
        Error::Request(_) => exceptions::RequestError::new_err(message),
        Error::Endpoint(_) => exceptions::EndpointError::new_err(message),
        _ => exceptions::Error::new_err(message),
    }
}

fn internal(cause: impl ToString) -> Error {
    Error::Internal(cause.to_string())
}

/// PyO3 would raise a panic as an exception that `except Exception` does not catch.
fn caught<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(internal("keysparq failed by a fault of its own; standard error has the cause"))
    })
}

pub fn read<T: DeserializeOwned>(json: &str) -> Result<T, Error> {
    // By way of a value, so that the message names no place in a text that the caller never saw.
    serde_json::from_str(json)
        .and_then(serde_json::from_value)
        .map_err(|error| Error::Request(format!("the arguments are not as expected: {error}")))
}

pub fn released<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    py.detach(|| caught(work)).map_err(exception)
}

/// The result of some work, as JSON.
pub fn answer<T: Serialize>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<String> {
    released(py, || serde_json::to_string(&work()?).map_err(internal))
}

/// For work without a deadline. After Ctrl-C it runs to its end in the background, and its result is dropped.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (done, result) = channel();
    std::thread::Builder::new().spawn(move || _ = done.send(caught(work)))?;
    py.detach(move || {
        loop {
            match result.recv_timeout(BETWEEN_LOOKS) {
                Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())?,
                result => return result.map_err(internal).flatten().map_err(exception),
            }
        }
    })
}

/// Gives work its own threads. A forked process would wait for ever for those of Rayon's global pool.
pub fn parallel<T: Send>(work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    rayon::ThreadPoolBuilder::new().stack_size(STACK).build().map_err(internal)?.install(work)
}
