//! Long work that Ctrl-C can stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

use pyo3::prelude::*;

const SIGNAL_CHECK_INTERVAL: Duration = Duration::from_millis(20);

/// Runs `work` on a thread of its own, while this one runs Python's signal handlers. If one of them
/// raises, the flag that `work` gets is set, and the exception is returned once `work` has ended.
///
/// The handlers cannot run inside `work`, since one that reads the knapsack would wait for ever on
/// a lock that its own thread holds.
pub fn run<T: Send>(py: Python, work: impl Send + FnOnce(&AtomicBool) -> T) -> PyResult<T> {
    let is_interrupted = &AtomicBool::new(false);
    py.detach(|| {
        thread::scope(|scope| {
            let (running, ended) = mpsc::channel::<()>();
            let worker = thread::Builder::new().spawn_scoped(scope, move || {
                // The channel closes when this is dropped, even by a panic.
                let _running = running;
                work(is_interrupted)
            })?;
            while ended.recv_timeout(SIGNAL_CHECK_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                // An interpreter that is shutting down has no handlers left to run.
                if let Some(Err(exception)) = Python::try_attach(|py| py.check_signals()) {
                    is_interrupted.store(true, Ordering::Relaxed);
                    return Err(exception);
                }
            }
            Ok(worker
                .join()
                .unwrap_or_else(|cause| panic::resume_unwind(cause)))
        })
    })
}
