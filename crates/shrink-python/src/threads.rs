//! Running without the GIL, on threads that a forked child does not count on, until Python interrupts.

use std::cell::RefCell;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use shrink_ts::Input;

use crate::errors::{Result, to_python};

/// With the process that started it. A fork copies no threads, so rayon's global pool would hang there.
static POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);

/// The GIL keeps any other thread from forking while the lock is held.
fn pool(_: Python<'_>) -> PyResult<&'static ThreadPool> {
    let mut known = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, pool)) = known.filter(|&(process, _)| process == std::process::id()) {
        return Ok(pool);
    }
    let pool = ThreadPoolBuilder::new().build().map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    Ok(known.insert((std::process::id(), Box::leak(Box::new(pool)))).1)
}

pub(crate) fn run<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    let pool = pool(py)?;
    py.detach(|| pool.install(work)).map_err(to_python)
}

thread_local! {
    static WATCHED: RefCell<Interruption> = RefCell::default();
}

/// Set by Python when it no longer waits for a call. The call then fails at its next read or write.
#[pyclass(frozen, module = "shrink._native")]
#[derive(Clone, Default)]
pub(crate) struct Interruption(Arc<AtomicBool>);

#[pymethods]
impl Interruption {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// Applies this to the calls that the current thread makes.
    fn watch(&self) {
        WATCHED.set(self.clone());
    }

    fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Interruption {
    /// That of the current call. The GIL shows that this is the caller's thread, and none of the pool's.
    pub(crate) fn current(_: Python<'_>) -> Self {
        WATCHED.with_borrow(Clone::clone)
    }

    pub(crate) fn check(&self) -> io::Result<()> {
        // Not `ErrorKind::Interrupted`, which asks for another try.
        if self.0.load(Ordering::Relaxed) { Err(io::Error::other("interrupted")) } else { Ok(()) }
    }

    pub(crate) fn guard(self, input: Input<'_>) -> Input<'_> {
        input.watched(move |_, _| self.check())
    }
}
