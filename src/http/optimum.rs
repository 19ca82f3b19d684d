//! Admitting a write that optimizes. The service searches a copy of the knapsack, beside its writer.

use super::App;
use super::body::Reservation;
use super::problem::Result;
use super::work::Work;
use super::write::WriteRequest;
use crate::service::{Command, Outcome};

/// About what an item takes in the copy, and again in the program that is searched.
const ITEM_BYTES: usize = 800;

/// About what the search itself takes at most.
const SEARCH_BYTES: usize = 64 << 20;

impl<T> WriteRequest<T> {
    /// As [`Self::submit`], for a command that `work` has led to. One that optimizes is charged for
    /// its search, and keeps the work's place in the queue until it is stored. Any other gives it up.
    pub async fn submit_work(
        self,
        app: &App,
        work: Work,
        command: Command,
        mut reservation: Reservation,
    ) -> Result<Outcome> {
        if command.optimizes() {
            let live = app.service.head(&self.name).await?.stats.items as usize;
            let items = live + command.imported_items();
            work.charge(items * ITEM_BYTES + SEARCH_BYTES).await?;
            reservation.keep(work);
        } else {
            drop(work);
        }
        self.submit(app, command, reservation).await
    }
}
