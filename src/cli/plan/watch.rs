//! Watches a search: shows how far it has come, and ends it at the time limit or on Ctrl-C.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use crate::cli::output;
use crate::plan::{Net, grouped};

/// Off a terminal, a line is written this often.
const LINE_INTERVAL: Duration = Duration::from_secs(5);

/// What a shell reports of a command that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

pub struct Watch {
    start: Instant,
    time_limit: Option<Duration>,
    is_interrupted: Arc<AtomicBool>,
}

impl Watch {
    pub fn start(time_limit: Option<Duration>) -> Self {
        let is_interrupted = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&is_interrupted);
        // If this fails, Ctrl-C just ends the process, as it does for any other command.
        std::thread::spawn(move || listen(&flag));
        Self {
            start: Instant::now(),
            time_limit,
            is_interrupted,
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    /// What has ended the searches, if anything has.
    pub fn ending(&self) -> Option<&'static str> {
        if self.is_interrupted.load(Ordering::Relaxed) {
            Some("was interrupted")
        } else if self.time_limit.is_some_and(|limit| self.elapsed() >= limit) {
            Some("reached its time limit")
        } else {
            None
        }
    }

    pub fn flow(&self) -> ControlFlow<()> {
        self.ending()
            .map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
    }

    /// Takes a search's value and bound so far.
    pub fn progress(&self, spinner: &ProgressBar) -> impl FnMut(Net, Net) -> ControlFlow<()> {
        let mut next_line = LINE_INTERVAL;
        move |value, bound| {
            let state = || {
                format!(
                    "found {}, and at most {} is possible",
                    grouped(value),
                    grouped(bound)
                )
            };
            if !spinner.is_hidden() {
                spinner.set_message(format!("planning: {} (Ctrl-C takes it)", state()));
            } else if self.elapsed() >= next_line {
                next_line = self.elapsed() + LINE_INTERVAL;
                output::tell("planning", state());
            }
            self.flow()
        }
    }
}

/// The first Ctrl-C ends the searches, and the second the process.
fn listen(is_interrupted: &AtomicBool) -> std::io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_io()
        .build()?;
    runtime.block_on(async {
        tokio::signal::ctrl_c().await?;
        is_interrupted.store(true, Ordering::Relaxed);
        tokio::signal::ctrl_c().await?;
        std::process::exit(INTERRUPTED)
    })
}
