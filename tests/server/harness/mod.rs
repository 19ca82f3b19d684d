//! Starting servers, talking to them, and checking what they kept.

mod client;
mod events;
mod ledger;
mod scratch;
mod server;
mod storm;

use std::time::{Duration, Instant};

pub use client::{Answer, Client};
pub use events::Events;
pub use ledger::{Ledger, Mirror};
pub use scratch::{Scratch, block_on};
pub use server::{Server, failure_of, steadypack};
pub use storm::{Storm, dice};

/// Far more than anything takes. It only turns a hang into a failure.
pub const PATIENCE: Duration = Duration::from_secs(120);

#[track_caller]
pub fn wait_until(mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds() {
        assert!(Instant::now() < deadline, "it never came to pass");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// A CSV file of items that are too heavy to cost the engine any time.
pub fn heavy_items(count: usize) -> String {
    let note = "n".repeat(100);
    let rows = (0..count).map(|number| format!("heavy-{number},1e9,{number},{note}\n"));
    format!("id,weight,value,note\n{}", rows.collect::<String>())
}
