//! An optimum is searched for beside the writer, so that the knapsack goes on meanwhile.
//!
//! The writer only makes a copy. The command is tried on that, on a thread of its own, and then
//! joins the queue with what was found. From there on it is a write like any other: its terms are
//! checked again, and it is made on the knapsack as that then stands.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::jobs::WriteJob;
use super::keys::Keys;
use super::queues::Queues;
use super::replica::Replica;
use super::{Command, Context, Name, Result};
use crate::Knapsack;
use crate::engine::Searched;
use crate::store::Head;

/// How many steps the writer itself may search, if the problem has changed since the copy was made.
/// That is some 50 ms, in which an easy optimum is proven again however busy its knapsack is.
pub(super) const STEPS_ON_WRITER: usize = 5_000_000;

/// Queues the making of the copy.
pub(super) fn start(
    queues: &Queues,
    context: Arc<Context>,
    name: &Name,
    mut job: WriteJob,
) -> Result<()> {
    let (own_queues, own_name) = (queues.clone(), name.clone());
    let copy_and_search = move |view: Result<(&Head, &Knapsack)>| {
        let copy = match view {
            Ok((head, knapsack)) => Replica::copy_of(head, knapsack),
            Err(error) => return job.reply.send(Err(error)),
        };
        tokio::task::spawn_blocking(move || {
            if let Some(searched) = search(&context, &job, copy) {
                job.command = Command::Searched(Box::new(job.command), Arc::new(searched));
            }
            own_queues.resume(&own_name, |jobs| jobs.push_write(job));
        });
    };
    queues.push(name, |jobs| jobs.reads.push(Box::new(copy_and_search)))
}

/// There is nothing to find for a write that will be refused, or that has been made. The writer
/// gives those their answers.
///
/// The search ends with its best set so far once the server is stopping, or a dry run's client has gone.
fn search(context: &Context, job: &WriteJob, copy: Replica) -> Option<Searched> {
    let (store, terms, head) = (&context.store, &job.terms, &copy.head);
    let now = store.now();
    terms.check(head.point()).ok()?;
    if let Some(key) = &terms.key {
        let keys = Keys::recall(store, head, vec![key.text.clone()], now).ok()?;
        if keys.replay(key, store, head).is_some() {
            return None;
        }
    }
    let command = job.command.clone();
    let prepared = command.prepare(&copy, head.revision + 1, now, false).ok()?;
    let searched = copy.knapsack.into_searched(prepared.write, |_| {
        if context.stopping.is_cancelled() || (terms.dry_run && job.reply.is_abandoned()) {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    });
    searched.ok()
}
