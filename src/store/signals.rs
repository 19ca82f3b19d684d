//! Wakes those who wait for a knapsack to change.

use std::sync::Arc;

use dashmap::DashMap;
use tokio::sync::watch;

/// A channel for each name that somebody watches. A signal carries nothing and never blocks.
#[derive(Clone, Default)]
pub(super) struct Signals(Arc<DashMap<String, watch::Sender<()>>>);

impl Signals {
    pub fn raise(&self, name: &str) {
        if let Some(sender) = self.0.get(name) {
            sender.send_replace(());
        }
    }

    pub fn watch(&self, name: &str) -> Watch {
        let receiver = self.0.entry(name.to_owned()).or_default().subscribe();
        Watch {
            receiver,
            _lease: Lease(self.clone(), name.to_owned()),
        }
    }
}

/// Hints that a knapsack has changed. A hint from another server can be lost.
pub struct Watch {
    // Fields drop in this order, so the lease no longer counts this receiver.
    receiver: watch::Receiver<()>,
    _lease: Lease,
}

impl Watch {
    /// Waits for a hint that came after the last one returned.
    pub async fn changed(&mut self) {
        let signal = self.receiver.changed().await;
        signal.expect("the lease keeps the sender");
    }
}

/// Removes a channel along with its last receiver.
struct Lease(Signals, String);

impl Drop for Lease {
    fn drop(&mut self) {
        let Self(Signals(channels), name) = self;
        channels.remove_if(name.as_str(), |_, sender| sender.is_closed());
    }
}
