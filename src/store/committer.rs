//! Group commit. The requests that wait for one transaction share the next and its sync, whichever
//! knapsacks they are for.

use std::sync::{Arc, Weak};
use std::{iter, slice, thread};

use parking_lot::Mutex;
use tokio::sync::{mpsc, oneshot};

use super::error::{Error, Result};

/// The most requests in one transaction.
const MAX_SHARE: usize = 256;

/// `None` stops the thread.
type Message<T, R> = Option<(T, oneshot::Sender<Result<R>>)>;

/// The queue needs no bound of its own: each caller waits for its answers before it asks for more.
pub(super) struct Committer<T, R> {
    queue: mpsc::UnboundedSender<Message<T, R>>,
    session: Weak<Mutex<Session<T, R>>>,
}

type Transact<T, R> = Box<dyn FnMut(&[T]) -> Result<Vec<R>> + Send>;

/// Held for the length of a transaction.
struct Session<T, R> {
    transact: Transact<T, R>,
    /// Whether the thread's last transaction was for several requests.
    is_crowded: bool,
}

impl<T: Send + 'static, R: Send + 'static> Committer<T, R> {
    /// Starts a thread on which `transact` does the requests that it is given, all or none.
    pub fn spawn(transact: impl FnMut(&[T]) -> Result<Vec<R>> + Send + 'static) -> Self {
        let (queue, mut receiver) = mpsc::unbounded_channel::<Message<T, R>>();
        let owned = Arc::new(Mutex::new(Session {
            transact: Box::new(transact),
            is_crowded: false,
        }));
        let session = Arc::downgrade(&owned);
        thread::spawn(move || {
            let (mut waiting, mut open) = (Vec::new(), true);
            while open && let Some(first) = receiver.blocking_recv() {
                let mut session = owned.lock();
                let others = iter::from_fn(|| receiver.try_recv().ok());
                waiting.extend(iter::once(first).chain(others).take(MAX_SHARE));
                open = waiting.iter().all(Option::is_some);
                let (requests, replies): (Vec<_>, Vec<_>) = waiting.drain(..).flatten().unzip();
                session.is_crowded = requests.len() > 1;
                let answers = answer(&requests, &mut session.transact);
                drop(session);
                for (answer, reply) in answers.into_iter().zip(replies) {
                    reply.send(answer).ok();
                }
            }
            // Before the receiver, for which `close` waits.
            drop(owned);
        });
        Self { queue, session }
    }

    /// For a caller that may block, and has nothing queued. With nobody to share a transaction, it
    /// runs one on its own thread, which saves waking another and being woken by it.
    pub async fn submit_or_run(&self, request: T) -> Result<R> {
        if let Some(session) = self.session.upgrade()
            && let Some(mut session) = session.try_lock().filter(|session| !session.is_crowded)
        {
            return answer(&[request], &mut session.transact).remove(0);
        }
        self.submit(request).await
    }

    /// Queues a request at once. The future gives its answer when the transaction has ended.
    pub fn submit(&self, request: T) -> impl Future<Output = Result<R>> + use<T, R> {
        let (reply, answer) = oneshot::channel();
        self.queue.send(Some((request, reply))).ok();
        let stopped = |_| Err(Error::InDoubt("its writer has stopped".to_owned()));
        async move { answer.await.unwrap_or_else(stopped) }
    }

    pub async fn close(&self) {
        self.queue.send(None).ok();
        self.queue.closed().await;
    }
}

fn answer<T, R>(
    requests: &[T],
    transact: &mut impl FnMut(&[T]) -> Result<Vec<R>>,
) -> Vec<Result<R>> {
    if requests.is_empty() {
        return Vec::new();
    }
    match transact(requests) {
        Ok(answers) => answers.into_iter().map(Ok).collect(),
        // One of them is at fault, and must not take the others with it.
        Err(Error::Refused(_) | Error::Damaged(_)) if requests.len() > 1 => requests
            .iter()
            .flat_map(|request| answer(slice::from_ref(request), transact))
            .collect(),
        Err(error) => requests.iter().map(|_| Err(error.clone())).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_caller_runs_its_own_transaction_only_while_it_is_alone() {
        let (entered, mut entries) = mpsc::unbounded_channel();
        let gate = Arc::new(Mutex::new(()));
        let committer = Committer::spawn({
            let gate = gate.clone();
            move |requests: &[()]| {
                entered.send(()).ok();
                let _open = gate.lock();
                Ok(vec![thread::current().id(); requests.len()])
            }
        });
        let here = Ok(thread::current().id());

        let closed = gate.lock();
        let first = committer.submit(());
        while entries.try_recv().is_err() {
            thread::yield_now();
        }
        let crowd = [committer.submit(()), committer.submit(())];
        drop(closed);
        let there = first.await;
        assert_ne!(there, here);
        for request in crowd {
            assert_eq!(request.await, there);
        }
        assert_eq!(committer.submit_or_run(()).await, there);
        assert_eq!(committer.submit_or_run(()).await, here);
    }

    #[test]
    fn a_refused_request_fails_alone() {
        let refusal = Error::Refused("no zeros".to_owned());
        let mut transact = |requests: &[u8]| {
            if requests.contains(&0) {
                Err(refusal.clone())
            } else {
                Ok(requests.to_vec())
            }
        };
        let answers = answer(&[1, 0, 2], &mut transact);
        assert_eq!(answers, [Ok(1), Err(refusal), Ok(2)]);
    }
}
