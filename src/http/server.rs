//! Accepting connections, and letting go of them.

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::time::{sleep, timeout};
use tokio_io_timeout::TimeoutWriter;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use super::problem::{ApiError, Code};
use super::{Access, RequestCaps, router};
use crate::service::Service;

/// The most bytes in a request's line and headers.
const MAX_HEAD: usize = 64 << 10;

/// How long requests may take to finish once the server is told to stop.
const DRAIN_TIME: Duration = Duration::from_secs(5);

/// How long a client gets for its last word: to read a refusal, or the answer to a late write.
const LINGER_TIME: Duration = Duration::from_secs(2);

const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

/// Serves until `stopping` is cancelled, then finishes what it has begun.
pub async fn serve(
    listener: TcpListener,
    service: Arc<Service>,
    access: Access,
    caps: RequestCaps,
    stopping: CancellationToken,
) {
    let (api, refusal) = (router(service.clone(), access, caps), refusal(caps));
    let (connections, refused) = (TaskTracker::new(), TaskTracker::new());
    while let Some(accepted) = stopping.run_until_cancelled(listener.accept()).await {
        let stopping = stopping.child_token();
        match accepted {
            Ok((stream, _)) if connections.len() < caps.max_connections => {
                connections.spawn(converse(stream, api.clone(), caps.client_timeout, stopping));
            }
            Ok((stream, _)) if refused.len() < caps.max_connections => {
                refused.spawn(converse(stream, refusal.clone(), LINGER_TIME, stopping));
            }
            Ok(_) => {}
            Err(error) => {
                tracing::warn!(%error, "cannot accept a connection");
                sleep(ACCEPT_PAUSE).await;
            }
        }
    }
    drop(listener);
    connections.close();
    if timeout(DRAIN_TIME, connections.wait()).await.is_err() {
        service.finish_writes().await;
        timeout(LINGER_TIME, connections.wait()).await.ok();
    }
}

fn refusal(caps: RequestCaps) -> Router {
    Router::new().fallback(async move || {
        let detail = format!(
            "{} connections are open already; reuse one, or raise --max-connections",
            caps.max_connections
        );
        ApiError::new(Code::TooManyConnections, detail)
    })
}

async fn converse(
    mut stream: TcpStream,
    router: Router,
    patience: Duration,
    stopping: CancellationToken,
) {
    stream.set_nodelay(true).ok();
    let mut io = Box::pin(TimeoutWriter::new(&mut stream));
    io.as_mut().set_timeout_pinned(Some(patience));
    let mut connection = Box::pin(
        http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(patience)
            .max_header_size(MAX_HEAD)
            .serve_connection(TokioIo::new(io), TowerToHyperService::new(router)),
    );
    if stopping
        .run_until_cancelled(&mut connection)
        .await
        .is_none()
    {
        connection.as_mut().graceful_shutdown();
        connection.await.ok();
        return;
    }
    drop(connection);
    // Closing on unread bytes resets the connection, and a client that is still sending a refused
    // body would never see why.
    stream.shutdown().await.ok();
    let mut sink = tokio::io::sink();
    let discard = timeout(LINGER_TIME, tokio::io::copy(&mut stream, &mut sink));
    stopping.run_until_cancelled(discard).await;
}
