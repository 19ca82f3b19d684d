//! `steadypack serve`.

mod access;
mod args;

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::sync::Arc;
use std::time::Duration;

use tokio::net::{TcpListener, TcpSocket};
use tokio_util::sync::CancellationToken;
use tracing_subscriber::EnvFilter;

pub use args::Args;

use super::Failure;
use crate::service::{Description, Service};
use crate::store::{Location, Store};
use crate::{Amount, LimitName, SettingsPatch, http};

const DEFAULT_CAPACITY: u64 = 100;
/// How long an idle knapsack stays in memory, by default, when other servers share it.
const SHARED_IDLE_TIME: Duration = Duration::from_secs(600);
/// Connections that may wait to be accepted. The usual 128 would drop some of a burst.
const BACKLOG: u32 = 4096;
/// The system's ceiling on open files applies below this.
const OPEN_FILES: u64 = 1 << 20;
const CHECK_TIME: Duration = Duration::from_secs(5);

pub fn run(args: Args) -> Result<(), Failure> {
    if args.check {
        return check(args.listen);
    }
    start_logging()?;
    let location: Location = args.database.parse()?;
    for warning in location.prepare_process() {
        tracing::warn!("{warning}");
    }
    let runtime = tokio::runtime::Runtime::new()?;
    let served = runtime.block_on(serve(args, location));
    // Every write has ended. What is left, such as parsing an abandoned file, need not.
    runtime.shutdown_background();
    served
}

async fn serve(args: Args, location: Location) -> Result<(), Failure> {
    let stopping = stop_on_signal()?;
    let (access, made_up_token) = args.access.resolve(args.listen)?;
    let listener = listen(args.listen).map_err(|error| {
        format!(
            "cannot listen on {}: {error}; choose another --listen",
            args.listen
        )
    })?;

    let Some(store) = stopping
        .run_until_cancelled(Store::open(location, args.retention))
        .await
    else {
        return Ok(());
    };
    let store = store?;
    let by_default = store.is_shared().then_some(SHARED_IDLE_TIME);
    let idle_time = args.unload_after.map(args::seconds).or(by_default);
    let service = Arc::new(Service::new(
        store,
        args.caps.of_service(),
        stopping.clone(),
    ));
    set_up_default(&service, args.default.into_patch()).await?;
    let upkeep = tokio::spawn(service.clone().keep_up(idle_time));

    if let Some(token) = made_up_token {
        eprintln!("No STEADYPACK_TOKEN is set, so until the next start the token is {token}");
    }
    tracing::info!("listening on http://{}", listener.local_addr()?);
    http::serve(
        listener,
        service.clone(),
        access,
        args.caps.of_requests(),
        stopping,
    )
    .await;
    upkeep.abort();
    service.close().await;
    tracing::info!("stopped");
    Ok(())
}

fn listen(address: SocketAddr) -> io::Result<TcpListener> {
    // The soft limit is often 1024, far under --max-connections.
    if let Err(error) = rlimit::increase_nofile_limit(OPEN_FILES) {
        tracing::warn!(%error, "cannot raise the limit on open files");
    }
    let socket = match address {
        SocketAddr::V4(_) => TcpSocket::new_v4()?,
        SocketAddr::V6(_) => TcpSocket::new_v6()?,
    };
    // On Windows this would let another process take the port over.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    socket.listen(BACKLOG)
}

async fn set_up_default(service: &Service, flags: SettingsPatch) -> Result<(), Failure> {
    let mut if_new = flags.clone();
    if_new.capacity.get_or_insert(DEFAULT_CAPACITY.into());
    let Description { head, declared } = service.ensure_default(if_new).await?;
    let stored = head.settings;
    if flags.over(stored) != stored
        || !are_all_held(flags.limits, &declared.limits)
        || !are_all_held(flags.minimums, &declared.minimums)
    {
        tracing::warn!(
            capacity = %stored.capacity,
            epsilon = %stored.epsilon,
            policy = %stored.policy,
            seed = stored.seed,
            fill = stored.fill,
            limits = declared.limits.len(),
            minimums = declared.minimums.len(),
            "the knapsack `default` keeps its stored settings, not the flags'; change them with PATCH /config",
        );
    }
    Ok(())
}

/// `held` is in order of name. Of a name that is given twice, the last amount counts.
fn are_all_held(given: Vec<(LimitName, Option<Amount>)>, held: &[(LimitName, Amount)]) -> bool {
    BTreeMap::from_iter(given)
        .into_iter()
        .all(|(name, amount)| {
            amount.is_some_and(|amount| held.binary_search(&(name, amount)).is_ok())
        })
}

fn start_logging() -> Result<(), Failure> {
    // sqlx warns of unknown URL parameters with their values, one of which may be a password.
    let filter = std::env::var("STEADYPACK_LOG").unwrap_or_else(|_| "info".to_owned());
    let filter = EnvFilter::try_new(format!("{filter},sqlx=error")).map_err(|error| {
        format!("STEADYPACK_LOG is not a filter such as info or debug: {error}")
    })?;
    tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(io::stderr)
        .with_ansi(io::stderr().is_terminal())
        .with_target(false)
        .log_internal_errors(false) // Reporting a full disk on that same disk would panic.
        .try_init()
}

#[cfg(unix)]
fn stop_on_signal() -> io::Result<CancellationToken> {
    use tokio::signal::unix::{SignalKind, signal};

    let (mut terminate, mut interrupt) = (
        signal(SignalKind::terminate())?,
        signal(SignalKind::interrupt())?,
    );
    // Unhandled, a reload or a rotation of the logs would kill a server that has no `--tokens`.
    drop(signal(SignalKind::hangup())?);
    // Once this is handled, a write past the limit on file size fails like one to a full disk.
    drop(signal(SignalKind::from_raw(libc::SIGXFSZ))?);
    Ok(stop_after(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    }))
}

#[cfg(not(unix))]
fn stop_on_signal() -> io::Result<CancellationToken> {
    Ok(stop_after(async { drop(tokio::signal::ctrl_c().await) }))
}

fn stop_after(signal: impl Future<Output = ()> + Send + 'static) -> CancellationToken {
    let stopping = CancellationToken::new();
    let trigger = stopping.clone();
    tokio::spawn(async move {
        signal.await;
        tracing::info!("stopping");
        trigger.cancel();
    });
    stopping
}

/// A health check for an image that has no curl.
fn check(mut address: SocketAddr) -> Result<(), Failure> {
    match address {
        _ if !address.ip().is_unspecified() => {}
        SocketAddr::V4(_) => address.set_ip(Ipv4Addr::LOCALHOST.into()),
        SocketAddr::V6(_) => address.set_ip(Ipv6Addr::LOCALHOST.into()),
    }
    let config = ureq::Agent::config_builder()
        .proxy(None)
        .timeout_global(Some(CHECK_TIME));
    let url = format!("http://{address}/readyz");
    match config.build().new_agent().get(&url).call() {
        Ok(_) => Ok(()),
        Err(error) => Err(format!("{url} is not ready: {error}").into()),
    }
}
