//! Expiry, by a clock that moves only when it is told to.

use std::time::{Instant, SystemTime};

use serde_json::{Value, json};

use super::*;
use crate::wire::JsonOperation;

fn at(millis: u64) -> SystemTime {
    SystemTime::UNIX_EPOCH + Duration::from_millis(millis)
}

fn set_clock(service: &Service, millis: u64) {
    service.context.store.set_time(at(millis));
}

fn batch(operations: Value) -> Command {
    let operations: Vec<JsonOperation> = serde_json::from_str(&operations.to_string()).unwrap();
    let edits = operations.into_iter().map(|json| {
        let (edit, ttl) = json.into_edit().unwrap();
        TimedEdit { edit, ttl }
    });
    Command::Batch(edits.collect())
}

fn lease(id: &str, ttl: u64) -> Value {
    json!({"op": "put", "id": id, "weight": 1, "value": 1, "ttl": ttl})
}

async fn answer(service: &Service, command: Command) -> Value {
    let outcome = service.write(&name("a"), command, Terms::default()).await;
    serde_json::from_str(&outcome.unwrap().change).unwrap()
}

async fn expired_at(service: &Service, millis: u64) -> Value {
    set_clock(service, millis);
    answer(service, Command::Expire).await["expired"].take()
}

/// Looks at the store alone, so it loads nothing and prompts nothing.
async fn until_empty(service: &Service, knapsack: &str) -> Head {
    let head = async || service.head(&name(knapsack)).await.unwrap();
    until(async || head().await.stats.items == 0).await;
    head().await
}

async fn until(holds: impl AsyncFn() -> bool) {
    let start = Instant::now();
    while !holds().await {
        assert!(start.elapsed().as_secs() < 120, "it never came to pass");
        tokio::time::sleep(Duration::from_millis(5)).await;
    }
}

fn loaded(service: &Service) -> Vec<Name> {
    let loaded = service.activity().loaded.into_iter();
    loaded.map(|loaded| loaded.name).collect()
}

#[tokio::test(flavor = "multi_thread")]
async fn items_go_at_their_time_together_and_never_early() {
    let service = open(Location::Memory).await;
    set_clock(&service, 0);
    let leases = json!([
        lease("z", 10),
        lease("x", 20),
        lease("y", 10),
        lease("w", 30)
    ]);
    answer(&service, batch(leases)).await;
    answer(&service, put("for good")).await;

    assert_eq!(expired_at(&service, 9_999).await, json!(null));
    assert_eq!(expired_at(&service, 10_000).await, json!(["y", "z"]));
    assert_eq!(expired_at(&service, 10_000).await, json!(null));
    assert_eq!(expired_at(&service, 99_000).await, json!(["w", "x"]));
    let head = service.head(&name("a")).await.unwrap();
    assert_eq!(
        (head.revision, head.stats.evictions_total, head.next_expiry),
        (4, 0, None)
    );
    assert_eq!(ids(&service, "a").await.unwrap(), ["for good"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn only_an_items_latest_time_counts() {
    let service = open(Location::Memory).await;
    set_clock(&service, 0);
    let leases = ["renewed", "ended", "replaced", "deleted", "patched"].map(|id| lease(id, 10));
    answer(&service, batch(json!(leases))).await;

    set_clock(&service, 5_000);
    let renewal = batch(json!([{"op": "patch", "id": "renewed", "ttl": 10}]));
    assert_eq!(answer(&service, renewal).await["recourse"], 0);
    let others = json!([
        {"op": "patch", "id": "ended", "ttl": null},
        {"op": "put", "id": "replaced", "weight": 1, "value": 1},
        {"op": "delete", "id": "deleted"},
        {"op": "patch", "id": "patched", "value": 2},
    ]);
    answer(&service, batch(others)).await;
    assert_eq!(expired_at(&service, 14_999).await, json!(["patched"]));
    assert_eq!(expired_at(&service, 15_000).await, json!(["renewed"]));
    assert_eq!(ids(&service, "a").await.unwrap(), ["ended", "replaced"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_write_that_is_not_kept_leaves_the_times_as_they_were() {
    let service = open(Location::Memory).await;
    set_clock(&service, 0);
    answer(&service, batch(json!([lease("x", 10)]))).await;
    let renewal = || batch(json!([lease("x", 99), lease("new", 1)]));
    service
        .write(&name("a"), renewal(), dry_run())
        .await
        .unwrap();
    assert_eq!(expired_at(&service, 10_000).await, json!(["x"]));

    // As when a commit fails, or loses a race to another server.
    set_clock(&service, 0);
    let undone = tokio::task::spawn_blocking(move || {
        let mut replica = replica::Replica::load(&service.context.store, "b")
            .unwrap()
            .unwrap();
        let mut group = group::Group::new(&mut replica, &service.context);
        group
            .apply(batch(json!([lease("x", 10)])), &Terms::default())
            .unwrap();
        let head = wait(group.store(None)).unwrap();
        group.keep(head);
        let mut group = group::Group::new(&mut replica, &service.context);
        group.apply(renewal(), &Terms::default()).unwrap();
        group.undo();
        (
            replica.expiries.next(),
            replica.expiries.due(at(999_000)).count(),
        )
    });
    assert_eq!(undone.await.unwrap(), (Some(at(10_000)), 1));
}

#[tokio::test(flavor = "multi_thread")]
async fn after_a_restart_an_unloaded_knapsack_is_woken_for_its_expiry_alone() {
    let folder = tempfile::tempdir().unwrap();
    let location = || Location::Sqlite(folder.path().join("db"));
    let service = open(location()).await;
    set_clock(&service, 0);
    write(&service, "a", batch(json!([lease("x", 10)])))
        .await
        .unwrap();
    write(&service, "b", batch(json!([lease("x", 99)])))
        .await
        .unwrap();
    service.close().await;
    drop(service);

    let service = open(location()).await;
    set_clock(&service, 10_000);
    tokio::select! {
        () = service.expire_on_time() => unreachable!(),
        head = until_empty(&service, "a") => assert_eq!(head.revision, 2),
    }
    assert_eq!(loaded(&service), [name("a")]);
}

#[tokio::test(flavor = "multi_thread")]
async fn only_a_large_knapsack_is_loaded_ahead_of_its_time() {
    let folder = tempfile::tempdir().unwrap();
    let service = open(Location::Sqlite(folder.path().join("db"))).await;
    set_clock(&service, 0);
    let heavy = |id: u64| Item::new(id.to_string().parse().unwrap(), 999.into(), 1.into());
    let many = (0..timer::LARGE).map(|id| Edit::Put(heavy(id)).into());
    write(&service, "b", Command::Batch(many.collect()))
        .await
        .unwrap();
    for (knapsack, ttl) in [("a", 10), ("b", 20)] {
        write(&service, knapsack, batch(json!([lease("x", ttl)])))
            .await
            .unwrap();
    }
    until(async || {
        service.queues.unload_idle(Duration::ZERO);
        loaded(&service).is_empty()
    })
    .await;

    tokio::select! {
        () = service.load_ahead_of_expiry() => unreachable!(),
        () = until(async || !loaded(&service).is_empty()) => {}
    }
    assert_eq!(loaded(&service), [name("b")]);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_busy_knapsack_delays_the_expiry_of_no_other() {
    let service = open(Location::Memory).await;
    set_clock(&service, 0);
    write(&service, "a", batch(json!([lease("x", 1)])))
        .await
        .unwrap();
    write(&service, "b", batch(json!([lease("x", 2)])))
        .await
        .unwrap();
    let busy = hold_up(&service).await;
    set_clock(&service, 2_000);
    tokio::spawn(service.clone().keep_up(None));

    until_empty(&service, "b").await;
    assert_eq!(service.head(&name("a")).await.unwrap().stats.items, 1);
    drop(busy);
    assert_eq!(until_empty(&service, "a").await.revision, 2);
}
