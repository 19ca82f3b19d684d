//! Groups, queues and panics.

use std::pin::pin;

use futures_util::FutureExt;
use futures_util::future::join_all;

use super::*;
use crate::store;

#[tokio::test(flavor = "multi_thread")]
async fn a_busy_knapsack_holds_up_neither_another_nor_its_own_totals() {
    let service = open(Location::Memory).await;
    let _busy = hold_up(&service).await;
    assert_eq!(write(&service, "b", put("x")).await, Ok(1));
    assert_eq!(service.heads().await.unwrap().len(), 2);
    assert_eq!(
        service.changes(&name("a"), None, 1).await.unwrap().revision,
        0
    );
    assert_eq!(service.activity().loaded.len(), 2);
}

#[tokio::test(flavor = "multi_thread")]
async fn waiting_writes_share_commits_and_the_queue_is_bounded() {
    let service = open(Location::Memory).await;
    let busy = hold_up(&service).await;
    let writes = (0..=MAX_QUEUE).map(|number| write(&service, "a", put(&number.to_string())));
    let mut writes = pin!(join_all(writes));
    assert!((&mut writes).now_or_never().is_none());
    drop(busy);

    let mut expected: Vec<_> = (1..=MAX_QUEUE as u64).map(Ok).collect();
    expected.push(Err(Error::QueueFull(MAX_QUEUE)));
    assert_eq!(writes.await, expected);
    assert!(service.activity().commits < MAX_QUEUE as u64);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_refusal_or_a_preview_leaves_the_rest_of_its_group_alone() {
    let (service, a) = (open(Location::Memory).await, name("a"));
    let busy = hold_up(&service).await;
    let terms = |dry_run, only_at: Option<u64>| Terms {
        dry_run,
        only_at: only_at.map(|revision| vec![Position::Revision(revision)]),
        ..Terms::default()
    };
    let mut writes = pin!(join_all([
        service.write(&a, put("first"), terms(false, Some(0))),
        service.write(&a, put("stale"), terms(false, Some(0))),
        service.write(&a, put("preview"), terms(true, None)),
        service.write(&a, put("last"), terms(false, Some(1))),
    ]));
    assert!((&mut writes).now_or_never().is_none());
    drop(busy);

    let revisions: Vec<_> = writes
        .await
        .into_iter()
        .map(|it| Ok(it?.revision))
        .collect();
    assert_eq!(
        revisions,
        [Ok(1), Err(Error::StaleRevision(1)), Ok(0), Ok(2)]
    );
    assert_eq!(ids(&service, "a").await.unwrap(), ["first", "last"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_queued_write_is_made_whole_though_its_client_has_gone() {
    let service = open(Location::Memory).await;
    let busy = hold_up(&service).await;
    assert!(write(&service, "a", put("x")).now_or_never().is_none());
    drop(busy);
    assert_eq!(write(&service, "a", put("y")).await, Ok(2));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_queued_dry_run_is_not_made_once_its_client_has_gone() {
    let (service, a) = (open(Location::Memory).await, name("a"));
    let busy = hold_up(&service).await;
    // If this ran, the knapsack would be lost.
    let abandoned = service.write(&a, Command::Panic, dry_run());
    assert!(abandoned.now_or_never().is_none());
    drop(busy);
    assert_eq!(write(&service, "a", put("x")).await, Ok(1));
}

#[tokio::test(flavor = "multi_thread")]
async fn stopping_waits_for_queued_writes_and_for_nothing_else() {
    let (service, a) = (open(Location::Memory).await, name("a"));
    let busy = hold_up(&service).await;
    let mut preview = pin!(service.write(&a, put("x"), dry_run()));
    assert!((&mut preview).now_or_never().is_none());
    service.context.stopping.cancel();
    assert_eq!(preview.await.unwrap_err(), Error::ShuttingDown);
    service.finish_writes().await;

    assert!(write(&service, "a", put("y")).now_or_never().is_none());
    assert!(service.finish_writes().now_or_never().is_none());
    drop(busy);
    service.finish_writes().await;
    assert_eq!(service.head(&a).await.unwrap().revision, 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn after_a_panic_a_stored_knapsack_is_loaded_again() {
    let folder = tempfile::tempdir().unwrap();
    let service = open(Location::Sqlite(folder.path().join("db"))).await;
    write(&service, "a", put("x")).await.unwrap();
    assert_eq!(
        write(&service, "a", Command::Panic).await,
        Err(Error::Panicked)
    );
    assert_eq!(write(&service, "a", put("y")).await, Ok(2));
    assert_eq!(ids(&service, "a").await.unwrap(), ["x", "y"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn in_memory_a_panic_loses_one_knapsack_and_says_so() {
    let service = open(Location::Memory).await;
    for knapsack in ["a", "b"] {
        write(&service, knapsack, put("x")).await.unwrap();
    }
    assert_eq!(
        write(&service, "a", Command::Panic).await,
        Err(Error::Panicked)
    );
    let lost = ids(&service, "a").await;
    assert!(matches!(lost, Err(Error::Store(store::Error::Damaged(_)))));
    assert_eq!(ids(&service, "b").await.unwrap(), ["x"]);
    assert_eq!(
        service.remove(&name("a"), Terms::default()).await,
        Ok(crate::service::Effect::Made)
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_name_that_does_not_exist_leaves_nothing_in_memory() {
    let service = open(Location::Memory).await;
    assert_eq!(
        ids(&service, "c").await,
        Err(Error::UnknownKnapsack(name("c")))
    );
    service.queues.until_all_parked().await;
    assert!(service.activity().loaded.is_empty());
}
