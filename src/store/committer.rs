//! Group commit. Whatever is waiting when a transaction starts shares it and its sync, whichever
//! knapsacks it is for.

use std::slice;
use std::thread;

use tokio::sync::{mpsc, oneshot};

use super::error::{Error, Result};

/// The most requests in one transaction.
const MAX_SHARE: usize = 256;

/// `None` stops the thread.
type Message<T, R> = Option<(T, oneshot::Sender<Result<R>>)>;

/// The queue needs no bound of its own: each caller waits for its answers before it asks for more.
pub(super) struct Committer<T, R>(mpsc::UnboundedSender<Message<T, R>>);

impl<T: Send + 'static, R: Send + 'static> Committer<T, R> {
    /// Starts a thread on which `transact` does the requests that it is given, all or none.
    pub fn spawn(mut transact: impl FnMut(&[T]) -> Result<Vec<R>> + Send + 'static) -> Self {
        let (sender, mut receiver) = mpsc::unbounded_channel::<Message<T, R>>();
        thread::spawn(move || {
            let (mut waiting, mut open) = (Vec::new(), true);
            while open && receiver.blocking_recv_many(&mut waiting, MAX_SHARE) > 0 {
                open = waiting.iter().all(Option::is_some);
                let (requests, replies): (Vec<_>, Vec<_>) = waiting.drain(..).flatten().unzip();
                for (answer, reply) in answer(&requests, &mut transact).into_iter().zip(replies) {
                    reply.send(answer).ok();
                }
            }
            // Before the receiver, for which `close` waits.
            drop(transact);
        });
        Self(sender)
    }

    /// Queues a request at once. The future gives its answer when the transaction has ended.
    pub fn submit(&self, request: T) -> impl Future<Output = Result<R>> + use<T, R> {
        let (reply, answer) = oneshot::channel();
        self.0.send(Some((request, reply))).ok();
        let stopped = |_| Err(Error::InDoubt("its writer has stopped".to_owned()));
        async move { answer.await.unwrap_or_else(stopped) }
    }

    pub async fn close(&self) {
        self.0.send(None).ok();
        self.0.closed().await;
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
        Err(Error::Refused(_) | Error::Damaged(_)) if requests.len() > 1 => (requests.iter())
            .flat_map(|request| answer(slice::from_ref(request), transact))
            .collect(),
        Err(error) => requests.iter().map(|_| Err(error.clone())).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refused_request_fails_alone() {
        let refusal = Error::Refused("no zeros".to_owned());
        let mut transact = |requests: &[u8]| match requests.contains(&0) {
            true => Err(refusal.clone()),
            false => Ok(requests.to_vec()),
        };
        let answers = answer(&[1, 0, 2], &mut transact);
        assert_eq!(answers, [Ok(1), Err(refusal), Ok(2)]);
    }
}
